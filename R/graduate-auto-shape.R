#' Move an average to the nearest rates that have a shape
#'
#' @param estimate Named list from `blend_candidates()`.
#' @param grid Named list from `stratum_grid()`.
#' @param request Named list from `read_jumps()`. Declared jumps stand on top of its `shape`.
#' @param reference A `lexi_table`, or `NULL`.
#' @return `estimate`, with the shape as its `model`, and a note or a caution on what it changed.
#' @noRd
impose_shape <- function(estimate, grid, request, reference) {
  shape <- request$shape
  free <- estimate$log_mu
  expected <- grid$weights * grid$central * exp(free)
  apart <- if (request$search) 0 else jump_effect(estimate[["jumps"]], length(free))
  shaped <- keep_total(project_shape(free - apart, grid$axes, shape, expected) + apart, grid)
  moved <- abs(shaped - free) > estimate$se * auto_tuning$moved_errors
  misfit <- function(log_mu) {
    sum(grid$weights * poisson_deviance(grid$events, grid$central * exp(log_mu)))
  }
  cost <- (misfit(shaped) - misfit(free)) / estimate$dispersion
  wanted <- describe_shape(shape)
  if (cost > stats::qchisq(auto_tuning$shape_confidence, 1 + sum(estimate$leverage[moved]))) {
    estimate$cautions <- c(estimate[["cautions"]], sprintf(paste(
      "The data contradict rates that are %s, most at %s. The shape was imposed all the same:",
      "narrow `shape_range`, or look for a fault in the data there."
    ), wanted, name_cells(grid, which.max(abs(shaped - free) / estimate$se))))
  }
  estimate$notes <- c(estimate$notes, if (any(moved)) {
    sprintf("The rates were made %s, which moved them at %s.", wanted, name_cells(grid, moved))
  } else {
    sprintf("The rates are %s, which took little or no change.", wanted)
  })
  estimate$log_mu <- shaped
  estimate$model <- structure(list(shape = shape, reference = reference), class = "lexi_shaped")
  estimate
}
