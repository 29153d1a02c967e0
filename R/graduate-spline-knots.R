# By the number of axes, the most segments along each, from the shortest to the longest.
most_segments <- list(100, c(20, 60))

#' @param grid Named list from `stratum_grid()`.
#' @return Numeric vector, per axis: enough segments that the penalty alone does the smoothing.
#' @noRd
rich_segments <- function(grid) {
  spans <- lengths(grid$axes) - 1
  most <- most_segments[[length(spans)]][rank(spans, ties.method = "first")]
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
