#' The rows that were set aside
#'
#' Gives back the rows that [as_portfolio()] or [read_portfolio()] could not read or found
#' impossible, as they came, so that they can be corrected at the source.
#'
#' @param portfolio A `lexi_portfolio`. Taking a subset of it does not change its rows set aside.
#'   One from [open_portfolio()] is read through again.
#' @return A data frame: `row`, the number among the records read; `line`, the line of the file or
#'   the row of the sheet, `NA` for other sources; `reason`; and the source's own columns, as text
#'   if it was text. A line that does not fit the header is whole in a column `text`. A column of
#'   the source that has one of these names gets the prefix `data_`. With several files, `file`
#'   names each row's, and in a Parquet file `line` is the row.
#' @examples
#' lives <- data.frame(from = c(60, 72, 65), to = c(64.5, 71, 65), died = c(1, 0, 0))
#' set_aside_rows(as_portfolio(lives, "from", "to", "died"))
#' @export
set_aside_rows <- function(portfolio) {
  if (is_open_portfolio(portfolio)) {
    return(set_aside_in_parts(portfolio))
  }
  frame_meta(check_portfolio(portfolio))$set_aside
}

#' @param portfolio A `lexi_open_portfolio`.
#' @return Data frame, as `set_aside_rows()` gives it.
#' @noRd
set_aside_in_parts <- function(portfolio) {
  gather_aside(read_parts(portfolio, list(
    label = "Finding the rows set aside", all_columns = TRUE, keep_aside = TRUE, reduce = no_tally
  )))
}

#' @param portfolio A `lexi_portfolio`.
#' @return `NULL`.
#' @noRd
no_tally <- function(portfolio) {
  NULL
}
