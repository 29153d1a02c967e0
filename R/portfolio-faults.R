#' @param source Named list, the input's columns.
#' @param faults Data frame of `row` and `reason`.
#' @inheritParams build_portfolio
#' @return Data frame, as `set_aside_rows()` gives it.
#' @noRd
gather_set_aside <- function(input, source, faults) {
  rows <- faults$row
  found <- list(row = rows, line = input_lines(input, rows), reason = faults$reason)
  if (NROW(input$misfits)) found$text <- input$misfits$text[match(rows, input$misfits$row)]
  columns <- lapply(source, if (is.null(input$frame)) column_text else slice_column, rows)
  new_frame(c(found, rename_clashes(columns, c("row", "line", "reason", "text"))))
}

#' @param set_aside Data frame from `set_aside_rows()`.
#' @return Character vector such as "4 exit before entry: rows 3, 8, 9, 12", one per reason.
#' @noRd
describe_set_aside <- function(set_aside) {
  place <- if (anyNA(set_aside$line)) "row" else "line"
  groups <- split(set_aside[[place]], factor(set_aside$reason, unique(set_aside$reason)))
  sprintf(
    "%s: %s (%s%s %s)", names(groups), format_count(lengths(groups)), place,
    ifelse(lengths(groups) > 1L, "s", ""), vapply(groups, first_few, "", 3L)
  )
}

#' @param portfolio A `lexi_portfolio` from `build_portfolio()`.
#' @param invalid String, `"set_aside"` or `"error"`.
#' @return `portfolio`, after the one message or the error that its rows set aside call for.
#' @noRd
announce_set_aside <- function(portfolio, invalid) {
  meta <- frame_meta(portfolio)
  if (!meta$rows_read) stop_lexi(c("The data have no rows.", i = "Check the extract."), "data")
  set_aside <- meta$set_aside
  if (nrow(set_aside)) {
    signal_set_aside(
      describe_set_aside(set_aside), nrow(set_aside), meta$rows_read, invalid,
      rows = set_aside$row, set_aside = set_aside
    )
  }
  portfolio
}

#' @param reasons Character vector from `describe_set_aside()`.
#' @param count,total Numbers of rows set aside and read.
#' @inheritParams announce_set_aside
#' @param ... Fields of the condition.
#' @return `NULL`, invisibly.
#' @noRd
signal_set_aside <- function(reasons, count, total, invalid, ...) {
  reasons <- utils::head(reasons, 10L)
  bullets <- rlang::set_names(sprintf("{reasons[%d]}", seq_along(reasons)), "*")
  share <- paste(format_count(count), "of", format_count(total))
  if (invalid == "error" || count == total) {
    stop_lexi(c(
      "{share} rows cannot be used.", bullets,
      i = if (count < total) "Correct them, or go on with {.code invalid = \"set_aside\"}.",
      i = if (count == total) "Check that each role names the right column."
    ), "data", ...)
  }
  inform_lexi(
    c("Set aside {share} rows; {.fn set_aside_rows} gives them back.", bullets), "set_aside", ...
  )
}
