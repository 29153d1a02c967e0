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
  study <- new_study(axes, frame_meta(portfolio)$clock, event, from, to, exit_day, periods = periods)
  if (has_complete_periods(study)) study <- with_data_window(study, portfolio)
  tally <- tally_study(portfolio, study, tally_exposure, cell_keys(study), amounts = TRUE)
  cells <- report_tally(tally, study)
  report_lost_events(tally$lost, sum(cells$events))
  new_experience(cells, with_left_out(with_entrants(study, tally), tally))
}

#' @param portfolio A `lexi_portfolio`, perhaps a piece of an open one.
#' @param study Named list from `new_study()`.
#' @param max_cells Number, the most cells allowed.
#' @return A tally, as from `new_tally()`, of the measures in each cell.
#' @noRd
tally_exposure <- function(portfolio, study, max_cells = max_experience_cells) {
  records <- study_records(portfolio, study)
  if ("amount" %in% names(portfolio)) records$amount <- as.double(portfolio$amount)
  running <- intersect(study$by, running_axes)
  found <- exposure_cpp(
    records, axis_codes(running), step_code(duration_step(study)), records[["amount"]], max_cells
  )
  names(found$columns) <- c(running, count_measures, amount_measures)[seq_along(found$columns)]
  tally <- new_tally(found, records)
  if (found$too_many_cells) stop_cell_limit(max_cells)
  tally
}
