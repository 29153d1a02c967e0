#' Plot Kaplan-Meier curves
#'
#' Up to five strata have a colour each and their confidence bands. More are shaded by value, if
#' the one stratum is a number such as `entry_age`. Otherwise up to eight have a colour each, up to
#' 36 a panel each, and more are drawn in one colour.
#'
#' @param x,object A `lexi_kaplan_meier`.
#' @param type String: Kaplan-Meier's `"survival"`, or Nelson-Aalen's `"cumhaz"`.
#' @param ... For `plot()`, the arguments of `autoplot()`; otherwise must be empty.
#' @inherit autoplot.lexi_fit return
#' @concept decrement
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
  curves <- with_stratum(check_plotted_strata(object, 1000L), meta$strata)
  steps <- curve_corners(curves, meta, type)
  ggplot2::ggplot(steps, ggplot2::aes(.data$time, .data$.value, group = .data$.stratum)) +
    step_layers(steps, meta) +
    ggplot2::scale_x_continuous(
      curve_time_title(meta), labels = label_plain, guide = sparse_ticks()
    ) +
    ggplot2::guides(y = sparse_ticks()) +
    ggplot2::labs(
      title = c(
        survival = "Kaplan-Meier survival", cumhaz = "Nelson-Aalen cumulative hazard"
      )[[type]],
      subtitle = study_lines(meta),
      y = c(survival = "Survival", cumhaz = "Cumulative hazard")[[type]]
    ) +
    theme_lexi()
}

#' @param steps Data frame from `curve_corners()`.
#' @param meta Named list, the description of the curves.
#' @return List that gives a ggplot the curves, told apart as well as their number allows.
#' @noRd
step_layers <- function(steps, meta) {
  count <- nlevels(steps$.stratum)
  bands <- function(...) {
    level <- label_percent(meta$level)
    list(
      ggplot2::geom_ribbon(..., alpha = 0.2, na.rm = TRUE, show.legend = FALSE),
      ggplot2::labs(caption = sprintf("Bands are %s intervals, cut at the panel's edge.", level))
    )
  }
  ends <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$.stratum)
  line <- plot_colours[["line"]]
  if (count > 5L && length(meta$strata) == 1L && is.numeric(steps[[meta$strata]])) {
    list(
      ggplot2::geom_path(ggplot2::aes(colour = .data[[meta$strata]]), linewidth = 0.3),
      ggplot2::scale_colour_viridis_c(axis_title(meta$strata, meta))
    )
  } else if (count <= max_coloured_lines) {
    list(
      if (count <= 5L) bands(ends),
      ggplot2::geom_path(
        ggplot2::aes(colour = .data$.stratum), linewidth = 0.7,
        show.legend = length(meta$strata) > 0L
      ),
      ggplot2::scale_colour_manual(
        NULL, values = line_colours(count), aesthetics = c("colour", "fill")
      )
    )
  } else if (count <= max_plot_panels) {
    ends$fill <- NULL
    list(bands(ends, fill = line), ggplot2::geom_path(colour = line), facet_strata(meta$strata))
  } else {
    list(
      ggplot2::geom_path(colour = line, linewidth = 0.3, alpha = 0.5),
      ggplot2::labs(caption = "A line for each stratum. Pick some with subset() to name them.")
    )
  }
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
    # The band of the last few lives must not flatten the curves.
    curves$upper <- pmin(curves$cumhaz * stretch, 1.5 * max(curves$cumhaz))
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
