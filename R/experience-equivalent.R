#' Events that do not fall evenly within a period
#'
#' Every rate is a constant force `mu` over a central exposure, with `q = 1 - exp(-mu)`. That is the
#' probability of the period only if events fall within it as a constant force has them. Lapses on
#' anniversaries do not: a true 0.60 would come out as 0.45. Nor do the exits of a claim's first
#' month. In such *uneven* cells the probability is `events / initial`.
#'
#' Graduations, their checks, [credibility()] and plots then use an *equivalent exposure*, over
#' which a constant force gives that probability, and the binomial variance. A fit shows it as
#' `central` and names the cells in its notes; the experience keeps its own columns.
#' [actual_expected()] and [crude_rates()] use the exposure that you name, and warn where it is off
#' by over 1.5% and the other is not.
#'
#' @section Which cells are uneven:
#' | The experience has | Uneven cells |
#' | --- | --- |
#' | `central` alone | None |
#' | `initial` alone | All, if some probability is clearly above 0.22; otherwise none |
#' | Both, as from [exposure()] | Those whose events are too early or too late |
#'
#' `(initial - central) / events` is the mean share of a period that is left after an event. It is
#' set against that of a constant force, for each stratum and period of the first running axis. The
#' gap must pass 4 standard errors, 2% of a period and an error of 0.5% in the force, beyond what
#' lives that enter or leave within the period could explain. A period with few events follows the
#' other strata and periods.
#'
#' @section Limits:
#' * Under a waiting period, or in a period that the window cuts, neither exposure gives the
#'   probability of uneven events. [exposure()] then warns: use `periods = "complete"`, or
#'   Kaplan-Meier in [crude_rates()].
#' * Only the first running axis is looked at: put `"duration"` first in a lapse study.
#' * A table does not hold the timing of events. Values from one whole period to another are right;
#'   continuous ones, and those at fractions of a period, get a warning of class
#'   `lexigrad_warning_timing`. A table that is read back from a file no longer warns.
#' @examples
#' lapses <- data.frame(duration = 0:3, events = c(100, 90, 486, 65))
#' lapses$initial <- lapses$central <- c(1000, 900, 810, 324)
#' cells <- as_experience(lapses, by = "duration")
#' fitted(graduate_whittaker(cells, lambda = 0.01), "q")
#' @concept lapse
#' @concept exposed to risk
#' @name lexi_timing
NULL

#' The exposure over which a constant force gives each cell's probability
#'
#' In an uneven cell the events are binomial. Poisson events on the equivalent exposure, weighted by
#' `information`, have the same score and the same information at a force near the cell's own.
#'
#' @param x A `lexi_experience`.
#' @param amounts Flag: the exposure is weighted by amounts.
#' @return Named list of vectors, one per row: `uneven`, from `uneven_cells()`; `central`, which in
#'   the other cells is that of `x`; and `information`, the Poisson events that one event is worth.
#' @noRd
equivalent_exposure <- function(x, amounts = FALSE) {
  measure <- function(name) .subset2(x, paste0(name, if (amounts) "_amount"))
  uneven <- uneven_cells(x)
  result <- list(uneven = uneven, central = measure("central"), information = rep(1, nrow(x)))
  if (!any(uneven)) {
    return(result)
  }
  q <- pmax(pilot_probabilities(x)[uneven], 1e-6)
  mu <- -log1p(-q)
  information <- (mu / q)^2 * (1 - q)
  initial <- measure("initial")[uneven]
  events <- measure("events")[uneven]
  # The line is continued for the few lives that enter late and bring more events than exposure.
  exposure <- pmax(events / mu + (initial - events / q) / information, initial / 50)
  result$central[uneven] <- exposure
  result$information[uneven] <- information
  result
}

#' A thin cell's own probability would bias its exposure, so it borrows lives from the same period
#'
#' @inheritParams equivalent_exposure
#' @return Numeric vector below 1, one per row: `events / initial` wherever there are enough lives.
#' @noRd
pilot_probabilities <- function(x) {
  meta <- frame_meta(x)
  periods <- period_totals(x, meta, intersect(c("duration", "age", "year"), meta$by)[1L])
  borrow <- function(events, initial, prior, most) {
    lives <- pmin(pmax(20 / (1 - prior) - initial, 0), most)
    pmin((events + lives * prior) / (initial + lives), 1 - 0.5 / (initial + lives + 1))
  }
  pooled <- function(values) group_total(values, periods$period)
  overall <- borrow(pooled(periods$events), pooled(periods$initial), 0, 2)
  by_stratum <- borrow(periods$events, periods$initial, overall, 10)
  borrow(x$events, x$initial, by_stratum[periods$of_cell], 100)
}

#' For resampling, which would blur the timing of events, and for what only reads `central`
#'
#' @inheritParams equivalent_exposure
#' @return `x` with its equivalent exposure as `central`, which is then taken as it stands.
#' @noRd
with_equivalent_exposure <- function(x) {
  if ("central_amount" %in% experience_measures(x)) {
    x$central_amount <- equivalent_exposure(x, amounts = TRUE)$central
  }
  x$central <- equivalent_exposure(x)$central
  attr(x, "meta")$measured <- "central"
  x
}

#' How far the exposure that the user named is from giving each cell's probability
#'
#' @inheritParams equivalent_exposure
#' @param exposure String: `"central"` or `"initial"`.
#' @return Numeric vector, one per row: the relative error of that exposure; 0 where it is sound.
#' @noRd
exposure_errors <- function(x, exposure) {
  timing <- equivalent_exposure(x)
  if (exposure == "central") {
    return(ifelse(timing$uneven, x$central / timing$central - 1, 0))
  }
  periods <- period_totals(x, frame_meta(x))
  events <- periods$events
  even <- 1 - time_before_event(period_forces(periods))
  gap <- periods$initial - periods$central - events * even
  error <- ifelse(abs(gap) > timing_z * sqrt(events / 12), gap / (periods$initial - gap), 0)
  ifelse(timing$uneven, 0, error[periods$of_cell])
}

#' What a table made from this experience must remember, for values within its periods
#'
#' @inheritParams equivalent_exposure
#' @return Integer vector, the periods of the first running axis in which a constant force misstates
#'   the time lived; `NULL` if there is none, or the timing was not measured.
#' @noRd
uneven_starts <- function(x) {
  meta <- frame_meta(x)
  if (measured_exposure(meta) != "both") {
    return(NULL)
  }
  axis <- table_direction(meta)
  cells <- c(.subset(x, c(axis, "events", "central")), list(.even = equivalent_exposure(x)$central))
  sums <- sum_cells(new_frame(cells), axis, c("events", "central", ".even"))
  least <- pmax(max_exposure_error * sums$.even, timing_z * sqrt(sums$events / 12))
  starts <- sums[[axis]][which(abs(sums$central - sums$.even) > least)]
  if (length(starts)) starts
}

# The relative error from which a named exposure gets a warning, unless chance hides it.
max_exposure_error <- 0.015

#' @inheritParams exposure_errors
#' @param keys Character vector, the columns of `x` by which results are given.
#' @param arg String, the argument that named the exposure.
#' @return `NULL`, invisibly, after a warning if some result is off.
#' @noRd
warn_exposure <- function(x, exposure, keys, arg) {
  errors <- if (nrow(x)) exposure_errors(x, exposure)
  if (!any(errors != 0, na.rm = TRUE)) {
    return(invisible())
  }
  cells <- list(.events = x$events, .excess = x$events * errors, .central = x$central)
  sums <- sum_cells(new_frame(c(.subset(x, keys), cells)), keys, names(cells))
  errors <- sums$.excess / sums$.events
  off <- which(abs(errors) > pmax(max_exposure_error, 0.5 / sqrt(sums$.events)))
  if (!length(off)) {
    return(invisible())
  }
  worst <- off[which.max(abs(errors[off]))]
  bias <- 1 / (1 + errors[worst]) - 1
  # Crude rates are read as probabilities, which err less than their forces.
  if (arg == "method" && exposure == "central") {
    mu <- sums$.events[worst] / sums$.central[worst]
    bias <- expm1(-mu) / expm1(-mu / (1 + bias)) - 1
  }
  what <- if (arg == "method") "a probability" else "a ratio"
  side <- if (bias < 0) "low" else "high"
  where <- if (length(keys)) paste(" at", label_rows(take_rows(sums, worst), keys)) else ""
  cause <- if (exposure == "initial") {
    "the rates are high, and it was derived or lives enter or leave within periods"
  } else if (identical(measured_exposure(frame_meta(x)), "initial")) {
    "the rates are high, and it was derived from the initial exposure"
  } else {
    "events do not fall within their periods as a constant force has them"
  }
  warn_lexi(c(
    "The {exposure} exposure gives {what} {round(100 * abs(bias))}% too {side}{where}: {cause}.",
    i = 'Give {.code {arg} = "{setdiff(c("central", "initial"), exposure)}"}.'
  ), "timing")
}

#' @inheritParams equivalent_exposure
#' @param q Numeric vector, one per row, estimated under an assumption on the timing of events.
#' @param method String, the estimator.
#' @return `NULL`, invisibly, after a warning if it is off in some uneven cell.
#' @noRd
warn_assumption <- function(x, q, method) {
  bias <- q / pmin(x$events / x$initial, 1) - 1
  off <- which(uneven_cells(x) & abs(bias) > pmax(max_exposure_error, 1 / sqrt(x$events)))
  if (length(off)) {
    worst <- off[which.max(abs(bias[off]))]
    where <- label_rows(take_rows(x, worst), cell_keys(frame_meta(x)))
    side <- if (bias[worst] < 0) "low" else "high"
    warn_lexi(c(
      "The {.val {method}} estimator gives a probability {round(100 * abs(bias[worst]))}% too {side}
       at {where}: events do not fall within their periods as it assumes.",
      i = 'Give {.code method = "kaplan_meier"}, without {.arg assumption} and {.arg exact}.'
    ), "timing")
  }
}
