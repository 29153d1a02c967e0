#' Make a portfolio from a data frame
#'
#' @param data Data frame, a row per record.
#' @param entry,exit,status Strings, column names.
#' @param birth,origin,id,amount Strings, column names, or `NULL`.
#' @param ... Must be empty.
#' @param invalid String: `"set_aside"` or `"error"`.
#' @return A `lexi_portfolio`.
#' @export
as_portfolio <- function(data, entry, exit, status, birth = NULL, origin = NULL, id = NULL,
                         amount = NULL, ..., invalid = c("set_aside", "error")) {
  check_dots_empty(...)
  invalid <- check_choice(invalid, c("set_aside", "error"))
  roles <- c(
    entry = entry, exit = exit, status = status, birth = birth, origin = origin, id = id,
    amount = amount
  )
  for (role in names(roles)) check_columns(roles[[role]], data, role)
  columns <- lapply(roles, function(name) data[[name]])
  clock <- if (is.numeric(columns$entry)) "numeric" else "date"
  for (role in intersect(time_roles, names(roles))) {
    values <- columns[[role]]
    if (is.character(values)) values <- as.Date(values)
    columns[[role]] <- restore_time(values, role, clock)
  }
  columns$status <- as_status(columns$status)
  columns$origin <- columns$origin %||% columns$entry
  if (clock == "numeric") columns$birth <- columns$birth %||% numeric(nrow(data))
  if (!is.null(amount)) columns$amount <- as.double(columns$amount)
  others <- .subset(data, !names(data) %in% roles)
  names(others) <- sub("^(entry|exit|status|birth|origin|id|amount|.row)$", "data_\\1", names(others))
  columns <- c(
    columns[intersect(portfolio_roles, names(columns))],
    others, list(.row = seq_len(nrow(data)))
  )
  faults <- impossible_rows(columns)
  if (nrow(faults)) {
    if (invalid == "error") stop_lexi("Impossible rows: {first_few(faults$row)}.", "data")
    inform_lexi("Set aside {nrow(faults)} impossible row{?s}.", "set_aside")
    columns <- unclass(take_rows(columns, -faults$row))
  }
  new_portfolio(columns, list(clock = clock, roles = roles))
}

#' @param values Atomic vector.
#' @return Factor.
#' @noRd
as_status <- function(values) {
  factor(values)
}
