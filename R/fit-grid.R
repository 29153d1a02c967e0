max_grid_cells <- 2e6

# A surface costs its cells times the square of its shorter axis. Beyond this it takes minutes.
max_sparse_work <- 1e9

#' Check that something can be graduated
#'
#' @param x Any value.
#' @param axes Integer vector, the allowed numbers of axes.
#' @param bands Flag: ages may be in bands.
#' @return A `lexi_experience`.
#' @noRd
as_graduable <- function(x, axes = 1:2, bands = FALSE) {
  if (inherits(x, c("lexi_crude_rates", "lexi_kaplan_meier"))) x <- as_experience(x)
  check_experience(x, "x")
  by <- frame_meta(x)$by
  if (!length(by) %in% axes) {
    stop_lexi(c(
      "This method needs {paste(axes, collapse = ' or ')} {cli::qty(max(axes))}ax{?is/es}, but
       {.arg x} is by {.val {by}}.",
      i = "Compute the exposure with other {.arg by}, or move an axis to {.arg strata}."
    ), "axes")
  }
  if (!bands) check_single_ages(x)
  if (!nrow(x)) stop_lexi(c("{.arg x} has no cells.", i = "Check how it was subset."), "data")
  # The columns may have been edited since the experience was made.
  for (measure in count_measures) {
    check_rows(
      !is.finite(.subset2(x, measure)) | .subset2(x, measure) < 0,
      sprintf("`%s` is missing, infinite or negative", measure), "Correct or drop these rows."
    )
  }
  check_rows(
    x$events > 0 & x$central == 0, "There are events without exposure",
    "Correct or drop these rows."
  )
  x
}

#' @param weights Any value, the user's argument.
#' @param x A `lexi_experience`.
#' @return Numeric vector, one per row of `x`, or `NULL`.
#' @noRd
check_cell_weights <- function(weights, x) {
  if (rlang::is_string(weights)) weights <- x[[check_columns(weights, x)]]
  check_number(weights, min = 0, null = TRUE, size = nrow(x), arg = "weights")
}

#' Lay one stratum of an experience on its full grid
#'
#' @param x A `lexi_experience`.
#' @param rows Integer vector, the stratum's rows.
#' @param meta Named list, the description of `x`.
#' @param reference A `lexi_table`, or `NULL`.
#' @param weights Numeric vector, one per row of `x`, or `NULL`.
#' @return Named list: `stratum` (data frame of one row), `axes` (named list of consecutive
#'   integers), `meta`, and a value per cell, the last axis running fastest, in `events`,
#'   `central`, `initial`, `weights` (0 where empty), `observed` (weighted exposure is positive) and
#'   `log_reference` (0 without a reference, as the flag `has_reference` tells; see
#'   `lay_reference()`).
#' @noRd
stratum_grid <- function(x, rows, meta, reference = NULL, weights = NULL) {
  if (length(width_columns(meta))) {
    return(band_grid(x, rows, meta, reference, weights))
  }
  cells <- lapply(.subset(x, meta$by), `[`, rows)
  for (axis in meta$by) cells[[axis]] <- check_axis_values(cells[[axis]], axis)
  axes <- spanning_axes(cells)
  if (length(axes) == 2L) check_stray_cells(axes, cells, .subset2(x, "central")[rows])
  places <- cell_places(axes, cells)
  if (anyDuplicated(places)) {
    check_rows(
      seq_len(nrow(x)) %in% rows[duplicated(places)], "Cells are repeated",
      "Add experiences with `+`, not with rbind()."
    )
  }
  spread <- function(values) replace(numeric(prod(lengths(axes))), places, values)
  grid <- list(
    stratum = take_rows(.subset(x, meta$strata), rows[1L]), axes = axes, meta = meta,
    events = spread(.subset2(x, "events")[rows]), central = spread(.subset2(x, "central")[rows]),
    initial = spread(.subset2(x, "initial")[rows]), weights = spread(weights[rows] %||% 1),
    has_reference = !is.null(reference)
  )
  grid$observed <- grid$weights > 0 & grid$central > 0
  if (!any(grid$events[grid$observed] > 0)) {
    stop_lexi(c(
      "There are no events to graduate.",
      i = "Check {.arg event} and the study's dates, or merge this stratum with another."
    ), "data")
  }
  lay_reference(grid, reference)
}

#' @param cells Named list of numeric vectors, one per axis.
#' @return Named list of integer vectors, from each axis's least value to its greatest.
#' @noRd
spanning_axes <- function(cells) {
  axes <- lapply(cells, function(values) as.integer(min(values)):as.integer(max(values)))
  if (prod(lengths(axes)) > max_grid_cells) {
    stop_lexi(c(
      "A grid of {paste(format_count(lengths(axes)), collapse = ' by ')} cells is beyond the limit
       of {format_count(max_grid_cells)}.",
      i = "Drop stray cells, such as impossible ages, or use a longer {.arg step}."
    ), "limit")
  }
  axes
}

#' Refuse a surface that a few stray cells make vast and nearly empty
#'
#' @param axes Named list from `spanning_axes()`, of two.
#' @inheritParams spanning_axes
#' @param central Numeric vector, the exposure of `cells`.
#' @return `NULL`, invisibly.
#' @noRd
check_stray_cells <- function(axes, cells, central) {
  sizes <- lengths(axes)
  filled <- length(central) / prod(sizes)
  if (prod(sizes) * min(sizes)^2 <= max_sparse_work || filled >= 0.1) {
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

#' @param axes Named list of one or two vectors.
#' @return Data frame of every cell, the last axis running fastest.
#' @noRd
grid_cells <- function(axes) {
  if (length(axes) == 2L) {
    sizes <- lengths(axes)
    axes[[1L]] <- rep(axes[[1L]], each = sizes[2L])
    axes[[2L]] <- rep(axes[[2L]], times = sizes[1L])
  }
  new_frame(axes)
}

#' @param axes Named list of one or two vectors of consecutive integers.
#' @param cells Data frame or named list with those axes.
#' @return Integer vector: each cell's place in `grid_cells(axes)`, `NA` outside or between cells.
#' @noRd
cell_places <- function(axes, cells) {
  places <- 1L
  for (axis in names(axes)) {
    places <- (places - 1L) * length(axes[[axis]]) + match(.subset2(cells, axis), axes[[axis]])
  }
  places
}

#' @param grid Named list from `stratum_grid()`.
#' @param which Logical or integer vector that picks cells.
#' @return String that names the first few.
#' @noRd
name_cells <- function(grid, which) {
  cells <- take_rows(grid_cells(grid$axes), which)
  if (length(cells) == 1L) {
    return(paste(names(cells), first_few(cells[[1L]])))
  }
  pairs <- sprintf("(%s, %s)", cells[[1L]], cells[[2L]])
  sprintf("(%s) = %s", toString(names(cells)), first_few(pairs))
}

#' Stop unless a grid has enough observed values along each axis
#'
#' @param grid Named list from `stratum_grid()`.
#' @param needed Integer vector, one or one per axis.
#' @param remedy String.
#' @return `NULL`, invisibly.
#' @noRd
check_enough_cells <- function(grid, needed, remedy = "Widen the range, or use a simpler method.") {
  cells <- grid_cells(grid$axes)
  needed <- rep_len(needed, length(cells))
  for (k in seq_along(cells)) {
    found <- length(unique(.subset2(cells, k)[grid$observed]))
    if (found < needed[k]) {
      stop_lexi(c(
        "Too few cells: {found} value{?s} of {.val {names(cells)[k]}} with exposure, and this
         method needs {needed[k]}.",
        i = "{remedy}",
        i = if (length(cells) == 2L) {
          "{.fn as_experience} can make that axis a stratum, or add up over it."
        }
      ), "data")
    }
  }
}

#' Give an argument one value per axis
#'
#' @param value Vector of length one or one per axis, optionally named by the axes; or `NULL`.
#' @param grid Named list from `stratum_grid()`.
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
#' @param grid Named list from `stratum_grid()`.
#' @return `values` named `name` in one dimension, and `name_axis` in two.
#' @noRd
name_per_axis <- function(values, name, grid) {
  names(values) <- if (length(values) == 1L) name else paste0(name, "_", names(grid$axes))
  values
}
