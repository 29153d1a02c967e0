# mgcv's design is dense: limits on its columns, and on its size.
max_gam_basis <- 900
max_gam_entries <- 5e7

# Beyond these cells times coefficients, mgcv::bam() is used.
small_gam_entries <- 3e4

# By the number of axes: mgcv's term, the sizes of basis that are tried along each axis, and the
# share of a basis whose use calls for the next.
gam_bases <- list(
  list(term = "s", ladder = c(15, 30, 60, 100), full = 0.6),
  list(term = "te", ladder = c(8, 12, 18), full = 0.5)
)

gam_graduation <- new_graduation_method(
  "gam", "Generalised additive model", axes = seq_along(gam_bases), bands = TRUE,
  account = c(
    "The rates come from a generalised additive model with penalised splines.",
    "This assumes no formula, and takes its smoothness from the data."
  )
)

#' Graduation by a generalised additive model
#'
#' Fits the log force with [mgcv::gam()]: a penalised cubic regression spline on one axis, and their
#' tensor product on two. The knots are closer where events are many, and where the crude rates
#' clearly bend.
#'
#' With `k = NULL` the basis starts at 15 functions, or 8 by 8, and grows while the fit uses most of
#' it: up to 100, or 18 by 18. Large problems, of over 30,000 cells times coefficients, go to
#' [mgcv::bam()] when the criterion is REML. Errors are mgcv's Bayesian ones, which take `lambda` as
#' known.
#'
#' `share = TRUE` fits all strata at once, with one curve or surface and a factor for each column of
#' strata: rates are proportional between strata, and a thin stratum borrows its shape from the
#' others. [tidy()] gives each stratum's `ratio` to the first, and its `edf` is its share of the
#' whole. Ages must not then be in bands.
#'
#' [predict()][predict.lexi_fit] also works between cells. Beyond the data the fit continues in a
#' straight line along each axis.
#'
#' @param k Whole number of at least 3, or one per axis, or `NULL`: the size of the basis. There may
#'   be 900 functions in all, and 50 million functions times cells.
#' @param lambda Positive number, or one per axis: mgcv's `sp`. `NULL`, or `NA` for one axis,
#'   chooses it.
#' @param share Flag: the strata share one shape.
#' @param criterion String, how `lambda` is chosen: `"reml"`, or `"gcv"` for mgcv's `"GCV.Cp"`
#'   (not with the negative binomial).
#' @param family String: `"poisson"`; `"quasipoisson"` or `"negative_binomial"`, for overdispersed
#'   counts; or `"binomial"`, on initial exposure.
#' @inheritParams graduate_bayes
#' @inheritParams graduate_whittaker
#' @param reference A `lexi_table` or a `lexi_fit` that covers the grid, or `NULL`. The ratio to it
#'   is smoothed.
#' @return A [`lexi_fit`][lexi_fit].
#' @references
#' Wood, S. N. (2017). *Generalized Additive Models: An Introduction with R*, 2nd edition. Chapman
#' and Hall/CRC.
#'
#' Wood, S. N. (2011). Fast stable restricted maximum likelihood and marginal likelihood estimation
#' of semiparametric generalized linear models. *Journal of the Royal Statistical Society (B)*,
#' 73(1), 3-36.
#' @concept graduation
#' @examples
#' cells <- exposure(simulate_portfolio(20000, seed = 1), event = "death")
#' fit <- graduate_gam(cells)
#' glance(fit)
#' @export
graduate_gam <- function(x, k = NULL, lambda = NULL, ..., share = FALSE, criterion = "reml",
                         family = "poisson", reference = NULL, weights = NULL, level = 0.95) {
  check_dots_empty(...)
  recipe <- fit_recipe(gam_graduation)
  check_number(k, 3, max_gam_basis, whole = TRUE, null = TRUE, size = gam_graduation$axes)
  check_lambda(lambda)
  check_flag(share)
  family <- check_choice(family, setdiff(curve_families, "gaussian"))
  criterion <- check_criterion(criterion, c("reml", if (family != "negative_binomial") "gcv"))
  plan <- list(k = k, lambda = lambda, criterion = criterion, family = family)
  graduate_grid <- function(grid) gam_estimate(grid, fit_gam(list(grid), plan))
  if (share) {
    x <- as_graduable(x, gam_graduation$axes, bands = FALSE)
    joint <- fit_gam(map_grids(x, recipe_reference(recipe), weights, identity, family), plan)
    graduate_grid <- function(grid) gam_estimate(grid, joint)
  }
  fit_strata(x, recipe, graduate_grid, family, weights)
}

#' Fit one GAM to some strata, on a basis that grows until it is large enough
#'
#' @param grids List of grids from `stratum_grid()`.
#' @param plan Named list: the checked `k`, `lambda`, `criterion` and `family`.
#' @return Named list, as from `run_gam()`.
#' @noRd
fit_gam <- function(grids, plan) {
  data <- gam_data(grids, plan$family)
  grid <- data$pooled
  check_enough_cells(grid, 3L)
  distinct <- vapply(data$cells, function(values) length(unique(values)), 0, USE.NAMES = FALSE)
  basis <- gam_bases[[length(distinct)]]
  ladder <- unique(lapply(basis$ladder, pmin, distinct))
  if (!is.null(plan[["k"]])) ladder <- list(per_axis(plan$k, grid, "k"))
  if (any(ladder[[1L]] > distinct)) {
    stop_argument(plan$k, "no more than the values of the axis that have exposure", "k")
  }
  functions <- vapply(ladder, prod, 0)
  allowed <- functions <= max_gam_basis & functions * nrow(data$cells) <= max_gam_entries
  if (!any(allowed)) {
    stop_lexi(c(
      "{functions[1L]} functions on {format_count(nrow(data$cells))} cells are beyond the limit of
       {max_gam_basis} functions and {format_count(max_gam_entries)} functions times cells.",
      i = "Lower {.arg k}, or use {.fn graduate_spline}."
    ), "limit")
  }
  for (k in ladder[allowed]) {
    joint <- run_gam(data, k, plan)
    cramped <- is.null(plan[["k"]]) && joint$smooth_edf > prod(k) * basis$full
    if (!cramped) break
  }
  if (cramped && any(k < distinct)) {
    joint$cautions <- c(joint$cautions, paste(
      "The fit uses most of the largest basis that is tried. Raise `k`, or allow for",
      "overdispersion with `family`."
    ))
  }
  joint
}

#' @inheritParams fit_gam
#' @param family String, the user's.
#' @return Named list: for each observed cell its axes in `cells`, its row of `levels` in `owner`,
#'   and `response`, `offset` and `weights`; the `strata` and their design `levels`; and `pooled`, a
#'   grid of their weighted events.
#' @noRd
gam_data <- function(grids, family) {
  rows <- stack_frames(Map(function(grid, owner) {
    if (family == "binomial") check_enough_lives(grid)
    columns <- grid[c("events", "central", "initial", "weights", "log_reference")]
    columns$owner <- owner + 0 * grid$events
    take_rows(c(grid_cells(grid$axes), columns), grid$observed)
  }, grids, seq_along(grids)))
  cells <- rows[names(grids[[1L]]$axes)]
  axes <- spanning_axes(cells)
  places <- factor(cell_places(axes, cells), seq_len(prod(lengths(axes))))
  total <- function(values) as.vector(tapply(rows$weights * values, places, sum, default = 0))
  exposure <- total(rows$central * exp(rows$log_reference))
  strata <- stack_frames(lapply(grids, `[[`, "stratum"))
  binomial <- family == "binomial"
  list(
    cells = cells, owner = rows$owner, strata = strata,
    levels = stratum_levels(strata, length(grids)),
    response = if (binomial) pmin(rows$events / rows$initial, 1) else rows$events,
    offset = rows$log_reference + if (binomial) 0 else log(rows$central),
    weights = rows$weights * if (binomial) rows$initial else 1,
    pooled = list(
      axes = axes, observed = exposure > 0, events = total(rows$events), central = exposure,
      weights = 1, log_reference = 0
    )
  )
}

#' @param strata Data frame with a row per stratum, or without columns.
#' @param count Integer, the number of strata.
#' @return Numeric matrix of full rank with a row per stratum: ones, then an indicator for each
#'   value of each column but the first stratum's.
#' @noRd
stratum_levels <- function(strata, count) {
  indicators <- lapply(strata, function(values) {
    codes <- match(values, unique(values))
    outer(codes, seq_len(max(codes))[-1L], `==`)
  })
  levels <- do.call(cbind, c(list(rep(1, count)), unname(indicators)))
  spanned <- qr(levels)
  levels[, sort(spanned$pivot[seq_len(spanned$rank)]), drop = FALSE]
}

#' @param data Named list from `gam_data()`.
#' @param k Numeric vector, the size of each axis's basis.
#' @inheritParams fit_gam
#' @return Named list of plain data: `smooth`, `coefficients`, `covariance`, `smooth_edf`,
#'   `dispersion`, `size`, `parameters`, `notes`, `cautions`, the `information` in each observed
#'   cell, and `owner`, `strata` and `levels` as in `data`.
#' @noRd
run_gam <- function(data, k, plan) {
  axes <- names(data$cells)
  grid <- data$pooled
  lambda <- per_axis(plan[["lambda"]] %||% NA, grid, "lambda")
  term <- rlang::call2(gam_bases[[length(k)]]$term, !!!rlang::syms(axes), k = k, bs = "cr")
  large <- prod(k) * length(data$owner) > small_gam_entries && plan$criterion == "reml"
  arguments <- list(
    formula = stats::as.formula(call("~", quote(response), rlang::expr(0 + levels + !!term))),
    data = c(as.list(data$cells), list(
      response = data$response, levels = data$levels[data$owner, , drop = FALSE]
    )),
    offset = data$offset, weights = data$weights, knots = spread_knots(grid, k),
    sp = ifelse(is.na(lambda), -1, lambda),
    # With a fixed scale the quasi families are the plain ones, but take fractional events.
    family = switch(plan$family,
      negative_binomial = mgcv::nb(),
      binomial = stats::quasibinomial("cloglog"),
      stats::quasipoisson()
    ),
    scale = if (plan$family == "quasipoisson") -1 else 1,
    method = c(reml = "REML", gcv = "GCV.Cp")[[plan$criterion]]
  )
  gam <- solve_gam(arguments, large)
  smooth <- gam$smooth[[1L]]
  size <- if (plan$family == "negative_binomial") gam$family$getTheta(TRUE)
  lambda[is.na(lambda)] <- gam$sp
  predictor <- gam$linear.predictors
  information <- data$weights * gam$family$mu.eta(predictor)^2 /
    gam$family$variance(gam$family$linkinv(predictor))
  dispersion <- if (plan$family == "quasipoisson") gam_dispersion(gam, data) else gam$sig2
  c(data[c("owner", "strata", "levels")], list(
    smooth = smooth, coefficients = unname(gam$coefficients),
    covariance = unname(gam$Vp) * (dispersion / gam$sig2),
    smooth_edf = sum(gam$edf[smooth$first.para:smooth$last.para]), dispersion = dispersion,
    size = size, information = as.vector(information), cautions = gam[["cautions"]],
    parameters = c(name_per_axis(lambda, "lambda", grid), name_per_axis(k, "k", grid), size = size),
    notes = if (length(gam$sp)) sprintf("Lambda was chosen by %s.", toupper(plan$criterion))
  ))
}

#' @param gam A quasi-Poisson fit from `solve_gam()`.
#' @inheritParams run_gam
#' @return Number: mgcv's own dispersion, unless a cell is so thin that it could set it.
#' @noRd
gam_dispersion <- function(gam, data) {
  events <- data$weights * data$response
  expected <- data$weights * as.vector(gam$fitted.values)
  leverage <- gam[["hat"]]
  if (length(leverage) != length(events)) leverage <- sum(gam$edf) / length(events)
  cushioned <- cushioned_dispersion(events, expected, expected, leverage)
  if (any(expected < thin_limit(events)) && isTRUE(cushioned > 0)) cushioned else gam$sig2
}

#' gam() can lose its way in the rounding of an almost perfect fit, where bam() does not
#'
#' @inheritParams call_mgcv
#' @param large Flag: go straight to bam().
#' @return As `call_mgcv()`.
#' @noRd
solve_gam <- function(arguments, large) {
  fast <- arguments
  if (fast$method == "REML") fast[c("method", "discrete")] <- list("fREML", TRUE)
  gam <- if (!large) try_candidate(call_mgcv(mgcv::gam, arguments))
  if (!inherits(gam, "gam")) {
    return(call_mgcv(mgcv::bam, fast))
  }
  # It then warns of no convergence. The fit is sound if bam() comes far within its errors.
  check <- if (!gam$converged) try_candidate(call_mgcv(mgcv::bam, fast))
  if (inherits(check, "gam")) {
    least_error <- 1 / sqrt(sum(arguments$weights * arguments$data$response))
    gap <- max(abs(check$linear.predictors - gam$linear.predictors))
    if (isTRUE(gap < least_error / 10)) gam$cautions <- character()
  }
  gam
}

#' @param fitter Function of mgcv.
#' @param arguments Named list.
#' @return Its fit, with `cautions` in place of its warnings; its errors become refusals.
#' @noRd
call_mgcv <- function(fitter, arguments) {
  remedy <- "Lower `k`, set `lambda`, or keep to the cells that have events."
  warnings <- character()
  gam <- withCallingHandlers(
    do.call(fitter, arguments),
    warning = function(warning) {
      warnings <<- c(warnings, conditionMessage(warning))
      invokeRestart("muffleWarning")
    },
    error = function(error) {
      reason <- conditionMessage(error)
      stop_lexi(c("mgcv cannot fit these data: {reason}", i = remedy), "fit")
    }
  )
  gam$cautions <- sprintf("mgcv warns: \"%s\". %s", unique(warnings), remedy)
  gam
}

#' @param grid Named list from `stratum_grid()`, one of those that were fitted.
#' @param joint Named list from `fit_gam()`.
#' @return Named list, what `fit_strata()` asks of a method.
#' @noRd
gam_estimate <- function(grid, joint) {
  shared <- nrow(joint$levels) > 1L
  owner <- if (shared) match_rows(grid$stratum, joint$strata, names(joint$strata)) else 1L
  model <- c(joint[c("smooth", "coefficients", "covariance")], list(level = joint$levels[owner, ]))
  class(model) <- "lexi_gam"
  estimate <- extend_fit(model, NULL, grid_cells(grid$axes), grid$log_reference)
  information <- replace(0 * grid$events, grid$observed, joint$information[joint$owner == owner])
  estimate$leverage <- information * estimate$se^2 / joint$dispersion
  estimate <- c(estimate, joint[c("dispersion", "size", "parameters", "notes", "cautions")])
  estimate[c("edf", "model")] <- list(sum(estimate$leverage), model)
  if (shared) {
    contrast <- model$level - joint$levels[1L, ]
    own <- seq_along(contrast)
    ratio <- exp(sum(contrast * model$coefficients[own]))
    error <- ratio * sqrt(drop(contrast %*% model$covariance[own, own] %*% contrast))
    estimate$parameters <- c(ratio = ratio, estimate$parameters)
    estimate$parameter_se <- if (owner > 1L) c(ratio = error)
    estimate$notes <- c(estimate[["notes"]], "The strata share one shape.")
  }
  judge_rates(estimate, grid)
}

#' @export
extend_fit.lexi_gam <- function(model, stratum_fit, cells, # nolint: object_name_linter.
                                log_reference) {
  design <- cbind(
    matrix(model$level, nrow(cells), length(model$level), byrow = TRUE),
    mgcv::PredictMat(model$smooth, cells)
  )
  list(
    log_mu = drop(design %*% model$coefficients) + log_reference,
    se = sqrt(pmax(rowSums((design %*% model$covariance) * design), 0))
  )
}
