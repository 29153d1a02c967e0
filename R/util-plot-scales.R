# Scales that one stray value cannot stretch, and the marks of what lies beyond them.

# How far, in decades, a scale reaches beyond the bulk of the rates to take in one more. A rate
# that rests on many events may be a real peak, as of lapses at the end of a surrender charge.
rate_reach <- c(thin = 0.5, firm = 1.5)
firm_events <- 5

#' @param points Numeric vector, values that may stray.
#' @param core Numeric vector, values that the scale must hold.
#' @param reach Numeric vector, the least distance from the bulk at which each point is off scale.
#' @return Numeric vector of two: the range of `core` and of the points that are near the others.
#' @noRd
bulk_limits <- function(points, core = NULL, reach = 0) {
  known <- is.finite(points)
  reach <- rep_len(reach, length(points))[known]
  points <- points[known]
  trimmed <- if (length(points) > 2L) ceiling(length(points) / 10) else 0
  ranks <- rank(points, ties.method = "first")
  bulk <- c(core[is.finite(core)], points[ranks > trimmed & ranks <= length(points) - trimmed])
  bulk <- range(if (length(bulk)) bulk else 0)
  reach <- pmax(reach, diff(bulk) / 3)
  range(bulk, points[points >= bulk[1L] - reach & points <= bulk[2L] + reach])
}

#' @inheritParams bulk_limits
#' @param firm Logical vector: the point rests on enough events to be believed.
#' @param margin Number, the factor by which to widen each end.
#' @return Numeric vector of two, the limits of a log scale.
#' @noRd
rate_limits <- function(points, core = NULL, firm = FALSE, margin = 1.05) {
  logs <- function(rates) log10(pmax(as.numeric(rates), 0))
  reach <- ifelse(firm, rate_reach[["firm"]], rate_reach[["thin"]])
  10^bulk_limits(logs(points), logs(core), reach) * c(1 / margin, margin)
}

#' @param values Numeric vector.
#' @param limits Numeric vector of two.
#' @return `values`, those beyond the limits moved to them.
#' @noRd
clip_to <- function(values, limits) {
  pmin(pmax(values, limits[1L]), limits[2L])
}

#' @inheritParams clip_to
#' @return Logical vector, without `NA`.
#' @noRd
is_off_scale <- function(values, limits) {
  !is.na(values) & (values < limits[1L] | values > limits[2L])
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

#' @param limits Numeric vector of two positive numbers.
#' @return Numeric vector of round numbers between them, for a log scale.
#' @noRd
log_breaks <- function(limits) {
  breaks <- grDevices::axisTicks(log10(limits), log = TRUE, nint = 5L)
  breaks[!is_off_scale(breaks, limits)]
}

#' @param name String, the title.
#' @inheritParams add_crude_rates
#' @param labels Function from breaks to their labels.
#' @param foot Number, the lowest value to show.
#' @param ... Passed to [ggplot2::scale_y_log10()].
#' @return List that gives a ggplot a vertical log scale.
#' @noRd
log_axis <- function(name, limits, labels = label_plain, foot = limits[1L], ...) {
  list(
    ggplot2::scale_y_log10(
      name, breaks = log_breaks(limits), labels = labels, guide = sparse_ticks(), ...
    ),
    ggplot2::coord_cartesian(ylim = c(foot, limits[2L]))
  )
}

#' @param meta Named list from `describe_axes()`.
#' @return String, the title of an axis of rates.
#' @noRd
rate_title <- function(meta) {
  sprintf("Rate per %s", rate_unit(meta))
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

#' The colours of a map
#'
#' They are mapped from logs here, as ggplot2's releases disagree on how to ask for that.
#'
#' @inheritParams log_axis
#' @param limits Numeric vector of two. Level values are given room, or rounding errors would show.
#' @param log Flag.
#' @param centre Number from which two colours diverge, or `NULL`.
#' @return Named list: the ggplot2 `scale`, its `limits`, and `place`, the function that takes
#'   values to it.
#' @noRd
new_fill <- function(name, limits, log = FALSE, centre = NULL, labels = label_plain) {
  place <- if (log) log10 else identity
  ends <- place(range(limits, centre))
  least <- if (log) 0.02 else if (any(ends != 0)) 0.05 * max(abs(ends)) else 1
  ends <- ends + c(-1, 1) * max(least - diff(ends), 1e-9 * least) / 2
  breaks <- if (log) log_breaks(10^ends) else pretty(ends, 4L)
  breaks <- breaks[!is_off_scale(place(breaks), ends)]
  # Within one decade, round numbers crowd at the top of a short legend.
  while (any(crowded <- diff(place(breaks)) < diff(ends) / 9)) {
    breaks <- breaks[-(which.max(crowded) + 1L)]
  }
  legend <- list(
    name = name, limits = ends, breaks = place(breaks), labels = labels(breaks), na.value = "grey88"
  )
  poles <- list(low = plot_colours[["line"]], mid = "grey97", high = plot_colours[["accent"]])
  scale <- if (is.null(centre)) {
    do.call(ggplot2::scale_fill_viridis_c, legend)
  } else {
    do.call(ggplot2::scale_fill_gradient2, c(legend, poles, midpoint = place(centre)))
  }
  list(scale = scale, limits = limits, place = place)
}

#' @param decades Numeric vector of two, a range of decimal logarithms.
#' @return Numeric vector, round numbers in that range as decimal logarithms.
#' @noRd
decade_breaks <- function(decades) {
  log10(log_breaks(10^(decades + c(-1e-3, 1e-3))))
}

#' @param decades Numeric vector of decimal logarithms.
#' @return Character vector of the numbers that they stand for.
#' @noRd
decade_labels <- function(decades) {
  label_plain(signif(10^decades, 6L))
}
