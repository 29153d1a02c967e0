#' @param sums Named list with `variance`, `error` and `spread`, each added up over some cells.
#' @return Numeric vector, the variance of events less expected events in those cells.
#' @noRd
gap_variance <- function(sums) {
  sums$variance + pmin(sums$error^2, sums$spread)
}

#' @param size Numeric vector.
#' @param least Number.
#' @return Integer vector that numbers runs of neighbours, each of a total `size` of `least` or
#'   more; a short remainder joins the last.
#' @noRd
pool_neighbours <- function(size, least) {
  group <- integer(length(size))
  current <- 1L
  total <- 0
  for (k in seq_along(size)) {
    group[k] <- current
    total <- total + size[k]
    if (total >= least) {
      current <- current + 1L
      total <- 0
    }
  }
  pmin(group, max(current - 1L, 1L))
}

#' Pool thin cells into sequences along an axis
#'
#' @param axis String.
#' @param sample Named list from `new_sample()`.
#' @param least Number, the Poisson events that a group must be worth.
#' @return Named list of numeric vectors, a value per group in running order: `line`, `events`,
#'   `expected`, `variance` (with the error of estimation), `leverage`, `chance` (of more events
#'   than expected), and those of `shared_error()`.
#' @noRd
pool_sample <- function(axis, sample, least) {
  seen <- which(if (any(sample$tested)) sample$tested else sample$observed)
  cells <- take_rows(grid_cells(sample$axes), seen)
  size <- (sample$expected * pmin(sample$expected / sample$variance, 1))[seen]
  line <- rep(1L, length(seen))
  others <- setdiff(names(cells), axis)
  if (length(others)) {
    across <- data.table::frank(cells[others], ties.method = "dense")
    # A thin surface is cut into about as many lines as each has groups.
    per_line <- max(min(sqrt(sum(size) / least), length(sample$axes[[axis]]) / 2), 1)
    line <- pool_neighbours(rowsum(size, across), least * per_line)[across]
  }
  step <- data.table::frank(list(line, cells[[axis]]), ties.method = "dense")
  step_line <- line[match(seq_len(max(step)), step)]
  within <- lapply(split(as.vector(rowsum(size, step)), step_line), pool_neighbours, least)
  step_group <- data.table::rleid(step_line, unlist(within, use.names = FALSE))
  fields <- c("events", "expected", "variance", "leverage", "error", "spread")
  sums <- lapply(sample[fields], function(values) as.vector(rowsum(values[seen], step_group[step])))
  variance <- gap_variance(sums)
  c(shared_error(sums), list(
    line = step_line[!duplicated(step_group)], events = sums$events, expected = sums$expected,
    variance = variance, leverage = pmin(sums$leverage, 1),
    chance = count_tail(sums$expected, sums$expected, variance, above = TRUE)
  ))
}

#' @inheritParams gap_variance
#' @return Named list of numeric vectors: `shared`, the part of each variance that is error of
#'   estimation, and `sharers`, how many other groups have about the same error.
#' @noRd
shared_error <- function(sums) {
  variance <- gap_variance(sums)
  error <- variance - sums$variance
  sharers <- ifelse(error > 0, pmin(sums$spread / error, length(error)) - 1, 0)
  list(shared = error / variance, sharers = pmax(sharers, 0))
}
