#' The banded system of a smooth curve with jumps
#'
#' Its coefficients are the log rates, jumps included, and beside its first cell the size of each
#' jump. The penalty falls on the curve less its jumps, so it meets a size only at that jump's ends.
#'
#' @param root Sparse rows from `slope_innovations()`.
#' @inheritParams fit_curves
#' @return Named list of the `design`, `penalties` and `spectrum` for `solve_penalised()`. The
#'   design has a row for each cell, then for each site. The second penalty is the sites' prior.
#' @noRd
curve_system <- function(root, sites) {
  spectrum <- c(root$values[2L, 1L], root$values[3L, -1L])^2
  if (!length(sites)) {
    return(list(
      design = difference_rows(root$size, 0L), penalties = list(root), spectrum = list(spectrum)
    ))
  }
  firsts <- vapply(sites, function(site) site$places[1L], 0L)
  columns <- order(order(c(seq_len(root$size), firsts)))
  size <- length(columns)
  own <- columns[-seq_len(root$size)]
  entries <- c(
    list(list(row = c(col(root$values)), column = columns[root$columns], value = c(root$values))),
    Map(function(site, column) {
      covered <- matrix(root$columns %in% site$places, nrow(root$columns))
      rows <- which(!colSums(covered) %in% c(0L, nrow(covered)))
      list(
        row = rows, column = rep(column, length(rows)),
        value = -colSums(covered * root$values)[rows]
      )
    }, sites, own)
  )
  precision <- 1 / vapply(sites, function(site) site$prior[2L], 0)
  list(
    design = sparse_rows(columns, 1, size),
    penalties = list(
      rows_from_entries(stack_frames(entries), size), sparse_rows(own, t(sqrt(precision)), size)
    ),
    spectrum = list(c(spectrum, 0 * precision), c(0 * spectrum, precision))
  )
}
