#' Audit a portfolio's records
#'
#' Looks for what a certifying actuary would before an experience study: faults in single records,
#' and patterns that betray a faulty extract, such as events incurred but not reported (IBNR). It
#' changes nothing. Each finding says what it does to the rates.
#'
#' @section Checks:
#' | `check` | Finds |
#' | --- | --- |
#' | `set_aside` | Rows that were unreadable or impossible, a finding for each reason |
#' | `row_limit`, `open_end` | A row count at a spreadsheet's limit; no end to the last line |
#' | `repeated` | Rows equal in every column to an earlier one |
#' | `repeated_id` | Other records of one `id` |
#' | `overlap`, `birth_conflict` | Those of them that overlap in time; that have another birth |
#' | `rounded_id` | Ids that lost their last digits as numbers, such as 1.23457E+17 |
#' | `partial_birth` | Births known only to the month, or to the year; they are no heap |
#' | `old_age` | An age past 120 |
#' | `distant_time` | A record longer than 120 years, or a date outside 1800 to 2199 |
#' | `bad_amount`, `large_amount` | Amounts missing, zero or negative; over 100 times the median |
#' | `mixed_currencies` | Several currencies in the amounts, or in a column beside them |
#' | `no_status`, `event_without_exit` | An exit without a status; the reverse |
#' | `status_spelling` | Statuses that differ only in accents or punctuation, or as 01 and 1 do |
#' | `label_spelling` | In a column of up to 500 labels, those that differ only in case or spaces |
#' | `in_force`, `coded_exit` | Empty exits; those of them that were stand-in dates |
#' | `same_day`, `late_entry` | Exits on the day of entry; entries after the origin |
#' | `leap_birth` | Births on 29 February |
#' | `birth_on_1_january`, `birth_on_1st` | Births heaped, three times as often as by chance |
#' | `entry_on_1_january` and so on | The same for `origin`, `entry` and `exit` |
#' | `exit_on_anniversary` | Exits of a status bunched on anniversaries of the origin |
#' | `exit_on_monthiversary`, `exit_on_birthday` | The same for monthiversaries and birthdays |
#' | `outside_window` | Records with no time between `from` and `to` |
#' | `window_months` | A window that is not a multiple of twelve months |
#' | `window_length` | A window that is not three to five years long |
#' | `only_events` | A file with no exits but events, as a filtered extract is |
#' | `no_event` | An `event` that never occurs |
#' | `late_reporting` | A rate over 20% short in the window's last months |
#' | `early_gap` | A rate under half in the window's first years |
#' | `trend` | A rate that moves by more than 2% a year |
#' | `falling_with_age` | A rate that rises with age, then falls by over 30% |
#' | `duration_peak` | A month of duration whose rate is over 20% above that of its neighbours |
#'
#' The day with the most entries or exits, on which observation opens or closes, is not a heap.
#'
#' A bunch holds 2% of its status's exits or more, and three times as many as the days around. It
#' may lie on the day before, or up to 92 days after an anniversary and 10 after a monthiversary.
#' Each such day is a finding; exits spread over weeks are left to [exposure()].
#' Dates that are only rounded, or heaped on the same days of the calendar, are no bunch. On numeric
#' times anniversaries are whole years since the origin, and monthiversaries are not sought.
#'
#' The checks of rates need dates. They work on whole calendar months, allow for the mix of ages or
#' of durations, and report only what chance would give less than once in a thousand times. The two
#' checks of the window need both `from` and `to`.
#'
#' @param portfolio A `lexi_portfolio`; or one from [open_portfolio()], in which `repeated`,
#'   `repeated_id`, `overlap` and `birth_conflict` see only within each part. Between parts,
#'   `overlap` finds only the events (all exits, without `event`) that have the same `id` and time,
#'   among about the first two million.
#' @param from,to The first and last day of the study, as dates or strings; numbers for a portfolio
#'   on numeric times. `NULL` takes the span that the bulk of the records cover.
#' @param event Vector of the statuses that count as events. With `NULL`, the rate of each of the
#'   ten commonest statuses is checked, but for those whose exits crowd on one closing date.
#' @param ... Must be empty.
#' @return A `lexi_audit`: a data frame with a row per finding, the gravest first. `check` is as
#'   above; `severity` is `"problem"`, `"warning"` or `"note"`; `count` is the number of records
#'   concerned and `share` their share of the rows; `rows` is text that lists the first few by their
#'   number in the source; `finding` and `effect` are sentences.
#' @examples
#' portfolio <- simulate_portfolio(5000, seed = 1)
#' doubled <- portfolio[c(1:5000, 7, 8), ]
#' audit_portfolio(doubled, from = "2015-01-01", to = "2019-06-30", event = "death")
#' @concept experience study
#' @concept data quality
#' @concept IBNR
#' @export
audit_portfolio <- function(portfolio, from = NULL, to = NULL, event = NULL, ...) {
  check_dots_empty(...)
  clock <- frame_meta(check_any_portfolio(portfolio))$clock
  terms <- audit_terms(clock, from, to, label_events(event, portfolio))
  tally <- if (is_open_portfolio(portfolio)) audit_parts else audit_tally
  audit_findings(tally(portfolio, terms), terms)
}

#' @param clock String, `"date"` or `"numeric"`.
#' @inheritParams audit_portfolio
#' @return Named list: `clock`; `from` and `to` as numbers or `NULL`; `event`.
#' @noRd
audit_terms <- function(clock, from, to, event) {
  bound <- function(x, arg) {
    if (is.null(x)) NULL else if (clock == "date") check_day(x, arg) else check_number(x, arg = arg)
  }
  terms <- list(clock = clock, from = bound(from, "from"), to = bound(to, "to"))
  if (isTRUE(terms$from > terms$to)) stop_argument(to, "no earlier than `from`", "to")
  if (!is.null(event) && (!is.atomic(event) || !length(event) || anyNA(event))) {
    stop_argument(event, "the status values that count as events", "event")
  }
  c(terms, list(event = if (!is.null(event)) unique(as.character(event))))
}

#' @param tally Named list from `audit_tally()` or `add_audit_tallies()`.
#' @param terms Named list from `audit_terms()`.
#' @return A `lexi_audit`.
#' @noRd
audit_findings <- function(tally, terms) {
  dated <- terms$clock == "date"
  window <- audit_window(tally, terms)
  findings <- stack_frames(c(
    list(take_rows(new_finding("", "", 0, "", ""), 0L)), record_findings(tally),
    heaping_findings(tally), amount_findings(tally), spelling_findings(tally),
    label_findings(tally), currency_findings(tally), anniversary_findings(tally, terms),
    extract_findings(tally, terms, window),
    if (dated) c(window_findings(terms), rate_findings(tally, terms, window))
  ))
  # A finding on rows set aside is a share of the source, whatever subset is audited.
  rows <- tally$totals[ifelse(findings$check %in% source_checks, "rows_read", "records")]
  findings$share <- findings$count / unname(rows)
  findings <- findings[c("check", "severity", "count", "share", "rows", "finding", "effect")]
  gravest <- order(match(findings$severity, c("problem", "warning", "note")))
  new_frame(unclass(take_rows(findings, gravest)), "lexi_audit", list(
    totals = tally$totals, window = if (dated) new_date(window) else window,
    unchecked = unchecked_reasons(tally, terms)
  ))
}

#' @inheritParams audit_findings
#' @return Character vector, the checks that could not be made and why.
#' @noRd
unchecked_reasons <- function(tally, terms) {
  c(
    if (!"id" %in% tally$roles) "overlaps (no `id`)",
    if (!"birth" %in% tally$roles) "ages (no `birth`)",
    if (!"amount" %in% tally$roles) "amounts (no `amount`)",
    if (terms$clock == "numeric") {
      "heaping, the window and the rates (no dates)"
    } else if (is.null(terms$from) || is.null(terms$to)) {
      "the window's length (needs `from` and `to`)"
    },
    if (tally$totals[["parts"]] > 1) "repeats and overlaps between parts"
  )
}

#' @export
print.lexi_audit <- function(x, ...) {
  meta <- frame_meta(x)
  totals <- format_count(meta$totals[c("records", "rows_read", "set_aside")])
  print_lines(
    sprintf("Audit of %s records (%s rows read, %s set aside)", totals[1L], totals[2L], totals[3L]),
    if (length(meta$window)) paste("Window:", paste(format(meta$window), collapse = " to ")),
    if (!nrow(x)) c("", "No finding.")
  )
  size <- sprintf(": %s (%s)", format_count(x$count), format_share(x$share))
  # After a sentence on a rate, a bare count would read as part of it.
  rated <- x$check %in% rate_checks
  size[rated] <- sprintf(" (%s events)", format_count(x$count[rated]))
  size[is.na(x$count)] <- ""
  examples <- sprintf(" See row%s %s.", ifelse(grepl(",", x$rows), "s", ""), x$rows)
  examples[!nzchar(x$rows)] <- ""
  titles <- c(problem = "Problems", warning = "Warnings", note = "Notes")
  for (i in seq_len(nrow(x))) {
    print_lines(
      if (i == 1L || x$severity[i] != x$severity[i - 1L]) c("", titles[x$severity[i]]),
      strwrap(paste0("* ", sub("[.]$", "", x$finding[i]), size[i], ".", examples[i]), exdent = 2L),
      strwrap(x$effect[i], indent = 4L, exdent = 4L)
    )
  }
  if (any(nzchar(x$rows))) print_lines("", "Rows are numbered from the source's first record.")
  if (length(meta$unchecked)) {
    print_lines("", strwrap(paste0("Not checked: ", paste(meta$unchecked, collapse = "; "), ".")))
  }
  invisible(x)
}

#' @export
`[.lexi_audit` <- function(x, ...) {
  restore_frame(NextMethod(), x, names(x))
}

#' @export
as.data.frame.lexi_audit <- function(x, ...) {
  plain_frame(x)
}
