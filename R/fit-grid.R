# A surface costs its cells times the square of the cells across its longest axis. Beyond this it
# takes minutes.
max_sparse_work <- 1e9

#' The record of one stratum laid on every cell that its axes span, a `grid`
#'
#' Its cells are one unit wide. A band is one observation, held by the cell at the centre of its
#' exposure; its other cells are empty, so that residuals and degrees of freedom count bands.
#'
#' @param x A `lexi_experience`.
#' @param rows Integer vector, the stratum's rows. They need have no event.
#' @param meta Named list, the description of `x`.
#' @param weights Numeric vector, one per row of `x`, or `NULL`.
#' @param timing Named list from `equivalent_exposure()`, for all of `x`.
#' @return Named list:
#'   * `stratum`: data frame of one row; `axes`: named list of consecutive integers; `meta`: the
#'     description of the grid's own cells, so without bands;
#'   * a value per cell, the last axis running fastest: `events`, `central`, `initial`, `weights`
#'     (0 where empty) and `observed` (the weighted exposure is positive);
#'   * if the events of some cells fall unevenly in their period, a value per cell: `uneven`, and
#'     the `information` that is then a factor of `weights`. Their `central` is the equivalent one;
#'   * `log_reference`, a value per cell, and the flag `has_reference`: zeros and false until
#'     `lay_reference()`, which may add `bridged` and `continued`;
#'   * `bands`, from `new_bands()`, if `x` has any. The exposure of a band is then scaled for how
#'     the rates vary within it: see `scale_band_exposure()` and `given_exposure()`.
#' @noRd
new_grid <- function(x, rows, meta = frame_meta(x), weights = NULL,
                     timing = equivalent_exposure(x)) {
  given <- lapply(.subset(x, c(meta$by, count_measures)), `[`, rows)
  for (axis in meta$by) given[[axis]] <- check_axis_values(given[[axis]], axis)
  units <- list(cells = given[meta$by], row = seq_along(rows), share = 1)
  banded <- length(width_columns(meta)) > 0L
  if (banded) units <- spread_bands(check_bands(take_rows(x, rows), meta), meta)
  cells <- .subset(units$cells, meta$by)
  axes <- spanning_axes(cells)
  check_stray_cells(axes, cells, given$central[units$row] * units$share)
  places <- cell_places(axes, cells)
  if (anyDuplicated(places)) {
    check_rows(
      seq_len(nrow(x)) %in% rows[units$row[duplicated(places)]],
      if (banded) "Bands overlap" else "Cells are repeated",
      "Give each cell one row: add experiences with `+`, not with rbind()."
    )
  }
  given$central <- timing$central[rows]
  bands <- if (banded) new_bands(x, rows, meta, units, places, given$central)
  empty <- numeric(prod(lengths(axes)))
  holders <- bands$holder %||% places
  lay <- function(values) replace(empty, holders, values)
  grid <- list(
    stratum = take_rows(.subset(x, meta$strata), rows[1L]), axes = axes,
    meta = if (banded) without_bands(meta) else meta, events = lay(given$events),
    central = lay(given$central), initial = lay(given$initial), weights = lay(weights[rows] %||% 1),
    log_reference = empty, has_reference = FALSE
  )
  grid$observed <- grid$weights > 0 & grid$central > 0
  grid$bands <- bands
  if (any(timing$uneven[rows])) {
    grid$uneven <- lay(timing$uneven[rows]) > 0
    grid$information <- replace(empty + 1, holders, timing$information[rows])
    grid$weights <- grid$weights * grid$information
  }
  grid
}

#' @param grid Named list from `new_grid()`.
#' @return Numeric vector or 1, the Poisson events that one event is worth in each cell.
#' @noRd
cell_information <- function(grid) {
  grid[["information"]] %||% 1
}

#' @inheritParams cell_information
#' @param response String: `"mu"` or `"q"`.
#' @return Numeric vector, the exposure by which the variance of that crude rate is divided.
#' @noRd
informative_exposure <- function(grid, response) {
  if (response == "q") grid$initial else grid$central * cell_information(grid)
}

#' @inheritParams cell_information
#' @param family String, a name in `fit_families`.
#' @return `grid`. A binomial already has the information of its lives, and loses that factor.
#' @noRd
grid_for_family <- function(grid, family) {
  if (family == "binomial") {
    grid$weights <- grid$weights / cell_information(grid)
    grid$information <- NULL
  }
  grid
}

#' @inheritParams cell_information
#' @return String that says where the exposure is the equivalent one, or `NULL`.
#' @noRd
timing_note <- function(grid) {
  if (any(grid[["uneven"]])) {
    sprintf(paste(
      "The central exposure would misstate the probability at %s, and is replaced by the one that",
      "gives back events over initial exposure."
    ), name_cells(grid, grid$uneven))
  }
}

#' The grid of a stratum that is to be graduated
#'
#' @inheritParams new_grid
#' @inheritParams grid_for_family
#' @param reference A `lexi_table`, or `NULL`.
#' @return Named list from `new_grid()`, with events and with its reference.
#' @noRd
stratum_grid <- function(x, rows, meta, reference = NULL, weights = NULL,
                         timing = equivalent_exposure(x), family = "poisson") {
  grid <- grid_for_family(new_grid(x, rows, meta, weights, timing), family)
  if (!any(grid$events[grid$observed] > 0)) {
    stop_lexi(c(
      "There are no events to graduate.",
      i = "Check {.arg event} and the study's dates, or merge this stratum with another."
    ), "data")
  }
  grid <- lay_reference(grid, reference)
  if (is.null(grid[["bands"]])) {
    return(grid)
  }
  scale_band_exposure(doubt_open_bands(grid), band_factors(grid, grid$log_reference))
}

#' Refuse a surface that a few stray cells make vast and nearly empty
#'
#' @param axes Named list from `spanning_axes()`.
#' @inheritParams spanning_axes
#' @param central Numeric vector, the exposure of `cells`.
#' @return `NULL`, invisibly.
#' @noRd
check_stray_cells <- function(axes, cells, central) {
  sizes <- lengths(axes)
  filled <- length(central) / prod(sizes)
  if (prod(sizes) * (prod(sizes) / max(sizes))^2 <= max_sparse_work || filled >= 0.1) {
    return(invisible())
  }
  bulk <- vapply(cells, function(values) {
    rising <- order(values)
    below <- findInterval(c(0.0005, 0.9995) * sum(central), cumsum(central[rising]))
    paste(values[rising][pmin(below + 1L, length(values))], collapse = " to ")
  }, "")
  stop_lexi(c(
    "Stray cells stretch the grid to {paste(format_count(sizes), collapse = ' by ')}, of which
     only {format_share(filled)} has exposure.",
    i = "Nearly all of it is at {paste(names(cells), bulk)}: keep those cells with {.fn subset}."
  ), "limit")
}

#' Stop unless a grid has enough observed values along each axis
#'
#' @param grid Named list from `new_grid()`.
#' @param needed Integer vector, one or one per axis.
#' @param remedy String.
#' @return `NULL`, invisibly.
#' @noRd
check_enough_cells <- function(grid, needed, remedy = "Widen the range, or use a simpler method.") {
  cells <- grid_cells(grid$axes)
  needed <- rep_len(needed, length(cells))
  bands <- grid[["bands"]]
  # A band counts by its first cell, as its centre may differ from line to line.
  seen <- grid$observed
  if (!is.null(bands)) seen <- bands$place[!duplicated(bands$band)][seen[bands$holder]]
  for (k in seq_along(cells)) {
    found <- length(unique(.subset2(cells, k)[seen]))
    if (found < needed[k]) {
      stop_lexi(c(
        "Too few cells: {found} value{?s} of {.val {names(cells)[k]}} with exposure, and this
         method needs {needed[k]}.",
        i = "{remedy}",
        i = if (length(cells) > 1L) {
          "{.fn as_experience} can make that axis a stratum, or add up over it."
        }
      ), "data")
    }
  }
}

#' Give an argument one value per axis
#'
#' @param value Vector of length one or one per axis, optionally named by the axes; or `NULL`.
#' @param grid Named list from `new_grid()`.
#' @param arg String, the argument's name.
#' @return Vector in the order of the axes, or `NULL`.
#' @noRd
per_axis <- function(value, grid, arg = deparse1(substitute(value))) {
  axes <- names(grid$axes)
  if (is.null(value)) {
    return(NULL)
  }
  if (any(names(value) %in% c(running_axes, "entry_age"))) {
    if (length(value) == length(axes) && setequal(names(value), axes)) {
      return(unname(value[axes]))
    }
  } else if (length(value) == 1L || length(value) == length(axes)) {
    return(rep_len(unname(value), length(axes)))
  }
  stop_argument(value, sprintf("one value, or one for each axis (%s)", toString(axes)), arg)
}

#' @param values Numeric vector, one per axis.
#' @param name String.
#' @param grid Named list from `new_grid()`.
#' @return `values` named `name` on a single axis, and otherwise `name_axis`.
#' @noRd
name_per_axis <- function(values, name, grid) {
  names(values) <- if (length(values) == 1L) name else paste0(name, "_", names(grid$axes))
  values
}
