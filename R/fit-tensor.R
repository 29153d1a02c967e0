# Penalties on coefficients that span any number of axes.

#' Apply one matrix along each axis in turn
#'
#' @param rough List of sparse rows, one per axis: what acts along it.
#' @param plain List of square sparse rows: what acts along an axis while another has its turn. A
#'   single axis never evaluates it.
#' @param nesting Integer vector, the axes from slowest to fastest among the coefficients.
#' @return List of sparse rows, one per axis.
#' @noRd
tensor_rows <- function(rough, plain = lapply(rough, identity_rows), nesting = seq_along(rough)) {
  lapply(seq_along(rough), function(k) {
    Reduce(kronecker_rows, lapply(nesting, function(j) if (j == k) rough[[j]] else plain[[j]]))
  })
}

#' @param rows Sparse rows.
#' @return Sparse rows, the identity on their columns.
#' @noRd
identity_rows <- function(rows) {
  difference_rows(rows$size, 0L)
}

#' @inheritParams tensor_rows
#' @param eigenvalues List of numeric vectors, those of each axis's penalty; null ones are 0.
#' @return List of numeric vectors, the `spectrum` that `solve_penalised()` takes.
#' @noRd
tensor_spectrum <- function(rough, eigenvalues) {
  # The eigenvalues of a lone penalty only add a constant to REML, so they are never computed.
  if (length(rough) == 1L) {
    return(list(rep(1, ncol(rough[[1L]]$values))))
  }
  values <- grid_cells(eigenvalues)
  lapply(values, `[`, Reduce(`+`, values) > 0)
}
