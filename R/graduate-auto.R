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
#' averages them by how well the data support each. Real jumps, such as a shock lapse or a pandemic
#' year, are found and kept. `summary()` says what it found and what carried the weight. It uses no
#' random numbers.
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
#' the errors allow for it, and the fit is quasi-Poisson. Amounts in place of counts are
#' overdispersed by about the size of a claim, and are treated in the same way.
#'
#' **Intervals** add the disagreement between the fits to their own variance, and so include the
#' uncertainty of the choices. The average is scaled to keep the total of events.
#'
#' @section Jumps:
#' A jump is a free term beside the smooth curve. It is one `"cell"`; a `"step"` in level from some
#' value on; or on two axes a whole `"line"`, whose size may vary smoothly along it. Lines and steps
#' follow either axis or, with yearly cells and no bands, the diagonal: `cohort` (the year less the
#' age or the duration), `age` on a select table, or `entry_age` on ages by duration.
#'
#' Jumps are chosen together with the smoothness and the overdispersion, by their marginal
#' likelihood: a jump moves one cell far, where overdispersion moves all a little. Peaks that come
#' back each year of monthly or quarterly durations, or each week, are tested together and lend each
#' other their size. If none is found, the rates are those of `jumps = FALSE`. The intervals allow
#' for jumps that are likely but not established, and for doubt on a step's place. A jump that the
#' `reference` already has is followed, and not named.
#'
#' Check that each has a cause: up to one smooth curve in a hundred gets a false one, and a rise
#' that takes only two or three cells may be read as a step. Declare those that you know of: the
#' search needs four cells, and misses jumps of less than about four standard errors of their
#' ratio, which is least well known at the ends.
#'
#' `summary(fit)$jumps` has a row for each: the strata; `jump`, its place, such as `"duration 9"`,
#' or `"age 65+"` for a step; its `kind`; and the `ratio` of the force to what it would be without
#' that jump, between `lower` and `upper`. Where jumps overlap, their ratios multiply. [tidy()]
#' gives their logarithms, the plot marks them and the report lists them.
#'
#' **In calendar time**, [predict()] reads the trend from the rates without their jumps, and does
#' not carry an odd year forward. A change of level that has lasted under five years is a run of
#' odd years. An older one is a step, whose level later years keep. A message says so. A shock that
#' is missed bends the trend, the more so the fewer the years: declare a known one, such as 2020.
#' Where the levels on both sides of a change have each lasted under five years, the higher is taken
#' for the shock, and later years follow the lower.
#'
#' **Heaping** of ages or dates also makes peaks, but is a fault of the data. Peaks at most
#' multiples of 2, 5 or 10 years of age get a warning and are not kept as jumps. A peak whose events
#' are missing from the cells beside it is kept, with a warning. Other heaping, such as durations
#' rounded to whole weeks, cannot be told from real jumps.
#'
#' @inheritParams graduate_whittaker
#' @param reference A `lexi_table` or a `lexi_fit` that covers the grid, or `NULL`. It is followed
#'   as far as the data support it.
#' @param shape `NULL`, or a shape for the log force as in [graduate_boost()]. The average is moved
#'   to the nearest curve or surface of that shape, with a warning if the data contradict it.
#'   [predict()] keeps the shape beyond the data. Only declared jumps may break it.
#' @param shape_range `NULL`, or the range over which the shape holds, as in [graduate_boost()].
#' @param family String: `"poisson"` or `"quasipoisson"`; `NULL` tests for overdispersion.
#' @param weights Numeric vector with a weight per row of `x`, a string that names such a column,
#'   or `NULL`; a weight of 0 leaves a cell out.
#' @param jumps `NULL` finds the jumps, and `FALSE` allows none. A named list, such as
#'   `list(duration = c(9, 10))`, declares them. At each value the data choose a jump, a step
#'   or both; others are sought only in the two cells after it. Durations count from 0, and a value
#'   in a band stands for the band. A data frame of both axes declares single cells of a surface.
#' @return A [`lexi_fit`][lexi_fit].
#' @references
#' The method is this package's own. It draws on:
#'
#' Hoeting, J. A., Madigan, D., Raftery, A. E. and Volinsky, C. T. (1999). Bayesian model averaging:
#' a tutorial. *Statistical Science*, 14(4).
#'
#' de Jong, P. and Penzer, J. (1998). Diagnosing shocks in time series. *Journal of the American
#' Statistical Association*, 93(442), 796-806.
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
#'
#' lapses <- data.frame(
#'   duration = 0:13, initial = 5000,
#'   events = c(510, 395, 355, 290, 262, 241, 255, 236, 249, 3010, 257, 244, 238, 251)
#' )
#' graduate(as_experience(lapses, "duration", initial = "initial", step = "year"))
#' @export
graduate <- function(x, reference = NULL, shape = NULL, ..., shape_range = NULL, family = NULL,
                     weights = NULL, level = 0.95, jumps = NULL) {
  check_dots_empty(...)
  recipe <- fit_recipe(automatic_graduation)
  if (!is.null(family)) family <- check_choice(family, c("poisson", "quasipoisson"))
  graduate_grid <- function(grid) {
    check_enough_cells(grid, auto_tuning$least_cells, "Widen the range, or use crude rates.")
    blender <- automatic_blenders[[length(grid$axes)]]
    rules <- parse_shape(shape, shape_range, names(grid$axes))
    request <- read_jumps(jumps, grid, rules)
    estimate <- blender$blend(grid, family, request)
    estimate$log_mu <- keep_total(estimate$log_mu, grid)
    estimate$notes <- c(explain_blend(estimate, grid, family, blender$evidence), estimate$notes)
    vague <- grid$observed & estimate$se > vague_error
    if (sum(vague) > auto_tuning$vague_share * sum(grid$observed)) {
      estimate$cautions <- c(estimate$cautions, sprintf(
        "The events hardly determine the rate at %s. Pool strata, or fit a ratio to a reference.",
        name_cells(grid, vague)
      ))
    }
    if (has_shape(rules)) {
      estimate <- impose_shape(estimate, grid, request, recipe_reference(recipe))
    }
    explain_jumps(estimate, grid, request)
  }
  fit <- fit_strata(x, recipe, graduate_grid, family %||% "poisson", weights)
  check_declared_jumps(fit, jumps)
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
