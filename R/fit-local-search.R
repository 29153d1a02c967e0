# AIC is no guide among fits that follow single events, so these are passed over.
min_events_per_edf <- 8

#' Score a local fit
#'
#' @inheritParams scored_fit
#' @param extra_edf Number, freedom that the leverages do not show.
#' @return Numeric vector: `edf` and `aic`, scaled up to the whole grid, and `excess`, by how much
#'   the fit is freer than the problem allows.
#' @noRd
local_score <- function(problem, rates, extra_edf = 0) {
  total_scores(problem, lapply(cell_scores(problem, rates), sum), extra_edf)[1L, ]
}

#' @inheritParams scored_fit
#' @return Named list of numeric vectors, what each scored cell adds to the `deviance`, to `edf`,
#'   and to the count of events that are `followed`.
#' @noRd
cell_scores <- function(problem, rates) {
  stratum_fit <- scored_fit(problem, rates)
  family <- fit_families[[problem$family]]
  expected <- family$expected(stratum_fit)
  list(
    deviance = stratum_fit$grid$weights * family$deviance(stratum_fit, expected),
    edf = rates$leverage,
    followed = rates$leverage * stratum_fit$grid$events / pmax.int(expected, 1e-300)
  )
}

#' @inheritParams local_score
#' @param totals Named list: the sums of `cell_scores()`, with a value for each of some fits.
#' @return Numeric matrix, with the columns of `local_score()` and a row per fit.
#' @noRd
total_scores <- function(problem, totals, extra_edf) {
  events <- problem$scored_grid$events
  edf <- totals$edf + extra_edf
  excess <- pmax.int(
    totals$followed + extra_edf -
      max(sum(events) / min_events_per_edf, least_edf(problem) * problem$scored_share),
    edf - max(problem$max_edf_share * length(events), least_edf(problem)), 0
  )
  aic <- totals$deviance / problem$dispersion + 2 * edf
  cbind(edf, aic, excess) / problem$scored_share
}

#' @inheritParams local_rates
#' @return Number, a little more than the terms of one polynomial through the whole grid.
#' @noRd
least_edf <- function(problem) {
  choose(problem$degree + length(problem$grid$axes), problem$degree) + 1
}

#' @param scores Numeric matrix with a row from `local_score()` for each candidate.
#' @return Integer, the row of least AIC among those of least excess.
#' @noRd
best_score <- function(scores) {
  order(scores[, "excess"], scores[, "aic"])[1L]
}

#' @inheritParams local_rates
#' @return Named list: the `least` useful reach, at which a polynomial passes through the crude
#'   rates, and along each axis the `most`, at which the window is nearly flat over the grid.
#' @noRd
reach_range <- function(problem) {
  width <- switch(problem$kernel, gaussian = 0.35, uniform = 0.99, 1)
  least <- (problem$degree %/% 2L + 1) * width
  list(least = least, most = pmax(2 * lengths(problem$grid$axes, FALSE) * width, least))
}

#' Choose by AIC whatever is not given of the radius, the scale and the sensitivity
#'
#' @inheritParams local_rates
#' @param radius,scale,sensitivity Numeric vectors, or `NULL` to choose them. The scale is only
#'   chosen together with the radius, and is otherwise 1.
#' @param factors Named list from `bandwidth_factors()`, or `NULL` for one radius everywhere.
#' @param compared Flag: score the window even if all of it is given.
#' @return Named list: `radius`, `scale`, `sensitivity`, `degree`; after a search their `score`, the
#'   scores that were `tried`, `notes` and `cautions`.
#' @noRd
search_window <- function(problem, radius = NULL, scale = NULL, sensitivity = 0, factors = NULL,
                          compared = FALSE) {
  space <- window_space(problem, radius, scale, sensitivity, factors[["typical"]] %||% 1)
  if (all(space$lower == space$upper) && !compared) {
    return(c(space$window(space$lower), list(degree = problem$degree)))
  }
  score <- function(point) {
    window <- space$window(point)
    rates <- window_rates(problem, window, factors, problem$scored, problem$search_pooling)
    local_score(problem, rates, rates[["extra_edf"]] %||% 0)
  }
  found <- compass_search(score, space$starts, space$lower, space$upper, space$step)
  c(
    space$window(found$point),
    list(degree = problem$degree, score = found$score, tried = found$tried),
    if (is.null(radius)) describe_edges(problem, space, found$point)
  )
}

#' The points among which `search_window()` chooses
#'
#' A point holds the logarithm of the radius, or of the reach along each axis, at a typical cell;
#' then the sensitivity.
#'
#' @inheritParams search_window
#' @param typical Number, the bandwidth factor of a typical cell at a sensitivity of 1.
#' @return Named list: `lower`, `upper`, `step`, the list of `starts`, and the function `window`.
#' @noRd
window_space <- function(problem, radius, scale, sensitivity, typical) {
  range <- reach_range(problem)
  free_scale <- is.null(radius) && is.null(scale)
  scale <- scale %||% rep(1, length(range$most))
  upper <- log(radius %||% if (free_scale) range$most else max(range$most / scale))
  lower <- rep(log(radius %||% (range$least / max(scale))), length(upper))
  ratio <- if (length(range$most) == 1L && !is.null(sensitivity)) 1.15 else 1.7
  count <- ceiling((max(upper) - lower[1L]) / log(ratio)) + 1
  steps <- seq(lower[1L], max(upper), length.out = count)
  reaches <- lapply(steps, pmin, upper)
  if (length(upper) > 1L) {
    reaches <- c(reaches, lapply(steps, function(step) {
      c(0.3 * lower[1L] + 0.7 * upper[1L], pmin(step, upper[-1L]))
    }))
  }
  window <- function(point) {
    power <- point[length(point)]
    reach <- exp(point[-length(point)])
    list(
      radius = radius %||% (min(reach) / typical^power),
      scale = if (free_scale) reach / min(reach) else scale, sensitivity = power
    )
  }
  powers <- sensitivity %||% if (length(range$most) == 1L) c(0, 0.25, 0.5, 1) else c(0, 0.4)
  starts <- lapply(powers, function(power) lapply(reaches, c, power))
  list(
    lower = c(lower, sensitivity %||% 0), upper = c(upper, sensitivity %||% 1), window = window,
    step = c(rep(log(ratio), length(upper)), 0.2), starts = unlist(starts, recursive = FALSE)
  )
}

#' Minimise a score within bounds, from the best of some starts, by steps along each coordinate
#'
#' @param score Function of a numeric vector that returns what `local_score()` does.
#' @param starts List of numeric vectors.
#' @param lower,upper,step Numeric vectors: the bounds, and the first step, which is halved thrice.
#' @return Named list: the best `point`, its `score`, and the matrix of scores that were `tried`.
#' @noRd
compass_search <- function(score, starts, lower, upper, step) {
  points <- list()
  tried <- NULL
  visit <- function(candidates) {
    names(candidates) <- vapply(candidates, function(point) toString(round(point, 8L)), "")
    new <- candidates[setdiff(names(candidates), names(points))]
    points <<- c(points, new)
    tried <<- rbind(tried, do.call(rbind, lapply(unname(new), score)))
    best_score(tried)
  }
  best <- visit(starts)
  moves <- rbind(diag(step, length(step)), -diag(step, length(step)))
  for (fraction in 2^-(0:3)) {
    repeat {
      from <- best
      best <- visit(lapply(seq_len(nrow(moves)), function(k) {
        pmin(pmax(points[[from]] + fraction * moves[k, ], lower), upper)
      }))
      if (best == from) break
    }
  }
  list(point = points[[best]], score = tried[best, ], tried = tried)
}

#' @inheritParams local_rates
#' @param space Named list from `window_space()`.
#' @param point Numeric vector, the chosen one.
#' @return Named list of `notes` and `cautions` that say which edges of the search were reached.
#' @noRd
describe_edges <- function(problem, space, point) {
  reach <- seq_len(length(point) - 1L)
  axes <- problem$grid$axes
  rough <- point[reach] <= space$lower[reach] + 1e-8
  if (length(reach) == length(axes)) rough <- rough & lengths(axes) > problem$degree + 1L
  along <- if (length(reach) > 1L) paste0(" along ", paste(names(axes)[rough], collapse = " and "))
  list(
    notes = if (all(point[reach] >= space$upper[reach] - 1e-8)) {
      paste(
        "`bandwidth` reached the wide end of its search: the data show nothing beyond one",
        "polynomial. The fit is sound; set `bandwidth` for a more flexible one."
      )
    },
    cautions = if (any(rough)) {
      paste0(
        "`bandwidth` reached the narrow end of its search: the rates are hardly smoothed", along,
        ". Set `bandwidth`, or in graduate_local() allow for overdispersion with `family`, or for ",
        "sharp features with `adapt = \"ici\"`."
      )
    }
  )
}

#' Each cell's bandwidth factor at a sensitivity of 1
#'
#' @param grid Named list from `stratum_grid()`.
#' @param measure String: `"exposure"` or `"events"`.
#' @return Named list: `factor`, 1 at the richest cell; its `typical` value; and for events the
#'   factor with one event `fewer`.
#' @noRd
bandwidth_factors <- function(grid, measure) {
  amount <- grid$observed * if (measure == "events") grid$events else grid$central
  factor_of <- function(values) pmin(max(amount) / pmax(values, min(amount[amount > 0])), 1e12)
  factor <- factor_of(amount)
  list(
    factor = factor, fewer = if (measure == "events") factor_of(amount - 1),
    typical = exp(stats::weighted.mean(log(factor), grid$observed * grid$events))
  )
}

#' Local rates under a window, with or without bandwidth factors
#'
#' @inheritParams local_rates
#' @inheritParams search_window
#' @param window Named list: `radius`, `scale` and `sensitivity`.
#' @return Named list from `local_rates()`. Where a cell's own events set its radius it has
#'   `extra_edf` too, by Hudson's identity: the events times the change that the last one makes.
#' @noRd
window_rates <- function(problem, window, factors = NULL, cells = seq_along(problem$grid$events),
                         purpose = "fit") {
  rates_at <- function(factor, cells) {
    radius <- window$radius * (factor[cells] %||% 1)^window$sensitivity
    local_rates(problem, radius, window$scale, cells, purpose)
  }
  rates <- rates_at(factors[["factor"]], cells)
  if (!is.null(factors[["fewer"]]) && window$sensitivity > 0) {
    moved <- factors$fewer[cells] != factors$factor[cells]
    change <- rates$log_mu[moved] - rates_at(factors$fewer, cells[moved])$log_mu
    rates$extra_edf <- max(sum(problem$grid$events[cells[moved]] * change), 0)
  }
  rates
}

#' @inheritParams local_rates
#' @return Flag: the problem's family has a dispersion or a size still to be estimated.
#' @noRd
has_unknown_dispersion <- function(problem) {
  problem$family == "quasipoisson" ||
    problem$family == "negative_binomial" && !is.finite(problem$size)
}

#' Choose a window and the overdispersion in turn
#'
#' @inheritParams search_window
#' @param choose Function of a problem that returns what `search_window()` does.
#' @return Named list: the `problem`, with its dispersion or size and its degree, and the `window`.
#' @noRd
settle_window <- function(problem, choose, factors = NULL) {
  unknown <- has_unknown_dispersion(problem)
  # Under a Poisson, AIC would follow the overdispersion and leave no residual to measure it by.
  window <- choose(if (unknown) replace(problem, "max_edf_share", 1 / 3) else problem)
  problem$degree <- window$degree
  for (round in seq_len(4L * unknown)) {
    last <- problem
    rates <- window_rates(problem, window, factors, problem$scored, problem$search_pooling)
    problem <- with_dispersion(problem, rates)
    change <- c(problem$dispersion / last$dispersion, min(problem$size, 1e6) / min(last$size, 1e6))
    if (round > 1L && all(abs(log(change)) < 0.1)) break
    window <- choose(problem)
    problem$degree <- window$degree
  }
  list(problem = problem, window = window)
}

#' @inheritParams scored_fit
#' @return `problem`, with the dispersion or size at which Pearson's statistic equals its degrees of
#'   freedom; unchanged if the fit leaves too few of these.
#' @noRd
with_dispersion <- function(problem, rates) {
  stratum_fit <- scored_fit(problem, rates)
  if (stratum_fit$edf > 0.8 * length(problem$scored)) {
    return(problem)
  }
  if (problem$family != "negative_binomial") {
    problem$dispersion <- max(pearson_dispersion(stratum_fit), 1)
    return(problem)
  }
  gap <- function(log_size) {
    pearson_dispersion(replace(stratum_fit, "size", exp(log_size)), problem$family) - 1
  }
  range <- log(c(1e-2, max_binomial_size))
  problem$size <- if (gap(range[2L]) <= 0) {
    max_binomial_size
  } else {
    exp(if (gap(range[1L]) >= 0) range[1L] else stats::uniroot(gap, range)$root)
  }
  problem$data <- likelihood_data(problem$grid, problem$family, problem$size)
  problem
}

#' Describe a window for `local_estimate()`
#'
#' @param window Named list from `search_window()`.
#' @param grid Named list from `stratum_grid()`.
#' @return Named list: `parameters`, and after a search `search`, `notes` and `cautions`.
#' @noRd
describe_window <- function(window, grid) {
  scale <- if (length(grid$axes) > 1L || window$scale != 1) window$scale
  c(
    list(parameters = c(
      bandwidth = window$radius, if (!is.null(scale)) name_per_axis(scale, "scale", grid)
    )),
    if (NROW(window[["tried"]]) > 1L) {
      list(
        search = search_frame(window$tried), cautions = window[["cautions"]],
        notes = c("The window was chosen by AIC.", window[["notes"]])
      )
    }
  )
}

#' @param tried Numeric matrix of scores, optionally with a column `group`.
#' @return Data frame of `edf`, `AIC` and any `group`, for the candidates that could be chosen.
#' @noRd
search_frame <- function(tried) {
  tried <- tried[tried[, "excess"] == min(tried[, "excess"]), , drop = FALSE]
  columns <- c(edf = "edf", AIC = "aic", group = if ("group" %in% colnames(tried)) "group")
  new_frame(lapply(columns, function(column) unname(tried[, column])))
}
