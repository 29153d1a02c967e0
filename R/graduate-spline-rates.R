#' @inherit spline_estimate params return
#' @noRd
rate_spline <- function(grid, knots, plan) {
  penalty <- spline_penalty(knots, plan, grid)
  criterion <- if (plan$type == "regression") "reml" else plan$criterion
  request <- grid_smoothing_request(
    grid, NULL, plan$family, criterion, plan[["edf"]], plan$weights$scheme, plan$response,
    covariance = TRUE
  )
  request$lambda <- penalty$lambda
  design <- spline_design(knots, grid_cells(grid$axes))
  solution <- solve_penalised(design, penalty$roots, penalty$spectrum, request)
  if (plan$type == "regression") solution$lambda <- 0
  model <- c(solution[c("coefficients", "covariance")], list(knots = knots))
  class(model) <- "lexi_spline"
  penalised_estimate(solution, request, grid, plan$response, model)
}

#' @export
extend_fit.lexi_spline <- function(model, stratum_fit, cells, # nolint: object_name_linter.
                                   log_reference) {
  design <- spline_design(model$knots, cells)
  variance <- 0
  for (i in seq_len(nrow(design$values))) {
    for (j in seq_len(i)) {
      place <- cbind(design$columns[i, ] - design$columns[j, ] + 1L, design$columns[j, ])
      product <- design$values[i, ] * design$values[j, ] * model$covariance[place]
      variance <- variance + if (i == j) product else 2 * product
    }
  }
  predictor <- colSums(design$values * model$coefficients[c(design$columns)])
  solution <- list(predictor = predictor, variance = variance)
  penalised_extension(solution, model, stratum_fit, cells, log_reference)
}
