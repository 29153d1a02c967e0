# On two axes, graduate() first explains what it can by a curve along each axis, which pools a whole
# row or column of cells, and smooths only the remainder as a surface. Such fits and plain surfaces
# are then averaged by their AIC.

#' The ways to write a surface as a product of two curves
#'
#' @param grid Named list from `stratum_grid()`, on two axes.
#' @return Named list of data frames, each with the two curves' position at every cell.
#' @noRd
surface_margins <- function(grid) {
  cells <- grid_cells(grid$axes)
  margins <- list("a curve along each axis" = cells)
  if (setequal(names(cells), c("entry_age", "duration")) && duration_step(grid$meta) == "year") {
    margins[["curves by attained age and duration"]] <- new_frame(list(
      age = cells$entry_age + cells$duration, duration = cells$duration
    ))
  }
  margins
}

#' Settle how two curves share a surface, by raw ratios
#'
#' @param events,exposure Numeric vectors, one per cell.
#' @param margins Data frame from `surface_margins()`.
#' @return List of two numeric vectors, each curve's log factor at every cell.
#' @noRd
raw_margins <- function(events, exposure, margins) {
  places <- lapply(margins, function(values) values - min(values) + 1L)
  cushion <- auto_tuning$margin_cushion
  seen <- lapply(places, function(lines) as.vector(rowsum(events, lines)))
  raw <- list(0, 0)
  for (k in rep(1:2, auto_tuning$margin_sweeps)) {
    expected <- as.vector(rowsum(exposure * exp(raw[[3L - k]]), places[[k]]))
    ratio <- (seen[[k]] + cushion) / (expected + cushion * sum(expected) / sum(events))
    raw[[k]] <- log(ratio)[places[[k]]]
  }
  raw
}

#' Fit a product of curves by backfitting
#'
#' @param grid Named list from `stratum_grid()`.
#' @param margins Data frame from `surface_margins()`.
#' @param offset Numeric vector, the log force that the curves multiply.
#' @param dispersion Number.
#' @return Named list: `log_mu`, and `curves`, each with its `edf` and, per cell of the grid, its
#'   `log_mu`, `variance` and `leverage`.
#' @noRd
fit_margins <- function(grid, margins, offset, dispersion) {
  weights <- grid$weights / dispersion
  events <- weights * grid$events
  places <- lapply(margins, function(values) values - min(values) + 1L)
  total <- function(values, k) as.vector(rowsum(values, places[[k]]))
  exposure <- function(other) weights * grid$central * exp(offset + other)
  raw <- raw_margins(events, exposure(0), margins)
  curves <- list()
  for (k in 1:2) {
    other <- if (k == 1L) raw[[2L]] else curves[[1L]]$log_mu
    axis <- names(margins)[k]
    values <- counted_from_birth(min(margins[[k]]):max(margins[[k]]), axis, grid$meta)
    priors <- curve_priors(values, axis, if (any(offset != 0)) 0 * values)
    candidates <- fit_curves(priors, total(events, k), total(exposure(other), k))
    curve <- blend_curves(candidates, 1)
    expected <- exposure(other + curve$log_mu[places[[k]]])
    share <- expected / pmax(total(expected, k), 1e-300)[places[[k]]]
    curves[[k]] <- list(
      edf = curve$edf, log_mu = curve$log_mu[places[[k]]],
      variance = curve$se[places[[k]]]^2 / dispersion,
      leverage = curve$leverage[places[[k]]] * share
    )
  }
  list(log_mu = offset + curves[[1L]]$log_mu + curves[[2L]]$log_mu, curves = curves)
}

#' Smooth a surface's ratio to a baseline by Whittaker-Henderson with REML
#'
#' @param grid Named list from `stratum_grid()`.
#' @param baseline Named list: `log_mu`, and the `curves` that were fitted to make it, if any.
#' @param order Integer vector of two.
#' @param dispersion Number.
#' @return Named list of `log_mu`, `variance` and `leverage`; `NULL` if the data cannot carry it.
#' @noRd
fit_remainder <- function(grid, baseline, order, dispersion) {
  grid$log_reference <- baseline$log_mu
  request <- smoothing_request(poisson_data(grid), c(NA, NA), dispersion = dispersion)
  solution <- solve_whittaker(grid$axes, lapply(order, difference_stencil), request)
  if (solution$status > 1L) {
    return(NULL)
  }
  fit <- list(
    log_mu = baseline$log_mu + solution$predictor, variance = solution$variance,
    leverage = solution$variance * solution$weight
  )
  # A curve adds only the freedom that the surface does not already have along its axis. It adds
  # all its variance: the surface, fitted to what the curve left, understates its own.
  for (k in seq_along(baseline[["curves"]])) {
    curve <- baseline$curves[[k]]
    extra <- max(1 - axis_freedom(grid, solution, k, order[k]) / curve$edf, 0)
    fit$variance <- fit$variance + curve$variance
    fit$leverage <- fit$leverage + extra * curve$leverage
  }
  fit
}

#' @param grid Named list from `stratum_grid()`.
#' @param solution Named list from `solve_whittaker()`.
#' @param k,order Integers, an axis and its order.
#' @return Number, the surface's degrees of freedom among functions of that axis alone.
#' @noRd
axis_freedom <- function(grid, solution, k, order) {
  weight <- as.vector(rowsum(solution$weight, grid_cells(grid$axes)[[k]]))
  lambda <- solution$lambda[k] * length(grid$axes[[3L - k]])
  request <- smoothing_request(list(response = 0 * weight, size = weight), lambda, "gaussian")
  max(solve_whittaker(grid$axes[k], list(difference_stencil(order)), request)$edf, order)
}

#' @param grid Named list from `stratum_grid()`, on two axes.
#' @param dispersion Number.
#' @return Named list of baselines for `fit_remainder()`, named as their weight is reported.
#' @noRd
surface_baselines <- function(grid, dispersion) {
  margins <- surface_margins(grid)
  flat <- 0 * grid$log_reference
  baselines <- lapply(margins, fit_margins, grid = grid, offset = flat, dispersion = dispersion)
  baselines[["free surfaces"]] <- list(log_mu = flat)
  if (grid$has_reference) {
    baselines <- c(baselines, list(
      "the reference" = fit_margins(grid, margins[[1L]], grid$log_reference, dispersion),
      "the reference" = list(log_mu = grid$log_reference)
    ))
  }
  baselines
}

#' @param grid Named list from `stratum_grid()`, on two axes.
#' @param family String or `NULL`, the user's argument.
#' @return Named list from `blend_candidates()`.
#' @noRd
blend_surfaces <- function(grid, family) {
  baselines <- surface_baselines(grid, 1)
  product <- baselines[[1L]]
  bar <- progress_bar("Fitting surfaces")
  smooth <- function(order, baseline, dispersion) {
    cli::cli_progress_update(id = bar)
    fit_remainder(grid, baseline, order, dispersion)
  }
  fit_at <- function(dispersion) {
    orders <- auto_tuning$remainder_orders
    smooth(orders[[2L]], product, dispersion) %||% smooth(orders[[1L]], product, dispersion)
  }
  # A rough surface absorbs overdispersion, so come down from what the curves alone leave.
  leverage <- product$curves[[1L]]$leverage + product$curves[[2L]]$leverage
  left <- measure_dispersion(grid, product$log_mu, leverage)$estimate
  dispersion <- settle_dispersion(grid, family, fit_at, max(left, 1))
  if (dispersion > 1) baselines <- surface_baselines(grid, dispersion)
  fits <- lapply(baselines, function(baseline) {
    orders <- auto_tuning[[if (any(baseline$log_mu != 0)) "remainder_orders" else "plain_orders"]]
    fits <- lapply(orders, smooth, baseline, dispersion)
    fits[lengths(fits) > 0L]
  })
  if (!sum(lengths(fits))) check_smoothing(list(status = 2L))
  surfaces <- list(baseline = rep(names(fits), lengths(fits)))
  for (field in c("log_mu", "variance", "leverage")) {
    surfaces[[field]] <- unname(sapply(unlist(fits, recursive = FALSE), `[[`, field))
  }
  deviance <- apply(surfaces$log_mu[grid$observed, , drop = FALSE], 2L, function(log_mu) {
    seen <- take_rows(grid[c("weights", "events", "central")], grid$observed)
    sum(seen$weights * poisson_deviance(seen$events, seen$central * exp(log_mu)))
  })
  aic <- deviance / dispersion + 2 * colSums(surfaces$leverage)
  blend_candidates(surfaces, exp(-auto_tuning$aic_temper * (aic - min(aic)) / 2), dispersion)
}
