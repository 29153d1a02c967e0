# The events that a table leads one to expect of an experience, for A/E, credibility and tests.

# The expected events of a closed band are uncertain by this multiple of the variance of the log
# rate within it: 0.5% for five years of age, 2% for ten and 8% for twenty.
closed_band_doubt <- 0.25

# The error in expected events from which the user is told, if chance does not hide it.
max_band_doubt <- 0.02

#' @param x A `lexi_experience`.
#' @param reference A `lexi_table`.
#' @param amounts Flag: weigh by amounts.
#' @param arg String, the name under which the user passed `reference`.
#' @return Named list: the `pieces` from `table_pieces()`, with the `expected` events of each; and
#'   the `expected` events of each cell.
#' @noRd
expect_events <- function(x, reference, amounts = FALSE, arg = "reference") {
  meta <- frame_meta(x)
  exposure <- function(name) .subset2(x, paste0(name, if (amounts) "_amount"))
  cells <- new_frame(c(.subset(x, cell_keys(meta)), list(central = exposure("central"))))
  pieces <- covered_pieces(reference, cells, meta, arg)
  if (!amounts) check_open_force(reference, cells, meta, arg)
  # Where the force is infinite, all who enter are expected.
  pieces$expected <- pieces$share * ifelse(
    is.finite(pieces$mu), pieces$mu * cells$central[pieces$cell], exposure("initial")[pieces$cell]
  )
  list(pieces = pieces, expected = sum_by(pieces$expected, pieces$cell))
}

#' @inheritParams expect_events
#' @param pieces Named list from `table_pieces()`.
#' @return Numeric vector, the relative error of each cell's force that comes from not knowing where
#'   its exposure lies.
#' @noRd
band_doubt <- function(x, reference, pieces) {
  meta <- frame_meta(x)
  force <- mean_force(pieces)
  variance <- sum_by(pieces$share * (pieces$mu / force[pieces$cell] - 1)^2, pieces$cell)
  # Exposure that falls into the last band may fade through it, or stop at a limit of age within it.
  # So there the effect of the inferred slope is itself in doubt.
  at_end <- Reduce(`|`, lapply(.subset(x, names(width_columns(meta))), function(from) {
    from %in% range(from)
  }))
  even <- known_force(reference, new_frame(.subset(x, cell_keys(meta))), meta)
  tilt <- at_end * (force / even - 1)
  closed <- sqrt((closed_band_doubt * variance)^2 + tilt^2)
  # On national populations, an open band's force is inferred to within about half its own spread.
  doubt <- ifelse(is_open_cell(x, meta), pmin(sqrt(variance) / 2, open_band_doubt), closed)
  replace(doubt, !is.finite(doubt), 0)
}

#' @inheritParams expect_events
#' @param counts Named list from `expect_events()`.
#' @param by Character vector, the columns of `x` by which ratios are given.
#' @return Numeric vector, the variance that bands add to each group's events, over their mean. It
#'   is 0 unless it blurs the ratio by more than chance does, which also gets a warning.
#' @noRd
warn_band_doubt <- function(x, reference, counts, by) {
  if (!has_bands(x)) {
    return(0)
  }
  keys <- union(by, names(width_columns(frame_meta(x))))
  sums <- list(.expected = counts$expected)
  sums$.doubt <- counts$expected * band_doubt(x, reference, counts$pieces)
  # One band errs alike in every stratum and duration; different bands do not.
  bands <- sum_cells(new_frame(c(.subset(x, keys), sums)), keys, names(sums))
  bands$.doubt <- bands$.doubt^2
  groups <- sum_cells(bands, by, names(sums))
  error <- sqrt(groups$.doubt) / groups$.expected
  blurred <- which(error > max_band_doubt & groups$.doubt > groups$.expected)
  if (length(blurred)) {
    warn_lexi(c(
      "Expected events may be off by {format_percent(round(max(error[blurred]), 2L))}: the table
       varies within open or wide bands, where the spread of the exposure is only inferred.",
      i = "Use single ages or narrower bands, or leave the widest out with {.fn subset}."
    ), "bands")
  }
  replace(numeric(length(error)), blurred, (groups$.doubt / groups$.expected)[blurred])
}
