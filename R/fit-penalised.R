smoothing_criteria <- c("reml", "gcv", "aic", "bic")

max_band_bytes <- 4e9

#' Describe a penalised fit to the compiled solver
#'
#' @param data Named list of numeric vectors `response` and `size`: from `poisson_data()`, or the
#'   responses and weights of least squares. A size of 0 marks an empty cell.
#' @param lambda Numeric vector, one per penalty; `NA` is chosen from the data.
#' @param family String: `"poisson"`, `"quasipoisson"` or `"gaussian"`.
#' @param criterion String, one of `smoothing_criteria`.
#' @param edf Number, the degrees of freedom to reach, or `NULL`.
#' @param dispersion Number, or `NA` to estimate it.
#' @param covariance Flag: also return the band of the coefficients' covariance.
#' @return Named list.
#' @noRd
smoothing_request <- function(data, lambda, family = "poisson", criterion = "reml", edf = NULL,
                           dispersion = if (family == "poisson") 1 else NA, covariance = FALSE) {
  list(
    poisson = family != "gaussian", response = data$response, size = data$size,
    lambda = as.numeric(lambda), criterion = match(criterion, smoothing_criteria) - 1L,
    dispersion = as.numeric(dispersion), edf = edf %||% 0, covariance = covariance,
    thin = if (family == "quasipoisson") thin_limit(data$response) else 0
  )
}

#' @param grid Named list from `stratum_grid()`.
#' @return Named list: weighted events as `response`, and as `size` the weighted exposure times
#'   the reference's force.
#' @noRd
poisson_data <- function(grid) {
  list(
    response = grid$weights * grid$events,
    size = grid$weights * grid$central * exp(grid$log_reference)
  )
}

#' Minimise deviance + t'Pt for any banded design, with P the sum of lambda_j K_j'K_j
#'
#' @param design Sparse rows (see `sparse_rows()`), one per cell.
#' @param penalties List of sparse rows, the K_j; empty for a plain regression.
#' @param spectrum List of numeric vectors, one per penalty, as long as the rank of P, such that
#'   log|P|+ is the sum of the logarithms of their lambda-weighted sum, up to a constant.
#' @param request Named list from `smoothing_request()`.
#' @return Named list: `lambda`, `coefficients`, `edf`, `deviance`, `dispersion`, `reml`, `edge`,
#'   `status`, `log_determinant` (the part of `reml` that is not scaled by the dispersion);
#'   per cell `predictor`, `weight` and `variance` (before the dispersion); and on request
#'   `covariance`, whose column j runs down from the diagonal. Pass it to `check_smoothing()`.
#' @noRd
solve_penalised <- function(design, penalties, spectrum, request) {
  reach <- function(rows) max(rows$columns[nrow(rows$columns), ] - rows$columns[1L, ])
  check_band(design$size, max(vapply(c(list(design), penalties), reach, 0)))
  penalised_cpp(design, penalties, spectrum, design$size, request)
}

#' @param size,bandwidth Numbers, the shape of a banded system.
#' @return `NULL`, invisibly, if it fits the limit on memory.
#' @noRd
check_band <- function(size, bandwidth) {
  bytes <- 8 * size * (bandwidth + 24)
  if (bytes > max_band_bytes) {
    stop_lexi(c(
      "This fit needs {format_number(bytes / 1e9, 2L)} GB, beyond the limit of
       {max_band_bytes / 1e9} GB.",
      i = "Shorten the shorter axis, use a longer {.arg step}, or lower the order."
    ), "limit")
  }
}

#' @param solution Named list from the compiled solver.
#' @return `solution`, if it holds a fit.
#' @noRd
check_smoothing <- function(solution) {
  if (solution$status < 2L) {
    return(solution)
  }
  stop_lexi(switch(solution$status - 1L,
    c(
      "The data do not determine finite rates.",
      i = "The events are too few, or lie in too few cells: lower the order, pool strata, or keep to
           the cells that have events."
    ),
    c(
      "{.arg lambda} is too large for the fit to be computed accurately.",
      i = "Use a smaller one: the fit reaches its smoothest form long before."
    ),
    c(
      "No smoothing gives the {.arg edf} that was asked for.",
      i = "It must lie between the unpenalised terms and the number of cells with exposure."
    )
  ), "fit")
}

#' What a penalised solution contributes to a fit, whatever its scale
#'
#' @param solution Named list from `check_smoothing()`.
#' @param request Named list from `smoothing_request()`.
#' @param grid Named list from `stratum_grid()`.
#' @return Named list: `edf`, `leverage`, `parameters`, `search`, `notes` and `cautions`.
#' @noRd
describe_smoothing <- function(solution, request, grid) {
  lambda <- name_per_axis(solution$lambda, "lambda", grid)
  result <- list(
    edf = solution$edf, leverage = solution$variance * solution$weight, parameters = lambda
  )
  if (!anyNA(request$lambda)) {
    return(result)
  }
  if (request$edf > 0) {
    return(c(result, list(notes = "Lambda was set to reach the given degrees of freedom.")))
  }
  criterion <- c("REML", "GCV", "AIC", "BIC")[request$criterion + 1L]
  search <- list(solution$visited_edf, solution$visited_score)
  names(search) <- c("edf", criterion)
  c(result, list(
    search = new_frame(search),
    notes = c(
      sprintf("Lambda was chosen by %s.", criterion),
      sprintf(paste(
        "`%s` reached the smooth end of its search: the data show nothing beyond the unpenalised",
        "trend. The fit is sound; for a more flexible one set `lambda`, or lower any `order`."
      ), names(lambda)[solution$edge > 0L])
    ),
    cautions = c(
      sprintf(paste(
        "`%s` reached the rough end of its search: the rates are hardly smoothed. Allow for",
        "overdispersion with `family = \"quasipoisson\"`, or set `lambda`."
      ), names(lambda)[solution$edge < 0L]),
      if (solution$status == 1L) "The search for `lambda` did not converge: set it yourself."
    )
  ))
}

#' Put a penalised predictor on the scale of the log force
#'
#' @param solution Named list with `predictor` and `variance`.
#' @param model Named list: `dispersion`; `response` (`NULL` for the Poisson form); `floor`.
#' @param log_reference Numeric vector.
#' @param has_reference Flag.
#' @param where Function of a logical vector that returns a string naming those cells.
#' @return Named list: `log_mu`, `se` and, for least squares, `floor` and `cautions`.
#' @noRd
penalised_rates <- function(solution, model, log_reference, has_reference, where) {
  se <- sqrt(pmax(model$dispersion * solution$variance, 0))
  if (is.null(model[["response"]])) {
    return(list(log_mu = solution$predictor + log_reference, se = se))
  }
  base <- least_squares_base(log_reference, has_reference, model$response)
  positive_rates(solution$predictor * base, se * base, model$response, where, model[["floor"]])
}

#' Turn a penalised solution into what `fit_strata()` asks of a method
#'
#' @inheritParams describe_smoothing
#' @param response String, the scale of least squares; ignored by the Poisson form.
#' @param model Classed list of what the method needs to extend the fit.
#' @return Named list; its `model` gains what `penalised_rates()` needs.
#' @noRd
penalised_estimate <- function(solution, request, grid, response, model) {
  estimate <- describe_smoothing(check_smoothing(solution), request, grid)
  model$dispersion <- solution$dispersion
  if (request$poisson) estimate$dispersion <- solution$dispersion else model$response <- response
  where <- function(which) name_cells(grid, which)
  rates <- penalised_rates(solution, model, grid$log_reference, grid$has_reference, where)
  model$floor <- rates[["floor"]]
  estimate$cautions <- c(estimate[["cautions"]], rates[["cautions"]])
  c(estimate, list(log_mu = rates$log_mu, se = rates$se, model = model))
}

#' @inheritParams penalised_rates
#' @param stratum_fit Named list from `new_stratum_fit()`.
#' @param cells Data frame, the new cells at which `solution` holds.
#' @return Named list, what `extend_fit()` returns.
#' @noRd
penalised_extension <- function(solution, model, stratum_fit, cells, log_reference) {
  where <- function(which) first_few(label_rows(take_rows(cells, which), names(cells)))
  penalised_rates(solution, model, log_reference, stratum_fit$grid$has_reference, where)
}

#' The request of a method with a penalty per axis, from its user's arguments
#'
#' @inheritParams smoothing_request
#' @inheritParams least_squares_data
#' @param lambda Numeric vector, one or one per axis, or `NULL`.
#' @param ... Passed to `smoothing_request()`.
#' @return Named list.
#' @noRd
grid_smoothing_request <- function(grid, lambda, family, criterion, edf, scheme, response, ...) {
  gaussian <- family == "gaussian"
  data <- if (gaussian) least_squares_data(grid, scheme, response) else poisson_data(grid)
  smoothing_request(data, per_axis(lambda %||% NA, grid, "lambda"), family, criterion, edf, ...)
}

#' @param lambda,edf Any values, the user's two ways to set the smoothing.
#' @return `NULL`, invisibly.
#' @noRd
check_lambda <- function(lambda, edf = NULL) {
  check_number(edf, 0, open = TRUE, null = TRUE)
  if (is.null(lambda)) {
    return(invisible())
  }
  given <- if (is.numeric(lambda) && length(lambda) > 1L) replace(lambda, is.na(lambda), 1)
  check_number(given %||% lambda, 0, open = TRUE, size = seq_len(max_fit_axes), arg = "lambda")
  if (!is.null(edf) && !anyNA(lambda)) {
    stop_argument(edf, "NULL when `lambda` is given", "edf", "Set one or the other.")
  }
}

#' @param criterion Any value.
#' @param choices Character vector in lower case.
#' @return String; capitals are accepted, as these are acronyms.
#' @noRd
check_criterion <- function(criterion, choices = smoothing_criteria) {
  check_choice(if (is.character(criterion)) tolower(criterion) else criterion, choices, "criterion")
}
