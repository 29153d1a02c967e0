exposure_estimators <- c("central", "initial")

record_estimators <- c("kaplan_meier", "bernoulli", "likelihood", "moments", "moments_to_end")

crude_columns <- c("q", "q_lower", "q_upper", "mu", "mu_lower", "mu_upper", "cochran")

#' Crude rates with their intervals
#'
#' Estimates the probability `q` of the event in each cell, and the constant force of mortality (or
#' of another decrement) `mu = -log(1 - q)` that goes with it. In a band, both are still for one
#' period. Pass the result to [as_experience()], or straight to a graduation, to smooth the rates of
#' any estimator.
#'
#' @section Estimators:
#' Two need only an experience:
#' * `"central"`: `mu = events / central`, the maximum likelihood under a constant force.
#' * `"initial"`: `q = events / initial`, the actuarial estimator.
#'
#' The first is wrong where events bunch within their periods, as lapses on anniversaries do, and
#' the second at high rates where lives enter or leave within periods. Either then gets a warning:
#' see [lexi_timing].
#'
#' The others need the records. In a period, a record is seen from the fraction `a`, is planned to
#' leave at `b` and leaves at `t`; `d` marks an event, and `q(a, b)` is its probability between `a`
#' and `b` under the `assumption`.
#' * `"kaplan_meier"`: the product limit within the period; it needs no assumption. Where over 5% of
#'   a period has nobody at risk, as under a waiting period, and the rest has 20 lives, the force of
#'   the rest is carried over the whole, with a message; not so if events bunch at periods' ends.
#' * `"bernoulli"`: maximises the sum of `d log q(a, b) + (1 - d) log(1 - q(a, t))`.
#' * `"likelihood"`: uses the times of the events, and maximises the sum of
#'   `log(1 - q(a, t)) + d log hazard(t)`.
#' * `"moments"`: solves `sum(q(a, b)) = sum(d) + sum((1 - d) q(t, b))`.
#' * `"moments_to_end"`: the same with `b = 1`.
#'
#' | `assumption` | `q(a, b)` | Hazard at `t` |
#' | --- | --- | --- |
#' | `"uniform"` | `(b - a) q / (1 - a q)` | `q / (1 - t q)` |
#' | `"constant"` | `1 - (1 - q)^(b - a)` | `-log(1 - q)` |
#' | `"balducci"` | `(b - a) q / (1 - (1 - b) q)` | `q / (1 - (1 - t) q)` |
#'
#' Where events are uneven and an assumption misstates `q`, there is a warning.
#' Where few records are at risk an estimator may have no solution below 1; `q` is then 1.
#'
#' @section Intervals:
#' `"poisson"` is exact for the events over the central exposure that gives `mu`, and `"binomial"`
#' (Clopper-Pearson) for the events out of the initial exposure that gives `q`. `"normal"` is
#' symmetric about `q`, with the Poisson variance for `"central"`, Greenwood's for Kaplan-Meier and
#' the binomial one otherwise.
#'
#' @inheritParams exposure
#' @param x A `lexi_experience`, a `lexi_portfolio` or a `lexi_kaplan_meier`.
#' @param method String, the estimator.
#' @param interval String: `"poisson"`, `"binomial"` or `"normal"`. `NULL` is `"poisson"` for the
#'   `"central"` estimator and `"binomial"` for the others.
#' @param level Number between 0 and 1, the confidence level.
#' @param group Flag: pool neighbouring ages until Cochran's rule holds, as [group_ages()] does, and
#'   estimate one rate for each band.
#' @param step String, the length of a duration period, as in [exposure()]. For Kaplan-Meier curves,
#'   `NULL` is a day on dates and a year on numbers, and longer periods are equal parts of a year of
#'   365.25 days.
#' @param assumption String, how events fall within a period.
#' @param exact Flag. `FALSE` gives the explicit first-order forms of the French mortality
#'   guidelines, whose relative error is of the order of `q / 2`. Those of the moment estimators run
#'   low under a constant force. Under `"uniform"`, unplanned exits make them low and late entries
#'   high. Under `"balducci"` they are exact, but planned exits make `"moments"` high.
#' @param planned_exit String, the portfolio's column of the times at which records were due to
#'   leave, or `NULL`. Without one, a record is planned to stay until `to`.
#' @return A `lexi_crude_rates`: a data frame of strata, axes, `events`, `central`, `initial`, `q`,
#'   `q_lower`, `q_upper`, `mu`, `mu_lower`, `mu_upper`, and `cochran`, which is `TRUE` where there
#'   are at least 5 events and 5 survivors of the initial exposure.
#' @inheritSection exposure Events lost
#' @concept force of mortality
#' @concept exposed to risk
#' @examples
#' lives <- simulate_portfolio(20000, seed = 1)
#' crude_rates(exposure(lives, "death", to = "2019-12-31"), group = TRUE)
#' crude_rates(lives, "moments", event = "death", to = "2019-12-31", assumption = "balducci")
#' @export
crude_rates <- function(x, method, ...) {
  UseMethod("crude_rates")
}

#' @export
crude_rates.default <- function(x, method, ...) {
  stop_argument(x, "an experience, a portfolio or Kaplan-Meier curves", "x")
}

#' @rdname crude_rates
#' @export
crude_rates.lexi_experience <- function(x, method = "central", interval = NULL, level = 0.95,
                                        group = FALSE, ...) {
  check_dots_empty(...)
  if (rlang::is_string(method, record_estimators)) {
    stop_argument(
      method, '"central" or "initial" for an experience', "method",
      "The other estimators need the records: give the portfolio as `x`."
    )
  }
  method <- check_choice(method, exposure_estimators)
  terms <- interval_terms(method, interval, level)
  if (check_flag(group)) x <- group_ages(x)
  warn_exposure(x, method, cell_keys(frame_meta(x)), "method")
  exposure_rates(x, terms)
}

#' @param x A `lexi_experience`.
#' @param terms Named list from `interval_terms()`, for one of `exposure_estimators`.
#' @return A `lexi_crude_rates`.
#' @noRd
exposure_rates <- function(x, terms) {
  if (terms$estimator == "initial") {
    return(new_crude_rates(x, -log1p(-pmin(x$events / x$initial, 1)), NULL, terms))
  }
  mu <- x$events / x$central
  new_crude_rates(x, mu, exp(-mu) * sqrt(x$events) / x$central, terms)
}

#' The crude rates that a graduation follows
#'
#' @inheritParams exposure_rates
#' @return A `lexi_crude_rates` on the central exposure, or on the initial one in uneven cells.
#' @noRd
period_rates <- function(x) {
  on_exposure <- function(name) exposure_rates(x, interval_terms(name, NULL, 0.95))
  rates <- on_exposure("central")
  uneven <- uneven_cells(x)
  if (any(uneven)) {
    initial <- on_exposure("initial")
    for (column in crude_columns) rates[[column]][uneven] <- initial[[column]][uneven]
  }
  rates
}

#' @rdname crude_rates
#' @export
crude_rates.lexi_portfolio <- function(x, method = "central", event, by = "age", strata = NULL,
                                       from = NULL, to = NULL, step = "year",
                                       exit_day = "included", age_basis = "last",
                                       assumption = c("uniform", "constant", "balducci"),
                                       exact = TRUE, planned_exit = NULL, interval = NULL,
                                       level = 0.95, group = FALSE, ..., periods = "all") {
  check_dots_empty(...)
  if (missing(event)) event <- NULL
  method <- check_choice(method, c(exposure_estimators, record_estimators))
  terms <- interval_terms(method, interval, level)
  assumes <- method %in% record_estimators[-1L]
  if (!assumes && (!missing(assumption) || !check_flag(exact))) {
    stop_argument(method, "an estimator that uses `assumption` and `exact`", "method", "Drop them.")
  }
  assumption <- check_choice(assumption, names(within_period))
  check_flag(exact)
  planned <- planned_exits(x, planned_exit)
  cells <- suppressWarnings(
    exposure(x, event, by, strata, from, to, step, exit_day, age_basis, periods = periods),
    classes = if (method == "kaplan_meier") "lexigrad_warning_timing" else character()
  )
  if (method %in% exposure_estimators) {
    return(crude_rates(cells, method, interval, level, group))
  }
  pieces <- period_pieces(x, cells, planned)
  if (!assumes) cells <- with_curve_doubts(cells)
  pooled <- if (check_flag(group)) group_ages(cells) else cells
  if (group) pieces$cell <- band_rows(cells, pooled)[pieces$cell]
  estimates <- vapply(unname(split(seq_len(nrow(pieces)), pieces$cell)), function(rows) {
    own <- take_rows(pieces, rows)
    c(estimate_period(own, method, assumption, exact), if (assumes) 1 else seen_share(own))
  }, c(0, 0, 0))
  q <- estimates[1L, ]
  if (!assumes) {
    mu <- -log1p(-q)
    seen <- estimates[3L, ]
    # Over a few days, months of unequal length blur who is at risk.
    force <- ifelse(seen < 0.25, pooled$events / pooled$central, mu / seen)
    return(curve_rates(pooled, mu, estimates[2L, ] / (1 - q), seen, terms, force))
  }
  terms$estimator <- toString(c(method, assumption, if (!exact) "first order"))
  warn_assumption(pooled, q, method)
  new_crude_rates(pooled, -log1p(-q), NULL, terms)
}

#' @rdname crude_rates
#' @export
crude_rates.lexi_kaplan_meier <- function(x, method = "kaplan_meier", step = NULL, interval = NULL,
                                          level = 0.95, ...) {
  check_dots_empty(...)
  terms <- interval_terms(check_choice(method, "kaplan_meier"), interval, level)
  cells <- curve_cells(x, step)
  curve_rates(cells, cells$.mu, sqrt(cells$.greenwood), cells$.seen, terms)
}

#' @inheritParams whole_period_factors
#' @param se Numeric vector, Greenwood's standard error of `mu`.
#' @param terms Named list from `interval_terms()`.
#' @return A `lexi_crude_rates`, for whole periods.
#' @noRd
curve_rates <- function(cells, mu, se, seen, terms, force = mu / seen) {
  factors <- whole_period_factors(cells, mu, seen, force)
  new_crude_rates(cells, mu * factors, exp(-mu * factors) * se * factors, terms)
}

#' @param method String, the estimator.
#' @param interval,level Any values, as the user gave them.
#' @return Named list: `estimator`, `interval`, `level`.
#' @noRd
interval_terms <- function(method, interval, level) {
  interval <- interval %||% if (method == "central") "poisson" else "binomial"
  list(
    estimator = method, interval = check_choice(interval, c("poisson", "binomial", "normal")),
    level = check_level(level)
  )
}

#' @param cells A `lexi_experience`.
#' @param mu Numeric vector, the estimated force in each cell; `Inf` where `q` is 1.
#' @param se Numeric vector, the standard error of `q`, or `NULL` for the binomial one.
#' @param terms Named list from `interval_terms()`.
#' @return A `lexi_crude_rates`.
#' @noRd
new_crude_rates <- function(cells, mu, se, terms) {
  meta <- c(frame_meta(cells), terms)
  check_strata_names(meta$strata, crude_columns)
  events <- cells$events
  q <- -expm1(-mu)
  size <- effective_exposures(cells, mu)
  tail <- (1 - terms$level) / 2
  if (terms$interval == "poisson") {
    lower <- stats::qgamma(tail, events) / size$central
    upper <- pmax(stats::qgamma(1 - tail, events + 1) / size$central, mu)
  } else if (terms$interval == "binomial") {
    survivors <- pmax(size$initial - events, 0)
    lower <- -log1p(-stats::qbeta(tail, events, survivors + 1))
    upper <- -log1p(-stats::qbeta(1 - tail, events + 1, survivors))
  } else {
    reach <- stats::qnorm(1 - tail) * (se %||% sqrt(q * (1 - q) / size$initial))
    reach[q == 1] <- 0
    lower <- -log1p(-pmax(q - reach, 0))
    upper <- -log1p(-pmin(q + reach, 1))
  }
  new_frame(c(.subset(cells, c(cell_keys(meta), count_measures)), list(
    q = q, q_lower = -expm1(-lower), q_upper = -expm1(-upper), mu = mu, mu_lower = lower,
    mu_upper = upper, cochran = meets_cochran(events, cells$initial)
  )), "lexi_crude_rates", meta)
}

#' @param cells Data frame with `events`, `central` and `initial`.
#' @param mu Numeric vector, the estimated force in each cell.
#' @return Named list of the `central` and `initial` exposures over which the events give `mu` and
#'   its `q`. No exposure does that where there is no event or `mu` is infinite: the observed stays.
#' @noRd
effective_exposures <- function(cells, mu) {
  list(
    central = ifelse(mu > 0 & is.finite(mu), cells$events / mu, cells$central),
    initial = ifelse(mu > 0, cells$events / -expm1(-mu), cells$initial)
  )
}

#' @export
`[.lexi_crude_rates` <- function(x, ...) {
  restore_frame(NextMethod(), x, c(cell_keys(frame_meta(x)), count_measures, crude_columns))
}

#' @export
as.data.frame.lexi_crude_rates <- function(x, ...) {
  plain_frame(x)
}
