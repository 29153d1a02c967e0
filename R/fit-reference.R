#' Give a grid the log force of its reference
#'
#' A table of rounded survivors has a rate of 0 wherever nobody left. No ratio to that exists, and
#' the user cannot take one cell out of a grid, so it is bridged along the last axis. Nor can the
#' user cut short an open band, so the reference is continued to its end.
#'
#' @param grid Named list from `new_grid()`.
#' @param reference A `lexi_table`, or `NULL`.
#' @return `grid`, with `log_reference` and the places of any `bridged` and `continued` cells.
#' @noRd
lay_reference <- function(grid, reference) {
  if (is.null(reference)) {
    return(grid)
  }
  cells <- grid_cells(grid$axes)
  spare <- inferred_cells(grid)
  given <- reference_log_force(reference, grid, cells, required = !spare)
  check_open_force(reference, with_keys(grid$stratum, cells), grid$meta)
  offset <- given
  if (-Inf %in% given) {
    lines <- lines_along(given, grid$axes, length(grid$axes))
    offset <- as.vector(apply(lines, 2L, bridge_zeros))
    grid$bridged <- which(offset != given)
  }
  lacking <- spare & !is.finite(offset)
  if (any(lacking)) {
    offset <- continue_reference(offset, lacking, grid$axes)
    grid$continued <- which(lacking)
  }
  grid$log_reference <- check_offset(offset, cells)
  grid$has_reference <- TRUE
  grid
}

#' @inheritParams lay_reference
#' @return Logical vector: the cell is on the grid only for the inferred reach of an open band.
#' @noRd
inferred_cells <- function(grid) {
  bands <- grid[["bands"]]
  open <- is.na(bands$width)
  stated <- c(bands$holder, bands$place[!open[bands$band]])
  replace(rep(any(open), length(grid$events)), stated, FALSE)
}

#' @param offset Numeric vector, a log force per cell.
#' @param lacking Logical vector, the cells to fill.
#' @param axes Named list, the grid's axes.
#' @return `offset`, in which each of those follows on from the two before it along some axis.
#' @noRd
continue_reference <- function(offset, lacking, axes) {
  limit <- log(max_edge_ratio)
  for (axis in names(axes)) {
    places <- lines_along(seq_along(offset), axes, axis)
    for (k in seq_len(nrow(places))[-1L]) {
      last <- offset[places[k - 1L, ]]
      slope <- last - offset[places[max(k - 2L, 1L), ]]
      slope <- ifelse(is.finite(slope), pmin(pmax(slope, -limit), limit), 0)
      filled <- lacking[places[k, ]] & is.finite(last)
      offset[places[k, filled]] <- (last + slope)[filled]
      lacking[places[k, filled]] <- FALSE
    }
  }
  offset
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

#' @param grid Named list from `new_grid()`.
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

#' A reference's log force in any cells
#'
#' A cell that starts between two whole values lies partly in each, and has their mean force.
#'
#' @inheritParams lay_reference
#' @param cells Data frame of axes, on the grid or beyond it, possibly fractional.
#' @return Numeric vector, one per cell; 0 without a reference.
#' @noRd
reference_offset <- function(reference, grid, cells) {
  if (is.null(reference)) {
    return(numeric(nrow(cells)))
  }
  offset_at <- function(whole, required) {
    offset <- grid$log_reference[cell_places(grid$axes, whole)]
    beyond <- is.na(offset)
    if (any(beyond)) {
      offset[beyond] <- reference_log_force(reference, grid, take_rows(whole, beyond), required)
    }
    offset
  }
  first <- check_offset(offset_at(new_frame(lapply(cells, floor)), TRUE), cells)
  first + log(interpolate_cells(cells, function(whole) {
    # Where the reference ends, its last rate holds.
    change <- offset_at(whole, FALSE) - first
    ifelse(is.finite(change), exp(change), 1)
  }))
}

#' @inheritParams lay_reference
#' @param cells Data frame of axes, in whole numbers.
#' @param required Logical vector, one or one per cell: the reference must have a rate there.
#' @return Numeric vector, one per cell: infinite where `q` is 0 or 1, and `NA` where there is none.
#' @noRd
reference_log_force <- function(reference, grid, cells, required) {
  keys <- with_keys(grid$stratum, cells)
  mu <- known_force(reference, keys, grid$meta)
  absent <- is.na(mu) & required
  # It is the strict look-up that names the cells at fault.
  if (any(absent)) table_force(reference, take_rows(keys, absent), grid$meta)
  log(mu)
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
