# What exposure(), kaplan_meier() and crude_rates() share. Each checks its study, reduces a
# portfolio to a tally that adds up with others, and only then reports and finishes.

# As `kPositionsPerYear` in C++.
positions_per_year <- 365 * 366

#' A study: the terms on which records are turned into exposure or curves
#'
#' It is checked here once, and becomes the description of the result.
#'
#' @param axes Named list from `describe_axes()`.
#' @param clock String, `"date"` or `"numeric"`.
#' @param event,from,to,exit_day Any values, as the user gave them.
#' @param curve Named list from `curve_terms()`, or `NULL` for exposure.
#' @param periods Any value, as the user gave it.
#' @return Named list:
#'   * `by`, `strata` and `axes`, the cells;
#'   * `event`, a character vector of the statuses that count;
#'   * `from` and `to`, the window, each from `check_window_bound()`;
#'   * `exit_day`, `"included"` or `"excluded"`, and `clock`;
#'   * `periods`, `"complete"`, which is absent where all periods count;
#'   * for curves, `start`, `entrants_at_risk`, `interval` and `level`.
#' @noRd
new_study <- function(axes, clock, event, from, to, exit_day, curve = NULL, periods = "all") {
  if (!is.atomic(event) || !length(event) || anyNA(event)) {
    stop_argument(event, "the status values that count as events", "event")
  }
  exit_day <- check_choice(exit_day, c("included", "excluded"))
  if (clock == "numeric" && exit_day == "excluded") {
    stop_argument(exit_day, '"included" with numeric times', "exit_day", "It applies to dates.")
  }
  from <- check_window_bound(from, clock, "from")
  to <- check_window_bound(to, clock, "to")
  if (isTRUE(if (clock == "numeric") from + time_rounding >= to else from > to)) {
    stop_lexi(c(
      "The window from {from} to {to} is empty.",
      i = "{.arg from} must come before {.arg to}."
    ), "argument")
  }
  event <- unique(as.character(event))
  c(
    axes, list(event = event, from = from, to = to, exit_day = exit_day, clock = clock), curve,
    if (check_choice(periods, c("all", "complete")) == "complete") list(periods = "complete")
  )
}

#' @param bound Any value.
#' @param clock String, `"date"` or `"numeric"`.
#' @param arg String, the argument's name.
#' @return `NULL`, a number, or an integer-backed `Date`.
#' @noRd
check_window_bound <- function(bound, clock, arg) {
  if (is.null(bound)) {
    NULL
  } else if (clock == "numeric") {
    as.double(check_number(bound, arg = arg))
  } else {
    new_date(check_day(bound, arg))
  }
}

#' @param portfolio A `lexi_portfolio`.
#' @param study Named list from `new_study()`.
#' @return Character vector, the strata that are columns of `portfolio`.
#' @noRd
stored_strata <- function(portfolio, study) {
  study$strata[study$strata != "entry_age" | "entry_age" %in% names(portfolio)]
}

#' Gather what the compiled code needs, without copying a column
#'
#' @inheritParams stored_strata
#' @param periods Flag: time will be cut into periods, which limits the span of numeric times.
#' @return Named list, read by `as_study()` in C++; and `lost`, from `count_lost_events()`.
#' @noRd
study_records <- function(portfolio, study, periods = TRUE) {
  strata <- stored_strata(portfolio, study)
  columns <- named_as(portfolio, strata)
  check_strata(strata, columns)
  by_entry_age <- "entry_age" %in% setdiff(c(study$by, study$strata), strata)
  needs_birth <- by_entry_age || "age" %in% study$by
  if (needs_birth && !"birth" %in% names(portfolio)) {
    stop_lexi(c(
      "Ages need dates of birth, which this portfolio lacks.",
      i = "Name their column in {.arg birth} when you make it, or study it by {.val duration}."
    ), "column")
  }
  roles <- c(entry = "entry", exit = "exit", origin = "origin")
  roles[["birth"]] <- if (needs_birth) "birth" else "origin"
  check_columns(c(unique(roles), "status"), portfolio, "portfolio")
  status <- portfolio$status
  if (!is.factor(status)) status <- as_status(status)
  c(lapply(roles, function(role) restore_time(portfolio[[role]], role, study$clock)), list(
    status = status, is_event = is_among_statuses(levels(status), study$event),
    strata = columns[strata], bounds = study_bounds(study, periods || by_entry_age),
    closed = !is.null(study$to), exit_day_at_risk = study$exit_day == "included",
    complete = if (has_complete_periods(study)) {
      c(axis_codes(table_direction(study)), step_code(duration_step(study)))
    } else {
      integer()
    },
    by_entry_age = by_entry_age, months_early = 6L * (match(age_basis_of(study), age_bases) - 1L),
    threads = thread_count(), lost = count_lost_events(portfolio, study)
  ))
}

#' @inheritParams study_records
#' @return Integer or double vector: `from`, `to`, and the earliest and latest times allowed.
#' @noRd
study_bounds <- function(study, periods) {
  dated <- study$clock == "date"
  span <- if (dated) c(-719528L, 2932896L) else if (periods) c(-1e4, 1e4) else c(-1e300, 1e300)
  c(unclass(study$from) %||% span[1L], unclass(study$to) %||% (2L * span[2L]), span)
}

#' Make a tally from what the compiled code found
#'
#' @param found Named list from one of the compiled passes over `records`.
#' @param records Named list from `study_records()`.
#' @return Named list: `cells`, a data frame of strata, `entry_age` and the pass's own columns;
#'   `statuses`, those that occur; `emptied`, the records and events lost with the exit day; `lost`,
#'   as from `count_lost_events()`; `entrants`, the records given an entry age and the sum of their
#'   positions in it; `cut`, the `events` and `central` exposure of incomplete periods; and the
#'   `shortest` stay on numeric times. A pass may add `profiles`, from `tally_profile()` by axis.
#' @noRd
new_tally <- function(found, records) {
  if (found$unsound) explain_unsound(records)
  labels <- lapply(records$strata, `[`, found$row)
  if (records$by_entry_age) labels$entry_age <- found$entry_age
  emptied <- c(records = found$emptied_records, events = found$emptied_events)
  lost <- records$lost
  # An edit, or format 1, can leave a numeric record as short as those that are set aside.
  if (!is.integer(records$bounds)) {
    lost[["unseen"]] <- emptied[["events"]]
    emptied[] <- 0
  }
  list(
    cells = new_frame(c(labels, found$columns)),
    statuses = levels(records$status)[found$seen[-1L]], emptied = emptied, lost = lost,
    cut = c(events = found$cut_events, central = found$cut_time),
    entrants = c(found$entrants, found$entry_positions), shortest = min(found$shortest_stay, Inf)
  )
}

#' Say why the compiled code refused the records
#'
#' @param records Named list from `study_records()`, with their `amount` if it is used.
#' @return Does not return.
#' @noRd
explain_unsound <- function(records) {
  faults <- impossible_rows(records)
  check_rows(
    seq_along(records$entry) %in% faults$row, sprintf("Impossible records (%s)", faults$reason[1L]),
    "Make the portfolio again with as_portfolio(), which sets them aside."
  )
  exit <- unclass(records$exit)
  open <- !is.finite(exit)
  check_rows(
    open & records$is_event[match(unclass(records$status), seq_along(records$is_event))],
    "An event has no exit", "Give its time, or drop the record: it cannot be placed in a cell."
  )
  check_rows(
    open & !records$closed, "Records are still in force (no exit) and the study has no `to`",
    "Give `to`, the end of observation."
  )
  amount <- records[["amount"]]
  check_rows(
    !is.finite(amount) | amount < 0, "`amount` is missing, negative or infinite",
    "Correct these amounts, or make the portfolio without `amount`."
  )
  bounds <- records$bounds
  last <- pmin(ifelse(open, Inf, exit - !records$exit_day_at_risk), bounds[2L])
  rows <- which(unclass(records$birth) < bounds[3L] | last > bounds[4L])
  span <- if (is.integer(bounds)) "the years 0 to 9999" else paste(bounds[3:4], collapse = " to ")
  stop_lexi(c(
    "Times lie outside {span}: {cli::qty(length(rows))}row{?s} {first_few(rows)}.",
    i = "Correct them or end the window sooner with {.arg to}. Numeric times are in years."
  ), "limit", rows = rows)
}

#' Add up the tallies of the parts of a portfolio
#'
#' @param tallies List of tallies, as from `new_tally()`.
#' @param keys Character vector, the columns that name a cell; the others add up.
#' @return One tally, its cells sorted by `keys`.
#' @noRd
combine_tallies <- function(tallies, keys) {
  cells <- stack_frames(lapply(tallies, `[[`, "cells"))
  total <- function(field) Reduce(`+`, lapply(tallies, `[[`, field))
  list(
    cells = sum_cells(cells, keys, setdiff(names(cells), keys)),
    statuses = unique(unlist(lapply(tallies, `[[`, "statuses"))),
    emptied = total("emptied"), lost = total("lost"), entrants = total("entrants"),
    profiles = lapply(stats::setNames(nm = names(tallies[[1L]]$profiles)), function(axis) {
      add_profiles(lapply(tallies, function(tally) tally$profiles[[axis]]), keys)
    }),
    cut = total("cut"),
    shortest = min(unlist(lapply(tallies, `[[`, "shortest")), Inf)
  )
}

#' @inheritParams report_tally
#' @return `study`, which knows where in their year of entry age the origins lie.
#' @noRd
with_entrants <- function(study, tally) {
  count <- tally$entrants[1L]
  if (!isTRUE(count > 0)) {
    return(study)
  }
  with_entry_centre(study, tally$entrants[2L] / count / positions_per_year, count)
}

#' Say what the user must know about a whole study
#'
#' @param tally Named list, the tally of the whole portfolio.
#' @param study Named list from `new_study()`.
#' @return The tally's cells, if there are any.
#' @noRd
report_tally <- function(tally, study) {
  unknown <- study$event[!is_among_statuses(study$event, tally$statuses)]
  if (length(unknown)) {
    # Events that were all set aside are no slip in the spelling.
    misspelt <- length(unknown) == length(study$event) && !tally$lost[["events"]]
    signal <- if (misspelt) stop_lexi else warn_lexi
    signal(c(
      "No record has the status {.or {.val {unknown}}}, named in {.arg event}.",
      i = if (length(tally$statuses)) "The statuses that occur are {.val {tally$statuses}}.",
      i = if (tally$lost[["events"]]) "Rows that were set aside hold events: see set_aside_rows()."
    ), "status")
  }
  warn_alike_codes(tally$statuses, study$event)
  if (tally$emptied[["records"]] > 0) {
    counts <- format_count(tally$emptied)
    inform_lexi(c(
      "Without the exit day, {counts[1]} {cli::qty(tally$emptied[[1]])}record{?s} {?has/have} no
       day at risk, with {counts[2]} {cli::qty(tally$emptied[[2]])}event{?s}.",
      i = 'They are left out; {.code exit_day = "included"} keeps them.'
    ), "set_aside", records = tally$emptied[["records"]], events = tally$emptied[["events"]])
  }
  if (!nrow(tally$cells) && any(tally$cut > 0)) {
    stop_lexi(c(
      "No record is at risk in a {rate_unit(study)} that lies wholly inside the window.",
      i = 'Widen the window, take a shorter {.arg step}, or give {.code periods = "all"}.'
    ), "data")
  }
  if (!nrow(tally$cells)) {
    stop_lexi(c(
      "No record is at risk in the window, so there is no exposure.",
      i = "Check {.arg from} and {.arg to} against the portfolio's entries and exits."
    ), "data")
  }
  tally$cells
}
