movement_counts <- c("n_enter", "n_censor", "n_event")

curve_intervals <- c("log-log", "log", "plain")

# In the order in which the compiled code fills them.
curve_columns <- c(
  "time", "n_risk", "n_event", "n_censor", "survival", "se", "lower", "upper", "cumhaz", "cumhaz_se"
)

#' Kaplan-Meier and Nelson-Aalen curves
#'
#' Estimates survival by duration or by exact age, from records that may enter late (left
#' truncation) and leave without the event (right censoring).
#'
#' With dates, duration is in days and a record is at risk on
#' (`entry - origin`, `exit - origin + 1`]: an event on the day of origin is at time 1. Age is the
#' same count of days from birth, in years of 365.25 days. Numeric times keep their unit and are at
#' risk on (entry, exit]; as in `survival::survfit()`, those that differ only by rounding (1.5e-8,
#' absolute or relative to the mean time) are tied. At a tie, events come before censorings.
#'
#' If nobody is left at risk and others enter later, the curve cannot be trusted from there on, and
#' a warning says where. This is common at the youngest ages: begin after it with `start`.
#'
#' @section Limits:
#' Dates lie in the years 0 to 9999. Memory follows the distinct times, not their span. Cut into
#' periods by [as_experience()] or [crude_rates()], curves may span at most 5 million cells.
#'
#' @inheritParams exposure
#' @param by String, the time scale: `"duration"` or `"age"`. Adding `"entry_age"` is the same as
#'   naming it in `strata`.
#' @param age_basis String, for `entry_age`: at the `"last"`, `"nearest"` or `"next"` birthday.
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
#'   [as_experience()] turns it into exit rates that can be graduated.
#' @examples
#' lives <- simulate_portfolio(2000, seed = 1)
#' curve <- kaplan_meier(lives, event = c("death", "lapse"), to = "2019-12-31")
#' curve
#' summary(curve, times = c(365, 730))
#' @export
kaplan_meier <- function(portfolio, event, by = "duration", strata = NULL, from = NULL, to = NULL,
                         exit_day = "included", age_basis = "last", start = NULL,
                         entrants_at_risk = FALSE, interval = c("log-log", "log", "plain"),
                         level = 0.95, ...) {
  check_dots_empty(...)
  check_any_portfolio(portfolio)
  if (missing(event)) event <- NULL
  if (is.character(by) && length(by) == 2L && "entry_age" %in% by) {
    strata <- union(strata, "entry_age")
    by <- setdiff(by, "entry_age")
  }
  check_choice(check_string(by), c("duration", "age"), "by")
  clock <- frame_meta(portfolio)$clock
  axes <- describe_axes(
    by, check_strata_names(strata, c(curve_columns, movement_counts)),
    if (clock == "date") "day" else "year", age_basis
  )
  if (check_flag(entrants_at_risk) && clock == "date") {
    stop_argument(TRUE, "FALSE with dates", "entrants_at_risk", "The entry day is always at risk.")
  }
  study <- c(describe_study(axes, clock, event, from, to, exit_day), list(
    start = check_number(start, null = TRUE), entrants_at_risk = entrants_at_risk,
    interval = check_choice(interval, curve_intervals), level = check_level(level)
  ))
  tally <- tally_study(portfolio, study, tally_movements, c(study$strata, "time"))
  finish_kaplan_meier(report_tally(tally, study), study)
}

#' @param portfolio A `lexi_portfolio`, or a part of one.
#' @param study Named list from `describe_study()`.
#' @return A tally, as from `new_tally()`, of the `movement_counts` at each `time`.
#' @noRd
tally_movements <- function(portfolio, study) {
  records <- study_records(portfolio, study, periods = FALSE)
  new_tally(movements_cpp(records, study$by == "age"), records)
}

#' @param movements Data frame of strata, `time` and `movement_counts`, sorted, of a whole study.
#' @param study Named list, as `kaplan_meier()` makes it.
#' @return A `lexi_kaplan_meier`. Its description keeps the movements, which alone tell how many
#'   are at risk between two of its rows.
#' @noRd
finish_kaplan_meier <- function(movements, study) {
  if (study$clock == "numeric") {
    movements <- tie_close_times(movements, study$strata)
  } else if (study$by == "age") {
    movements$time <- movements$time / 365.25
  }
  curves <- survival_curves_cpp(
    movements, curve_numbers(movements, study$strata), study$entrants_at_risk,
    study$start %||% -Inf, match(study$interval, curve_intervals) - 1L,
    stats::qnorm((1 + study$level) / 2)
  )
  if (!length(curves$row)) {
    stop_argument(study$start, "a time after which some record is at risk", "start")
  }
  warn_gaps(take_rows(movements, curves$gaps), study$strata)
  names(curves$columns) <- curve_columns
  labels <- take_rows(.subset(movements, study$strata), curves$row)
  study$movements <- movements
  new_frame(c(labels, curves$columns), "lexi_kaplan_meier", study)
}

#' @param x Data frame, sorted by `strata`.
#' @param strata Character vector.
#' @return Integer vector, the number of each row's stratum.
#' @noRd
curve_numbers <- function(x, strata) {
  if (length(strata)) data.table::rleidv(.subset(x, strata)) else rep(1L, nrow(x))
}

#' @inheritParams finish_kaplan_meier
#' @param strata Character vector.
#' @return `movements`, with each run of times that differ by rounding alone moved to its first.
#' @noRd
tie_close_times <- function(movements, strata) {
  times <- sort(unique(movements$time))
  apart <- diff(times) > sqrt(.Machine$double.eps) * max(1, mean(times))
  if (all(apart)) {
    return(movements)
  }
  firsts <- times[c(TRUE, apart)]
  movements$time <- firsts[findInterval(movements$time, firsts)]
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
    # Most studies with strata get this warning, and cli would take longer than the study itself.
    warning(warningCondition(paste0(
      "The risk set empties and then refills, at ", places, ".\n",
      "Survival beyond that time is not reliable. Begin later with `start`, or use fewer strata."
    ), class = condition_class("warning", "risk_set")))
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
