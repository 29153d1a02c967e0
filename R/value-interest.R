#' Check a rate of interest, or a curve of them
#'
#' @param interest Any value; see [life_annuity()].
#' @return Named list: `maturity` in years and the spot `rate` at each; `flat`, a flag.
#' @noRd
as_interest <- function(interest) {
  if (missing(interest)) {
    stop_lexi(c("{.arg interest} is missing.", i = "Give a yearly rate, as in 0.03."), "argument")
  }
  framed <- is.data.frame(interest)
  if (framed) check_columns(c("maturity", "rate"), interest, "interest")
  rate <- if (framed) interest$rate else interest
  if (!is.numeric(rate) || !length(rate) || !all(is_within(rate, -0.5, 1, FALSE, open = TRUE))) {
    stop_argument(
      rate, "a yearly rate above -0.5 and below 1, or a curve of them", "interest",
      "Give 3% as 0.03."
    )
  }
  maturity <- if (framed) interest$maturity else seq_along(rate)
  check_number(maturity, 0, open = TRUE, size = NULL, arg = "interest$maturity")
  if (anyDuplicated(maturity)) stop_argument(maturity, "distinct", "interest$maturity")
  sorted <- order(maturity)
  list(
    maturity = as.numeric(maturity[sorted]), rate = as.numeric(rate[sorted]),
    flat = all(rate == rate[1L])
  )
}

#' @param curve Named list from `as_interest()`.
#' @param years Numeric vector of times from now.
#' @return Numeric vector, minus the log of the present value of 1 paid at each.
#' @noRd
accrued_interest <- function(curve, years) {
  last <- length(curve$rate)
  accrued <- years * log1p(curve$rate[last])
  if (!curve$flat) {
    knots <- c(0, curve$maturity)
    at_knots <- knots * log1p(c(0, curve$rate))
    inside <- years < knots[last + 1L]
    piece <- findInterval(years[inside], knots)
    forward <- diff(at_knots) / diff(knots)
    accrued[inside] <- at_knots[piece] + forward[piece] * (years[inside] - knots[piece])
  }
  accrued
}

#' @inheritParams accrued_interest
#' @return Numeric vector, the present value of 1 paid at each.
#' @noRd
discount <- function(curve, years) {
  exp(-accrued_interest(curve, years))
}

#' @inheritParams accrued_interest
#' @return `NULL`, invisibly, after a warning if the curve ends before any of `years`.
#' @noRd
check_curve_covers <- function(curve, years) {
  end <- max(curve$maturity)
  if (length(curve$rate) > 1L && any(years > end + time_tolerance)) {
    warn_lexi(c(
      "The curve {.arg interest} ends at {end} years, and cover runs to {round(max(years), 2)}.",
      i = "Its last spot rate is used beyond. Several rates are one curve, not one for each life."
    ), "interest")
  }
}

#' @inheritParams accrued_interest
#' @return String such as "3% a year".
#' @noRd
interest_phrase <- function(curve) {
  percent <- paste0(format_number(100 * range(curve$rate)), "%")
  if (curve$flat) {
    paste(percent[1L], "a year")
  } else {
    sprintf("spot rates from %s to %s", percent[1L], percent[2L])
  }
}

#' @param force Numeric vector, of any sign; it may be `Inf`.
#' @return Numeric vector, the mean of `exp(-force * s)` for `s` from 0 to 1.
#' @noRd
mean_decay <- function(force) {
  replace(-expm1(-force) / force, force == 0, 1)
}

#' @inheritParams accrued_interest
#' @param per_year Number of periods in a year.
#' @return Number, the force of interest per period at the curve's lowest spot rate.
#' @noRd
least_interest <- function(curve, per_year) {
  log1p(min(curve$rate)) / per_year
}
