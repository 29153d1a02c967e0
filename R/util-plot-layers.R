# The marks that plots share: lines, bands, points that may be off the scale, and exposure.

#' Join values by lines; one that has no neighbour is a point
#'
#' @param cells Data frame with `.x` and `.stratum`.
#' @param y Numeric vector, one per cell; a line breaks where it is `NA`.
#' @param by Character vector, the columns that tell the lines of a stratum apart.
#' @param mapping Other aesthetics from [ggplot2::aes()].
#' @param ... Passed to both geoms.
#' @param linewidth Number.
#' @return List of ggplot2 layers.
#' @noRd
curve_layers <- function(cells, y, by = NULL, mapping = ggplot2::aes(), ..., linewidth = 0.8) {
  cells$.y <- y
  lines <- lapply(group_rows(cells, c(".stratum", by)), function(rows) rows[order(cells$.x[rows])])
  cells <- take_rows(cells, unlist(lines))
  cells$.run <- cumsum(sequence(lengths(lines)) == 1L | is.na(cells$.y))
  cells <- take_rows(cells, !is.na(cells$.y))
  alone <- tabulate(cells$.run)[cells$.run] == 1L
  mapping[c("y", "group")] <- ggplot2::aes(y = .data$.y, group = .data$.run)
  list(
    ggplot2::geom_line(mapping, take_rows(cells, !alone), ..., linewidth = linewidth),
    if (any(alone)) {
      mapping$linetype <- NULL
      ggplot2::geom_point(mapping, take_rows(cells, alone), ..., size = 2)
    }
  )
}

#' @inheritParams curve_layers
#' @return List of ggplot2 layers: a level stroke across each band, and an arrow on an open one.
#' @noRd
band_layers <- function(cells, y, mapping = ggplot2::aes(), ...) {
  cells$.y <- y
  ends <- ggplot2::aes(x = .data$.left, xend = .data$.right, y = .data$.y, yend = .data$.y)
  mapping[names(ends)] <- ends
  stroke <- function(rows, arrow) {
    if (any(rows)) ggplot2::geom_segment(mapping, take_rows(cells, rows), ..., arrow = arrow)
  }
  list(
    stroke(!is.na(y) & !cells$.open & cells$.x_span > 1, NULL),
    stroke(!is.na(y) & cells$.open, ggplot2::arrow(length = ggplot2::unit(1.5, "mm")))
  )
}

#' Draw points; those off the scale are triangles at its edge, and the caption counts them
#'
#' @param plot A ggplot.
#' @param cells Data frame with its horizontal position and panels.
#' @param values Numeric vector, one per cell.
#' @param shown Numeric vector: `values` from `clip_to()`.
#' @param mapping Other aesthetics from [ggplot2::aes()].
#' @param ... Passed to [ggplot2::geom_point()].
#' @param size Number, that of a point within the scale.
#' @param all Flag; otherwise only the points off the scale are drawn.
#' @return A ggplot.
#' @noRd
add_points <- function(plot, cells, values, shown, mapping = ggplot2::aes(), ..., size = 1.1,
                       all = TRUE) {
  side <- (values > shown) - (values < shown)
  off <- sum(side != 0, na.rm = TRUE)
  if (!all && !off) {
    return(plot)
  }
  cells[c(".y", ".shape")] <- list(shown, c(25L, 19L, 24L)[side + 2L])
  cells$.size <- ifelse(side == 0, size, 2.2) * if (has_small_panels(cells)) 0.45 else 1
  own <- ggplot2::aes(y = .data$.y, shape = .data$.shape, size = .data$.size)
  mapping[names(own)] <- own
  cells <- take_rows(cells, which(side != 0 | (all & side == 0)))
  plot <- plot + ggplot2::geom_point(mapping, cells, ..., fill = plot_colours[["accent"]]) +
    ggplot2::scale_shape_identity() +
    ggplot2::scale_size_identity()
  add_notes(plot, if (off) {
    sprintf("Points off the scale, drawn at its edge as filled triangles: %s.", format_count(off))
  })
}

#' @inheritParams add_points
#' @param cells Data frame from `new_sheet()`.
#' @param rates Numeric vector, a crude rate per cell.
#' @param limits Numeric vector from `rate_limits()`.
#' @param colour String.
#' @return A ggplot with the rates as points. Those of 0 lie along the foot of the log scale.
#' @noRd
add_crude_rates <- function(plot, cells, rates, limits, colour = plot_colours[["point"]]) {
  zeros <- take_rows(cells, which(rates == 0))
  rates[which(rates == 0)] <- NA
  plot <- add_points(plot, cells, rates, clip_to(rates, limits), colour = colour) +
    ggplot2::geom_point(
      ggplot2::aes(y = limits[1L]), zeros, colour = colour, shape = 6, size = 0.9, alpha = 0.6
    ) +
    band_layers(cells, replace(rates, is_off_scale(rates, limits), NA), colour = colour)
  add_notes(plot, if (nrow(zeros)) "Hollow triangles: cells with exposure and no event.")
}

#' The exposure as bars beneath the rates
#'
#' Both share a panel, so that strata can wrap into rows.
#'
#' @inheritParams add_crude_rates
#' @inheritParams rate_title
#' @return List that gives a ggplot the bars, the rates' axis, and that of the bars on the right.
#' @noRd
exposure_layers <- function(cells, limits, meta) {
  density <- cells$central / cells$.x_span
  top <- if (any(density > 0)) max(density) else 1
  height <- function(density) limits[1L] * (limits[2L] / limits[1L])^(0.24 * density / top - 0.3)
  cells[c(".foot", ".top")] <- list(height(0), height(density))
  breaks <- pretty(c(0, top), 4L)
  breaks <- c(if (!has_small_panels(cells)) 0, max(breaks[breaks <= top]))
  side <- ggplot2::dup_axis(
    name = sprintf("Exposure (%ss)", rate_unit(meta)), breaks = height(breaks),
    labels = label_plain(breaks)
  )
  bars <- ggplot2::aes(
    xmin = .data$.left + 0.06, xmax = .data$.right - 0.06, ymin = .data$.foot, ymax = .data$.top
  )
  list(
    ggplot2::geom_rect(bars, cells, fill = plot_colours[["bar"]]),
    log_axis(rate_title(meta), limits, foot = height(0), sec.axis = side),
    ggplot2::theme(
      axis.title.y.right = ggplot2::element_text(
        hjust = 1, size = 9, margin = ggplot2::margin(l = 4)
      )
    )
  )
}

#' @inheritParams add_crude_rates
#' @return String that explains the bars of `exposure_layers()`; `NULL` without bands.
#' @noRd
band_exposure_note <- function(cells) {
  if (any(cells$.x_span > 1)) "A band's exposure is spread over its width: it is the bar's area."
}
