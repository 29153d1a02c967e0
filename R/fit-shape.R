# Each shape fixes the sign of the differences of one order.
shape_orders <- c(increasing = 1L, decreasing = 1L, convex = 2L, concave = 2L)
shape_signs <- c(increasing = 1, decreasing = -1, convex = 1, concave = -1)

#' Read the user's `shape` and `shape_range`
#'
#' @param shape Any value: `NULL`; words, for the axis of ages (or else the first); or words by
#'   axis, as a named vector or a list.
#' @param shape_range Any value: `NULL`; two numbers, for that same axis; or a list of them by axis.
#' @param by Character vector, the axes.
#' @return Named list with an element per axis: `signs` (of the first and of the second
#'   differences, 0 where free) and `range`. Every shape holds in the box of all the ranges.
#' @noRd
parse_shape <- function(shape, shape_range, by) {
  words <- shape
  if (is.character(shape) && !is.null(names(shape))) {
    words <- split(unname(shape), sub("[0-9]+$", "", names(shape)))
  }
  rules <- Map(
    function(words, range) list(signs = parse_shape_words(words), range = parse_shape_range(range)),
    spread_over_axes(words, by, "shape"), spread_over_axes(shape_range, by, "shape_range")
  )
  if (!is.null(shape_range) && !has_shape(rules)) {
    stop_argument(shape_range, "NULL when there is no `shape`", "shape_range")
  }
  rules
}

#' @param value Any value.
#' @param by Character vector, the axes.
#' @param arg String, the argument's name.
#' @return List named by `by`, with `NULL` for an axis that `value` does not concern.
#' @noRd
spread_over_axes <- function(value, by, arg) {
  if (!is.list(value)) {
    value <- list(value)
    names(value) <- c(by[by == "age"], by[by == "entry_age"], by)[1L]
  } else if (is.null(names(value)) && length(value) == length(by)) {
    names(value) <- by
  }
  if (is.null(names(value)) || !all(names(value) %in% by) || anyDuplicated(names(value))) {
    stop_lexi(c(
      "{.arg {arg}} must name each axis at most once, among {.val {by}}.",
      i = "Write it as {.code list({by[1L]} = ...)}."
    ), "argument")
  }
  value <- value[by]
  names(value) <- by
  value
}

#' @param words Any value, the shapes of one axis.
#' @return Numeric vector of two: the signs of the first and second differences, 0 where free.
#' @noRd
parse_shape_words <- function(words) {
  signs <- c(0, 0)
  if (is.null(words) || identical(unname(words), "none")) {
    return(signs)
  }
  known <- is.character(words) && length(words) && all(words %in% names(shape_orders))
  if (!known || anyDuplicated(shape_orders[unique(words)])) {
    stop_argument(
      words, '"increasing" or "decreasing", "convex" or "concave", one of each, or "none"', "shape",
      'For a shape per axis, name the axes: `list(age = "increasing", year = "decreasing")`.'
    )
  }
  signs[shape_orders[words]] <- shape_signs[words]
  signs
}

#' @param range Any value, the range of one axis.
#' @return Numeric vector of two, possibly infinite.
#' @noRd
parse_shape_range <- function(range) {
  if (is.null(range)) {
    return(c(-Inf, Inf))
  }
  if (!is.numeric(range) || length(range) < 2L || anyNA(range) ||
        !(if (length(range) == 2L) range[1L] < range[2L] else isTRUE(all(diff(range) == 1)))) {
    stop_argument(range, "a first and a later last value, such as c(30, Inf)", "shape_range")
  }
  as.numeric(range[c(1L, length(range))])
}

#' @param shape Named list from `parse_shape()`, or some of its axes.
#' @return Flag: something is constrained.
#' @noRd
has_shape <- function(shape) {
  any(vapply(shape, function(rule) any(rule$signs != 0), NA))
}

#' @inheritParams has_shape
#' @return String such as "increasing and convex in age, for age from 30".
#' @noRd
describe_shape <- function(shape) {
  shapes <- ranges <- NULL
  for (axis in names(shape)) {
    rule <- shape[[axis]]
    words <- names(shape_signs)[shape_signs == rule$signs[shape_orders]]
    ends <- paste(c("from", "up to"), rule$range)[is.finite(rule$range)]
    if (length(words)) shapes <- c(shapes, paste(paste(words, collapse = " and "), "in", axis))
    if (length(ends)) ranges <- c(ranges, paste("for", axis, paste(ends, collapse = " ")))
  }
  toString(c(shapes, ranges))
}

#' @param x Numeric vector of places on an axis.
#' @param rule Named list, that axis's element of a shape.
#' @return Logical vector.
#' @noRd
in_shape_range <- function(x, rule) {
  x >= rule$range[1L] & x <= rule$range[2L]
}

#' Differences between unevenly spaced values, which vanish on a line from order 2
#'
#' @param x Numeric vector of rising places.
#' @param order Integer: 0, 1 or 2.
#' @return Sparse rows; the plain differences if `x` is evenly spaced.
#' @noRd
uneven_difference_rows <- function(x, order) {
  size <- length(x)
  if (order < 2L) {
    return(difference_rows(size, order))
  }
  gaps <- x[-1L] - x[-size]
  after <- 2 * gaps[-1L] / (gaps[-1L] + gaps[-(size - 1L)])
  sparse_rows(seq_len(size - 2L), rbind(after, -2, 2 - after, deparse.level = 0L), size)
}

#' A shape as linear inequalities
#'
#' @param shape Named list from `parse_shape()`.
#' @param axes List of numeric vectors in the same order: rising places, the last running fastest.
#' @return List of sparse rows, each with `bounds` of 0 that its products must reach.
#' @noRd
shape_constraints <- function(shape, axes) {
  inside <- Map(function(x, rule) which(in_shape_range(x, rule)), axes, shape)
  blocks <- list()
  for (k in seq_along(axes)) {
    for (order in which(shape[[k]]$signs != 0)) {
      orders <- order * (seq_along(axes) == k)
      if (any(lengths(inside) <= orders)) next
      rows <- Reduce(kronecker_rows, Map(function(x, kept, order) {
        rows <- uneven_difference_rows(x[kept], order)
        list(columns = rows$columns + kept[1L] - 1L, values = rows$values, size = length(x))
      }, axes, inside, orders))
      rows$values <- rows$values * shape[[k]]$signs[order]
      rows$bounds <- numeric(ncol(rows$values))
      blocks <- c(blocks, list(rows))
    }
  }
  blocks
}

#' @param size Integer, the number of values.
#' @param floor Numeric vector, one or one per value; or `NULL`.
#' @return List like that of `shape_constraints()`, which keeps each value above its floor.
#' @noRd
floor_constraints <- function(size, floor) {
  if (!is.null(floor)) list(c(difference_rows(size, 0L), list(bounds = rep_len(floor, size))))
}

#' @param values Numeric vector, one per cell, the last axis running fastest.
#' @param axes Named list of a grid's axes.
#' @param shape Named list from `parse_shape()`.
#' @return Flag: `values` have the shape, to rounding error.
#' @noRd
obeys_shape <- function(values, axes, shape) {
  tolerance <- 2e-14 * max(abs(values))
  inside <- Map(in_shape_range, axes, shape)
  if (!all(unlist(inside, use.names = FALSE))) {
    values <- values[Reduce(`&`, grid_cells(inside))]
    axes <- Map(`[`, axes, inside)
  }
  for (k in seq_along(axes)) {
    for (order in which(shape[[k]]$signs != 0 & length(values) > 0L)) {
      steps <- diff(lines_along(values, axes, k), differences = order)
      if (any(shape[[k]]$signs[order] * steps < -tolerance)) {
        return(FALSE)
      }
    }
  }
  TRUE
}

#' The nearest values, in weighted squares, that have a shape to rounding error
#'
#' @inheritParams obeys_shape
#' @param weights Numeric vector, one or one per cell, such as the fitted events or inverse
#'   variances. Those below a millionth of their mean are raised to it, so that empty cells follow.
#' @param floor Number that no value may fall below, or `NULL`.
#' @return Numeric vector like `values`; `values` itself if it has the shape.
#' @noRd
project_shape <- function(values, axes, shape, weights = 1, floor = NULL) {
  if (all(values >= floor) && obeys_shape(values, axes, shape)) {
    return(values)
  }
  weights <- rep_len(weights, length(values))
  weights <- pmax(if (any(weights > 0)) weights / mean(weights) else weights, 1e-6)
  layout <- narrow_layout(lengths(axes))
  axes <- axes[layout$axes]
  shape <- shape[layout$axes]
  check_band(2 * length(values), 2 * length(values) / length(axes[[1L]]))
  centre <- mean(values)
  spread <- max(abs(c(values, floor) - centre))
  constraints <- c(
    shape_constraints(shape, axes),
    floor_constraints(length(values), if (!is.null(floor)) (floor - centre) / spread)
  )
  projected <- project_cpp(
    (values[layout$cells] - centre) / spread, weights[layout$cells], constraints,
    strict_shape(axes, shape)
  )
  if (!length(projected)) {
    stop_lexi(c(
      "The rates could not be made {describe_shape(shape)}.",
      i = "Ask for fewer shapes, or over a shorter {.arg shape_range}."
    ), "fit")
  }
  replace(values, layout$cells, centre + spread * projected)
}

#' The order of axes that gives the narrowest band: the shortest runs fastest
#'
#' @param sizes Integer vector, the length of each axis.
#' @param widths Integer vector, the number of unknowns along each.
#' @return Named list of integer vectors: the `axes` and the `cells` in their new order.
#' @noRd
narrow_layout <- function(sizes, widths = sizes) {
  axes <- order(-widths)
  list(axes = axes, cells = permute_cells(seq_len(prod(sizes)), sizes, axes))
}

#' @inheritParams obeys_shape
#' @return Numeric vector, one per cell: positive values that have the shape strictly.
#' @noRd
strict_shape <- function(axes, shape) {
  terms <- Map(function(x, rule) {
    x <- (x - mean(x)) / length(x)
    2 + rule$signs[1L] * 2 * x + rule$signs[2L] * x^2
  }, axes, shape)
  Reduce(`+`, grid_cells(terms))
}
