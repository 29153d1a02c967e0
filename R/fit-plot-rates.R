# A fit's rates: against the crude ones and the reference, as a map, and as survivors.

#' @param fit A `lexi_fit` on one axis.
#' @return A ggplot.
#' @noRd
plot_fit_curve <- function(fit) {
  plot_fit_slices(fit)
}

#' @param fit A `lexi_fit`. A curve is its own one slice, and has its exposure beneath.
#' @param along String or `NULL`, the horizontal axis.
#' @param at Numeric vector or `NULL`, values of the other.
#' @return A ggplot.
#' @noRd
plot_fit_slices <- function(fit, along = NULL, at = NULL) {
  meta <- fit$meta
  along <- check_choice(along %||% table_direction(meta), meta$by, "along")
  cells <- fit_plot_data(fit)
  cells$.centre <- cells[[along]]
  graduated <- new_sheet(cells, meta, along)
  at <- slice_places(graduated, at)
  rates <- cut_slices(graduated, at)$cells
  sheet <- cut_slices(new_sheet(as_observed(cells, fit), meta, along), at)
  seen <- sheet$cells
  # A band's rate is that of the centre of its exposure, which need not be its middle.
  seen$.x <- seen$.centre
  limits <- rate_limits(seen$crude, c(rates$mu, rates[[".reference"]]), margin = 1.4)
  plot <- sheet_plot(sheet, facet_slices(sheet)) + ggplot2::geom_ribbon(
    ggplot2::aes(ymin = clip_to(.data$mu_lower, limits), ymax = clip_to(.data$mu_upper, limits)),
    take_rows(rates, !is.na(rates$mu_lower)), fill = plot_colours[["line"]], alpha = 0.18
  )
  plot <- add_crude_rates(plot, seen, seen$crude, limits) +
    curve_layers(rates, rates$mu, ".slice", colour = plot_colours[["line"]]) +
    ggplot2::labs(
      title = fit$title,
      subtitle = sprintf("Crude and graduated rates, %g%% interval, log scale", 100 * fit$level)
    )
  plot <- mark_curve_jumps(plot, fit, rates, along)
  plot <- switch(sheet$shape,
    curve = add_notes(plot + exposure_layers(seen, limits, meta), band_exposure_note(seen)),
    map = add_notes(plot + log_axis(rate_title(meta), limits), if (any(seen$.across_span > 1)) {
      "The crude rates are those of the whole band that each slice crosses."
    })
  )
  plot + reference_layers(fit, rates, rates[[".reference"]], colour = plot_colours[["green"]])
}

#' @inheritParams plot_fit_slices
#' @param cells Data frame from `cut_slices()`.
#' @param y Numeric vector, the reference's value in each cell.
#' @param mapping,... Passed to `curve_layers()`.
#' @return List that gives a ggplot the fit's reference and its name; `NULL` if it has none.
#' @noRd
reference_layers <- function(fit, cells, y, mapping = ggplot2::aes(), ...) {
  if (is.null(fit$reference)) {
    return(NULL)
  }
  name <- frame_meta(fit$reference)[["name"]]
  cells$.key <- if (is.null(name)) "Reference table" else paste("Reference:", name)
  mapping["linetype"] <- ggplot2::aes(linetype = .data$.key)
  list(
    curve_layers(cells, y, ".slice", mapping, ..., linewidth = 0.6),
    ggplot2::scale_linetype_manual(NULL, values = "42"),
    ggplot2::theme(legend.position = "bottom", legend.justification = "left")
  )
}

#' @param fit A `lexi_fit` whose shape is a map.
#' @return A ggplot.
#' @noRd
plot_fit_heatmap <- function(fit) {
  sheet <- new_sheet(fit_plot_data(fit), fit$meta)
  cells <- sheet$cells
  spread <- spread_experience(fit)
  rows <- match_rows(cells, spread, c(fit$meta$strata, fit$meta$by))
  empty <- take_rows(cells, is.na(rows) | spread$central[rows] == 0)
  plot <- sheet_map(sheet, cells$mu, new_fill(rate_title(fit$meta), range(cells$mu), log = TRUE)) +
    ggplot2::geom_tile(
      ggplot2::aes(y = .data$.across), empty, width = 1, height = 1, fill = "white", alpha = 0.45
    ) +
    ggplot2::labs(title = fit$title, subtitle = "Graduated rates, log scale")
  mark_map_jumps(add_notes(plot, if (nrow(empty)) "Pale cells have no exposure."), fit, sheet)
}

#' @inheritParams plot_fit_slices
#' @return A ggplot.
#' @noRd
plot_fit_survival <- function(fit, at = NULL) {
  sheet <- new_sheet(fit_plot_data(fit), fit$meta)
  sheet <- cut_slices(sheet, slice_places(sheet, at, panels = FALSE))
  cells <- sheet$cells
  remaining <- function(mu) exp(mu - stats::ave(mu, cells$.stratum, cells$.slice, FUN = cumsum))
  mapping <- ggplot2::aes(colour = .data$.slice)
  sheet_plot(sheet) +
    curve_layers(cells, remaining(cells$mu), ".slice", mapping) +
    reference_layers(fit, cells, remaining(cells[[".reference"]]), mapping) +
    ggplot2::scale_colour_manual(
      NULL, values = line_colours(nlevels(cells$.slice)),
      guide = if (length(sheet$across)) "legend" else "none"
    ) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::guides(y = sparse_ticks()) +
    ggplot2::labs(
      y = "Share remaining", title = fit$title,
      subtitle = "Survival under the graduated rates, from the first cell"
    )
}
