#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' Statistics of a fit
#'
#' The usual accessors of a model. Those that give a value per cell follow the rows of
#' [as.data.frame.lexi_fit()].
#'
#' @section Information criteria:
#' `AIC()`, `BIC()` and the `aic` of `glance()` and [compare_graduations()] are on the scale of the
#' deviance. They are counted from the Poisson log-likelihood of the crude rates, which is the same
#' for all fits of the same events and weights. So for Poisson, quasi-Poisson and least-squares fits
#' the AIC is the deviance plus twice `edf`; and between fits of any families it differs by what
#' `-2 * logLik() + 2 * edf` does. `AIC(fit)` is the sum of `glance(fit)$aic` over the strata.
#'
#' Models from other packages leave that constant in, as `AIC(logLik(fit))` does. Compare with them
#' in one call, such as `AIC(fit, glm_fit)`, which leaves it in for all.
#'
#' @section Dispersion:
#' A dispersion is Pearson's statistic over its degrees of freedom. A cell that expects less than
#' half an event counts in both only in proportion to what it expects, so that one event on a sliver
#' of exposure cannot set it. For amounts, half of the smallest positive cell is that limit.
#'
#' @param x,object A `lexi_fit`.
#' @param type String. For `fitted()`: the force of mortality `"mu"`, the probability `"q"` or the
#'   expected `"events"`. For `residuals()`: `"deviance"`, `"pearson"` or `"response"` (crude less
#'   graduated force). Residuals are not divided by the dispersion.
#' @param parm String, the rate whose interval is wanted: `"mu"` or `"q"`.
#' @param level Number, the confidence level, or `NULL` for the fit's. Any other level than the
#'   fit's gives a normal interval on the log force.
#' @param k Number, the price of a degree of freedom.
#' @param ... For `AIC()` and `BIC()`, more fits; otherwise must be empty.
#' @return
#' * `fitted()`, `residuals()`: a numeric vector; residuals are `NA` in empty cells.
#' * `coef()`: a named numeric vector of the method's parameters, such as `lambda`; with strata,
#'   each name starts with its stratum.
#' * `tidy()`: the same as a data frame of strata, `term`, `estimate` and `std.error`.
#' * `confint()`: a data frame of strata, axes, `lower` and `upper`.
#' * `logLik()`: the log-likelihood of the events, with the summed `edf` as degrees of freedom;
#'   Poisson for quasi-Poisson and least-squares fits. `deviance()` and `nobs()`: a number.
#' * `AIC()`, `BIC()`: a number; for several fits, a data frame of `df` and the criterion.
#' * `augment()`: `as.data.frame()` with `.fitted` (the force), `.expected` (events), `.resid`
#'   (deviance residual) and `.hat` (the cell's share of `edf`).
#' * `glance()`: a data frame with a row per stratum: `method`, `edf`, `deviance`, `aic`,
#'   `dispersion` (by which the errors allow for overdispersion; 1 for Poisson),
#'   `pearson_dispersion` (as measured from the residuals), `cells` with exposure, and `events`.
#' @examples
#' cells <- exposure(simulate_portfolio(20000, seed = 1), event = "death")
#' fit <- graduate_whittaker(cells, lambda = 1000)
#' glance(fit)
#' head(residuals(fit))
#' head(confint(fit, "q"))
#' @concept AIC
#' @concept goodness of fit
#' @name fit_statistics
NULL

#' @rdname fit_statistics
#' @export
fitted.lexi_fit <- function(object, type = c("mu", "q", "events"), ...) {
  check_dots_empty(...)
  type <- check_choice(type, c("mu", "q", "events"))
  augment(object)[[if (type == "events") ".expected" else type]]
}

#' @rdname fit_statistics
#' @export
residuals.lexi_fit <- function(object, type = c("deviance", "pearson", "response"), ...) {
  check_dots_empty(...)
  type <- check_choice(type, c("deviance", "pearson", "response"))
  if (type == "response") {
    cells <- as.data.frame(object)
    return(cells$crude - cells$mu)
  }
  unlist(lapply(lapply(object$parts, cell_discrepancies, object$family), `[[`, type))
}

#' @rdname fit_statistics
#' @export
coef.lexi_fit <- function(object, ...) {
  terms <- tidy(object, ...)
  strata <- object$meta$strata
  prefix <- if (length(strata)) sprintf("%s: ", label_rows(terms, strata))
  stats::setNames(terms$estimate, paste0(prefix %||% "", terms$term, recycle0 = TRUE))
}

#' @rdname fit_statistics
#' @export
confint.lexi_fit <- function(object, parm = "mu", level = NULL, ...) {
  check_dots_empty(...)
  parm <- check_choice(parm, c("mu", "q"))
  level <- check_level(level, null = TRUE) %||% object$level
  by_stratum(object, function(stratum_fit) {
    estimate <- if (level == object$level) stratum_fit else stratum_fit[c("log_mu", "se")]
    rates <- rate_columns(estimate, stratum_fit$grid$events, stratum_fit$grid$central, level)
    bounds <- stats::setNames(rates[paste0(parm, c("_lower", "_upper"))], c("lower", "upper"))
    c(grid_cells(stratum_fit$grid$axes), bounds)
  })
}

#' @rdname fit_statistics
#' @export
logLik.lexi_fit <- function(object, ...) {
  check_dots_empty(...)
  values <- vapply(object$parts, log_likelihood, 0, object$family)
  statistics <- glance(object)
  structure(sum(values), df = sum(statistics$edf), nobs = sum(statistics$cells), class = "logLik")
}

#' @rdname fit_statistics
#' @importFrom stats AIC
#' @export
AIC.lexi_fit <- function(object, ..., k = 2) {
  fits <- list(object, ...)
  if (!all(vapply(fits, inherits, NA, "lexi_fit"))) {
    return(NextMethod())
  }
  check_number(k, min = 0)
  score_fits(fits, substitute(list(object, ...)), "AIC", function(fit) k)
}

#' @rdname fit_statistics
#' @importFrom stats BIC
#' @export
BIC.lexi_fit <- function(object, ...) {
  fits <- list(object, ...)
  if (!all(vapply(fits, inherits, NA, "lexi_fit"))) {
    return(NextMethod())
  }
  score_fits(fits, substitute(list(object, ...)), "BIC", function(fit) log(nobs(fit)))
}

#' @param fits List of `lexi_fit`s.
#' @param typed Call whose arguments are what the user typed for each.
#' @param criterion String, the name of the score.
#' @param price Function of a fit that returns a number, the price of a degree of freedom.
#' @return Number for one fit; for several, a data frame of `df` and the score, as in [AIC()].
#' @noRd
score_fits <- function(fits, typed, criterion, price) {
  total <- function(measure) {
    vapply(fits, function(fit) sum(vapply(check_fit(fit)$parts, measure, 0, fit$family)), 0)
  }
  df <- total(function(stratum_fit, family) stratum_fit$edf)
  scores <- unname(total(stratum_misfit) + vapply(fits, price, 0) * df)
  if (length(fits) == 1L) {
    return(scores)
  }
  levels <- total(function(stratum_fit, family) crude_log_likelihood(stratum_fit))
  if (diff(range(levels)) > 1e-6 * max(abs(levels))) {
    warn_lexi(c(
      "These fits differ in their events or weights, so their {criterion}s do not compare.",
      i = "{.fn refit} them to the same cells, with the same {.arg weights}."
    ), "data")
  }
  labels <- make.unique(vapply(as.list(typed)[-1L], rlang::as_label, "", USE.NAMES = FALSE))
  stats::setNames(data.frame(unname(df), scores, row.names = labels), c("df", criterion))
}

#' @rdname fit_statistics
#' @export
deviance.lexi_fit <- function(object, ...) {
  sum(glance(object, ...)$deviance)
}

#' @rdname fit_statistics
#' @importFrom stats nobs
#' @export
nobs.lexi_fit <- function(object, ...) {
  sum(glance(object)$cells)
}

#' @rdname fit_statistics
#' @export
tidy.lexi_fit <- function(x, ...) {
  check_dots_empty(...)
  by_stratum(x, function(stratum_fit) {
    terms <- as.character(names(stratum_fit[["parameters"]]))
    errors <- stratum_fit[["parameter_se"]]
    list(
      term = terms, estimate = as.numeric(stratum_fit[["parameters"]]),
      std.error = as.numeric(errors)[match(terms, names(errors))]
    )
  })
}

#' @rdname fit_statistics
#' @export
augment.lexi_fit <- function(x, ...) {
  check_dots_empty(...)
  added <- stack_frames(lapply(x$parts, function(stratum_fit) {
    gaps <- cell_discrepancies(stratum_fit, x$family)
    list(
      .fitted = exp(stratum_fit$log_mu), .expected = gaps$expected, .resid = gaps$deviance,
      .hat = stratum_fit$leverage
    )
  }))
  new_frame(c(as.data.frame(x), added))
}

#' @rdname fit_statistics
#' @export
glance.lexi_fit <- function(x, ...) {
  check_dots_empty(...)
  by_stratum(x, function(stratum_fit) {
    deviance <- sum(cell_discrepancies(stratum_fit, x$family)$deviance^2, na.rm = TRUE)
    list(
      method = x$method, edf = stratum_fit$edf, deviance = deviance,
      aic = stratum_misfit(stratum_fit, x$family) + 2 * stratum_fit$edf,
      dispersion = stratum_fit$dispersion,
      pearson_dispersion = pearson_dispersion(stratum_fit, x$family),
      cells = sum(stratum_fit$grid$observed), events = sum(stratum_fit$grid$events)
    )
  })
}

#' @param fit A `lexi_fit`.
#' @return Data frame with a row per jump, as `?graduate` describes it.
#' @noRd
jump_table <- function(fit) {
  by_stratum(fit, function(stratum_fit) {
    sites <- stratum_fit[["jumps"]]
    field <- function(name, type) vapply(sites, `[[`, type, name)
    ratio <- exp(field("estimate", 0))
    margin <- exp(stats::qnorm((1 + fit$level) / 2) * field("se", 0))
    list(
      jump = vapply(sites, site_label, ""), kind = field("kind", ""), ratio = ratio,
      lower = ratio / margin, upper = ratio * margin
    )
  })
}
