whittaker_graduation <- new_graduation_method(
  "whittaker", axes = 1:2, bands = TRUE,
  titles = c(
    henderson = "Whittaker-Henderson", lowrie = "Whittaker-Henderson-Lowrie",
    schuette = "Whittaker-Schuette", chebyshev = "Whittaker with Chebyshev's norm"
  ),
  account = c(
    "The rates balance fidelity to the data against the differences between neighbouring cells.",
    "This assumes no formula, only smoothness, and lets each cell weigh by its own exposure."
  )
)

#' Whittaker-Henderson graduation
#'
#' Balances fidelity to the data against the squared differences of neighbouring cells, along one
#' axis or two.
#'
#' The Poisson form minimises `deviance + t'Pt` over the log forces `t`. The penalty `P` is `lambda`
#' times `K'K` for the unscaled difference matrix `K`, summed over the axes. With `W` the fitted
#' events, the covariance of `t` is the dispersion times the inverse of `W + P`, and REML minimises
#' `deviance + t'Pt + log|W + P| - log|P|`, the last over the non-zero eigenvalues. A fit of order 2
#' keeps the total of events and their mean age.
#'
#' `family = "gaussian"` is the classic form: weighted least squares on the crude rates. It can give
#' a rate that is not positive; such a rate is raised to the least positive one, with a warning.
#'
#' [predict()][predict.lexi_fit] extrapolates by adding empty cells and leaving the fitted ones as
#' they are. On one axis this continues a polynomial of degree `order - 1`. On two, the new cells
#' also smooth one another, so their rates depend a little on how far `newdata` reaches.
#'
#' @section Intervals:
#' The rates are the same under both choices, and the notes of `summary()` and of the report say
#' which was made.
#'
#' * `"classic"` is `log(mu)` plus or minus a multiple of the `se` above, as in the WH package. It
#'   takes `lambda` as known, and the penalty straightens the curve towards each edge. Where the
#'   true curve bends and the data are too thin to show it, as at young ages, these intervals are
#'   too narrow: at 95% they cover about 85% of the true rates at the five first and last ages, and
#'   far fewer where REML has chosen a straight line.
#' * `"full"` takes the intervals from a second fit, which has about 1.4 times the degrees of
#'   freedom of REML's, plus 2, whatever `lambda` is. That fit has little bias, so its intervals
#'   cover about 95%, at the edges too. They are some 40% wider, and are extended where need be to
#'   hold `mu`, on which they are not centred; `se` is their width on the log scale over that of a
#'   normal interval. They take a few times as long, and need a Poisson or quasi-Poisson fit.
#'   No interval allows for a jump, nor for a change of trend beyond the data.
#'
#' @section Variants:
#' * `"lowrie"` penalises the differences of order `order` less `growth` times those of the order
#'   below. The smoothest curve is then `(1 + growth)^x` plus a polynomial of degree `order - 2`:
#'   with `family = "gaussian"` and order 2, Makeham's law. A `growth` left `NULL` is chosen by REML
#'   between -0.25 and 0.25, along the first axis, and counts one degree of freedom.
#' * `"schuette"` minimises the weighted absolute deviations from the crude rates plus `lambda`
#'   times the sum of the absolute differences. It resists outliers.
#' * `"chebyshev"` keeps those deviations and penalises the largest absolute difference instead,
#'   which spreads the curvature evenly.
#'
#' The last two are linear programmes on the crude rates. They need the lpSolve package, take at
#' most 600 cells, and follow a median, so they run low where cells have few events. `lambda` is
#' chosen by BIC unless `criterion` is `"aic"` or `"gcv"`; `edf` counts the crude rates that are met
#' exactly; the errors come from 60 Poisson redraws at that `lambda`, the same on every run, which
#' `level = NULL` skips. They extrapolate the log rate in a straight line.
#'
#' @param x A `lexi_experience` on one or two axes, which may be in [bands][lexi_fit].
#' @param lambda Positive number, or one per axis; `NULL`, or `NA` for one axis, chooses it.
#' @param order Whole number from 1 to 6, or one per axis: the order of the differences.
#' @param ... Must be empty; the arguments after it need their full names.
#' @param variant String: `"henderson"`, `"lowrie"`, `"schuette"` or `"chebyshev"`.
#' @param growth Number between -1 and 1, or one per axis, or `NULL`: the rate of Lowrie's
#'   exponential term. Giving it adds the term to any variant.
#' @param criterion String, how `lambda` is chosen: `"reml"`, `"gcv"`, `"aic"` or `"bic"`.
#' @param edf Number, the effective degrees of freedom to reach instead; or `NULL`. On two axes the
#'   lambdas keep the ratio that `criterion` chose.
#' @param family String: `"poisson"`; `"quasipoisson"`, which estimates the dispersion and allows
#'   for it in `lambda` and the errors; or `"gaussian"`.
#' @param reference A `lexi_table` or a `lexi_fit` that covers the grid, or `NULL`. The ratio to it
#'   is smoothed. Its rates of 0, as rounded survivors give, are interpolated with a warning.
#' @param weights Numeric vector with a weight per row of `x`, a string that names such a column,
#'   or `NULL`; a weight of 0 leaves a cell out. Least squares also takes `"exposure"` (over its
#'   mean; the default), `"equal"` and `"inverse_variance"`.
#' @param response String, the crude rate that least squares smooths: `"mu"` (events over central
#'   exposure) or `"q"` (events over initial exposure).
#' @param level Number, the confidence level of the intervals.
#' @param intervals String: `"classic"`, or `"full"` for intervals that also cover at the edges.
#' @return A [`lexi_fit`][lexi_fit].
#' @references
#' Whittaker, E. T. (1923). On a new method of graduation. *Proceedings of the Edinburgh
#' Mathematical Society*, 41, 63-75.
#'
#' Henderson, R. (1924). A new method of graduation. *Transactions of the Actuarial Society of
#' America*, 25, 29-40.
#'
#' Knorr, F. E. (1984). Multidimensional Whittaker-Henderson graduation. *Transactions of the
#' Society of Actuaries*, 36.
#'
#' Biessy, G. Whittaker-Henderson smoothing revisited. arXiv:2306.06932.
#' @concept graduation
#' @concept force of mortality
#' @examples
#' portfolio <- simulate_portfolio(50000, seed = 1)
#' cells <- exposure(portfolio, event = "death")
#' fit <- graduate_whittaker(cells, order = 1)
#' summary(fit)
#' plot(fit)
#' @export
graduate_whittaker <- function(x, lambda = NULL, order = 2, ..., variant = "henderson",
                               growth = NULL, criterion = "reml", edf = NULL, family = "poisson",
                               reference = NULL, weights = NULL, response = "mu", level = 0.95,
                               intervals = "classic") {
  check_dots_empty(...)
  recipe <- fit_recipe(whittaker_graduation)
  check_lambda(lambda, edf)
  check_number(order, 1, 6, whole = TRUE, size = whittaker_graduation$axes)
  check_number(growth, -1, 1, open = TRUE, null = TRUE, size = whittaker_graduation$axes)
  variant <- check_choice(variant, names(whittaker_graduation$titles))
  criterion <- check_criterion(criterion)
  family <- check_choice(family, c("poisson", "quasipoisson", "gaussian"))
  absolute <- variant %in% c("schuette", "chebyshev")
  intervals <- check_intervals(intervals, absolute || family == "gaussian")
  if (absolute) {
    return(graduate_absolute(x, recipe, criterion))
  }
  if (!is.null(growth)) variant <- "lowrie"
  response <- check_response(response, family == "gaussian")
  weights <- split_weights(weights, family == "gaussian")
  graduate_grid <- function(grid) {
    order <- per_axis(order, grid)
    check_enough_cells(grid, order + 1, "Widen the range, or lower `order`.")
    request <- grid_smoothing_request(
      grid, lambda, family, criterion, edf, weights$scheme, response
    )
    estimate <- if (variant == "lowrie") {
      lowrie_estimate(grid, order, per_axis(growth, grid), request, response)
    } else {
      whittaker_estimate(grid, lapply(order, difference_stencil), request, response)
    }
    if (intervals == "full") {
      return(with_full_intervals(estimate, grid, request, level %||% 0.95))
    }
    estimate$notes <- c(estimate[["notes"]], classic_note[[1L + request$poisson]])
    estimate
  }
  fit_strata(x, recipe, graduate_grid, family, weights$cells, variant)
}
