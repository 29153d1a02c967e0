# The probability that a table will give each period is set against Kaplan-Meier's, which assumes
# nothing about when in the period events fall.

#' @param profile Data frame from `add_profiles()`.
#' @param days Number of days in a period.
#' @param rounded Flag: the times were numbers, and the profile has rounded them to days.
#' @return Data frame with a row per stratum and period in which a record comes or goes:
#'   * the numbers of its `stratum` and `period`, and its first `row` in the profile;
#'   * `events` and `central`;
#'   * the share of the period that is `covered`, its `first` and `last` such day, and the mean
#'     `lives` then;
#'   * whether it was `trimmed` of days that rounding blurs;
#'   * Kaplan-Meier's `km`, and the `variance` of its force about a constant one;
#'   * the `centre` and `spread` (a variance) of the exposure in time, and the events' mean `place`.
#' @noRd
profile_periods <- function(profile, days, rounded = FALSE) {
  stratum <- curve_numbers(profile, profile_strata(profile))
  period <- data.table::rleidv(list(stratum, profile$.period))
  opens <- !duplicated(period)
  closes <- c(opens[-1L], TRUE)
  clear <- !(rounded & is_beside_crowd(profile, days))
  at_risk <- profile_at_risk(profile)
  # Each row ends a stretch of days with one number at risk, and one more ends each period.
  lives <- c(at_risk * clear, c(at_risk[-1L], 0)[closes])
  since <- c(c(0, profile$.day[-length(period)]) * !opens, profile$.day[closes]) / days
  until <- c(profile$.day / days, rep(1, sum(closes)))
  events <- c(profile$.event * clear, numeric(sum(closes)))
  period <- c(period, period[closes])
  time <- lives * (until - since)
  each <- (lives > 0) / pmax(lives, 1)
  sums <- as.data.frame(rowsum(cbind(
    events = events, central = time, covered = (until - since) * (lives > 0),
    km = log1p(-events * each * (1 - 1e-12)), inverse = (until - since) * each,
    hazard = events * each, squares = events * each^2, centre = time * (since + until) / 2,
    spread = lives * (until^3 - since^3) / 3, place = events * (until - 0.5 / days)
  ), period))
  even <- sums$covered / sums$central
  centre <- sums$centre / sums$central
  seen <- which(time > 0)
  seen <- seen[order(period[seen], since[seen])]
  edge <- function(values, rows) values[rows][match(seq_along(even), period[rows])] * days
  periods <- new_frame(list(
    stratum = stratum[opens], period = profile$.period[opens], row = which(opens),
    events = sums$events, central = sums$central, covered = sums$covered, lives = 1 / even,
    first = edge(since, seen) + 1, last = edge(until, rev(seen)), km = -expm1(sums$km),
    # The larger of what a constant force and what these events would give.
    variance = pmax(
      sums$events / sums$central * (sums$inverse - sums$covered * even),
      sums$squares - 2 * even * sums$hazard + even^2 * sums$events, 0
    ),
    centre = centre, spread = sums$spread / sums$central - centre^2,
    place = sums$place / sums$events, trimmed = seq_along(even) %in% period[which(!clear)]
  ))
  take_rows(periods, sums$central > 0)
}

#' Where most lives come or go at once within a day, rounding parts them from their events
#'
#' @inheritParams profile_periods
#' @return Logical vector: the row is of the day that ends at such a move, or of the next.
#' @noRd
is_beside_crowd <- function(profile, days) {
  at_risk <- profile_at_risk(profile)
  staying <- at_risk - profile$.censor
  crowd <- profile$.enter + profile$.censor >= pmax(3 * staying, least_lives) &
    profile$.day > 0 & profile$.day < days
  # Records that are split there leave as many at risk as before.
  crowd <- crowd & abs(profile$.enter - profile$.censor) > pmin(profile$.enter, profile$.censor)
  crowd | c(FALSE, crowd[-length(crowd)] & diff(profile$.day) == 1)
}

#' @param periods Data frame from `profile_periods()`.
#' @param x A `lexi_experience`.
#' @param name String, the axis of the periods; `NULL` where a constant force stands for the table.
#' @inheritParams profile_periods
#' @return `periods`, with the `q` that a table of `x` gives each, and whether it is `uneven`: taken
#'   from the initial exposure.
#' @noRd
with_table_rates <- function(periods, x, name, profile) {
  periods$q <- -expm1(-periods$events / periods$central)
  periods$uneven <- logical(nrow(periods))
  if (identical(name, table_direction(frame_meta(x)))) {
    keys <- c(profile_strata(profile), ".period")
    cells <- c(unclass(x), list(.period = x[[name]]))
    row <- match_rows(cells, take_rows(profile, periods$row), keys)
    counts <- cbind(x$central, x$initial, x$initial * uneven_cells(x), x$events)
    counts <- counts[!is.na(row), , drop = FALSE]
    every <- seq_len(nrow(periods))
    sums <- rowsum(rbind(counts, matrix(0, length(every), 4L)), c(row[!is.na(row)], every))
    periods$uneven <- sums[, 3L] > sums[, 2L] / 2
    # A trimmed period is compared on the same days as its curve.
    even <- ifelse(periods$trimmed, periods$q, -expm1(-sums[, 4L] / sums[, 1L]))
    periods$q <- unname(ifelse(periods$uneven, pmin(sums[, 4L] / sums[, 2L], 1), even))
  }
  periods
}

#' @param q Numeric vector of probabilities.
#' @return Numeric vector: a share of each, or of its complement down to a third.
#' @noRd
allowed_error <- function(q) {
  least_error * pmin(q, pmax(1 - q, 1 / 3))
}

#' @param periods Data frame from `with_table_rates()`.
#' @return Logical vector: `q` is far from Kaplan-Meier's, over the part of the period that is seen,
#'   on the period's own evidence or with that of its like.
#' @noRd
is_far_from_curve <- function(periods) {
  q <- ifelse(periods$uneven, periods$q, 1 - (1 - periods$q)^periods$covered)
  weight <- periods$lives * (periods$lives >= least_lives)
  gap <- weight * (q - periods$km)
  allowed <- weight * allowed_error(periods$km)
  # Half an event keeps rounding from passing for evidence.
  variance <- (weight * (1 - pmin(q, periods$km)))^2 * periods$variance + (weight > 0) / 4
  far <- logical(length(q))
  for (pool in list(seq_along(q), periods$period, rep(1L, length(q)))) {
    sums <- rowsum(cbind(gap, allowed, variance) * !far, pool, reorder = FALSE)
    sums <- sums[match(pool, unique(pool)), , drop = FALSE]
    clear <- abs(sums[, 1L]) > pmax(sums[, 2L], profile_z * sqrt(sums[, 3L]))
    far <- far | (clear & gap * sign(sums[, 1L]) > allowed) %in% TRUE
  }
  far
}

#' Where part of a period is all but unseen, as under a waiting period, Kaplan-Meier cannot speak
#'
#' @inheritParams is_far_from_curve
#' @return Logical vector: the force clearly moves, so the part seen misstates the rest.
#' @noRd
is_seen_aslant <- function(periods) {
  slope <- (periods$place - periods$centre) / periods$spread
  z <- slope * sqrt(periods$events * periods$spread)
  # A few last days show no slope of their own, and take that of the next period.
  brief <- periods$covered < 0.25 & periods$centre > 0.5
  like <- ifelse(brief, adjacent_periods(periods, 1L), seq_along(z))
  vague <- periods$covered < least_seen |
    periods$variance > (0.05 * periods$events / periods$central)^2
  clear <- periods$events[like] >= least_lives & abs(z[like]) > profile_z
  (vague & clear & abs(slope[like] * (0.5 - periods$centre)) > 2 * least_error) %in% TRUE
}

#' @inheritParams is_far_from_curve
#' @param bunch Whole number, a day of the period that has many of the events; or `NA`.
#' @return Logical vector: nobody is at risk on that day, and by the next period events are missing.
#' @noRd
misses_bunch <- function(periods, bunch) {
  like <- rep(NA_integer_, nrow(periods))
  late <- which(periods$first > bunch + 0.5)
  early <- which(periods$last < bunch - 0.5)
  like[late] <- adjacent_periods(periods, 1L)[late]
  like[early] <- adjacent_periods(periods, -1L)[early]
  (periods$lives * periods$km[like] > 1.25 * periods$events / periods$covered + 5) %in% TRUE
}

#' @inheritParams is_far_from_curve
#' @param step Whole number of periods.
#' @return Integer vector: for each row, that of the period so much later in its stratum, or `NA`.
#' @noRd
adjacent_periods <- function(periods, step) {
  moved <- list(stratum = periods$stratum, period = periods$period + step)
  match_rows(moved, periods, names(moved))
}
