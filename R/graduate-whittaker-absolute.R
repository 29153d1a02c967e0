max_programme_cells <- 600L

#' Schuette's and Chebyshev's variants of `graduate_whittaker()`
#'
#' @param x Any value, the user's experience.
#' @param recipe Named list from `fit_recipe()`.
#' @param criterion String, one of `smoothing_criteria`.
#' @return A `lexi_fit`.
#' @noRd
graduate_absolute <- function(x, recipe, criterion) {
  arguments <- recipe$arguments
  variant <- arguments$variant
  need_package("lpSolve", "minimise absolute values")
  if (!is.null(arguments[["edf"]]) || arguments$family == "quasipoisson") {
    stop_lexi(c(
      "The {.val {variant}} variant takes neither {.arg edf} nor {.val quasipoisson}.",
      i = "Leave them out, or use the default {.arg variant}."
    ), "argument")
  }
  response <- check_response(arguments$response, TRUE)
  weights <- split_weights(arguments[["weights"]], TRUE)
  graduate_grid <- function(grid) {
    order <- per_axis(arguments$order, grid, "order")
    check_enough_cells(grid, order + 1, "Widen the range, or lower `order`.")
    stencils <- Map(lowrie_stencil, order, per_axis(arguments[["growth"]] %||% 0, grid, "growth"))
    largest <- variant == "chebyshev"
    programme <- absolute_programme(grid, stencils, largest, weights$scheme, response)
    lambda <- per_axis(arguments[["lambda"]] %||% NA, grid, "lambda")
    candidates <- lapply(absolute_ladder(programme, lambda), function(lambda) {
      try_candidate(absolute_estimate(programme, grid, lambda))
    })
    estimate <- best_candidate(candidates, grid, sub("reml", "bic", criterion), "Lambda")
    smooth <- function(drawn) solve_absolute(programme, drawn, estimate$lambda)$rate
    estimate$se <- redrawn_errors(grid, estimate$log_mu, smooth, response, arguments[["level"]])
    estimate$parameters <- c(
      name_per_axis(estimate$lambda, "lambda", grid), name_per_axis(order, "order", grid)
    )
    estimate$cautions <- c(estimate[["cautions"]], shortfall_caution(estimate, grid))
    estimate
  }
  fit <- fit_strata(x, recipe, graduate_grid, "gaussian", weights$cells, variant)
  fit$loss <- "absolute deviations"
  fit
}

#' Lay out the linear programme, whose unknowns are all non-negative
#'
#' The graduated values are the crude ones plus an excess less a deficit, so that the only
#' constraints are on their differences: each equals a rise less a fall, or lies within a bound.
#'
#' @inheritParams whittaker_estimate
#' @inheritParams least_squares_data
#' @param largest Flag: penalise the largest difference along each axis, not their sum.
#' @return Named list: `differences` (matrix), the `axis` of each, `constraints` (matrix),
#'   `weights`, and the arguments `largest` and `response`.
#' @noRd
absolute_programme <- function(grid, stencils, largest, scheme, response) {
  sizes <- lengths(grid$axes)
  if (prod(sizes) > max_programme_cells) {
    stop_lexi(c(
      "A linear programme on {format_count(prod(sizes))} cells is beyond the limit of
       {max_programme_cells}.",
      i = "Keep fewer cells with {.fn subset}, or use the default {.arg variant}."
    ), "limit")
  }
  blocks <- lapply(stencil_rows(sizes, stencils), dense_rows)
  differences <- do.call(rbind, blocks)
  axis <- rep(seq_along(blocks), vapply(blocks, nrow, 0L))
  moves <- cbind(differences, -differences)
  constraints <- if (largest) {
    bounds <- outer(axis, seq_along(sizes), "==")
    rbind(cbind(moves, -bounds), cbind(-moves, -bounds))
  } else {
    cbind(moves, -diag(length(axis)), diag(length(axis)))
  }
  weights <- least_squares_data(grid, scheme, response)$size
  list(
    differences = differences, axis = axis, constraints = constraints, largest = largest,
    # An absolute deviation is measured against a standard deviation, not a variance.
    weights = if (scheme == "inverse_variance") sqrt(weights) else weights, response = response
  )
}

#' @param sizes Integer vector, the length of each axis.
#' @param stencils List of numeric vectors, one per axis.
#' @return List of sparse rows: each stencil at every place along its axis.
#' @noRd
stencil_rows <- function(sizes, stencils) {
  tensor_rows(Map(function(size, stencil) {
    sparse_rows(seq_len(size - length(stencil) + 1L), stencil, size)
  }, sizes, stencils))
}

#' @param programme Named list from `absolute_programme()`.
#' @param lambda Numeric vector, one per axis; `NA` is to be chosen.
#' @return List of numeric vectors, the lambdas to try, smoothest first.
#' @noRd
absolute_ladder <- function(programme, lambda) {
  if (!anyNA(lambda)) {
    return(list(lambda))
  }
  unit <- mean(programme$weights) * if (programme$largest) tabulate(programme$axis) else 1
  lapply(10^seq(2.5, -1, by = -0.25), function(step) ifelse(is.na(lambda), step * unit, lambda))
}

#' @inheritParams absolute_ladder
#' @param grid Named list from `stratum_grid()`.
#' @return Named list, a value per cell: the graduated `rate`, and whether it `meets` the crude one.
#' @noRd
solve_absolute <- function(programme, grid, lambda) {
  data <- least_squares_data(grid, "equal", programme$response)
  # The solver's tolerances are absolute, so rates and costs are brought near to one.
  unit <- max(mean(data$response), 1e-300)
  roughness <- drop(programme$differences %*% data$response) / unit
  largest <- programme$largest
  costs <- c(rep(programme$weights, 2L), if (largest) lambda else rep(lambda[programme$axis], 2L))
  solution <- lpSolve::lp(
    "min", costs / mean(programme$weights), programme$constraints,
    rep(if (largest) "<=" else "=", nrow(programme$constraints)),
    c(-roughness, if (largest) roughness),
    scale = 0L
  )
  if (solution$status != 0L) {
    stop_lexi(c(
      "The linear programme could not be solved accurately.",
      i = "Lower {.arg order} or {.arg lambda}, or use the default {.arg variant}."
    ), "fit")
  }
  cells <- seq_along(data$response)
  move <- solution$solution[cells] - solution$solution[length(cells) + cells]
  list(rate = (data$response + unit * move) * data$base, meets = grid$observed & abs(move) < 1e-9)
}

#' @inheritParams solve_absolute
#' @return Named list, what `fit_strata()` asks of a method but for its errors; and `lambda`.
#' @noRd
absolute_estimate <- function(programme, grid, lambda) {
  solution <- solve_absolute(programme, grid, lambda)
  # Where most cells have no event the optimum is zero, which rounding must not pass for a rate.
  rate <- solution$rate * (solution$rate > 1e-9 * sum(grid$events) / sum(grid$central))
  estimate <- positive_rates(rate, NA, programme$response, function(which) name_cells(grid, which))
  leverage <- as.numeric(solution$meets)
  c(estimate, list(edf = sum(leverage), leverage = leverage, lambda = lambda))
}

#' @inheritParams candidate_score
#' @return String if the fit misses the total of events by more than chance and 5%, or `NULL`.
#' @noRd
shortfall_caution <- function(estimate, grid) {
  events <- sum(grid$events[grid$observed])
  expected <- sum((grid$central * exp(estimate$log_mu))[grid$observed])
  if (abs(expected - events) > max(0.05 * events, 2 * sqrt(events))) {
    sprintf(
      "The rates give %s events where %s were seen: check them, or use a Poisson likelihood.",
      format_count(expected), format_count(events)
    )
  }
}
