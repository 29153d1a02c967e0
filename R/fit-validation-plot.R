#' Diagnostic plots of a validation
#'
#' @param object,x A `lexi_validation` from [validate_fit()].
#' @param type String, the plot:
#'   * `"residuals"`: each cell's residual, with the stretches at fault marked; a map on two axes.
#'   * `"events"`: the events against those expected and their band; on two axes, added up along
#'     each in turn, with a band that takes the cells as independent.
#'   * `"quantiles"`: the residuals against the quantiles of a normal law. Cells that expect less
#'     than one event are left out.
#'   * `"tests"`: the p-value of each test.
#' @param ... Must be empty.
#' @param residual String, the kind of residual: `"deviance"`, `"pearson"` or `"response"`.
#' @return A ggplot, with strata side by side.
#' @examples
#' cells <- exposure(simulate_portfolio(50000, seed = 1), event = "death")
#' checks <- validate_fit(graduate_whittaker(cells, lambda = 1000))
#' plot(checks)
#' plot(checks, "events")
#' @export
autoplot.lexi_validation <- function(object, type = c("residuals", "events", "quantiles", "tests"),
                                     ..., residual = c("deviance", "pearson", "response")) {
  check_dots_empty(...)
  type <- check_choice(type, c("residuals", "events", "quantiles", "tests"))
  residual <- check_choice(residual, c("deviance", "pearson", "response"))
  meta <- result_meta(object)
  cells <- with_stratum(meta$cells, meta$strata)
  cells$.resid <- cells[[residual]]
  plot <- switch(type,
    residuals = plot_checked_residuals(cells, meta, residual),
    events = plot_checked_events(cells, meta),
    quantiles = plot_checked_quantiles(cells, meta, residual),
    tests = plot_checked_tests(object, meta)
  )
  plot + ggplot2::labs(title = meta$title) + theme_lexi()
}

#' @rdname autoplot.lexi_validation
#' @export
plot.lexi_validation <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

residual_titles <- c(
  deviance = "Deviance residual", pearson = "Pearson residual",
  response = "Crude less graduated rate"
)

#' @param cells Data frame of a validation's cells, with `.stratum` and `.resid`.
#' @param meta Named list, the description of the validation.
#' @param residual String, a name in `residual_titles`.
#' @return A ggplot.
#' @noRd
plot_checked_residuals <- function(cells, meta, residual) {
  by <- map_axes(meta)
  faults <- with_stratum(meta$stretches, meta$strata)
  faults <- faults[faults$p_value < 1 - meta$level, ]
  edge <- function(axis, end, margin) faults[[paste0(axis, end)]] + margin
  faults$.left <- edge(by[1L], "_from", -0.5)
  faults$.right <- edge(by[1L], "_to", 0.5)
  faults$.bottom <- edge(by[length(by)], "_from", if (length(by) == 2L) -0.5 else -Inf)
  faults$.top <- edge(by[length(by)], "_to", if (length(by) == 2L) 0.5 else Inf)
  mark <- function(...) {
    corners <- ggplot2::aes(
      xmin = .data$.left, xmax = .data$.right, ymin = .data$.bottom, ymax = .data$.top
    )
    if (nrow(faults)) ggplot2::geom_rect(corners, faults, inherit.aes = FALSE, ...)
  }
  scaled <- residual != "response"
  plot <- if (length(by) == 2L) {
    limit <- if (scaled) 4 else max(abs(cells$.resid))
    plot_cell_map(cells, meta, pmin(pmax(cells$.resid, -limit), limit)) +
      mark(fill = NA, colour = "black") +
      ggplot2::scale_fill_gradient2(
        NULL,
        low = plot_colours[["line"]], high = plot_colours[["accent"]], limits = c(-limit, limit)
      )
  } else {
    ggplot2::ggplot(cells, ggplot2::aes(.data[[by]], .data$.resid)) +
      mark(fill = plot_colours[["accent"]], alpha = 0.15) +
      ggplot2::geom_hline(yintercept = c(-2, 2) * scaled, colour = "grey60", linetype = "dashed") +
      ggplot2::geom_col(fill = plot_colours[["line"]], width = 0.7) +
      facet_strata(meta$strata) +
      ggplot2::labs(x = axis_title(by, meta), y = residual_titles[[residual]])
  }
  plot + ggplot2::labs(
    subtitle = paste0(residual_titles[[residual]], ": positive where the rates are below the data"),
    caption = if (nrow(faults)) "Marked: stretches that depart by more than chance explains."
  )
}

#' @inheritParams plot_checked_residuals
#' @return A ggplot.
#' @noRd
plot_checked_events <- function(cells, meta) {
  totals <- stack_frames(lapply(meta$by, function(axis) {
    sums <- sum_cells(cells, c(".stratum", axis), c("events", "expected", "variance"))
    cbind(sums[-2L], .x = sums[[axis]], .axis = axis_title(axis, meta))
  }))
  totals$lower <- count_quantile((1 - meta$level) / 2, totals$expected, totals$variance)
  totals$upper <- count_quantile((1 + meta$level) / 2, totals$expected, totals$variance)
  totals$.outside <- totals$events < totals$lower | totals$events > totals$upper
  panels <- c(if (length(meta$strata)) ".stratum", if (length(meta$by) == 2L) ".axis")
  colours <- c("FALSE" = plot_colours[["point"]], "TRUE" = plot_colours[["accent"]])
  ggplot2::ggplot(totals, ggplot2::aes(.data$.x)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      fill = plot_colours[["line"]], alpha = 0.18
    ) +
    ggplot2::geom_line(ggplot2::aes(y = .data$expected), colour = plot_colours[["line"]]) +
    ggplot2::geom_point(ggplot2::aes(y = .data$events, colour = .data$.outside), size = 1.3) +
    ggplot2::scale_colour_manual(values = colours, guide = "none") +
    ggplot2::scale_y_continuous("Events", labels = label_plain) +
    (if (length(panels)) ggplot2::facet_wrap(panels, scales = "free")) +
    ggplot2::labs(
      x = if (length(meta$by) == 1L) axis_title(meta$by, meta),
      subtitle = sprintf("Observed and expected events, with a %g%% band", 100 * meta$level)
    )
}

#' @inheritParams plot_checked_residuals
#' @return A ggplot.
#' @noRd
plot_checked_quantiles <- function(cells, meta, residual) {
  cells <- cells[cells$expected >= min(1, max(cells$expected)), ]
  ggplot2::ggplot(cells, ggplot2::aes(sample = .data$.resid)) +
    (if (residual != "response") ggplot2::geom_abline(colour = "grey50")) +
    ggplot2::geom_qq(colour = plot_colours[["line"]], size = 1.3) +
    facet_strata(meta$strata) +
    ggplot2::labs(
      x = "Normal quantile", y = residual_titles[[residual]],
      subtitle = "Points steeper than the line show more scatter than the fit allows for"
    )
}

#' @param x A `lexi_validation`.
#' @inheritParams plot_checked_residuals
#' @return A ggplot.
#' @noRd
plot_checked_tests <- function(x, meta) {
  checks <- with_stratum(x, meta$strata)
  checks <- checks[!is.na(checks$p_value), ]
  titles <- check_titles(checks, meta, result_phrases)
  checks$.title <- factor(titles, rev(unique(titles)))
  colours <- plot_colours[c("green", "gold", "accent", "bar", "point")]
  names(colours) <- c("pass", "doubt", "fail", "built_in", "too_few")
  ggplot2::ggplot(checks, ggplot2::aes(pmax(.data$p_value, 1e-4), .data$.title)) +
    ggplot2::geom_vline(xintercept = 1 - meta$level, colour = "grey50", linetype = "dashed") +
    ggplot2::geom_point(ggplot2::aes(colour = .data$outcome), size = 2.5) +
    ggplot2::scale_colour_manual(
      NULL,
      values = colours, labels = function(codes) tolower(result_phrases[paste0("outcome_", codes)])
    ) +
    ggplot2::scale_x_log10(
      "p-value",
      limits = c(1e-4, 1), breaks = 10^(-4:0), labels = c("<0.0001", "0.001", "0.01", "0.1", "1")
    ) +
    facet_strata(meta$strata) +
    ggplot2::labs(y = NULL, subtitle = "A test left of the dashed line speaks against the rates")
}
