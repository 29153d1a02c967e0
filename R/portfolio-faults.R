# The rows that cannot be used: what is kept of them, and what the user is told.

set_aside_columns <- c("row", "line", "reason", "text")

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
  new_frame(c(found, rename_clashes(columns, set_aside_columns)))
}

#' @param columns Named list, the columns as they were read, with every row.
#' @param status Coded column, with `codes`.
#' @param rows Integer vector, the rows set aside.
#' @inheritParams status_factor
#' @return Data frame, as from `lost_records()`; or `NULL` if there are no such rows.
#' @noRd
gather_lost <- function(columns, status, rows, typed) {
  if (length(rows)) {
    status$codes <- status$codes[rows]
    times <- lapply(columns[intersect(time_roles, names(columns))], function(x) .subset(x, rows))
    new_frame(c(list(status = as.character(status_factor(status, typed))), times))
  }
}

#' What is known of the records that were set aside
#'
#' @param meta Named list, the description of a portfolio.
#' @return Data frame, a row for each: `status` as text and the times as plain numbers, `NA` where
#'   they could not be read. `NULL` if there are none.
#' @noRd
lost_records <- function(meta) {
  if (!is.null(meta[["lost"]]) || !NROW(meta$set_aside)) {
    return(meta[["lost"]])
  }
  # Format 1 kept only the source's own columns.
  name <- names(rename_clashes(rlang::set_names(meta$roles[["status"]]), set_aside_columns))
  rows <- seq_len(nrow(meta$set_aside))
  unknown <- lapply(rlang::set_names(time_roles), function(role) rep(NA_real_, length(rows)))
  status <- as_coded(as.character(meta$set_aside[[name]]))
  gather_lost(unknown, status, rows, all(is.na(meta$set_aside$line)))
}

#' @inheritParams lost_records
#' @return Data frame of each `status` among the rows set aside, and its count `n`.
#' @noRd
count_lost_statuses <- function(meta) {
  count_by(list(status = as.character(lost_records(meta)$status)))
}

#' @param statuses Data frame from `count_lost_statuses()`, perhaps added up over pieces.
#' @return Named numeric vector, the count of each status under one spelling, the commonest first.
#' @noRd
total_by_status <- function(statuses) {
  spellings <- status_spellings(statuses)
  spelt <- unname(spellings[match(statuses$status, names(spellings))])
  counts <- count_by(list(status = spelt), list(n = statuses$n))
  rlang::set_names(counts$n, replace(counts$status, is.na(counts$status), "unknown"))[
    order(-counts$n)
  ]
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
#' @return `portfolio`, after the one message or the error that its rows set aside call for, and
#'   its remarks.
#' @noRd
announce_set_aside <- function(portfolio, invalid) {
  meta <- frame_meta(portfolio)
  if (!meta$rows_read) stop_lexi(c("The data have no rows.", i = "Check the extract."), "data")
  set_aside <- meta$set_aside
  if (nrow(set_aside)) {
    signal_set_aside(
      describe_set_aside(set_aside), count_lost_statuses(meta), meta$rows_read, invalid,
      rows = set_aside$row, set_aside = set_aside
    )
  }
  announce_remarks(meta$remarks, meta$roles)
  portfolio
}

#' @param reasons Character vector from `describe_set_aside()`.
#' @inheritParams total_by_status
#' @param total Number of rows read.
#' @inheritParams announce_set_aside
#' @param ... Fields of the condition.
#' @return `NULL`, invisibly.
#' @noRd
signal_set_aside <- function(reasons, statuses, total, invalid, ...) {
  statuses <- total_by_status(statuses)
  count <- sum(statuses)
  reasons <- utils::head(reasons, 10L)
  bullets <- rlang::set_names(sprintf("{reasons[%d]}", seq_along(reasons)), "*")
  share <- paste(format_count(count), "of", format_count(total))
  if (invalid == "error" || count == total) {
    stop_lexi(c(
      "{share} rows cannot be used: {first_few(sub(': [0-9].*', '', reasons), 3L)}.", bullets,
      i = if (count < total) "Correct them, or go on with {.code invalid = \"set_aside\"}.",
      i = if (count == total) "Check that each role names the right column."
    ), "data", ...)
  }
  shown <- first_few(sprintf("%s (%s)", names(statuses), format_count(statuses)), 20L)
  inform_lexi(c(
    "Set aside {share} rows; {.fn set_aside_rows} gives them back.", bullets,
    i = "Their statuses: {shown}. Any events among them are lost to a study."
  ), "set_aside", statuses = statuses, ...)
}
