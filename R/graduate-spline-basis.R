#' @param knots Named list of numeric vectors, the whole sequence of knots of each axis.
#' @return Integer vector, the axes from slowest to fastest among the coefficients: the smaller
#'   basis runs fastest, which keeps the band narrow.
#' @noRd
spline_nesting <- function(knots) {
  order(-lengths(knots))
}

#' @inheritParams spline_nesting
#' @param cells Data frame of axes.
#' @return Sparse rows, the basis at each cell.
#' @noRd
spline_design <- function(knots, cells) {
  if (length(knots) == 1L) {
    return(bspline_rows(cells[[names(knots)]], knots[[1L]]))
  }
  margins <- lapply(names(knots)[spline_nesting(knots)], function(axis) {
    values <- unique(cells[[axis]])
    list(rows = bspline_rows(values, knots[[axis]]), at = match(cells[[axis]], values))
  })
  pair_rows(margins[[1L]]$rows, margins[[2L]]$rows, margins[[1L]]$at, margins[[2L]]$at)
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
  sizes <- lengths(knots) - 4L
  if (plan$type == "pspline") {
    rough <- Map(difference_rows, sizes, per_axis(plan$order, grid, "order"))
    plain <- lapply(sizes, difference_rows, 0L)
  } else {
    rough <- lapply(knots, integral_root, 2L)
    plain <- lapply(knots, integral_root, 0L)
  }
  lambda <- as.numeric(per_axis(plan[["lambda"]] %||% NA, grid, "lambda"))
  if (length(knots) == 1L) {
    return(list(roots = rough, spectrum = list(rep(1, ncol(rough[[1L]]$values))), lambda = lambda))
  }
  eigenvalues <- grid_cells(Map(relative_eigenvalues, rough, plain))
  list(
    roots = lapply(1:2, function(k) tensor_root(replace(plain, k, rough[k]), knots)),
    spectrum = as.list(take_rows(eigenvalues, eigenvalues[[1L]] + eigenvalues[[2L]] > 0)),
    lambda = lambda
  )
}

#' @param rough,plain Sparse rows K and R; R is square and triangular.
#' @return Numeric vector, the eigenvalues of K'K relative to R'R, the null ones exactly 0.
#' @noRd
relative_eigenvalues <- function(rough, plain) {
  values <- svd(backsolve(dense_rows(plain), t(dense_rows(rough)), transpose = TRUE), 0L, 0L)$d^2
  c(values, numeric(rough$size - length(values)))
}

#' @param margins List of two sparse rows, one per axis.
#' @inheritParams spline_nesting
#' @return Sparse rows, their Kronecker product in the order of the coefficients.
#' @noRd
tensor_root <- function(margins, knots) {
  do.call(kronecker_rows, unname(margins[spline_nesting(knots)]))
}

#' @inheritParams spline_nesting
#' @return Named list, the `roots` and `spectrum` of the integrated squared Hessian.
#' @noRd
hessian_penalty <- function(knots) {
  root <- if (length(knots) == 1L) {
    integral_root(knots[[1L]], 2L)
  } else {
    terms <- lapply(0:2, function(k) tensor_root(Map(integral_root, knots, c(k, 2L - k)), knots))
    list(
      columns = do.call(cbind, lapply(terms, `[[`, "columns")),
      values = cbind(terms[[1L]]$values, sqrt(2) * terms[[2L]]$values, terms[[3L]]$values),
      size = terms[[1L]]$size
    )
  }
  list(roots = list(root), spectrum = list(rep(1, root$size - length(knots) - 1L)))
}
