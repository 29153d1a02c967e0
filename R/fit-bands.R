#' Where the bands of one stratum lie on its grid
#'
#' @inheritParams new_grid
#' @param units Named list from `spread_bands()`, for those rows.
#' @param places Integer vector, the place on the grid of each of its cells.
#' @param central Numeric vector, the equivalent exposure of those rows.
#' @return Named list. For each band: its `row` in `x`; the place of the `holder` of its events;
#'   `width`, the count of its cells, `NA` if it is open on some axis; `central` and `initial`, as
#'   given; and in `starts` its first value on each axis that has bands, named by `band_columns()`.
#'   For each cell of a band: that `band`, its `place`, and its `share` of the exposure.
#' @noRd
new_bands <- function(x, rows, meta, units, places, central) {
  given <- take_rows(x, rows)
  band <- units$row
  columns <- band_columns(meta)
  widths <- width_columns(meta)
  holds <- TRUE
  for (axis in names(columns)) {
    rank <- units$cells[[axis]] - given[[axis]][band] + 1L
    centres <- vapply(split(units$share * rank, band), sum, 0, USE.NAMES = FALSE)
    holds <- holds & rank == common_centres(centres, given[[axis]], given[[widths[[axis]]]])[band]
  }
  list(
    row = rows, holder = places[holds],
    starts = stats::setNames(lapply(.subset(given, names(columns)), as.integer), columns),
    width = replace(tabulate(band), is_open_cell(given, meta), NA), central = central,
    initial = given$initial, band = band, place = places, share = units$share
  )
}

#' The same closed band is held at the same value in every line of a surface
#'
#' Otherwise a smoother would read the differences between lines as a shape within the band.
#'
#' @param centres Numeric vector, the mean rank of each band's exposure along an axis.
#' @param from,width Numeric vectors, the bands on that axis.
#' @return Numeric vector of whole ranks.
#' @noRd
common_centres <- function(centres, from, width) {
  centres <- ifelse(is.na(width), centres, stats::ave(centres, paste(from, width)))
  # Rounding error must not pick the side of the middle where exposure is even.
  round(round(centres, 9L))
}

#' @param meta Named list from `describe_axes()`.
#' @return Named character vector: for each axis in bands, the column of a fit that names them.
#' @noRd
band_columns <- function(meta) {
  widths <- width_columns(meta)
  columns <- stats::setNames(sub("width$", "band", widths), names(widths))
  # A stratum may be a band of amounts.
  taken <- columns %in% meta$strata
  replace(columns, taken, paste0(names(columns)[taken], "_band"))
}

#' @param grid Named list from `new_grid()`, in bands.
#' @return `grid`, whose open bands weigh as little as the doubt on their rates warrants.
#' @noRd
doubt_open_bands <- function(grid) {
  open <- grid$bands$holder[is.na(grid$bands$width)]
  grid$weights[open] <- grid$weights[open] / (1 + grid$events[open] * open_band_doubt^2)
  grid
}

#' @param grid Named list from `new_grid()`, in bands.
#' @param log_mu Numeric vector, one per cell.
#' @return Numeric vector: the log of each band's mean rate over the rate of the cell that holds it.
#' @noRd
band_factors <- function(grid, log_mu) {
  bands <- grid$bands
  relative <- exp(pmin(log_mu[bands$place] - log_mu[bands$holder][bands$band], 30))
  log(as.vector(rowsum(bands$share * relative, bands$band)))
}

#' @inheritParams band_factors
#' @param factors Numeric vector from `band_factors()`.
#' @return `grid`, in which a holder's exposure times its rate gives its whole band's events.
#' @noRd
scale_band_exposure <- function(grid, factors) {
  bands <- grid$bands
  grid$central[bands$holder] <- bands$central * exp(factors)
  initial <- bands$initial + bands$central * expm1(factors)
  grid$initial[bands$holder] <- pmax(initial, grid$events[bands$holder])
  grid$bands$factors <- factors
  grid
}

#' @param grid Named list from `new_grid()`.
#' @return Numeric vector, each cell's exposure before any scaling within bands.
#' @noRd
given_exposure <- function(grid) {
  bands <- grid[["bands"]]
  if (is.null(bands)) grid$central else replace(grid$central, bands$holder, bands$central)
}

#' @param fit A `lexi_fit`.
#' @return Integer vector: for each row of its experience, the row of the fit's cells that holds it.
#' @noRd
experience_places <- function(fit) {
  grids <- lapply(fit$parts, `[[`, "grid")
  starts <- cumsum(c(0L, lengths(lapply(grids, `[[`, "events"))))
  strata <- group_rows(fit$experience, fit$meta$strata)
  places <- Map(function(grid, rows, start) {
    start + grid[["bands"]]$holder %||% cell_places(grid$axes, take_rows(fit$experience, rows))
  }, grids, strata, starts[seq_along(grids)])
  unlist(places)[order(unlist(strata))]
}

#' @param fit A `lexi_fit`.
#' @return A `lexi_experience` of cells one unit wide: the fit's own; or its bands, named in the
#'   `band_columns()`, with their exposure spread as the fit has it.
#' @noRd
spread_experience <- function(fit) {
  columns <- band_columns(fit$meta)
  if (!length(columns)) {
    return(fit$experience)
  }
  cells <- lapply(fit$parts, function(stratum_fit) {
    grid <- stratum_fit$grid
    bands <- grid$bands
    cells <- take_rows(grid_cells(grid$axes), bands$place)
    starts <- take_rows(cells[names(columns)], match(bands$band, bands$band))
    with_keys(grid$stratum, c(cells, stats::setNames(starts, columns), list(
      events = grid$events[bands$place], central = bands$central[bands$band] * bands$share,
      initial = bands$initial[bands$band] * bands$share
    )))
  })
  new_experience(stack_frames(cells), without_bands(fit$meta))
}
