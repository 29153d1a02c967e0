#' Events and exposed to risk from individual records
#'
#' The first step of an experience study. Counts the events of one decrement, such as death or
#' lapse, and the central and initial exposed to risk in each cell of age, duration (policy year),
#' calendar year and age at entry, in one pass and without a row per record and period.
#'
#' @section Conventions:
#' * With dates, the entry day and the exit day are both at risk, and so are `from` and `to`.
#'   Numeric times are in years and at risk on (entry, exit], so an event at exactly 61 is at age
#'   60. A time within 1e-10 of a year of a period's bound, of `from` or of `to` is on it.
#' * A day weighs 1 / (days in its period on the first running axis of `by`): a full year of age
#'   weighs 1, leap or not. That period is the unit of exposure and of every rate. On numeric times
#'   a day is 1 / 365.25 of a year, and `"year"` is the whole part of the time itself.
#' * Anniversaries are counted from the birth or the origin itself, and fall on the month's last day
#'   where the day does not exist. Age nearest birthday changes six months after each birthday.
#' * `initial` carries each event on to the end of its period on the first running axis, even past
#'   `to`, in the event's cell.
#' * An event after `to` is a censoring at `to`. A record with no exit is in force until `to`.
#' * The result remembers where in their year of `entry_age` the origins lie on average, so that
#'   lives who all enter on a birthday are compared with a table at their true ages.
#'
#' Time is summed in integers, so the order of the records and the number of threads change nothing.
#'
#' @section Events on fixed dates:
#' A lapse on an anniversary ends the policy year before it, and only those who reach the
#' anniversary can have one. Study such events by `"duration"`, with no other running axis,
#' `exit_day = "excluded"` and `periods = "complete"`. Two warnings guard any study:
#'
#' * `lexigrad_warning_exit_day`: events crowd on the first day of a period of duration, or on one
#'   day of its first quarter, as after a grace period. They are over three times as many as on the
#'   days around, and either 3% of all events, or 1% of all and 25% of one period's. Dates rounded
#'   to the month are told apart by their events on the origin itself. Lapses spread over the 15
#'   weeks after an anniversary are found where they double the force of the rest of the year; in
#'   shorter periods, only beside lapses on the anniversary itself.
#'   Date them when the premium was due. Events on birthdays get only a message.
#' * `lexigrad_warning_timing`: the probability that a graduation would give some period (see
#'   [lexi_timing]) is 3% and 4.5 standard errors from Kaplan-Meier's; or part of the period is
#'   unseen, as under a waiting period, and the force clearly moves within it. The field `cells`
#'   lists these periods, with `q`, `kaplan_meier` and the share that is `seen`.
#'
#' The experience keeps either warning, and shows it when printed and in a report's summary, until
#' the periods that it names are left out. Amounts count only towards the 3% of a bunch on one day.
#' Both pool the ages at entry, and strata that are thin or very many.
#' An age or a year that is the first running axis is examined, in a second pass,
#' only if `initial` shows its events to be far from evenly spread; a later year axis, never.
#'
#' @section Complete periods:
#' With `periods = "complete"`, a record's period on the first running axis counts only if its first
#' and last days are both in the window. Its scheduled bounds decide, so an event early in a period
#' that `to` cuts is left out with it. The result prints how much was left out.
#'
#' * Without `from` or `to`, the window runs from the earliest entry or to the latest exit. A
#'   portfolio in parts is then read twice.
#' * A record that enters or is censored within a complete period counts for its time there, so a
#'   policy may still be split over several rows.
#' * With `exit_day = "excluded"`, a period that ends on `to` takes the exits of the next day. If
#'   the data stop at `to`, give the day before.
#'
#' @section Events lost:
#' Rows that were set aside (see [as_portfolio()]) take their events with them. A message of class
#' `lexigrad_message_lost_events` counts those that may lie in the window. It is a warning,
#' `lexigrad_warning_lost_events`, if the rates may be 1% too low overall, allowing for the exposure
#' that is lost too. Both have the fields `events` and `share`, of all events. A subset of a
#' portfolio is taken to bear the loss in proportion to its records.
#'
#' @section Limits:
#' An experience has at most 5 million cells. Memory follows the cells that have exposure, not the
#' span of the axes, and the cells of a large study are counted before they are stored, so that a
#' refusal takes little. Dates lie in the years 0 to 9999, and numeric times within 10,000 of zero.
#'
#' @param portfolio A `lexi_portfolio`, from [as_portfolio()]; or one from [open_portfolio()].
#' @param event Vector of the status values that count as events, in any letter case; the others
#'   censor. A value that no record has gets a warning, or an error if no value is left. A status
#'   from SAS, Stata or SPSS answers to its label and to its code.
#' @param by Character vector of axes. `"age"`, `"duration"` (since `origin`, from 0) and `"year"`
#'   run with time, and one of them is needed; `"entry_age"`, the age at `origin`, is fixed.
#' @param strata Character vector of the portfolio's columns that define groups, or `NULL`. A
#'   missing value is a group of its own. Labels that differ only in letter case or spaces become
#'   the commonest of them, with a message, but for `id` and the portfolio's columns `as_is`.
#'   `"entry_age"` is computed unless it is a column.
#' @param from,to The bounds of the window, or `NULL` for none: dates or strings such as
#'   `"2020-12-31"`, or numbers when the times are numeric.
#' @param step String, the length of a duration period: `"year"`, `"quarter"`, `"month"`, `"week"`
#'   or `"day"`.
#' @param exit_day String, for dates. `"excluded"` is the same study with every exit one day
#'   earlier; a message counts the records left with no day at risk, and their events.
#' @param age_basis String: ages are at the `"last"`, `"nearest"` or `"next"` birthday.
#' @param ... Must be empty.
#' @param periods String. `"complete"` counts only the periods that lie wholly inside the window.
#' @return A `lexi_experience`: a data frame of strata, axes, `events`, `central` and `initial`,
#'   with a row per cell that has exposure. If the portfolio has an `amount`, also `events_amount`,
#'   `central_amount` and `initial_amount`, in which each record weighs its amount.
#' @seealso [as_experience()] for aggregated counts, [kaplan_meier()], [crude_rates()].
#' @examples
#' lives <- simulate_portfolio(5000, seed = 1)
#' cells <- exposure(lives, event = "death", by = "age", from = "2015-01-01", to = "2019-12-31")
#' cells
#' exposure(lives, "lapse", by = "duration", step = "quarter", to = "2019-12-31")
#' exposure(
#'   lives, "lapse", by = "duration", from = "2015-01-01", to = "2019-12-31", periods = "complete"
#' )
#' @concept experience study
#' @concept exposed to risk
#' @concept decrement
#' @concept policy year
#' @concept lapse
#' @concept person-years
#' @export
exposure <- function(portfolio, event, by = "age", strata = NULL, from = NULL, to = NULL,
                     step = "year", exit_day = "included", age_basis = "last", ...,
                     periods = "all") {
  check_dots_empty(...)
  check_any_portfolio(portfolio)
  if (missing(event)) event <- NULL
  event <- label_events(event, portfolio)
  axes <- describe_axes(by, check_strata_names(strata), step, age_basis)
  clock <- frame_meta(portfolio)$clock
  study <- new_study(axes, clock, event, from, to, exit_day, periods = periods)
  if (has_complete_periods(study)) study <- with_data_window(study, portfolio)
  count <- function(traced) {
    tally_study(portfolio, study, exposure_pass(traced), cell_keys(study), amounts = TRUE)
  }
  tally <- count(traced_axes(study))
  cells <- report_tally(tally, study)
  report_lost_events(tally$lost, sum(cells$events))
  result <- new_experience(cells, with_left_out(with_entrants(study, tally), tally))
  if (table_direction(study) != "duration" && has_displaced_events(result)) {
    traced <- c(traced_axes(study), table_direction(study))
    tally <- suppressMessages(suppressWarnings(count(traced)))
  }
  attr(result, "meta")$doubts <- tell_timing(result, tally$profiles)
  result
}

#' @param traced Character vector of running axes.
#' @return Function of a portfolio and a study, as `tally_study()` takes. It holds no records, which
#'   would go to each worker with it.
#' @noRd
exposure_pass <- function(traced) {
  force(traced)
  function(portfolio, study) tally_exposure(portfolio, study, traced = traced)
}

#' @param portfolio A `lexi_portfolio`, perhaps a piece of an open one.
#' @param study Named list from `new_study()`.
#' @param max_cells Number, the most cells allowed.
#' @inheritParams exposure_pass
#' @return A tally, as from `new_tally()`, of the measures in each cell, with a profile of each axis
#'   that is `traced`.
#' @noRd
tally_exposure <- function(portfolio, study, max_cells = max_experience_cells, traced = NULL) {
  records <- study_records(portfolio, study)
  if ("amount" %in% names(portfolio)) records$amount <- as.double(portfolio$amount)
  running <- intersect(study$by, running_axes)
  found <- exposure_cpp(
    records, axis_codes(running), step_code(duration_step(study)), records[["amount"]], max_cells
  )
  names(found$columns) <- c(running, count_measures, amount_measures)[seq_along(found$columns)]
  tally <- new_tally(found, records)
  if (found$too_many_cells) stop_cell_limit(max_cells)
  tally$profiles <- lapply(stats::setNames(nm = traced), tally_profile, records, study)
  tally
}
