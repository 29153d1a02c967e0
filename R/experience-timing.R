# Whether the events of a period fall as a constant force has them. `initial - central` is the time
# that they leave in their periods. Where that is not what a constant force leaves, the probability
# is `events / initial`, and not `1 - exp(-events / central)`.

# A departure counts from this many standard errors, this share of a period, and this relative error
# in the force. A force that rises by a quarter within each period stays below the second.
timing_z <- 4
least_timing_shift <- 0.02
least_timing_error <- 0.005

#' The cells whose probability is to be taken from their initial exposure
#'
#' @param x A `lexi_experience`.
#' @param measured String, as from `measured_exposure()`.
#' @return Logical vector, one per row.
#' @noRd
uneven_cells <- function(x, measured = measured_exposure(frame_meta(x))) {
  none <- logical(nrow(x))
  if (measured == "central" || !isTRUE(sum(x$events) > 0)) {
    return(none)
  }
  meta <- frame_meta(x)
  if (measured == "initial" && is_mid_period(x)) {
    return(none | mid_period_errs(x, least_timing_error))
  }
  # No timing explains such columns: they were edited, or follow another convention.
  left <- x$initial - x$central
  impossible <- left < -1 | left > x$events + 1
  if (anyNA(impossible) || mean(impossible) > 0.1) {
    return(none)
  }
  x$initial[impossible] <- (x$central + x$events / 2)[impossible]
  periods <- period_totals(x, meta)
  uneven_periods(periods, meta)[periods$of_cell] & !impossible
}

#' Record which exposure of aggregated counts was measured, where that changes their rates
#'
#' @inheritParams uneven_cells
#' @param given String, as from `measured_exposure()`: what the user gave.
#' @param known Named list, the description that the data remember; or `NULL`.
#' @return `x`, whose description may have gained `measured`.
#' @noRd
with_measured <- function(x, given, known) {
  if (given == "both" && !is.null(known[["measured"]])) {
    given <- known$measured
  } else if (given == "both" && is_mid_period(x)) {
    given <- "central"
    if (mid_period_errs(x, 0.05)) {
      warn_lexi(c(
        "One exposure was made from the other, and at such high rates they give different
         probabilities. The central one is used.",
        i = "If the initial one was measured, give {.code central = NULL}; otherwise drop it."
      ), "timing")
    }
  }
  matters <- if (given == "initial") x$events > 0.2 * x$initial else uneven_cells(x, given)
  if (any(matters)) attr(x, "meta")$measured <- given
  x
}

#' @inheritParams uneven_cells
#' @return Flag: one exposure was made from the other, as events are nearer to mid-period than
#'   chance would put them.
#' @noRd
is_mid_period <- function(x) {
  # A derived initial exposure is raised to the events.
  seen <- x$events > 0 & !(x$initial == x$events & x$central < x$events / 2)
  gaps <- (x$initial - x$central - x$events / 2)[seen]
  sum(gaps^2) <= 0.01 * sum(x$events[seen]) / 12 || mean(abs(gaps) < 1e-6) > 0.75
}

#' @inheritParams uneven_cells
#' @param error Number, a relative error of the force.
#' @return Flag: some period's rate is surely so high that events at mid-period misstate it by that.
#' @noRd
mid_period_errs <- function(x, error) {
  periods <- period_totals(x, frame_meta(x))
  q <- (periods$events - 2 * sqrt(periods$events)) / periods$initial
  any(q > -expm1(-sqrt(12 * error)), na.rm = TRUE)
}

#' @inheritParams uneven_cells
#' @param meta Named list, the description of `x`.
#' @param axis String, a running axis.
#' @return Named list. For each stratum and period of `axis`, in order: `events`, `central`,
#'   `initial`, `start`, `width`, and the numbers of its `stratum` and of its `period`. For each row
#'   of `x`, which of these it is in: `of_cell`.
#' @noRd
period_totals <- function(x, meta, axis = table_direction(meta)) {
  start <- .subset2(x, axis)
  stratum <- if (length(meta$strata)) match_rows(x, x, meta$strata) else rep(1L, length(start))
  code <- (match(stratum, unique(stratum)) - 1) * (max(start) - min(start) + 1) + start
  codes <- sort.int(unique(code), method = "quick")
  of_cell <- match(code, codes)
  first <- match(codes, code)
  sums <- unname(rowsum(cbind(x$events, x$central, x$initial), of_cell))
  width <- width_columns(meta)[axis]
  number <- function(values) match(values, unique(values))
  list(
    events = sums[, 1L], central = sums[, 2L], initial = sums[, 3L], start = start[first],
    width = if (is.na(width)) rep(1, length(first)) else .subset2(x, width)[first],
    stratum = number(stratum[first]), period = number(start[first]), of_cell = of_cell
  )
}

#' A period departs on its own evidence, or follows the same period of all strata, its stratum, or
#' the whole study, unless its own events speak against that
#'
#' @param periods Named list from `period_totals()`.
#' @inheritParams period_totals
#' @return Logical vector, one per stratum and period.
#' @noRd
uneven_periods <- function(periods, meta) {
  events <- periods$events
  mu <- period_forces(periods)
  even <- 1 - time_before_event(mu)
  early <- periods$initial - periods$central - events * even
  uneven <- logical(length(events))
  departs <- function(gaps, pool) {
    sums <- rowsum(cbind(events, gaps, gaps * mu), pool)
    gap <- abs(sums[, 2L])
    seen <- sums[, 1L]
    found <- seen > 0 & gap > timing_z * sqrt(seen / 12) & gap > least_timing_shift * seen &
      abs(sums[, 3L]) > least_timing_error * seen
    (found * sign(sums[, 2L]))[pool]
  }
  pools <- unique(list(seq_along(events), periods$period, periods$stratum, rep(1L, length(events))))
  # Most studies end here, before the costlier allowance for lives that come and go.
  pools <- Filter(function(pool) any(departs(early, pool) != 0), pools)
  if (!length(pools)) {
    return(uneven)
  }
  slack <- timing_slack(periods, meta)
  for (pool in pools) {
    found <- departs(early - events * pmin(slack$early, 1 - even), pool) > 0 |
      departs(early + events * pmin(slack$late, even), pool) < 0
    shared <- events * group_total(early, pool) / pmax(group_total(events, pool), 1e-9)
    agrees <- abs(early - shared) <= pmax(abs(early), 3 * sqrt(events / 12))
    uneven <- uneven | (found & agrees)
  }
  # More events than lives: they entered late, and their initial exposure gives no probability.
  unname(uneven) & events - 2 * sqrt(events) <= periods$initial
}

#' A few lives' own force would explain any timing of their events, so they borrow ten events
#'
#' @inheritParams uneven_periods
#' @return Numeric vector, the constant force in each stratum and period.
#' @noRd
period_forces <- function(periods) {
  pooled <- function(values) group_total(values, periods$period)
  borrowed <- 10 * pooled(periods$central) / pooled(periods$events)
  mu <- (periods$events + 10) / (periods$central + borrowed)
  replace(mu, is.na(mu), 0)
}

#' @param mu Numeric vector of constant forces.
#' @return Numeric vector, the mean share of a period that passes before an event in it.
#' @noRd
time_before_event <- function(mu) {
  ifelse(mu < 1e-4, 0.5 - mu / 12, 1 / mu - 1 / expm1(mu))
}
