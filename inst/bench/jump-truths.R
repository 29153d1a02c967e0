# Curves and surfaces with and without jumps, as known truths for jumps.R.
source("inst/bench/real-forces.R")

#' @param axis String.
#' @param values Integer vector, its cells.
#' @param mu Numeric vector, the force in each.
#' @param size Numeric vector, their exposure on any scale; by default that of the survivors.
#' @param step String.
#' @return Named list, a smooth truth on one axis.
curve <- function(axis, values, mu, size = NULL, step = "year") {
  list(cells = setNames(data.frame(values), axis), mu = mu, size = size, step = step)
}

#' @param table String, a name in `forces`.
#' @param ages Integer vector.
#' @param centre Number, the commonest age.
#' @return Named list from `curve()`.
lives <- function(table, ages, centre) {
  curve("age", ages, forces[[table]][ages + 1], dnorm(ages, centre, length(ages) / 4))
}

#' @param force Function of the duration.
#' @param periods Integer, how many.
#' @inheritParams curve
#' @return Named list from `curve()`.
exits <- function(force, periods, step = "year") {
  curve("duration", seq_len(periods) - 1L, force(seq_len(periods) - 1L), step = step)
}

# The constants of the search were chosen on the first set alone.
smooth_curves <- list(
  tuning = list(
    lives("th", 20:70, 42), lives("tf", 55:99, 70), lives("ew1985", 1:90, 40),
    exits(function(t) 0.04 + 0.08 * exp(-t / 3), 20),
    exits(function(t) 0.03 + 0.35 * exp(-t / 4), 36, "month"),
    exits(function(t) 0.01 * exp(0.4 * sin(t / 9)), 96, "month"),
    curve("year", 1990:2019, 0.01 * 0.98^(0:29), rep(1, 30)),
    curve("age", 18:70, 0.002 + 0.004 * dnorm((18:70 - 31) / 5) + 1e-5 * 1.1^(18:70), rep(1, 53))
  ),
  `held out` = list(
    lives("iam", 50:95, 68), lives("cso", 18:80, 45), lives("ew2010", 0:95, 45),
    exits(function(t) 0.14 / sqrt(1 + t), 25),
    exits(function(t) 0.4 * (t + 0.7)^-0.8, 48, "month"),
    exits(function(t) 0.004 + 0.012 * dgamma(t / 12 + 0.04, 2) / 0.37, 120, "month"),
    curve("year", 1980:2019, 0.02 * exp(-(0:39)^2 / 2500), 1:40 + 20),
    curve("age", 25:75, 0.003 + 0.02 * plogis((25:75 - 55) / 3.5), dnorm(25:75, 48, 16))
  )
)

#' @param count Integer.
#' @param least,most Numbers, the range of a ratio.
#' @param falls Number, the share that are inverted.
#' @return Numeric vector of random log ratios.
random_sizes <- function(count, least, most, falls) {
  runif(count, log(least), log(most)) * ifelse(runif(count) < falls, -1, 1)
}

# Each kind takes the cells' numbers and three places among them, and returns the log effect.
jump_kinds <- list(
  cells = function(cell, at) {
    at <- at[seq_len(sample(2:3, 1))]
    replace(0 * cell, at, random_sizes(length(at), 2, 8, 0.15))
  },
  steps = function(cell, at) drop(outer(cell, at[1:2], `>=`) %*% random_sizes(2, 1.6, 3, 0.5)),
  mixed = function(cell, at) {
    (cell >= at[1]) * random_sizes(1, 1.6, 3, 0.5) +
      replace(0 * cell, at[2:3], random_sizes(2, 2, 8, 0.15))
  },
  # A shock that fades to a higher level, as when a level premium ends.
  shock = function(cell, at) {
    after <- cell - at[1]
    (after >= 0) * log(runif(1, 1.2, 2) + runif(1, 4, 10) * 0.3^pmax(after, 0))
  }
)

#' @param truth Named list from `curve()`.
#' @return Numeric vector, the exposure of its cells on any scale.
truth_size <- function(truth) {
  survivors <- exp(truth$mu - cumsum(truth$mu)) * -expm1(-truth$mu) / truth$mu
  if (is.null(truth$size)) survivors else truth$size
}

#' @inheritParams truth_size
#' @param kind String, a name in `jump_kinds`.
#' @return `truth` with random jumps, and the flag `jumped` for the cells where each begins.
with_jumps <- function(truth, kind) {
  cell <- seq_along(truth$mu)
  inner <- cell[-c(1:2, length(cell) - 0:1)]
  truth$size <- truth_size(truth)
  effect <- jump_kinds[[kind]](cell, sample(inner, 3, prob = (truth$size * truth$mu)[inner]))
  truth$mu <- truth$mu * exp(effect)
  truth$jumped <- abs(diff(c(0, effect))) > 0.4 & effect != 0
  truth
}

# Each takes the expected events and draws them.
noises <- list(
  Poisson = function(mean) rpois(length(mean), mean),
  `variance 3 times the mean` = function(mean) rnbinom(length(mean), mean / 2, mu = mean),
  `rates scattered by 10%` = function(mean) rpois(length(mean), mean * rlnorm(mean, -0.005, 0.1)),
  `lives with several policies` = function(mean) {
    vapply(rpois(length(mean), mean / 1.6), function(lives) lives + rpois(1, 0.6 * lives), 0)
  }
)

#' @param first,second Named lists from `curve()`, whose axes differ.
#' @param twist Number, how much the slope along one depends on the other.
#' @return Named list like theirs, a smooth surface.
surface <- function(first, second, twist) {
  pairs <- expand.grid(j = seq_along(second$mu), i = seq_along(first$mu))
  centred <- function(k) k / max(k) - 0.5
  list(
    cells = cbind(first$cells[pairs$i, , drop = FALSE], second$cells[pairs$j, , drop = FALSE]),
    mu = first$mu[pairs$i] * second$mu[pairs$j] * exp(twist * centred(pairs$i) * centred(pairs$j)),
    size = truth_size(first)[pairs$i] * truth_size(second)[pairs$j], step = second$step
  )
}

entrants <- curve("entry_age", 25:54, 1.01^(0:29), dnorm(25:54, 40, 12))
smooth_surfaces <- list(
  tuning = list(
    surface(lives("tf", 55:89, 70), curve("year", 2000:2019, 0.98^(0:19), rep(1, 20)), 0.4),
    surface(entrants, exits(function(t) 0.04 + 0.08 * exp(-t / 3), 15), -0.5)
  ),
  `held out` = list(
    surface(lives("iam", 60:94, 72), curve("year", 2006:2021, 0.99^(0:15), 10:25), -0.3),
    surface(entrants, exits(function(t) 0.4 * (t + 0.7)^-0.8, 24, "month"), 0.8)
  )
)

#' @param truth Named list from `surface()`.
#' @param kind String: `"lines"`, `"cohorts"`, `"step and line"` or `"single cells"`.
#' @return `truth`, as from `with_jumps()`.
with_surface_jumps <- function(truth, kind) {
  cells <- truth$cells
  pick <- function(values) values[sample(length(values), 1, prob = truth$size * truth$mu)]
  inner <- function(values) values == min(max(pick(values), min(values) + 2), max(values) - 5)
  diagonal <- cells[[2]] + cells[[1]] * if ("year" %in% names(cells)) -1 else 1
  start <- inner(cells[[2]])
  marks <- switch(kind,
    lines = cbind(start, inner(cells[[1]])),
    cohorts = cbind(inner(diagonal), inner(diagonal)),
    `step and line` = cbind(cells[[2]] >= cells[[2]][start][1], inner(cells[[1]])),
    `single cells` = outer(seq_along(start), replicate(2, pick(seq_along(start))), `==`)
  )
  sizes <- if (kind == "single cells") c(6, 15) else c(1.6, 4)
  truth$mu <- truth$mu * exp(drop(marks %*% random_sizes(2, sizes[1], sizes[2], 0)))
  if (kind == "step and line") marks[, 1] <- start
  truth$jumped <- rowSums(marks) > 0
  truth
}
