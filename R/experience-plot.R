max_plot_panels <- 36L

#' Plot an experience or its crude rates
#'
#' Along one axis, the crude rates with their intervals on a log scale, and the exposure beneath; a
#' cell without events shows only its exposure. Along two axes, a heat map of the crude rates. An
#' experience with more axes is first added up over all but two. Strata stand side by side.
#'
#' @param x,object A `lexi_experience` or a `lexi_crude_rates`.
#' @param type String, for two axes: the `"rate"`, the central `"exposure"` or the `"events"`.
#' @param ... Must be empty.
#' @return A ggplot.
#' @examples
#' cells <- exposure(simulate_portfolio(20000, seed = 1), "death", to = "2019-12-31")
#' plot(cells)
#' @export
plot.lexi_experience <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

#' @rdname plot.lexi_experience
#' @export
autoplot.lexi_experience <- function(object, type = c("rate", "exposure", "events"), ...) {
  meta <- frame_meta(object)
  if (length(meta$by) > 2L) {
    kept <- map_axes(meta)[1:2]
    object <- as_experience(object, by = intersect(meta$by, kept))
  }
  autoplot(crude_rates(object), type, ...)
}

#' @export
plot.lexi_crude_rates <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

#' @rdname plot.lexi_experience
#' @export
autoplot.lexi_crude_rates <- function(object, type = c("rate", "exposure", "events"), ...) {
  check_dots_empty(...)
  type <- check_choice(type, c("rate", "exposure", "events"))
  meta <- frame_meta(object)
  if (length(meta$by) > 2L) {
    stop_argument(meta$by, "at most two axes", "by", "Move the others to `strata`.")
  }
  cells <- plotted_rows(object, meta$strata, max_plot_panels)
  for (axis in meta$by) {
    banded <- axis %in% names(width_columns(meta))
    span <- if (banded) replace(cells$width, is.na(cells$width), 1L) else 1L
    cells[[paste0(".span_", axis)]] <- span
    cells[[axis]] <- cells[[axis]] + (span - 1) / 2
  }
  flat <- length(meta$by) == 1L
  drawn <- if (flat) draw_crude_line(cells, meta) else draw_crude_map(cells, meta, type)
  drawn + ggplot2::labs(x = axis_title(table_direction(meta), meta), subtitle = study_lines(meta))
}

#' @param x Data frame.
#' @param strata Character vector of its strata.
#' @param most Integer, the most strata that can be told apart.
#' @return `x` as from `with_stratum()`, if it can be drawn.
#' @noRd
plotted_rows <- function(x, strata, most) {
  if (!nrow(x)) stop_lexi(c("There are no rows to plot.", i = "Keep at least one."), "data")
  x <- with_stratum(x, strata)
  if (nlevels(x$.stratum) > most) {
    stop_lexi(c(
      "{nlevels(x$.stratum)} strata are too many to plot: the limit is {most}.",
      i = "Pick some with {.fun subset}."
    ), "limit")
  }
  x
}

#' @param cells Data frame of crude rates along one axis, with `.stratum` and the cells' spans.
#' @param meta Named list, their description.
#' @return A ggplot: rates above, exposure beneath.
#' @noRd
draw_crude_line <- function(cells, meta) {
  panels <- sprintf(c("Rate per %s (log scale)", "Exposure\n(%ss)"), rate_unit(meta))
  cells$.x <- cells[[meta$by]]
  cells$.span <- cells[[paste0(".span_", meta$by)]]
  rates <- cells[cells$events > 0 & is.finite(cells$mu), ]
  rates$.panel <- factor(rep(panels[1L], nrow(rates)), panels)
  cells$.panel <- factor(panels[2L], panels)
  # Facets share a scale, so both panels are drawn on one line: exposure on [0, 1], rates below 0.
  top <- max(cells$central / cells$.span)
  limits <- range(if (nrow(rates)) rates$mu else 1) * c(1 / 4, 3)
  height <- function(rate) {
    3 * log(pmin(pmax(rate, limits[1L]), limits[2L]) / limits[2L]) / diff(log(limits)) - 1
  }
  rate_breaks <- grDevices::axisTicks(log10(limits), log = TRUE, nint = 6L)
  bar_breaks <- pretty(c(0, top), 2L)
  bar_breaks <- bar_breaks[bar_breaks <= top]
  rates[c(".y", ".low", ".high")] <- lapply(rates[c("mu", "mu_lower", "mu_upper")], height)
  cells$.high <- cells$central / cells$.span / top
  columns <- if (length(meta$strata)) ggplot2::vars(.data$.stratum)
  ggplot2::ggplot(mapping = ggplot2::aes(x = .data$.x)) +
    ggplot2::geom_tile(
      ggplot2::aes(y = .data$.high / 2, height = .data$.high, width = .data$.span - 0.15), cells,
      fill = plot_colours[["bar"]]
    ) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$.low, ymax = .data$.high), rates,
      colour = plot_colours[["line"]], alpha = 0.35
    ) +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$.y), rates, colour = plot_colours[["line"]], size = 1.2
    ) +
    ggplot2::scale_y_continuous(
      NULL,
      breaks = c(height(rate_breaks), bar_breaks / top),
      labels = c(label_plain(rate_breaks), label_plain(bar_breaks))
    ) +
    ggplot2::facet_grid(
      ggplot2::vars(.data$.panel), columns, scales = "free_y", space = "free_y", switch = "y"
    ) +
    ggplot2::labs(
      title = "Crude rates",
      caption = sprintf(
        "Lines are %s%% intervals, cut at the panel's edge.", format_number(100 * meta$level)
      )
    ) +
    theme_lexi() +
    ggplot2::theme(strip.placement = "outside", strip.clip = "off")
}

#' @inheritParams draw_crude_line
#' @param type String: `"rate"`, `"exposure"` or `"events"`.
#' @return A ggplot, a heat map.
#' @noRd
draw_crude_map <- function(cells, meta, type) {
  values <- cells[[c(rate = "mu", exposure = "central", events = "events")[[type]]]]
  cells$.value <- ifelse(values > 0 & is.finite(values), values, NA_real_)
  by <- map_axes(meta)
  spans <- paste0(".span_", by)
  legend <- c(
    rate = paste("Rate per", rate_unit(meta)), exposure = paste0(rate_unit(meta), "s"),
    events = "Events"
  )
  ggplot2::ggplot(cells, ggplot2::aes(
    .data[[by[1L]]], .data[[by[2L]]],
    fill = .data$.value, width = .data[[spans[1L]]], height = .data[[spans[2L]]]
  )) +
    ggplot2::geom_tile() +
    ggplot2::scale_fill_viridis_c(trans = "log10", labels = label_plain, na.value = "grey88") +
    facet_strata(meta$strata) +
    ggplot2::labs(
      title = c(rate = "Crude rates", exposure = "Central exposure", events = "Events")[[type]],
      y = axis_title(by[2L], meta), fill = legend[[type]],
      caption = if (anyNA(cells$.value)) "Grey cells have no event, or no survivor."
    ) +
    theme_lexi()
}

#' Plot Kaplan-Meier curves
#'
#' Up to five strata have a colour each and their confidence bands. More are drawn without bands,
#' shaded by value when the one stratum is a number such as `entry_age`.
#'
#' @param x,object A `lexi_kaplan_meier`.
#' @param type String: Kaplan-Meier's `"survival"`, or Nelson-Aalen's `"cumhaz"`.
#' @param ... Must be empty.
#' @return A ggplot.
#' @examples
#' lives <- simulate_portfolio(2000, seed = 1)
#' plot(kaplan_meier(lives, c("death", "lapse"), to = "2019-12-31"))
#' @export
plot.lexi_kaplan_meier <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

#' @rdname plot.lexi_kaplan_meier
#' @export
autoplot.lexi_kaplan_meier <- function(object, type = c("survival", "cumhaz"), ...) {
  check_dots_empty(...)
  type <- check_choice(type, c("survival", "cumhaz"))
  meta <- frame_meta(object)
  steps <- curve_corners(plotted_rows(object, meta$strata, 1000L), meta, type)
  few <- nlevels(steps$.stratum) <= 5L
  shaded <- !few && length(meta$strata) == 1L && is.numeric(steps[[meta$strata]])
  colours <- if (few) {
    list(
      ggplot2::geom_ribbon(
        ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$.stratum),
        colour = NA, alpha = 0.2, na.rm = TRUE, show.legend = FALSE
      ),
      ggplot2::scale_colour_manual(
        NULL, values = unname(plot_colours), aesthetics = c("colour", "fill")
      ),
      ggplot2::labs(caption = sprintf("Bands are %s%% intervals.", format_number(100 * meta$level)))
    )
  } else if (shaded) {
    ggplot2::scale_colour_viridis_c(axis_title(meta$strata, meta))
  } else {
    ggplot2::scale_colour_viridis_d(NULL)
  }
  ggplot2::ggplot(steps, ggplot2::aes(
    .data$time, .data$.value,
    group = .data$.stratum, colour = .data[[if (shaded) meta$strata else ".stratum"]]
  )) +
    colours +
    ggplot2::geom_path(linewidth = if (few) 0.7 else 0.3, show.legend = length(meta$strata) > 0L) +
    ggplot2::scale_x_continuous(curve_time_title(meta), labels = label_plain) +
    ggplot2::labs(
      title = c(
        survival = "Kaplan-Meier survival", cumhaz = "Nelson-Aalen cumulative hazard"
      )[[type]],
      subtitle = study_lines(meta),
      y = c(survival = "Survival", cumhaz = "Cumulative hazard")[[type]]
    ) +
    theme_lexi()
}

#' @param curves Data frame of Kaplan-Meier curves, with `.stratum`.
#' @param meta Named list, their description.
#' @param type String, the column to draw.
#' @return Data frame of the corners of their steps: strata, `time`, `.value`, `lower`, `upper`.
#' @noRd
curve_corners <- function(curves, meta, type) {
  if (type == "cumhaz") {
    reach <- stats::qnorm((1 + meta$level) / 2) * curves$cumhaz_se
    stretch <- exp(reach / pmax(curves$cumhaz, 1e-300))
    curves$lower <- curves$cumhaz / stretch
    curves$upper <- curves$cumhaz * stretch
  }
  summarise_strata(curves, c(meta$strata, ".stratum"), function(curve) {
    curve <- take_rows(curve, order(curve$time))
    size <- nrow(curve)
    # Only a curve that still has its first row is known to start from nothing.
    whole <- abs(curve$cumhaz[1L] - curve$n_event[1L] / curve$n_risk[1L]) < 1e-12
    first <- if (whole && meta$by == "duration") meta[["start"]] %||% 0 else curve$time[1L]
    level <- function(values) {
      before <- if (whole) as.numeric(type == "survival") else values[1L]
      rep(c(before, values), each = 2L)[-(2L * size + 2L)]
    }
    list(
      time = c(first, rep(curve$time, each = 2L)), .value = level(curve[[type]]),
      lower = level(curve$lower), upper = level(curve$upper)
    )
  })
}
