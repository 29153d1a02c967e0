# Left to itself, adaptive local likelihood averages many ICI rules. The single best of them is too
# often one that was lucky with the noise, most of all at an edge, where a window has one side only.

# Chosen on the tuning set of inst/bench/accuracy-edges.R: run it after any change.
blend_tuning <- list(
  degrees = 1:3, thresholds = c(0.7, 1, 1.4, 2.2),
  # The rungs at which a rule may start, and the most that a ladder has.
  firsts = c(1L, 3L, 5L), rungs = 16L,
  # The ratio of a radius to the one before, on one axis and on two.
  ratios = c(1.41, 1.6),
  # What a rule pays beside its AIC: up to this for bending at all, as the first degrees of freedom
  # beyond a line are the likeliest to be noise; and for having several rungs, as such rules abound.
  bend_charge = 14, ladder_charge = 6,
  # A rule weighs exp(-score / (2 * temperature)), and is dropped below this share of the best.
  temperature = 2, least_weight = 0.005,
  # In each cell it weighs less by this power of its variance there, which steadies thin edges.
  precision_power = 0.55,
  # See `stretched_radii()` and `ici_errors()`.
  edges = list(stretch = 0.7, edge_doubt = 20),
  # The rules share much of their bias, so their disagreement counts this many times in the error.
  disagreement = 2
)

#' Graduate a grid by a weighted average of ICI rules
#'
#' @inheritParams search_window
#' @return Named list from `local_estimate()`.
#' @noRd
blended_ici_estimate <- function(problem, scale) {
  degree <- problem[["degree"]]
  problem[c("degree", "search_pooling")] <- list(degree %||% 2, "blend")
  free_scale <- is.null(scale) && length(problem$grid$axes) > 1L
  if (free_scale || has_unknown_dispersion(problem)) {
    pilot <- choose_window(problem, NULL, scale)
    problem <- pilot$problem
    scale <- pilot$window$scale
  }
  problem[names(blend_tuning$edges)] <- blend_tuning$edges
  if (problem$degree > 0) problem <- without_trend(problem)
  shapes <- window_shapes(problem$grid, scale %||% 1, free_scale, degree)
  ladders <- do.call(c, lapply(shapes, function(shape) {
    problem$powers[shape$straight] <- 1L
    lapply(shape$degrees, function(degree) {
      scored_ladder(replace(problem, "degree", degree), shape$scale)
    })
  }))
  rules <- weigh_rules(ladders)
  rates <- blend_rules(ladders, rules)
  leader <- leading_rule(ladders, rules)
  choice <- describe_ici(leader, problem$grid)
  choice$notes <- c(blend_note, choice$notes)
  choice$search <- stats::setNames(search_frame(cbind(
    edf = rules$edf, aic = rules$score, excess = rules$excess, group = rules$degree
  )[rules$weight > 0, , drop = FALSE]), c("edf", "Penalised AIC", "group"))
  local_estimate(leader$problem, rates, c(choice, list(
    extra_edf = rates$extra_edf,
    model = c(leader[c("ladder", "scale", "threshold")], leader$problem[ici_settings])
  )))
}

blend_note <- paste(
  "The rates average many ICI rules and fixed windows, weighted by a penalised AIC.",
  "The parameters are those of the ICI rule that scores best."
)

#' Move the straight trend of the log rates into the offset
#'
#' No polynomial of degree 1 or more changes by it, but cells are pooled into blocks with less bias.
#'
#' @inheritParams local_rates
#' @return `problem`.
#' @noRd
without_trend <- function(problem) {
  grid <- problem$grid
  if (problem$family == "binomial" || length(grid$events) <= window_limits[["blend"]]) {
    return(problem)
  }
  plane <- new_local_problem(grid, "poisson", 1, "uniform")
  rates <- local_rates(plane, 2 * sum(lengths(grid$axes)), c(1, 1), purpose = "blend")
  if (!any(rates$replaced)) {
    problem$data$size <- problem$data$size * exp(rates$log_mu - grid$log_reference)
    problem$data$offset <- rates$log_mu
  }
  problem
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
#' @return Named list: `problem`, `scale`, `radii`; `rules`, a list of vectors with those of
#'   `score_rules()`; and `rungs` on the whole grid, unless only a sample of it was scored.
#' @noRd
scored_ladder <- function(problem, scale) {
  range <- reach_range(problem)
  top <- max(range$most / scale)
  strip <- any(problem$powers == 1L)
  span <- log(top * (if (strip) 1 else max(scale)) / range$least)
  count <- min(max(ceiling(span / log(blend_tuning$ratios[length(scale)])), 2), blend_tuning$rungs)
  radii <- top * exp(-span * (count - seq_len(count)) / count)
  whole <- problem$scored_share == 1 && mean(problem$grid$observed) > 0.5
  cells <- if (whole) seq_along(problem$grid$events) else problem$scored
  rungs <- climb_ladder(problem, radii, scale, cells, "blend")
  scored <- if (whole) lapply(rungs, function(values) values[problem$scored, , drop = FALSE])
  rules <- ladder_rules(count)
  scores <- score_rules(problem, scored %||% rungs, rules)
  rules[colnames(scores)] <- split(scores, col(scores))
  list(problem = problem, scale = scale, radii = radii, rules = rules, rungs = if (whole) rungs)
}

#' @param count Integer of at least 2, the rungs of a ladder.
#' @return Named list of vectors, for `score_rules()`. A rule of one rung is a fixed window.
#' @noRd
ladder_rules <- function(count) {
  rules <- expand.grid(
    last = seq.int(count, 2L, -2L), threshold = blend_tuning$thresholds,
    first = blend_tuning$firsts, KEEP.OUT.ATTRS = FALSE
  )
  kept <- rules$last > rules$first
  list(
    threshold = c(rules$threshold[kept], rep(1, count)),
    first = c(rules$first[kept], seq_len(count)), last = c(rules$last[kept], seq_len(count))
  )
}

#' @param ladders List of named lists from `scored_ladder()`.
#' @return Data frame of all their rules, with the place of their `ladder`, its `degree`, their
#'   `score` and their `weight`.
#' @noRd
weigh_rules <- function(ladders) {
  rules <- stack_frames(Map(function(ladder, place) {
    count <- length(ladder$rules$first)
    c(ladder$rules, list(ladder = rep(place, count), degree = rep(ladder$problem$degree, count)))
  }, ladders, seq_along(ladders)))
  line_edf <- 2^length(ladders[[1L]]$scale)
  score <- rules$aic + blend_tuning$bend_charge * pmax(1 - line_edf / rules$edf, 0) +
    blend_tuning$ladder_charge * (rules$last > rules$first)
  allowed <- replace(score, rules$excess > min(rules$excess), Inf)
  weight <- exp((min(allowed) - allowed) / (2 * blend_tuning$temperature))
  weight[weight < blend_tuning$least_weight] <- 0
  new_frame(c(rules, list(score = score, weight = weight / sum(weight))))
}

#' @inheritParams weigh_rules
#' @param rules Data frame from `weigh_rules()`.
#' @return Named list of the best rule of several rungs: `problem`, `ladder`, `scale`, `threshold`.
#' @noRd
leading_rule <- function(ladders, rules) {
  best <- order(rules$last == rules$first, rules$excess, rules$score)[1L]
  ladder <- ladders[[rules$ladder[best]]]
  c(ladder[c("problem", "scale")], list(
    ladder = ladder$radii[rules$first[best]:rules$last[best]], threshold = rules$threshold[best]
  ))
}

#' @inheritParams leading_rule
#' @return Named list, as from `local_rates()` on the whole grid, with `extra_edf`.
#' @noRd
blend_rules <- function(ladders, rules) {
  rules <- take_rows(rules, rules$weight > 0)
  sums <- 0
  for (place in unique(rules$ladder)) {
    sums <- sums + ladder_sums(ladders[[place]], take_rows(rules, rules$ladder == place))
  }
  means <- sums / sums[, "weight"]
  problem <- ladders[[1L]]$problem
  spread <- pmax(means[, "square"] - means[, "log_mu"]^2, 0)
  # By Stein's identity, this is the freedom that the data use in setting the weights.
  weighing <- sum((spread * means[, "information"])[problem$grid$observed]) /
    blend_tuning$temperature
  list(
    log_mu = means[, "log_mu"], leverage = means[, "leverage"], radius = exp(means[, "log_radius"]),
    se = sqrt(means[, "variance"] + blend_tuning$disagreement * spread / problem$dispersion),
    replaced = means[, "replaced"] > 0.5, extra_edf = sum(rules$weight * rules$extra_edf) + weighing
  )
}

#' @param ladder Named list from `scored_ladder()`.
#' @param rules Data frame, its rows of `weigh_rules()`.
#' @return Numeric matrix with a row per cell of the grid: the `weight` of these rules there, and
#'   the weighted sums of what their chosen rungs hold.
#' @noRd
ladder_sums <- function(ladder, rules) {
  used <- if (is.null(ladder$rungs)) min(rules$first):max(rules$last) else seq_along(ladder$radii)
  rungs <- ladder$rungs %||%
    climb_ladder(ladder$problem, ladder$radii[used], ladder$scale, purpose = "blend")
  cells <- nrow(rungs$log_mu)
  shares <- 0 * rungs$log_mu
  first <- match(rules$first, used)
  last <- match(rules$last, used)
  for (k in seq_along(first)) {
    rung <- intersect_intervals_cpp(
      rungs$log_mu, rungs$error, rungs$response, first[k], last[k], rules$threshold[k]
    )$rung
    at <- seq_len(cells) + (rung - 1) * cells
    shares[at] <- shares[at] + rules$weight[k]
  }
  shares <- shares * pmax(rungs$se, 1e-12)^(-2 * blend_tuning$precision_power)
  total <- function(values) rowSums(shares * values)
  cbind(
    weight = total(1), log_mu = total(rungs$log_mu), square = total(rungs$log_mu^2),
    variance = total(rungs$se^2), leverage = total(rungs$leverage),
    log_radius = total(log(rungs$radius)), replaced = total(rungs$replaced),
    information = total(rungs$noise^-2)
  )
}
