# By the number of axes: what averages the fits, and by what it weighs them.
automatic_blenders <- list(
  list(blend = graduate_curve, evidence = "marginal likelihood"),
  list(blend = graduate_surface, evidence = "AIC")
)

automatic_graduation <- new_graduation_method(
  "automatic", "Automatic graduation", axes = seq_along(automatic_blenders), bands = TRUE,
  # Its parameters are weights, which its notes already give.
  fun = "graduate", tabulated = FALSE,
  account = c(
    "Smoothers of several kinds were fitted, and averaged by how well the data support each.",
    "No setting was chosen by hand, and the intervals include the uncertainty of the choice."
  )
)

#' Graduate with no tuning
#'
#' Turns the crude rates of an experience study into the smooth force of mortality, lapse or any
#' other decrement from which a life table is made. It fits many smoothers of different kinds and
#' averages them by how well the data support each. `summary()` says what it found and what carried
#' the weight. It uses no random numbers.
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
#' @param reference A `lexi_table` or a `lexi_fit` that covers the grid, or `NULL`. It is followed
#'   as far as the data support it.
#' @param shape `NULL`, or a shape for the log force as in [graduate_boost()]. The average is moved
#'   to the nearest curve or surface of that shape, with a warning if the data contradict it.
#'   [predict()] keeps the shape beyond the data.
#' @param shape_range `NULL`, or the range over which the shape holds, as in [graduate_boost()].
#' @param family String: `"poisson"` or `"quasipoisson"`; `NULL` tests for overdispersion.
#' @param weights Numeric vector with a weight per row of `x`, a string that names such a column,
#'   or `NULL`; a weight of 0 leaves a cell out.
#' @return A [`lexi_fit`][lexi_fit].
#' @references
#' The method is this package's own. It draws on:
#'
#' Hoeting, J. A., Madigan, D., Raftery, A. E. and Volinsky, C. T. (1999). Bayesian model averaging:
#' a tutorial. *Statistical Science*, 14(4).
#'
#' Heligman, L. and Pollard, J. H. (1980). The age pattern of mortality. *Journal of the Institute
#' of Actuaries*, 107(1), 49-80.
#' @concept graduation
#' @concept experience study
#' @concept force of mortality
#' @concept life table
#' @concept decrement
#' @concept lapse
#' @examples
#' portfolio <- simulate_portfolio(50000, seed = 1)
#' fit <- graduate(exposure(portfolio, event = "death", strata = "sex"))
#' summary(fit)
#' plot(fit)
#' @export
graduate <- function(x, reference = NULL, shape = NULL, ..., shape_range = NULL, family = NULL,
                     weights = NULL, level = 0.95) {
  check_dots_empty(...)
  recipe <- fit_recipe(automatic_graduation)
  if (!is.null(family)) family <- check_choice(family, c("poisson", "quasipoisson"))
  graduate_grid <- function(grid) {
    check_enough_cells(grid, auto_tuning$least_cells, "Widen the range, or use crude rates.")
    blender <- automatic_blenders[[length(grid$axes)]]
    rules <- parse_shape(shape, shape_range, names(grid$axes))
    estimate <- blender$blend(grid, family)
    estimate$log_mu <- keep_total(estimate$log_mu, grid)
    estimate$notes <- explain_blend(estimate, grid, family, blender$evidence)
    vague <- grid$observed & estimate$se > vague_error
    if (sum(vague) > auto_tuning$vague_share * sum(grid$observed)) {
      estimate$cautions <- sprintf(
        "The events hardly determine the rate at %s. Pool strata, or fit a ratio to a reference.",
        name_cells(grid, vague)
      )
    }
    if (has_shape(rules)) estimate <- impose_shape(estimate, grid, rules, recipe_reference(recipe))
    estimate
  }
  fit <- fit_strata(x, recipe, graduate_grid, family %||% "poisson", weights)
  if (any(vapply(fit$parts, `[[`, 0, "dispersion") > 1)) fit$family <- "quasipoisson"
  fit
}

#' @param estimate Named list from `blend_candidates()`.
#' @param grid Named list from `stratum_grid()`.
#' @param family String or `NULL`, the user's argument.
#' @param evidence String, by what the fits were weighed.
#' @return Character vector of sentences.
#' @noRd
explain_blend <- function(estimate, grid, family, evidence) {
  shares <- sort(estimate$parameters, decreasing = TRUE)
  leading <- sprintf("%s (%.0f%%)", sub("^weight of ", "", names(shares)), 100 * shares)
  followed <- isTRUE(shares["weight of the reference"] > auto_tuning$used_weight)
  saturated <- estimate$edf > auto_tuning$saturated_share * sum(grid$observed)
  c(
    sprintf(
      "The rates average %d fits, weighted by %s. The weight went to %s.", estimate$candidates,
      evidence, toString(leading[shares > auto_tuning$named_weight])
    ),
    if (grid$has_reference && !followed) {
      "The data do not follow the shape of the reference, so it was hardly used."
    },
    if (estimate$dispersion > 1) {
      sprintf(paste(
        "Overdispersion: events vary %.2f times as much as Poisson counts would. The rates are",
        "smoother and their intervals wider to allow for it."
      ), estimate$dispersion)
    } else if (!identical(family, "poisson") && saturated) {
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
