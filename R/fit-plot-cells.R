# A fit's cells as plots need them, and the plots of one value in each cell.

#' @param fit A `lexi_fit`.
#' @return Data frame of its cells, residuals and `.stratum`, with the force of any `.reference`.
#' @noRd
fit_plot_data <- function(fit) {
  cells <- with_stratum(augment(fit), fit$meta$strata)
  if (!is.null(fit$reference)) {
    cells$.reference <- exp(unlist(lapply(fit$parts, `[[`, c("grid", "log_reference"))))
  }
  cells
}

#' @inheritParams fit_plot_data
#' @param cells Data frame from `fit_plot_data()`.
#' @return `cells`, in which the one that holds a band's events has the band's start and widths.
#' @noRd
as_observed <- function(cells, fit) {
  widths <- width_columns(fit$meta)
  holders <- experience_places(fit)
  for (axis in names(widths)) {
    cells[[axis]][holders] <- fit$experience[[axis]]
    cells[[widths[[axis]]]] <- 1L
    cells[[widths[[axis]]]][holders] <- fit$experience[[widths[[axis]]]]
  }
  cells
}

#' Show a value of each cell, as steps or as a map
#'
#' @inheritParams fit_plot_data
#' @param column String, a column of `augment(fit)`.
#' @param name,subtitle Strings.
#' @param logarithmic Flag, for a map's colours.
#' @return A ggplot.
#' @noRd
plot_cell_values <- function(fit, column, name, subtitle, logarithmic = FALSE) {
  sheet <- new_sheet(fit_plot_data(fit), fit$meta)
  values <- sheet$cells[[column]]
  plot <- switch(sheet$shape,
    curve = sheet_plot(sheet) +
      ggplot2::geom_step(
        ggplot2::aes(y = .data[[column]]), direction = "mid", colour = plot_colours[["line"]],
        linewidth = 0.8
      ) +
      ggplot2::expand_limits(y = 0) +
      ggplot2::labs(y = name),
    map = {
      if (logarithmic) values[values <= 0] <- NA
      sheet_map(sheet, values, new_fill(name, range(values, finite = TRUE), logarithmic))
    }
  )
  plot + ggplot2::labs(title = fit$title, subtitle = subtitle)
}

# A standardised residual of this size is a plain fault, and a larger one says no more.
plain_residual <- 4

#' @param residuals Numeric vector.
#' @param standardised Flag: they are in standard deviations.
#' @return Numeric vector of two, the limits of their scale.
#' @noRd
residual_limits <- function(residuals, standardised = TRUE) {
  limits <- bulk_limits(residuals, standardised * c(-2, 2), standardised * plain_residual)
  limits + c(-1, 1) * diff(limits) / 10
}

#' @param sheet Named list from `new_sheet()`, whose cells have a `.resid`.
#' @inheritParams residual_limits
#' @return A ggplot.
#' @noRd
residual_map <- function(sheet, standardised = TRUE) {
  residuals <- sheet$cells$.resid
  limit <- if (standardised) plain_residual else max(abs(residual_limits(residuals, FALSE)))
  sheet_map(sheet, residuals, new_fill(NULL, c(-limit, limit), centre = 0))
}

#' @inheritParams fit_plot_data
#' @return A ggplot.
#' @noRd
plot_fit_residuals <- function(fit) {
  cells <- as_observed(fit_plot_data(fit), fit)
  cells$.resid <- cells$.resid / sqrt(glance(fit)$dispersion[match_strata(fit, cells)])
  sheet <- new_sheet(take_rows(cells, !is.na(cells$.resid)), fit$meta)
  residuals <- sheet$cells$.resid
  plot <- switch(sheet$shape,
    curve = add_points(
      sheet_plot(sheet) +
        ggplot2::geom_hline(yintercept = 0, colour = "grey40") +
        ggplot2::geom_hline(yintercept = c(-2, 2), colour = "grey60", linetype = "dashed") +
        ggplot2::guides(y = sparse_ticks()) +
        ggplot2::labs(y = "Residual"),
      sheet$cells, residuals, clip_to(residuals, residual_limits(residuals)),
      colour = plot_colours[["line"]], size = 1.5
    ),
    map = residual_map(sheet)
  )
  plot + ggplot2::labs(
    title = fit$title, subtitle = "Deviance residuals: about 1 in 20 should lie beyond 2 or -2"
  )
}

#' @param meta Named list, the description of results that keep a band in one of its cells.
#' @return String; `NULL` without bands.
#' @noRd
band_centre_note <- function(meta) {
  if (length(width_columns(meta))) "Each band is drawn at the centre of its exposure."
}
