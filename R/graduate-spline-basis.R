#' @param knots Named list of numeric vectors, the whole sequence of knots of each axis.
#' @return Integer vector, the axes from slowest to fastest among the coefficients: the smaller
#'   basis runs fastest, which keeps the band narrow.
#' @noRd
spline_nesting <- function(knots) {
  # order() alone would take a twentieth of a small fit.
  sizes <- -lengths(knots)
  if (is.unsorted(sizes)) order(sizes) else seq_along(sizes)
}

#' @inheritParams spline_nesting
#' @param cells Data frame of axes.
#' @return Sparse rows, the basis at each cell.
#' @noRd
spline_design <- function(knots, cells) {
  margins <- lapply(names(knots)[spline_nesting(knots)], function(axis) {
    values <- unique(cells[[axis]])
    list(rows = bspline_rows(values, knots[[axis]]), at = match(cells[[axis]], values))
  })
  design <- Reduce(function(slow, fast) {
    list(rows = pair_rows(slow$rows, fast$rows, slow$at, fast$at), at = seq_along(fast$at))
  }, margins)
  rows <- design$rows
  if (length(design$at) > ncol(rows$values)) {
    rows$columns <- rows$columns[, design$at]
    rows$values <- rows$values[, design$at]
  }
  rows
}

#' A banded root of the integrals of products of B-splines' derivatives
#'
#' @param knots Numeric vector, a whole sequence.
#' @param derivative Integer from 0 to 2.
#' @return Sparse rows K, such that |K b|^2 integrates the squared derivative of the spline b.
#' @noRd
integral_root <- function(knots, derivative) {
  # Gauss's four points are exact for the squares of cubics.
  nodes <- c(-1, 1) * rep(sqrt(3 / 7 + c(-2, 2) / 7 * sqrt(6 / 5)), each = 2L)
  masses <- rep((18 + c(1, -1) * sqrt(30)) / 36, each = 2L)
  breaks <- knots[seq(4L, length(knots) - 3L)]
  half <- rep(diff(breaks) / 2, each = 4L)
  points <- rep(breaks[-1L], each = 4L) + half * (nodes - 1)
  basis <- dense_rows(bspline_rows(points, knots, derivative))
  root <- qr.R(qr(basis * sqrt(half * masses), tol = 0))
  rows <- seq_len(ncol(root) - derivative)
  first <- pmin(rows, ncol(root) - 3L)
  entries <- cbind(rep(rows, each = 4L), rep(first, each = 4L) + 0:3)
  sparse_rows(first, matrix(root[entries], 4L), ncol(root))
}

#' The penalty of a spline, as `solve_penalised()` takes it
#'
#' @inheritParams spline_estimate
#' @return Named list: `roots` (list of sparse rows), `spectrum`, and `lambda` (`NA` if open).
#' @noRd
spline_penalty <- function(knots, plan, grid) {
  if (plan$type == "regression") {
    return(list(roots = list(), spectrum = list(), lambda = numeric()))
  }
  if (!is.null(plan[["fidelity"]])) {
    return(c(hessian_penalty(knots), list(lambda = (1 - plan$fidelity) / plan$fidelity)))
  }
  if (plan$type == "pspline") {
    rough <- Map(difference_rows, lengths(knots) - 4L, per_axis(plan$order, grid, "order"))
    plain <- function() lapply(rough, identity_rows)
  } else {
    rough <- lapply(knots, integral_root, 2L)
    plain <- function() lapply(knots, integral_root, 0L)
  }
  list(
    roots = tensor_rows(rough, plain(), spline_nesting(knots)),
    spectrum = tensor_spectrum(rough, Map(relative_eigenvalues, rough, plain())),
    lambda = as.numeric(per_axis(plan[["lambda"]] %||% NA, grid, "lambda"))
  )
}

#' @param rough,plain Sparse rows K and R; R is square and triangular.
#' @return Numeric vector, the eigenvalues of K'K relative to R'R, the null ones exactly 0.
#' @noRd
relative_eigenvalues <- function(rough, plain) {
  values <- svd(backsolve(dense_rows(plain), t(dense_rows(rough)), transpose = TRUE), 0L, 0L)$d^2
  c(values, numeric(rough$size - length(values)))
}

#' @inheritParams spline_nesting
#' @return Named list, the `roots` and `spectrum` of the integrated squared Hessian.
#' @noRd
hessian_penalty <- function(knots) {
  orders <- grid_cells(lapply(knots, function(axis) 0:2))
  terms <- .mapply(function(...) {
    margins <- Map(integral_root, knots, c(...))
    term <- Reduce(kronecker_rows, margins[spline_nesting(knots)])
    # A mixed derivative is in the Hessian twice.
    term$values <- sqrt(sum(c(...) > 0L)) * term$values
    term
  }, take_rows(orders, Reduce(`+`, orders) == 2L), NULL)
  joined <- function(field) do.call(cbind, lapply(terms, `[[`, field))
  root <- list(columns = joined("columns"), values = joined("values"), size = terms[[1L]]$size)
  list(roots = list(root), spectrum = list(rep(1, root$size - length(knots) - 1L)))
}
