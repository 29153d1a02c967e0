#' Force of mortality or other decrement at chosen cells, also outside the data
#'
#' Cells of the fitted grid keep their rates. Beyond it each method extends its own model, as its
#' help page says; a method with no model of its own continues the log rate (or its ratio to the
#' reference) in a straight line from the edge, with the slope of its last 5 cells, or of up to 40
#' where those are uncertain. Errors widen with the distance. Methods that are continuous, such as
#' splines and laws, also accept values between cells. Age 50.5 is then the year of age that starts
#' there, and a reference gives it the mean of its forces at 50 and 51.
#'
#' The trend is read from the rates without their jumps: see [graduate()] for which are carried on.
#' A fit of bands has a rate for each single age, duration or year, and those are what is predicted.
#'
#' @param object A `lexi_fit`.
#' @param newdata Data frame with the fit's strata and axes, or `NULL` for the fitted grid.
#' @param ... Must be empty.
#' @return Data frame with the columns of [as.data.frame.lexi_fit()], in the order of `newdata`.
#'   Cells outside the data have no events and no exposure.
#' @examples
#' cells <- exposure(simulate_portfolio(20000, seed = 1), event = "death")
#' fit <- graduate_whittaker(subset(cells, age %in% 40:70), lambda = 1000)
#' predict(fit, data.frame(age = c(50, 75, 80)))
#' @concept force of mortality
#' @concept decrement
#' @concept extrapolation
#' @export
predict.lexi_fit <- function(object, newdata = NULL, ...) {
  check_dots_empty(...)
  if (is.null(newdata)) {
    return(as.data.frame(object))
  }
  meta <- check_fit(object)$meta
  cells <- check_new_cells(newdata, meta)
  if (!nrow(cells)) {
    return(take_rows(as.data.frame(object), 0L))
  }
  groups <- split(seq_len(nrow(cells)), match_strata(object, cells))
  rates <- stack_frames(lapply(names(groups), function(k) {
    predict_stratum(object, object$parts[[as.integer(k)]], take_rows(cells[meta$by], groups[[k]]))
  }))
  new_frame(c(cells, take_rows(rates, order(unlist(groups, use.names = FALSE)))))
}

#' @param newdata Any value.
#' @param meta Named list, the description of a fit.
#' @return Data frame of the strata and axes.
#' @noRd
check_new_cells <- function(newdata, meta) {
  if (!is.data.frame(newdata)) stop_argument(newdata, "a data frame", "newdata")
  check_columns(c(meta$strata, meta$by), newdata, "newdata")
  cells <- new_frame(.subset(newdata, c(meta$strata, meta$by)))
  for (axis in meta$by) {
    if (!is.numeric(cells[[axis]])) stop_argument(cells[[axis]], "a numeric column", axis)
    check_rows(
      !is_within(cells[[axis]], if (axis == "year") -1e9 else 0, 1e9, whole = FALSE, open = FALSE),
      sprintf("`%s` is missing, negative or huge in `newdata`", axis), "Correct or drop these rows."
    )
  }
  cells
}

#' @param fit A `lexi_fit`.
#' @param cells Data frame with its strata.
#' @return Integer vector, for each row the place of its stratum in `fit$parts`.
#' @noRd
match_strata <- function(fit, cells) {
  if (!length(fit$meta$strata)) {
    return(rep(1L, nrow(cells)))
  }
  strata <- stack_frames(lapply(fit$parts, function(stratum_fit) stratum_fit$grid$stratum))
  places <- match_rows(cells, strata, names(strata))
  check_rows(
    is.na(places), "The fit has no such stratum",
    sprintf("It has %s.", first_few(dQuote(label_rows(strata, names(strata)), FALSE)))
  )
  places
}

#' @param fit A `lexi_fit`.
#' @param stratum_fit Named list, one of its strata.
#' @param cells Data frame of axes.
#' @return Data frame of `rate_columns()`, a row per cell.
#' @noRd
predict_stratum <- function(fit, stratum_fit, cells) {
  grid <- stratum_fit$grid
  places <- cell_places(grid$axes, cells)
  rates <- rate_columns(stratum_fit, grid$events, given_exposure(grid), fit$level)
  rates <- take_rows(rates, places)
  new <- which(is.na(places))
  if (!length(new)) {
    return(rates)
  }
  cells <- take_rows(cells, new)
  log_reference <- reference_offset(fit$reference, grid, cells)
  estimate <- extend_jumps(extend_smooth(stratum_fit, cells, log_reference), stratum_fit, cells)
  if (!all(is.finite(exp(estimate$log_mu)))) {
    stop_lexi(c(
      "The rates overflow this far from the data.",
      i = "Extrapolate less far, or close the table with {.fn close_table}."
    ), "range")
  }
  tell_calendar_jumps(stratum_fit, cells)
  warn_cautions(list(grid = grid, cautions = estimate[["cautions"]]))
  extended <- rate_columns(estimate, numeric(length(new)), numeric(length(new)), fit$level)
  for (column in names(extended)) rates[[column]][new] <- extended[[column]]
  rates
}

#' Extend a fit without its jumps; into later years, from its last year that had none
#'
#' @inheritParams extend_fit
#' @return Named list from `extend_fit()`.
#' @noRd
extend_smooth <- function(stratum_fit, cells, log_reference) {
  smooth <- without_jumps(stratum_fit)
  estimate <- extend_fit(smooth[["model"]], smooth, cells, log_reference)
  earlier <- before_odd_years(smooth)
  later <- which(cells[["year"]] > max(smooth$grid$axes[["year"]], -Inf))
  if (length(earlier) && length(later)) {
    trend <- extend_fit(smooth[["model"]], earlier, take_rows(cells, later), log_reference[later])
    for (field in c("log_mu", "se")) estimate[[field]][later] <- trend[[field]]
  }
  estimate
}

#' Estimate cells that are not on a stratum's grid
#'
#' @param model The `model` that the method stored, or `NULL`.
#' @param stratum_fit Named list from `new_stratum_fit()`.
#' @param cells Data frame of axes, possibly fractional: see `check_whole_cells()`.
#' @param log_reference Numeric vector, the reference's log force there, or zeros.
#' @return Named list: `log_mu`, `se`, and optionally `mu_lower`, `mu_upper` and `cautions`.
#' @noRd
extend_fit <- function(model, stratum_fit, cells, log_reference) {
  UseMethod("extend_fit")
}

# The slope is taken over the first of these numbers of cells that leaves it a small error, so that
# a rough or thin edge does not set it.
edge_spans <- c(5L, 10L, 20L, 40L)
max_slope_error <- 0.05

#' @export
extend_fit.default <- function(model, stratum_fit, cells, log_reference) {
  check_whole_cells(cells)
  axes <- stratum_fit$grid$axes
  ratio <- stratum_fit$log_mu - stratum_fit$grid$log_reference
  edge <- Map(function(values, axis) pmin(pmax(values, min(axis)), max(axis)), cells, axes)
  at_edge <- cell_places(axes, edge)
  log_mu <- ratio[at_edge] + log_reference
  se <- stratum_fit$se[at_edge]
  for (axis in names(axes)) {
    beyond <- cells[[axis]] - edge[[axis]]
    slope <- edge_slope(ratio, stratum_fit$se, axes, edge, axis, sign(beyond))
    log_mu <- log_mu + abs(beyond) * slope$estimate
    se <- se + abs(beyond) * slope$error
  }
  list(log_mu = log_mu, se = se)
}

#' @param values,se Numeric vectors, one per cell of a grid.
#' @param axes Named list, the grid's axes.
#' @param edge Named list of the axes of some cells on its edge.
#' @param axis String.
#' @param outward Numeric vector: -1, 0 or 1, the direction along `axis` for each of these cells.
#' @return Named list: the `estimate` and `error` of the change in `values` per cell outward.
#' @noRd
edge_slope <- function(values, se, axes, edge, axis, outward) {
  at_edge <- cell_places(axes, edge)
  estimate <- error <- numeric(length(at_edge))
  open <- rep(TRUE, length(at_edge))
  for (span in setdiff(pmin(edge_spans, length(axes[[axis]]) - 1L), 0L)) {
    inside <- cell_places(axes, replace(edge, axis, list(edge[[axis]] - outward * span)))
    estimate[open] <- (values[at_edge] - values[inside])[open] / span
    error[open] <- sqrt(se[at_edge]^2 + se[inside]^2)[open] / span
    open <- open & !is.na(error) & error > max_slope_error
  }
  list(estimate = estimate, error = error)
}

#' @param cells Data frame of axes.
#' @return `NULL`, invisibly, if all are whole numbers.
#' @noRd
check_whole_cells <- function(cells) {
  for (axis in names(cells)) {
    between <- cells[[axis]] != trunc(cells[[axis]])
    if (any(between)) {
      stop_argument(
        cells[[axis]][between], "whole numbers, as this method has no rates between cells", axis,
        "Use a spline or a law for those."
      )
    }
  }
}
