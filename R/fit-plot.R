#' Plot a graduation
#'
#' The graduated force of mortality, or of any other decrement, against the crude rates. A fit's
#' reference table is a dashed line on curves, slices and survival. A crude rate or a residual far
#' from all the others is drawn at the edge of the scale, and the caption counts such points. A
#' band's crude rate is drawn over its whole width. The jumps that [graduate()] kept are marked.
#' Strata have a panel each.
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
#' @return `plot()` draws, also in a loop or a function, and returns its ggplot invisibly.
#'   `autoplot()` returns the ggplot undrawn, to add to or to save.
#' @concept force of mortality
#' @concept decrement
#' @examples
#' portfolio <- simulate_portfolio(20000, seed = 1)
#' cells <- exposure(portfolio, event = "death", strata = "sex")
#' fit <- graduate_whittaker(cells, lambda = 1000)
#' plot(fit)
#' plot(fit, "residuals")
#' autoplot(fit) + ggplot2::labs(title = "Mortality of our members")
#' @export
autoplot.lexi_fit <- function(object, type = "rates", ...) {
  layout <- cell_layout(check_fit(object)$meta)
  plots <- c(
    switch(layout$shape,
      curve = list(rates = plot_fit_curve),
      map = list(rates = plot_fit_heatmap, heatmap = plot_fit_heatmap, slices = plot_fit_slices)
    ),
    if (length(layout$across) && !length(layout$further)) list(perspective = plot_fit_perspective),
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
#' @return A ggplot.
#' @noRd
plot_fit_search <- function(fit) {
  if (any(vapply(fit$parts, function(stratum_fit) is.null(stratum_fit[["search"]]), NA))) {
    stop_lexi(c(
      "This fit made no search, so there is none to plot.",
      i = "Leave its tuning argument {.code NULL} to have it chosen from the data."
    ), "argument")
  }
  strata <- fit$meta$strata
  criterion <- names(fit$parts[[1L]]$search)[2L]
  tried <- with_stratum(by_stratum(fit, function(stratum_fit) stratum_fit$search), strata)
  mapping <- if (!is.null(tried[["group"]])) ggplot2::aes(colour = factor(.data$group))
  lines <- group_rows(tried, c(".stratum", intersect("group", names(tried))))
  lines <- lapply(lines, function(rows) rows[is.finite(tried[[criterion]][rows])])
  joined <- unlist(lines[lengths(lines) > 1L])
  ggplot2::ggplot(tried, ggplot2::aes(.data$edf, .data[[criterion]])) +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$edf), with_stratum(glance(fit), strata),
      colour = plot_colours[["accent"]], linetype = "dashed"
    ) +
    ggplot2::geom_line(mapping, take_rows(tried, as.integer(joined)), alpha = 0.4) +
    ggplot2::geom_point(mapping, size = 1.3, na.rm = TRUE) +
    ggplot2::scale_colour_viridis_d(NULL, end = 0.85) +
    facet_strata(strata, scales = "free") +
    ggplot2::guides(x = sparse_ticks(), y = sparse_ticks()) +
    ggplot2::labs(
      x = "Effective degrees of freedom", y = criterion, title = fit$title,
      subtitle = "The fits that were tried; the dashed line marks the choice"
    ) +
    theme_lexi()
}
