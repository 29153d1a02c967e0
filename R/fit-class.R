#' Graduated rates: the force of mortality or of any other decrement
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
#' Where events fall unevenly within their period, `central` is the equivalent exposure of
#' [lexi_timing]. Some methods add columns, such as the `bandwidth` of a local fit. A warning says
#' why a rate may be wrong; what was chosen or found is in the notes of `summary()`.
#'
#' @section Bands:
#' These methods take an experience in bands and give single ages, years or durations:
#' `r method_links(bands = TRUE)`.
#'
#' Bands may lie on any axis, be unequal or open, and differ by stratum. A band's exposure is spread
#' over its cells along a smooth curve through all the bands; its expected events add up that
#' exposure times the rate in each. An open band runs on until its exposure has died out. As its
#' reach is inferred, its weight is lowered to allow for an error of 20% in its rate: the fit there
#' leans on the earlier bands, and need not reproduce its events. A reference that ends within it is
#' continued along its last slope. Where the rates bend sharply within a band, as at ages 1 to 4, a
#' warning says that only the band's mean can be trusted.
#'
#' Each band stays one observation. Its `events`, `central`, `crude`, expected events and residual
#' are in the row of its central cell, and its other rows are empty, so degrees of freedom and tests
#' count bands. The column `band` gives the first age of each row's band, and one such as
#' `year_band` its first value on another axis.
#'
#' @section Limits:
#' A stratum's grid holds at most 2,000,000 cells, and a banded system at most 4 GB. A surface that
#' would take minutes to fit (its cells times the square of its shorter axis pass a billion) is
#' refused if nine cells in ten are empty: impossible ages are the usual cause.
#'
#' @param x,object A `lexi_fit`.
#' @param ... Not used.
#' @return `as.data.frame()` returns a data frame. `summary()` returns a `lexi_fit_summary`: a list
#'   with the data frames `statistics` (as [glance()]), `parameters` (as [tidy()]) and `jumps` (see
#'   [graduate()]), and the character vector `notes`. `print()` returns its argument, invisibly.
#' @seealso [predict.lexi_fit()], [autoplot.lexi_fit()], [fit_statistics], [refit()],
#'   [as_rate_table()].
#' @examples
#' cells <- exposure(simulate_portfolio(20000, seed = 1), event = "death")
#' fit <- graduate_whittaker(cells, lambda = 1000)
#' summary(fit)
#' head(as.data.frame(fit))
#' @concept force of mortality
#' @concept graduation
#' @name lexi_fit
NULL

#' Graduate each stratum of an experience, and assemble the fit
#'
#' @param x Any value, the user's experience.
#' @param recipe Named list from `fit_recipe()`, which also brings `reference` and `level`.
#' @param graduate_grid Function of a grid (see `stratum_grid()`) that returns an `estimate` (see
#'   `new_stratum_fit()`).
#' @param family String, a name in `fit_families`.
#' @param weights Any value, the user's argument.
#' @param variant String or integer that picks one of the method's `titles`.
#' @return A `lexi_fit`.
#' @noRd
fit_strata <- function(x, recipe, graduate_grid, family = "poisson", weights = NULL, variant = 1L) {
  method <- graduation_method(recipe$method)
  x <- method_experience(x, method)
  level <- recipe$arguments[["level"]]
  check_level(level, null = TRUE)
  reference <- recipe_reference(recipe)
  parts <- map_grids(x, reference, weights, function(grid) {
    stratum_fit <- graduate_stratum(grid, graduate_grid)
    stratum_fit$decided <- NULL
    stratum_fit$cautions <- c(stratum_fit[["cautions"]], misfit_caution(stratum_fit, family))
    stratum_fit
  }, family)
  fit <- list(
    method = method$name, title = method$titles[[variant]], family = family,
    level = level %||% 0.95, meta = frame_meta(x), parts = parts, experience = x,
    reference = reference, recipe = recipe, format_version = format_version
  )
  class(fit) <- "lexi_fit"
  for (stratum_fit in parts) warn_cautions(stratum_fit)
  fit
}

#' @inheritParams fit_strata
#' @param method A `lexi_method`.
#' @return A `lexi_experience` that the method can graduate.
#' @noRd
method_experience <- function(x, method) {
  as_graduable(x, method$axes, method$bands)
}

#' @inheritParams fit_strata
#' @param x A `lexi_experience` from `as_graduable()`.
#' @param reference A `lexi_table`, or `NULL`.
#' @param visit Function of a grid (see `stratum_grid()`).
#' @return List, its value for each stratum.
#' @noRd
map_grids <- function(x, reference, weights, visit, family = "poisson") {
  meta <- frame_meta(x)
  weights <- check_cell_weights(weights, x)
  timing <- equivalent_exposure(x)
  map_strata(group_rows(x, meta$strata), function(rows) {
    in_stratum(take_rows(.subset(x, meta$strata), rows[1L]), {
      grid <- stratum_grid(x, rows, meta, reference, weights, timing, family)
      visit(grid)
    })
  })
}

#' Record the calling method's arguments for `refit()`; call it before changing any of them
#'
#' @param method A `lexi_method`.
#' @return Named list: the names of the `method` and of its `fun`, and the `arguments`, in which a
#'   fit given as `reference` has become its table.
#' @noRd
fit_recipe <- function(method) {
  formal <- names(formals(sys.function(sys.parent())))
  arguments <- mget(formal[!formal %in% c("x", "...")], envir = parent.frame())
  if (!is.null(arguments[["reference"]])) {
    arguments$reference <- as_reference(arguments$reference, parent.frame()[["x"]])
  }
  list(method = method$name, fun = method$fun, arguments = arguments)
}

#' What a method reads in place of its own argument `reference`, which may be a fit
#'
#' @inheritParams fit_strata
#' @return A `lexi_table`, or `NULL`.
#' @noRd
recipe_reference <- function(recipe) {
  recipe$arguments[["reference"]]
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

#' @rdname lexi_fit
#' @export
as.data.frame.lexi_fit <- function(x, ...) {
  by_stratum(x, function(stratum_fit) {
    grid <- stratum_fit$grid
    c(grid_cells(grid$axes), rate_columns(stratum_fit, grid$events, given_exposure(grid), x$level))
  })
}

#' @param reference Any value, the user's argument.
#' @param x Any value, the experience that it is set against.
#' @return A `lexi_table` of rates, that names the sexes as `x` does.
#' @noRd
as_reference <- function(reference, x) {
  if (inherits(reference, "lexi_fit")) reference <- as_rate_table(reference)
  with_sexes_of(check_rate_table(reference), x)
}

#' @rdname as_rate_table
#' @export
as_rate_table.lexi_fit <- function(x, name = NULL, ...) { # nolint: object_name_linter.
  check_dots_empty(...)
  check_string(name, null = TRUE)
  cells <- as.data.frame(x)
  meta <- without_bands(cell_description(x$meta))
  meta$jump_ages <- unique(unlist(lapply(x$parts, jump_ages)))
  meta$uneven <- uneven_starts(x$experience)
  new_rate_table(cells, cells$mu, c(meta, list(name = name %||% x$title)))
}
