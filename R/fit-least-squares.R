weighting_schemes <- c("exposure", "equal", "inverse_variance")

#' Tell a named weighting scheme from weights given cell by cell
#'
#' @param weights Any value, the user's argument.
#' @param least_squares Flag: the method is being run in its least-squares form.
#' @return Named list: `scheme` (string) and `cells` (what `fit_strata()` takes as `weights`).
#' @noRd
split_weights <- function(weights, least_squares) {
  if (!rlang::is_string(weights) || !weights %in% weighting_schemes) {
    return(list(scheme = if (is.null(weights)) "exposure" else "equal", cells = weights))
  }
  if (!least_squares) {
    stop_argument(
      weights, "numbers or a column's name for a likelihood", "weights",
      'Named weights belong to least squares: set `family = "gaussian"`.'
    )
  }
  list(scheme = weights, cells = NULL)
}

# The scales on which least squares can work: from the force, back to it, and d scale / d log mu.
rate_scales <- list(
  mu = list(from_mu = identity, to_mu = identity, slope = identity),
  q = list(
    from_mu = function(mu) -expm1(-mu), to_mu = function(q) -log1p(-pmin(q, 1)),
    slope = function(mu) mu * exp(-mu)
  )
)

#' The responses and weights of a least-squares graduation
#'
#' @param grid Named list from `stratum_grid()`.
#' @param scheme String, one of `weighting_schemes`.
#' @param response String, a name in `rate_scales`.
#' @return Named list of numeric vectors, one per cell: `response` (the crude rate, over the
#'   reference's if there is one), `size` (its weight) and `base` (the reference's rate, or 1).
#' @noRd
least_squares_data <- function(grid, scheme, response = "mu") {
  exposure <- if (response == "q") grid$initial else grid$central
  base <- least_squares_base(grid$log_reference, grid$has_reference, response)
  # Half an event stands in for none, which would otherwise have no variance.
  rate <- pmax(grid$events, 0.5) / exposure
  if (response == "q") rate <- rate * pmax(exposure - grid$events, 0.5) / exposure
  size <- switch(scheme,
    equal = 1,
    exposure = exposure / mean(exposure[grid$observed]),
    inverse_variance = base^2 * exposure / rate
  )
  # Only the variance of a force has a use for the information in the grid's weights.
  if (scheme != "inverse_variance" || response == "q") size <- size / cell_information(grid)
  list(
    response = ifelse(grid$observed, grid$events / exposure / base, 0),
    size = ifelse(grid$observed, size * grid$weights, 0), base = base
  )
}

#' @param log_reference Numeric vector.
#' @param has_reference Flag.
#' @param response String, a name in `rate_scales`.
#' @return Numeric vector: the reference on that scale, or ones.
#' @noRd
least_squares_base <- function(log_reference, has_reference, response) {
  if (has_reference) rate_scales[[response]]$from_mu(exp(log_reference)) else exp(log_reference)
}

#' Turn linearly smoothed rates, which can leave their range, into log forces
#'
#' @param rate,se Numeric vectors on the scale `response`.
#' @param response String, a name in `rate_scales`.
#' @param where Function of a logical vector that returns a string naming those cells.
#' @param floor Number, the least rate; `NULL` takes the least positive one in `rate`.
#' @return Named list: `log_mu`, `se`, `floor`, and `cautions` if any rate was replaced.
#' @noRd
positive_rates <- function(rate, se, response, where, floor = NULL) {
  scale <- rate_scales[[response]]
  top <- if (response == "q") 1 else Inf
  outside <- !(rate > 1e-9 * max(rate, 0) & rate < top)
  if (is.null(floor) && all(outside)) {
    stop_lexi(c(
      "Least squares gives no rate in the possible range.",
      i = "Use a likelihood, which keeps rates positive."
    ), "fit")
  }
  floor <- floor %||% min(rate[!outside])
  mu <- scale$to_mu(ifelse(outside, ifelse(rate >= top, 1 - 1e-6, floor), rate))
  cautions <- if (any(outside)) {
    sprintf(paste(
      "The smoothed rate was negative or otherwise impossible at %s, and was moved into range (the",
      "least rate is %s). Do not rely on these cells: a Poisson likelihood keeps rates positive."
    ), where(outside), format_number(floor))
  }
  list(log_mu = log(mu), se = log_error(se, mu, response), floor = floor, cautions = cautions)
}

#' The error of a log force, from that of a linearly smoothed rate
#'
#' The delta method fails for a rate within one error of zero. From there it is continued so that
#' the upper bound stays near seven errors, however small the rate.
#'
#' @inheritParams positive_rates
#' @param mu Numeric vector of positive forces.
#' @return Numeric vector.
#' @noRd
log_error <- function(se, mu, response) {
  relative <- se / rate_scales[[response]]$slope(mu)
  pmin(relative, 1) + log(pmax(relative, 1)) / 2
}

#' @param response Any value, the user's argument.
#' @param least_squares Flag: the method is being run in its least-squares form.
#' @return String, a name in `rate_scales`.
#' @noRd
check_response <- function(response, least_squares) {
  response <- check_choice(response, names(rate_scales))
  if (!least_squares && response != "mu") {
    stop_argument(response, '"mu" for a likelihood', "response", 'Set `family = "gaussian"`.')
  }
  response
}
