#' Plot an experience study: crude rates and exposed to risk
#'
#' Along one axis, the crude rates with their intervals on a log scale, and the exposure beneath.
#' Along two, a heat map. Strata and further axes have a panel each, for at most 36 strata; if a
#' further axis has too many values, a few are drawn. To add an axis up instead, leave it out of
#' `by` in [as_experience()].
#'
#' A rate far from all the others is drawn at the edge of the scale, and the caption counts such
#' rates. A band is drawn over its whole width. The rates of an experience are those that a
#' graduation follows: see [lexi_timing].
#'
#' @param x,object A `lexi_experience` or a `lexi_crude_rates`.
#' @param type String, for a map: the `"rate"`, the central `"exposure"` or the `"events"`.
#' @param ... For `plot()`, the arguments of `autoplot()`; otherwise must be empty.
#' @inherit autoplot.lexi_fit return
#' @concept experience study
#' @concept exposed to risk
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
  autoplot(period_rates(object), type, ...)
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
  sheet <- new_sheet(check_plotted_strata(object, max_plot_panels), meta)
  plot <- switch(sheet$shape, curve = plot_crude_curve(sheet), map = plot_crude_map(sheet, type))
  plot + ggplot2::labs(subtitle = study_lines(meta))
}

#' @param x Data frame with a description.
#' @param most Integer, the most strata that can be told apart.
#' @return `x`, if it can be drawn.
#' @noRd
check_plotted_strata <- function(x, most) {
  if (!nrow(x)) stop_lexi(c("There are no rows to plot.", i = "Keep at least one."), "data")
  count <- length(group_rows(x, frame_meta(x)$strata))
  if (count > most) {
    stop_lexi(c(
      "{count} strata are too many to plot: the limit is {most}.",
      i = "Pick some with {.fun subset}."
    ), "limit")
  }
  x
}

#' @param sheet Named list from `new_sheet()`, of crude rates.
#' @return A ggplot: rates above, exposure beneath.
#' @noRd
plot_crude_curve <- function(sheet) {
  cells <- sheet$cells
  colour <- plot_colours[["line"]]
  limits <- rate_limits(cells$mu, firm = cells$events >= firm_events, margin = 2.5)
  intervals <- ggplot2::aes(
    ymin = clip_to(.data$mu_lower, limits), ymax = clip_to(.data$mu_upper, limits)
  )
  plot <- sheet_plot(sheet) +
    exposure_layers(cells, limits, sheet$meta) +
    ggplot2::geom_linerange(
      intervals, take_rows(cells, cells$events > 0), colour = colour, alpha = 0.35, na.rm = TRUE
    ) +
    ggplot2::labs(title = "Crude rates")
  add_notes(
    add_crude_rates(plot, cells, cells$mu, limits, colour), band_exposure_note(cells),
    sprintf("Log scale. Lines are %s intervals, cut at its edge.", label_percent(sheet$meta$level))
  )
}

#' @inheritParams plot_crude_curve
#' @param type String: `"rate"`, `"exposure"` or `"events"`.
#' @return A ggplot, a heat map.
#' @noRd
plot_crude_map <- function(sheet, type) {
  cells <- sheet$cells
  values <- cells[[c(rate = "mu", exposure = "central", events = "events")[[type]]]]
  values[which(values <= 0)] <- NA
  legend <- c(
    rate = rate_title(sheet$meta), exposure = paste0(rate_unit(sheet$meta), "s"), events = "Events"
  )
  limits <- rate_limits(values, firm = type != "rate" | cells$events >= firm_events, margin = 1.001)
  plot <- sheet_map(sheet, values, new_fill(legend[[type]], limits, log = TRUE)) + ggplot2::labs(
    title = c(rate = "Crude rates", exposure = "Central exposure", events = "Events")[[type]]
  )
  add_notes(plot, if (anyNA(values)) {
    if (type == "exposure") "Grey cells have no exposure." else "Grey cells have no event."
  })
}
