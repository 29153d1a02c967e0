#' Average candidate fits, and add their disagreement to their variance
#'
#' @param candidates Named list: `baseline` (a string each) and the matrices `log_mu`, `variance`
#'   (at a dispersion of one) and `leverage`, with a column each.
#' @param weights Numeric vector, in any scale.
#' @param dispersion Number.
#' @return Named list, as `fit_strata()` asks of a method; its `parameters` are the weight of each
#'   baseline.
#' @noRd
blend_candidates <- function(candidates, weights, dispersion) {
  weights <- weights / sum(weights)
  log_mu <- drop(candidates$log_mu %*% weights)
  variance <- (dispersion * candidates$variance + (candidates$log_mu - log_mu)^2) %*% weights
  leverage <- drop(candidates$leverage %*% weights)
  shares <- rowsum(weights, paste("weight of", candidates$baseline), reorder = FALSE)[, 1L]
  list(
    log_mu = log_mu, se = sqrt(drop(variance)), leverage = leverage, edf = sum(leverage),
    dispersion = dispersion, parameters = round(shares, 6L), candidates = length(weights)
  )
}

#' Pearson's dispersion, with each cell weighted by its precision
#'
#' @param grid Named list from `stratum_grid()`.
#' @param log_mu,leverage Numeric vectors, a fit.
#' @param unit Number, the dispersion as known so far: what one event is worth.
#' @return Named list: `estimate`, and the `p_value` of the test that it is no more than one.
#' @noRd
measure_dispersion <- function(grid, log_mu, leverage, unit = 1) {
  expected <- (grid$weights * grid$central * exp(log_mu))[grid$observed]
  squares <- ((grid$weights * grid$events)[grid$observed] - expected)^2
  cushioned <- expected + unit * auto_tuning$dispersion_cushion
  freedom <- sum(expected / cushioned * pmax(1 - leverage[grid$observed], 0))
  statistic <- sum(squares / cushioned)
  if (freedom < 1) {
    return(list(estimate = 1, p_value = 1))
  }
  list(
    estimate = statistic / freedom, p_value = stats::pchisq(statistic, freedom, lower.tail = FALSE)
  )
}

#' Find the dispersion that the residuals of a fit at that dispersion give back
#'
#' @param grid Named list from `stratum_grid()`.
#' @param family String or `NULL`, the user's argument.
#' @param fit_at Function of a dispersion that returns `log_mu` and `leverage`, or `NULL`.
#' @param start Number.
#' @return Number of at least 1; exactly 1 where overdispersion is not established.
#' @noRd
settle_dispersion <- function(grid, family, fit_at, start = 1) {
  if (identical(family, "poisson")) {
    return(1)
  }
  level <- if (is.null(family)) auto_tuning$dispersion_level else 1
  for (round in seq_len(auto_tuning$dispersion_rounds)) {
    fit <- fit_at(start)
    found <- if (!is.null(fit)) measure_dispersion(grid, fit$log_mu, fit$leverage, start)
    if (is.null(fit) || found$estimate <= 1 || found$p_value > level) {
      return(1)
    }
    if (abs(log(found$estimate / start)) < auto_tuning$dispersion_tolerance) break
    start <- found$estimate
  }
  found$estimate
}
