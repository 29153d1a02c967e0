#' Smooth the crude residual expectancies, and turn them back into rates
#'
#' The rates are a change of variable away from the expectancies, so the trace of the smoother is,
#' to first order, their degrees of freedom too.
#'
#' @inherit spline_estimate params return
#' @noRd
expectancy_spline <- function(grid, knots, plan) {
  lines <- expectancy_lines(grid, plan)
  along <- table_direction(grid$meta)
  # The expectancy is also known one period past the last cell, where it is zero.
  knots[[along]] <- if (plan$placement == "even") {
    even_knots(lines$cells[[along]], length(knots[[along]]) - 7L)
  } else {
    replace(knots[[along]], knots[[along]] == max(knots[[along]]), max(lines$cells[[along]]))
  }
  design <- spline_design(knots, lines$cells)
  penalty <- spline_penalty(knots, plan, grid)
  smooth <- function(grid, lambda, edf = NULL) {
    data <- list(response = c(crude_expectancies(grid, lines)), size = lines$weights)
    request <- smoothing_request(data, lambda, "gaussian", edf = edf)
    solution <- check_smoothing(solve_penalised(design, penalty$roots, penalty$spectrum, request))
    smoothed <- matrix(solution$predictor, ncol = ncol(lines$places))
    staying <- smoothed[-nrow(smoothed), , drop = FALSE] / (1 + smoothed[-1L, , drop = FALSE])
    c(solution, list(q = (1 - staying)[order(lines$places)]))
  }
  ladder <- if (anyNA(penalty$lambda) && is.null(plan[["edf"]])) {
    expectancy_ladder(design, penalty, lines$weights)
  } else {
    list(penalty$lambda)
  }
  candidates <- lapply(ladder, function(lambda) {
    try_candidate({
      solution <- smooth(grid, lambda, plan[["edf"]])
      rates <- positive_rates(solution$q, NA, "q", function(which) name_cells(grid, which))
      c(rates, list(edf = min(solution$edf, sum(grid$observed)), lambda = solution$lambda))
    })
  })
  best <- best_candidate(candidates, grid, plan$criterion, "Lambda")
  redraw <- function(drawn) smooth(drawn, best$lambda)$q
  best$se <- redrawn_errors(grid, best$log_mu, redraw, "q", plan[["level"]])
  if (length(best$lambda)) best$parameters <- name_per_axis(best$lambda, "lambda", grid)
  best
}

#' @inheritParams spline_estimate
#' @return Named list: `places` (matrix of the grid's cells, a column per line of survivors),
#'   `cells` (data frame of those lines, each a period longer), their `weights`, `response`, and
#'   `filling`, the log force that stands in for an empty cell.
#' @noRd
expectancy_lines <- function(grid, plan) {
  cells <- grid_cells(grid$axes)
  along <- table_direction(grid$meta)
  places <- do.call(cbind, table_lines(cells, list(by = names(cells))))
  longer <- rbind(places, places[nrow(places), ])
  cells <- take_rows(cells, c(longer))
  cells[[along]] <- cells[[along]] + c(row(longer) == nrow(longer))
  filling <- if (!all(grid$observed)) {
    pilot <- list(
      type = "bicubic", placement = "quantile", family = "poisson", criterion = "reml",
      response = "mu"
    )
    rate_spline(grid, spline_knots(grid, pilot, rich_segments(grid)), pilot)$log_mu
  }
  weights <- least_squares_data(grid, plan$weights$scheme, plan$response)$size
  list(
    places = places, cells = cells, weights = weights[c(longer)], response = plan$response,
    filling = filling
  )
}

#' @param grid Named list from `stratum_grid()`.
#' @param lines Named list from `expectancy_lines()`.
#' @return Numeric matrix, a column per line: the whole periods still to be lived in the grid.
#' @noRd
crude_expectancies <- function(grid, lines) {
  crude <- least_squares_data(grid, "equal", lines$response)$response
  mu <- rate_scales[[lines$response]]$to_mu(crude)
  if (!all(grid$observed)) mu[!grid$observed] <- exp(lines$filling[!grid$observed])
  expectancies <- matrix(0, nrow(lines$places) + 1L, ncol(lines$places))
  for (k in rev(seq_len(nrow(lines$places)))) {
    expectancies[k, ] <- exp(-mu[lines$places[k, ]]) * (1 + expectancies[k + 1L, ])
  }
  expectancies
}

#' REML would take the expectancies' strongly correlated errors for signal, so lambdas are tried
#'
#' @param design Sparse rows.
#' @param penalty Named list from `spline_penalty()`.
#' @param weights Numeric vector, one per row of `design`.
#' @return List of numeric vectors, lambdas around those at which penalty and data weigh the same.
#' @noRd
expectancy_ladder <- function(design, penalty, weights) {
  information <- sum(weights * colSums(design$values^2))
  steps <- seq(6, -4, by = if (sum(is.na(penalty$lambda)) == 1L) -0.5 else -2)
  ladders <- Map(function(lambda, root) {
    if (is.na(lambda)) 10^steps * information / sum(root$values^2) else lambda
  }, penalty$lambda, penalty$roots)
  asplit(unname(as.matrix(expand.grid(ladders))), 1L)
}
