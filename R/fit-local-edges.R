# A window at an edge has one side only, so its polynomial swings with the last few events.

#' Give back some of the reach that the grid's edges cut off a window
#'
#' @inheritParams local_rates
#' @return Function of a radius that returns one for each of `cells`: longer by the problem's
#'   `stretch` times the reach that lies beyond the nearest edge, as a mean over the axes.
#' @noRd
stretched_radii <- function(problem, scale, cells) {
  if (problem$stretch == 0) {
    return(identity)
  }
  room <- Map(function(values, axis, scale) {
    pmin(values[cells] - min(axis), max(axis) - values[cells]) / scale
  }, grid_cells(problem$grid$axes), problem$grid$axes, scale)
  function(radius) {
    lost <- Reduce(`+`, lapply(room, function(room) pmax.int(radius - room, 0)))
    radius + problem$stretch * lost / length(room)
  }
}

#' The errors whose intervals the ICI rule intersects
#'
#' A chance cluster of events both raises a rate and lowers its estimated error. So the problem's
#' `edge_doubt` widens the interval of a window that is thin and had to be lengthened.
#'
#' @inheritParams local_rates
#' @param rates Named list from `local_rates()`.
#' @param radius Numeric vector, the radii before they were lengthened.
#' @return Numeric vector, which allows for the dispersion.
#' @noRd
ici_errors <- function(problem, rates, radius) {
  error <- rates$se * sqrt(problem$dispersion)
  error * (1 + problem$edge_doubt * error^2 * (rates$radius / radius - 1))
}
