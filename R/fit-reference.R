#' Give a grid the log force of its reference
#'
#' A table of rounded survivors has a rate of 0 wherever nobody left. No ratio to that exists, and
#' the user cannot take one cell out of a grid, so it is bridged along the last axis.
#'
#' @param grid Named list from `new_grid()`.
#' @param reference A `lexi_table`, or `NULL`.
#' @return `grid`, with `log_reference` and, if there are any, the places of the `bridged` cells.
#' @noRd
lay_reference <- function(grid, reference) {
  if (is.null(reference)) {
    return(grid)
  }
  cells <- grid_cells(grid$axes)
  given <- reference_log_force(reference, grid, cells)
  offset <- given
  if (any(given == -Inf)) {
    lines <- matrix(given, length(grid$axes[[length(grid$axes)]]))
    offset <- as.vector(apply(lines, 2L, bridge_zeros))
    grid$bridged <- which(offset != given)
  }
  grid$log_reference <- check_offset(offset, cells)
  grid$has_reference <- TRUE
  grid
}

#' @param log_force Numeric vector.
#' @return `log_force`, with each `-Inf` interpolated if two or more values are finite.
#' @noRd
bridge_zeros <- function(log_force) {
  known <- which(is.finite(log_force))
  zeros <- which(log_force == -Inf)
  if (length(known) < 2L) {
    return(log_force)
  }
  replace(log_force, zeros, stats::approx(known, log_force[known], zeros, rule = 2L)$y)
}

#' @param grid Named list from `stratum_grid()`.
#' @return String, or `NULL` if the reference was used as it is.
#' @noRd
bridging_caution <- function(grid) {
  if (length(grid[["bridged"]])) {
    sprintf(
      "The reference has a rate of 0 at %s: it was interpolated from the cells beside.",
      name_cells(grid, grid$bridged)
    )
  }
}

#' @inheritParams lay_reference
#' @param cells Data frame of axes, on the grid or beyond it.
#' @return Numeric vector: the reference's log force in each cell, or 0 without one.
#' @noRd
reference_offset <- function(reference, grid, cells) {
  if (is.null(reference)) {
    return(numeric(nrow(cells)))
  }
  offset <- grid$log_reference[cell_places(grid$axes, lapply(cells, floor))]
  beyond <- is.na(offset)
  if (any(beyond)) offset[beyond] <- reference_log_force(reference, grid, take_rows(cells, beyond))
  check_offset(offset, cells)
}

#' @inheritParams reference_offset
#' @return Numeric vector, one per cell; it is infinite where `q` is 0 or 1.
#' @noRd
reference_log_force <- function(reference, grid, cells) {
  keys <- new_frame(c(take_rows(grid$stratum, rep(1L, nrow(cells))), lapply(cells, floor)))
  log(table_force(reference, keys, grid$meta))
}

#' @param offset Numeric vector, a log force per cell.
#' @inheritParams reference_offset
#' @return `offset`, if it is finite.
#' @noRd
check_offset <- function(offset, cells) {
  if (!all(is.finite(offset))) {
    faulty <- label_rows(take_rows(cells, !is.finite(offset)), names(cells))
    stop_lexi(c(
      "{.arg reference} has {.code q} of 0 or 1 at {first_few(dQuote(faulty, FALSE), 3L)}.",
      i = "No ratio to it exists there: keep to a range without these cells, with {.fn subset}."
    ), "range")
  }
  offset
}
