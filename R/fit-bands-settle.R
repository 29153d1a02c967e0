# An error in a band's rate that is below that of spreading its exposure, however many its events.
settled_error <- 0.005

# The rounds in which a method may change what it has `decided`.
free_rounds <- 4L

# How far the log rates of a band may bow from a straight line before they are mostly guesswork.
# Infancy in bands of 0 and 1-4 gives about 1, and the accident hump in five-year bands 0.2.
max_band_bow <- 0.4

#' Graduate a grid, and say what was made of its cells
#'
#' @param grid Named list from `stratum_grid()`.
#' @param graduate_grid Function, as `fit_strata()` takes it.
#' @return Named list from `new_stratum_fit()`.
#' @noRd
graduate_stratum <- function(grid, graduate_grid) {
  stratum_fit <- if (is.null(grid[["bands"]])) {
    new_stratum_fit(grid, graduate_grid(grid))
  } else {
    settle_bands(grid, graduate_grid)
  }
  if (any(grid[["uneven"]])) stratum_fit$notes <- c(stratum_fit[["notes"]], timing_note(grid))
  stratum_fit
}

#' Graduate until the rates within each band are those that scaled its exposure
#'
#' @inheritParams graduate_stratum
#' @return Named list from `new_stratum_fit()`.
#' @noRd
settle_bands <- function(grid, graduate_grid) {
  holder <- grid$bands$holder
  noise <- 1 / sqrt(grid$events[holder] + 1)
  stride <- 1
  move <- 0
  for (round in seq_len(30L)) {
    stratum_fit <- new_stratum_fit(grid, graduate_grid(grid))
    # A choice between two near equals could swing for ever.
    if (round == free_rounds) grid$decided <- stratum_fit[["decided"]]
    before <- move
    move <- (band_factors(grid, stratum_fit$log_mu) - grid$bands$factors) / noise
    if (max(abs(move)) < 1e-3 || stride < 0.1) break
    # Slow progress needs whole steps. It is a swing back that needs shorter ones.
    if (sum(move * before) < 0 && max(abs(move)) > 0.8 * max(abs(before))) stride <- stride / 2
    grid <- scale_band_exposure(grid, grid$bands$factors + stride * move * noise)
  }
  grid$decided <- NULL
  stratum_fit$grid <- scale_band_exposure(grid, band_factors(grid, stratum_fit$log_mu))
  doubt <- 1 / sqrt((grid$weights * grid$events)[holder] + 1)
  describe_bands(stratum_fit, settled = all(abs(move * noise) <= pmax(doubt / 2, settled_error)))
}

#' @param stratum_fit Named list from `new_stratum_fit()`, in bands.
#' @param settled Flag: its rates are those that scaled its exposure.
#' @return `stratum_fit`, with the columns that name each cell's band, and what a reader must know.
#' @noRd
describe_bands <- function(stratum_fit, settled) {
  bands <- stratum_fit$grid$bands
  band <- bands$band[match(seq_along(stratum_fit$log_mu), bands$place)]
  stratum_fit$columns <- c(stratum_fit[["columns"]], lapply(bands$starts, `[`, band))
  notes <- if (identical(names(bands$starts), "band")) {
    c(
      "Only age bands were seen: each has one residual, at its central age.",
      "The ages in the open band are inferred, so it is given little weight."
    )
  } else {
    c(
      "Only bands were seen: each has one residual, at its central cell.",
      "The reach of an open band is inferred, so it is given little weight."
    )
  }
  stratum_fit$notes <- c(
    stratum_fit[["notes"]], notes[c(TRUE, anyNA(bands$width))],
    if (length(stratum_fit$grid[["continued"]])) {
      "The reference ends within the open band, and was continued along its last slope."
    }
  )
  stratum_fit$cautions <- c(
    stratum_fit[["cautions"]], bowing_caution(stratum_fit),
    if (!settled) "The rates within the bands did not settle: smooth more, or fit a law."
  )
  stratum_fit
}

#' Only a band's total is seen, so a sharp bend within it is the smoother's invention
#'
#' @inheritParams describe_bands
#' @return String that names such bands, or `NULL`. A law or a reference brings its own bends.
#' @noRd
bowing_caution <- function(stratum_fit) {
  if (length(stratum_fit[["theta"]])) {
    return(NULL)
  }
  grid <- stratum_fit$grid
  bands <- grid$bands
  # A jump is no bend, but its size may bend along its line.
  levels <- lapply(stratum_fit[["jumps"]], function(site) replace(site, "effect", site$estimate))
  ratio <- stratum_fit$log_mu - grid$log_reference - jump_effect(levels, length(grid$events))
  cells <- take_rows(grid_cells(grid$axes), bands$place)
  first <- which(!duplicated(bands$band))
  last <- which(!duplicated(bands$band, fromLast = TRUE))
  bow <- 0
  for (axis in names(cells)) {
    beside <- function(step) {
      ratio[cell_places(grid$axes, replace(cells, axis, list(cells[[axis]] + step)))]
    }
    bend <- abs(beside(-1L) - 2 * ratio[bands$place] + beside(1L))
    bend <- as.vector(rowsum(bend, bands$band, na.rm = TRUE)) / tabulate(bands$band)
    span <- cells[[axis]][last] - cells[[axis]][first] + 1
    bow <- pmax(bow, bend * (span^2 - 1) / 8)
  }
  # Where the interval is as wide as the bow, it has said enough.
  limit <- pmax(max_band_bow, 2 * stratum_fit$se[bands$holder], na.rm = TRUE)
  bowed <- which(bow > limit & !is.na(bands$width))
  if (length(bowed)) {
    sprintf(paste(
      "The rates bend sharply within the band from %s, where only their mean can be trusted.",
      "Use narrower bands, a `reference` that has this shape, or a law."
    ), name_cells(grid, bands$place[first[bowed]]))
  }
}
