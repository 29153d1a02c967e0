#' A matrix whose rows each hold the same number of entries, at rising columns
#'
#' @param first Integer vector, the column of each row's first entry; the others follow it.
#' @param values Numeric matrix with a column per row, or a vector that every row repeats.
#' @param size Integer, the number of columns.
#' @return Named list: `columns` and `values` (matrices with a column per row) and `size`.
#' @noRd
sparse_rows <- function(first, values, size) {
  width <- NROW(values)
  columns <- matrix(rep(as.integer(first), each = width) + seq_len(width) - 1L, width)
  list(columns = columns, values = matrix(values, width, length(first)), size = as.integer(size))
}

#' @param order Integer.
#' @return Numeric vector, the weights of a difference of that order.
#' @noRd
difference_stencil <- function(order) {
  choose(order, 0:order) * (-1)^(order:0)
}

#' @param size,order Integers; order 0 gives the identity.
#' @return Sparse rows, the differences of `size` values.
#' @noRd
difference_rows <- function(size, order) {
  sparse_rows(seq_len(size - order), difference_stencil(order), size)
}

#' @param slow,fast Sparse rows.
#' @return Sparse rows, their Kronecker product: rows and columns of `fast` run fastest.
#' @noRd
kronecker_rows <- function(slow, fast) {
  pair_rows(
    slow, fast, rep(seq_len(ncol(slow$values)), each = ncol(fast$values)),
    rep(seq_len(ncol(fast$values)), times = ncol(slow$values))
  )
}

#' @param slow,fast Sparse rows.
#' @param slow_rows,fast_rows Integer vectors of one length.
#' @return Sparse rows, the Kronecker product of each pair of rows.
#' @noRd
pair_rows <- function(slow, fast, slow_rows, fast_rows) {
  i <- rep(seq_len(nrow(slow$values)), each = nrow(fast$values))
  j <- rep(seq_len(nrow(fast$values)), times = nrow(slow$values))
  list(
    columns = (slow$columns[i, slow_rows, drop = FALSE] - 1L) * fast$size +
      fast$columns[j, fast_rows, drop = FALSE],
    values = slow$values[i, slow_rows, drop = FALSE] * fast$values[j, fast_rows, drop = FALSE],
    size = slow$size * fast$size
  )
}

#' @param rows Sparse rows.
#' @return The same matrix, dense.
#' @noRd
dense_rows <- function(rows) {
  dense <- matrix(0, ncol(rows$values), rows$size)
  dense[cbind(c(col(rows$columns)), c(rows$columns))] <- rows$values
  dense
}

#' @param entries Data frame of `row`, `column` and `value`, with some entry in every row.
#' @param size Integer, the number of columns.
#' @return Sparse rows, padded with zeros to one width.
#' @noRd
rows_from_entries <- function(entries, size) {
  first <- vapply(split(entries$column, entries$row), min, 0L, USE.NAMES = FALSE)
  width <- max(entries$column - first[entries$row]) + 1L
  first <- pmin(first, size - width + 1L)
  values <- matrix(0, width, length(first))
  values[cbind(entries$column - first[entries$row] + 1L, entries$row)] <- entries$value
  sparse_rows(first, values, size)
}
