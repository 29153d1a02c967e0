# A lapse on an anniversary ends the period before it. If its exit day is at risk, or it is dated
# after a grace period, it is counted in the next.

#' @param profile Data frame from `add_profiles()`, without strata.
#' @param axis Named list, the record of its axis.
#' @param study Named list from `new_study()`.
#' @param heavier Number from `amounts_earlier()`.
#' @return List from `new_doubt()`, after a warning that events are in the wrong period; or `NULL`.
#' @noRd
tell_misplaced_events <- function(profile, axis, study, heavier = 0) {
  if (axis$name == "year" || !axis$unit %in% c("year", "quarter", "month")) {
    return(NULL)
  }
  bunch <- grace_bunch(profile, axis) %||% early_bunch(profile, axis$unit, heavier)
  if (is.null(bunch)) {
    unseen <- warn_unseen_exits(profile, axis, study)
    years <- if (is.null(unseen)) yearly_profile(profile, axis)
    axis$unit <- "year"
    return(if (is.null(years)) unseen else tell_misplaced_events(years, axis, study))
  }
  delay <- bunch$day - 1L + (study$exit_day == "excluded")
  if (axis$name == "duration") {
    warn_early_bunch(bunch, delay, axis$unit, study)
    return(new_doubt("misplaced"))
  }
  if (all(!delay, study$clock == "date", axis$basis != "nearest", bunch$share > 0.1)) {
    # Unlike a lapse, a retirement on a birthday is commonly counted at the age then reached.
    inform_lexi(c(
      "{format_share(bunch$share)} of the events fall on birthdays, and count in the year of age
       that starts then.",
      i = '{.code exit_day = "excluded"} counts them in the year that ends.'
    ), "dates")
  }
  NULL
}

#' A few large policies may be misplaced, and matter in amounts alone
#'
#' @param x A `lexi_experience`.
#' @return Number: the mean share of a period that is left after an event, in amounts less in
#'   counts; 0 without amounts.
#' @noRd
amounts_earlier <- function(x) {
  left <- function(measures) {
    sums <- vapply(.subset(x, measures), sum, 0)
    (sums[[3L]] - sums[[2L]]) / sums[[1L]]
  }
  if (!isTRUE(sum(x[["events_amount"]]) > 0)) 0 else left(amount_measures) - left(count_measures)
}

#' @inheritParams tell_misplaced_events
#' @param unit String, the length of a period.
#' @return Named list from `weigh_bunch()`, for the first day of the periods or a later one in their
#'   first quarter; `NULL` if events crowd on neither.
#' @noRd
early_bunch <- function(profile, unit, heavier) {
  days <- period_days[[unit]]
  all <- events_by_day(profile, days)
  later <- events_by_day(profile, days, profile$.period > 0L)
  # The remedy for a later day mends the first too.
  for (day in c(1L + which.max(later[2:(days %/% 4L + 1L)]), 1L)) {
    # Events that are dated on the anniversary must not hide those that are dated late.
    shown <- day == 1L | !seq_len(days) %in% c(1L, days)
    # The days before a period's first are the last of another, which may be period 0.
    timeline <- c(all * shown, later * shown)
    usual <- max(mean(timeline[days + day + c(-7:-2, 2:7)]), sum(later * shown) / days)
    if (is_bunched(later[day], usual)) {
      bunch <- weigh_bunch(profile, day, later * shown, usual, unit, heavier)
      if (length(bunch)) {
        return(bunch)
      }
    }
  }
  NULL
}

#' @inheritParams early_bunch
#' @param day Whole number, a day of the period on which events crowd.
#' @param later Numeric vector, the events on each day of the periods after the first.
#' @param usual Number of events that other days would put on this one.
#' @return Named list: `day`, its `events` and their `share` of all; `NULL` if they are too few to
#'   matter, or the dates were only rounded.
#' @noRd
weigh_bunch <- function(profile, day, later, usual, unit, heavier) {
  rows <- which(profile$.day == day & profile$.period > 0L & profile$.event > 0)
  events <- profile$.event[rows]
  excess <- events * (1 - usual / later[day])
  totals <- rowsum(profile$.event, profile$.period)[as.character(profile$.period[rows]), ]
  material <- sum(excess) >= (least_error - max(heavier, 0)) * sum(profile$.event) ||
    any(excess >= pmax(totals / 4, least_lives, sum(profile$.event) / 100))
  alone <- stands_alone(later, day)
  mid_month <- sum(profile$.mid_month[rows]) / later[day]
  # One group's mass exit also falls on one day, but once, and from one origin.
  recurs <- sum(events >= 3) > 1L || (mid_month > 0.3 && mid_month < 0.95)
  if (!material || (day > 1L && !all(alone, recurs, later[day] >= 10))) {
    return(NULL)
  }
  if (unit == "month") alone <- sum(events[profile$.period[rows] %% 12L == 0L]) > later[day] / 2
  if (mid_month > 0.2 || !is_rounded_down(profile, day, unit, alone)) {
    list(day = day, events = later[day], share = later[day] / sum(profile$.event))
  }
}

#' Dates rounded to the month put events on the origin itself too, where none is due to lapse
#'
#' @inheritParams weigh_bunch
#' @param alone Flag: the other monthiversaries have no such bunch.
#' @return Flag: the bunch is taken to come from rounding.
#' @noRd
is_rounded_down <- function(profile, day, unit, alone) {
  stride <- period_days[[unit]] + 1
  time <- profile$.period * stride + profile$.day
  wanted <- seq(0, max(periods_per_year[[unit]], 2)) * stride + day
  at_risk <- c(profile_at_risk(profile), 0)[findInterval(wanted, time, left.open = TRUE) + 1L]
  events <- c(profile$.event, 0)[match(wanted, time, length(time) + 1L)]
  expected <- at_risk[1L] * sum(events[-1L]) / max(sum(at_risk[-1L]), 1)
  if (expected < 8) !alone else events[1L] > expected * if (alone) 0.5 else 0.25
}

#' @param bunch Named list from `weigh_bunch()`.
#' @param delay Number of days from the anniversaries to those exits.
#' @inheritParams early_bunch
#' @inheritParams tell_misplaced_events
#' @return `NULL`, invisibly, after a warning.
#' @noRd
warn_early_bunch <- function(bunch, delay, unit, study) {
  dated <- study$clock == "date"
  when <- if (delay) sprintf("%d day%s after", delay, if (delay > 1L) "s" else "") else "on"
  if (isTRUE(bunch$spread)) when <- paste("up to", when)
  if (!dated && !delay) when <- "just after"
  dates <- if (unit == "year") "an anniversary" else "a monthiversary"
  settings <- c(if (dated) 'exit_day = "excluded"', 'periods = "complete"')
  settings <- paste(settings, collapse = ", ")
  warn_lexi(c(
    "{format_share(bunch$share)} of the events fall {when} {dates} of the origin, and count in the
     {unit} that starts then.",
    x = "If they end the {unit} before, as lapses do, its rate is given to the next.",
    i = if (!dated) {
      "Move each of those exits back to a whole number of {unit}s, and give {.code {settings}}."
    } else if (delay) {
      "Date each such lapse on the {sub('an? ', '', dates)} when its premium was due, end the window
       {delay + 1} days before the data do, and give {.code {settings}}."
    } else {
      "Give {.code {settings}}."
    }
  ), "exit_day", events = bunch$events, share = bunch$share, delay = delay)
}

#' Without the exit day, a period that ends on `to` needs the exits of the day after
#'
#' @inheritParams tell_misplaced_events
#' @return List from `new_doubt()`, after a warning that the data lack them; or `NULL`.
#' @noRd
warn_unseen_exits <- function(profile, axis, study) {
  if (study$exit_day != "excluded" || sum(profile$.closing_event)) {
    return(NULL)
  }
  days <- period_days[[axis$unit]]
  at_risk <- profile_at_risk(profile)
  last <- profile$.day == days
  closing <- sum(profile$.closing)
  expected <- closing * sum(profile$.event[last]) / max(sum(at_risk[last]), 1)
  ends <- sum(profile$.event[last]) > 0.2 * sum(profile$.event)
  unseen <- ends && expected >= 8 && any(profile$.closing >= pmax(least_error * at_risk, 10))
  if (unseen) {
    settings <- sprintf('to = "%s", periods = "complete"', format(study$to - 1L))
    warn_lexi(c(
      "No event is dated {format(study$to + 1L)}, the day after {.arg to}, though events fall as
       {axis$unit}s end and {format_count(closing)} records then end one.",
      x = "If the data stop at {.arg to}, those {axis$unit}s lack their events.",
      i = "Give {.code {settings}}."
    ), "exit_day", records = closing)
    new_doubt("unseen")
  }
}
