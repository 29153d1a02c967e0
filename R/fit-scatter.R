# How much events vary from one cell to the next, whatever the fit and in spite of jumps.

# Up to this dispersion, which doubles the errors, scatter is allowed for. Beyond, it is a finding.
mild_dispersion <- 4

#' The cells of a fit whose events can be set against it, its `counts`
#'
#' @inheritParams cell_discrepancies
#' @param weights Numeric vector, the precision of each cell of the grid.
#' @return Named list: `axes`; `own`, whether the rates were fitted to these events; `keeps`,
#'   whether they have jumps; and for each observed cell that is not its own jump:
#'   * its `place` in the grid, `events`, `expected`, `leverage` and `weights` (about 1);
#'   * `central`, the exposure times what a reference and the kept jumps say of the shape;
#'   * `variance`, which allows for no overdispersion, and `error`, that of `expected`: 0;
#'   * `tested`: the fit leaves it a residual.
#' @noRd
new_counts <- function(stratum_fit, family, weights = stratum_fit$grid$weights) {
  grid <- stratum_fit$grid
  model <- fit_families[[if (family == "binomial") family else "poisson"]]
  expected <- pmax(model$expected(stratum_fit), 1e-100)
  variance <- pmax(model$variance(stratum_fit, expected), 1e-100)
  leverage <- cell_leverage(stratum_fit)
  tested <- leverage <= 0.9 | (grid$events - expected)^2 > variance
  own <- isTRUE(stratum_fit[["edf"]] > 0)
  kept <- jump_effect(stratum_fit[["jumps"]], length(expected))
  place <- which(grid$observed & (tested | kept == 0))
  if (!length(place)) place <- which(grid$observed)
  cells <- lapply(list(
    events = grid$events, expected = expected, leverage = pmin(leverage, 1), weights = weights,
    central = grid$central * exp(grid$log_reference + kept), variance = variance,
    error = 0 * expected, tested = tested
  ), `[`, place)
  cells$weights <- cells$weights / stats::median(cells$weights)
  c(list(axes = grid$axes, own = own, keeps = any(kept != 0), place = place), cells)
}

#' Thin cells say little about scatter: most of them are empty whatever it is
#'
#' @param counts Named list from `new_counts()`.
#' @return Logical vector: the largest cells, which expect nine events in ten; at least 30.
#' @noRd
main_cells <- function(counts) {
  size <- counts$weights * counts$expected
  falling <- order(-size)
  kept <- max(sum(cumsum(size[falling]) < 0.9 * sum(size)), 30L)
  seq_along(size) %in% utils::head(falling, kept)
}

#' @inheritParams main_cells
#' @param k Integer, the number of an axis.
#' @return Named list of integer vectors: each cell's `line` along that axis, and its `step` on it.
#' @noRd
line_positions <- function(counts, k) {
  sizes <- lengths(counts$axes)
  stride <- prod(sizes[-seq_len(k)])
  step <- (counts$place - 1L) %/% stride %% sizes[[k]]
  list(line = counts$place - step * stride, step = step)
}

#' Each cell with a near neighbour on either side
#'
#' @inheritParams line_positions
#' @param cells Integer vector, those that take part.
#' @return Named list of matrices with three rows: the `cells`, and the `contrast` that is zero on
#'   a straight line through them.
#' @noRd
neighbour_triples <- function(counts, k, cells) {
  at <- line_positions(counts, k)
  cells <- cells[order(at$line[cells])]
  first <- rep(seq_along(cells), each = 3L)
  triples <- matrix(cells[rbind(first, first + c(1L, 1L, 2L), first + c(2L, 3L, 3L))], 3L)
  seen <- colSums(matrix(counts$events[triples], 3L)) > 0
  triples <- triples[, which(seen & at$line[triples[1L, ]] == at$line[triples[3L, ]]), drop = FALSE]
  step <- matrix(at$step[triples], 3L)
  share <- (step[2L, ] - step[1L, ]) / (step[3L, ] - step[1L, ])
  list(cells = triples, contrast = rbind(1 - share, rep(-1, length(share)), share))
}

#' The mean of the squares that are not far beyond the others
#'
#' It climbs from the lowest fifth, so that it holds even if most triples touch a jump.
#'
#' @param squares Numeric vector of squared contrasts, which are about 1 for Poisson counts.
#' @return Numeric vector: the `scatter`, at least 1, and the `df` that it is worth; or `NULL`.
#' @noRd
trimmed_scatter <- function(squares) {
  squares <- sort.int(squares, method = "quick")
  if (length(squares) < 4L) {
    return(NULL)
  }
  count <- seq_along(squares)
  means <- pmax(cumsum(squares) / count / trimmed_variance, 1)
  # Among the lowest squares, chance alone leaves wide gaps.
  reach <- trimming_limit^2 * means * ifelse(count < 0.4 * length(squares), 4, 1)
  ends <- c(squares[-1L], Inf) > reach & count >= max(length(squares) / 5, 4)
  kept <- which(ends)[1L]
  c(scatter = means[kept], df = kept * df_per_triple)
}

# Standard deviations beyond which a contrast is taken for a jump, and the variance of a normal
# that is cut there.
trimming_limit <- 2.7
trimmed_variance <- 0.943

# Triples overlap, and trimming costs precision. Set so that true models are rejected no more often
# than the tests say (inst/bench/calibration.R).
df_per_triple <- 0.2

#' The dispersion that is left between neighbours, where neither a jump nor a misfit reaches
#'
#' Square roots of rates have a known variance. A true curvature adds to their contrasts, as the
#' bends of a poor fit add to those of the ratios to it; so the lower measure is the better.
#'
#' @inheritParams main_cells
#' @param main,lone Integer vectors: the cells that take part, and those whose triples are dropped.
#' @param bases Character vector: measure the ratios to the `"expected"` events, to the `"central"`
#'   exposure, or both.
#' @return Named list: `scatter` and its `df`; `NULL` if the cells are too few.
#' @noRd
triple_scatter <- function(counts, main, bases, lone = integer()) {
  noise <- counts$variance / counts$expected / counts$weights / 4
  # A fit takes its share of the noise with it.
  left <- c(expected = max(1 - mean(counts$leverage[main]), 1e-6), central = 1)
  found <- do.call(rbind, unlist(lapply(seq_along(counts$axes), function(k) {
    triples <- neighbour_triples(counts, k, main)
    cells <- c(triples$cells)
    kept <- colSums(matrix(cells %in% lone, 3L)) == 0
    lapply(bases, function(name) {
      base <- counts[[name]][cells]
      gap <- colSums(triples$contrast * sqrt(counts$events[cells] / base))
      squares <- gap^2 / colSums(triples$contrast^2 * noise[cells] / base) / left[[name]]
      trimmed_scatter(squares[kept])
    })
  }), recursive = FALSE))
  if (length(found)) {
    as.list(found[which.min(found[, 1L] * found[, 2L] / stats::qchisq(0.1, found[, 2L])), ])
  }
}

#' @inheritParams main_cells
#' @param values Numeric vector, one per cell.
#' @param k Integer, the number of an axis.
#' @return Numeric vector: `values` less the median of up to seven neighbours along that axis,
#'   carried along their slope. A step or a smooth trend leaves nothing.
#' @noRd
above_neighbours <- function(values, counts, k) {
  middle <- function(x) {
    stats::runmed(x, min(7L, length(x) - 1L + length(x) %% 2L), endrule = "constant")
  }
  stats::ave(values, line_positions(counts, k)$line, FUN = function(line) {
    if (length(line) > 3L) line <- line - cumsum(c(0, middle(diff(line))))
    line - middle(line)
  })
}

#' @inheritParams line_positions
#' @param scale Numeric vector, each cell's dispersion.
#' @return Numeric vector, the events that each cell would have at its neighbours' crude rate.
#' @noRd
neighbours_events <- function(counts, k, scale = 1) {
  events <- counts$events + scale / 2
  events / exp(above_neighbours(log(events / counts$central), counts, k))
}

#' @inheritParams triple_scatter
#' @return As `triple_scatter()`, without the cells that lie far from their neighbours. In a short
#'   line, lesser jumps would otherwise lead the trimmed mean up to the greater.
#' @noRd
local_scatter <- function(counts, bases = c("expected", "central")) {
  main <- main_cells(counts)
  local <- triple_scatter(counts, which(main), bases)
  if (is.null(local) || local$scatter < 2) {
    return(local)
  }
  squares <- Reduce(pmax, lapply(seq_along(counts$axes), function(k) {
    counts$weights * poisson_deviance(counts$events, neighbours_events(counts, k))
  }))
  # Many cells are their neighbours' median, which brings this quantile to about the variance.
  typical <- min(local$scatter, max(stats::quantile(squares[main], 0.65, names = FALSE), 1))
  triple_scatter(counts, which(main), bases, which(squares > lone_limit^2 * typical)) %||% local
}

# Standard deviations from its neighbours beyond which a cell is left out of the scatter.
lone_limit <- 4.5
