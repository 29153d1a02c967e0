# Rows times columns. Parquet packs repeated values into nothing, so a small file may claim any
# number. It may give the `least`, or so many `per_byte` of its size, up to the `most`.
parquet_cell_limits <- list(
  at_once = c(least = 2e7, per_byte = 10, most = 1e9),
  in_parts = c(least = 1e8, per_byte = 100, most = Inf)
)

#' @param file String from `check_file()`.
#' @param tz String, the time zone of its date-times, or `NULL` to find it.
#' @param limit Number, the most bytes allowed.
#' @param wanted Character vector, the columns of the roles.
#' @return An input, as `read_input()` describes it, with the names of the `nested` columns.
#' @noRd
read_parquet_input <- function(file, tz, limit, wanted = character()) {
  check_file_size(file, file.size(file), limit)
  footer <- parquet_footer(file)
  check_not_nested(wanted, parquet_names(footer), file)
  parquet_input(footer, footer$flat, seq_along(footer$rows), tz, wanted, limit)
}

#' @inheritParams check_codecs
#' @return Named list of character vectors: the `names` of the columns that can be read, and of the
#'   `nested` ones.
#' @noRd
parquet_names <- function(footer) {
  list(names = footer$name[footer$flat], nested = footer$name[footer$passed])
}

#' @param wanted Character vector of columns.
#' @param columns Named list, as from `parquet_names()`.
#' @inheritParams read_parquet_input
#' @return `NULL`, invisibly.
#' @noRd
check_not_nested <- function(wanted, columns, file) {
  if (!length(columns$nested)) {
    return(invisible())
  }
  # A field of a struct is often named after it, as in life.born.
  found <- function(x, names) lengths(find_names(x, names)) > 0L
  among <- found(wanted, columns$nested) | found(sub("[.$].*", "", wanted), columns$nested)
  nested <- wanted[among & !found(wanted, columns$names)]
  if (length(nested)) {
    stop_lexi(c(
      "{.val {nested[[1L]]}} is, or is in, a list, struct or map column, which cannot be read.",
      i = "Export {.file {file}} again, with that as a column of single values."
    ), "column")
  }
}

#' @param nested Character vector, the names of nested columns; or `NULL`.
#' @return `NULL`, invisibly.
#' @noRd
tell_nested <- function(nested) {
  nested <- unique(nested)
  if (length(nested)) {
    inform_lexi(c(
      "Passed over {length(nested)} column{?s} of lists, structs or maps: {first_few(nested)}.",
      i = "To use such values, export them as columns of their own."
    ), "column")
  }
}

#' @param size Number of bytes on disk.
#' @inheritParams check_parquet_cells
#' @return Number, the most values that they may give.
#' @noRd
most_cells <- function(size, how, limit = max_file_bytes) {
  rule <- as.list(parquet_cell_limits[[how]])
  min(max(rule$least, rule$per_byte * size), rule$most * limit / max_file_bytes)
}

#' @inheritParams read_parquet_input
#' @param count Number of values that would be read.
#' @param how String, a name in `parquet_cell_limits`.
#' @return `NULL`, invisibly.
#' @noRd
check_parquet_cells <- function(file, count, how, limit = max_file_bytes) {
  size <- file.size(file)
  cells <- most_cells(size, how, limit)
  if (count > cells) {
    stop_file(
      file,
      sprintf(
        "has %s values, more than the limit of %s for %s of Parquet", format_count(count),
        format_count(cells), format_bytes(size)
      ),
      if (how == "at_once") {
        "Read it with open_portfolio(), from row groups of about 100,000 rows."
      } else {
        "Check that it is the right file. If so, write it as several, or as CSV."
      },
      "limit"
    )
  }
}

#' @inheritParams copy_columns
#' @inherit read_parquet_input
#' @noRd
parquet_input <- function(footer, fields, groups, tz, wanted, limit = max_file_bytes) {
  rows <- sum(footer$rows[groups])
  check_parquet_cells(footer$file, rows * max(length(fields), 1), "at_once", limit)
  data <- parquet_columns(footer, fields, groups)
  timed <- vapply(data, inherits, NA, "POSIXct")
  if (any(timed)) {
    # The time at which a row was loaded says nothing of how its dates were stored.
    roles <- timed & seq_along(data) %in% unlist(find_names(wanted, names(data)))
    zone <- tz %||% recorded_zone(footer$arrow_schema) %||%
      midnight_zone(unlist(data[if (any(roles)) roles else timed], use.names = FALSE))
    data[timed] <- lapply(data[timed], `attr<-`, "tzone", zone)
  }
  input <- frame_input(new_frame(data))
  input[c("rows", "nested")] <- list(as.integer(rows), parquet_names(footer)$nested)
  input
}
