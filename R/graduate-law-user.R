#' @param hazard Function, the user's law.
#' @param start,lower,upper Any values, the user's arguments.
#' @return Named list, as from `check_law()`.
#' @noRd
user_law_settings <- function(hazard, start, lower, upper) {
  if (!is.numeric(start) || !length(start) %in% 1:30 || !rlang::is_dictionaryish(start)) {
    stop_argument(
      start, "up to 30 numbers, named after the law's parameters", "start",
      "Give the rough size of each, as in `c(B = 1e-4, C = 1.1)`."
    )
  }
  check_number(start, size = NULL)
  free <- stats::setNames(rep(Inf, length(start)), names(start))
  bounds <- merge_bounds(lower, upper, list(lower = -free, upper = free))
  start <- pmin(pmax(start, bounds$lower), bounds$upper)
  c(list(law = "user", hazard = hazard, start = start), bounds)
}

#' @param model Named list with `hazard`, `scale` (named numeric vector) and `logged` (flag).
#' @param theta Numeric vector, the optimiser's parameters.
#' @return Named numeric vector, the user's.
#' @noRd
user_parameters <- function(model, theta) {
  model$scale * if (model$logged) exp(theta) else theta
}

#' @inheritParams user_parameters
#' @param spans Named list from `cell_spans()`.
#' @return Named list, a curve whose slopes are finite differences.
#' @noRd
user_law_curve <- function(model, spans) {
  nodes <- span_nodes(spans)
  force <- function(theta) {
    # The search strays where a formula may give NaN, and then only has to turn back.
    hazard <- suppressWarnings(model$hazard(nodes, user_parameters(model, theta)))
    drop(cell_node_weights %*% matrix(hazard, length(cell_nodes)))
  }
  function_curve(function(theta) {
    mu <- force(theta)
    slopes <- vapply(seq_along(theta), function(j) {
      step <- if (model$logged) 1e-6 else 1e-6 * max(abs(theta[j]), 1e-3)
      ends <- pmin(pmax(theta[j] + c(-step, step), model$lower[j]), model$upper[j])
      change <- force(replace(theta, j, ends[2L])) - force(replace(theta, j, ends[1L]))
      change / (max(diff(ends), 1e-300) * mu)
    }, mu)
    list(mu = mu, slopes = slopes)
  })
}

#' Plan a user's law, on the scale of its parameters or of their logarithms
#'
#' @inheritParams estimate_law
#' @param spans Named list from `cell_spans()`.
#' @param scale Named numeric vector, not zero: the unit and the sign of each parameter.
#' @param logged Flag.
#' @return Named list, a plan without starts.
#' @noRd
scaled_user_plan <- function(settings, spans, scale, logged) {
  ends <- cbind(settings$lower, settings$upper) / scale
  if (logged) ends <- log(pmax(ends, 0))
  bounds <- list(
    lower = unname(pmin(ends[, 1L], ends[, 2L])), upper = unname(pmax(ends[, 1L], ends[, 2L]))
  )
  model <- c(list(law = "user", hazard = settings$hazard, scale = scale, logged = logged), bounds)
  c(list(model = model, curve = user_law_curve(model, spans)), bounds)
}

#' @inheritParams estimate_law
#' @return Named list, as from `logistic_plan()`.
#' @noRd
user_law_plan <- function(settings, data) {
  spans <- cell_spans(data$grid$axes[[1L]], data$grid)
  start <- settings$start
  check_user_hazard(settings$hazard, span_nodes(spans), start)
  # Logarithms cross orders of magnitude quickly; the plain scale then lets signs change.
  rough <- scaled_user_plan(settings, spans, replace(start, start == 0, 1e-6), logged = TRUE)
  rough$lower <- pmax(rough$lower, pmin(rough$upper, -30))
  rough$starts <- c(list(0 * start), asplit(rbind(diag(length(start)), -diag(length(start))), 1L))
  found <- optimise_curve(rough, data)
  near <- if (is.finite(found$deviance)) user_parameters(rough$model, found$theta) else start
  scale <- ifelse(start == 0, 1, abs(start))
  scale <- ifelse(abs(near) > 1e-6 * scale, abs(near), scale)
  plan <- scaled_user_plan(settings, spans, scale, logged = FALSE)
  c(plan, list(
    starts = list(near / scale, start / scale),
    report = function(theta) list(values = scale * theta, jacobian = diag(scale, length(scale))),
    judge = function(estimate) caution_bounds(estimate, "Widen the bounds if they are not meant.")
  ))
}

#' @param hazard Function, the user's law.
#' @param nodes Numeric vector of exact ages.
#' @param start Named numeric vector.
#' @return `NULL`, invisibly, if the law gives a hazard at each age.
#' @noRd
check_user_hazard <- function(hazard, nodes, start) {
  remedy <- "Write it as {.code function(x, p)}, vectorised in {.code x}, and check {.arg start}."
  values <- tryCatch(suppressWarnings(hazard(nodes, start)), error = function(error) {
    stop_lexi(c("{.arg law} fails at {.arg start}.", i = remedy), "argument", parent = error)
  })
  shaped <- is.numeric(values) && length(values) == length(nodes)
  if (!shaped || !all(is.finite(values) & values > 0)) {
    stop_lexi(c(
      "{.arg law} must give a finite, positive hazard for each age at {.arg start}.",
      i = remedy
    ), "argument")
  }
}
