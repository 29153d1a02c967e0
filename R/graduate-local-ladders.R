# The ladders of local fits, and the rules on them, that untuned ICI averages.

# Chosen on the tuning set of inst/bench/accuracy-edges.R: run it after any change.
blend_tuning <- list(
  degrees = 1:3, thresholds = c(0.7, 1, 1.4, 2.2),
  # The rungs at which a rule may start, and the most that a ladder has.
  firsts = c(1L, 3L, 5L), rungs = 16L,
  # The ratio of a radius to the one before, on one axis and on two.
  ratios = c(1.41, 1.6),
  # What a rule pays beside its AIC: up to this for bending at all, as the first degrees of freedom
  # beyond a line are the likeliest to be noise; for having several rungs, as such rules abound; and
  # for the bend that a guide brings.
  bend_charge = 14, ladder_charge = 6, guide_charge = 4,
  # A rule weighs exp(-score / (2 * temperature)), and is dropped below this share of the best.
  temperature = 2, least_weight = 0.005,
  # In each cell it weighs less by this power of its variance there, which steadies thin edges.
  precision_power = 0.55,
  # See `stretched_radii()` and `ici_errors()`.
  edges = list(stretch = 0.7, edge_doubt = 80),
  # The `mortality_guides()`: Makeham's curve, whose two terms cross at this age, and the usual
  # shape with this excess of young adults, and without infancy. They take so many wide windows.
  guides = list(slope = 0.1, crossing = 33, young_excess = 4e-4, youngest = 10, windows = 4L),
  # The rules share much of their bias, so their disagreement counts this many times in the error.
  disagreement = 2
)

#' Climb every ladder that is worth a place in the average
#'
#' @inheritParams local_rates
#' @inheritParams window_shapes
#' @return List of named lists from `scored_ladder()`.
#' @noRd
blend_ladders <- function(problem, scale, free_scale, degree) {
  problem[names(blend_tuning$edges)] <- blend_tuning$edges
  if (problem$degree > 0) problem <- without_trend(problem)
  climb <- function(problem, shape, degree, ...) {
    problem$powers[shape$straight] <- 1L
    scored_ladder(replace(problem, "degree", degree), shape$scale, ...)
  }
  shapes <- window_shapes(problem$grid, scale, free_scale, degree)
  ladders <- lapply(shapes, function(shape) {
    lapply(shape$degrees, climb, problem = problem, shape = shape)
  })
  guided <- lapply(if (is.null(degree)) mortality_guides(problem$grid), function(guide) {
    climb(with_offset(problem, guide), shapes[[1L]], 1L, guided = TRUE)
  })
  c(do.call(c, ladders), guided)
}

#' Curves from which the log rates may depart by a local line
#'
#' Mortality flattens at young ages, where deaths are often too few for a polynomial to show it.
#'
#' @param grid Named list from `stratum_grid()`.
#' @return List of numeric vectors with a value per cell; empty without ages, or with a reference.
#' @noRd
mortality_guides <- function(grid) {
  age <- grid_cells(grid$axes)[["age"]]
  if (is.null(age) || grid$has_reference || max(age) > auto_tuning$oldest_age) {
    return(list())
  }
  guides <- blend_tuning$guides
  list(
    log1p(exp(guides$slope * (guides$crossing - age))),
    typical_log_force(pmax(age, guides$youngest), guides$young_excess)
  )
}

#' @inheritParams local_rates
#' @param offset Numeric vector, a value per cell.
#' @return `problem`, whose polynomials are added to `offset` as well as to any reference.
#' @noRd
with_offset <- function(problem, offset) {
  data <- problem$data
  data$offset <- data$offset + offset
  if (data$model == "binomial") {
    data$extra <- data$extra + offset
  } else {
    data$size <- data$size * exp(offset)
  }
  replace(problem, "data", list(data))
}

#' Move the straight trend of the log rates into the offset
#'
#' No polynomial of degree 1 or more changes by it, but cells are pooled into blocks with less bias.
#'
#' @inheritParams local_rates
#' @return `problem`.
#' @noRd
without_trend <- function(problem) {
  grid <- problem$grid
  if (length(grid$events) <= window_limits[["blend"]]) {
    return(problem)
  }
  plane <- new_local_problem(grid, "poisson", 1, "uniform")
  rates <- local_rates(plane, 2 * sum(lengths(grid$axes)), c(1, 1), purpose = "blend")
  if (any(rates$replaced)) problem else with_offset(problem, rates$log_mu - grid$log_reference)
}

#' The shapes of window that are worth a ladder
#'
#' A surface is often straight along one axis, as in calendar time, where the bends of a polynomial
#' are wasted. So two shapes are strips, which span one axis and are straight along it.
#'
#' @param grid Named list from `stratum_grid()`.
#' @param scale Numeric vector, the user's or that of the best fixed window.
#' @param free_scale Flag: other scales may be tried.
#' @param degree Whole number, the user's; or `NULL`.
#' @return List of named lists: `scale`, `degrees`, and for a strip the axis that is `straight`.
#' @noRd
window_shapes <- function(grid, scale, free_scale, degree) {
  degrees <- degree %||% blend_tuning$degrees
  sizes <- lengths(grid$axes, FALSE)
  c(
    list(list(scale = scale, degrees = degrees)),
    # One sharp feature makes the best fixed window too flat for the rest.
    if (free_scale && any(scale != 1)) list(list(scale = scale^0, degrees = degree %||% 1:2)),
    if (free_scale && is.null(degree)) {
      lapply(seq_along(sizes), function(axis) {
        list(scale = replace(scale^0, axis, sizes[axis]), degrees = degrees, straight = axis)
      })
    }
  )
}

#' Climb a ladder from the narrowest useful window to the whole grid, and score its rules
#'
#' @inheritParams local_rates
#' @param guided Flag: the problem has a guide, and needs only a few fixed windows.
#' @return Named list: the arguments; `radii`; `rules`, a list of vectors with those of
#'   `score_rules()`; and `rungs` on the whole grid, unless only a sample of it was scored.
#' @noRd
scored_ladder <- function(problem, scale, guided = FALSE) {
  range <- reach_range(problem)
  top <- max(range$most / scale)
  strip <- any(problem$powers == 1L)
  least <- range$least / if (strip) 1 else max(scale)
  steps <- round(log(top / least, blend_tuning$ratios[length(scale)]))
  count <- min(max(steps + 1, 2), blend_tuning$rungs)
  # The first rung gives the crude rate, or a peak of one cell could not be kept.
  radii <- least * (top / least)^seq(0, 1, length.out = count)
  if (guided) radii <- radii[rev(utils::head(seq.int(count, 1L, -2L), blend_tuning$guides$windows))]
  whole <- problem$scored_share == 1 && mean(problem$grid$observed) > 0.5
  cells <- if (whole) seq_along(problem$grid$events) else problem$scored
  rungs <- climb_ladder(problem, radii, scale, cells, "blend")
  scored <- if (whole) lapply(rungs, function(values) values[problem$scored, , drop = FALSE])
  rules <- ladder_rules(length(radii), guided)
  scores <- score_rules(problem, scored %||% rungs, rules)
  rules[colnames(scores)] <- split(scores, col(scores))
  list(
    problem = problem, scale = scale, guided = guided, radii = radii, rules = rules,
    rungs = if (whole) rungs
  )
}

#' @param count Integer, the rungs of a ladder.
#' @param fixed Flag: only the rules of one rung, which are fixed windows.
#' @return Named list of vectors, for `score_rules()`.
#' @noRd
ladder_rules <- function(count, fixed = FALSE) {
  lasts <- if (!fixed) seq.int(count, 1L, -2L)
  climbs <- length(blend_tuning$thresholds) * length(blend_tuning$firsts)
  last <- rep(lasts, climbs)
  threshold <- rep(blend_tuning$thresholds, each = length(lasts), length.out = length(last))
  first <- rep(blend_tuning$firsts, each = length(last) / length(blend_tuning$firsts))
  kept <- last > first
  list(
    threshold = c(threshold[kept], rep(1, count)),
    first = c(first[kept], seq_len(count)), last = c(last[kept], seq_len(count))
  )
}
