#' @inheritParams solve_whittaker
#' @inheritParams least_squares_data
#' @return Named list, what `fit_strata()` asks of a method.
#' @noRd
whittaker_estimate <- function(grid, stencils, request, response) {
  solution <- solve_whittaker(grid$axes, stencils, request)
  model <- c(solution[c("lambda", "predictor", "weight")], list(stencils = stencils))
  class(model) <- "lexi_whittaker"
  estimate <- penalised_estimate(solution, request, grid, response, model)
  estimate$parameters <- c(estimate$parameters, name_per_axis(lengths(stencils) - 1, "order", grid))
  estimate
}

#' @param axes Named list of a grid's axes.
#' @param stencils List of numeric vectors, the difference that is penalised along each.
#' @param request Named list from `smoothing_request()`.
#' @return Named list, as from `solve_penalised()`.
#' @noRd
solve_whittaker <- function(axes, stencils, request) {
  check_whittaker_band(axes, stencils)
  whittaker_cpp(lengths(axes), stencils, request)
}

#' @inheritParams solve_whittaker
#' @return `NULL`, invisibly, if the system fits the limit on memory.
#' @noRd
check_whittaker_band <- function(axes, stencils) {
  cells <- prod(lengths(axes))
  check_band(cells, min((lengths(stencils) - 1) * cells / lengths(axes)))
}
