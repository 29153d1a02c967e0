local_graduation <- new_graduation_method(
  "local", axes = seq_len(max_local_axes), bands = FALSE,
  titles = c(
    none = "Local likelihood", ici = "Local likelihood with ICI radii",
    exposure = "Local likelihood with radii by exposure",
    events = "Local likelihood with radii by events"
  ),
  account = c(
    "At each cell, a polynomial is fitted by likelihood to the cells around it, the nearest first.",
    "This assumes no formula, and follows features that one curve for all cells would flatten."
  )
)

#' Graduation by local likelihood
#'
#' Fits a polynomial to the log rate in a window about each cell, by weighted likelihood, and keeps
#' its value at that cell. The window is the same everywhere, or adapts: narrow where the rates turn
#' sharply or the data are rich, and wide elsewhere.
#'
#' A cell at offsets `(u, v)` lies at the distance `sqrt((u / scale[1])^2 + (v / scale[2])^2)` and
#' weighs `kernel(distance / bandwidth)`. The Gaussian kernel is `exp(-a^2 / 2)`; the others end at
#' the radius. With `W` these weights and `O` the fitted events, `A = X'WOX` and `B = X'W^2OX`, the
#' variance of the log rate is the first element of `A^-1 B A^-1`. It ignores the bias of smoothing
#' and the choice of the window. `edf` sums each cell's own weight in its fit, its influence, which
#' [augment()] gives as `.hat`. The binomial family fits the logit of `q` on the initial exposure.
#'
#' What is left `NULL` is chosen by AIC, the deviance (over the dispersion) plus twice `edf`, among
#' the fits that leave 8 events to each degree of freedom.
#'
#' @section Adaptation:
#' * `"ici"`, the intersection of confidence intervals. Each cell climbs a ladder of radii and keeps
#'   the last at which the intervals `log(mu) +- threshold * se` so far have a point in common.
#' * `"exposure"` and `"events"`. A cell's radius is `bandwidth` times the ratio of the greatest
#'   central exposure (or events) to its own, to the power `sensitivity`. A cell with none counts as
#'   the poorest cell that has some.
#'
#' Under `"ici"` and `"events"` a cell's own events move its radius, which uses freedom that the
#' influences do not show. It is estimated, from how the rate answers to a change in those events,
#' and added to `edf`, so that AIC does not reward it. Given a ladder or a threshold, the other is
#' the best of many noisy candidates, so its choice charges 2.8 for a degree of freedom, not 2.
#'
#' @section ICI without tuning:
#' One rule is apt to follow a few chance events, most of all at an edge. So where neither
#' `bandwidth` nor `threshold` is given, the log rates are an average of many rules and fixed
#' windows. Each weighs by its AIC, with a charge for bending, and by its precision in the cell.
#'
#' * Windows are lengthened at the edges, and a thin one there needs more evidence to be kept.
#' * Unless `degree` is a number that you give, degrees 1 to 3 take part. So do strips that are
#'   straight along one axis of a surface and, by `age` without a `reference`, local lines about the
#'   usual shape of mortality. `summary()` gives the weight of those.
#' * `se` includes the disagreement of the fits, and `edf` the freedom of weighing them.
#' * The column `bandwidth` is a mean radius. The parameters and the `"ici"` plot are those of the
#'   best rule, which alone would give other rates.
#'
#' On smooth mortality its error is about 0.9 times that of [graduate_whittaker()], and about equal
#' on rich data from a national table; it gains most where the rates have peaks.
#'
#' @section Thin data and wide windows:
#' A window is replaced if its likelihood has no maximum, if it leaves the log rate with a standard
#' error above 1.25 (0.6 in an empty cell), or if it reaches an empty cell only by extrapolating
#' far. The degree is then at most 1, and the radius grows until the error is 0.6 or the window
#' holds the grid. `summary()` says where, and the column `bandwidth` has the radius that was used.
#'
#' So that time is linear in the cells, neighbours are pooled into blocks in a window that spans
#' more than 6,000 cells (1,024 if it was widened, 600 during a search, 160 in untuned ICI), and a
#' search of more than 6,000 cells scores 4,000 of them, evenly spread.
#' [predict()][predict.lexi_fit] continues the log rate in a straight line beyond the grid.
#'
#' @section Plots:
#' Besides those of [every fit][autoplot.lexi_fit], among which `"search"` is AIC against `edf`:
#' `plot(fit, "bandwidth")` shows the radius of each cell, `plot(fit, "influence")` its influence,
#' and `plot(fit, "ici", at = c(age = 60))` the intervals of one cell along the ladder.
#'
#' @inheritParams graduate_whittaker
#' @param x A `lexi_experience` on one or two axes, not in bands.
#' @param bandwidth Positive number, the radius in cells; for `"ici"` a numeric vector, the ladder.
#'   `NULL` chooses it.
#' @param degree Whole number from 0 to 3, the total degree of the polynomial; `NULL` chooses it,
#'   as untuned ICI does by default.
#' @param kernel String: `"uniform"`, `"triangular"`, `"epanechnikov"`, `"biweight"`, `"triweight"`,
#'   `"tricube"` or `"gaussian"`.
#' @param adapt String, how the radius varies: see Adaptation.
#' @param threshold Positive number, for `"ici"`: larger is smoother. `NULL` chooses it.
#' @param sensitivity Number from 0 to 1, for `"exposure"` and `"events"`; `NULL` chooses it.
#' @param scale Positive number for each axis: the window reaches `bandwidth * scale` cells along
#'   it. `NULL` is 1 if `bandwidth` is given, and is otherwise chosen with it.
#' @param family String: `"poisson"`, `"quasipoisson"`, `"negative_binomial"` or `"binomial"`.
#' @param size Positive number, for the negative binomial: events of mean `m` have the variance
#'   `m + m^2 / size`. `NULL` estimates it from Pearson's statistic.
#' @param weights Numeric vector with a weight per row of `x`, a string that names such a column,
#'   or `NULL`; a weight of 0 leaves a cell out.
#' @return A [`lexi_fit`][lexi_fit], with the column `bandwidth`.
#' @seealso [graduate_loess()] and [graduate_kernel()], which use the same windows.
#' @references
#' Tibshirani, R. and Hastie, T. (1987). Local likelihood estimation. *Journal of the American
#' Statistical Association*, 82(398), 559-567.
#'
#' Loader, C. (1999). *Local Regression and Likelihood*. Springer.
#'
#' Planchet, F. and Tomas, J. (2013). Multidimensional smoothing by adaptive local kernel-weighted
#' log-likelihood with application to long-term care insurance. *Insurance: Mathematics and
#' Economics*, 52, 573-589.
#' @concept graduation
#' @examples
#' cells <- exposure(simulate_portfolio(50000, seed = 1), event = "death")
#' summary(graduate_local(cells, bandwidth = 15))
#'
#' fit <- graduate_local(cells, adapt = "ici")
#' plot(fit, "bandwidth")
#' plot(fit, "ici", at = c(age = 60))
#' @export
graduate_local <- function(x, bandwidth = NULL, degree = 2, kernel = "epanechnikov",
                           adapt = c("none", "ici", "exposure", "events"), threshold = NULL,
                           sensitivity = NULL, ..., scale = NULL, family = "poisson", size = NULL,
                           reference = NULL, weights = NULL, level = 0.95) {
  check_dots_empty(...)
  untuned <- is.null(bandwidth) && is.null(threshold)
  # Set before the recipe is taken, since a refit gives every argument.
  if (untuned && missing(degree) && identical(adapt, "ici")) degree <- NULL
  recipe <- fit_recipe(local_graduation)
  adapt <- check_choice(adapt, c("none", "ici", "exposure", "events"))
  kernel <- check_window(bandwidth, scale, kernel, ladder = adapt == "ici")
  check_number(degree, 0, 3, whole = TRUE, null = TRUE)
  family <- check_choice(family, c("poisson", "quasipoisson", "negative_binomial", "binomial"))
  check_number(threshold, 0, open = TRUE, null = TRUE)
  check_number(sensitivity, 0, 1, null = TRUE)
  check_number(size, 0, open = TRUE, null = TRUE)
  check_applies(threshold, adapt == "ici", '`adapt = "ici"`')
  check_applies(sensitivity, adapt %in% c("exposure", "events"), '`adapt = "exposure"` or "events"')
  check_applies(size, family == "negative_binomial", '`family = "negative_binomial"`')
  graduate_grid <- function(grid) {
    if (family == "binomial") check_enough_lives(grid)
    problem <- new_local_problem(grid, family, degree, kernel, size = size %||% Inf)
    scale <- per_axis(scale, grid)
    if (adapt == "ici") {
      if (untuned) {
        return(blended_ici_estimate(problem, scale))
      }
      return(ici_estimate(problem, bandwidth, scale, threshold))
    }
    factors <- if (adapt != "none") bandwidth_factors(grid, adapt)
    window_estimate(problem, bandwidth, scale, if (adapt == "none") 0 else sensitivity, factors)
  }
  fit_strata(x, recipe, graduate_grid, family, split_weights(weights, FALSE)$cells, adapt)
}

#' Refuse an argument that the other arguments leave without a use
#'
#' @param value Any value; `NULL` passes.
#' @param applies Flag.
#' @param setting String, what would give it a use.
#' @param arg String, the argument's name.
#' @return `NULL`, invisibly.
#' @noRd
check_applies <- function(value, applies, setting, arg = deparse1(substitute(value))) {
  if (!is.null(value) && !applies) {
    stop_argument(value, "NULL here", arg, sprintf("It is used with %s.", setting))
  }
}
