# Which cells a fit misses, and which of those are jumps.

# A rate that is wrong by this factor, beyond all doubt, is grossly wrong.
gross_ratio <- 1.5

#' @param squares Numeric vector, a squared residual per cell.
#' @param df Number, the degrees of freedom of their scale.
#' @return Numeric vector of p-values, with Bonferroni's correction.
#' @noRd
cell_chance <- function(squares, df) {
  pmin(length(squares) * stats::pf(squares, 1, df, lower.tail = FALSE), 1)
}

#' @inheritParams main_cells
#' @param expected,scale,error Numeric vectors: the mean of each cell's events, their dispersion,
#'   and the standard error of that mean.
#' @return Numeric vector of squared deviance residuals, about 1 if all is so.
#' @noRd
scaled_squares <- function(counts, expected, scale, error) {
  # One event, or one claim, is no surprise in a cell however thin.
  raised <- pmin(pmax(expected, ifelse(scale > mild_dispersion, 2, 0.5) * scale), counts$events)
  expected <- pmax(expected, raised)
  variance <- counts$variance / counts$expected * scale + error^2 / expected
  # Large claims and repeated policies give an upper tail more like a log-normal one.
  skew <- scale > 2 & counts$events > expected
  deviance <- poisson_deviance(counts$events, expected)
  ifelse(skew, expected * log(counts$events / expected)^2, deviance) / variance
}

#' The evidence that each cell is a jump along one axis, which the rates do not follow
#'
#' @inheritParams line_positions
#' @inheritParams test_misfit
#' @return Named list: each cell's `p_value`, and the flag `near` of `ringing_jumps()`.
#' @noRd
jumps_along <- function(k, counts, misfit, size) {
  scale <- misfit$scale
  miss <- log((counts$events + scale / 2) / (counts$expected + scale / 2))
  rise <- above_neighbours(miss, counts, k)
  beside <- neighbours_events(counts, k, scale)
  crude <- log((counts$events + scale / 2) / beside)
  step <- line_positions(counts, k)$step
  # At the end of a line, a steep start looks like a small jump.
  least <- ifelse(step %in% range(step), log(gross_ratio), 0)
  noise <- sqrt(scale / pmax(counts$events, counts$expected))
  height <- pmin(rise * sign(miss), crude * sign(miss))
  # A great jump also disturbs the medians around it a little.
  apart <- height > pmax(abs(miss) / 2, 3.3 * noise, least, min(max(height) / 6, 0.3))
  p_value <- ifelse(apart, misfit$p_value, 1)
  if (counts$own) {
    lone <- cell_chance(scaled_squares(counts, beside, 1.5 * scale, 0), misfit$df)
    lone[abs(crude) < pmax(least, log(1.3))] <- 1
    found <- ringing_jumps(k, counts, misfit, lone, p_value, size)
    found$p_value <- with_tails(k, counts, found$p_value, sign(crude))
    return(found)
  }
  if (any(counts$error > 0)) {
    # The error of a fit is mostly shared by neighbours, and that part explains no jump.
    shared <- counts$expected * exp(miss - rise)
    lone <- cell_chance(scaled_squares(counts, shared, 1.3 * scale, counts$own_error), misfit$df)
    inner <- step > min(step) + 1L & step < max(step) - 1L
    p_value <- ifelse(apart & inner & height > log(1.3), pmin(lone, p_value), p_value)
  }
  list(p_value = p_value, near = FALSE)
}

#' The cell after a shock belongs to it if it is still on its way back, even where a bent fit
#' passes through it by luck
#'
#' @inheritParams line_positions
#' @param p_value,side Numeric vectors: the evidence that each cell is a jump, and its sign.
#' @return `p_value`, in which such a cell has that of its shock.
#' @noRd
with_tails <- function(k, counts, p_value, side) {
  at <- line_positions(counts, k)
  key <- at$line * (max(at$step) + 2) + at$step
  before <- match(key - 1, key)
  after <- match(key + 1, key)
  events <- counts$events + 0.5
  back <- side[before] * log(events / counts$central / (events / counts$central)[after])
  tails <- which(back > pmax(3 * sqrt(1 / events + 1 / events[after]), 0.25))
  replace(p_value, tails, pmin(p_value[tails], p_value[before[tails]]))
}

#' A flexible fit may reach a jump, and miss the cells around it instead
#'
#' @param lone,p_value Numeric vectors of p-values: that a cell's crude rate is in line with its
#'   neighbours', and that it is no missed jump.
#' @inheritParams jumps_along
#' @return Named list: `p_value`, with such jumps; and `near`, the cells within three of one.
#' @noRd
ringing_jumps <- function(k, counts, misfit, lone, p_value, size) {
  at <- line_positions(counts, k)
  jumps <- which(lone < size)
  key <- at$line * (max(at$step) + 4) + at$step
  around <- matrix(match(outer(-3:3, key[jumps], `+`), key), 7L)
  near <- seq_along(key) %in% around
  inflated <- misfit$large && misfit$dispersion > 3 * misfit$scatter &&
    misfit_share(misfit, counts, near) > 0.5
  missed <- vapply(seq_along(jumps), function(j) min(misfit$p_value[around[, j]], na.rm = TRUE), 0)
  p_value[jumps] <- pmin(p_value[jumps], pmax(lone[jumps], if (inflated) 0 else missed))
  list(p_value = p_value, near = near)
}

#' @inheritParams jumps_along
#' @param picked Logical vector.
#' @return Number, the share of Pearson's statistic in those cells. A miss under 3% counts for
#'   nothing: among millions of events it is significant, and no jump.
#' @noRd
misfit_share <- function(misfit, counts, picked) {
  material <- abs(counts$events / counts$expected - 1) > 0.03
  sum(misfit$terms[picked & material]) / max(sum(misfit$terms), 1e-100)
}

#' In thin data a few real peaks cannot be told from scatter, and the user may know of them
#'
#' @inheritParams jumps_along
#' @return Logical vector: up to five cells far above their rates, if they make most of Pearson's
#'   statistic.
#' @noRd
likely_peaks <- function(misfit, counts) {
  peak <- counts$events > 1.2 * counts$expected & misfit$terms > max(misfit$terms / 8, 4)
  peak & sum(peak) <= 5L & misfit_share(misfit, counts, peak) > 0.5
}

#' @param where Character vector from `name_places()`.
#' @inheritParams fill_phrase
#' @return Character vector that can stand in a sentence, even if the list was cut.
#' @noRd
places_in_words <- function(where, words = result_phrases) {
  cut <- which(endsWith(where, ", ..."))
  shown <- sub(", [.]+$", "", where[cut])
  replace(where, cut, fill_phrase("elsewhere", where = shown, words = words))
}

#' Name some jumps, as whole lines where they lie so
#'
#' @inheritParams main_cells
#' @param jump Logical vector with a true value.
#' @return Named list of strings: `where`, and `declared`, the `jumps` of [graduate()] that keeps
#'   them, or `NA` if they are lone cells of a surface or too many to type, or if the fit has
#'   others, which that would drop.
#' @noRd
name_jumps <- function(counts, jump) {
  cells <- take_rows(grid_cells(counts$axes), counts$place)
  for (axis in names(cells)) {
    share <- rowsum(counts$expected * jump, cells[[axis]]) / rowsum(counts$expected, cells[[axis]])
    values <- sort(unique(cells[[axis]]))[share > 1 / 3]
    jumped <- cells[[axis]][jump]
    if (length(cells) > 1L) values <- intersect(values, jumped[duplicated(jumped)])
    if (mean(jumped %in% values) >= 0.75) {
      declared <- sprintf("list(%s = %s)", axis, sprintf(
        if (length(values) > 1L) "c(%s)" else "%s", toString(values)
      ))
      return(list(
        where = name_places(new_frame(rlang::set_names(list(values), axis))),
        declared = if (length(values) <= 12L && !counts$keeps) declared else NA_character_
      ))
    }
  }
  list(where = name_places(take_rows(cells, jump)), declared = NA_character_)
}
