#' @param x,y Numeric vectors.
#' @return Numeric vector, `x * log(x / y)` with its limit of 0 at `x = 0`.
#' @noRd
x_log_ratio <- function(x, y) {
  ifelse(x > 0, x * log(x / y), 0)
}

#' @param events,expected Numeric vectors.
#' @return Numeric vector, each cell's Poisson deviance.
#' @noRd
poisson_deviance <- function(events, expected) {
  pmax(2 * (x_log_ratio(events, expected) - events + expected), 0)
}

#' @param expected Numeric vector of means.
#' @param dispersion Number, the ratio of variance to mean; Poisson at 1 or less.
#' @return Numeric vector of random counts.
#' @noRd
draw_counts <- function(expected, dispersion = 1) {
  if (dispersion > 1) {
    shape <- expected / (dispersion - 1)
    expected <- stats::rgamma(length(expected), shape, scale = dispersion - 1)
  }
  as.numeric(stats::rpois(length(expected), expected))
}

# How events vary about their mean. Each function takes one stratum's fit and, after `expected`,
# that mean `m`; each returns a numeric vector with a value per cell.
poisson_family <- list(
  expected = function(stratum_fit) stratum_fit$grid$central * exp(stratum_fit$log_mu),
  variance = function(stratum_fit, m) m,
  deviance = function(stratum_fit, m) poisson_deviance(stratum_fit$grid$events, m),
  log_density = function(stratum_fit, m) {
    events <- stratum_fit$grid$events
    ifelse(events > 0, events * log(m), 0) - m - lgamma(events + 1)
  },
  draw = function(stratum_fit, m) draw_counts(m, stratum_fit$dispersion)
)

negative_binomial_family <- list(
  expected = poisson_family$expected,
  variance = function(stratum_fit, m) m + m^2 / stratum_fit$size,
  deviance = function(stratum_fit, m) {
    events <- stratum_fit$grid$events
    excess <- (events + stratum_fit$size) * log1p((events - m) / (m + stratum_fit$size))
    pmax(2 * (x_log_ratio(events, m) - excess), 0)
  },
  log_density = function(stratum_fit, m) {
    events <- stratum_fit$grid$events
    size <- stratum_fit$size
    -lbeta(events + 1, size) - log(events + size) - size * log1p(m / size) +
      ifelse(events > 0, events * log(m / (m + size)), 0)
  },
  draw = function(stratum_fit, m) as.numeric(stats::rnbinom(length(m), stratum_fit$size, mu = m))
)

binomial_family <- list(
  expected = function(stratum_fit) stratum_fit$grid$initial * -expm1(-exp(stratum_fit$log_mu)),
  variance = function(stratum_fit, m) m * exp(-exp(stratum_fit$log_mu)),
  deviance = function(stratum_fit, m) {
    grid <- stratum_fit$grid
    survivors <- grid$initial * exp(-exp(stratum_fit$log_mu))
    pmax(2 * (x_log_ratio(grid$events, m) + x_log_ratio(grid$initial - grid$events, survivors)), 0)
  },
  log_density = function(stratum_fit, m) {
    events <- stratum_fit$grid$events
    survivors <- pmax(stratum_fit$grid$initial - events, 0)
    mu <- exp(stratum_fit$log_mu)
    lgamma(events + survivors + 1) - lgamma(events + 1) - lgamma(survivors + 1) +
      events * log(-expm1(-mu)) - survivors * mu
  },
  draw = function(stratum_fit, m) {
    lives <- ceiling(stratum_fit$grid$initial)
    as.numeric(stats::rbinom(length(m), lives, m / pmax(lives, 1)))
  }
)

# Least squares is a way to estimate, not a model of counts: its events are judged as Poisson.
fit_families <- list(
  poisson = poisson_family, quasipoisson = poisson_family, gaussian = poisson_family,
  negative_binomial = negative_binomial_family, binomial = binomial_family
)

#' How far each cell's events lie from a fit
#'
#' @param stratum_fit Named list from `new_stratum_fit()`.
#' @param family String, a name in `fit_families`.
#' @return Named list of numeric vectors: `expected`, `variance`, and the weighted residuals
#'   `pearson` and `deviance`, which are `NA` in unobserved cells and not scaled by the dispersion.
#' @noRd
cell_discrepancies <- function(stratum_fit, family) {
  model <- fit_families[[family]]
  expected <- model$expected(stratum_fit)
  variance <- model$variance(stratum_fit, expected)
  excess <- stratum_fit$grid$events - expected
  weights <- ifelse(stratum_fit$grid$observed, stratum_fit$grid$weights, NA)
  list(
    expected = expected, variance = variance, pearson = excess * sqrt(weights / variance),
    deviance = sign(excess) * sqrt(weights * model$deviance(stratum_fit, expected))
  )
}

#' Half of what one event is worth: 0.5 for counts, and in proportion for amounts or weights
#'
#' @param events Numeric vector, weighted.
#' @return Number, the expected events below which a cell is thin.
#' @noRd
thin_limit <- function(events) {
  counts <- events[events > 0]
  if (length(counts)) max(min(counts), min(mean(counts) / 10, 1)) / 2 else 0.5
}

#' Pearson's dispersion, in which a thin cell counts in proportion to its variance
#'
#' One event where 0.001 were expected would add 1,000 to Pearson's statistic. The cell's share of
#' the degrees of freedom shrinks with its term, so the estimate gains no bias.
#'
#' @param events,expected,variance Numeric vectors, weighted, of the observed cells.
#' @param leverage Numeric vector, each cell's share of the degrees of freedom.
#' @return Number; `NA` if no freedom is left.
#' @noRd
cushioned_dispersion <- function(events, expected, variance, leverage) {
  cushioned <- pmax(variance, thin_limit(events))
  freedom <- sum(1 - leverage - (1 - variance / cushioned) * pmax(1 - leverage, 0))
  if (isTRUE(freedom > 0)) sum((events - expected)^2 / cushioned) / freedom else NA_real_
}

#' @inheritParams cell_discrepancies
#' @return Numeric vector, each cell's share of `edf`; equal shares if the fit gives none.
#' @noRd
cell_leverage <- function(stratum_fit) {
  observed <- stratum_fit$grid$observed
  leverage <- (stratum_fit[["leverage"]] %||% 1) * observed
  leverage[!is.finite(leverage) | leverage < 0] <- 0
  if (!any(leverage > 0)) leverage <- observed
  leverage * (stratum_fit[["edf"]] %||% 0) / max(sum(leverage), 1e-300)
}

#' @inheritParams cell_discrepancies
#' @return Number, the `cushioned_dispersion()` of the fit.
#' @noRd
pearson_dispersion <- function(stratum_fit, family = "poisson") {
  grid <- stratum_fit$grid
  if (sum(grid$observed) <= (stratum_fit[["edf"]] %||% 0)) {
    return(NA_real_)
  }
  model <- fit_families[[family]]
  expected <- model$expected(stratum_fit)
  weighted <- function(values) (grid$weights * values)[grid$observed]
  cushioned_dispersion(
    weighted(grid$events), weighted(expected), weighted(model$variance(stratum_fit, expected)),
    cell_leverage(stratum_fit)[grid$observed]
  )
}

#' @inheritParams cell_discrepancies
#' @param expected Numeric vector, the mean of each cell's events.
#' @return Number, the weighted log-likelihood of the observed cells.
#' @noRd
log_likelihood <- function(stratum_fit, family,
                           expected = fit_families[[family]]$expected(stratum_fit)) {
  grid <- stratum_fit$grid
  sum((grid$weights * fit_families[[family]]$log_density(stratum_fit, expected))[grid$observed])
}

#' The one level from which every family's misfit is counted, so that AIC compares across them
#'
#' @inheritParams cell_discrepancies
#' @return Number, the Poisson log-likelihood of the crude rates.
#' @noRd
crude_log_likelihood <- function(stratum_fit) {
  log_likelihood(stratum_fit, "poisson", stratum_fit$grid$events)
}

#' @inheritParams cell_discrepancies
#' @return Number, twice the log-likelihood that the fit loses to `crude_log_likelihood()`.
#' @noRd
stratum_misfit <- function(stratum_fit, family) {
  if (identical(fit_families[[family]], poisson_family)) {
    # The same number, without the rounding error of two large terms.
    return(sum(cell_discrepancies(stratum_fit, family)$deviance^2, na.rm = TRUE))
  }
  2 * (crude_log_likelihood(stratum_fit) - log_likelihood(stratum_fit, family))
}
