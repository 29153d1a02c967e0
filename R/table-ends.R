# Where the lines of a table end, and how they run on: for ever from an open end, or through the
# rates of another table.

# The total force after which nobody is left: to the precision of a double, and to one in a million.
exhausting_force <- 36
fading_force <- 14

# The age beyond which a table need not tell one year from the next.
oldest_age <- 130L

#' A table cut down to one calendar year serves every year
#'
#' @param table A `lexi_table`.
#' @return Character vector, the axes along which a life moves through it.
#' @noRd
moving_axes <- function(table) {
  running <- intersect(running_axes, frame_meta(table)$by)
  held <- !identical(running, "year") && all(table[["year"]] == table[["year"]][1L])
  setdiff(running, if (held) "year")
}

#' @param table A `lexi_table`.
#' @return Logical vector: the row has an open end on every axis along which a life moves, so that
#'   none moves on from it.
#' @noRd
is_final_row <- function(table) {
  Reduce(`&`, lapply(moving_axes(table), is_open_end, table = table))
}

#' @inheritParams new_rate_table
#' @param axis String, one of the axes.
#' @param open Logical vector, the cells that have an open end on it.
#' @return A `lexi_table`.
#' @noRd
table_with_ends <- function(cells, mu, meta, axis, open, lx = NULL) {
  if (any(open)) meta <- with_bands(meta, axis)
  for (column in axis_records(meta)[[axis]]$width) cells[[column]] <- ifelse(open, NA_integer_, 1L)
  new_rate_table(cells, mu, meta, lx)
}

#' The forces of another table that lie ahead of some cells
#'
#' @param reference A `lexi_table`.
#' @param starts Data frame of cells.
#' @param meta Named list from `describe_axes()` that describes them.
#' @param axis String, the axis to go along.
#' @param steps Integer vector, how far to go from each at most; negative to go back.
#' @param arg String, the name under which the user passed `reference`.
#' @return Named list, a value per cell up to a gap, a certain exit or an open end: its `start`, a
#'   row number; the `cells`, a data frame; `mu`; and `open`, flags for an open end.
#' @noRd
run_on <- function(reference, starts, meta, axis, steps, arg = "reference") {
  start <- rep(seq_along(steps), abs(steps))
  cells <- take_rows(.subset(starts, c(meta$strata, meta$by)), start)
  cells[[axis]] <- cells[[axis]] + sequence(abs(steps)) * as.integer(sign(steps))[start]
  if (!length(start)) {
    return(list(start = start, cells = cells, mu = numeric(), open = logical()))
  }
  pieces <- table_pieces(reference, cells, without_bands(meta), arg)
  mu <- mean_force(pieces)
  endless <- is_final_row(reference)
  open <- logical(length(mu))
  if (any(endless)) {
    inside <- !endless[table_rows(reference, pieces$keys)] %in% TRUE
    open <- steps[start] > 0 & !seq_along(mu) %in% pieces$cell[inside]
  }
  last <- is.na(mu) | mu == Inf | open
  earlier <- cumsum(last) - last
  kept <- !is.na(mu) & earlier == earlier[match(start, start)]
  list(start = start[kept], cells = take_rows(cells, kept), mu = mu[kept], open = open[kept])
}

#' To end a select table after its last duration would kill every survivor, so that is not offered
#'
#' @param meta Named list that describes a table that is not closed.
#' @return Character vector for cli, the sound ways to close it.
#' @noRd
closure_remedies <- function(meta) {
  by_age <- closing_axis(meta) == "age" || !is.null(meta[["ultimate"]])
  select <- "entry_age" %in% meta$by && duration_step(meta) == "year"
  if (by_age) {
    return(c(
      "Extend it to old ages with {.fn close_table}.",
      'If its last age stands for all older ones, make it again with a label such as "85+".'
    ))
  }
  c(
    "Run it on through a longer table with {.code close_table(reference = )}.",
    if (!select) 'If cover ends where it does, say so: {.code close_table(table, "last_age")}.'
  )
}
