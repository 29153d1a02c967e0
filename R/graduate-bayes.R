# The ranges within which the prior's standard deviation and correlation are sought.
largest_prior_sd <- 10
largest_correlation <- 0.999
# Between cells that are a band apart.
least_band_correlation <- 0.1

# By the number of axes, where the search starts on the scale of atanh(correlation).
correlation_starts <- list(c(0.3, 1.2, 2.8), 1.8)

bayes_graduation <- new_graduation_method(
  "bayes", "Kimeldorf-Jones", axes = seq_along(correlation_starts), bands = TRUE,
  account = c(
    "A prior table is moved towards the data, the further the more exposure there is.",
    "This suits a portfolio for which a credible table already exists."
  )
)

#' Bayesian graduation of Kimeldorf and Jones
#'
#' Blends the crude rates with a prior opinion: thin cells stay near the prior, and cells with many
#' events follow the data.
#'
#' The prior mean `m` is `reference`. Without one it is fitted to the data: the best by BIC of
#' Gompertz's, Makeham's, Weibull's and, over a whole life, Heligman and Pollard's
#' [law][graduate_law]; by calendar year or on two axes, a log rate linear in each axis. The errors
#' and `edf` then allow for the fitted parameters.
#'
#' The departures from `m` in cells `i` and `j` are normal, with covariance
#' `sd^2 * correlation^abs(i - j)`; on two axes the two correlations multiply. By default they are
#' departures of the log force and the events are Poisson, so rates stay positive; the fit is the
#' posterior's mode, with its curvature for errors.
#'
#' `family = "gaussian"` with `response = "q"` is Kimeldorf and Jones's own form. The probabilities
#' have the prior covariance `A[i, j] = s[i] * s[j] * correlation^abs(i - j)` with `s = sd * m`, the
#' crude ones have the variances `V = m * (1 - m) / initial`, and the graduation is
#' `m + A (A + V)^-1 (crude - m)`. A rate that is not positive is raised, with a warning.
#'
#' `sd` and `correlation`, if not given, maximise the marginal likelihood. `sd` is sought from one
#' over the root of the number of events, as no smaller departure could be seen, up to 10, and
#' `correlation` from 0 to 0.999; in bands, from the value that leaves 0.1 across a band. The errors
#' take both as known.
#'
#' Beyond the data, [predict()][predict.lexi_fit] returns towards the prior mean at the pace of
#' `correlation`.
#'
#' @param reference A `lexi_table` or a `lexi_fit` that covers the grid, the prior mean; or `NULL`.
#' @param sd Positive number up to 10, or `NULL`: how far a rate may lie from the prior mean, as a
#'   share of it. 0.1 is about 10%.
#' @param correlation Number from 0 to 0.999, or one per axis, or `NULL`: the prior correlation of
#'   neighbouring cells.
#' @param family String: `"poisson"`; `"quasipoisson"`, which estimates a dispersion of at least 1;
#'   or `"gaussian"`, for normal crude rates.
#' @param weights Numeric vector with a weight per row of `x`, a string that names such a column,
#'   or `NULL`; a weight of 0 leaves a cell out.
#' @inheritParams graduate_whittaker
#' @return A [`lexi_fit`][lexi_fit], with the prior mean's force in the column `prior`. Its
#'   intervals are credible intervals.
#' @seealso [posterior_rates()] to draw whole tables.
#' @references
#' Kimeldorf, G. S. and Jones, D. A. (1967). Bayesian graduation. *Transactions of the Society of
#' Actuaries*, 19.
#' @concept graduation
#' @concept life table
#' @examples
#' cells <- exposure(simulate_portfolio(20000, seed = 1), event = "death")
#' standard <- as_rate_table(data.frame(age = 0:120, mu = 5e-4 + 3e-5 * 1.1^(0:120)))
#' fit <- graduate_bayes(cells, standard, sd = 0.3, correlation = 0.95)
#' head(as.data.frame(fit))
#' @export
graduate_bayes <- function(x, reference = NULL, sd = NULL, correlation = NULL, ...,
                           family = "poisson", weights = NULL, response = "mu", level = 0.95) {
  check_dots_empty(...)
  recipe <- fit_recipe(bayes_graduation)
  check_number(sd, 1e-8, largest_prior_sd, null = TRUE)
  check_number(correlation, 0, largest_correlation, null = TRUE, size = bayes_graduation$axes)
  family <- check_choice(family, c("poisson", "quasipoisson", "gaussian"))
  response <- check_response(response, family == "gaussian")
  graduate_grid <- function(grid) {
    check_band(length(grid$events), length(grid$events) / max(lengths(grid$axes)) + 1)
    mean <- prior_mean(grid)
    data <- departure_data(grid, mean$log_mu, if (family == "gaussian") response)
    prior <- choose_prior(grid, data, sd, per_axis(correlation, grid), family == "quasipoisson")
    bayes_estimate(grid, data, mean, prior)
  }
  fit_strata(x, recipe, graduate_grid, family, weights)
}

#' @param grid Named list from `stratum_grid()`.
#' @return Named list: `log_mu`, its `slopes` in the directions that were fitted (a matrix), and if
#'   there are any the `model` and the `choice` that names it.
#' @noRd
prior_mean <- function(grid) {
  if (grid$has_reference) {
    return(list(log_mu = grid$log_reference, slopes = matrix(0, length(grid$events), 0L)))
  }
  data <- curve_data(grid)
  laws <- if (length(grid$axes) %in% law_graduation$axes && !"year" %in% names(grid$axes)) {
    c("gompertz", "makeham", "weibull", if (spans_a_life(grid)) "heligman_pollard")
  }
  fits <- lapply(laws, function(law) estimate_law(check_law(law), data))
  names(fits) <- law_titles[laws]
  sound <- function() Filter(function(fit) is.null(fit[["refusal"]]), fits)
  if (!length(sound())) fits <- list("a log-linear trend" = estimate_relation("trend", NULL, data))
  if (!length(sound())) fits <- list("a constant rate" = estimate_relation("ratio", NULL, data))
  choose_curve(fits, data)
}

#' @inheritParams prior_mean
#' @param log_prior Numeric vector, the prior mean's log force.
#' @param response String, the scale of normal crude rates; `NULL` for Poisson events.
#' @return Named list: the `response` and `size` from which departures are smoothed, and `scale`.
#' @noRd
departure_data <- function(grid, log_prior, response) {
  grid[c("log_reference", "has_reference")] <- list(log_prior, TRUE)
  if (is.null(response)) {
    return(poisson_data(grid))
  }
  data <- least_squares_data(grid, "equal", response)
  mu <- exp(log_prior)
  precision <- informative_exposure(grid, response) * if (response == "q") expm1(mu) else mu
  list(response = data$response - grid$observed, size = data$size * precision, scale = response)
}

#' @param size Integer, the cells of an axis.
#' @param correlation Number.
#' @return Sparse rows, lower triangular, that turn an autoregression into its innovations.
#' @noRd
innovation_rows <- function(size, correlation) {
  if (size == 1L) {
    return(difference_rows(1L, 0L))
  }
  later <- matrix(c(-correlation, 1) / sqrt(1 - correlation^2), 2L, size - 1L)
  sparse_rows(c(1L, seq_len(size - 1L)), cbind(c(1, 0), later), size)
}

#' The posterior of the departures from the prior mean
#'
#' @param axes Named list of a grid's axes.
#' @param data Named list from `departure_data()`.
#' @param prior Named list: `sd`, `correlation` (one per axis) and `dispersion`.
#' @return Named list, as from `solve_penalised()`, with `misfit`: minus twice the log marginal
#'   likelihood, up to a constant.
#' @noRd
solve_posterior <- function(axes, data, prior) {
  sizes <- unname(lengths(axes))
  count <- prod(sizes)
  # The band is narrowest with the shorter axis running fastest.
  nesting <- order(-sizes)
  places <- permute_cells(seq_len(count), sizes[nesting], order(nesting))
  root <- Reduce(kronecker_rows, Map(innovation_rows, sizes, prior$correlation)[nesting])
  normal <- !is.null(data[["scale"]])
  data$size <- data$size / prior$dispersion
  if (!normal) data$response <- data$response / prior$dispersion
  family <- if (normal) "gaussian" else "poisson"
  request <- smoothing_request(data, prior$sd^-2, family, dispersion = 1)
  # Only the product of the spectrum matters.
  spectrum <- rep(prod((1 - prior$correlation^2)^(1 / sizes - 1)), count)
  solution <- solve_penalised(sparse_rows(places, 1, count), list(root), list(spectrum), request)
  solution$misfit <- if (solution$status > 1L) 1e30 else solution$reml
  solution$misfit <- solution$misfit + sum(data$size > 0) * log(prior$dispersion)
  solution
}

#' Fill in what the user left open of the prior, by marginal likelihood
#'
#' @inheritParams prior_mean
#' @inheritParams solve_posterior
#' @param sd,correlation Numeric vectors or `NULL`, the user's.
#' @param overdispersed Flag: also estimate the dispersion.
#' @return Named list: `sd`, `correlation`, `dispersion`, `notes` and `cautions`.
#' @noRd
choose_prior <- function(grid, data, sd, correlation, overdispersed) {
  axes <- length(grid$axes)
  least_sd <- min(1 / sqrt(sum(grid$weights * grid$events)), 1)
  correlation <- correlation %||% ifelse(unname(lengths(grid$axes)) > 1L, NA, 0)
  given <- c(log(sd %||% NA), atanh(correlation), if (overdispersed) NA else 0)
  open <- is.na(given)
  lower <- c(log(least_sd), atanh(least_correlation(grid)), 0)
  upper <- c(log(largest_prior_sd), rep(atanh(largest_correlation), axes), log(1e12))
  as_prior <- function(values) {
    values <- replace(given, open, values)
    list(
      sd = exp(values[1L]), correlation = tanh(values[1L + seq_len(axes)]),
      dispersion = exp(values[axes + 2L])
    )
  }
  if (!any(open)) {
    return(as_prior(numeric()))
  }
  misfit <- function(values) solve_posterior(grid$axes, data, as_prior(values))$misfit
  # Large overdispersion can pass for departures, so also start from all that the mean leaves.
  scatter <- if (overdispersed) mean(((data$response - data$size)^2 / data$size)[grid$observed])
  # Noise from cell to cell and a slow drift can each be a peak, so each has its own descent.
  peaks <- grid_cells(list(
    memory = correlation_starts[[axes]], dispersion = unique(pmax(c(1, scatter), 1))
  ))
  descents <- .mapply(function(memory, dispersion) {
    starts <- unique(lapply(log(pmax(c(0, 0.05, 0.2, 1), least_sd)), function(log_sd) {
      c(log_sd, rep(memory, axes), log(dispersion))[open]
    }))
    start <- starts[[which.min(vapply(starts, misfit, 0))]]
    stats::optim(
      start, misfit,
      method = "L-BFGS-B", lower = lower[open], upper = upper[open], control = list(factr = 1e8)
    )
  }, peaks, NULL)
  best <- descents[[which.min(vapply(descents, `[[`, 0, "value"))]]
  found <- replace(given, open, best$par)
  edge <- (open * ((found > upper - 1e-6) - (found < lower + 1e-6)))[seq_len(axes + 1L)]
  edge[-1L][edge[-1L] < 0 & lower[1L + seq_len(axes)] > 0] <- 0
  # Counts that scatter a little more than usual, as some must, are no sign of a rough truth.
  if (open[1L] && any(edge[-1L] < 0)) {
    gain <- misfit(replace(best$par, 1L, lower[1L])) - best$value
    if (gain < stats::qchisq(0.999, 1)) edge[-1L] <- pmax(edge[-1L], 0)
  }
  chosen <- paste(c("`sd`", "`correlation`")[c(open[1L], anyNA(correlation))], collapse = " and ")
  c(as_prior(best$par), list(
    notes = c(
      sprintf("Marginal likelihood chose %s.", chosen[nzchar(chosen)]),
      prior_notes(edge)
    ),
    cautions = if (edge[1L] >= 0) prior_cautions(edge, best$convergence != 1L)
  ))
}

#' Bands cannot show cells that depart on their own: the one that holds a band would take it all
#'
#' @inheritParams prior_mean
#' @return Numeric vector, one per axis; 0 along an axis that is not in bands.
#' @noRd
least_correlation <- function(grid) {
  bands <- grid[["bands"]]
  if (is.null(bands)) {
    return(numeric(length(grid$axes)))
  }
  vapply(grid_cells(grid$axes), function(values) {
    width <- mean(tapply(values[bands$place], bands$band, function(own) diff(range(own)) + 1))
    if (width > 1) min(least_band_correlation^(1 / width), 0.99) else 0
  }, 0, USE.NAMES = FALSE)
}

#' @param edge Numeric vector for `sd`, then each correlation: -1 or 1 at an end of its search.
#' @return String if the search ended at the simplest prior, which is sound; or `NULL`.
#' @noRd
prior_notes <- function(edge) {
  if (edge[1L] < 0) {
    paste(
      "`sd` reached the low end of its search: the data show no departure from the prior mean. The",
      "fit is sound; set `sd` to trust the prior less."
    )
  } else if (any(edge[-1L] > 0)) {
    paste(
      "`correlation` reached the high end of its search: the data show a constant ratio to the",
      "prior mean along its axis. The fit is sound; set `correlation` for a more flexible one."
    )
  }
}

#' @inheritParams prior_notes
#' @param converged Flag.
#' @return Character vector.
#' @noRd
prior_cautions <- function(edge, converged) {
  c(
    if (edge[1L] > 0) "`sd` reached the high end of its search: check the prior mean's units.",
    if (any(edge[-1L] < 0)) {
      paste(
        "`correlation` reached 0: each cell departs from the prior on its own, so the rates are",
        "not smooth. Set `correlation`, or use `family = \"quasipoisson\"`."
      )
    },
    if (!converged) "The search for the prior did not converge: set `sd` and `correlation`."
  )
}

#' @inheritParams solve_posterior
#' @param model Named list: `prior`, and the `weight` of each cell at the posterior's mode.
#' @param values Numeric vector, one per cell.
#' @return Numeric vector, `values` smoothed as the departures were.
#' @noRd
smooth_departures <- function(values, axes, model) {
  data <- list(response = values, size = model$weight * model$prior$dispersion, scale = "mu")
  check_smoothing(solve_posterior(axes, data, model$prior))$predictor
}

#' @inheritParams choose_prior
#' @param mean Named list from `prior_mean()`.
#' @param prior Named list from `choose_prior()`.
#' @return Named list, what `fit_strata()` asks of a method.
#' @noRd
bayes_estimate <- function(grid, data, mean, prior) {
  solution <- check_smoothing(solve_posterior(grid$axes, data, prior))
  model <- c(solution[c("predictor", "variance", "weight")], list(
    prior = prior[c("sd", "correlation", "dispersion")], mean = mean[["model"]],
    response = data[["scale"]]
  ))
  # As in kriging, the mean's parameters add the part of their error that the data do not undo.
  model$smoothed <- mean$slopes
  model$root <- matrix(0, 0L, 0L)
  for (j in seq_len(ncol(mean$slopes))) {
    model$smoothed[, j] <- smooth_departures(mean$slopes[, j], grid$axes, model)
  }
  left <- mean$slopes - model$smoothed
  if (ncol(left)) {
    parts <- eigen(crossprod(mean$slopes, left * model$weight), symmetric = TRUE)
    model$root <- t(t(parts$vectors) / sqrt(pmax(parts$values, 1e-12 * parts$values[1L])))
  }
  model$spread <- left %*% model$root
  variance <- model$variance + rowSums(model$spread^2)
  where <- function(which) name_cells(grid, which)
  rates <- departure_rates(model$predictor, variance, mean$log_mu, model, where)
  model$floor <- rates[["floor"]]
  list(
    log_mu = rates$log_mu, se = rates$se, edf = sum(variance * model$weight),
    leverage = variance * model$weight, dispersion = prior$dispersion,
    parameters = c(sd = prior$sd, name_per_axis(prior$correlation, "correlation", grid)),
    columns = list(prior = exp(mean$log_mu)), model = structure(model, class = "lexi_bayes"),
    notes = c(sprintf("The prior mean is %s, fitted to the data.", mean[["choice"]]), prior$notes),
    cautions = c(prior[["cautions"]], rates[["cautions"]])
  )
}

#' @param departure,variance,log_prior Numeric vectors, one per cell.
#' @inheritParams penalised_rates
#' @return Named list, as from `penalised_rates()`.
#' @noRd
departure_rates <- function(departure, variance, log_prior, model, where) {
  solution <- list(predictor = departure + !is.null(model[["response"]]), variance = variance)
  penalised_rates(solution, c(model, dispersion = 1), log_prior, TRUE, where)
}

#' @export
extend_fit.lexi_bayes <- function(model, stratum_fit, cells, # nolint: object_name_linter.
                                  log_reference) {
  check_whole_cells(cells)
  mean <- list(log_mu = log_reference, slopes = matrix(0, nrow(cells), 0L))
  if (!is.null(model[["mean"]])) mean <- extend_fit(model$mean, stratum_fit, cells, log_reference)
  axes <- stratum_fit$grid$axes
  # An autoregression depends on the grid only through the nearest cell.
  edge <- Map(function(values, axis) pmin(pmax(values, min(axis)), max(axis)), cells, axes)
  kept <- Reduce(`*`, Map(function(values, edge, correlation) {
    correlation^abs(values - edge)
  }, cells, edge, model$prior$correlation))
  at <- cell_places(axes, edge)
  left <- mean$slopes - kept * model$smoothed[at, , drop = FALSE]
  variance <- kept^2 * model$variance[at] + (1 - kept^2) * model$prior$sd^2 +
    curve_errors(left, model$root)^2
  where <- function(which) first_few(label_rows(take_rows(cells, which), names(cells)))
  rates <- departure_rates(kept * model$predictor[at], variance, mean$log_mu, model, where)
  c(rates, list(columns = list(prior = exp(mean$log_mu))))
}
