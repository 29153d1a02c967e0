boost_graduation <- new_graduation_method(
  "boost", "Boosted splines", axes = 1:2, bands = FALSE,
  account = c(
    "Smooth splines are added in small steps, each fitted to what the earlier ones left.",
    "The rates keep any shape that was asked for, which steadies them where the data are thin."
  )
)

#' Graduation by boosted splines that keep a shape
#'
#' Builds the rates in many small steps, each a stiff spline fitted to what is still unexplained,
#' and keeps them increasing, decreasing, convex or concave throughout. Use it where data are thin
#' and the shape is known.
#'
#' The fit starts flat, or as a multiple of `reference`. Each step fits a cubic B-spline with
#' penalised second differences (on two axes, a tensor product) to the gradient of the loss,
#' searches for the best length along it, and adds `shrinkage` times that. The shape constrains the
#' sum of the steps and not each one, so a later step can take back an overshoot.
#'
#' The spline has 12 intervals between knots, and more as events grow: up to 100 on one axis, and
#' 40 by 12 on two. They crowd in infancy and at early durations. A peak narrower than an interval
#' is smoothed away; [graduate_local()] can keep it.
#'
#' @section Shapes:
#' Poisson loss works on the log of the force and squared loss on the force; `shape` holds on that
#' scale, to rounding error, whatever the number of steps. It is a shape of the rates, not of their
#' ratio to `reference`: where the reference's own irregularities break it, the rates move to the
#' nearest ones that have it.
#'
#' A warning says where the data plainly contradict the shape: forcing it on a free spline adds more
#' to the deviance than chance would once in a thousand times, allowing for overdispersion.
#'
#' [predict()][predict.lexi_fit] continues the log rate, or its ratio to the reference, in a
#' straight line as far as the shape allows, up to 10,000 cells away. Between cells it interpolates.
#'
#' @section Stopping:
#' AIC alone often stops much too late on thin data. The default, `"guided"`, adds to it a charge
#' for straying from a guide: the single spline that REML chooses, given at least about 3.5 degrees
#' of freedom along a long axis. The charge is `max(2, edf / 3) * log(steps / m)^2`, with `edf` that
#' of REML's spline and `m` the steps that smooth slightly more than the guide. `"cv"` deals the
#' events at random into five folds and scores each on a fit to the others. The path is measured
#' each time that it has grown by a quarter.
#'
#' `plot(fit, "path")` shows the criterion and the degrees of freedom step by step. `edf` is the
#' trace of the boosting operator, to a few percent, less what the shape holds fixed.
#'
#' @section Intervals:
#' Events are drawn `resamples` times around a fit with the same shape and more steps, and each draw
#' is boosted to the fit's smoothness, in at most 100 longer steps. `se` is the root mean square of
#' their errors, so it covers the bias of smoothing as well as its variance, but not a wrong shape.
#' On real tables, 95% intervals cover about 93% of the ages. The draws follow `seed`, and do not
#' depend on `options(lexigrad.threads)`.
#'
#' @inheritParams graduate_whittaker
#' @param x A `lexi_experience` on one or two axes.
#' @param shape Character vector: `"increasing"` or `"decreasing"`, `"convex"` or `"concave"`, one
#'   of each, or `"none"` (also `NULL`). It holds along the ages, or else the first axis. A list
#'   gives a shape per axis: `list(age = c("increasing", "convex"), year = "decreasing")`.
#' @param steps Whole number up to 100,000, or `NULL` to choose it by `criterion`.
#' @param shrinkage Number from 0.001 to 1, the share of each step that is taken.
#' @param shape_range Two numbers, the first and last age between which the shape holds, such as
#'   `c(30, Inf)`; a list of them by axis; or `NULL` for everywhere.
#' @param df Number, the degrees of freedom of one step: above 2 on one axis and above 4 on two.
#'   `NULL` makes the step's penalty 30 times that of the guiding spline.
#' @param criterion String, how `steps` is chosen: `"guided"`, `"aic"`, `"bic"`, `"gcv"` or `"cv"`.
#' @param family String: `"poisson"`; `"quasipoisson"`, which allows for a dispersion above 1 in
#'   the stopping and the errors; or `"gaussian"`, for squared loss on the crude rates.
#' @param level Number, the confidence level of the intervals; `NULL` skips the bootstrap.
#' @param resamples Whole number from 20 to 100,000, the draws of the bootstrap.
#' @param seed Whole number, which fixes the bootstrap and the folds of `"cv"` and leaves the
#'   session's random numbers as they were; or `NULL` to use them. [refit()] keeps it, whereas
#'   [estimation_risk()] and [compare_graduations()] follow their own.
#' @return A [`lexi_fit`][lexi_fit].
#' @references
#' Bühlmann, P. and Hothorn, T. (2007). Boosting algorithms: regularization, prediction and model
#' fitting. *Statistical Science*, 22(4), 477-505.
#'
#' Eilers, P. H. C. and Marx, B. D. (1996). Flexible smoothing with B-splines and penalties.
#' *Statistical Science*, 11(2), 89-121.
#' @concept graduation
#' @examples
#' cells <- exposure(simulate_portfolio(20000, seed = 1), event = "death")
#' fit <- graduate_boost(cells, shape = c("increasing", "convex"), seed = 1)
#' summary(fit)
#' plot(fit, "path")
#' predict(fit, data.frame(age = c(100, 105)))
#' @export
graduate_boost <- function(x, shape = "increasing", steps = NULL, shrinkage = 0.1, ...,
                           shape_range = NULL, df = NULL, criterion = "guided", family = "poisson",
                           reference = NULL, weights = NULL, level = 0.95, resamples = 200,
                           seed = NULL) {
  check_dots_empty(...)
  recipe <- fit_recipe(boost_graduation)
  check_number(steps, 1, max_boost_steps, whole = TRUE, null = TRUE)
  check_number(shrinkage, 0.001, 1)
  check_number(df, 2, open = TRUE, null = TRUE)
  check_number(resamples, 20, 1e5, whole = TRUE)
  family <- check_choice(family, c("poisson", "quasipoisson", "gaussian"))
  weights <- split_weights(weights, family == "gaussian")
  settings <- list(
    steps = steps, shrinkage = shrinkage, df = df, family = family, scheme = weights$scheme,
    criterion = check_criterion(criterion, names(boost_criteria)),
    reference = recipe_reference(recipe), resamples = if (is.null(level)) 0L else resamples
  )
  graduate_grid <- function(grid) {
    boost_estimate(grid, parse_shape(shape, shape_range, names(grid$axes)), settings)
  }
  with_seed(seed, fit_strata(x, recipe, graduate_grid, family, weights$cells))
}

#' @param grid Named list from `stratum_grid()`.
#' @param shape Named list from `parse_shape()`.
#' @param settings Named list, the checked arguments of `graduate_boost()`.
#' @return Named list, what `fit_strata()` asks of a method.
#' @noRd
boost_estimate <- function(grid, shape, settings) {
  check_enough_cells(grid, 4L - length(grid$axes))
  request <- boost_request(grid, shape, settings)
  poisson <- request$data$poisson
  end <- stop_boosting(request, settings$steps, settings$criterion)
  log_mu <- shaped_log_rates(boost_log_rates(request, end$run$predictor), grid, shape, poisson)
  if (poisson) log_mu <- keep_total(log_mu, grid)
  model <- list(shape = shape, reference = settings$reference, linear = !poisson, path = end$path)
  class(model) <- c("lexi_boost", "lexi_shaped")
  lambda <- request$learner$lambda[match(names(shape), names(request$spline$bases))]
  list(
    log_mu = log_mu, se = boost_errors(request, end$steps, settings$resamples),
    edf = sum(end$run$leverage), leverage = in_grid_order(end$run$leverage, request$spline),
    dispersion = request$dispersion, model = model,
    search = if (is.null(settings$steps)) end$path[-1L],
    parameters = c(
      steps = end$steps, shrinkage = settings$shrinkage, name_per_axis(lambda, "lambda", grid)
    ),
    notes = c(if (has_shape(shape)) sprintf("The rates are %s.", describe_shape(shape)), end$note),
    cautions = c(
      shape_caution(request$free, grid, shape, poisson), end$caution,
      floor_caution(request, end$run$predictor)
    )
  )
}

#' @inheritParams boost_log_rates
#' @return String if squared loss pressed any rate against its floor, or `NULL`.
#' @noRd
floor_caution <- function(request, predictor) {
  floored <- !request$data$poisson & predictor < 2 * least_rate_share * request$learner$start
  if (any(floored)) {
    sprintf(paste(
      "Squared loss would make the rate negative at %s, where it is held just above zero. Do not",
      "rely on these cells: Poisson loss keeps rates positive."
    ), name_cells(request$grid, sort(request$spline$cells[floored])))
  }
}
