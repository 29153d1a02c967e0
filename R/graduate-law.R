law_titles <- c(
  makeham = "Makeham's law", gompertz = "Gompertz's law", weibull = "Weibull's law",
  heligman_pollard = "Heligman-Pollard law", perks = "Perks's law", kannisto = "Kannisto's law",
  gm = "Gompertz-Makeham family", user = "User's law"
)

law_graduation <- new_graduation_method(
  "law", law_titles, axes = 1L, bands = TRUE,
  account = c(
    "A formula with a few parameters gives the rate at every age.",
    "This suits thin data and extends to other ages, as long as the formula holds."
  )
)

#' Graduation by a law of mortality
#'
#' Fits the force of mortality by a formula with a few parameters along age or duration. The
#' built-in laws find their own starting values in the data, and try several where the likelihood
#' can have several peaks.
#'
#' | `law` | Hazard at exact age `x` | Range |
#' | --- | --- | --- |
#' | `"gompertz"` | `B * C^x` | |
#' | `"makeham"` | `A + B * C^x` | `A >= 0` |
#' | `"perks"` | `A + B * C^x / (1 + D * C^x)` | `A >= 0`, `D >= 0` |
#' | `"kannisto"` | `B * C^x / (1 + B * C^x)` | |
#' | `"weibull"` | `a * x^b` | |
#' | `"gm"` | `a0 + a1 * x + ... + exp(b0 + b1 * x + ...)` | `r` terms `a`, `s` terms `b` |
#'
#' A cell's `mu` is the hazard averaged over the cell: from `x` to `x + 1` by age last birthday,
#' half a year earlier by age nearest birthday, and half a year later where the age is the issue age
#' plus the policy years. Parameters are for true ages, whichever are fitted. Durations are counted
#' in the experience's `step`.
#'
#' `"heligman_pollard"` gives the odds of the year of age that starts at `x`:
#' `q / (1 - q) = A^((x + B)^C) + D * exp(-E * log(x / F)^2) + G * H^x`. It describes a whole
#' life: on ages that do not run from 10 or less to 50 or more it is fitted with a warning, as its
#' terms then lose their meaning. Its parameters are sought within these ranges, which `lower` and
#' `upper` replace:
#'
#' | `A` | `B` | `C` | `D` | `E` | `F` | `G` | `H` |
#' | --- | --- | --- | --- | --- | --- | --- | --- |
#' | 1e-8, 0.5 | 1e-8, 1 | 0.001, 1 | 1e-9, 0.5 | 0.1, 100 | 10, 110 | 1e-12, 0.1 | 1, 1.3 |
#'
#' The middle term is meant for the accidents of young adults, but a likelihood, which follows the
#' ages with most deaths, may spend it on old age. The fit then says so; `upper = c(F = 40)` keeps
#' the hump young.
#'
#' @section Errors:
#' Standard errors come from the expected information, as in [glm()]; for least squares, from a
#' sandwich around the variance of the counts. They take the law to be true, and do not allow for
#' the choice of `r` and `s`. A parameter that ends on a bound, such as `A = 0`, has no error and
#' does not count in `edf`.
#'
#' @section What is refused:
#' On few events or few ages, a law's likelihood may be highest for a spike at one end or for a rate
#' of zero. Such a fit is refused with the reason: that is, when `log(C)` would pass 0.5 a year of
#' age either way (5 a period for durations and for the fall in childhood), and when a law with a
#' constant takes a steep, uncertain slope from fewer than ten ages. Rates that fall with adult age,
#' or grow by more than 22% a year, are returned with a warning; so is a Perks's law that stops at
#' that bound as a step between two levels.
#'
#' @param x A `lexi_experience` on one axis, `age` or `duration`. To fit each year or each entry
#'   age, make it a stratum.
#' @param law String that names a law; or a function of a numeric vector of exact ages and a named
#'   numeric vector of parameters, which returns the hazard at each age.
#' @param r,s Whole numbers, from 0 to 4 and from 2 to 6: the numbers of terms of `"gm"`. `NULL`
#'   chooses, `r` up to 2 and `s` up to 4.
#' @param criterion String, how `r` and `s` are chosen: `"bic"` or `"aic"`.
#' @param start Named numeric vector, the rough size and sign of each parameter of your own law.
#' @param lower,upper Named numeric vectors or `NULL`: bounds on some parameters of your own law or
#'   of `"heligman_pollard"`. Equal bounds fix a parameter.
#' @param family String: `"poisson"`; `"quasipoisson"` or `"negative_binomial"`, for overdispersed
#'   counts; `"binomial"`, on initial exposure; or `"gaussian"`, for weighted least squares.
#' @inheritParams graduate_whittaker
#' @return A [`lexi_fit`][lexi_fit]. [tidy()] gives the parameters with their errors, and
#'   [predict()][predict.lexi_fit] the law at any age, whole or not.
#' @references
#' Gompertz, B. (1825). On the nature of the function expressive of the law of human mortality.
#' *Philosophical Transactions of the Royal Society of London*, 115, 513-583.
#'
#' Makeham, W. M. (1860). On the law of mortality and the construction of annuity tables. *Journal
#' of the Institute of Actuaries*, 8(6), 301-310.
#'
#' Perks, W. (1932). On some experiments in the graduation of mortality statistics. *Journal of the
#' Institute of Actuaries*, 63(1), 12-57.
#'
#' Weibull, W. (1951). A statistical distribution function of wide applicability. *Journal of
#' Applied Mechanics*, 18(3), 293-297.
#'
#' Heligman, L. and Pollard, J. H. (1980). The age pattern of mortality. *Journal of the Institute
#' of Actuaries*, 107(1), 49-80.
#'
#' Forfar, D. O., McCutcheon, J. J. and Wilkie, A. D. (1988). On graduation by mathematical formula.
#' *Journal of the Institute of Actuaries*, 115(1).
#'
#' Thatcher, A. R., Kannisto, V. and Vaupel, J. W. (1998). *The Force of Mortality at Ages 80 to
#' 120*. Odense University Press.
#' @concept graduation
#' @concept force of mortality
#' @concept life table
#' @examples
#' cells <- exposure(simulate_portfolio(50000, seed = 1), event = "death")
#' fit <- graduate_law(cells, "makeham")
#' tidy(fit)
#' predict(fit, data.frame(age = c(90, 100)))
#'
#' beard <- function(x, p) p[["B"]] * p[["C"]]^x / (1 + 2 * p[["B"]] * p[["C"]]^x)
#' graduate_law(cells, beard, start = c(B = 1e-4, C = 1.1))
#' @export
graduate_law <- function(x, law = "makeham", ..., r = NULL, s = NULL, criterion = "bic",
                         start = NULL, lower = NULL, upper = NULL, family = "poisson",
                         weights = NULL, response = "mu", level = 0.95) {
  check_dots_empty(...)
  recipe <- fit_recipe(law_graduation)
  settings <- check_law(law, r, s, start, lower, upper)
  criterion <- check_criterion(criterion, c("bic", "aic"))
  family <- check_choice(family, curve_families)
  response <- check_response(response, family == "gaussian")
  weights <- split_weights(weights, family == "gaussian")
  graduate_grid <- function(grid) {
    if (names(grid$axes) == "year") {
      stop_lexi(c(
        "A law is a function of age or duration, but {.arg x} is by {.val year}.",
        i = "Use a smoother, such as {.fn graduate_whittaker}."
      ), "axes")
    }
    data <- curve_data(grid, family, weights$scheme, response)
    if (settings$law == "gm") {
      choose_gm(data, r %||% 0:2, s %||% 2:4, criterion)
    } else {
      accept_curve(estimate_law(settings, data))
    }
  }
  fit_strata(x, recipe, graduate_grid, family, weights$cells, settings$law)
}

#' @param law,r,s,start,lower,upper Any values, the user's arguments.
#' @return Named list: `law` (a name in `law_titles`), and where they apply `hazard`, `start`,
#'   `lower` and `upper`.
#' @noRd
check_law <- function(law, r = NULL, s = NULL, start = NULL, lower = NULL, upper = NULL) {
  name <- if (is.function(law)) "user" else check_choice(law, setdiff(names(law_titles), "user"))
  given <- list(r = r, s = s, start = start, lower = lower, upper = upper)
  used <- switch(name,
    gm = c("r", "s"),
    heligman_pollard = c("lower", "upper"),
    user = c("start", "lower", "upper")
  )
  for (arg in setdiff(names(given), used)) {
    if (!is.null(given[[arg]])) stop_argument(given[[arg]], "left out for this law", arg)
  }
  check_number(r, 0, 4, whole = TRUE, null = TRUE)
  check_number(s, 2, 6, whole = TRUE, null = TRUE)
  switch(name,
    user = user_law_settings(law, start, lower, upper),
    heligman_pollard = heligman_pollard_settings(lower, upper),
    list(law = name)
  )
}

#' @param settings Named list from `check_law()`; for `"gm"`, with `r` and `s`.
#' @param data Named list from `curve_data()`.
#' @return Named list, as from `estimate_curve()`, with its `model`.
#' @noRd
estimate_law <- function(settings, data) {
  plan <- switch(settings$law,
    weibull = weibull_plan(data),
    heligman_pollard = heligman_pollard_plan(settings, data),
    user = user_law_plan(settings, data),
    logistic_plan(settings, data)
  )
  count <- sum(plan$lower < plan$upper)
  cells <- sum(data$grid$observed)
  if (cells <= count) {
    reason <- sprintf("Too few cells: %d with exposure, for a law of %d parameters.", cells, count)
    return(list(refusal = c(reason, "Widen the range, or use a simpler law.")))
  }
  estimate <- estimate_curve(plan, data)
  if (is.null(estimate[["theta"]])) {
    return(estimate)
  }
  estimate$model <- structure(c(plan$model, estimate[c("theta", "root")]), class = "lexi_law")
  plan$judge(estimate)
}

#' @param data Named list from `curve_data()`.
#' @param r,s Integer vectors, the numbers of terms to try.
#' @inheritParams choose_curve
#' @return Named list, the estimate of the best GM(r, s).
#' @noRd
choose_gm <- function(data, r, s, criterion) {
  orders <- grid_cells(list(r = r, s = s))
  estimates <- Map(function(r, s) {
    estimate <- estimate_law(list(law = "gm", r = r, s = s), data)
    estimate$parameters <- c(estimate[["parameters"]], r = r, s = s)
    estimate
  }, orders$r, orders$s)
  names(estimates) <- sprintf("GM(%d, %d)", as.integer(orders$r), as.integer(orders$s))
  choose_curve(estimates, data, criterion)
}

#' @param model Named list with `law` and what its plan added.
#' @param spans Named list from `cell_spans()`.
#' @return Named list, the law on these cells as the compiled optimiser takes it.
#' @noRd
law_curve <- function(model, spans) {
  switch(model$law,
    weibull = weibull_curve(model, spans),
    heligman_pollard = heligman_pollard_curve(spans),
    user = user_law_curve(model, spans),
    logistic_curve(model, spans)
  )
}

#' @export
extend_fit.lexi_law <- function(model, stratum_fit, cells, # nolint: object_name_linter.
                                log_reference) {
  curve <- law_curve(model, cell_spans(cells[[1L]], stratum_fit$grid))
  curve_extension(curve_values_cpp(curve, model$theta, nrow(cells)), model, cells)
}
