# Both in the order of the compiled enumerations.
local_kernels <- c(
  "uniform", "triangular", "epanechnikov", "biweight", "triweight", "tricube", "gaussian"
)
local_models <- c("poisson", "negative_binomial", "binomial", "log_squares", "rate_squares")

# The cells in a window beyond which they are pooled into blocks: in a fit, in a search, and in
# an average of many fits.
window_limits <- c(fit = 6000L, search = 600L, blend = 160L)

# A search scores its candidates on at most this many cells.
max_scored_cells <- 4000L

# A negative binomial of this size is a Poisson for any count.
max_binomial_size <- 1e10

# The compiled windows have rows and columns.
max_local_axes <- 2L

#' The record of a local fit, all but its window: a `problem`
#'
#' @param grid Named list from `stratum_grid()`.
#' @param family String, a name in `fit_families`.
#' @param degree Whole number from 0 to 3.
#' @param kernel String, one of `local_kernels`.
#' @param data Named list from `local_data()`.
#' @param size Number, the negative binomial's.
#' @return Named list of the arguments, and of:
#'   * `dispersion`: number, by which a score divides the deviance; 1 until `with_dispersion()`;
#'   * `scored`: integer vector, the cells on which a search scores its candidates;
#'   * `scored_share`: number, their share of the observed cells;
#'   * `scored_grid`: named list, as much of the grid in those cells as `fit_families` read;
#'   * `max_edf_share`: number, the most degrees of freedom that a search may spend on a cell;
#'   * `stretch`, `edge_doubt`: numbers, for `stretched_radii()` and `ici_errors()`;
#'   * `powers`: integer vector, the highest power of the rows and of the columns in a polynomial;
#'   * `search_pooling`: string, the name in `window_limits` under which a window is searched for.
#' @noRd
new_local_problem <- function(grid, family, degree, kernel,
                              data = likelihood_data(grid, family, size), size = Inf) {
  stopifnot(length(grid$axes) <= max_local_axes, length(data$total) == length(grid$events))
  scored <- spread_sample(which(grid$observed), max_scored_cells)
  measures <- c("events", "central", "initial", "weights", "observed")
  list(
    grid = grid, family = family, degree = degree, kernel = kernel, data = data, size = size,
    dispersion = 1, scored = scored, scored_share = length(scored) / sum(grid$observed),
    scored_grid = lapply(grid[measures], `[`, scored), max_edf_share = Inf, stretch = 0,
    edge_doubt = 0, powers = rep(3L, max_local_axes), search_pooling = "search"
  )
}

#' Keep the weights of least squares, which are no frequencies, out of a likelihood
#'
#' @inheritParams new_local_problem
#' @return `grid`, with a weight of 1 in every observed cell.
#' @noRd
without_weights <- function(grid) {
  replace(grid, "weights", list(as.numeric(grid$observed)))
}

#' @param cells Integer vector.
#' @param count Integer.
#' @return At most `count` of `cells`, spread by the golden ratio, which follows no period of a
#'   grid.
#' @noRd
spread_sample <- function(cells, count) {
  if (length(cells) <= 1.5 * count) {
    return(cells)
  }
  cells[(seq_along(cells) * (sqrt(5) - 1) / 2) %% 1 < count / length(cells)]
}

#' What the compiled code reads
#'
#' @inheritParams new_local_problem
#' @param model String, one of `local_models`.
#' @param total,size,extra Numeric vectors, a value per cell: see `LocalFamily` in the core.
#' @param offset Numeric vector, what is added to the predictor.
#' @param event_weight Number, what one event typically adds to `total`.
#' @return Named list.
#' @noRd
local_data <- function(grid, model, total, size, extra = 0, offset = grid$log_reference,
                       event_weight = 1) {
  observed <- function(values) replace(rep_len(values, length(total)), !grid$observed, 0)
  list(
    model = model, columns = length(grid$axes[[length(grid$axes)]]), total = observed(total),
    size = observed(size), extra = observed(extra), offset = offset, event_weight = event_weight
  )
}

#' @inheritParams new_local_problem
#' @return Named list from `local_data()`.
#' @noRd
likelihood_data <- function(grid, family, size) {
  counts <- poisson_data(grid)
  weight <- sum(counts$response) / sum(grid$events[grid$observed])
  if (family == "binomial") {
    logit <- if (grid$has_reference) log(expm1(exp(grid$log_reference))) else grid$log_reference
    lives <- grid$weights * grid$initial
    return(local_data(grid, family, counts$response, lives, logit, logit, weight))
  }
  local_data(
    grid, if (is.finite(size)) "negative_binomial" else "poisson", counts$response, counts$size,
    1 / (size * grid$weights), event_weight = weight
  )
}

#' Fit a polynomial about each of some cells
#'
#' @param problem Named list from `new_local_problem()`.
#' @param radius Numeric vector, one or one per cell of `cells`.
#' @param scale Numeric vector, the cells per unit of radius along each axis.
#' @param cells Integer vector of places in the grid.
#' @param purpose String, a name in `window_limits`.
#' @return Named list of vectors: `log_mu`, `se` (before any dispersion), `leverage`, the `radius`
#'   and `degree` that were used, and whether these `replaced` the ones asked for.
#' @noRd
local_rates <- function(problem, radius, scale, cells = seq_along(problem$grid$events),
                        purpose = "fit") {
  radius <- rep_len(radius, length(cells))
  # A Gaussian window is far wider than its radius, so it needs more blocks for the same detail.
  limit <- window_limits[[purpose]] * if (problem$kernel == "gaussian") 4L else 1L
  fit <- local_fit_cpp(
    problem$data, match(problem$data$model, local_models) - 1L,
    match(problem$kernel, local_kernels) - 1L, problem$degree, problem$powers,
    utils::tail(c(1, scale), max_local_axes), cells, radius, limit, thread_count()
  )
  if (anyNA(fit$predictor)) {
    stop_lexi(c(
      "The data do not determine finite rates.",
      i = "Check that the events are neither absent nor as many as the lives."
    ), "fit")
  }
  c(
    as_log_force(fit$predictor + problem$data$offset[cells], sqrt(fit$variance), problem$data),
    fit[c("leverage", "radius", "degree")],
    list(replaced = fit$radius != radius | fit$degree != problem$degree)
  )
}

# Least squares on q can pass 1, which no force gives.
max_smoothed_q <- 1 - 1e-6

#' @param predictor,se Numeric vectors on the scale of `data`: log force, logit of q or log q.
#' @param data Named list from `local_data()`; least squares adds its `response`.
#' @return Named list: `log_mu` and its `se`.
#' @noRd
as_log_force <- function(predictor, se, data) {
  if (data$model == "binomial") {
    mu <- -stats::plogis(-predictor, log.p = TRUE)
    list(log_mu = log(mu), se = se * stats::plogis(predictor) / mu)
  } else if (identical(data[["response"]], "q")) {
    q <- pmin(exp(predictor), max_smoothed_q)
    mu <- rate_scales$q$to_mu(q)
    list(log_mu = log(mu), se = se * q / rate_scales$q$slope(mu))
  } else {
    list(log_mu = predictor, se = se)
  }
}

#' @inheritParams local_rates
#' @param rates Named list from `local_rates()`, at the problem's scored cells.
#' @return Named list: as much of a stratum's fit as `fit_families` read.
#' @noRd
scored_fit <- function(problem, rates) {
  # The negative binomial's formulas need a finite size.
  size <- min(problem$size, max_binomial_size)
  list(grid = problem$scored_grid, log_mu = rates$log_mu, edf = sum(rates$leverage), size = size)
}

#' Turn local rates into what `fit_strata()` asks of a method
#'
#' @inheritParams local_rates
#' @param rates Named list from `local_rates()` on the whole grid.
#' @param choice Named list: `parameters`, and optionally `search`, `notes`, `cautions`, `model`
#'   and `extra_edf`, the freedom that picking radii cell by cell has used.
#' @return Named list.
#' @noRd
local_estimate <- function(problem, rates, choice) {
  grid <- problem$grid
  room <- grid$observed * (1 - rates$leverage)
  extra <- min(max(choice[["extra_edf"]] %||% 0, 0), sum(room))
  leverage <- rates$leverage + if (extra > 0) extra * room / sum(room) else 0
  estimate <- list(
    log_mu = rates$log_mu, se = rates$se, leverage = leverage, edf = sum(leverage),
    columns = list(bandwidth = rates$radius), search = choice[["search"]],
    parameters = c(choice$parameters, degree = problem$degree),
    cautions = c(choice[["cautions"]], describe_certain(problem, rates)),
    notes = c(choice[["notes"]], describe_replaced(grid, rates)),
    model = structure(c(list(), choice[["model"]]), class = "lexi_local")
  )
  if (problem$family == "quasipoisson") {
    dispersion <- pearson_dispersion(c(estimate, list(grid = grid)))
    estimate$dispersion <- if (isTRUE(dispersion > 1e-8)) dispersion else problem$dispersion
    estimate$se <- estimate$se * sqrt(estimate$dispersion)
  }
  if (problem$family == "negative_binomial") {
    estimate$size <- min(problem$size, max_binomial_size)
    estimate$parameters <- c(estimate$parameters, size = estimate$size)
  }
  estimate
}

#' @param grid Named list from `stratum_grid()`.
#' @param rates Named list from `local_rates()` on the whole grid.
#' @return String that says where a window was replaced, or `NULL`.
#' @noRd
describe_replaced <- function(grid, rates) {
  if (any(rates$replaced)) {
    sprintf(
      "For want of events or cells, the window was widened or its degree lowered at %s.",
      name_cells(grid, rates$replaced)
    )
  }
}

#' @inheritParams local_estimate
#' @return String that says where a smoothed q reached 1, or `NULL`.
#' @noRd
describe_certain <- function(problem, rates) {
  certain <- rates$log_mu >= log(rate_scales$q$to_mu(max_smoothed_q))
  if (identical(problem$data[["response"]], "q") && any(certain)) {
    sprintf(
      "The smoothed q reached 1 at %s, and was kept just below. Do not rely on these cells.",
      name_cells(problem$grid, certain)
    )
  }
}

#' Check what the local methods share
#'
#' @param bandwidth,scale,kernel Any values, the user's arguments.
#' @param ladder Flag: `bandwidth` may hold several radii.
#' @return String, the kernel.
#' @noRd
check_window <- function(bandwidth, scale, kernel, ladder = FALSE) {
  check_number(bandwidth, 1e-6, 1e9, null = TRUE, size = if (!ladder) 1L)
  check_number(scale, 1e-6, 1e6, null = TRUE, size = seq_len(max_local_axes))
  check_choice(kernel, local_kernels)
}
