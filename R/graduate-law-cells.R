#' @param values Numeric vector, labels of cells.
#' @param grid Named list from `stratum_grid()`, on one axis.
#' @return Named list of numeric vectors: the exact times `from` and `to` of each cell.
#' @noRd
cell_spans <- function(values, grid) {
  values <- values + axis_records(grid$meta)[[names(grid$axes)]]$start
  # Nobody lives before birth; a cell that would end there keeps the first half-year.
  list(from = pmax(values, 0), to = pmax(values + 1, 0.5))
}

# Gauss and Legendre's rule on (0, 1): exact to rounding for the slopes that adult mortality has.
cell_nodes <- (1 + c(-1, -1, 0, 1, 1) * sqrt(5 + c(2, -2, 0, -2, 2) * sqrt(10 / 7)) / 3) / 2
cell_node_weights <- (c(322, 322, 512, 322, 322) + c(-13, 13, 0, 13, -13) * sqrt(70)) / 1800

#' @param spans Named list from `cell_spans()`.
#' @return Numeric vector, the nodes of one cell after another.
#' @noRd
span_nodes <- function(spans) {
  rep(spans$from, each = length(cell_nodes)) + c(outer(cell_nodes, spans$to - spans$from))
}
