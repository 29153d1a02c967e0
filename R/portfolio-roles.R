time_roles <- c("entry", "exit", "birth", "origin")

portfolio_roles <- c("entry", "exit", "status", "birth", "origin", "id", "amount")

#' @inheritParams as_portfolio
#' @return Named character vector, the column of each role that has one.
#' @noRd
check_roles <- function(entry, exit, status, birth, origin, id, amount) {
  absent <- c("entry", "exit", "status")[c(missing(entry), missing(exit), missing(status))]
  if (length(absent)) {
    stop_lexi("Name the column{?s} for {.arg {absent}}.", "argument")
  }
  roles <- list(
    entry = check_string(entry), exit = check_string(exit), status = check_string(status),
    birth = check_string(birth, TRUE), origin = check_string(origin, TRUE),
    id = check_string(id, TRUE), amount = check_string(amount, TRUE)
  )
  unlist(lapply(roles, unname))
}

#' @param roles Named character vector from `check_roles()`.
#' @param names Character vector, a source's columns.
#' @return Named integer vector, the place of each role's column.
#' @noRd
role_places <- function(roles, names) {
  vapply(names(roles), function(role) locate_column(roles[[role]], names, role), 0L)
}

#' @param x Any value, a column of a data frame.
#' @param role String, the role that it plays.
#' @return Coded column.
#' @noRd
code_role <- function(x, role) {
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (!is.atomic(x) || length(x) != NROW(x) || is.complex(x) || is.raw(x)) {
    stop_argument(x, "a column with one value in each row", role)
  }
  if (!is.null(dim(x))) dim(x) <- NULL
  if (role == "id") list(values = x) else as_coded(x)
}

#' @param column Coded column.
#' @param typed Flag: it comes from a data frame, where `"NA"` and `"1.0"` are meant as text.
#' @return Factor, `NA` where the status is empty; its levels are in a locale-free order.
#' @noRd
status_factor <- function(column, typed = TRUE) {
  if (!is.character(column$values)) {
    values <- by_row(column)
    distinct <- sort(unique(values))
    return(structure(match(values, distinct), levels = as.character(distinct), class = "factor"))
  }
  text <- column$values
  if (!typed) text <- sub("^([0-9]+)[.,]0+$", "\\1", replace(text, text == "NA", NA), perl = TRUE)
  text <- clean_text(text)
  spelling <- match(text, unique(text))
  counts <- rowsum(tabulate(column$codes, length(text)), spelling)[spelling]
  folded <- replace(fold_text(text), is.na(text) | text == "" | counts == 0L, NA)
  commonest <- order(folded, -counts, text, method = "radix", na.last = NA)
  commonest <- commonest[!duplicated(folded[commonest])]
  structure(
    by_row(column, match(folded, folded[commonest])),
    levels = text[commonest], class = "factor"
  )
}

#' @param values Vector, a status column after an edit.
#' @return Factor.
#' @noRd
as_status <- function(values) {
  status_factor(code_role(values, "status"))
}

#' @param statuses Data frame of each `status` as the parts spelt it, and its count `n`.
#' @return Character vector named by those spellings: the commonest of each, in a portfolio's order.
#' @noRd
status_spellings <- function(statuses) {
  folded <- fold_text(statuses$status)
  sorted <- order(folded, -statuses$n, statuses$status, method = "radix")
  spelt <- statuses$status[sorted]
  rlang::set_names(spelt[match(folded[sorted], folded[sorted])], spelt)
}

#' @param statuses,wanted Character vectors.
#' @return Logical vector: the status is one of `wanted`, whatever its letter case and spaces.
#' @noRd
is_among_statuses <- function(statuses, wanted) {
  # One call costs half as much as two, which shows in a study of a few milliseconds.
  folded <- fold_text(c(statuses, wanted))
  folded[seq_along(statuses)] %in% folded[length(statuses) + seq_along(wanted)]
}
