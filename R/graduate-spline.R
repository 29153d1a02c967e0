spline_types <- c("pspline", "bicubic", "regression")

spline_graduation <- new_graduation_method(
  "spline", axes = 1:2, bands = TRUE,
  titles = c(
    pspline_rate = "P-spline", regression_rate = "Regression spline",
    bicubic_rate = "Bicubic spline", smoothing_rate = "Smoothing spline",
    pspline_expectancy = "P-spline on residual expectancies",
    regression_expectancy = "Regression spline on residual expectancies",
    bicubic_expectancy = "Bicubic spline on residual expectancies",
    smoothing_expectancy = "Smoothing spline on residual expectancies"
  ),
  account = c(
    "The rates follow pieces of polynomials that join smoothly.",
    "This assumes no formula, and gives rates between cells too."
  )
)

#' Graduation by cubic splines
#'
#' Fits cubic B-splines to the log force, or their tensor product on two axes. The result can be
#' evaluated between cells and beyond them.
#'
#' | `type` | Knots | Penalty |
#' | --- | --- | --- |
#' | `"pspline"` | many, even | differences of the coefficients along each axis |
#' | `"bicubic"` | many, closer where events are | integrated squared second derivative, per axis |
#' | `"regression"` | few | none |
#'
#' `fidelity` gives Planchet and Winter's surface: it minimises `fidelity` times the deviance (in
#' their paper, the weighted squares of `family = "gaussian"` and `response = "q"`) plus
#' `1 - fidelity` times the integral of the whole squared Hessian, the mixed derivative included.
#' On one axis a `"bicubic"` spline is the cubic smoothing spline.
#'
#' A regression spline chooses its number of knots by `criterion`. `placement = "optimised"` also
#' moves them to where the deviance is least; each then counts one degree of freedom, and the
#' errors take the knots as known.
#'
#' `target = "expectancy"` fits the spline, by least squares, to the crude residual expectancies up
#' to the grid's end, and turns them back into rates. Empty cells are first filled from a fit to the
#' rates. It suits high rates, as in sick leave. Its errors come from 60 Poisson redraws, the same
#' on every run, which `level = NULL` skips, and it has no values between cells.
#'
#' A cell stands at its label: [predict()][predict.lexi_fit] at age 40.5 gives the rate from 40.5 to
#' 41.5. Beyond the data the spline continues in a straight line along each axis.
#'
#' @inheritParams graduate_whittaker
#' @param knots Numeric vector of interior knots, or on two axes a list of two; `NULL` places them.
#' @param type String: `"pspline"`, `"bicubic"` or `"regression"`. `NULL` is a regression spline if
#'   `knots` are given without a penalty or are optimised, otherwise a P-spline on one axis and a
#'   bicubic surface on two.
#' @param segments Whole number from 1 to 500, or one per axis: the intervals between knots. `NULL`
#'   gives a penalised spline about one for every two cells, up to 100, or 20 by 60 on two axes.
#' @param placement String: `"quantile"` (the default; closer where events are), `"even"` (always,
#'   for a P-spline) or `"optimised"` (a regression spline on one axis).
#' @param fidelity Number between 0 and 1, the weight of fidelity, instead of `lambda`; or `NULL`.
#' @param order Whole number from 1 to 3, or one per axis: the order of a P-spline's differences.
#' @param target String, what is smoothed: `"rate"` or `"expectancy"`.
#' @param criterion String: `"reml"` (the default for a penalty on rates), `"gcv"`, `"aic"` or
#'   `"bic"` (the default otherwise).
#' @return A [`lexi_fit`][lexi_fit].
#' @references
#' de Boor, C. (1978). *A Practical Guide to Splines*. Springer.
#'
#' Eilers, P. H. C. and Marx, B. D. (1996). Flexible smoothing with B-splines and penalties.
#' *Statistical Science*, 11(2), 89-121.
#'
#' Planchet, F. and Winter, P. L'utilisation des splines bidimensionnels pour l'estimation de lois
#' de maintien en arrêt de travail.
#' @concept graduation
#' @examples
#' cells <- exposure(simulate_portfolio(50000, seed = 1), event = "death")
#' cells <- subset(cells, age %in% 35:80)
#' fit <- graduate_spline(cells, knots = c(50, 65))
#' predict(fit, data.frame(age = c(60, 60.5, 85)))
#' graduate_spline(cells, edf = 5)
#' @export
graduate_spline <- function(x, knots = NULL, lambda = NULL, ..., type = NULL, segments = NULL,
                            placement = NULL, fidelity = NULL, order = 2, target = "rate",
                            criterion = NULL, edf = NULL, family = "poisson", reference = NULL,
                            weights = NULL, response = "mu", level = 0.95) {
  check_dots_empty(...)
  recipe <- fit_recipe(spline_graduation)
  x <- method_experience(x, spline_graduation)
  axes <- length(frame_meta(x)$by)
  plan <- spline_plan(recipe$arguments, axes)
  if (plan$target == "expectancy") check_single_ages(x)
  graduate_grid <- function(grid) {
    if (plan$type == "regression") {
      check_enough_cells(grid, 4L)
      return(regression_spline(grid, plan))
    }
    check_enough_cells(grid, pmax(per_axis(order, grid) + 1, 3))
    segments <- per_axis(plan[["segments"]], grid, "segments") %||% rich_segments(grid)
    spline_estimate(grid, spline_knots(grid, plan, segments), plan)
  }
  kind <- if (plan$type == "bicubic" && axes == 1L) "smoothing" else plan$type
  variant <- paste0(kind, "_", plan$target)
  fit_strata(x, recipe, graduate_grid, plan$family, plan$weights$cells, variant)
}

#' Check the arguments of `graduate_spline()` and settle those left open
#'
#' @param plan Named list, the user's arguments.
#' @param axes Integer, the number of axes.
#' @return `plan`, with `weights` as from `split_weights()`.
#' @noRd
spline_plan <- function(plan, axes) {
  check_lambda(plan[["lambda"]], plan[["edf"]])
  size <- spline_graduation$axes
  check_number(plan[["segments"]], 1, 500, whole = TRUE, null = TRUE, size = size, arg = "segments")
  check_number(plan[["fidelity"]], 0, 1, open = TRUE, null = TRUE, arg = "fidelity")
  check_number(plan$order, 1, 3, whole = TRUE, size = size, arg = "order")
  plan$target <- check_choice(plan$target, c("rate", "expectancy"), "target")
  plan$family <- check_choice(plan$family, c("poisson", "quasipoisson", "gaussian"), "family")
  given <- setdiff(names(Filter(Negate(is.null), plan)), if (all(plan$order == 2)) "order")
  plan$type <- check_choice(
    plan[["type"]] %||% implied_spline_type(plan, given, axes), spline_types, "type"
  )
  placements <- switch(plan$type,
    pspline = "even",
    bicubic = c("quantile", "even"),
    regression = c("quantile", "even", if (axes == 1L && plan$target == "rate") "optimised")
  )
  plan$placement <- check_choice(plan[["placement"]] %||% placements[1L], placements, "placement")
  check_spline_conflicts(plan, given)
  by_reml <- plan$type != "regression" && plan$target == "rate"
  plan$criterion <- check_criterion(
    plan[["criterion"]] %||% if (by_reml) "reml" else "bic",
    if (by_reml) smoothing_criteria else candidate_criteria
  )
  if (plan$target == "expectancy") plan$family <- "gaussian"
  plan$response <- check_response(plan$response, plan$family == "gaussian")
  plan$weights <- split_weights(plan[["weights"]], plan$family == "gaussian")
  plan
}

#' @inheritParams spline_plan
#' @param given Character vector, the arguments that are not at their default.
#' @return String, the type of spline that they ask for.
#' @noRd
implied_spline_type <- function(plan, given, axes) {
  placed <- "knots" %in% given || identical(plan[["placement"]], "optimised")
  if (placed && !any(c("lambda", "fidelity", "edf") %in% given)) {
    return("regression")
  }
  integral <- placed || "fidelity" %in% given || identical(plan[["placement"]], "quantile")
  if (integral || (axes > 1L && !"order" %in% given)) "bicubic" else "pspline"
}

#' @inheritParams implied_spline_type
#' @return `NULL`, invisibly, if every argument that was given has a use.
#' @noRd
check_spline_conflicts <- function(plan, given) {
  unused <- list(
    "A P-spline" = if (plan$type == "pspline") c("knots", "fidelity"),
    "A bicubic spline" = if (plan$type == "bicubic") "order",
    "A regression spline" = if (plan$type == "regression") c("lambda", "fidelity", "edf", "order"),
    "A spline with given knots" = if ("knots" %in% given) c("segments", "placement"),
    "A spline with a given fidelity" = if ("fidelity" %in% given) c("lambda", "edf"),
    "A spline on expectancies" = if (plan$target == "expectancy") c("reference", "quasipoisson")
  )
  for (spline in names(unused)) {
    clash <- intersect(unused[[spline]], c(given, plan$family))
    if (length(clash)) {
      stop_lexi(c(
        "{spline} has no use for {.arg {clash}}.",
        i = "Leave {cli::qty(length(clash))}{?it/them} out, or choose another kind of spline."
      ), "argument")
    }
  }
}
