kernel_graduation <- new_graduation_method(
  "kernel", "Kernel smoothing", axes = seq_len(max_local_axes), bands = FALSE,
  account = c(
    "The events are spread over the neighbouring cells by a kernel.",
    "This assumes no formula, and suits ample data."
  )
)

#' Graduation by kernel smoothing
#'
#' Averages the crude rates about each cell with the weights of a kernel. On Kaplan-Meier curves
#' this smooths the jumps of Nelson-Aalen into a hazard, and those of Kaplan-Meier into a density,
#' as Marron and Padgett do.
#'
#' A plain average is biased where the window is one-sided. `boundary = "linear"` corrects the
#' weights so that they reproduce a straight line, which changes nothing in a full window of equal
#' weights. Where that gives no positive rate, the plain average is used and `summary()` says so.
#' With `boundary = "constant"` and exposure as weights, the rate is the kernel's sum of the events
#' over its sum of the exposure.
#'
#' The rates themselves are averaged, not their logarithms, so rates that grow exponentially come
#' out too high in a wide window: give a `reference`, or use [graduate_local()], whose windows,
#' choice by AIC and plots this method shares. Errors come from the variance of the counts.
#'
#' @section Density:
#' On one axis, or on `entry_age` and another, the column `density` is the probability of the event
#' in each cell for someone at risk in the first. `plot(fit, "density")` shows it beside the jumps.
#' A density can be curved where its hazard is straight, so if `bandwidth` is `NULL` it gets a
#' window of its own, which [coef()] gives as `density_bandwidth`.
#'
#' @inheritParams graduate_local
#' @param x A `lexi_experience` on one or two axes, or a `lexi_kaplan_meier`, which is laid on cells
#'   by [as_experience()]: days, for durations from dates.
#' @param bandwidth Positive number, the radius in cells; `NULL` chooses it.
#' @param boundary String: `"linear"` or `"constant"`, what the weights reproduce.
#' @param weights String: `"exposure"`, `"equal"` or `"inverse_variance"`. Or a numeric vector with
#'   a weight per cell of `x`, or the name of such a column. `NULL` is `"equal"` for Kaplan-Meier
#'   curves and otherwise `"exposure"`.
#' @param response String, the crude rate to average: `"mu"` (events over central exposure) or `"q"`
#'   (over initial exposure: Nelson-Aalen's jump). `NULL` is `"q"` for curves and otherwise `"mu"`.
#' @return A [`lexi_fit`][lexi_fit], with the column `bandwidth` and usually `density`.
#' @references
#' Wand, M. P. and Jones, M. C. (1995). *Kernel Smoothing*. Chapman and Hall.
#'
#' Planchet, F. (2023-2024). *Modèles de durée: méthodes de lissage et d'ajustement*. Course notes,
#' ressources-actuarielles.net. They give Marron and Padgett's (1987) estimator.
#' @concept graduation
#' @concept force of mortality
#' @examples
#' lives <- simulate_portfolio(5000, seed = 1)
#' curve <- kaplan_meier(lives, event = c("death", "lapse"), to = "2019-12-31")
#' fit <- graduate_kernel(curve, bandwidth = 365)
#' plot(fit, "density")
#' @export
graduate_kernel <- function(x, bandwidth = NULL, kernel = "epanechnikov", ...,
                            boundary = c("linear", "constant"), scale = NULL, reference = NULL,
                            weights = NULL, response = NULL, level = 0.95) {
  check_dots_empty(...)
  # Settled before they are recorded, since refit() sees the curves' cells and not the curves.
  curves <- inherits(x, "lexi_kaplan_meier")
  weights <- weights %||% if (curves) "equal" else "exposure"
  response <- check_response(response %||% if (curves) "q" else "mu", TRUE)
  recipe <- fit_recipe(kernel_graduation)
  kernel <- check_window(bandwidth, scale, kernel)
  degree <- as.numeric(check_choice(boundary, c("linear", "constant")) == "linear")
  weights <- split_weights(weights, TRUE)
  graduate_grid <- function(grid) {
    data <- kernel_data(grid, weights$scheme, response)
    problem <- new_local_problem(without_weights(grid), "gaussian", degree, kernel, data)
    scale <- per_axis(scale, grid)
    window <- search_window(problem, bandwidth, scale)
    rates <- window_rates(problem, window)
    estimate <- local_estimate(problem, rates, describe_window(window, grid))
    with_density(estimate, problem, bandwidth, scale)
  }
  fit_strata(x, recipe, graduate_grid, "gaussian", weights$cells)
}

#' @inheritParams least_squares_data
#' @return Named list from `local_data()`: the crude rates, their weights and their variances.
#' @noRd
kernel_data <- function(grid, scheme, response) {
  crude <- least_squares_data(grid, scheme, response)
  variance <- ifelse(grid$events > 0, crude$response^2 / grid$events, 0)
  survivors <- pmax(grid$initial - grid$events, 0.5) / grid$initial
  variance <- variance * if (response == "q") survivors else 1 / cell_information(grid)
  total <- crude$size * crude$response
  data <- local_data(grid, "rate_squares", total, crude$size, variance, log(crude$base))
  c(data, list(response = response))
}

#' @param grid Named list from `stratum_grid()`.
#' @return Named list of numeric vectors: the product-limit `survival` to each cell, and the share
#'   `q` of it that falls there. `NULL` if no line of the grid follows the same lives.
#' @noRd
survival_jumps <- function(grid) {
  cells <- grid_cells(grid$axes)
  if (sum(names(cells) != "entry_age") > 1L) {
    return(NULL)
  }
  q <- ifelse(grid$observed & grid$events > 0, pmin(grid$events / grid$initial, 1), 0)
  survive <- function(q) cumprod(c(1, 1 - q[-length(q)]))
  line <- cells[["entry_age"]] %||% (0 * q)
  list(survival = stats::ave(q, line, FUN = survive), q = q)
}

#' @param estimate Named list from `local_estimate()`.
#' @inheritParams search_window
#' @return `estimate`, with the survival's jumps, if it has any, smoothed with equal weights.
#' @noRd
with_density <- function(estimate, problem, radius, scale) {
  grid <- problem$grid
  jumps <- survival_jumps(grid)
  if (is.null(jumps)) {
    return(estimate)
  }
  falls <- jumps$survival * jumps$q
  variance <- ifelse(falls > 0, falls^2 / grid$events, 0)
  data <- local_data(grid, "rate_squares", falls, 1, variance, 0 * falls)
  # A density is the rate of the events on this exposure, and is scored as such.
  grid$central <- grid$initial / jumps$survival
  grid$observed <- grid$observed & is.finite(grid$central)
  problem <- new_local_problem(grid, "gaussian", problem$degree, problem$kernel, data)
  window <- search_window(problem, radius, scale)
  estimate$columns$density <- exp(window_rates(problem, window)$log_mu)
  if (is.null(radius)) estimate$parameters["density_bandwidth"] <- window$radius
  class(estimate$model) <- c("lexi_kernel", class(estimate$model))
  estimate
}

#' @export
model_plots.lexi_kernel <- function(model) { # nolint: object_name_linter.
  c(NextMethod(), list(density = plot_kernel_density))
}

#' @param fit A `lexi_fit` from `graduate_kernel()`.
#' @return A ggplot.
#' @noRd
plot_kernel_density <- function(fit) {
  name <- sprintf("Density per %s", rate_unit(fit$meta))
  subtitle <- "The smoothed jumps of the Kaplan-Meier curve"
  if (cell_layout(fit$meta)$shape == "map") {
    return(plot_cell_values(fit, "density", name, subtitle, logarithmic = TRUE))
  }
  cells <- fit_plot_data(fit)
  cells$.jump <- unlist(lapply(fit$parts, function(stratum_fit) {
    Reduce(`*`, survival_jumps(stratum_fit$grid))
  }))
  top <- max(1.5 * cells$density, stats::quantile(cells$.jump, 0.98))
  ggplot2::ggplot(cells, ggplot2::aes(.data[[fit$meta$by]])) +
    ggplot2::geom_col(ggplot2::aes(y = .data$.jump), width = 1, fill = plot_colours[["bar"]]) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$density), colour = plot_colours[["line"]], linewidth = 0.8
    ) +
    ggplot2::coord_cartesian(ylim = c(0, min(top, max(cells$.jump, cells$density)))) +
    ggplot2::scale_y_continuous(name, labels = label_plain) +
    facet_strata(fit$meta$strata) +
    ggplot2::labs(x = axis_title(fit$meta$by, fit$meta), title = fit$title, subtitle = subtitle) +
    theme_lexi()
}
