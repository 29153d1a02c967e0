#' @param fit A `lexi_fit` on two axes.
#' @param theta Number, the turn about the vertical in degrees; `NULL` puts the lowest corner near.
#' @return A ggplot.
#' @noRd
plot_fit_perspective <- function(fit, theta = NULL) {
  check_number(theta, null = TRUE)
  meta <- fit$meta
  facets <- with_stratum(by_stratum(fit, surface_facets), meta$strata)
  ranges <- lapply(facets[c(".u", ".v", ".w")], range)
  unit <- function(values, k) (values - mean(ranges[[k]])) / max(diff(ranges[[k]]), 0.01)
  u <- unit(facets$.u, 1L)
  v <- unit(facets$.v, 2L)
  if (is.null(theta)) {
    rises <- ifelse(stats::cov(cbind(u, v), facets$.w) > 0, 1, -1)
    theta <- atan2(rises[1L], rises[2L]) * 180 / pi - 8
  }
  view <- function(u, v, w) {
    depth <- u * sinpi(theta / 180) + v * cospi(theta / 180)
    across <- u * cospi(theta / 180) - v * sinpi(theta / 180)
    data.frame(.x = across, .y = 0.4 * depth + 0.6 * w, .depth = depth)
  }
  facets <- cbind(facets, view(u, v, unit(facets$.w, 3L)))
  corner_mean <- function(values) rep(colMeans(matrix(values, 4L)), each = 4L)
  facets$.w <- corner_mean(facets$.w)
  # Polygons are painted in the order of their groups: the farthest first.
  far_first <- rank(-colMeans(matrix(facets$.depth, 4L)), ties.method = "first")
  facets$.order <- rep(far_first, each = 4L)
  ground <- view(c(-1, 1, 1, -1) / 2, c(-1, -1, 1, 1) / 2, -0.5)
  ggplot2::ggplot(facets, ggplot2::aes(.data$.x, .data$.y)) +
    ggplot2::geom_polygon(data = ground, fill = "grey94") +
    ggplot2::geom_polygon(
      ggplot2::aes(group = .data$.order, fill = .data$.w), colour = "#00000030", linewidth = 0.1
    ) +
    lapply(1:2, floor_axis, ranges, view, meta) +
    new_fill(rate_title(meta), 10^range(facets$.w), log = TRUE)$scale +
    facet_strata(meta$strata) +
    ggplot2::coord_equal(clip = "off") +
    ggplot2::labs(x = NULL, y = NULL, title = fit$title, subtitle = "Graduated rates, log scale") +
    theme_lexi() +
    ggplot2::theme(panel.grid = ggplot2::element_blank(), axis.text = ggplot2::element_blank())
}

#' @param stratum_fit Named list, one stratum of a fit on two axes.
#' @return Named list of the axes `.u`, `.v` and the decimal log rate `.w` at the four corners of
#'   each facet of a mesh of at most 100 lines a side.
#' @noRd
surface_facets <- function(stratum_fit) {
  lines <- lapply(stratum_fit$grid$axes, function(axis) {
    round(seq(min(axis), max(axis), length.out = min(max(length(axis), 2L), 100L)))
  })
  first <- grid_cells(lapply(lines, function(line) seq_len(length(line) - 1L)))
  corners <- Map(
    function(line, index, offset) line[rep(index, each = 4L) + offset],
    lines, first, list(c(0L, 1L, 1L, 0L), c(0L, 0L, 1L, 1L))
  )
  heights <- stratum_fit$log_mu[cell_places(stratum_fit$grid$axes, corners)] / log(10)
  list(.u = corners[[1L]], .v = corners[[2L]], .w = heights)
}

#' @param k Integer, the axis.
#' @param ranges List of the axes' ranges.
#' @param view Function that projects points of the unit cube.
#' @param meta Named list, the description of the fit.
#' @return List of ggplot2 layers that label the near edge of the floor along that axis.
#' @noRd
floor_axis <- function(k, ranges, view, meta) {
  on_floor <- function(along, out) if (k == 1L) view(along, out, -0.5) else view(out, along, -0.5)
  near <- if (on_floor(0, 1)$.depth < 0) 1 else -1
  ticks <- whole_breaks(ranges[[k]])
  ticks <- ticks[ticks >= ranges[[k]][1L] & ticks <= ranges[[k]][2L]]
  places <- (ticks - mean(ranges[[k]])) / max(diff(ranges[[k]]), 1e-9)
  write <- function(where, text, size) {
    ggplot2::geom_text(ggplot2::aes(label = .data$text), cbind(where, text = text), size = size)
  }
  list(
    write(on_floor(places, 0.57 * near), ticks, 2.8),
    write(on_floor(0, 0.8 * near), axis_title(meta$by[k], meta), 3.5)
  )
}
