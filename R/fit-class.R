#' Graduated rates
#'
#' Every `graduate_*()` function returns a `lexi_fit`. Each stratum is fitted on its own, on the
#' full grid between its first and last cell: a gap in the ages is a run of empty cells, which get
#' a rate too.
#'
#' `as.data.frame()` gives a row per cell, ordered by strata and axes:
#'
#' | Column | Meaning |
#' | --- | --- |
#' | `events`, `central` | the experience; 0 in an empty cell |
#' | `crude` | `events / central`; `NA` in an empty cell |
#' | `mu`, `q` | the force, constant in the cell, and `1 - exp(-mu)` |
#' | `se` | the standard error of `log(mu)` |
#' | `mu_lower`, `mu_upper`, `q_lower`, `q_upper` | the pointwise interval at the fit's `level` |
#'
#' Some methods add columns, such as the `bandwidth` of a local fit.
#'
#' @section Age bands:
#' [graduate_whittaker()], [graduate_spline()], [graduate_law()], [graduate_relational()],
#' [graduate_gam()], [graduate_rbf()], [graduate_bayes()] and [graduate_everett()] take an
#' experience in bands and give single ages. A band's exposure is spread over its ages along a
#' smooth curve through all the bands; its expected events add up that exposure times the rate at
#' each age. An open band runs on until its exposure has died out. As its ages are inferred, its
#' weight is lowered to allow for an error of 20% in its rate: the fit there leans on the earlier
#' bands, and need not reproduce its events.
#'
#' Each band stays one observation. Its `events`, `central`, `crude`, expected events and residual
#' are in the row of its central age, and its other rows are empty, so degrees of freedom and tests
#' count bands. The column `band` gives the first age of each row's band.
#'
#' @section Limits:
#' A stratum's grid holds at most 2,000,000 cells, and a banded system at most 4 GB. A surface that
#' would take minutes to fit (its cells times the square of its shorter axis pass a billion) is
#' refused if nine cells in ten are empty: impossible ages are the usual cause.
#'
#' @param x,object A `lexi_fit`.
#' @param ... Not used.
#' @return `as.data.frame()` returns a data frame. `summary()` returns a `lexi_fit_summary`: a list
#'   with the data frames `statistics` (as [glance()]) and `parameters` (as [tidy()]), and the
#'   character vector `notes`. `print()` returns its argument, invisibly.
#' @seealso [predict.lexi_fit()], [autoplot.lexi_fit()], [fit_statistics], [refit()],
#'   [as_rate_table()].
#' @examples
#' cells <- exposure(simulate_portfolio(20000, seed = 1), event = "death")
#' fit <- graduate_whittaker(cells, lambda = 1000)
#' summary(fit)
#' head(as.data.frame(fit))
#' @name lexi_fit
NULL

#' Graduate each stratum of an experience, and assemble the fit
#'
#' @param x Any value, the user's experience.
#' @param recipe Named list from `fit_recipe()`.
#' @param title String, the method as a reader should see it.
#' @param graduate_grid Function of a grid (see `stratum_grid()`) that returns an `estimate` (see
#'   `new_stratum_fit()`).
#' @param family String, a name in `fit_families`.
#' @param reference,weights,level Any values, the user's arguments.
#' @param axes Integer vector, the numbers of axes that the method can graduate.
#' @return A `lexi_fit`.
#' @noRd
fit_strata <- function(x, recipe, title, graduate_grid, family = "poisson", reference = NULL,
                       weights = NULL, level = 0.95, axes = 1:2) {
  x <- as_graduable(x, axes, bands = any(recipe$fun == band_graduators))
  check_level(level, null = TRUE)
  meta <- frame_meta(x)
  parts <- map_grids(x, reference, weights, function(grid) graduate_part(grid, graduate_grid))
  fit <- list(
    method = recipe$method, title = title, family = family, level = level %||% 0.95, meta = meta,
    parts = parts, experience = x, reference = reference, recipe = recipe,
    format_version = format_version
  )
  class(fit) <- "lexi_fit"
  for (stratum_fit in parts) warn_cautions(stratum_fit)
  fit
}

#' @inheritParams fit_strata
#' @param x A `lexi_experience` from `as_graduable()`.
#' @param visit Function of a grid (see `stratum_grid()`).
#' @return List, its value for each stratum.
#' @noRd
map_grids <- function(x, reference, weights, visit) {
  meta <- frame_meta(x)
  weights <- check_cell_weights(weights, x)
  map_strata(group_rows(x, meta$strata), function(rows) {
    in_stratum(take_rows(.subset(x, meta$strata), rows[1L]), {
      grid <- stratum_grid(x, rows, meta, reference, weights)
      visit(grid)
    })
  })
}

#' Record the calling method's arguments for `refit()`; call it before changing any of them
#'
#' @param method String, the short name that `glance()` gives.
#' @param fun String, the name of the calling function.
#' @return Named list: `method`, `fun` and `arguments`.
#' @noRd
fit_recipe <- function(method, fun = paste0("graduate_", method)) {
  formal <- names(formals(sys.function(sys.parent())))
  arguments <- mget(formal[!formal %in% c("x", "...")], envir = parent.frame())
  list(method = method, fun = fun, arguments = arguments)
}

#' @param stratum Data frame of one row and any number of columns.
#' @param code Expression.
#' @return The value of `code`; its errors name the stratum.
#' @noRd
in_stratum <- function(stratum, code) {
  if (!length(stratum)) {
    return(code)
  }
  withCallingHandlers(code, lexigrad_error = function(error) {
    where <- sprintf("In the stratum %s.", label_rows(stratum, names(stratum)))
    error$body <- c(error$body, i = where)
    stop(error)
  })
}

#' @param stratum_fit Named list from `new_stratum_fit()`.
#' @param sentences Character vector.
#' @return `sentences`, each led by the stratum's label.
#' @noRd
label_sentences <- function(stratum_fit, sentences) {
  stratum <- stratum_fit$grid$stratum
  if (!length(stratum) || !length(sentences)) {
    return(sentences)
  }
  paste0(label_rows(stratum, names(stratum)), ": ", sentences)
}

#' @inheritParams label_sentences
#' @return `NULL`, invisibly.
#' @noRd
warn_cautions <- function(stratum_fit) {
  # Base conditions, because formatting with cli would cost more than a small fit does.
  for (caution in label_sentences(stratum_fit, stratum_fit[["cautions"]])) {
    warning(warningCondition(caution, class = condition_class("warning", "fit")))
  }
}

#' @param x Any value.
#' @param arg String, the argument's name.
#' @return `x`, invisibly, if it is a fit that this release can read.
#' @noRd
check_fit <- function(x, arg = deparse1(substitute(x))) {
  check_class(x, "lexi_fit", "graduate() or another graduate_*() function", arg)
  invisible(check_format(x))
}

#' Stack a data frame per stratum, each led by the strata's columns
#'
#' @param fit A `lexi_fit`.
#' @param describe Function of a `stratum_fit` that returns a data frame or a named list of columns.
#' @return Data frame.
#' @noRd
by_stratum <- function(fit, describe) {
  stack_frames(lapply(check_fit(fit)$parts, function(stratum_fit) {
    with_keys(stratum_fit$grid$stratum, describe(stratum_fit))
  }))
}

#' @param estimate Named list with `log_mu`, `se`, and optionally `mu_lower`, `mu_upper`, `columns`.
#' @param events,central Numeric vectors.
#' @param level Number, the confidence level.
#' @return Named list, the columns of a fit after its strata and axes.
#' @noRd
rate_columns <- function(estimate, events, central, level) {
  mu <- exp(estimate$log_mu)
  margin <- exp(stats::qnorm((1 + level) / 2) * estimate$se)
  lower <- estimate[["mu_lower"]] %||% (mu / margin)
  upper <- estimate[["mu_upper"]] %||% (mu * margin)
  c(list(
    events = events, central = central, crude = ifelse(central > 0, events / central, NA_real_),
    mu = mu, q = -expm1(-mu), se = estimate$se, mu_lower = lower, mu_upper = upper,
    q_lower = -expm1(-lower), q_upper = -expm1(-upper)
  ), estimate[["columns"]])
}

#' @rdname lexi_fit
#' @export
as.data.frame.lexi_fit <- function(x, ...) {
  by_stratum(x, function(stratum_fit) {
    grid <- stratum_fit$grid
    c(grid_cells(grid$axes), rate_columns(stratum_fit, grid$events, given_exposure(grid), x$level))
  })
}

#' @param reference Any value, the user's argument.
#' @return A `lexi_table` of rates.
#' @noRd
as_reference <- function(reference) {
  if (inherits(reference, "lexi_fit")) as_rate_table(reference) else check_rate_table(reference)
}

#' @rdname as_rate_table
#' @export
as_rate_table.lexi_fit <- function(x, name = NULL, ...) { # nolint: object_name_linter.
  check_dots_empty(...)
  check_string(name, null = TRUE)
  cells <- as.data.frame(x)
  meta <- without_bands(cell_description(x$meta))
  new_rate_table(cells, cells$mu, c(meta, list(name = name %||% x$title)))
}
