#' Diagnostic plots of a validation
#'
#' Residuals and actual against expected events (A/E), with a panel for each stratum. A point far
#' from all the others is drawn at the edge of the scale, and the caption counts such points.
#'
#' @param object,x A `lexi_validation` from [validate_fit()].
#' @param type String, the plot:
#'   * `"residuals"`: each cell's residual, with the stretches at fault and the cells that stand
#'     out marked; a map on two axes.
#'   * `"events"`: the events against those expected and their band; on two axes, added up along
#'     each in turn, with a band that takes the cells as independent.
#'   * `"quantiles"`: the residuals against the quantiles of a normal law. Cells that expect less
#'     than one event are left out.
#'   * `"tests"`: the p-value of each test; beyond four strata, its outcome.
#' @param ... For `plot()`, the arguments of `autoplot()`; otherwise must be empty.
#' @param residual String, the kind of residual: `"deviance"`, `"pearson"` or `"response"`.
#' @inherit autoplot.lexi_fit return
#' @concept A/E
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
  sheet <- new_sheet(cells, meta)
  faults <- faulty_stretches(sheet)
  jumps <- sheet$cells[["stands_out"]] %in% TRUE
  cross <- function(y) {
    if (any(jumps)) {
      marks <- list(.stratum = sheet$cells$.stratum, .x = sheet$cells[[sheet$along]], .y = y)
      ggplot2::geom_point(
        ggplot2::aes(.data$.x, .data$.y), take_rows(marks, jumps),
        shape = 4L, size = 2, inherit.aes = FALSE
      )
    }
  }
  mark <- function(...) {
    corners <- ggplot2::aes(
      xmin = .data$.left, xmax = .data$.right, ymin = .data$.bottom, ymax = .data$.top
    )
    if (nrow(faults)) ggplot2::geom_rect(corners, faults, inherit.aes = FALSE, ...)
  }
  scaled <- residual != "response"
  plot <- switch(sheet$shape,
    curve = {
      sheet$cells$.y <- clip_to(cells$.resid, residual_limits(cells$.resid, scaled))
      bars <- sheet_plot(sheet) +
        mark(fill = plot_colours[["accent"]], alpha = 0.15) +
        ggplot2::geom_hline(yintercept = c(-2, 2) * scaled, colour = "grey60", linetype = 2) +
        ggplot2::geom_col(ggplot2::aes(y = .data$.y), fill = plot_colours[["line"]], width = 0.7) +
        ggplot2::guides(y = sparse_ticks()) +
        ggplot2::labs(y = residual_titles[[residual]])
      add_points(bars, sheet$cells, cells$.resid, sheet$cells$.y, all = FALSE) +
        cross(sheet$cells$.y)
    },
    map = residual_map(sheet, scaled) + mark(fill = NA, colour = "black") +
      cross(sheet$cells[[sheet$across]])
  )
  plot <- plot + ggplot2::labs(
    subtitle = paste0(residual_titles[[residual]], ": positive where the rates are below the data")
  )
  add_notes(
    plot, if (nrow(faults)) "Marked: stretches that depart by more than chance explains.",
    if (any(jumps)) "Crosses: cells that stand out from their neighbours.",
    band_centre_note(meta)
  )
}

#' @param sheet Named list from `new_sheet()`, of a validation's cells.
#' @return Data frame of the edges of each stretch at fault, a row for each panel that it crosses.
#' @noRd
faulty_stretches <- function(sheet) {
  meta <- sheet$meta
  faults <- take_rows(meta$stretches, which(meta$stretches$p_value < 1 - meta$level))
  if (!nrow(faults)) {
    return(faults)
  }
  panels <- take_rows(sheet$cells, !duplicated(sheet$cells$.stratum))
  pairs <- expand.grid(fault = seq_len(nrow(faults)), panel = seq_len(nrow(panels)))
  faults <- take_rows(faults, pairs$fault)
  panels <- take_rows(panels, pairs$panel)
  # A curve has no second axis, so its marks are as high as the panel.
  edge <- function(axis, end, margin) {
    if (length(axis)) faults[[paste0(axis, end)]] + margin else rep(margin * Inf, nrow(faults))
  }
  crosses <- label_rows(faults, meta$strata) == label_rows(panels, meta$strata)
  for (axis in sheet$further) {
    values <- panels[[axis]]
    crosses <- crosses & values >= edge(axis, "_from", 0) & values <= edge(axis, "_to", 0)
  }
  take_rows(list(
    .stratum = panels$.stratum, .left = edge(sheet$along, "_from", -0.5),
    .right = edge(sheet$along, "_to", 0.5), .bottom = edge(sheet$across, "_from", -0.5),
    .top = edge(sheet$across, "_to", 0.5)
  ), crosses)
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
  shown <- totals$events
  for (rows in group_rows(totals, c(".stratum", ".axis"))) {
    limits <- bulk_limits(shown[rows], c(0, totals$upper[rows]), max(totals$upper[rows]))
    shown[rows] <- pmin(shown[rows], 1.1 * limits[2L])
  }
  # A map's cells are added up along each axis in turn, which the panels then name.
  across <- cell_layout(meta)$across
  panels <- c(if (length(meta$strata)) ".stratum", if (length(across)) ".axis")
  colours <- c("FALSE" = plot_colours[["point"]], "TRUE" = plot_colours[["accent"]])
  plot <- ggplot2::ggplot(totals, ggplot2::aes(.data$.x)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      fill = plot_colours[["line"]], alpha = 0.18
    ) +
    curve_layers(totals, totals$expected, ".axis", colour = plot_colours[["line"]], linewidth = 0.5)
  mapping <- ggplot2::aes(colour = .data$.outside)
  plot <- add_points(plot, totals, totals$events, shown, mapping, size = 1.3) +
    ggplot2::scale_colour_manual(values = colours, guide = "none") +
    ggplot2::scale_x_continuous(breaks = whole_breaks, guide = sparse_ticks()) +
    ggplot2::scale_y_continuous("Events", labels = label_plain, guide = sparse_ticks()) +
    (if (length(panels)) ggplot2::facet_wrap(panels, scales = "free")) +
    ggplot2::labs(
      x = if (!length(across)) axis_titles(meta),
      subtitle = sprintf("Observed and expected events, with a %g%% band", 100 * meta$level)
    )
  add_notes(plot, band_centre_note(meta))
}

#' @inheritParams plot_checked_residuals
#' @return A ggplot.
#' @noRd
plot_checked_quantiles <- function(cells, meta, residual) {
  cells <- cells[cells$expected >= min(1, max(cells$expected)), ]
  cells$.x <- stats::ave(cells$.resid, cells$.stratum, FUN = function(residuals) {
    stats::qnorm(stats::ppoints(length(residuals)))[rank(residuals, ties.method = "first")]
  })
  scaled <- residual != "response"
  plot <- ggplot2::ggplot(cells, ggplot2::aes(.data$.x)) +
    (if (scaled) ggplot2::geom_abline(colour = "grey50")) +
    facet_strata(meta$strata) +
    ggplot2::guides(x = sparse_ticks(), y = sparse_ticks()) +
    ggplot2::labs(
      x = "Normal quantile", y = residual_titles[[residual]],
      subtitle = "Points steeper than the line show more scatter than the fit allows for"
    )
  shown <- clip_to(cells$.resid, residual_limits(cells$.resid, scaled))
  add_points(plot, cells, cells$.resid, shown, colour = plot_colours[["line"]], size = 1.3)
}

#' @param x A `lexi_validation`.
#' @inheritParams plot_checked_residuals
#' @return A ggplot.
#' @noRd
plot_checked_tests <- function(x, meta) {
  checks <- with_stratum(x, meta$strata)
  checks <- checks[!is.na(checks$p_value), ]
  if (!nrow(checks)) {
    stop_lexi(c(
      "No test has a p-value to plot.", i = "{.fn summary} shows why each was left out."
    ), "data")
  }
  titles <- check_titles(checks, meta, result_phrases)
  checks$.title <- factor(titles, rev(unique(titles)))
  colours <- plot_colours[c("green", "gold", "accent", "bar", "point")]
  names(colours) <- c("pass", "doubt", "fail", "built_in", "too_few")
  outcomes <- ggplot2::scale_colour_manual(
    NULL, values = colours, aesthetics = c("colour", "fill"),
    labels = function(codes) {
      tolower(result_phrases[paste0("outcome_", sub("too_few", "untested", codes))])
    }
  )
  # Panels in several rows would leave no room to name the tests.
  if (nlevels(checks$.stratum) > 4L) {
    return(
      ggplot2::ggplot(checks, ggplot2::aes(.data$.stratum, .data$.title, fill = .data$outcome)) +
        ggplot2::geom_tile(colour = "white") +
        outcomes +
        ggplot2::guides(x = ggplot2::guide_axis(angle = 90)) +
        ggplot2::labs(x = NULL, y = NULL, subtitle = "The outcome of each test")
    )
  }
  ggplot2::ggplot(checks, ggplot2::aes(pmax(.data$p_value, 1e-4), .data$.title)) +
    ggplot2::geom_vline(xintercept = 1 - meta$level, colour = "grey50", linetype = "dashed") +
    ggplot2::geom_point(ggplot2::aes(colour = .data$outcome), size = 2.5) +
    outcomes +
    ggplot2::scale_x_log10(
      "p-value", limits = c(1e-4, 1), breaks = 10^(-4:0),
      labels = c("<0.0001", "0.001", "0.01", "0.1", "1"), guide = sparse_ticks()
    ) +
    facet_strata(meta$strata) +
    ggplot2::labs(y = NULL, subtitle = "A test left of the dashed line speaks against the rates")
}
