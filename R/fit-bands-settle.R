#' Graduate a grid; in bands, until the rates within each are those that scaled its exposure
#'
#' @param grid Named list from `stratum_grid()`.
#' @param graduate_grid Function, as `fit_strata()` takes it.
#' @return Named list from `new_stratum_fit()`.
#' @noRd
graduate_part <- function(grid, graduate_grid) {
  if (is.null(grid[["bands"]])) {
    return(new_stratum_fit(grid, graduate_grid(grid)))
  }
  noise <- 1 / sqrt(grid$events[grid$bands$holder] + 1)
  stride <- 1
  distance <- Inf
  for (round in seq_len(30L)) {
    stratum_fit <- new_stratum_fit(grid, graduate_grid(grid))
    move <- band_factors(grid, stratum_fit$log_mu) - grid$bands$factors
    before <- distance
    distance <- max(abs(move) / noise)
    if (distance < 1e-3 || stride < 0.1) break
    if (distance > 0.8 * before) stride <- stride / 2
    grid <- scale_band_exposure(grid, grid$bands$factors + stride * move)
  }
  stratum_fit$grid <- scale_band_exposure(grid, band_factors(grid, stratum_fit$log_mu))
  describe_bands(stratum_fit, settled = distance <= 0.5)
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
  stratum_fit$notes <- c(stratum_fit[["notes"]], notes[c(TRUE, anyNA(bands$width))])
  stratum_fit$cautions <- c(
    stratum_fit[["cautions"]],
    if (!settled) "The rates within the bands did not settle: smooth more, or fit a law."
  )
  stratum_fit
}
