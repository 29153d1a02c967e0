# The cells that some axes span, however many the axes. The last axis runs fastest.

max_grid_cells <- 2e6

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

#' @param axes Named list of vectors.
#' @return Data frame of every cell, the last axis running fastest.
#' @noRd
grid_cells <- function(axes) {
  count <- run <- prod(lengths(axes))
  for (k in seq_along(axes)) {
    run <- run / max(length(axes[[k]]), 1L)
    axes[[k]] <- rep(axes[[k]], each = run, length.out = count)
  }
  new_frame(axes)
}

#' @param axes Named list of vectors of consecutive integers.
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

#' Put the values of a grid in the order that they have when its axes change places
#'
#' @param values Vector, a value per cell.
#' @param sizes Integer vector, the length of each axis.
#' @param order Integer vector, the axes in their new order.
#' @return Vector like `values`.
#' @noRd
permute_cells <- function(values, sizes, order) {
  if (!is.unsorted(order)) {
    return(values)
  }
  # An array's first index runs fastest.
  as.vector(aperm(array(values, rev(sizes)), length(sizes) + 1L - rev(order)))
}

#' @param values Vector, a value per cell of a grid.
#' @param axes Named list, the grid's axes.
#' @param axis String, the name of one of them; or integer, its position.
#' @return Matrix with a column for each line along `axis`, in the order of the other axes' cells.
#' @noRd
lines_along <- function(values, axes, axis) {
  k <- if (is.character(axis)) match(axis, names(axes)) else axis
  matrix(permute_cells(values, lengths(axes), c(seq_along(axes)[-k], k)), length(axes[[k]]))
}

#' @param columns List of vectors of one length.
#' @return Character vector such as "(40, 2)"; a single column needs no brackets.
#' @noRd
format_tuples <- function(columns) {
  text <- do.call(paste, c(unname(as.list(columns)), sep = ", "))
  if (length(columns) > 1L) sprintf("(%s)", text) else text
}

#' @param grid Named list from `new_grid()`.
#' @param which Logical or integer vector that picks cells.
#' @return String that names the first few, such as "age 40, 41" or "(age, year) = (40, 2020)".
#' @noRd
name_cells <- function(grid, which) {
  cells <- take_rows(grid_cells(grid$axes), which)
  lead <- sub(")", ") =", format_tuples(names(cells)), fixed = TRUE)
  paste(lead, first_few(format_tuples(cells)))
}

#' @param cells Data frame of axes, possibly fractional.
#' @param value_at Function of a data frame of as many whole cells that returns a numeric vector.
#' @return Numeric vector, interpolated linearly along each axis.
#' @noRd
interpolate_cells <- function(cells, value_at) {
  corners <- grid_cells(lapply(cells, function(x) c(FALSE, if (any(x %% 1 > 0)) TRUE)))
  Reduce(`+`, lapply(seq_len(nrow(corners)), function(corner) {
    above <- take_rows(corners, corner)
    whole <- Map(function(x, above) if (above) ceiling(x) else floor(x), cells, above)
    shares <- Map(function(x, above) if (above) x %% 1 else 1 - x %% 1, cells, above)
    Reduce(`*`, shares) * value_at(new_frame(whole))
  }))
}
