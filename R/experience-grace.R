# Lapses that are dated as they are processed spread over the weeks after an anniversary. Forces are
# compared over months centred on the monthiversaries, so that monthly premiums make no bunch.

# The last day of each such month. The days after them lead up to the anniversary.
grace_months <- round(30.5 * (0:11 + 0.5))

#' @param profile Data frame from `add_profiles()`, without strata.
#' @param axis Named list, the record of its axis. Only yearly durations are looked at.
#' @return Named list as from `weigh_bunch()`, with the last `day` of a `spread` bunch; `NULL` if
#'   there is none, or it is on one day.
#' @noRd
grace_bunch <- function(profile, axis) {
  if (axis$name != "duration" || axis$unit != "year") {
    return(NULL)
  }
  days <- period_days[["year"]]
  later <- events_by_day(profile, days, profile$.period > 0L)
  early <- later[seq_len(grace_months[4L])]
  usual <- mean(later[(grace_months[4L] + 1L):grace_months[12L]])
  day <- which.max(cumsum(c(0, early[-1L] - 1.5 * usual)))
  excess <- early[seq_len(day)][-1L] - usual
  total <- sum(profile$.event)
  if (sum(excess) < max(least_error * total, 10) || max(excess) >= 0.8 * sum(excess)) {
    return(NULL)
  }
  months <- grace_counts(profile)
  spans <- list(1L, 2L, 3L, 4L, 1:2, 2:3, 3:4, 1:3, 2:4)
  if (any(vapply(spans, is_grace_span, NA, months, total))) {
    events <- sum(early[seq_len(day)])
    list(day = day, events = events, share = events / total, spread = TRUE)
  }
}

#' @inheritParams grace_bunch
#' @return Named list of matrices with a row per year from 0, and a column for each of the first
#'   four `grace_months`: the `events`, but for the year's first day; and those `expected` at the
#'   later level of that year, or of the one before if little of it is seen. Also a vector, the
#'   events that are `due` on the anniversary that starts each year.
#' @noRd
grace_counts <- function(profile) {
  years <- 0:max(profile$.period)
  stride <- period_days[["year"]] + 1
  time <- profile$.period * stride + profile$.day
  bounds <- outer(years * stride, c(1, grace_months), `+`)
  by_month <- function(sums) {
    sums <- matrix(sums, length(years))
    sums[, -1L, drop = FALSE] - sums[, -13L, drop = FALSE]
  }
  events <- by_month(c(0, cumsum(profile$.event))[findInterval(bounds, time) + 1L])
  lived <- cumsum(profile_at_risk(profile) * diff(c(time[1L], time)))
  lived <- by_month(stats::approx(c(time[1L] - 1, time), c(0, lived), bounds, rule = 2L)$y)
  level <- function(months) {
    sums <- function(counts) rowSums(counts[, months, drop = FALSE])
    force <- sums(events) / pmax(sums(lived), 1)
    cut <- sums(lived) / length(months) < lived[, 2L] / 3
    pmax(force, cut * c(0, force[-length(force)]))
  }
  # Quarterly premiums fall due in the fourth month, as in the seventh and the tenth.
  force <- cbind(level(5:12), level(5:12), level(5:12), pmax(level(5:12), level(c(7L, 10L))))
  on <- function(times) c(profile$.event, 0)[match(times, time, length(time) + 1L)]
  list(
    events = events[, 1:4, drop = FALSE], expected = force * lived[, 1:4, drop = FALSE],
    due = on(years * stride - 1) + on(years * stride + 1)
  )
}

#' A force that is merely high as each year starts is so in the first too, and a shock comes once
#'
#' @param span Integer vector, months in a row.
#' @param months Named list from `grace_counts()`.
#' @param total Number of events in the study.
#' @return Flag: the events of those months belong to the year before.
#' @noRd
is_grace_span <- function(span, months, total) {
  events <- rowSums(months$events[, span, drop = FALSE])
  expected <- rowSums(months$expected[, span, drop = FALSE])
  above <- function(years, times) {
    seen <- sum(events[years])
    usual <- sum(expected[years])
    seen > times * usual && seen - usual > profile_z * sqrt(seen / 2 + usual)
  }
  ratio <- sum(events[-1L]) / max(sum(expected[-1L]), 1)
  first_too <- events[1L] >= 5 && events[1L] > (1 + ratio) / 2 * expected[1L]
  shock <- 1L + which.max((events - expected)[-1L])
  others <- -c(1L, shock)
  # One year's evidence will do, unless the others have lapses that are due and none that is late.
  foretold <- (events - expected)[shock] * sum(months$due[others]) / max(months$due[shock], 1)
  alike <- foretold < 10 || sum((events - expected)[others]) > foretold / 3
  lapses <- sum(months$due) > total / 5 || length(events) <= 2L
  !first_too && above(-1L, 2) && (above(others, 1.5) || all(lapses, alike, above(-1L, 3)))
}

#' Yearly premiums may be studied by month or by quarter, which a grace period outlasts
#'
#' @inheritParams grace_bunch
#' @return `profile` in years, if it is of shorter durations and a fifth of the events end a year;
#'   otherwise `NULL`.
#' @noRd
yearly_profile <- function(profile, axis) {
  steps <- periods_per_year[[axis$unit]]
  place <- (profile$.period %% steps + profile$.day / period_days[[axis$unit]]) / steps
  ends <- sum(profile$.event[place == 1]) / sum(profile$.event)
  if (axis$name == "duration" && steps > 1 && ends > max(0.2, 1.5 / steps)) {
    profile$.period <- as.integer(profile$.period %/% steps)
    profile$.day <- as.integer(ceiling(place * period_days[["year"]] - 1e-9))
    add_profiles(list(profile))
  }
}
