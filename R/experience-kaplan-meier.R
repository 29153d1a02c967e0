movement_counts <- c("n_enter", "n_censor", "n_event")

curve_intervals <- c("log-log", "log", "plain")

# In the order in which the compiled code fills them.
curve_columns <- c(
  "time", "n_risk", "n_event", "n_censor", "survival", "se", "lower", "upper", "cumhaz", "cumhaz_se"
)

#' Kaplan-Meier and Nelson-Aalen curves
#'
#' Estimates survival by duration or by exact age, from records that may enter late (left
#' truncation) and leave without the event (right censoring): the product-limit life table of one
#' decrement, or the continuance table of claims.
#'
#' With dates, duration is in days and a record is at risk on
#' (`entry - origin`, `exit - origin + 1`]: an event on the day of origin is at time 1. Age is the
#' same count of days from birth, in years of 365.25 days. Numeric times keep their unit and are at
#' risk on (entry, exit]; as in `survival::survfit()`, those that differ only by rounding (1.5e-8,
#' absolute or relative to the mean time) are tied, though never a record's exit with its own
#' entry. At a tie, events come before censorings.
#'
#' If nobody is left at risk and others enter later, the curve cannot be trusted from there on, and
#' a warning says where. This is common at the youngest ages: begin after it with `start`.
#'
#' @section Limits:
#' Dates lie in the years 0 to 9999. Memory follows the distinct times, not their span. Cut into
#' periods by [as_experience()] or [crude_rates()], curves may span at most 5 million cells.
#'
#' @inheritSection exposure Events lost
#' @inheritParams exposure
#' @param by String, the time scale: `"duration"` or `"age"`. Adding `"entry_age"` is the same as
#'   naming it in `strata`.
#' @param age_basis String, for `entry_age` and for the cells of [crude_rates()]: at the `"last"`,
#'   `"nearest"` or `"next"` birthday. A curve's own times are exact.
#' @param start Number or `NULL`: survival is conditional on reaching this time.
#' @param entrants_at_risk Flag, for numeric times: a record that enters at the time of an event is
#'   at risk for it, as the French mortality guidelines have it.
#' @param interval String, the scale on which the interval is symmetric: `"log-log"`, `"log"` or
#'   `"plain"`.
#' @param level Number between 0 and 1, the confidence level.
#' @return A `lexi_kaplan_meier`: a data frame with a row per stratum and time at which a record
#'   leaves. Its columns are the strata, `time`, `n_risk`, `n_event`, `n_censor`, `survival`,
#'   Greenwood's standard error `se` and the bounds `lower` and `upper` (all three `NA` once
#'   survival is 0), and Nelson-Aalen's cumulative hazard `cumhaz` with its error `cumhaz_se`.
#'   [as_experience()] turns it into exit rates that can be graduated, and `tidy()` into a plain
#'   data frame of the same columns.
#' @references Kaplan, E. L. and Meier, P. (1958). Nonparametric estimation from incomplete
#'   observations. *Journal of the American Statistical Association*, 53, 457-481.
#'
#'   Aalen, O. (1978). Nonparametric inference for a family of counting processes. *Annals of
#'   Statistics*, 6, 701-726.
#' @examples
#' lives <- simulate_portfolio(2000, seed = 1)
#' curve <- kaplan_meier(lives, event = c("death", "lapse"), to = "2019-12-31")
#' curve
#' summary(curve, times = c(365, 730))
#' @concept experience study
#' @concept life table
#' @concept decrement
#' @concept survival curve
#' @concept continuance table
#' @export
kaplan_meier <- function(portfolio, event, by = "duration", strata = NULL, from = NULL, to = NULL,
                         exit_day = "included", age_basis = "last", start = NULL,
                         entrants_at_risk = FALSE, interval = c("log-log", "log", "plain"),
                         level = 0.95, ...) {
  check_dots_empty(...)
  check_any_portfolio(portfolio)
  if (missing(event)) event <- NULL
  event <- label_events(event, portfolio)
  check_by(by, NULL, c("duration", "age", "entry_age"))
  if ("entry_age" %in% by) strata <- union(strata, "entry_age")
  by <- setdiff(by, "entry_age")
  if (length(by) > 1L) {
    stop_argument(by, 'one time scale, "duration" or "age"', "by", "For both, use exposure().")
  }
  clock <- frame_meta(portfolio)$clock
  axes <- describe_axes(
    by, check_strata_names(strata, c(curve_columns, movement_counts)),
    if (clock == "date") "day" else "year", age_basis
  )
  curve <- curve_terms(clock, start, entrants_at_risk, interval, level)
  study <- new_study(axes, clock, event, from, to, exit_day, curve)
  tally <- tally_study(portfolio, study, tally_movements, c(study$strata, "time"))
  movements <- report_tally(tally, study)
  if (clock == "numeric") movements <- tie_movements(movements, study$strata, tally$shortest)
  curves <- finish_kaplan_meier(movements, with_entrants(study, tally))
  report_lost_events(tally$lost, sum(curves$n_event))
  curves
}

#' @param clock String, `"date"` or `"numeric"`.
#' @param start,entrants_at_risk,interval,level Any values, as the user gave them.
#' @return Named list of them, checked.
#' @noRd
curve_terms <- function(clock, start, entrants_at_risk, interval, level) {
  if (check_flag(entrants_at_risk) && clock == "date") {
    stop_argument(TRUE, "FALSE with dates", "entrants_at_risk", "The entry day is always at risk.")
  }
  list(
    start = check_number(start, null = TRUE), entrants_at_risk = entrants_at_risk,
    interval = check_choice(interval, curve_intervals), level = check_level(level)
  )
}

#' @param portfolio A `lexi_portfolio`, perhaps a piece of an open one.
#' @param study Named list from `new_study()`.
#' @return A tally, as from `new_tally()`, of the `movement_counts` at each `time`.
#' @noRd
tally_movements <- function(portfolio, study) {
  records <- study_records(portfolio, study, periods = FALSE)
  new_tally(movements_cpp(records, study$by == "age"), records)
}

#' @param movements Data frame of strata, `time` and `movement_counts`, sorted, of a whole study.
#' @param study Named list from `new_study()`.
#' @return A `lexi_kaplan_meier`. Its description keeps the movements, which alone tell how many
#'   are at risk between two of its rows.
#' @noRd
finish_kaplan_meier <- function(movements, study) {
  movements$time <- curve_time(movements$time, study)
  curves <- survival_curves_cpp(
    movements, curve_numbers(movements, study$strata), study$entrants_at_risk,
    (study$start %||% -Inf) + time_rounding, match(study$interval, curve_intervals) - 1L,
    stats::qnorm((1 + study$level) / 2)
  )
  if (!length(curves$row)) {
    stop_argument(study$start, "a time after which some record is at risk", "start")
  }
  warn_gaps(take_rows(movements, curves$gaps), study$strata)
  names(curves$columns) <- curve_columns
  labels <- take_rows(.subset(movements, study$strata), curves$row)
  new_frame(c(labels, curves$columns), "lexi_kaplan_meier", c(study, list(movements = movements)))
}

#' @param x Data frame, sorted by `strata`.
#' @param strata Character vector.
#' @return Integer vector, the number of each row's stratum.
#' @noRd
curve_numbers <- function(x, strata) {
  if (length(strata)) data.table::rleidv(.subset(x, strata)) else rep(1L, nrow(x))
}

#' @inheritParams finish_kaplan_meier
#' @inheritParams tie_times
#' @param strata Character vector.
#' @return `movements`, with one row for the times that are tied.
#' @noRd
tie_movements <- function(movements, strata, shortest) {
  times <- tie_times(movements$time, shortest)
  if (identical(times, movements$time)) {
    return(movements)
  }
  movements$time <- times
  sum_cells(movements, c(strata, "time"), movement_counts)
}

#' @param gaps Data frame of strata and `time`, where curves first lose their last survivor.
#' @param strata Character vector.
#' @return `NULL`, invisibly.
#' @noRd
warn_gaps <- function(gaps, strata) {
  if (nrow(gaps)) {
    gaps$time <- signif(gaps$time, 6L)
    places <- first_few(paste0("(", label_rows(gaps, c(strata, "time")), ")"), 3L)
    signal_quickly("warning", c(
      paste0("The risk set empties and then refills, at ", places, "."),
      "Survival beyond that time is not reliable. Begin later with `start`, or use fewer strata."
    ), "risk_set")
  }
}

#' @export
`[.lexi_kaplan_meier` <- function(x, ...) {
  restore_frame(NextMethod(), x, c(frame_meta(x)$strata, curve_columns))
}

#' @export
as.data.frame.lexi_kaplan_meier <- function(x, ...) {
  plain_frame(x)
}

#' @rdname kaplan_meier
#' @param x A `lexi_kaplan_meier`.
#' @export
tidy.lexi_kaplan_meier <- function(x, ...) {
  check_dots_empty(...)
  plain_frame(x)
}
