#' @export
model_plots.lexi_local <- function(model) { # nolint: object_name_linter.
  c(
    list(bandwidth = plot_local_bandwidth, influence = plot_local_influence),
    if (!is.null(model[["ladder"]])) list(ici = plot_local_ladder)
  )
}

#' @param fit A `lexi_fit` by a local method.
#' @return A ggplot.
#' @noRd
plot_local_bandwidth <- function(fit) {
  plot_cell_values(fit, "bandwidth", "Radius", "The radius of each cell's window", TRUE)
}

#' @inheritParams plot_local_bandwidth
#' @return A ggplot.
#' @noRd
plot_local_influence <- function(fit) {
  plot_cell_values(fit, ".hat", "Influence", "The weight of each cell in its own rate")
}

#' @inheritParams plot_local_bandwidth
#' @param at Numeric vector with a value for each axis, or `NULL` for the cell with most events.
#' @return A ggplot.
#' @noRd
plot_local_ladder <- function(fit, at = NULL) {
  grid <- fit$parts[[1L]]$grid
  check_number(at, whole = TRUE, null = TRUE, size = length(grid$axes))
  cell <- take_rows(grid_cells(grid$axes), which.max(grid$events))
  if (!is.null(at)) cell[] <- as.list(per_axis(at, grid))
  rungs <- by_stratum(fit, function(stratum_fit) cell_ladder(stratum_fit, cell))
  rungs <- with_stratum(rungs, fit$meta$strata)
  states <- c(plot_colours[c("line", "accent", "bar")], use.names = FALSE)
  ggplot2::ggplot(rungs, ggplot2::aes(log10(.data$.radius), .data$.rate)) +
    ggplot2::geom_rect(
      ggplot2::aes(ymin = .data$.common_lower, ymax = .data$.common_upper),
      rungs[rungs$.state == "Chosen", ], xmin = -Inf, xmax = Inf, fill = states[2L], alpha = 0.15
    ) +
    ggplot2::geom_pointrange(
      ggplot2::aes(ymin = .data$.lower, ymax = .data$.upper, colour = .data$.state), linewidth = 0.8
    ) +
    ggplot2::scale_colour_manual(NULL, values = stats::setNames(states, levels(rungs$.state))) +
    ggplot2::scale_x_continuous("Radius", breaks = decade_breaks, labels = decade_labels) +
    ggplot2::scale_y_continuous(
      rate_title(fit$meta), breaks = decade_breaks, labels = decade_labels
    ) +
    facet_strata(fit$meta$strata, scales = "free") +
    ggplot2::guides(x = sparse_ticks(), y = sparse_ticks()) +
    ggplot2::labs(
      title = fit$title,
      subtitle = paste("Intervals along the ladder at", label_rows(cell, names(cell))),
      caption = "The band is what the intervals have in common, up to the chosen radius."
    ) +
    theme_lexi()
}

#' @param stratum_fit Named list, one stratum of a fit with ICI radii.
#' @param cell Data frame of one row, with the axes.
#' @return Named list of columns with a value per rung; rates are decimal logarithms.
#' @noRd
cell_ladder <- function(stratum_fit, cell) {
  model <- stratum_fit$model
  place <- cell_places(stratum_fit$grid$axes, cell)
  if (is.na(place)) {
    stop_argument(unlist(cell), "a cell of every stratum's grid", "at", "See as.data.frame(fit).")
  }
  problem <- new_local_problem(
    stratum_fit$grid, model$family, model$degree, model$kernel, size = model$size
  )
  # Fits of earlier releases lack some of these.
  kept <- intersect(c("dispersion", "stretch", "edge_doubt", "powers"), names(model))
  problem[kept] <- model[kept]
  radii <- stretched_radii(problem, model$scale, place)(model$ladder)
  rungs <- local_rates(problem, radii, model$scale, rep(place, length(radii)))
  margin <- model$threshold * ici_errors(problem, rungs, model$ladder)
  lower <- (rungs$log_mu - margin) / log(10)
  upper <- (rungs$log_mu + margin) / log(10)
  chosen <- sum(cummax(lower) <= cummin(upper))
  list(
    .radius = radii, .rate = rungs$log_mu / log(10), .lower = lower, .upper = upper,
    .common_lower = cummax(lower), .common_upper = cummin(upper),
    .state = factor(sign(seq_along(lower) - chosen), -1:1, c("Agrees", "Chosen", "Too wide"))
  )
}
