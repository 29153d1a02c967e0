#' Graduate by fixed weights on the crude rates, or on their ratios to the reference
#'
#' @param smoother Sparse rows: for each cell, the weight of every crude rate that it uses.
#' @param grid Named list from `stratum_grid()`.
#' @param response String, a name in `rate_scales`.
#' @param overdispersed Flag: the errors allow for Pearson's dispersion.
#' @return Named list, what `fit_strata()` asks of a method.
#' @noRd
linear_estimate <- function(smoother, grid, response, overdispersed = FALSE) {
  data <- least_squares_data(grid, "equal", response)
  rate <- colSums(smoother$values * data$response[c(smoother$columns)]) * data$base
  estimate <- positive_rates(rate, NA, response, function(which) name_cells(grid, which))
  estimate$leverage <- colSums(smoother$values * (smoother$columns == col(smoother$columns)))
  estimate$edf <- sum(estimate$leverage)
  estimate$dispersion <- if (overdispersed) count_dispersion(estimate, grid) else 1
  rate <- rate_scales[[response]]$from_mu(exp(estimate$log_mu))
  variance <- rate * (if (response == "q") 1 - rate else 1) / informative_exposure(grid, response)
  variance <- ifelse(grid$observed, estimate$dispersion * variance / data$base^2, 0)
  spread <- sqrt(colSums(smoother$values^2 * variance[c(smoother$columns)]))
  estimate$se <- log_error(spread * data$base, exp(estimate$log_mu), response)
  estimate
}

error_draws <- 60L

#' Errors of a smoother that has no formula for them, from Poisson events drawn around its fit
#'
#' The draws are the same on every run, and the user's random numbers are left alone.
#'
#' @inheritParams linear_estimate
#' @param log_mu Numeric vector, the fit.
#' @param smooth Function of a grid that returns its rates on the scale `response`.
#' @param level Number, or `NULL` to skip the draws.
#' @return Numeric vector, the standard errors of `log_mu`; `NA` if skipped.
#' @noRd
redrawn_errors <- function(grid, log_mu, smooth, response, level) {
  if (is.null(level)) {
    return(rep(NA_real_, length(log_mu)))
  }
  mu <- exp(log_mu)
  scale <- rate_scales[[response]]
  squares <- 0
  with_seed(1L, for (draw in seq_len(error_draws)) {
    rate <- smooth(redraw_grid(grid, grid$central * mu))
    squares <- squares + (rate - scale$from_mu(mu))^2
  })
  sqrt(squares / error_draws) / scale$slope(mu)
}
