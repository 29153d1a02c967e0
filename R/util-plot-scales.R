# Scales that one stray value cannot stretch.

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

#' @param limits Numeric vector of two positive numbers.
#' @return Numeric vector of round numbers between them, for a log scale.
#' @noRd
log_breaks <- function(limits) {
  breaks <- grDevices::axisTicks(log10(limits), log = TRUE, nint = 5L)
  breaks[!is_off_scale(breaks, limits)]
}

#' @param name String, the title.
#' @param limits Numeric vector from `rate_limits()`.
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
