#' @param columns Named list: the role columns, the other columns, then `.row`.
#' @param meta Named list: `clock`, `roles`, and for `as_portfolio()` its account of the rows.
#' @return A `lexi_portfolio`.
#' @noRd
new_portfolio <- function(columns, meta) {
  new_frame(columns, "lexi_portfolio", meta)
}

#' @param x Any value.
#' @param arg String, the argument's name.
#' @return `x`, invisibly, if it is a portfolio.
#' @noRd
check_portfolio <- function(x, arg = deparse1(substitute(x))) {
  check_class(x, "lexi_portfolio", "as_portfolio() or read_portfolio()", arg)
}

#' @param columns Named list with the time columns, as a portfolio stores them.
#' @return Data frame of the impossible rows: `row`, and the first `reason` that applies.
#' @noRd
impossible_rows <- function(columns) {
  reasons <- c(
    "no entry", "no birth", "no origin", "exit before entry", "entry before birth",
    "entry before origin", "origin before birth", "no length"
  )
  found <- impossible_rows_cpp(columns$entry, columns$exit, columns[["birth"]], columns$origin)
  new_frame(list(row = found$row, reason = reasons[found$reason]))
}

#' Give the result of an operation on a portfolio its class back, if it still deserves it
#'
#' The compiled code trusts a portfolio's types and chronology, so an edit may break neither.
#'
#' @param result Any value.
#' @param template The `lexi_portfolio` that the operation started from.
#' @return A `lexi_portfolio`, or `result` without that class if it lacks a role it cannot spare.
#' @noRd
restore_portfolio <- function(result, template) {
  meta <- frame_meta(template)
  required <- c("entry", "exit", "status", "origin", if (meta$clock == "numeric") "birth")
  result <- restore_frame(result, template, required)
  if (!inherits(result, "lexi_portfolio")) {
    return(result)
  }
  columns <- unclass(result)
  for (role in intersect(time_roles, names(columns))) {
    columns[[role]] <- restore_time(columns[[role]], role, meta$clock)
  }
  if (meta$clock == "numeric") columns <- order_rounded_starts(columns)
  if (!is.factor(columns$status)) columns$status <- as_status(columns$status)
  if (!is.null(columns[["amount"]]) && !is.numeric(columns[["amount"]])) {
    stop_argument(columns[["amount"]], "a numeric column", "amount")
  }
  faults <- impossible_rows(columns)
  if (nrow(faults)) {
    check_rows(
      seq_len(nrow(result)) %in% faults$row[faults$reason == faults$reason[1L]],
      sprintf("This would leave impossible records (%s)", faults$reason[1L]),
      "Select rows with subset(), which skips NA; or edit the data, then call as_portfolio()."
    )
  }
  new_portfolio(columns, meta)
}

#' @param values Any value, a time column after an edit.
#' @param role,clock Strings.
#' @return `values` as a portfolio stores them.
#' @noRd
restore_time <- function(values, role, clock) {
  dated <- clock == "date"
  fits <- if (dated) inherits(values, "Date") else is.numeric(values)
  if (!fits && !all(is.na(values))) {
    stop_argument(values, if (dated) "a column of dates" else "a numeric column", role)
  }
  if (!dated) {
    as.double(values)
  } else if (fits && is.integer(values)) {
    values
  } else {
    new_date(floor(unclass(values)))
  }
}

#' @export
`[.lexi_portfolio` <- function(x, ...) {
  restore_portfolio(NextMethod(), x)
}

# Partial matching would take a column `birthplace` for the role `birth`.
#' @export
`$.lexi_portfolio` <- function(x, name) { # nolint: object_name_linter.
  .subset2(x, name)
}

#' @export
`[<-.lexi_portfolio` <- function(x, ..., value) {
  restore_portfolio(NextMethod(), x)
}

#' @export
`[[<-.lexi_portfolio` <- function(x, ..., value) {
  restore_portfolio(NextMethod(), x)
}

#' @export
`$<-.lexi_portfolio` <- function(x, name, value) { # nolint: object_name_linter.
  restore_portfolio(NextMethod(), x)
}

#' @export
`names<-.lexi_portfolio` <- function(x, value) {
  restore_portfolio(NextMethod(), x)
}

#' @exportS3Method dplyr::dplyr_reconstruct
dplyr_reconstruct.lexi_portfolio <- function(data, template) { # nolint: object_name_linter.
  restore_portfolio(data, template)
}

#' @export
as.data.frame.lexi_portfolio <- function(x, ...) {
  plain_frame(x)
}

#' @param x Any value.
#' @return Flag: it comes from `open_portfolio()`.
#' @noRd
is_open_portfolio <- function(x) {
  inherits(x, "lexi_open_portfolio")
}

#' @param portfolio Any value.
#' @return `portfolio`, invisibly, if it is a portfolio in memory or in parts.
#' @noRd
check_any_portfolio <- function(portfolio) {
  if (is_open_portfolio(portfolio)) invisible(portfolio) else check_portfolio(portfolio)
}
