# On one axis, graduate() averages many Bayesian smoothers. In each, the log force departs from a
# baseline by a free level and a slope that drifts: a stationary Gaussian process. All have the
# same free term and otherwise proper priors, so their marginal likelihoods can be compared.

# Below 1, this keeps a close second in the average: no candidate is exactly true.
evidence_temper <- 0.5

# A ladder of smoothness serves dispersions within this factor of the one that it was laid out for.
ladder_reach <- 4

#' The shape of human mortality: Heligman and Pollard's three terms and a plateau from adulthood
#'
#' The round parameters describe no one population. The level is always free, and so is the rest
#' where the data disagree.
#'
#' @param age Numeric vector, cells of age.
#' @param young Number, the size of the excess of young adults.
#' @return Numeric vector of log forces.
#' @noRd
typical_log_force <- function(age, young) {
  x <- age + 0.5
  adults <- young * (exp(-10 * log(x / 22)^2) + 0.8 * stats::plogis((x - 17) / 1.5))
  log(5e-4^((x + 0.02)^0.11) + adults + 3e-5 * 1.1^x)
}

#' One smoother of the average
#'
#' @param baseline String, the group under which its weight is reported.
#' @param offset Numeric vector, the baseline's log force.
#' @param time Increasing numeric vector, the position of each cell.
#' @param memory Number, the distance in `time` over which the slope forgets itself.
#' @param slope Number, the slope's most likely standard deviation.
#' @param doubt Number, the spread of the prior on that deviation's logarithm.
#' @param profile Numeric vector or 1, by which the deviation varies from cell to cell.
#' @param prior Number, its weight before the data are seen.
#' @return Named list of these.
#' @noRd
curve_prior <- function(baseline, offset, time, memory, slope, doubt, profile = 1, prior = 1) {
  as.list(environment())
}

#' @param values Integer vector, the cells of the axis.
#' @param axis String, its name.
#' @param log_reference Numeric vector, or `NULL`.
#' @return List of `curve_prior()`s.
#' @noRd
curve_priors <- function(values, axis, log_reference = NULL) {
  span <- function(time) (time - time[1L]) / (time[length(time)] - time[1L])
  even <- span(values)
  elapsed <- if (axis == "year" || values[1L] < 0) values - values[1L] + length(values) else values
  free <- function(time, memory, slope = 3, ...) {
    curve_prior("free curves", 0 * even, time, memory, slope, doubt = 1.5, ...)
  }
  # Rates change fastest early in life, and early in a claim.
  early <- (elapsed + 5) / mean(elapsed + 5)
  priors <- list(
    free(even, 100, 20), free(even, 10, 10, profile = 1 / early), free(even, 0.1),
    free(span(log(elapsed + 1)), 10, 10), free(span(log(elapsed + 1)), 0.02, 5)
  )
  is_age <- axis %in% c("age", "entry_age") && values[1L] >= 0 && max(values) <= 130
  around <- function(baseline, offset, prior) {
    unit <- if (is_age) 1 else length(values) / 50
    profile <- if (is_age) ((values + 5) / 55)^-0.6 else 1
    Map(function(memory, profile) {
      curve_prior(baseline, offset, values / unit, memory, 0.025, 0.6, profile, prior)
    }, c(8, 30), list(profile, 1))
  }
  shapes <- if (is_age) lapply(c(1e-4, 4e-4), typical_log_force, age = values)
  for (shape in shapes) priors <- c(priors, around("the usual shape of mortality", shape, 2))
  if (is.null(log_reference)) {
    return(priors)
  }
  priors <- c(priors, around("the reference", log_reference, 5))
  if (is_age) {
    # A reference often carries the noise of its own data.
    priors <- c(priors, around("the reference", iron_out(log_reference, shapes[[2L]]), 10))
  }
  priors
}

#' @param log_force,shape Numeric vectors.
#' @return `log_force` without the cell-to-cell noise of its departure from `shape`.
#' @noRd
iron_out <- function(log_force, shape) {
  data <- list(response = log_force - shape, size = rep(1, length(shape)))
  task <- smoothing_task(data, 5, "gaussian")
  shape + solve_whittaker(list(shape), list(difference_stencil(2L)), task)$predictor
}

#' @param prior Named list from `curve_prior()`.
#' @return Sparse rows that turn a curve into the independent innovations of its slope.
#' @noRd
slope_innovations <- function(prior) {
  size <- length(prior$time)
  steps <- diff(prior$time)
  scale <- 1 / (steps * rep_len(prior$profile, size)[-size])
  before <- scale[-(size - 1L)]
  kept <- exp(-(steps[-1L] + steps[-(size - 1L)]) / (2 * prior$memory))
  later <- rbind(kept * before, -kept * before - scale[-1L], scale[-1L])
  later <- later / rep(sqrt(1 - kept^2), each = 3L)
  sparse_rows(c(1L, seq_len(size - 2L)), cbind(c(-1, 1, 0) * scale[1L], later), size)
}

#' Fit one smoother at a ladder of slope deviations, until the data clearly want no rougher
#'
#' @param prior Named list from `curve_prior()`.
#' @param events,exposure Numeric vectors.
#' @return List of solutions of `solve_penalised()`, each with its `rung`: the logarithm of its
#'   deviation over the most likely.
#' @noRd
fit_ladder <- function(prior, events, exposure) {
  size <- length(events)
  design <- difference_rows(size, 0L)
  root <- slope_innovations(prior)
  spectrum <- list(c(root$values[2L, 1L], root$values[3L, -1L])^2)
  task <- smoothing_task(list(response = events, size = exposure * exp(prior$offset)), 1)
  ladder <- list()
  best <- Inf
  for (rung in seq.int(-2 - prior$doubt, 8, 0.45)) {
    task$lambda <- (prior$slope * exp(rung))^-2
    solution <- penalised_cpp(design, list(root), spectrum, size, task)
    if (solution$status > 1L) next
    solution$rung <- rung
    ladder[[length(ladder) + 1L]] <- solution
    best <- min(best, solution$reml)
    if (solution$reml > best + 12) break
  }
  ladder
}

#' Fit every smoother of one axis
#'
#' @param priors List of `curve_prior()`s.
#' @param events,exposure Numeric vectors.
#' @param scale Number, the dispersion that the ladders are laid out for.
#' @return Named list with `scale` and an element or a matrix column per candidate, for
#'   `blend_curves()`.
#' @noRd
fit_curves <- function(priors, events, exposure, scale = 1) {
  ladders <- lapply(priors, fit_ladder, events / scale, exposure / scale)
  solutions <- unlist(ladders, recursive = FALSE)
  if (!length(solutions)) check_smoothing(list(status = 2L))
  owner <- rep(seq_along(priors), lengths(ladders))
  gather <- function(field, from = solutions) sapply(from, `[[`, field)
  list(
    scale = scale, owner = owner, baseline = gather("baseline", priors)[owner],
    prior = gather("prior", priors)[owner], doubt = gather("doubt", priors)[owner],
    rung = gather("rung"), log_determinant = gather("log_determinant"), reml = gather("reml"),
    log_mu = gather("predictor") + gather("offset", priors)[, owner],
    variance = gather("variance") / scale, leverage = gather("variance") * gather("weight")
  )
}

#' @param curves Named list from `fit_curves()`.
#' @param dispersion Number.
#' @return Named list from `blend_candidates()`.
#' @noRd
blend_curves <- function(curves, dispersion) {
  excess <- dispersion / curves$scale
  # Student's t on the log deviation; its tails let clear evidence overrule it.
  surprise <- (curves$rung + log(excess) / 2) / curves$doubt
  misfit <- (curves$reml - curves$log_determinant) / excess + curves$log_determinant
  log_weight <- -misfit / 2 - 2.5 * log1p(surprise^2 / 4) - log(curves$doubt)
  peak <- stats::ave(log_weight, curves$owner, FUN = max)
  within <- exp(log_weight - peak)
  total <- stats::ave(within, curves$owner, FUN = sum)
  evidence <- evidence_temper * (peak + log(total * curves$prior))
  blend_candidates(curves, within / total * exp(evidence - max(evidence)), dispersion)
}

#' @param grid Named list from `stratum_grid()`, on one axis.
#' @param family String or `NULL`, the user's argument.
#' @return Named list from `blend_candidates()`.
#' @noRd
graduate_curve <- function(grid, family) {
  reference <- if (grid$has_reference) grid$log_reference
  priors <- curve_priors(grid$axes[[1L]], names(grid$axes), reference)
  fit_at <- function(scale) {
    fit_curves(priors, grid$weights * grid$events, grid$weights * grid$central, scale)
  }
  # A rough fit absorbs overdispersion, so come down from what the stiffer fits leave.
  stiff_edf <- sum(grid$observed) / 3
  for (scale in 1000^(0:if (stiff_edf >= 3) 5 else 0)) {
    # Amounts look like so many events that every rung follows them.
    curves <- fit_at(scale)
    stiff <- which(colSums(curves$leverage) <= stiff_edf)
    if (length(stiff)) break
  }
  left <- vapply(stiff[!duplicated(curves$owner[stiff], fromLast = TRUE)], function(k) {
    measure_dispersion(grid, curves$log_mu[, k], curves$leverage[, k])$estimate
  }, 0)
  blend_at <- function(dispersion) {
    if (abs(log(dispersion / curves$scale)) > log(ladder_reach)) curves <<- fit_at(dispersion)
    blend_curves(curves, dispersion)
  }
  blend_at(settle_dispersion(grid, family, blend_at, if (length(left)) max(min(left), 1) else 1))
}
