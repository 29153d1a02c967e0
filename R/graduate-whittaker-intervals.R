# A smoother that is right for the rates has a bias as large as its error, and more at an edge,
# where the penalty straightens the curve. So the full intervals are those of a rougher fit.

# Chosen on the tuning set of inst/bench/accuracy-edges.R: run it after any change.
interval_tuning <- list(
  # The degrees of freedom that the rougher fit gains: this share of REML's, and this many more.
  edf_share = 0.45, edf_added = 2,
  # Its posterior error holds an allowance for a bias that it no longer has, which is larger on two
  # axes than on one. This much of the error is kept.
  error_kept = c(0.97, 0.93)
)

# For least squares, and for the Poisson forms.
classic_note <- paste0(
  "The intervals are the classic ones: they take lambda as known and ignore the bias at the ",
  "edges, where they are often too narrow.",
  c("", " Set `intervals = \"full\"` for intervals that cover there too.")
)

full_note <- paste(
  "The intervals are the full ones: they come from a rougher fit, to allow for the choice of",
  "lambda and the bias at the edges. They are not centred on the rates."
)

#' @param intervals Any value, the user's argument.
#' @param on_crude_rates Flag: the fit is not by Poisson likelihood.
#' @return String.
#' @noRd
check_intervals <- function(intervals, on_crude_rates) {
  intervals <- check_choice(intervals, c("classic", "full"))
  if (intervals == "full" && on_crude_rates) {
    stop_argument(
      intervals, "\"classic\" for a fit to the crude rates", "intervals",
      "Full intervals need a Poisson or quasi-Poisson `family`, and Henderson's or Lowrie's form."
    )
  }
  intervals
}

#' @param estimate Named list from `whittaker_estimate()`.
#' @inheritParams whittaker_estimate
#' @param level Number, the confidence level.
#' @return `estimate` with the full intervals, and in its `model` what extends them.
#' @noRd
with_full_intervals <- function(estimate, grid, request, level) {
  check_level(level)
  model <- estimate$model
  request[c("lambda", "criterion", "edf")] <- list(
    NA * model$lambda, match("reml", smoothing_criteria) - 1L, 0
  )
  reml <- check_smoothing(solve_whittaker(grid$axes, model$stencils, request))
  # An estimated dispersion is uncertain too.
  freedom <- if (is.na(request$dispersion)) max(sum(grid$observed) - reml$edf, 1) else Inf
  request$dispersion <- reml$dispersion
  solution <- roughen(reml, grid, model$stencils, request)
  rough <- c(solution[c("lambda", "predictor", "weight")], model["stencils"], list(
    dispersion = reml$dispersion * interval_tuning$error_kept[length(grid$axes)]^2
  ))
  model[c("rough", "quantile")] <- list(rough, stats::qt((1 + level) / 2, freedom))
  rates <- penalised_rates(solution, rough, grid$log_reference)
  estimate[c("model", "notes")] <- list(model, c(estimate[["notes"]], full_note))
  enclose_rates(estimate, rates, model$quantile)
}

#' Lower each lambda in turn, so that an axis which REML left straight may bend too
#'
#' @param solution Named list from `solve_whittaker()`.
#' @inheritParams whittaker_estimate
#' @return Named list from `solve_whittaker()`, with more degrees of freedom.
#' @noRd
roughen <- function(solution, grid, stencils, request) {
  wanted <- interval_tuning$edf_share * solution$edf + interval_tuning$edf_added
  room <- max(sum(grid$observed) - solution$edf, 0)
  gain <- wanted * room / (wanted + room) / length(stencils)
  for (axis in seq_along(stencils)) {
    target <- solution$edf + gain
    start <- solution$lambda
    # REML may have gone far beyond the lambda at which the fit is straight.
    fall <- 16
    for (step in 2^(3:-4)) {
      request$lambda <- replace(start, axis, start[axis] * exp(-fall))
      tried <- solve_whittaker(grid$axes, stencils, request)
      short <- tried$status < 2L && tried$edf <= target
      if (short) solution <- tried
      fall <- fall + if (short) step else -step
    }
  }
  solution
}

#' @param estimate,rough Named lists with `log_mu` and `se`: a fit, and the rougher one.
#' @param quantile Number of standard errors.
#' @return `estimate`, with the rougher fit's intervals, extended to hold its own rates.
#' @noRd
enclose_rates <- function(estimate, rough, quantile) {
  lower <- pmin(rough$log_mu - quantile * rough$se, estimate$log_mu)
  upper <- pmax(rough$log_mu + quantile * rough$se, estimate$log_mu)
  estimate[c("mu_lower", "mu_upper", "se")] <- list(
    exp(lower), exp(upper), (upper - lower) / (2 * quantile)
  )
  estimate
}
