#' @param aside Data frame from `set_aside_rows()`, of one piece.
#' @param source Integer, the index of its source.
#' @param keep Flag: keep all of it, and not just the places of a few examples.
#' @return List of that one data frame, led by `.source`; of none if it is an empty set of examples.
#' @noRd
aside_frames <- function(aside, source, keep) {
  aside <- new_frame(c(list(.source = rep(source, nrow(aside))), aside))
  if (keep) {
    list(aside)
  } else if (nrow(aside)) {
    list(take_rows(aside[1:4], data.table::rowidv(aside$reason) <= 3L))
  }
}

#' @param account Named list from `read_parts()`.
#' @return Data frame of the rows set aside that it kept, with their `file` if there are several.
#' @noRd
gather_aside <- function(account) {
  frames <- Filter(nrow, account$aside)
  if (!length(frames)) frames <- account$aside[1L]
  # Columns whose type differs between parts become text.
  classes <- unlist(
    lapply(frames, function(frame) vapply(frame[-(1:4)], function(x) class(x)[1L], ""))
  )
  kinds <- lapply(split(sub("integer", "numeric", classes), names(classes)), unique)
  aside <- stack_frames(lapply(frames, function(frame) {
    mixed <- intersect(names(frame), names(kinds)[lengths(kinds) > 1L])
    replace(frame, mixed, lapply(frame[mixed], exact_text))
  }))
  source <- aside$.source
  places <- list(
    row = whole_numbers(aside$row), line = whole_numbers(aside$line), reason = aside$reason
  )
  if (length(account$sources) > 1L) {
    before <- cumsum(c(0, source_rows(account)))[source]
    places$line <- whole_numbers(ifelse(is.na(aside$line), aside$row - before, aside$line))
    places$file <- source_labels(account$sources)[source]
  }
  others <- rename_clashes(as.list(aside)[-(1:4)], names(places))
  new_frame(c(places, others[order(names(others) != "text")]))
}

#' @inheritParams gather_aside
#' @return Numeric vector, the rows read from each source.
#' @noRd
source_rows <- function(account) {
  ledger <- account$ledger
  unname(vapply(split(ledger$rows, factor(ledger$source, seq_along(account$sources))), sum, 0))
}

#' @inheritParams gather_aside
#' @inheritParams announce_set_aside
#' @return `account`, after the one message or the error that its rows set aside call for.
#' @noRd
announce_account <- function(account, invalid) {
  if (sum(account$reasons$n)) {
    reasons <- describe_reasons(gather_aside(account), account$reasons)
    without_arguments(signal_set_aside(reasons, account$lost_statuses, account$rows, invalid))
  }
  account
}

#' @param aside Data frame from `gather_aside()`.
#' @param counts Data frame of each `reason` and its count `n`.
#' @return Character vector, a line for each reason.
#' @noRd
describe_reasons <- function(aside, counts) {
  vapply(unique(aside$reason), function(reason) {
    describe_examples(take_rows(aside, aside$reason == reason), counts$n[counts$reason == reason])
  }, "", USE.NAMES = FALSE)
}

#' @param examples Data frame from `gather_aside()`, of one reason.
#' @param count Number of rows that have that reason.
#' @return String, as `describe_set_aside()` words it.
#' @noRd
describe_examples <- function(examples, count) {
  examples <- utils::head(examples, 3L)
  place <- if (anyNA(examples$line)) "row" else "line"
  shown <- paste0(examples[[place]], if (!is.null(examples$file)) paste(" of", examples$file))
  sprintf(
    "%s: %s (%s%s %s%s)", examples$reason[1L], format_count(count), place,
    if (count > 1) "s" else "",
    toString(shown), if (count > 3) paste(" and", format_count(count - 3), "more") else ""
  )
}
