# What lies behind a dispersion: a few cells, a wrong shape, or scatter in every cell.

# No fit stands on a dispersion beyond this, if it leaves a typical cell worth under five events.
vast_dispersion <- 30

#' Tell the causes of a dispersion apart
#'
#' @inheritParams main_cells
#' @param size Number, the size of the tests. Each is decisive at a tenth of it.
#' @return Named list:
#'   * `dispersion` as measured, and the flags `large` and `vast`;
#'   * `scatter` and `df` from `local_scatter()`; `NA` where nothing can be tested;
#'   * `cause`: `"cells"`, `"shape"`, `"scatter"` or `NA`;
#'   * `p_jumps` and `p_shape`, the p-values of the first two, and `share`, the part of Pearson's
#'     statistic that lies in the jumps;
#'   * for each cell: `scale`, the dispersion that scatter explains; `p_value`, corrected for their
#'     number; and the flags `jump`, `worst` (the few that add most to the dispersion) and `peak`.
#' @noRd
find_misfit <- function(counts, size) {
  misfit <- measure_misfit(counts)
  main <- main_cells(counts)
  typical <- exp(mean(log(counts$weights * counts$expected)[main]))
  local <- if (sum(1 - counts$leverage) >= 1) local_scatter(counts)
  # Thin cells of amounts have tails that no scale describes.
  if (!is.null(local) && (local$scatter <= mild_dispersion || typical >= 5 * local$scatter)) {
    misfit[names(local)] <- local
    # Duplicates multiply every variance alike, and heterogeneity adds more to larger cells.
    growing <- 1 + (local$scatter - 1) * counts$expected / typical
    misfit$scale <- pmax(local$scatter / counts$weights, growing, 1 / counts$weights, 1)
    # Few cells give a scale of few degrees of freedom, which must not shield so wide a gulf.
    gulf <- misfit$large && misfit$dispersion > vast_dispersion && local$scatter <= mild_dispersion
    if (gulf) size <- min(10 * size, 0.5)
    misfit <- test_misfit(misfit, counts, main, size)
  }
  # A large dispersion needs less proof where it is plain what it is not.
  plain <- misfit$large && isTRUE(misfit$scatter <= mild_dispersion)
  concentrated <- misfit$large && misfit$share > 0.5
  decisive <- c(
    cells = misfit$p_jumps < if (concentrated) size else size / 10,
    shape = misfit$p_shape < if (plain) size else size / 10, scatter = misfit$large
  )
  misfit$cause <- names(which(decisive))[1L]
  misfit$peak <- if (misfit$cause %in% "scatter") likely_peaks(misfit, counts) else FALSE
  misfit$vast <- misfit$large && misfit$dispersion > max(vast_dispersion, typical / 5)
  misfit
}

#' @inheritParams main_cells
#' @return Named list, as from `find_misfit()` before any test, with each cell's Pearson `terms`.
#' @noRd
measure_misfit <- function(counts) {
  cells <- lapply(counts[c("events", "expected")], `*`, counts$weights)
  variance <- counts$weights * counts$variance + (counts$weights * counts$error)^2
  dispersion <- cushioned_dispersion(cells$events, cells$expected, variance, counts$leverage)
  terms <- (cells$events - cells$expected)^2 / pmax(variance, thin_limit(cells$events))
  falling <- order(-terms)
  worst <- falling[seq_len(min(sum(cumsum(terms[falling]) < sum(terms) / 2) + 1L, 5L))]
  # With few events or little freedom, chance alone gives a large ratio.
  beyond_chance <- sum(terms) > 20 && sum(1 - counts$leverage) >= 1
  list(
    dispersion = dispersion, large = isTRUE(dispersion > mild_dispersion) && beyond_chance,
    scatter = NA_real_, df = NA_real_, p_jumps = NA_real_, p_shape = NA_real_, share = 0,
    terms = terms, p_value = rep(1, length(terms)), jump = logical(length(terms)),
    worst = seq_along(terms) %in% worst
  )
}

#' @param misfit Named list from `measure_misfit()`, with `scale` and `df`.
#' @param main Logical vector from `main_cells()`.
#' @inheritParams find_misfit
#' @return `misfit`, with its p-values and its jumps.
#' @noRd
test_misfit <- function(misfit, counts, main, size) {
  squares <- scaled_squares(counts, counts$expected, misfit$scale, counts$error)
  # A fit that bends towards a jump leaves less of it in the residual.
  p_value <- cell_chance(counts$tested * squares / pmax(1 - counts$leverage, 0.2), misfit$df)
  misfit$p_value <- p_value
  misfit$p_jumps <- 1
  near <- FALSE
  if (misfit$large || any(p_value < 1) || any(counts$error > 0)) {
    found <- lapply(seq_along(counts$axes), jumps_along, counts, misfit, size)
    gather <- function(name, combine) Reduce(combine, lapply(found, `[[`, name))
    p_jump <- gather("p_value", pmin)
    misfit$p_jumps <- min(p_jump)
    # A jump that is certain vouches for its like, which are then named on weaker evidence.
    misfit$jump <- p_jump < if (misfit$p_jumps < size / 10) max(size, 0.5) else size
    near <- misfit$jump | (gather("near", `|`) & any(misfit$jump))
    misfit$share <- misfit_share(misfit, counts, near)
  }
  rest <- main & !misfit$jump
  freedom <- max(sum(1 - counts$leverage[rest]), 1)
  ratio <- sum(squares[rest]) / freedom
  p_rest <- if (ratio > 2) stats::pf(ratio, freedom, misfit$df, lower.tail = FALSE) else 1
  misfit$p_shape <- min(2 * p_rest, 2 * p_value[!misfit$jump], 1)
  misfit
}
