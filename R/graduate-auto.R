#' Graduate with no tuning
#'
#' Fits many smoothers of different kinds and averages them by how well the data support each.
#' `summary()` says what it found and what carried the weight. It uses no random numbers.
#'
#' **On one axis**, each smoother lets the log force drift away from a baseline: none, the usual
#' shape of human mortality (on an axis of ages), or the `reference`. They differ in how long a
#' slope persists and in whether change is faster at early ages or durations. Each is fitted at
#' every degree of smoothness, and the fits are weighted by their tempered marginal likelihood. A
#' baseline that does not suit the data, such as a wrong reference, thus gets almost no weight.
#'
#' **On two axes**, a curve is fitted in that way along each axis (and along attained age for a
#' select table), and the remainder is smoothed by Whittaker-Henderson. These fits, a plain surface
#' and those around the `reference` are weighted by their tempered AIC.
#'
#' **Overdispersion** is tested with Pearson's statistic, at 1%. If it is found, the smoothing and
#' the errors allow for it, and the fit is quasi-Poisson. Real jumps from cell to cell look the same
#' to the test: pass `family = "poisson"` to keep them. Amounts in place of counts are
#' overdispersed by about the size of a claim, and are treated in the same way.
#'
#' **Intervals** add the disagreement between the fits to their own variance, and so include the
#' uncertainty of the choices. The average is scaled to keep the total of events.
#'
#' @inheritParams graduate_whittaker
#' @param reference A `lexi_table` that covers the grid, or `NULL`. It is followed as far as the
#'   data support it.
#' @param shape `NULL`, or a shape for the log force as in [graduate_boost()]. The average is moved
#'   to the nearest curve or surface of that shape, with a warning if the data contradict it.
#'   [predict()] keeps the shape beyond the data.
#' @param shape_range `NULL`, or the range over which the shape holds, as in [graduate_boost()].
#' @param family String: `"poisson"` or `"quasipoisson"`; `NULL` tests for overdispersion.
#' @param weights Numeric vector with a weight per row of `x`, a string that names such a column,
#'   or `NULL`; a weight of 0 leaves a cell out.
#' @return A [`lexi_fit`][lexi_fit].
#' @examples
#' portfolio <- simulate_portfolio(50000, seed = 1)
#' fit <- graduate(exposure(portfolio, event = "death", strata = "sex"))
#' summary(fit)
#' plot(fit)
#' @export
graduate <- function(x, reference = NULL, shape = NULL, ..., shape_range = NULL, family = NULL,
                     weights = NULL, level = 0.95) {
  check_dots_empty(...)
  recipe <- fit_recipe("automatic", "graduate")
  if (!is.null(family)) family <- check_choice(family, c("poisson", "quasipoisson"))
  graduate_grid <- function(grid) {
    check_enough_cells(grid, 3L, "Widen the range, or use crude rates.")
    blend <- if (length(grid$axes) == 1L) graduate_curve else graduate_surface
    rules <- parse_shape(shape, shape_range, names(grid$axes))
    estimate <- blend(grid, family)
    estimate$log_mu <- keep_total(estimate$log_mu, grid)
    estimate$notes <- explain_blend(estimate, grid, family)
    vague <- grid$observed & estimate$se > vague_error
    if (sum(vague) > sum(grid$observed) / 4) {
      estimate$cautions <- sprintf(
        "The events hardly determine the rate at %s. Pool strata, or fit a ratio to a reference.",
        name_cells(grid, vague)
      )
    }
    if (has_shape(rules)) impose_shape(estimate, grid, rules, reference) else estimate
  }
  fit <- fit_strata(
    x, recipe, "Automatic graduation", graduate_grid, family %||% "poisson", reference, weights,
    level
  )
  if (any(vapply(fit$parts, `[[`, 0, "dispersion") > 1)) fit$family <- "quasipoisson"
  fit
}

#' @param log_mu Numeric vector, one per cell.
#' @param grid Named list from `stratum_grid()`.
#' @return `log_mu`, shifted so that it expects as many events as were seen.
#' @noRd
keep_total <- function(log_mu, grid) {
  log_mu + log(sum(grid$weights * grid$events) / sum(grid$weights * grid$central * exp(log_mu)))
}

#' Average candidate fits, and add their disagreement to their variance
#'
#' @param candidates Named list: `baseline` (a string each) and the matrices `log_mu`, `variance`
#'   (at a dispersion of one) and `leverage`, with a column each.
#' @param weights Numeric vector, in any scale.
#' @param dispersion Number.
#' @return Named list, as `fit_strata()` asks of a method; its `parameters` are the weight of each
#'   baseline.
#' @noRd
blend_candidates <- function(candidates, weights, dispersion) {
  weights <- weights / sum(weights)
  log_mu <- drop(candidates$log_mu %*% weights)
  variance <- (dispersion * candidates$variance + (candidates$log_mu - log_mu)^2) %*% weights
  leverage <- drop(candidates$leverage %*% weights)
  shares <- rowsum(weights, paste("weight of", candidates$baseline), reorder = FALSE)[, 1L]
  list(
    log_mu = log_mu, se = sqrt(drop(variance)), leverage = leverage, edf = sum(leverage),
    dispersion = dispersion, parameters = round(shares, 6L), candidates = length(weights)
  )
}

#' Pearson's dispersion, with each cell weighted by its precision
#'
#' One event where almost none is expected would otherwise decide the estimate.
#'
#' @param grid Named list from `stratum_grid()`.
#' @param log_mu,leverage Numeric vectors, a fit.
#' @param unit Number, the dispersion as known so far: what one event is worth.
#' @return Named list: `estimate`, and the `p_value` of the test that it is no more than one.
#' @noRd
measure_dispersion <- function(grid, log_mu, leverage, unit = 1) {
  expected <- (grid$weights * grid$central * exp(log_mu))[grid$observed]
  squares <- ((grid$weights * grid$events)[grid$observed] - expected)^2
  freedom <- sum(expected / (expected + unit / 2) * pmax(1 - leverage[grid$observed], 0))
  statistic <- sum(squares / (expected + unit / 2))
  if (freedom < 1) {
    return(list(estimate = 1, p_value = 1))
  }
  list(
    estimate = statistic / freedom, p_value = stats::pchisq(statistic, freedom, lower.tail = FALSE)
  )
}

#' Find the dispersion that the residuals of a fit at that dispersion give back
#'
#' @param grid Named list from `stratum_grid()`.
#' @param family String or `NULL`, the user's argument.
#' @param fit_at Function of a dispersion that returns `log_mu` and `leverage`, or `NULL`.
#' @param start Number.
#' @return Number of at least 1; exactly 1 where overdispersion is not established.
#' @noRd
settle_dispersion <- function(grid, family, fit_at, start = 1) {
  if (identical(family, "poisson")) {
    return(1)
  }
  for (round in 1:12) {
    fit <- fit_at(start)
    found <- if (!is.null(fit)) measure_dispersion(grid, fit$log_mu, fit$leverage, start)
    if (is.null(fit) || found$estimate <= 1 || (is.null(family) && found$p_value > 0.01)) {
      return(1)
    }
    if (abs(log(found$estimate / start)) < 0.02) break
    start <- found$estimate
  }
  found$estimate
}

#' @param estimate Named list from `blend_candidates()`.
#' @param grid Named list from `stratum_grid()`.
#' @param family String or `NULL`, the user's argument.
#' @return Character vector of sentences.
#' @noRd
explain_blend <- function(estimate, grid, family) {
  shares <- sort(estimate$parameters, decreasing = TRUE)
  leading <- sprintf("%s (%.0f%%)", sub("^weight of ", "", names(shares)), 100 * shares)
  c(
    sprintf(
      "The rates average %d fits, weighted by %s. The weight went to %s.", estimate$candidates,
      if (length(grid$axes) == 1L) "marginal likelihood" else "AIC",
      toString(leading[shares > 0.005])
    ),
    if (grid$has_reference && !isTRUE(shares["weight of the reference"] > 0.05)) {
      "The data do not follow the shape of the reference, so it was hardly used."
    },
    if (estimate$dispersion > 1) {
      sprintf(paste(
        "Overdispersion: events vary %.2f times as much as Poisson counts would. The rates are",
        "smoother and their intervals wider to allow for it."
      ), estimate$dispersion)
    } else if (!identical(family, "poisson") && estimate$edf > 0.8 * sum(grid$observed)) {
      paste(
        "The rates follow nearly every cell, so overdispersion cannot be measured: the intervals",
        "hold for counts, not for amounts."
      )
    } else if (!identical(family, "poisson")) {
      "No overdispersion was found: events are treated as Poisson counts."
    },
    "The intervals include the disagreement between the fits."
  )
}
