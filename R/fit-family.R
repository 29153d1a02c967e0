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

# How events vary about their mean. Each function takes a part (one stratum of a fit) and, after
# `expected`, that mean `m`; each returns a numeric vector with a value per cell.
poisson_family <- list(
  expected = function(part) part$grid$central * exp(part$log_mu),
  variance = function(part, m) m,
  deviance = function(part, m) poisson_deviance(part$grid$events, m),
  log_density = function(part, m) {
    events <- part$grid$events
    ifelse(events > 0, events * log(m), 0) - m - lgamma(events + 1)
  },
  draw = function(part, m) draw_counts(m, part$dispersion)
)

negative_binomial_family <- list(
  expected = poisson_family$expected,
  variance = function(part, m) m + m^2 / part$size,
  deviance = function(part, m) {
    events <- part$grid$events
    excess <- (events + part$size) * log1p((events - m) / (m + part$size))
    pmax(2 * (x_log_ratio(events, m) - excess), 0)
  },
  log_density = function(part, m) {
    events <- part$grid$events
    -lbeta(events + 1, part$size) - log(events + part$size) - part$size * log1p(m / part$size) +
      ifelse(events > 0, events * log(m / (m + part$size)), 0)
  },
  draw = function(part, m) as.numeric(stats::rnbinom(length(m), part$size, mu = m))
)

binomial_family <- list(
  expected = function(part) part$grid$initial * -expm1(-exp(part$log_mu)),
  variance = function(part, m) m * exp(-exp(part$log_mu)),
  deviance = function(part, m) {
    grid <- part$grid
    survivors <- grid$initial * exp(-exp(part$log_mu))
    pmax(2 * (x_log_ratio(grid$events, m) + x_log_ratio(grid$initial - grid$events, survivors)), 0)
  },
  log_density = function(part, m) {
    events <- part$grid$events
    survivors <- pmax(part$grid$initial - events, 0)
    mu <- exp(part$log_mu)
    lgamma(events + survivors + 1) - lgamma(events + 1) - lgamma(survivors + 1) +
      events * log(-expm1(-mu)) - survivors * mu
  },
  draw = function(part, m) {
    lives <- ceiling(part$grid$initial)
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
#' @param part Named list, one stratum of a fit.
#' @param family String, a name in `fit_families`.
#' @return Named list of numeric vectors: `expected`, `variance`, and the weighted residuals
#'   `pearson` and `deviance`, which are `NA` in unobserved cells and not scaled by the dispersion.
#' @noRd
cell_discrepancies <- function(part, family) {
  model <- fit_families[[family]]
  expected <- model$expected(part)
  variance <- model$variance(part, expected)
  excess <- part$grid$events - expected
  weights <- ifelse(part$grid$observed, part$grid$weights, NA)
  list(
    expected = expected, variance = variance, pearson = excess * sqrt(weights / variance),
    deviance = sign(excess) * sqrt(weights * model$deviance(part, expected))
  )
}

#' @inheritParams cell_discrepancies
#' @return Number, Pearson's statistic per residual degree of freedom; `NA` without any.
#' @noRd
pearson_dispersion <- function(part, family = "poisson") {
  freedom <- sum(part$grid$observed) - part$edf
  if (freedom <= 0) {
    return(NA_real_)
  }
  sum(cell_discrepancies(part, family)$pearson^2, na.rm = TRUE) / freedom
}
