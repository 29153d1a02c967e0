# By the number of axes, the segments that are tried along each.
segment_ladders <- list(c(1:10, 12, 15, 20), c(1, 2, 4, 7, 12))

#' @inherit spline_estimate params return
#' @noRd
regression_spline <- function(grid, plan) {
  optimised <- plan$placement == "optimised"
  layouts <- if (optimised) {
    optimised_knots(grid, plan)
  } else {
    lapply(segment_ladder(grid, plan), spline_knots, grid = grid, plan = plan)
  }
  trial <- replace(plan, "level", list(NULL))
  candidates <- lapply(layouts, function(knots) {
    try_candidate({
      estimate <- c(spline_estimate(grid, knots, trial), list(knots = knots))
      if (optimised) charge_freedom(estimate, grid, length(knots[[1L]]) - 8) else estimate
    })
  })
  best <- best_candidate(
    candidates, grid, plan$criterion, "The number of knots", plan$family == "quasipoisson"
  )
  if (plan$target == "expectancy") best$se <- spline_estimate(grid, best$knots, plan)$se
  loose <- which(best$se > 2)
  if (length(loose) && plan$family != "gaussian") {
    best$cautions <- c(best[["cautions"]], sprintf(
      "Without a penalty the data hardly determine the rates at %s: use fewer knots or a P-spline.",
      name_cells(grid, loose)
    ))
  }
  best
}

#' @inheritParams spline_estimate
#' @return List of numeric vectors, the segments per axis that a regression spline tries.
#' @noRd
segment_ladder <- function(grid, plan) {
  if (!is.null(plan[["knots"]]) || !is.null(plan[["segments"]])) {
    return(list(per_axis(plan[["segments"]], grid, "segments")))
  }
  ladder <- segment_ladders[[length(grid$axes)]]
  ladders <- lapply(take_rows(grid_cells(grid$axes), grid$observed), function(values) {
    ladder[ladder <= max(1, length(unique(values)) / 2 - 2)]
  })
  asplit(unname(as.matrix(grid_cells(ladders))), 1L)
}

#' Add knots one at a time where they help most, and let all of them move after each
#'
#' @inheritParams spline_estimate
#' @return List of knots as from `spline_knots()`: for each number tried, or for the one asked for.
#' @noRd
optimised_knots <- function(grid, plan) {
  axis <- grid$axes[[1L]]
  request <- grid_smoothing_request(
    grid, NULL, plan$family, "reml", NULL, plan$weights$scheme, plan$response
  )
  request$lambda <- numeric()
  deviance <- function(interior) {
    design <- bspline_rows(axis, clamped_knots(axis, interior))
    solution <- solve_penalised(design, list(), list(), request)
    if (solution$status < 2L) solution$deviance else .Machine$double.xmax
  }
  places <- unique(round(seq(min(axis), max(axis), length.out = 40L)))
  wanted <- unlist(segment_ladder(grid, plan))
  fixed <- !is.null(plan[["segments"]])
  layouts <- list(numeric())
  for (count in seq_len(if (fixed) wanted - 1 else min(max(wanted) - 1, 6))) {
    interior <- layouts[[count]]
    free <- Filter(function(place) all(abs(place - c(range(axis), interior)) >= 1), places)
    if (!length(free)) break
    added <- free[which.min(vapply(free, function(place) deviance(sort(c(interior, place))), 0))]
    layouts[[count + 1L]] <- settle_knots(sort(c(interior, added)), range(axis), deviance)
  }
  if (fixed && length(layouts) < wanted) {
    stop_argument(wanted, sprintf("at most %d for optimised knots", length(layouts)), "segments")
  }
  lapply(if (fixed) layouts[wanted] else layouts, function(interior) {
    lapply(grid$axes, clamped_knots, interior)
  })
}

#' @param interior Numeric vector of rising knots, at least a cell apart.
#' @param ends Numeric vector of two, the ends of the axis.
#' @param deviance Function of such knots that returns a number.
#' @return Numeric vector, the knots at a local minimum of `deviance`, still a cell apart.
#' @noRd
settle_knots <- function(interior, ends, deviance) {
  least <- deviance(interior)
  for (sweep in seq_len(8L)) {
    before <- least
    for (k in seq_along(interior)) {
      room <- c(ends[1L], interior, ends[2L])[c(k, k + 2L)] + c(1, -1)
      if (diff(room) < 0.05) next
      moved <- function(knot) deviance(replace(interior, k, knot))
      found <- stats::optimize(moved, room, tol = 0.05)
      if (found$objective < least) interior[k] <- found$minimum
      least <- min(least, found$objective)
    }
    if (before - least <= 1e-3 * least) break
  }
  interior
}
