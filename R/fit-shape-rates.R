# The chance of a warning on data that only just have the shape.
shape_false_alarm <- 1e-3

#' The nearest rates that have a shape
#'
#' @param log_mu Numeric vector, one per cell.
#' @param grid Named list from `stratum_grid()`.
#' @param shape Named list from `parse_shape()`.
#' @param logarithmic Flag: the shape is that of the log force, and not of the force.
#' @return Numeric vector like `log_mu`.
#' @noRd
shaped_log_rates <- function(log_mu, grid, shape, logarithmic = TRUE) {
  mu <- exp(log_mu)
  exposure <- grid$weights * grid$central
  if (logarithmic) {
    return(project_shape(log_mu, grid$axes, shape, exposure * mu))
  }
  floor <- max(min(mu) / 2, 1e-8 * max(mu))
  log(project_shape(mu, grid$axes, shape, exposure / pmax(mu, floor), floor))
}

#' Say where the data plainly contradict a shape
#'
#' @param free Named list with the `log_mu` and `edf` of a smooth fit that has no shape.
#' @inheritParams shaped_log_rates
#' @return String, or `NULL` if chance and overdispersion can explain what the shape costs.
#' @noRd
shape_caution <- function(free, grid, shape, logarithmic = TRUE) {
  if (!has_shape(shape)) {
    return(NULL)
  }
  forced <- shaped_log_rates(free$log_mu, grid, shape, logarithmic)
  events <- grid$weights * grid$events
  expected <- grid$weights * grid$central * exp(free$log_mu)
  move <- forced - free$log_mu
  cost <- 2 * sum(expected * expm1(move) - events * move)
  freedom <- max(free$edf - 1, 1)
  if (cost <= stats::qchisq(shape_false_alarm, freedom, lower.tail = FALSE)) {
    return(NULL)
  }
  seen <- grid$observed
  deviance <- sum(poisson_deviance(events[seen], expected[seen]))
  left <- max(sum(seen) - free$edf, 5)
  ratio <- stats::qf(shape_false_alarm, freedom, left, lower.tail = FALSE)
  if (deviance > left && cost <= freedom * ratio * deviance / left) {
    return(NULL)
  }
  strain <- expected * (expm1(move) - move)
  worst <- order(strain, decreasing = TRUE)
  worst <- worst[seq_len(which.max(cumsum(strain[worst]) >= 0.8 * sum(strain)))]
  spans <- vapply(take_rows(grid_cells(grid$axes), worst), function(x) {
    paste(unique(range(x)), collapse = " to ")
  }, "")
  sprintf(paste(
    "The data contradict the shape (%s), mostly at %s: it adds %s to the deviance. Check the data",
    "there, confine the shape with `shape_range`, or ask for another `shape`."
  ), describe_shape(shape), paste(names(spans), spans, collapse = " and "), format_count(cost))
}

# A straight line, as far as the model's `shape` allows. The model also holds the `reference`, and
# a true `linear` if the shape is that of the force and not of its logarithm.
#' @export
extend_fit.lexi_shaped <- function(model, stratum_fit, cells, # nolint: object_name_linter.
                                   log_reference) {
  grid <- stratum_fit$grid
  linear <- isTRUE(model[["linear"]])
  to_scale <- if (linear) exp else identity
  trend <- function(whole) {
    offset <- reference_offset(model[["reference"]], grid, whole)
    to_scale(extend_fit.default(NULL, stratum_fit, whole, offset)$log_mu)
  }
  values <- to_scale(stratum_fit$log_mu)
  limits <- c(if (linear) 1e-6 * min(values) else -Inf, Inf)
  values <- extend_shape(values, grid$axes, model$shape, cells, trend, limits)
  list(
    log_mu = if (linear) log(values) else values,
    se = extend_fit.default(NULL, stratum_fit, new_frame(lapply(cells, round)), 0)$se
  )
}
