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
  limit <- stats::qchisq(shape_false_alarm, max(free$edf - 1, 1), lower.tail = FALSE)
  if (cost <= limit) {
    return(NULL)
  }
  seen <- grid$observed
  deviance <- sum(poisson_deviance(events[seen], expected[seen]))
  if (cost <= limit * max(deviance / max(sum(seen) - free$edf, 1), 1)) {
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

#' Extend a fit in a straight line, as far as its shape allows
#'
#' @inheritParams extend_fit
#' @inheritParams shaped_log_rates
#' @param reference A `lexi_table`, or `NULL`.
#' @return Named list, what `extend_fit()` returns.
#' @noRd
extend_shaped_fit <- function(part, cells, shape, reference, logarithmic = TRUE) {
  grid <- part$grid
  to_scale <- if (logarithmic) identity else exp
  trend <- function(whole) {
    to_scale(extend_fit(NULL, part, whole, reference_offset(reference, grid, whole))$log_mu)
  }
  values <- to_scale(part$log_mu)
  limits <- if (logarithmic) c(-Inf, Inf) else c(1e-6 * min(values), Inf)
  values <- extend_shape(values, grid$axes, shape, cells, trend, limits)
  list(
    log_mu = if (logarithmic) values else log(values),
    se = extend_fit(NULL, part, new_frame(lapply(cells, round)), 0)$se
  )
}
