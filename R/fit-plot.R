#' Plot a fit
#'
#' @param object,x A `lexi_fit`.
#' @param type String, the plot:
#'   * `"rates"`: on one axis, the crude and graduated rates with their interval on a log scale
#'     and the exposure beneath; on two, the same as `"heatmap"`.
#'   * `"heatmap"`, `"slices"`, `"perspective"`: three views of a surface.
#'   * `"residuals"`: deviance residuals, allowing for the dispersion.
#'   * `"survival"`: the survivors that the rates imply.
#'   * `"search"`: the criterion against the degrees of freedom, if the fit chose its smoothing.
#'   * Others that a method's help page names.
#' @param ... Arguments of the plot. `"slices"` and `"survival"` take `at`, a numeric vector of the
#'   values of the other axis at which a surface is cut, and `"slices"` takes `along`, the string
#'   that names the horizontal axis. `"perspective"` takes `theta`, the turn in degrees.
#' @return A ggplot, with strata side by side.
#' @examples
#' portfolio <- simulate_portfolio(20000, seed = 1)
#' cells <- exposure(portfolio, event = "death", strata = "sex")
#' fit <- graduate_whittaker(cells, lambda = 1000)
#' plot(fit)
#' plot(fit, "residuals")
#' @export
autoplot.lexi_fit <- function(object, type = "rates", ...) {
  surface <- length(check_fit(object)$meta$by) == 2L
  plots <- c(
    list(rates = if (surface) plot_fit_heatmap else plot_fit_curve),
    if (surface) {
      list(heatmap = plot_fit_heatmap, slices = plot_fit_slices, perspective = plot_fit_perspective)
    },
    list(residuals = plot_fit_residuals, survival = plot_fit_survival, search = plot_fit_search),
    model_plots(object$parts[[1L]][["model"]])
  )
  draw <- plots[[check_choice(type, names(plots))]]
  unknown <- setdiff(...names(), c("", names(formals(draw))))
  if (length(unknown)) do.call(check_dots_empty, list(...)[unknown])
  draw(object, ...)
}

#' @rdname autoplot.lexi_fit
#' @export
plot.lexi_fit <- function(x, type = "rates", ...) {
  draw_plot(autoplot(x, type, ...))
}

#' The plots that only one method has
#'
#' @param model The `model` that the method stored, or `NULL`.
#' @return Named list of functions, each of a fit and its own arguments, that return a ggplot.
#' @noRd
model_plots <- function(model) {
  UseMethod("model_plots")
}

#' @export
model_plots.default <- function(model) {
  list()
}

#' @param fit A `lexi_fit`.
#' @return Data frame of its cells, residuals and `.stratum`.
#' @noRd
fit_plot_data <- function(fit) {
  with_stratum(augment(fit), fit$meta$strata)
}

#' @param meta Named list, the description of a fit.
#' @return String, the title of an axis of rates.
#' @noRd
rate_title <- function(meta) {
  sprintf("Rate per %s", rate_unit(meta))
}

#' @param fit A `lexi_fit` on one axis.
#' @return A ggplot.
#' @noRd
plot_fit_curve <- function(fit) {
  cells <- fit_plot_data(fit)
  cells$.x <- cells[[fit$meta$by]]
  panels <- factor(1:2, labels = c(rate_title(fit$meta), "Exposure"))
  limits <- log10(rate_limits(cells))
  # Both panels share one y scale, so that their heights can differ in a single ggplot: rates are
  # drawn as logarithms, and exposure is lifted above any of them.
  lift <- 1000
  height <- diff(limits) / 4 / max(cells$central)
  rates <- cbind(cells, .panel = panels[1L])
  bars <- cbind(cells, .panel = panels[2L], .top = lift + height * cells$central)
  breaks <- function(range) {
    if (range[1L] < lift / 2) {
      return(decade_breaks(range))
    }
    lift + height * pretty(c(0, max(cells$central)), 2L)
  }
  labels <- function(y) label_plain(signif(ifelse(y < lift / 2, 10^y, (y - lift) / height), 6L))
  ggplot2::ggplot(rates, ggplot2::aes(.data$.x)) +
    rate_layers(rates, limits) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$.x - 0.45, xmax = .data$.x + 0.45, ymin = lift, ymax = .data$.top),
      bars, fill = plot_colours[["bar"]]
    ) +
    ggplot2::facet_grid(
      if (length(fit$meta$strata)) .panel ~ .stratum else .panel ~ .,
      scales = "free_y", space = "free_y", switch = "y"
    ) +
    ggplot2::scale_y_continuous(NULL, breaks = breaks, labels = labels) +
    ggplot2::labs(x = axis_title(fit$meta$by, fit$meta)) +
    rate_captions(fit) +
    theme_lexi() +
    ggplot2::theme(
      strip.placement = "outside", strip.clip = "off",
      strip.text.y = ggplot2::element_text(size = 11)
    )
}

#' @param cells Data frame with `crude` and `mu`.
#' @return Numeric vector of two: the range to show, which a vast interval must not stretch.
#' @noRd
rate_limits <- function(cells) {
  range(cells$mu, cells$crude[which(cells$crude > 0)]) * c(1 / 1.5, 1.5)
}

#' @param cells Data frame of a fit's cells, with the horizontal axis as `.x`.
#' @param limits Numeric vector of two, the range of the decimal logarithm of rates.
#' @return List of ggplot2 layers: band, crude points and curve, as decimal logarithms.
#' @noRd
rate_layers <- function(cells, limits) {
  clip <- function(rate) pmin(pmax(log10(rate), limits[1L]), limits[2L])
  list(
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = clip(.data$mu_lower), ymax = clip(.data$mu_upper)),
      cells[!is.na(cells$mu_lower), ], fill = plot_colours[["line"]], alpha = 0.18
    ),
    ggplot2::geom_point(
      ggplot2::aes(y = log10(.data$crude)), cells[which(cells$crude > 0), ],
      colour = plot_colours[["point"]], size = 1.1, alpha = 0.75
    ),
    ggplot2::geom_point(
      ggplot2::aes(y = limits[1L]), cells[which(cells$crude == 0), ],
      colour = plot_colours[["point"]], shape = 6, size = 0.9, alpha = 0.6
    ),
    ggplot2::geom_line(
      ggplot2::aes(y = log10(.data$mu)), cells, colour = plot_colours[["line"]], linewidth = 0.8
    )
  )
}

#' @param fit A `lexi_fit`.
#' @return ggplot2 labels that explain `rate_layers()`.
#' @noRd
rate_captions <- function(fit) {
  ggplot2::labs(
    title = fit$title,
    subtitle = sprintf("Crude and graduated rates, %g%% interval, log scale", 100 * fit$level),
    caption = if (any(fit$experience$events == 0)) "Triangles: cells with exposure and no event."
  )
}

#' @param fit A `lexi_fit`.
#' @return A ggplot.
#' @noRd
plot_fit_residuals <- function(fit) {
  cells <- fit_plot_data(fit)
  dispersion <- glance(fit)$dispersion[match_parts(fit, cells)]
  cells$.resid <- cells$.resid / sqrt(dispersion)
  cells <- cells[!is.na(cells$.resid), ]
  by <- fit$meta$by
  plot <- if (length(by) == 2L) {
    plot_cell_map(cells, fit$meta, pmin(pmax(cells$.resid, -4), 4)) +
      ggplot2::scale_fill_gradient2(
        NULL, low = plot_colours[["line"]], high = plot_colours[["accent"]], limits = c(-4, 4)
      )
  } else {
    ggplot2::ggplot(cells, ggplot2::aes(.data[[by]], .data$.resid)) +
      ggplot2::geom_hline(yintercept = 0, colour = "grey40") +
      ggplot2::geom_hline(yintercept = c(-2, 2), colour = "grey60", linetype = "dashed") +
      ggplot2::geom_point(colour = plot_colours[["line"]]) +
      facet_strata(fit$meta$strata) +
      ggplot2::labs(x = axis_title(by, fit$meta), y = "Residual") +
      theme_lexi()
  }
  plot + ggplot2::labs(
    title = fit$title, subtitle = "Deviance residuals: about 1 in 20 should lie beyond 2 or -2"
  )
}

#' @param fit A `lexi_fit`.
#' @param at Numeric vector or `NULL`: where to cut a surface.
#' @return A ggplot.
#' @noRd
plot_fit_survival <- function(fit, at = NULL) {
  meta <- fit$meta
  along <- table_direction(meta)
  across <- setdiff(meta$by, along)
  cells <- with_stratum(as_rate_table(fit), meta$strata)
  if (length(across)) cells <- cut_slices(cells, across, at, meta)
  line <- if (length(across)) {
    list(
      ggplot2::geom_line(ggplot2::aes(colour = .data$.slice), linewidth = 0.8),
      ggplot2::scale_colour_viridis_d(NULL, end = 0.85)
    )
  } else {
    ggplot2::geom_line(colour = plot_colours[["line"]], linewidth = 0.8)
  }
  ggplot2::ggplot(cells, ggplot2::aes(.data[[along]], .data$lx / 1e5)) +
    line +
    facet_strata(meta$strata) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::labs(
      x = axis_title(along, meta), y = "Share remaining", title = fit$title,
      subtitle = "Survival under the graduated rates, from the first cell"
    ) +
    theme_lexi()
}

#' @param fit A `lexi_fit`.
#' @return A ggplot.
#' @noRd
plot_fit_search <- function(fit) {
  if (any(vapply(fit$parts, function(part) is.null(part[["search"]]), NA))) {
    stop_lexi(c(
      "This fit made no search, so there is none to plot.",
      i = "Leave its tuning argument {.code NULL} to have it chosen from the data."
    ), "argument")
  }
  strata <- fit$meta$strata
  criterion <- names(fit$parts[[1L]]$search)[2L]
  tried <- with_stratum(by_stratum(fit, function(part) part$search), strata)
  mapping <- if (!is.null(tried[["group"]])) ggplot2::aes(colour = factor(.data$group))
  ggplot2::ggplot(tried, ggplot2::aes(.data$edf, .data[[criterion]])) +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$edf), with_stratum(glance(fit), strata),
      colour = plot_colours[["accent"]], linetype = "dashed"
    ) +
    ggplot2::geom_line(mapping, alpha = 0.4, na.rm = TRUE) +
    ggplot2::geom_point(mapping, size = 1.3, na.rm = TRUE) +
    ggplot2::scale_colour_viridis_d(NULL, end = 0.85) +
    facet_strata(strata, scales = "free") +
    ggplot2::labs(
      x = "Effective degrees of freedom", y = criterion, title = fit$title,
      subtitle = "The fits that were tried; the dashed line marks the choice"
    ) +
    theme_lexi()
}
