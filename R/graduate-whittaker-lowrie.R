max_growth <- 0.25

#' @param order Whole number.
#' @param growth Number.
#' @return Numeric vector: a difference of that order, less `growth` times one of the order below.
#' @noRd
lowrie_stencil <- function(order, growth) {
  difference_stencil(order) - growth * c(difference_stencil(order - 1), 0)
}

#' @inheritParams whittaker_estimate
#' @param order Numeric vector, one per axis.
#' @param growth Numeric vector, one per axis, or `NULL` to choose it.
#' @return Named list, what `fit_strata()` asks of a method.
#' @noRd
lowrie_estimate <- function(grid, order, growth, request, response) {
  chosen <- is.null(growth)
  if (chosen) {
    needed <- order + 1 + (seq_along(order) == 1L)
    check_enough_cells(grid, needed, "Widen the range, or set `growth`.")
    growth <- choose_growth(grid, order, request)
  }
  estimate <- whittaker_estimate(grid, Map(lowrie_stencil, order, growth), request, response)
  estimate$parameters <- c(estimate$parameters, name_per_axis(growth, "growth", grid))
  if (!chosen) {
    return(estimate)
  }
  if (request$edf == 0) estimate <- charge_freedom(estimate, grid, 1)
  estimate$notes <- c(estimate[["notes"]], "Growth was chosen by REML; errors take it as known.")
  if (abs(growth[1L]) > max_growth - 1e-3) {
    estimate$cautions <- c(
      estimate[["cautions"]], "`growth` reached the end of its search: check the fit, or set it."
    )
  }
  estimate
}

#' @inheritParams lowrie_estimate
#' @return Numeric vector, one per axis: REML's choice along the first, and 0 along the other.
#' @noRd
choose_growth <- function(grid, order, request) {
  request$criterion <- match("reml", smoothing_criteria) - 1L
  request$edf <- 0
  along_first <- function(growth) replace(0 * order, 1L, growth)
  solve <- function(growth) {
    solve_whittaker(grid$axes, Map(lowrie_stencil, order, along_first(growth)), request)
  }
  # Scores compare only at one dispersion.
  request$dispersion <- check_smoothing(solve(0))$dispersion
  score <- function(growth) {
    solution <- solve(growth)
    if (solution$status < 2L && is.finite(solution$reml)) solution$reml else .Machine$double.xmax
  }
  ladder <- seq(-max_growth, max_growth, length.out = 11L)
  best <- which.min(vapply(ladder, score, 0))
  bracket <- ladder[c(max(best - 1L, 1L), min(best + 1L, length(ladder)))]
  along_first(stats::optimize(score, bracket, tol = 1e-4)$minimum)
}
