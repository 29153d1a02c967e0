#' @param grid Named list from `stratum_grid()`.
#' @return Numeric vector, per axis: enough segments that the penalty alone does the smoothing.
#' @noRd
rich_segments <- function(grid) {
  spans <- lengths(grid$axes) - 1
  most <- if (length(spans) == 1L) 100 else c(20, 60)[rank(spans, ties.method = "first")]
  unname(pmin(pmax(ceiling(spans / 2), pmin(spans, 10)), most))
}

#' @inheritParams spline_estimate
#' @param segments Numeric vector, one per axis; unused if the plan has its own knots.
#' @return Named list of numeric vectors, the whole sequence of knots of each axis.
#' @noRd
spline_knots <- function(grid, plan, segments) {
  if (!is.null(plan[["knots"]])) {
    return(Map(clamped_knots, grid$axes, check_knots(plan$knots, grid)))
  }
  if (any(segments >= lengths(grid$axes))) {
    stop_argument(segments, "fewer than the cells of the axis", "segments")
  }
  if (plan$placement == "even") {
    return(Map(even_knots, grid$axes, segments))
  }
  Map(function(axis, knots) {
    clamped_knots(axis, knots[-c(1L, length(knots))])
  }, grid$axes, spread_knots(grid, segments + 1, bends = FALSE))
}

#' @param grid Named list with a grid's `axes`, `events`, `weights`, `observed` and, for `bends`,
#'   `central` and `log_reference`.
#' @param counts Numeric vector, one per axis, each at least 2.
#' @param bends Flag: knots also gather where the rates clearly bend, as they do after birth.
#' @return Named list with that many knots per axis: its ends, and `quantile_knots()` between.
#' @noRd
spread_knots <- function(grid, counts, bends = TRUE) {
  Map(function(axis, values, count) {
    total <- function(measure) as.vector(rowsum(measure * grid$weights * grid$observed, values))
    mass <- total(grid$events)
    if (bends && length(axis) > 2L) {
      bend <- clear_bends(mass, total(grid$central * exp(grid$log_reference)))
      mass <- mass / sum(mass) + 3 * bend / max(sum(bend), 2)
    }
    c(min(axis), quantile_knots(axis, mass, count - 1), max(axis))
  }, grid$axes, grid_cells(grid$axes), counts)
}

#' @param events,exposure Numeric vectors along an axis of at least three cells.
#' @return Numeric vector: by how much each second difference of the log rates passes four of its
#'   standard errors, shared between its three cells.
#' @noRd
clear_bends <- function(events, exposure) {
  error <- sqrt(drop(stats::embed(1 / events, 3L) %*% c(1, 4, 1)))
  excess <- pmax(abs(diff(log(events / exposure), differences = 2L)) - 4 * error, 0, na.rm = TRUE)
  rowMeans(stats::embed(c(0, 0, excess, 0, 0), 3L))
}

#' @param axis Integer vector, the values of an axis.
#' @param interior Numeric vector, rising.
#' @return Numeric vector, the whole sequence of knots.
#' @noRd
clamped_knots <- function(axis, interior) {
  as.numeric(c(rep(min(axis), 4L), interior, rep(max(axis), 4L)))
}

#' Knots that share out, half and half, the events and the length of an axis
#'
#' @inheritParams clamped_knots
#' @param events Numeric vector, one per value of the axis.
#' @param segments Number.
#' @return Numeric vector of interior knots, at least a cell apart.
#' @noRd
quantile_knots <- function(axis, events, segments) {
  mass <- events / sum(events) + 1 / length(axis)
  middles <- cumsum(mass) - mass / 2
  rank <- seq_len(segments - 1)
  knots <- stats::approx(middles, axis, 2 * rank / segments, rule = 2L)$y
  pmin(cummax(pmax(knots - rank, min(axis))), max(axis) - segments) + rank
}

#' @param knots Any value, the user's argument.
#' @param grid Named list from `stratum_grid()`.
#' @return List of rising numeric vectors, one per axis.
#' @noRd
check_knots <- function(knots, grid) {
  if (!is.list(knots)) knots <- list(knots)
  if (length(knots) != length(grid$axes)) {
    stop_argument(knots, "a list with a vector of knots for each axis", "knots")
  }
  Map(function(interior, axis) {
    inside <- is.numeric(interior) && all(is_within(interior, min(axis), max(axis), FALSE, TRUE))
    if (length(interior) && (!inside || anyDuplicated(interior) || length(interior) >= 500L)) {
      expected <- sprintf("under 500 distinct numbers above %d and below %d", min(axis), max(axis))
      stop_argument(interior, expected, "knots", "The ends of the axis are knots already.")
    }
    sort(as.numeric(interior))
  }, per_axis(knots, grid, "knots"), grid$axes)
}

#' @inheritParams spline_nesting
#' @return Named numeric vector, the interior knots.
#' @noRd
knot_parameters <- function(knots) {
  interior <- lapply(knots, function(all) all[seq_len(length(all) - 8L) + 4L])
  prefix <- if (length(knots) == 1L) "knot" else paste0("knot_", names(knots))
  labels <- sprintf("%s_%d", rep(prefix, lengths(interior)), sequence(lengths(interior)))
  stats::setNames(unlist(interior, use.names = FALSE), labels)
}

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
  ladder <- if (length(grid$axes) == 1L) c(1:10, 12, 15, 20) else c(1, 2, 4, 7, 12)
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
  task <- grid_smoothing_task(
    grid, NULL, plan$family, "reml", NULL, plan$weights$scheme, plan$response
  )
  task$lambda <- numeric()
  deviance <- function(interior) {
    design <- bspline_rows(axis, clamped_knots(axis, interior))
    solution <- solve_penalised(design, list(), list(), task)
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
