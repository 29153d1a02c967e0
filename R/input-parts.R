# A source is a named list that describes a file or a query: its `format`, its `label` for the
# reader, and the `names` of its columns. It is read in parts, and a part in one or more pieces.

# Rows times columns, in a part that has types.
max_part_cells <- 1e7

#' A part: what one worker reads of an open portfolio, on demand
#'
#' A part that says nothing but its source is the whole of that source.
#'
#' @param source Named list from `describe_file()` or `describe_database()`.
#' @param from,to Numbers, the bytes before the start and the end of a range of text; or `NULL`.
#' @param placed Flag: a record starts at `from`. Otherwise the first line in the range is taken to.
#' @param groups Integer vector, row groups of a Parquet file from 0; or `NULL`.
#' @param frame Data frame, rows fetched from a database; or `NULL`.
#' @return Named list of the arguments, and of what `fold_parts()` revises once the parts before
#'   are read: `line`, the lines of text before it; `rows_before` and `rows_done`, the rows before
#'   it in its source and in all; and `bar`, the id of the progress bar.
#' @noRd
new_part <- function(source, from = NULL, to = NULL, placed = TRUE, groups = NULL, frame = NULL) {
  stopifnot(
    length(from) == length(to), is.null(from) || source$format == "text",
    is.null(groups) || source$format == "parquet", is.null(frame) != (source$format == "database")
  )
  list(
    source = source, from = from, to = to, placed = placed, groups = groups, frame = frame,
    line = source$layout$line, rows_before = 0, rows_done = 0, bar = NULL
  )
}
