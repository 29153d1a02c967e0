# Every rate is a constant force over a central exposure. Where events do not fall evenly within
# their periods, an equivalent exposure makes that force give back the probability of the period.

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

#' For resampling that would blur the timing of events
#'
#' @inheritParams equivalent_exposure
#' @return `x` with its equivalent exposure as `central`, which is then taken as it stands.
#' @noRd
with_equivalent_exposure <- function(x) {
  x$central <- equivalent_exposure(x)$central
  attr(x, "meta")$measured <- "central"
  x
}
