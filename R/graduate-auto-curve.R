# On one axis, graduate() averages many Bayesian smoothers. In each, the log force departs from a
# baseline by a free level and a slope that drifts: a stationary Gaussian process. All have the
# same free term and otherwise proper priors, so their marginal likelihoods can be compared.

#' The shape of human mortality: Heligman and Pollard's three terms and a plateau from adulthood
#'
#' @param age Numeric vector, cells of age.
#' @param young Number, the size of the excess of young adults.
#' @return Numeric vector of log forces.
#' @noRd
typical_log_force <- function(age, young) {
  x <- age + 0.5
  law <- auto_tuning$mortality
  plateau <- auto_tuning$plateau
  lasting <- plateau$share * stats::plogis((x - plateau$age) / plateau$width)
  adults <- young * (exp(-law$E * log(x / law$F)^2) + lasting)
  log(law$A^((x + law$B)^law$C) + adults + law$G * law$H^x)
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

#' The priors place infancy at 0, where age next birthday places it at 1
#'
#' @inheritParams curve_priors
#' @param meta Named list from `describe_axes()`.
#' @return `values`, counted from 0 if they are ages that start at birth.
#' @noRd
counted_from_birth <- function(values, axis, meta) {
  from_birth <- axis_origins[[axis]] == "birth" && values[1L] + age_record(meta)$start == 0
  if (from_birth) values - values[1L] else values
}

#' @param values Integer vector, the cells of the axis.
#' @param axis String, its name.
#' @param log_reference Numeric vector, or `NULL`.
#' @return List of `curve_prior()`s.
#' @noRd
curve_priors <- function(values, axis, log_reference = NULL) {
  tuning <- auto_tuning
  is_age <- axis %in% c("age", "entry_age") && values[1L] >= 0 && max(values) <= tuning$oldest_age
  unit <- if (is_age) 1 else length(values) / tuning$nominal_span
  youth <- (values + tuning$early_lead) / (tuning$profile_age + tuning$early_lead)
  around <- function(baseline, offset, kind) {
    Map(function(memory, profile) {
      curve_prior(
        baseline, offset, values / unit, memory, tuning$baseline_slope, tuning$baseline_doubt,
        profile, tuning$prior_weights[[kind]]
      )
    }, tuning$baseline_memories, list(if (is_age) youth^tuning$profile_power else 1, 1))
  }
  priors <- free_priors(values, axis)
  shapes <- if (is_age) lapply(tuning$young_excesses, typical_log_force, age = values)
  for (shape in shapes) priors <- c(priors, around("the usual shape of mortality", shape, "shape"))
  if (is.null(log_reference)) {
    return(priors)
  }
  c(
    priors, around("the reference", log_reference, "reference"),
    if (is_age) around("the reference", iron_out(log_reference, shapes[[length(shapes)]]), "ironed")
  )
}

#' @inheritParams curve_priors
#' @return List of the `curve_prior()`s that have no baseline.
#' @noRd
free_priors <- function(values, axis) {
  span <- function(time) (time - time[1L]) / (time[length(time)] - time[1L])
  elapsed <- if (axis == "year" || values[1L] < 0) values - values[1L] + length(values) else values
  clocks <- list(even = span(values), log = span(log(elapsed + auto_tuning$log_lead)))
  lateness <- (elapsed + auto_tuning$early_lead) / mean(elapsed + auto_tuning$early_lead)
  lapply(auto_tuning$free_curves, function(curve) {
    curve_prior(
      "free curves", 0 * clocks$even, clocks[[curve$clock]], curve$memory, curve$slope,
      auto_tuning$free_doubt, if (curve$early) 1 / lateness else 1
    )
  })
}

#' @param log_force,shape Numeric vectors.
#' @return `log_force` without the cell-to-cell noise of its departure from `shape`.
#' @noRd
iron_out <- function(log_force, shape) {
  data <- list(response = log_force - shape, size = rep(1, length(shape)))
  request <- smoothing_request(data, auto_tuning$ironing_lambda, "gaussian")
  shape + solve_whittaker(list(shape), list(difference_stencil(2L)), request)$predictor
}

#' @param prior Named list from `curve_prior()`.
#' @return Named list of numeric vectors: the `reach` by which the slope moves the curve from each
#'   cell to the next, and the share of it that is `kept` for the move after.
#' @noRd
slope_moves <- function(prior) {
  size <- length(prior$time)
  steps <- diff(prior$time)
  list(
    reach = steps * rep_len(prior$profile, size)[-size],
    kept = exp(-(steps[-1L] + steps[-(size - 1L)]) / (2 * prior$memory))
  )
}

#' @inheritParams slope_moves
#' @return Sparse rows that turn a curve into the independent innovations of its slope.
#' @noRd
slope_innovations <- function(prior) {
  size <- length(prior$time)
  moves <- slope_moves(prior)
  scale <- 1 / moves$reach
  before <- moves$kept * scale[-(size - 1L)]
  later <- rbind(before, -before - scale[-1L], scale[-1L], deparse.level = 0L)
  later <- later / rep(sqrt(1 - moves$kept^2), each = 3L)
  sparse_rows(c(1L, seq_len(size - 2L)), cbind(c(-1, 1, 0) * scale[1L], later), size)
}

#' Fit one smoother at a ladder of slope deviations, until the data clearly want no rougher
#'
#' @inheritParams slope_moves
#' @inheritParams fit_curves
#' @return List of solutions of `solve_penalised()`, each with its `rung`: the logarithm of its
#'   deviation over the most likely. Their predictors are those of the cells, then of the `sites`.
#' @noRd
fit_ladder <- function(prior, events, exposure, sites = list()) {
  system <- curve_system(slope_innovations(prior), sites)
  empty <- numeric(length(sites))
  data <- list(response = c(events, empty), size = c(exposure * exp(prior$offset), empty))
  request <- smoothing_request(data, rep(1, length(system$penalties)))
  ladder <- list()
  best <- Inf
  lowest <- -auto_tuning$ladder_depth - prior$doubt
  for (rung in seq.int(lowest, auto_tuning$ladder_top, auto_tuning$ladder_step)) {
    request$lambda[1L] <- (prior$slope * exp(rung))^-2
    solution <- penalised_cpp(
      system$design, system$penalties, system$spectrum, system$design$size, request
    )
    if (solution$status > 1L) next
    solution$rung <- rung
    ladder[[length(ladder) + 1L]] <- solution
    best <- min(best, solution$reml)
    if (solution$reml > best + auto_tuning$ladder_patience) break
  }
  ladder
}

#' Fit every smoother of one axis
#'
#' @param priors List of `curve_prior()`s.
#' @param events,exposure Numeric vectors.
#' @param scale Number, the dispersion that the ladders are laid out for.
#' @param sites List of `new_site()`s with their `places`, in the order of their first.
#' @return Named list with `scale` and an element or a matrix column per candidate, for
#'   `blend_curves()`; `sizes` has the same matrices for the sites.
#' @noRd
fit_curves <- function(priors, events, exposure, scale = 1, sites = list()) {
  centres <- lapply(sites, function(site) replace(site, "effect", site$prior[1L]))
  shift <- jump_effect(centres, length(events))
  ladders <- lapply(priors, fit_ladder, events / scale, exposure * exp(shift) / scale, sites)
  solutions <- unlist(ladders, recursive = FALSE)
  if (!length(solutions)) check_smoothing(list(status = 2L))
  owner <- rep(seq_along(priors), lengths(ladders))
  gather <- function(field, from = solutions) sapply(from, `[[`, field)
  variance <- gather("variance")
  fits <- list(
    log_mu = gather("predictor"), variance = variance / scale,
    leverage = variance * gather("weight")
  )
  part <- function(rows) lapply(fits, function(values) values[rows, , drop = FALSE])
  curves <- c(if (length(sites)) part(seq_along(events)) else fits, list(
    scale = scale, owner = owner, baseline = gather("baseline", priors)[owner],
    prior = gather("prior", priors)[owner], doubt = gather("doubt", priors)[owner],
    rung = gather("rung"), log_determinant = gather("log_determinant"), reml = gather("reml"),
    sites = sites, sizes = part(-seq_along(events))
  ))
  curves$log_mu <- curves$log_mu + gather("offset", priors)[, owner] + shift
  curves$sizes$log_mu <- curves$sizes$log_mu + vapply(centres, `[[`, 0, "effect")
  curves
}

#' @param curves Named list from `fit_curves()`.
#' @param dispersion Number.
#' @return Named list from `blend_candidates()`, with any sites as its fitted `jumps`.
#' @noRd
blend_curves <- function(curves, dispersion) {
  excess <- dispersion / curves$scale
  freedom <- auto_tuning$rung_freedom
  surprise <- (curves$rung + log(excess) / 2) / curves$doubt
  misfit <- (curves$reml - curves$log_determinant) / excess + curves$log_determinant
  log_weight <- -misfit / 2 - (freedom + 1) / 2 * log1p(surprise^2 / freedom) - log(curves$doubt)
  peak <- stats::ave(log_weight, curves$owner, FUN = max)
  within <- exp(log_weight - peak)
  total <- stats::ave(within, curves$owner, FUN = sum)
  evidence <- auto_tuning$evidence_temper * (peak + log(total * curves$prior))
  weights <- within / total * exp(evidence - max(evidence))
  blend <- blend_candidates(curves, weights, dispersion)
  if (length(curves$sites)) {
    sizes <- blend_candidates(c(curves$sizes, curves["baseline"]), weights, dispersion)
    blend$jumps <- Map(function(site, estimate, se) {
      replace(site, c("estimate", "effect", "se"), list(estimate, estimate, se))
    }, curves$sites, sizes$log_mu, sizes$se)
  }
  blend
}

#' @param grid Named list from `stratum_grid()`, on one axis.
#' @return List of its `curve_prior()`s.
#' @noRd
line_priors <- function(grid) {
  axis <- names(grid$axes)
  reference <- if (grid$has_reference) grid$log_reference
  curve_priors(counted_from_birth(grid$axes[[axis]], axis, grid$meta), axis, reference)
}

#' @inheritParams line_priors
#' @param family String or `NULL`, the user's argument.
#' @inheritParams fit_curves
#' @param sites List of `new_site()`s, in the order of their first values.
#' @param poisson Flag: a dispersion of 1 is expected, and is tested first.
#' @return Named list from `blend_curves()`, at the dispersion that the data show.
#' @noRd
smooth_curve <- function(grid, family, priors, sites = list(), poisson = FALSE) {
  sites <- place_sites(sites, grid$axes)
  fit_at <- function(scale) {
    fit_curves(priors, grid$weights * grid$events, grid$weights * grid$central, scale, sites)
  }
  stiff_edf <- (sum(grid$observed) - length(sites)) / auto_tuning$stiff_cells
  scales <- if (stiff_edf >= auto_tuning$least_stiff_edf) auto_tuning$dispersion_scales else 1
  for (scale in scales) {
    curves <- fit_at(scale)
    stiff <- which(colSums(curves$leverage) <= stiff_edf + length(sites))
    if (length(stiff)) break
  }
  left <- vapply(stiff[!duplicated(curves$owner[stiff], fromLast = TRUE)], function(k) {
    measure_dispersion(grid, curves$log_mu[, k], curves$leverage[, k])$estimate
  }, 0)
  blend_at <- function(dispersion) {
    beyond <- abs(log(dispersion / curves$scale)) > log(auto_tuning$ladder_reach)
    if (beyond) curves <<- fit_at(dispersion)
    blend_curves(curves, dispersion)
  }
  start <- if (length(left) && !poisson) max(min(left), 1) else 1
  blend_at(settle_dispersion(grid, family, blend_at, start))
}
