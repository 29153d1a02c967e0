# What laws and relational models share: a few parameters, fitted by the compiled optimiser.
#
# A *plan* is a named list: `curve` (see src/bind_curve.cpp), `starts` (list of numeric vectors),
# `lower` and `upper` (equal where a parameter is fixed), `report` (function of the parameters that
# gives the user's `values` and their `jacobian`), and optionally `trial_steps`, `finalists`
# and `restarts` (function of the best solution that gives more starts).

curve_families <- c("poisson", "quasipoisson", "negative_binomial", "binomial", "gaussian")

# In the order of the compiled `CurveLoss`.
curve_losses <- c("poisson", "negative_binomial", "binomial", "mu", "q")

# Errors of the log force at which a rate means little, and nothing.
vague_error <- 2
useless_error <- 100

#' @inheritParams least_squares_data
#' @param family String, one of `curve_families`.
#' @return Named list, the data as the compiled optimiser takes them, with `grid` and `family`.
#' @noRd
curve_data <- function(grid, family = "poisson", scheme = "exposure", response = "mu") {
  loss <- switch(family, quasipoisson = "poisson", gaussian = response, family)
  data <- list(
    loss = match(loss, curve_losses) - 1L, response = grid$events, size = 1e4,
    exposure = if (loss %in% c("binomial", "q")) grid$initial else grid$central,
    weights = grid$weights * grid$observed, grid = grid, family = family
  )
  if (loss %in% c("binomial", "q")) check_enough_lives(grid)
  if (family == "gaussian") {
    grid$has_reference <- FALSE
    grid$log_reference <- 0
    squares <- least_squares_data(grid, scheme, response)
    # The optimiser's tolerances suit a sum on the scale of a chi-square.
    noise <- sum((squares$size * squares$response / data$exposure)[grid$observed])
    data$response <- squares$response
    data$weights <- squares$size * sum(grid$observed) / noise
  }
  data
}

#' @param grid Named list from `stratum_grid()`.
#' @return `NULL`, invisibly, if no cell has more events than initial exposure.
#' @noRd
check_enough_lives <- function(grid) {
  excess <- grid$observed & grid$events > grid$initial * (1 + 1e-9)
  if (any(excess)) {
    stop_lexi(c(
      "There are more events than initial exposure at {name_cells(grid, excess)}.",
      i = "A probability cannot fit these cells: use {.code family = \"poisson\"}."
    ), "data")
  }
}

#' @param values Function of the parameters that returns `mu` and the matrix `slopes` of its log.
#' @return Named list, a curve for the compiled optimiser.
#' @noRd
function_curve <- function(values) {
  list(kind = "function", values = values)
}

#' @param names Character vector, the parameters.
#' @param logged Logical vector: which of them the optimiser sees as logarithms.
#' @return Function, the `report` of a plan.
#' @noRd
plain_report <- function(names, logged = FALSE) {
  function(theta) {
    values <- stats::setNames(replace(theta, logged, exp(theta[logged])), names)
    list(values = values, jacobian = diag(replace(values, !logged, 1), length(theta)))
  }
}

#' @param plan Named list, a plan.
#' @param data Named list from `curve_data()`.
#' @return Named list: `theta`, `mu`, `slopes`, `information`, `deviance` (infinite if no start is
#'   possible) and `converged`.
#' @noRd
optimise_curve <- function(plan, data) {
  plan$trial_steps <- plan[["trial_steps"]] %||% 12L
  plan$finalists <- plan[["finalists"]] %||% 3L
  solution <- fit_curve_cpp(plan$curve, data, plan)
  if (is.null(plan[["restarts"]]) || !is.finite(solution$deviance)) {
    return(solution)
  }
  plan$starts <- plan$restarts(solution)
  other <- fit_curve_cpp(plan$curve, data, plan)
  if (other$deviance < solution$deviance) other else solution
}

#' Alternate between a curve and the negative binomial's size until both stand still
#'
#' @inheritParams optimise_curve
#' @return As `optimise_curve()`, with `size`, and as `misfit` minus twice the log-likelihood.
#' @noRd
optimise_overdispersed <- function(plan, data) {
  starts <- plan$starts
  for (round in 1:50) {
    solution <- optimise_curve(plan, data)
    if (!is.finite(solution$deviance)) break
    best <- stats::optimize(function(log_size) {
      stratum_fit <- list(grid = data$grid, size = exp(log_size))
      density <- negative_binomial_family$log_density(stratum_fit, data$exposure * solution$mu)
      -2 * sum((data$weights * density)[data$grid$observed])
    }, log(c(1e-2, 1e8)), tol = 1e-6)
    solution[c("size", "misfit")] <- list(data$size, best$objective)
    if (abs(best$minimum - log(data$size)) < 1e-4 || min(exp(best$minimum), data$size) > 1e6) break
    data$size <- exp(best$minimum)
    plan$starts <- c(list(solution$theta), if (round == 1L) starts)
  }
  solution
}

#' Fit a plan and measure its uncertainty
#'
#' @inheritParams optimise_curve
#' @return Named list, as `fit_strata()` asks of a method, with `theta`, `root` (its covariance is
#'   `tcrossprod(root)`), `slopes` (of `log_mu`, in the directions that were estimated), `held`
#'   (logical: at a bound), `count` (of parameters) and `misfit`. A `refusal`, if any, holds the
#'   reason and the remedy: it is not raised, as another plan may do.
#' @noRd
estimate_curve <- function(plan, data) {
  optimise <- if (data$family == "negative_binomial") optimise_overdispersed else optimise_curve
  solution <- optimise(plan, data)
  if (!is.finite(solution$deviance)) {
    reason <- "No starting values give finite, positive rates."
    return(list(refusal = c(reason, "Try another model.")))
  }
  open <- plan$lower < plan$upper
  held <- open & (solution$theta == plan$lower | solution$theta == plan$upper)
  estimate <- curve_uncertainty(solution, open & !held, data)
  reported <- plan$report(solution$theta)
  errors <- curve_errors(reported$jacobian, estimate$root)
  errors[errors == 0 | drop(abs(reported$jacobian) %*% estimate$aliased) > 0] <- NA
  estimate <- c(estimate, list(
    theta = solution$theta, held = held, count = sum(open),
    misfit = solution[["misfit"]] %||% solution$deviance,
    parameters = c(reported$values, size = solution[["size"]]),
    parameter_se = stats::setNames(errors, names(reported$values))
  ))
  if (!solution$converged) {
    estimate$cautions <- "The search did not converge: check the fit, or use a simpler model."
  }
  judge_errors(estimate, data$grid)
}

#' @param slopes Numeric matrix, a column per parameter.
#' @param root Numeric matrix, a root of the parameters' covariance.
#' @return Numeric vector, a standard error per row of `slopes`.
#' @noRd
curve_errors <- function(slopes, root) {
  sqrt(rowSums((slopes %*% root)^2))
}

#' @param solution Named list from `optimise_curve()`.
#' @param free Logical vector, the parameters that were estimated inside their bounds.
#' @inheritParams optimise_curve
#' @return Named list: `log_mu`, `se`, `edf`, `leverage`, `dispersion`, `size`, `root`, `slopes`
#'   and `aliased` (logical: the data cannot tell this parameter from others).
#' @noRd
curve_uncertainty <- function(solution, free, data) {
  weighted <- solution$slopes * sqrt(solution$information)
  norms <- sqrt(colSums(weighted^2))
  scaling <- ifelse(free & norms > 1e-100, 1 / norms, 0)
  # Columns of one length make the rank independent of the parameters' units.
  parts <- La.svd(weighted * rep(scaling, each = nrow(weighted)))
  kept <- parts$d > 1e-8
  basis <- parts$u[, kept, drop = FALSE]
  directions <- parts$vt[kept, , drop = FALSE]
  root <- t(directions / parts$d[kept]) * scaling
  estimate <- list(
    log_mu = log(solution$mu), edf = as.numeric(sum(kept)), leverage = rowSums(basis^2),
    dispersion = 1, size = solution[["size"]], slopes = solution$slopes %*% root,
    aliased = free & colSums(directions^2) < 1 - 1e-6, grid = data$grid
  )
  if (data$family == "quasipoisson") {
    estimate$dispersion <- max(pearson_dispersion(estimate), 1e-12, na.rm = TRUE)
    root <- root * sqrt(estimate$dispersion)
  } else if (data$family == "gaussian") {
    # The weights need not be inverse variances: the errors are a sandwich around those of counts.
    response <- curve_losses[data$loss + 1L]
    variance <- if (response == "q") -expm1(-solution$mu) * exp(-solution$mu) else solution$mu
    variance <- variance / informative_exposure(data$grid, response)
    spread <- ifelse(data$grid$observed, sqrt(data$weights * variance), 0)
    root <- root %*% t(basis * spread)
    root <- with(La.svd(root, nv = 0L), u * rep(d, each = nrow(u)))
  }
  c(estimate, list(root = root, se = curve_errors(solution$slopes, root)))
}

#' @param estimate Named list with `se`.
#' @param grid Named list from `stratum_grid()`.
#' @return `estimate`, with a `refusal` or more `cautions` if the data leave rates undetermined.
#' @noRd
judge_errors <- function(estimate, grid) {
  useless <- !(estimate$se < useless_error)
  remedy <- "Use a simpler model, or keep to the cells that have events."
  if (any(useless)) {
    reason <- sprintf("The events do not determine the rate at %s.", name_cells(grid, useless))
    estimate$refusal <- c(reason, remedy)
  } else if (any(estimate$se > vague_error)) {
    where <- name_cells(grid, estimate$se > vague_error)
    caution <- sprintf("The events hardly determine the rate at %s. %s", where, remedy)
    estimate$cautions <- c(estimate[["cautions"]], caution)
  }
  estimate
}

#' @param estimate Named list from `estimate_curve()`.
#' @return `estimate`, unless it holds a refusal.
#' @noRd
accept_curve <- function(estimate) {
  refusal <- estimate[["refusal"]]
  if (!is.null(refusal)) stop_lexi(c("{refusal[1L]}", i = "{refusal[2L]}"), "fit")
  estimate
}

#' @inheritParams judge_errors
#' @return `estimate`, perhaps with a caution; it stops if the data leave rates undetermined.
#' @noRd
judge_rates <- function(estimate, grid) {
  accept_curve(judge_errors(estimate, grid))
}

#' Choose among fitted curves by an information criterion
#'
#' @param estimates Named list of results of `estimate_curve()`, the simplest first.
#' @inheritParams optimise_curve
#' @param criterion String: `"aic"` or `"bic"`.
#' @return The best of those that were not refused, with its name as `choice`, its `search` and a
#'   note.
#' @noRd
choose_curve <- function(estimates, data, criterion = "bic") {
  sound <- Filter(function(estimate) is.null(estimate[["refusal"]]), estimates)
  if (!length(sound)) accept_curve(estimates[[1L]])
  field <- function(name) unname(vapply(sound, `[[`, 0, name))
  cells <- sum(data$grid$observed)
  misfit <- field("misfit") / min(field("dispersion"))
  if (data$family == "gaussian") misfit <- cells * log(pmax(misfit, 1e-12))
  score <- misfit + field("count") * if (criterion == "aic") 2 else log(cells)
  best <- sound[[which.min(score)]]
  best$choice <- names(sound)[which.min(score)]
  if (length(estimates) > 1L) {
    title <- toupper(criterion)
    best$search <- new_frame(stats::setNames(list(field("edf"), score), c("edf", title)))
    tried <- paste(names(sound), collapse = "; ")
    best$notes <- c(sprintf("%s chose %s among %s.", title, best$choice, tried), best[["notes"]])
  }
  best
}

#' @param values Named list: `mu` and `slopes` of a curve at new cells.
#' @param model Named list with the `root` of the parameters' covariance.
#' @param cells Data frame, those cells.
#' @return Named list, what `extend_fit()` returns, with `slopes` as in `estimate_curve()`.
#' @noRd
curve_extension <- function(values, model, cells) {
  impossible <- is.na(values$mu) | values$mu <= 0
  if (any(impossible)) {
    stop_lexi(c(
      "The formula gives no positive rate at
       {first_few(label_rows(take_rows(cells, impossible), names(cells)), 3L)}.",
      i = "Extrapolate less far, or close the table with {.fn close_table}."
    ), "range")
  }
  slopes <- values$slopes %*% model$root
  list(log_mu = log(values$mu), se = sqrt(rowSums(slopes^2)), slopes = slopes)
}

#' Plan a curve whose log force, or a transform of it, is linear in some columns
#'
#' @param columns Numeric matrix with named columns, without the intercept.
#' @param data Named list from `curve_data()`.
#' @param offset Numeric vector that is added to the predictor.
#' @param logit Flag: the predictor is the logit of `q`, not the log force.
#' @return Named list, a plan; `centres` holds what was taken off each column.
#' @noRd
linear_plan <- function(columns, data, offset = 0, logit = FALSE) {
  grid <- data$grid
  events <- grid$weights * grid$events
  centres <- colSums(columns * events) / sum(events)
  design <- centred_design(columns, centres)
  level <- log(sum(events) / sum(grid$weights * grid$central * exp(offset)))
  count <- ncol(design)
  jacobian <- diag(count)
  jacobian[1L, -1L] <- -centres
  list(
    curve = function_curve(function(theta) linear_values(design, theta, offset, logit)),
    starts = list(c(level, numeric(count - 1L))), trial_steps = 0L, centres = centres,
    lower = rep(-Inf, count), upper = rep(Inf, count),
    report = function(theta) {
      names <- c("intercept", colnames(columns))
      list(values = stats::setNames(drop(jacobian %*% theta), names), jacobian = jacobian)
    }
  )
}

#' @inheritParams linear_plan
#' @param centres Numeric vector, one per column.
#' @return Numeric matrix: ones, then the centred columns.
#' @noRd
centred_design <- function(columns, centres) {
  cbind(1, unname(columns) - rep(centres, each = nrow(columns)))
}

#' @inheritParams linear_plan
#' @param design Numeric matrix from `centred_design()`.
#' @param theta Numeric vector of coefficients.
#' @return Named list: `mu`, and the `slopes` of its logarithm.
#' @noRd
linear_values <- function(design, theta, offset = 0, logit = FALSE) {
  predictor <- drop(design %*% theta) + offset
  if (!logit) {
    return(list(mu = exp(predictor), slopes = design))
  }
  mu <- -stats::plogis(-predictor, log.p = TRUE)
  list(mu = mu, slopes = design * (stats::plogis(predictor) / mu))
}
