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
#' @param x,object A `lexi_fit`.
#' @param type String. For `fitted()`: the force `"mu"`, the probability `"q"` or the expected
#'   `"events"`. For `residuals()`: `"deviance"`, `"pearson"` or `"response"` (crude less graduated
#'   force). Residuals are not divided by the dispersion.
#' @param parm String, the rate whose interval is wanted: `"mu"` or `"q"`.
#' @param level Number, the confidence level, or `NULL` for the fit's. Any other level than the
#'   fit's gives a normal interval on the log force.
#' @param ... Must be empty.
#' @return
#' * `fitted()`, `residuals()`: a numeric vector; residuals are `NA` in empty cells.
#' * `coef()`: a named numeric vector of the method's parameters, such as `lambda`; with strata,
#'   each name starts with its stratum.
#' * `tidy()`: the same as a data frame of strata, `term`, `estimate` and `std.error`.
#' * `confint()`: a data frame of strata, axes, `lower` and `upper`.
#' * `logLik()`: the log-likelihood of the events, with the summed `edf` as degrees of freedom;
#'   Poisson for quasi-Poisson and least-squares fits. `deviance()` and `nobs()`: a number.
#' * `augment()`: `as.data.frame()` with `.fitted` (the force), `.expected` (events), `.resid`
#'   (deviance residual) and `.hat` (the cell's share of `edf`).
#' * `glance()`: a data frame with a row per stratum: `method`, `edf`, `deviance`, `aic` (deviance
#'   plus twice `edf`), `dispersion` (by which the errors allow for overdispersion; 1 for Poisson),
#'   `pearson_dispersion` (as measured from the residuals), `cells` with exposure, and `events`.
#' @examples
#' cells <- exposure(simulate_portfolio(20000, seed = 1), event = "death")
#' fit <- graduate_whittaker(cells, lambda = 1000)
#' glance(fit)
#' head(residuals(fit))
#' head(confint(fit, "q"))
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
  unlist(lapply(object$parts, function(part) cell_discrepancies(part, object$family)[[type]]))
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
  by_stratum(object, function(part) {
    estimate <- if (level == object$level) part else part[c("log_mu", "se")]
    rates <- rate_columns(estimate, part$grid$events, part$grid$central, level)
    bounds <- stats::setNames(rates[paste0(parm, c("_lower", "_upper"))], c("lower", "upper"))
    c(grid_cells(part$grid$axes), bounds)
  })
}

#' @rdname fit_statistics
#' @export
logLik.lexi_fit <- function(object, ...) {
  check_dots_empty(...)
  family <- fit_families[[object$family]]
  values <- vapply(object$parts, function(part) {
    density <- family$log_density(part, family$expected(part))
    sum((part$grid$weights * density)[part$grid$observed])
  }, 0)
  statistics <- glance(object)
  structure(sum(values), df = sum(statistics$edf), nobs = sum(statistics$cells), class = "logLik")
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
  by_stratum(x, function(part) {
    terms <- as.character(names(part[["parameters"]]))
    list(
      term = terms, estimate = as.numeric(part[["parameters"]]),
      std.error = as.numeric(part[["parameter_se"]])[match(terms, names(part[["parameter_se"]]))]
    )
  })
}

#' @rdname fit_statistics
#' @export
augment.lexi_fit <- function(x, ...) {
  check_dots_empty(...)
  added <- stack_frames(lapply(x$parts, function(part) {
    gaps <- cell_discrepancies(part, x$family)
    list(
      .fitted = exp(part$log_mu), .expected = gaps$expected, .resid = gaps$deviance,
      .hat = part$leverage
    )
  }))
  new_frame(c(as.data.frame(x), added))
}

#' @rdname fit_statistics
#' @export
glance.lexi_fit <- function(x, ...) {
  check_dots_empty(...)
  by_stratum(x, function(part) {
    deviance <- sum(cell_discrepancies(part, x$family)$deviance^2, na.rm = TRUE)
    list(
      method = x$method, edf = part$edf, deviance = deviance, aic = deviance + 2 * part$edf,
      dispersion = part$dispersion, pearson_dispersion = pearson_dispersion(part, x$family),
      cells = sum(part$grid$observed), events = sum(part$grid$events)
    )
  })
}
