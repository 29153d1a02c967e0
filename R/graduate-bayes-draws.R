max_posterior_rows <- 2e7

#' Draw whole tables from a Bayesian graduation
#'
#' Each draw is a table that the prior and the data together find plausible, with the correlation
#' between its cells. Valuing every draw gives the uncertainty of a reserve or an expectancy.
#' [simulate()][simulate.lexi_fit] draws events instead.
#'
#' The draws are normal about the fit, on the log force or, for `family = "gaussian"`, on the rate;
#' there a rate that is not positive is raised, with a warning.
#'
#' @param fit A `lexi_fit` from [graduate_bayes()].
#' @param nsim Whole number of draws. Draws times cells may not pass 20 million.
#' @param seed Whole number, or `NULL` to use the current random numbers.
#' @return Data frame: strata, `draw`, axes, `mu` and `q`.
#' @references
#' Kimeldorf, G. S. and Jones, D. A. (1967). Bayesian graduation. *Transactions of the Society of
#' Actuaries*, 19.
#' @concept graduation
#' @examples
#' cells <- exposure(simulate_portfolio(20000, seed = 1), event = "death")
#' fit <- graduate_bayes(cells, sd = 0.2, correlation = 0.9)
#' draws <- subset(posterior_rates(fit, 200, seed = 1), age %in% 50:59)
#' quantile(exp(-tapply(draws$mu, draws$draw, sum)), c(0.025, 0.975))
#' @export
posterior_rates <- function(fit, nsim = 1000, seed = NULL) {
  if (check_fit(fit)$method != "bayes") {
    stop_lexi(c(
      "{.arg fit} must come from {.fn graduate_bayes}, not from {.fn {fit$recipe$fun}}.",
      i = "For other methods, {.fn simulate} and {.fn refit} make a bootstrap."
    ), "argument")
  }
  check_number(nsim, 1, whole = TRUE)
  cells <- sum(vapply(fit$parts, function(stratum_fit) length(stratum_fit$log_mu), 0))
  if (nsim * cells > max_posterior_rows) {
    stop_lexi(c(
      "{format_count(nsim)} draws of {format_count(cells)} cells are beyond the limit of
       {format_count(max_posterior_rows)} rows.",
      i = "Lower {.arg nsim}, and call again with other seeds."
    ), "limit")
  }
  with_seed(seed, by_stratum(fit, function(stratum_fit) {
    grid <- stratum_fit$grid
    places <- rep(seq_along(stratum_fit$log_mu), nsim)
    departures <- c(replicate(nsim, draw_departures(stratum_fit$model, grid$axes)))
    where <- function(which) name_cells(grid, sort(unique(places[which])))
    log_prior <- log(stratum_fit$columns$prior)[places]
    rates <- departure_rates(departures, 0, log_prior, stratum_fit$model, where)
    warn_cautions(list(grid = grid, cautions = rates[["cautions"]]))
    mu <- exp(rates$log_mu)
    c(
      list(draw = rep(seq_len(nsim), each = length(stratum_fit$log_mu))),
      take_rows(grid_cells(grid$axes), places), list(mu = mu, q = -expm1(-mu))
    )
  }))
}

#' The error made in smoothing a noisy draw from the prior has the posterior's covariance
#'
#' @param model A `lexi_bayes`.
#' @param axes Named list of its grid's axes.
#' @return Numeric vector, one draw of the departures from the prior mean.
#' @noRd
draw_departures <- function(model, axes) {
  count <- length(model$weight)
  truth <- stats::rnorm(count, sd = model$prior$sd)
  for (k in rev(seq_along(axes))) {
    correlation <- model$prior$correlation[k]
    truth <- t(matrix(truth, length(axes[[k]])))
    for (j in seq_len(ncol(truth))[-1L]) {
      truth[, j] <- correlation * truth[, j - 1L] + sqrt(1 - correlation^2) * truth[, j]
    }
  }
  noise <- ifelse(model$weight > 0, stats::rnorm(count) / sqrt(model$weight), 0)
  model$predictor + c(truth) - smooth_departures(c(truth) + noise, axes, model) +
    drop(model$spread %*% stats::rnorm(ncol(model$spread)))
}
