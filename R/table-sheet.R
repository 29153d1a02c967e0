# Tables as rows and columns of text, from text files and spreadsheets alike. The grid is cut into
# blocks, the blocks are sorted into parts, and one part goes to as_rate_table() as a data frame.

#' @param grid Named list from `records_grid()`.
#' @param columns Named character vector, the file's name for some of a table's columns; or `NULL`.
#' @param given Named list, the user's arguments for `as_rate_table()`.
#' @param part Any value, the user's choice among several tables.
#' @return A `lexi_table`.
#' @noRd
sheet_table <- function(grid, columns, given, part) {
  own <- own_sheet_columns(grid, columns)
  if (!is.null(own)) {
    check_one_part(part)
    return(own_sheet_table(own, grid, given))
  }
  grid <- with_ages_down(grid)
  grid$kinds <- kind_of_cells(grid$cells)
  blocks <- read_blocks(grid, columns, given)
  pieces <- chosen_pieces(sheet_pieces(blocks, grid), blocks, given, part)
  block <- blocks[[pieces$block[1L]]]
  data <- gather_pieces(pieces, blocks, grid)
  # Each numbered column of a wide table has a cell for every row.
  cells <- as.numeric(nrow(data)) * sum(grepl("[0-9]$", names(data)))
  check_table_size(cells, max_table_cells, "cells in one table")
  data <- with_cohorts(data, block, given)
  placed <- with_facets(data, block, grid, given)
  given <- placed$given
  widths <- unlist(Filter(is.character, as.list(given[["width"]])), use.names = FALSE)
  data <- spelt_as(placed$data, c(given[["strata"]], widths))
  valued <- !names(data) %in% c(given[["strata"]], widths, ".place") &
    names(data) %in% unlist(lapply(blocks[unique(pieces$block)], value_names))
  data <- without_empty_rows(data, valued, block$plain && length(blocks) == 1L)
  data <- with_sheet_numbers(data, valued, c(given[["strata"]], ".place"), widths, grid)
  titled <- with_titles(data, valued, block, grid, given)
  if (!titled$scaled) check_stray_scale(grid, blocks, names(data)[valued])
  rlang::exec(as_rate_table.data.frame, titled$data, !!!titled$given)
}

#' @inheritParams sheet_table
#' @return `NULL`, invisibly, if no part is asked for.
#' @noRd
check_one_part <- function(part) {
  if (!is.null(part)) stop_argument(part, "NULL for a file with one table", "part")
}

#' @inheritParams block_pieces
#' @return Character vector, the names that its values have in `gather_pieces()`.
#' @noRd
value_names <- function(block) {
  names <- names(block$sources)
  if (is.null(names)) block$series$name else outer(names, unique(block$series$divisor), with_scale)
}

#' @inheritParams gather_pieces
#' @inheritParams sheet_table
#' @return The `pieces` of the part that is meant; all, if a new name in `strata` is to part them.
#' @noRd
chosen_pieces <- function(pieces, blocks, given, part) {
  labels <- unique(pieces$label)
  headers <- c(names(blocks[[1L]]$ids), if (!anyNA(pieces$sex)) "sex")
  new <- setdiff(bare_header(given[["strata"]]), bare_header(headers))
  if (length(labels) == 1L) {
    check_one_part(part)
  } else if (!is.null(part) || length(new) != 1L || length(unique(pieces$shape)) > 1L) {
    # To a program that expects one table, these are repeated cells: a fault of the data.
    chosen <- choose_part(part, labels, kind = c("file", "data"))
    pieces <- take_rows(pieces, pieces$label == labels[chosen])
  }
  check_table_size(sum(as.numeric(pieces$size)), max_table_cells, "cells in one table")
  pieces
}
