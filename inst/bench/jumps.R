# The error of graduate() on truths with jumps, over that of WH; and what looking for jumps costs on
# smooth ones. The optional arguments are the draws of each case, and the set of truths.
source("inst/bench/common.R")
source("inst/bench/jump-truths.R")
arguments <- commandArgs(trailingOnly = TRUE)
draws <- as.integer(c(arguments, 10)[1])
set <- c(arguments[-1], "held out")[1]

#' @param truth Named list from `curve()` or `surface()`.
#' @param events Number expected.
#' @param noise String, a name in `noises`.
#' @return Data frame of one row: the errors and counts of one draw.
score_draw <- function(truth, events, noise = "Poisson") {
  cells <- truth$cells
  size <- truth_size(truth)
  cells$central <- size * events / sum(size * truth$mu)
  cells$events <- noises[[noise]](cells$central * truth$mu)
  by <- names(truth$cells)
  x <- as_experience(cells, by, step = truth$step)
  error <- function(mu) 2 * sum(cells$central * (truth$mu * log(truth$mu / mu) - truth$mu + mu))
  fit <- suppressWarnings(graduate(x))
  rates <- as.data.frame(fit)
  covered <- rates$mu_lower <= truth$mu & truth$mu <= rates$mu_upper
  peer <- if (is.null(truth$jumped)) {
    fitted(suppressWarnings(graduate(x, jumps = FALSE)))
  } else {
    wh_force(cells, by)
  }
  data.frame(
    ours = error(rates$mu), peer = error(peer), found = nrow(summary(fit)$jumps) > 0,
    coverage = mean(covered), jumps = sum(truth$jumped), covered = sum(covered[truth$jumped])
  )
}

#' @param truths List of truths.
#' @param kinds Character vector.
#' @param repeats Integer, the draws of each case.
#' @param score Function of a truth, a kind and a number of events.
#' @return Data frame with a row for each kind and number of events.
score_kinds <- function(truths, kinds, repeats, score) {
  plan <- expand.grid(
    draw = seq_len(repeats), truth = seq_along(truths), events = c(1500, 10000, 60000),
    kind = kinds, stringsAsFactors = FALSE
  )
  scores <- do.call(rbind, Map(score, truths[plan$truth], plan$kind, plan$events))
  kept <- is.finite(scores$peer)
  if (!all(kept)) cat("\nLeft out because WH failed:", sum(!kept), "of", length(kept), "\n")
  means <- aggregate(scores[kept, ], plan[kept, c("events", "kind")], mean)
  cbind(
    means[c("kind", "events")], error = means$ours / means$peer, means[c("found", "coverage")],
    at_jumps = means$covered / means$jumps
  )
}

#' @param title String.
#' @param kinds Data frame from `score_kinds()`.
#' @return Named numeric vector, invisibly: its summary.
report <- function(title, kinds) {
  cat("\n", title, "\n", sep = "")
  print(kinds, digits = 3, row.names = FALSE)
  print(round(c(
    error = exp(mean(log(kinds$error))), worst = max(kinds$error), colMeans(kinds[4:6])
  ), 3))
}

set.seed(2026)
smooth <- function(truth, noise, events) score_draw(truth, events, noise)
report("Curves with jumps, over WH", score_kinds(
  smooth_curves[[set]], names(jump_kinds), draws,
  function(truth, kind, events) score_draw(with_jumps(truth, kind), events)
))
report(
  "Smooth curves, over `jumps = FALSE`",
  score_kinds(smooth_curves[[set]], names(noises), 2 * draws, smooth)
)
surfaces <- smooth_surfaces[[set]]
report("Surfaces with jumps, over WH", score_kinds(
  surfaces, c("lines", "step and line", "single cells", "cohorts"), draws / 2,
  function(truth, kind, events) {
    score_draw(with_surface_jumps(if (kind == "cohorts") surfaces[[1]] else truth, kind), events)
  }
))
report("Smooth surfaces, over `jumps = FALSE`", score_kinds(surfaces, names(noises), draws, smooth))
