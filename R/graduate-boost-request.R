max_boost_steps <- 1e5

# Steps that add up to 0.675 times the ratio of the learner's penalty to a single spline's give the
# same degrees of freedom as it. Stopping somewhat earlier is more accurate on thin data.
guiding_length <- 0.45

#' Everything that boosting one stratum needs
#'
#' @inheritParams boost_estimate
#' @return Named list: `grid`, `scheme`, `spline`, `data`, `learner`; `guide`, the `steps` and `edf`
#'   that REML suggests; `free`, the `log_mu` and `edf` of a Poisson spline without a shape; the
#'   `dispersion` of the events, and the `scale` that turns the loss into a deviance.
#' @noRd
boost_request <- function(grid, shape, settings) {
  family <- settings$family
  spline <- boost_spline(grid)
  data <- boost_data(grid, spline, TRUE)
  free <- pilot <- boost_pilot(spline, data, "poisson")
  if (family == "gaussian") {
    data <- boost_data(grid, spline, FALSE, settings$scheme)
    pilot <- boost_pilot(spline, data, family)
  } else if (family == "quasipoisson") {
    # Thin data can seem to vary less than Poisson counts do, and would then be overfitted.
    loose <- boost_pilot(spline, data, family, lenient = TRUE)
    if (isTRUE(loose$dispersion > 1)) free <- pilot <- loose else family <- "poisson"
  }
  stiffest <- stiffest_guide[[if (grid$has_reference) "ratio" else "rates"]]
  guide <- guiding_lambda(spline, pilot, stiffest * sum(pilot$weight) / sum(free$weight))
  lambda <- learner_stiffness * guide
  if (!is.null(settings$df)) lambda <- boost_pilot(spline, data, family, settings$df)$lambda
  steps <- guiding_length * exp(mean(log(lambda / guide))) / settings$shrinkage
  log_mu <- in_grid_order(free$predictor, spline) + grid$log_reference
  list(
    grid = grid, scheme = settings$scheme, spline = spline, data = data,
    learner = boost_learner(grid, spline, data, shape, lambda, settings$shrinkage),
    guide = list(steps = min(max(steps, 1), max_boost_steps), edf = pilot$edf),
    free = list(log_mu = log_mu, edf = free$edf), dispersion = free$dispersion,
    scale = max(pilot$dispersion, 1e-300)
  )
}

#' @param request Named list from `boost_request()`.
#' @param marks Integer vector of rising steps.
#' @param price,surcharges,patience Numbers, the second possibly one per mark: stop once
#'   `deviance + price * edf + surcharges` has risen by `patience`.
#' @return Named list: `deviance` and `edf` at each mark reached; and `coefficients`, `predictor`
#'   and `leverage` at the last.
#' @noRd
run_boosting <- function(request, marks, price = 0, surcharges = 0, patience = Inf) {
  surcharges <- rep_len(surcharges, length(marks))
  run <- boost_cpp(request$learner, request$data, marks, surcharges, price, patience)
  check_boosting(run$solved && !anyNA(run$edf))
  run
}

#' @param solved Flag.
#' @return `NULL`, invisibly, if it is true.
#' @noRd
check_boosting <- function(solved) {
  if (!solved) {
    stop_lexi(c(
      "A step of the boosting could not be solved.",
      i = "The events are too few for this fit: pool strata, or lower {.arg steps} or {.arg df}."
    ), "fit")
  }
}

#' @param values Numeric vector, one per cell in the spline's order.
#' @param spline Named list from `boost_spline()`.
#' @return The same values in the grid's order.
#' @noRd
in_grid_order <- function(values, spline) {
  replace(values, spline$cells, values)
}

#' @param request Named list from `boost_request()`.
#' @param predictor Numeric vector, the spline at each of its cells.
#' @return Numeric vector, the log force in the grid's order.
#' @noRd
boost_log_rates <- function(request, predictor) {
  if (!request$data$poisson) predictor <- log(predictor)
  in_grid_order(predictor, request$spline) + request$grid$log_reference
}
