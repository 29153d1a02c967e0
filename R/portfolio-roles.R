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

#' @param as_is Character vector or `NULL`, as in `as_portfolio()`.
#' @inheritParams role_places
#' @return Integer vector, the places of those columns.
#' @noRd
check_as_is <- function(as_is, names, roles) {
  places <- vapply(as_is, locate_column, 0L, names, "as_is", USE.NAMES = FALSE)
  taken <- role_places(roles[names(roles) != "id"], names)
  if (any(places %in% taken)) {
    stop_argument(
      as_is, "columns that play no role but `id`", "as_is",
      "Statuses that differ only in letter case are always one: recode them to tell them apart."
    )
  }
  places
}

#' @param names Character vector of columns.
#' @inheritParams check_as_is
#' @return Logical vector: the column's codes are kept as they are written.
#' @noRd
is_as_is <- function(names, as_is) {
  if (is.null(as_is)) {
    return(logical(length(names)))
  }
  fold_text(names) %in% fold_text(c(as_is, paste0("data_", as_is)))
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
  if (!typed) {
    text <- sub("^([0-9]+)[.,]00?$", "\\1", replace(text, text == "NA", NA), perl = TRUE)
  }
  text <- clean_text(text)
  counts <- tabulate(column$codes, length(text))
  used <- which(text != "" & counts > 0L)
  spellings <- label_spellings(text[used], counts[used])
  levels <- unique(unname(spellings))
  codes <- match(spellings, levels)[match(text, names(spellings))]
  structure(by_row(column, codes), levels = levels, class = "factor")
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
  label_spellings(statuses$status, statuses$n)
}

#' @param event Any value, the statuses that the user counts as events.
#' @param portfolio A `lexi_portfolio` or a `lexi_open_portfolio`.
#' @return `event`, with each code or label of a labelled status as the portfolio has it.
#' @noRd
label_events <- function(event, portfolio) {
  labels <- frame_meta(portfolio)$status_codes
  if (is.null(labels) || !is.atomic(event)) {
    return(event)
  }
  text <- code_text(event)
  coded <- is_among_statuses(text, names(labels)) &
    (is.numeric(event) | !is_among_statuses(text, labels))
  meant <- labels[is_among_statuses(names(labels), text[coded])]
  if (any(coded)) event <- unique(c(as.character(event)[!coded], unname(meant)))
  if (anyDuplicated(names(labels))) check_disputed_codes(labels, meant, as.character(event))
  event
}

#' Tell of events whose code the files of a set label differently
#'
#' @param labels Character vector from `pooled_labels()`.
#' @param meant Those of them that the user gave by their code.
#' @param event Character vector, all the labels that count.
#' @return `NULL`, invisibly.
#' @noRd
check_disputed_codes <- function(labels, meant, event) {
  # A label with two codes shows that the files were numbered apart, so only labels can be trusted.
  moved <- labels[duplicated(fold_text(labels))]
  code <- names(meant)[duplicated(names(meant))][1L]
  if (!is.na(code)) {
    own <- unname(labels[names(labels) == code])
    cause <- "The files label status {code} differently: {.val {own}}."
    if (length(moved)) stop_lexi(c(cause, i = "Give {.arg event} by its label."), "status")
    inform_lexi(c(cause, i = "Each counts as an event."), "status")
  }
  counted <- is_among_statuses(labels, event)
  others <- labels[!counted & names(labels) %in% names(labels)[counted]]
  if (length(others) && !length(moved)) {
    warn_lexi(c(
      "The status {.val {unname(others)}} is not counted, but has the code of an event in another
       file.",
      i = "If it is the same, add it to {.arg event}, or give the code: {names(others)}."
    ), "status")
  }
}

#' Warn of statuses such as 1 beside the event 01: a program may have dropped the zero
#'
#' @param statuses,event Character vectors: those that occur, and those that count.
#' @return `NULL`, invisibly.
#' @noRd
warn_alike_codes <- function(statuses, event) {
  alike <- statuses[bare_codes(statuses) %in% bare_codes(event) & !statuses %in% event]
  if (length(alike)) {
    warn_lexi(c(
      "The status {.val {alike}} is not counted, but is the same number as one in {.arg event}.",
      i = "If it is the same status, give {.code event = {deparse1(c(event, alike))}}.",
      i = "If it is not, recode one of them."
    ), "status")
  }
}

#' @param statuses,wanted Character vectors.
#' @return Logical vector: the status is one of `wanted`, whatever its letter case and spaces.
#' @noRd
is_among_statuses <- function(statuses, wanted) {
  # One call costs half as much as two, which shows in a study of a few milliseconds.
  folded <- fold_text(c(statuses, wanted))
  folded[seq_along(statuses)] %in% folded[length(statuses) + seq_along(wanted)]
}
