ici_thresholds <- c(0.5, 0.7, 0.9, 1.1, 1.4, 1.7, 2, 2.5, 3, 4)

ladder_ratio <- sqrt(2)

# What a degree of freedom costs a rule. At AIC's 2 the best of so many rules is often one that was
# lucky with the noise, and the error in thin cells doubles.
ici_edf_charge <- 2.8

#' Graduate a grid by one rule of intersection of confidence intervals
#'
#' @inheritParams search_window
#' @param ladder Numeric vector of radii, or `NULL` to choose it.
#' @param threshold Number, or `NULL` to choose it on a given ladder.
#' @return Named list from `local_estimate()`.
#' @noRd
ici_estimate <- function(problem, ladder, scale, threshold) {
  if (!is.null(ladder)) {
    ladder <- sort(unique(check_ladder(ladder)))
    scale <- scale %||% rep(1, length(problem$grid$axes))
  }
  if (is.null(ladder) || is.null(problem[["degree"]]) || has_unknown_dispersion(problem)) {
    pilot <- choose_window(problem, NULL, scale)
    problem <- pilot$problem
  }
  rule <- if (is.null(ladder)) {
    search_ladder(problem, pilot$window, is.null(scale), threshold)
  } else {
    list(ladder = ladder, scale = scale, threshold = threshold)
  }
  rungs <- climb_ladder(problem, rule$ladder, rule$scale)
  if (is.null(rule[["threshold"]])) {
    scored <- lapply(rungs, function(values) values[problem$scored, , drop = FALSE])
    rule <- search_threshold(problem, scored, ladder, scale, ici_thresholds)
  }
  rates <- ici_rates(rungs, rule$threshold)
  local_estimate(problem, rates, c(describe_ici(rule, problem$grid), list(
    extra_edf = rates$extra_edf,
    model = c(rule[c("ladder", "scale", "threshold")], problem[ici_settings])
  )))
}

# What of a problem is kept with the fit, to climb one cell's ladder again for its plot.
ici_settings <- c(
  "family", "degree", "kernel", "size", "dispersion", "stretch", "edge_doubt", "powers"
)

#' @param ladder Numeric vector.
#' @return `ladder`, if it is short enough to hold a fit for each rung.
#' @noRd
check_ladder <- function(ladder) {
  if (length(ladder) > 100L) {
    stop_argument(ladder, "a ladder of at most 100 radii", "bandwidth", "About ten are enough.")
  }
  ladder
}

#' Fit some cells at every radius of a ladder
#'
#' @inheritParams local_rates
#' @param ladder Numeric vector of rising radii.
#' @return Named list of matrices with a row per cell and a column per rung: those of
#'   `local_rates()`; `error`, from `ici_errors()`; `response`, the change of `log_mu`
#'   for a standard deviation more of the cell's events; and `noise`, that deviation over the mean.
#' @noRd
climb_ladder <- function(problem, ladder, scale, cells = seq_along(problem$grid$events),
                         purpose = "fit") {
  family <- fit_families[[problem$family]]
  grid <- lapply(problem$grid[c("central", "initial", "weights")], `[`, cells)
  radii <- stretched_radii(problem, scale, cells)
  rungs <- lapply(ladder, function(radius) {
    rates <- local_rates(problem, radii(radius), scale, cells, purpose)
    stratum_fit <- list(grid = grid, log_mu = rates$log_mu, size = problem$size)
    expected <- family$expected(stratum_fit)
    variance <- problem$dispersion * family$variance(stratum_fit, expected)
    noise <- sqrt(variance / grid$weights) / expected
    noise[!is.finite(noise) | noise == 0] <- 1e100
    c(rates, list(
      error = ici_errors(problem, rates, radius), response = rates$leverage * noise, noise = noise
    ))
  })
  bind_rungs(rungs)
}

#' @param rungs List, for each rung a named list of vectors with a value per cell.
#' @return Named list of matrices with a row per cell and a column per rung.
#' @noRd
bind_rungs <- function(rungs) {
  lapply(rlang::set_names(names(rungs[[1L]])), function(name) {
    matrix(unlist(lapply(rungs, `[[`, name)), ncol = length(rungs))
  })
}

#' Apply the ICI rule
#'
#' @param rungs Named list from `climb_ladder()`.
#' @param threshold Number.
#' @return Named list: what `rungs` holds at each cell's rung, and `extra_edf`, the freedom that
#'   changes of rung use.
#' @noRd
ici_rates <- function(rungs, threshold) {
  choice <- intersect_intervals_cpp(
    rungs$log_mu, rungs$error, rungs$response, 1L, ncol(rungs$log_mu), threshold
  )
  at <- seq_along(choice$rung) + (choice$rung - 1) * length(choice$rung)
  c(lapply(rungs, `[`, at), list(extra_edf = max(sum(choice$jump / rungs$noise[at]), 0)))
}

#' Score ICI rules on parts of one ladder
#'
#' @inheritParams search_threshold
#' @param rules Named list of vectors: each rule's `threshold`, and its `first` and `last` rung.
#' @return Numeric matrix from `total_scores()`, with the part of `edf` that is `extra_edf`.
#' @noRd
score_rules <- function(problem, rungs, rules) {
  cells <- lapply(seq_len(ncol(rungs$log_mu)), function(rung) {
    cell_scores(problem, list(log_mu = rungs$log_mu[, rung], leverage = rungs$leverage[, rung]))
  })
  values <- bind_rungs(cells)
  sums <- sum_ladder_rules_cpp(rungs, values, rules$first, rules$last, rules$threshold)
  totals <- lapply(stats::setNames(seq_along(values), names(values)), function(k) sums[, k])
  extra_edf <- pmax(sums[, ncol(sums)], 0)
  cbind(total_scores(problem, totals, extra_edf), extra_edf = extra_edf / problem$scored_share)
}

#' Choose the threshold, and where a ladder starts, allowing for the freedom of the rule
#'
#' @inheritParams climb_ladder
#' @param rungs Named list from `climb_ladder()`, at the problem's scored cells.
#' @param thresholds Numeric vector, the candidates.
#' @param firsts Integer vector, the rungs at which the ladder may start.
#' @return Named list: `ladder`, `scale`, `threshold`, their `score`, and the scores of the
#'   thresholds that were `tried` on that ladder.
#' @noRd
search_threshold <- function(problem, rungs, ladder, scale, thresholds, firsts = 1L) {
  rules <- expand.grid(threshold = thresholds, first = firsts, last = length(ladder))
  tried <- score_rules(problem, rungs, rules)
  tried[, "aic"] <- tried[, "aic"] + (ici_edf_charge - 2) * tried[, "edf"]
  best <- best_score(tried)
  list(
    ladder = ladder[rules$first[best]:length(ladder)], scale = scale,
    threshold = rules$threshold[best], score = tried[best, ],
    tried = tried[rules$first == rules$first[best], , drop = FALSE]
  )
}

#' Choose a ladder about the best fixed window
#'
#' @inheritParams search_threshold
#' @param window Named list from `search_window()`.
#' @param free_scale Flag: the scale may differ from the window's.
#' @return Named list from `search_threshold()`.
#' @noRd
search_ladder <- function(problem, window, free_scale, thresholds) {
  range <- reach_range(problem)
  scales <- list(window$scale)
  if (free_scale) scales <- unique(c(scales, list(sqrt(window$scale), window$scale^0)))
  rules <- lapply(scales, function(scale) {
    radius <- window$radius * exp(mean(log(window$scale / scale)))
    steps <- log(c(range$least / max(scale), max(range$most / scale)) / radius, ladder_ratio)
    below <- min(max(floor(-steps[1L]), 0), 6)
    above <- min(max(ceiling(steps[2L]), 1), 8)
    ladder <- radius * ladder_ratio^(-below:above)
    rungs <- climb_ladder(problem, ladder, scale, problem$scored, "search")
    search_threshold(problem, rungs, ladder, scale, thresholds, seq_len(below + 1))
  })
  rules[[best_score(do.call(rbind, lapply(rules, `[[`, "score")))]]
}

#' @param rule Named list: `ladder`, `scale`, `threshold`, and after a search the scores `tried`.
#' @param grid Named list from `stratum_grid()`.
#' @return Named list for `local_estimate()`: `parameters`, `search` and `notes`.
#' @noRd
describe_ici <- function(rule, grid) {
  scale <- describe_window(rule["scale"], grid)$parameters
  searched <- NROW(rule[["tried"]]) > 1L
  list(
    parameters = c(
      threshold = rule$threshold, bandwidth_min = min(rule$ladder),
      bandwidth_max = max(rule$ladder),
      scale
    ),
    search = if (searched) stats::setNames(search_frame(rule$tried), c("edf", "Penalised AIC")),
    notes = c(
      sprintf("The ladder of radii is %s.", toString(format_number(rule$ladder, 3L))),
      if (searched) "The rule was chosen by AIC, with a charge for picking a radius per cell."
    )
  )
}
