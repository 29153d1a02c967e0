max_shape_reach <- 10000L

#' Values at new cells that follow a trend as closely as a shape allows
#'
#' The grid grows outward a line at a time, so that fitted cells keep their values, and a new cell
#' does not depend on how far the request reaches (but for corners, if several axes have a shape).
#' Between cells the values are interpolated linearly, which keeps every shape.
#'
#' @param values Numeric vector, one per cell of the grid, that has the shape.
#' @param axes Named list of the grid's axes.
#' @param shape Named list from `parse_shape()`.
#' @param cells Data frame of axes, possibly fractional.
#' @param trend Function of a data frame of whole cells that returns a numeric vector: what the
#'   values would be there without a shape.
#' @param limits Numeric vector of two, between which the values are held.
#' @return Numeric vector, one per row of `cells`.
#' @noRd
extend_shape <- function(values, axes, shape, cells, trend, limits = c(-Inf, Inf)) {
  wide <- spanning_axes(Map(function(axis, x) c(axis, floor(x), ceiling(x)), axes, cells))
  if (any(lengths(wide) - lengths(axes) > max_shape_reach)) {
    stop_lexi(c(
      "This fit reaches at most {format_count(max_shape_reach)} cells beyond the data.",
      i = "Extrapolate less far."
    ), "range")
  }
  target <- trend(grid_cells(wide))
  inside <- cell_places(wide, grid_cells(axes))
  values <- replace(rep(NA_real_, length(target)), inside, values)
  for (k in order(vapply(seq_along(axes), function(k) has_shape(shape[k]), NA))) {
    values <- extend_along(values, target, wide, shape, k)
  }
  held <- pmin(pmax(values, limits[1L]), limits[2L])
  if (any(held != values) && !obeys_shape(held, wide, shape)) {
    stop_lexi(c(
      "Rates that are {describe_shape(shape)} become impossible this far from the data.",
      i = "Extrapolate less far, or set {.arg shape_range}."
    ), "range")
  }
  interpolate_cells(cells, function(whole) held[cell_places(wide, whole)])
}

#' @param values,target Numeric vectors, one per cell of `axes`; `values` is known in a box.
#' @param axes Named list, the axes of the wider grid.
#' @param shape Named list from `parse_shape()`.
#' @param k Integer, the axis along which to extend the box to both ends.
#' @return `values`.
#' @noRd
extend_along <- function(values, target, axes, shape, k) {
  places <- t(lines_along(seq_along(values), axes, k))
  lines <- rowSums(matrix(!is.na(values[c(places)]), nrow(places))) > 0
  starts <- take_rows(grid_cells(axes[-k]), lines)
  across <- lapply(starts, unique)
  held <- Reduce(`&`, Map(in_shape_range, starts, shape[-k]), TRUE)
  for (direction in c(1, -1)) {
    columns <- order(direction * axes[[k]])
    cells <- places[lines, columns, drop = FALSE]
    values[c(cells)] <- extend_lines(
      matrix(values[c(cells)], nrow(cells)), matrix(target[c(cells)], nrow(cells)),
      shape[[k]]$signs * c(direction, 1), in_shape_range(axes[[k]][columns], shape[[k]]), held,
      across, shape[-k]
    )
  }
  values
}

#' @param values,target Numeric matrices with a row per line; `values` ends in unknown columns.
#' @param signs Numeric vector, the signs of the first and second differences along a row.
#' @param in_range,held Logical vectors: the columns, and the rows, where the shape holds.
#' @param across,shape Named lists, the other axes and their shapes; empty on one axis.
#' @return `values`, with those columns filled.
#' @noRd
extend_lines <- function(values, target, signs, in_range, held, across, shape) {
  edge <- max(which(!is.na(values[1L, ])))
  free <- ifelse(held, 0, Inf)
  target <- target + values[, edge] - target[, edge]
  for (j in edge + seq_len(ncol(values) - edge)) {
    last <- values[, j - 1L]
    bend <- if (j > 2L) last - values[, j - 2L] else NA * last
    binds <- signs * in_range[j] * in_range[j - 1L] * c(1, !anyNA(bend) && in_range[j - 2L])
    lower <- least_rise(binds, bend) - free
    upper <- free - least_rise(-binds, -bend)
    values[, j] <- last + pmin(pmax(target[, j] - last, lower), upper)
    if (in_range[j] && has_shape(shape) && !obeys_shape(values[, j], across, shape)) {
      rise <- pmin(pmax(project_shape(target[, j], across, shape) - last, lower), upper)
      # The last line has the shape across, and keeps it if all its cells move alike.
      if (any(binds != 0) && !obeys_shape(last + rise, across, shape)) {
        rise[held] <- min(max(mean((target[, j] - last)[held]), lower), upper)
      }
      values[, j] <- last + rise
    }
  }
  values
}

#' @param signs Numeric vector, the signs of the first and second differences.
#' @param bend Numeric vector, each line's last difference.
#' @return Numeric vector, the least that the next difference can be.
#' @noRd
least_rise <- function(signs, bend) {
  pmax(if (signs[1L] > 0) 0 else -Inf, if (signs[2L] > 0) bend else -Inf)
}
