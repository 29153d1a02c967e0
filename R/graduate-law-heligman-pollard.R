heligman_pollard_bounds <- list(
  lower = c(A = 1e-8, B = 1e-8, C = 1e-3, D = 1e-9, E = 0.1, F = 10, G = 1e-12, H = 1),
  upper = c(A = 0.5, B = 1, C = 1, D = 0.5, E = 100, F = 110, G = 0.1, H = 1.3)
)

# Values of B and C: the usual fall after birth, then a slower and an ever flatter one.
childhood_shapes <- list(c(0.02, 0.12), c(0.5, 0.5), c(1e-4, 0.01), c(1e-8, 0.04), c(1, 0.1))

#' @param lower,upper Any values, the user's bounds.
#' @return Named list, as from `check_law()`.
#' @noRd
heligman_pollard_settings <- function(lower, upper) {
  c(list(law = "heligman_pollard"), merge_bounds(lower, upper, heligman_pollard_bounds, least = 0))
}

#' @param grid Named list from `stratum_grid()`.
#' @return Flag: the grid is by age alone, and observed from childhood to middle age at least.
#' @noRd
spans_a_life <- function(grid) {
  ages <- if (identical(names(grid$axes), "age")) grid$axes$age[grid$observed]
  any(ages <= 10L) && any(ages >= 50L)
}

#' @inheritParams estimate_law
#' @return Named list, as from `logistic_plan()`.
#' @noRd
heligman_pollard_plan <- function(settings, data) {
  grid <- data$grid
  if (names(grid$axes) != "age") {
    stop_lexi(c(
      "Heligman and Pollard's law is a function of age, but {.arg x} is by {.val duration}.",
      i = "Use {.val weibull} or {.val gm}."
    ), "axes")
  }
  model <- list(law = "heligman_pollard")
  spans <- cell_spans(grid$axes$age, grid)
  starts <- heligman_pollard_starts(spans$from, grid, settings)
  list(
    model = model, curve = heligman_pollard_curve(spans), lower = unname(log(settings$lower)),
    upper = unname(log(settings$upper)), starts = starts, trial_steps = 25L, finalists = 8L,
    report = plain_report(names(settings$lower), logged = TRUE),
    restarts = function(solution) heligman_pollard_restarts(solution, starts, spans$from),
    judge = function(estimate) judge_heligman_pollard(estimate, grid)
  )
}

#' @inherit law_curve params return
#' @noRd
heligman_pollard_curve <- function(spans) {
  list(kind = "heligman_pollard", times = spans$from)
}

#' Childhood and ageing read off the data, with a hump of each width at each age
#'
#' @param ages Numeric vector, where each cell starts.
#' @param grid Named list from `stratum_grid()`.
#' @param settings Named list with `lower` and `upper`.
#' @return List of numeric vectors, logarithms of the parameters.
#' @noRd
heligman_pollard_starts <- function(ages, grid, settings) {
  events <- grid$weights * grid$events
  exposure <- grid$weights * grid$central
  rate <- function(weights) (sum(weights * events) + 0.5) / (sum(weights * exposure) + 1)
  old <- ages >= min(40, stats::median(ages[grid$observed]))
  ageing <- min(max(rough_slope(ages[old], events[old], exposure[old]), 0.05), 0.15)
  level <- (sum(events[old]) + 0.5) / sum((exposure * exp(ageing * ages))[old])
  young <- ages > 0 & ages <= max(10, ages[grid$observed][1L] + 5)
  child <- min(2 * rate(young), 0.1)
  reach <- pmin(pmax(range(ages[grid$observed]), settings$lower[["F"]]), settings$upper[["F"]])
  peaks <- exp(seq(log(reach[1L]), log(reach[2L]), length.out = 19L))
  humps <- grid_cells(list(width = c(2, 12, 100), peak = peaks))
  Map(function(width, peak, shape) {
    height <- 0.4 * rate(exp(-width * log(ages / peak)^2))
    log(c(child, shape, height, width, peak, 0.8 * level, exp(ageing)))
  }, humps$width, humps$peak, rep_len(childhood_shapes[c(1L, 2L, 1L, 3L)], nrow(humps)))
}

#' The terms can stand in for one another: keep some of the best fit's, and start the rest afresh
#'
#' @param solution Named list from `optimise_curve()`.
#' @param starts List from `heligman_pollard_starts()`.
#' @inheritParams heligman_pollard_starts
#' @return List of numeric vectors.
#' @noRd
heligman_pollard_restarts <- function(solution, starts, ages) {
  theta <- solution$theta
  child <- max(stats::quantile(solution$mu, 0.1, names = FALSE), 1e-6)
  last <- length(ages)
  ageing <- function(slope) c(log(0.3 * solution$mu[last]) - log(slope) * ages[last], log(slope))
  humps <- function(width) lapply(c(list(theta), starts[seq(width, length(starts), 3L)]), `[`, 4:6)
  combine <- function(childhood, width, slope) {
    lapply(humps(width), function(hump) c(childhood, hump, ageing(slope)))
  }
  constant <- log(c(child, childhood_shapes[[3L]]))
  c(
    lapply(childhood_shapes, function(shape) replace(theta, 1:3, log(c(child, shape)))),
    lapply(starts, function(start) replace(start, 1:3, theta[1:3])),
    # Ageing that is flat, or that only lifts the last ages, leaves the rise to the hump.
    combine(theta[1:3], 2L, 1.02), combine(theta[1:3], 2L, 1.3),
    # A childhood that never ends is Makeham's constant, and frees the hump for a narrow excess.
    combine(constant, 3L, 1.12), combine(constant, 3L, 1.3)
  )
}

#' @param estimate Named list from `estimate_curve()`.
#' @param grid Named list from `stratum_grid()`.
#' @return `estimate`, with what a reader of its parameters should know.
#' @noRd
judge_heligman_pollard <- function(estimate, grid) {
  if (!spans_a_life(grid)) {
    estimate$cautions <- c(estimate[["cautions"]], paste(
      "This law describes a whole life, and the data do not span one: neither read its parameters",
      "nor extrapolate it. For adult ages \"makeham\", \"perks\" or \"gm\" are safer."
    ))
    return(estimate)
  }
  peak <- estimate$parameters[["F"]]
  if (peak > 50) {
    estimate$notes <- sprintf(paste(
      "The middle term peaks at age %.0f: it shapes old age, not the accidents of young adults.",
      "`upper = c(F = 40)` keeps it young."
    ), peak)
  }
  # Only age 0 depends much on B, and B = 0 is the law's own limit rather than the search's.
  vanished <- estimate$parameters[["B"]] < 2 * heligman_pollard_bounds$lower[["B"]]
  estimate$held[2L] <- estimate$held[2L] && !vanished
  caution_bounds(estimate, "The rates are the best within the bounds; see `lower` and `upper`.")
}
