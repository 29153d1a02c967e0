loess_graduation <- new_graduation_method(
  "loess", "LOESS", axes = seq_len(max_local_axes), bands = FALSE,
  account = c(
    "At each cell, a polynomial is fitted by least squares to the crude rates around it.",
    "This assumes no formula, and can discount outlying cells."
  )
)

#' Graduation by LOESS
#'
#' Fits a polynomial to the log crude rates in a window about each cell, by weighted least squares,
#' and then again with less weight on the cells that lie far from the fit. It suits data with a few
#' wrong cells, such as heaped ages; for sound counts [graduate_local()] is more precise.
#'
#' The log crude rate is `log((events + 1/2) / exposure)`: the half removes the bias of a logarithm.
#' That fails where fewer than 3 events are expected, so there the logarithm is replaced by its
#' tangent at a pilot fit, a local linear Poisson one.
#'
#' A robustness step multiplies each cell's weight by Tukey's bisquare of its deviance residual over
#' six times the median absolute one, which is taken to be no less than chance gives. Where fewer
#' than 3 events are expected, only the part of a residual beyond 3 standard deviations counts,
#' since any event there looks like an outlier. Real peaks are smoothed away too: look at
#' `robustness`.
#'
#' Errors come from the variance of the counts, scaled up by any overdispersion of the cells that
#' are kept. Windows, their choice by AIC and their plots are those of [graduate_local()].
#'
#' @inheritParams graduate_local
#' @inheritParams graduate_whittaker
#' @param bandwidth Positive number, the radius in cells; `NULL` chooses it.
#' @param robustness Whole number from 0 to 20, the number of robustness steps.
#' @param weights String: `"inverse_variance"`, `"exposure"` or `"equal"`. Or a numeric vector with
#'   a weight per row of `x`, or the name of such a column; a weight of 0 leaves a cell out.
#' @return A [`lexi_fit`][lexi_fit], with the columns `bandwidth` and `robustness`, the factor on
#'   each cell's weight.
#' @references
#' Cleveland, W. S. (1979). Robust locally weighted regression and smoothing scatterplots. *Journal
#' of the American Statistical Association*, 74(368), 829-836.
#' @concept graduation
#' @examples
#' cells <- exposure(simulate_portfolio(50000, seed = 1), event = "death")
#' cells$events[cells$age == 60] <- 4 * cells$events[cells$age == 60]
#' fit <- graduate_loess(cells, bandwidth = 20)
#' subset(as.data.frame(fit), age %in% 59:61, c(age, crude, mu, robustness))
#' @export
graduate_loess <- function(x, bandwidth = NULL, degree = 2, kernel = "tricube", robustness = 3, ...,
                           scale = NULL, reference = NULL, weights = "inverse_variance",
                           response = "mu", level = 0.95) {
  check_dots_empty(...)
  recipe <- fit_recipe(loess_graduation)
  kernel <- check_window(bandwidth, scale, kernel)
  check_number(degree, 0, 3, whole = TRUE, null = TRUE)
  check_number(robustness, 0, 20, whole = TRUE)
  response <- check_response(response, TRUE)
  weights <- split_weights(weights %||% "inverse_variance", TRUE)
  graduate_grid <- function(grid) {
    data <- loess_data(grid, weights$scheme, response)
    problem <- new_local_problem(without_weights(grid), "quasipoisson", degree, kernel, data)
    loess_estimate(problem, bandwidth, per_axis(scale, grid), robustness)
  }
  fit_strata(x, recipe, graduate_grid, "gaussian", weights$cells)
}

# Below this many expected events, a count is too skewed to be treated as a measurement.
loess_thin_events <- 3

#' @inheritParams least_squares_data
#' @return Named list from `local_data()`: the log crude rates, their weights and their variances.
#' @noRd
loess_data <- function(grid, scheme, response) {
  problem <- new_local_problem(without_weights(grid), "poisson", 1, "biweight")
  window <- search_window(replace(problem, "max_edf_share", 1 / 3))
  pilot <- rate_scales[[response]]$from_mu(exp(window_rates(problem, window)$log_mu))
  exposure <- if (response == "q") grid$initial else grid$central
  expected <- exposure * pilot
  log_rate <- ifelse(
    expected >= loess_thin_events | grid$events >= 10, log((grid$events + 0.5) / exposure),
    log(pilot) + (grid$events - expected) / expected
  )
  variance <- (if (response == "q") pmax(1 - pilot, 1e-6) else 1) /
    (informative_exposure(grid, response) * pilot)
  size <- grid$weights / cell_information(grid) *
    switch(scheme, equal = 1, exposure = exposure, inverse_variance = 1 / variance)
  offset <- log(least_squares_base(grid$log_reference, grid$has_reference, response))
  data <- local_data(grid, "log_squares", size * (log_rate - offset), size, variance, offset)
  c(data, list(response = response))
}

#' @inheritParams search_window
#' @param steps Whole number of robustness steps.
#' @return Named list from `local_estimate()`.
#' @noRd
loess_estimate <- function(problem, radius, scale, steps) {
  # A window narrow enough to follow the outliers would hide them.
  first <- if (steps > 0) replace(problem, "max_edf_share", 1 / 5) else problem
  chosen <- choose_window(first, radius, scale)
  kept <- rep(1, length(problem$grid$events))
  if (steps > 0) {
    kept <- robustness_weights(chosen$problem, chosen$window, steps)
    chosen <- choose_window(discount_cells(problem, kept), radius, scale)
  }
  rates <- window_rates(chosen$problem, chosen$window)
  rates$se <- rates$se * sqrt(chosen$problem$dispersion)
  choice <- describe_window(chosen$window, problem$grid)
  if (any(kept == 0)) {
    choice$notes <- c(choice[["notes"]], sprintf(
      "Left out as outliers: %s.", name_cells(problem$grid, kept == 0)
    ))
  }
  estimate <- local_estimate(replace(chosen$problem, "family", "gaussian"), rates, choice)
  estimate$columns$robustness <- kept
  estimate
}

#' @inheritParams window_rates
#' @param steps Whole number, at least 1.
#' @return Numeric vector from 0 to 1, the factor on each cell's weight after these steps.
#' @noRd
robustness_weights <- function(problem, window, steps) {
  grid <- problem$grid
  kept <- rep(1, length(grid$events))
  for (step in seq_len(steps)) {
    expected <- grid$central * exp(window_rates(discount_cells(problem, kept), window)$log_mu)
    residual <- grid$observed * sqrt(poisson_deviance(grid$events, expected))
    spread <- max(stats::median(residual[grid$observed]), stats::qnorm(0.75))
    thin <- expected < loess_thin_events
    residual[thin] <- 2 * pmax(residual[thin] - 3 * spread / stats::qnorm(0.75), 0)
    kept <- pmax(1 - (residual / (6 * spread))^2, 0)^2
  }
  kept
}

#' @inheritParams local_rates
#' @param kept Numeric vector from 0 to 1, one per cell.
#' @return `problem` with its weights multiplied by `kept`, and the outliers left out of its score.
#' @noRd
discount_cells <- function(problem, kept) {
  problem$data$total <- problem$data$total * kept
  problem$data$size <- problem$data$size * kept
  problem$scored_grid$weights <- as.numeric(kept[problem$scored] > 0.1)
  problem
}
