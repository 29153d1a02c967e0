# Limits on a table file: its bytes once decompressed, its fields and lines, and the cells of one
# grid. A table by 120 ages, 300 years and 10 strata is within them all.
max_table_bytes <- 5e7
max_table_fields <- 1e7
max_table_lines <- 1e6
max_table_cells <- 1e6

# The different texts that are not numbers, and the lines of text that is aligned by spaces.
max_table_texts <- 5e5
max_aligned_lines <- 2e5

# The blocks of rows on a sheet, and the series of rates in them all.
max_sheet_blocks <- 1000L
max_sheet_pieces <- 100000L

# The most distinct texts that are searched for a meaning: a table has far fewer.
max_sheet_words <- 20000L

#' @param size,limit Numbers.
#' @param what String, what they count.
#' @return `NULL`, invisibly.
#' @noRd
check_table_size <- function(size, limit, what) {
  if (size > limit) {
    stop_lexi(c(
      "The file has more than the limit of {format_count(limit)} {what}.",
      i = "Check that it is a table of rates, and keep to the years and places that you need."
    ), "limit")
  }
}
