# One line of a table on its way to being closed: a named list of its places `x` on the closing
# axis, its forces `mu`, `open` (a flag: the last goes on for ever), the table's `meta`, and one of
# the line's `cell`s.

# From this age so few are left that rates waver, and how they go on changes no value that matters.
settled_age <- 105L

#' @param line Named list, a line.
#' @param x Integer vector of ages.
#' @return Data frame, the cells of the line at these ages.
#' @noRd
line_cells <- function(line, x) {
  cells <- take_rows(line$cell, rep(1L, length(x)))
  cells[[closing_axis(line$meta)]] <- as.integer(x)
  cells
}

#' @inheritParams line_cells
#' @param problem,remedy Strings.
#' @return Does not return.
#' @noRd
stop_closure <- function(line, problem, remedy) {
  others <- setdiff(c(line$meta$strata, line$meta$by), closing_axis(line$meta))
  where <- if (length(others)) paste(" for", label_rows(line$cell, others)) else ""
  stop_lexi(c("The table cannot be extended{where}: {problem}.", i = "{remedy}"), "closure")
}

#' @inheritParams line_cells
#' @param kept Logical vector, one for each age.
#' @return `line` with these ages alone.
#' @noRd
keep_ages <- function(line, kept) {
  if (!any(kept)) stop_closure(line, "none of its rates is kept", "Change `from` or `omega`.")
  utils::modifyList(line, list(x = line$x[kept], mu = line$mu[kept]))
}

#' @inheritParams line_cells
#' @param end Number, the first place that is not kept; `Inf` keeps every rate.
#' @return `line` up to its join, before any certain exit. An open end fills the ages up to `end`.
#' @noRd
cut_line <- function(line, end) {
  size <- length(line$x)
  more <- if (line$open) seq_len(max(end - 1 - line$x[size], 0))
  line$x <- c(line$x, line$x[size] + more)
  line$mu <- c(line$mu, rep(line$mu[size], length(more)))
  line$open <- FALSE
  keep_ages(line, line$x < end & cumsum(line$mu == Inf) == 0)
}

#' @inheritParams line_cells
#' @param span Number of ages.
#' @return `line` with those of its last ages alone that have a rate above 0.
#' @noRd
last_rates <- function(line, span) {
  kept <- line$x > max(line$x) - span & line$mu > 0
  utils::modifyList(line, list(x = line$x[kept], mu = line$mu[kept]))
}
