# The events that a table leads one to expect of an experience, for A/E and for credibility.

# The expected events of a closed band are uncertain by this multiple of the variance of the log
# rate within it: 0.5% for five years of age, 2% for ten and 8% for twenty.
closed_band_doubt <- 0.25

# The error in expected events from which the user is told, if chance does not hide it.
max_band_doubt <- 0.02

#' @param x Any value, the user's experience.
#' @return A `lexi_experience` of sound cells on any number of axes.
#' @noRd
as_comparable <- function(x) {
  x <- as_graduable(x, seq_along(table_axes), bands = TRUE)
  meta <- frame_meta(x)
  check_bands(unique(new_frame(.subset(x, cell_keys(meta)))), meta)
  x
}

#' @param x A `lexi_experience`.
#' @param reference A `lexi_table`.
#' @param amounts Flag: weigh by amounts.
#' @return Named list: the `pieces` from `table_pieces()`, with the `expected` events of each; and
#'   for each cell its `expected` events and their `doubt`, a standard error that bands cause.
#' @noRd
expect_events <- function(x, reference, amounts = FALSE) {
  meta <- frame_meta(x)
  exposure <- function(name) .subset2(x, paste0(name, if (amounts) "_amount"))
  cells <- new_frame(c(.subset(x, cell_keys(meta)), list(central = exposure("central"))))
  pieces <- covered_pieces(reference, cells, meta)
  # Where the force is infinite, all who enter are expected.
  pieces$expected <- pieces$share * ifelse(
    is.finite(pieces$mu), pieces$mu * cells$central[pieces$cell], exposure("initial")[pieces$cell]
  )
  expected <- sum_by(pieces$expected, pieces$cell)
  doubt <- if (has_bands(x)) band_doubt(pieces, is_open_cell(cells, meta)) else 0
  list(pieces = pieces, expected = expected, doubt = doubt * expected)
}

#' @param pieces Named list from `table_pieces()`.
#' @param open Logical vector, a value per cell: it has an open end.
#' @return Numeric vector, the relative error of each cell's force that comes from not knowing where
#'   its exposure lies.
#' @noRd
band_doubt <- function(pieces, open) {
  mean <- mean_force(pieces)[pieces$cell]
  variance <- sum_by(pieces$share * (pieces$mu / mean - 1)^2, pieces$cell)
  variance[is.na(variance)] <- 0
  ifelse(open, pmin(variance, open_band_doubt), closed_band_doubt * variance)
}

#' @param expected,variance Numeric vectors, a value per group of cells: its expected events, and
#'   the sum of its cells' squared doubts.
#' @return `NULL`, invisibly, after a warning if bands blur a ratio by more than chance does.
#' @noRd
warn_band_doubt <- function(expected, variance) {
  error <- sqrt(variance) / expected
  blurred <- which(error > max_band_doubt & variance > expected / 4)
  if (length(blurred)) {
    warn_lexi(c(
      "Expected events may be off by {format_percent(round(max(error[blurred]), 2L))}: the table
       varies within open or wide bands, where the spread of the exposure is only inferred.",
      i = "Use single ages or narrower bands, or leave the widest out with {.fn subset}."
    ), "bands")
  }
}
