# Counts that add up over the pieces of a portfolio.

#' @param keys Named list of vectors of one length.
#' @param sums Named list of numeric vectors to add up; a missing `n` counts the rows.
#' @param rows Vector of source rows, or `NULL`.
#' @return Data frame, sorted, with a row per distinct key: keys, `n`, sums and the first `row`.
#' @noRd
count_by <- function(keys, sums = list(), rows = NULL) {
  sorted <- order_rows(keys)
  sizes <- integer()
  if (length(sorted)) sizes <- tabulate(data.table::rleidv(lapply(keys, .subset, sorted)))
  last <- cumsum(sizes)
  first <- sorted[last - sizes + 1L]
  totals <- lapply(sums, function(x) diff(c(0, cumsum(as.double(x[sorted]))[last])))
  keys <- lapply(keys, function(key) if (is.factor(key)) as.character(key[first]) else key[first])
  columns <- c(keys, utils::modifyList(list(n = as.double(sizes)), totals))
  columns$row <- rows[first]
  new_frame(columns)
}

#' @param x Named list.
#' @param prefix String.
#' @return `x`, with `prefix` before each name.
#' @noRd
prefix_names <- function(x, prefix) {
  rlang::set_names(x, sprintf("%s%s", prefix, names(x)))
}

#' @param x Numeric vector of counts.
#' @return `x`, as integers if they can hold it, so that none prints as 1e+05.
#' @noRd
whole_numbers <- function(x) {
  if (all(x <= .Machine$integer.max, na.rm = TRUE)) as.integer(x) else x
}
