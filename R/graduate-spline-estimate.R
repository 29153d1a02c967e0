#' Fit one spline whose knots are settled
#'
#' @param grid Named list from `stratum_grid()`.
#' @param knots Named list of numeric vectors, the whole sequence of knots of each axis.
#' @param plan Named list from `spline_plan()`.
#' @return Named list, what `fit_strata()` asks of a method.
#' @noRd
spline_estimate <- function(grid, knots, plan) {
  estimate <- if (plan$target == "rate") {
    rate_spline(grid, knots, plan)
  } else {
    expectancy_spline(grid, knots, plan)
  }
  estimate$parameters <- c(
    if (plan$type != "regression") estimate$parameters, fidelity = plan[["fidelity"]],
    name_per_axis(lengths(knots) - 7, "segments", grid),
    if (plan$type == "regression") knot_parameters(knots)
  )
  estimate
}

#' @inheritParams spline_nesting
#' @return Named numeric vector, the interior knots.
#' @noRd
knot_parameters <- function(knots) {
  interior <- lapply(knots, function(all) all[seq_len(length(all) - 8L) + 4L])
  prefix <- names(name_per_axis(seq_along(knots), "knot", list(axes = knots)))
  labels <- sprintf("%s_%d", rep(prefix, lengths(interior)), sequence(lengths(interior)))
  stats::setNames(unlist(interior, use.names = FALSE), labels)
}
