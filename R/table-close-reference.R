# How close_table() continues a line of rates through another table.

# No line is run on for more years than this.
longest_life <- 151L

#' @inheritParams close_line
#' @param join Integer, a place on the line.
#' @param steps Whole number, how far to go from it at most; negative to go back.
#' @return Named list: `mu`, the forces after the join for as long as the reference has them; and
#'   `open`, a flag: the last goes on for ever.
#' @noRd
joined_force <- function(line, plan, join, steps) {
  cell <- line_cells(line, join)
  ratio <- line$mu[line$x == join] / table_force(plan$reference, cell, without_bands(line$meta))
  if (!is.finite(ratio) || ratio == 0) {
    stop_closure(line, sprintf("one of the two rates at %d is 0 or 1", join), "Change `from`.")
  }
  run <- run_on(plan$reference, cell, line$meta, closing_axis(line$meta), steps)
  span <- plan$span * steps_per_year(line)
  open <- any(run$open)
  # An open end waits for the ratio to have faded.
  size <- max(length(run$mu), if (open && span < Inf) min(ceiling(span), steps))
  ahead <- seq_len(size)
  list(mu = run$mu[pmin(ahead, length(run$mu))] * ratio^pmax(1 - ahead / span, 0), open = open)
}

#' @inheritParams line_cells
#' @return Number of its places in a year.
#' @noRd
steps_per_year <- function(line) {
  periods_per_year[[axis_records(line$meta)[[closing_axis(line$meta)]]$unit]]
}

#' @inheritParams line_cells
#' @return Named list: the place on the line is `per_year` times the age less `entry`.
#' @noRd
line_ages <- function(line) {
  entry <- if (closing_axis(line$meta) == "duration") line$cell[["entry_age"]]
  list(entry = entry %||% 0L, per_year = if (is.null(entry)) 1 else steps_per_year(line))
}

#' @inheritParams close_line
#' @param omega Number, the line's last place; `NULL` takes the reference's.
#' @return As `joined_force()`; the last force is `Inf` unless it is open.
#' @noRd
reference_tail <- function(line, plan, omega) {
  join <- max(line$x)
  steps <- (omega %||% (ceiling(longest_life * steps_per_year(line)) + 1)) - 1 - join
  tail <- joined_force(line, plan, join, max(steps, 0))
  size <- length(tail$mu)
  if (any(tail$mu == Inf) || (tail$open && is.null(omega))) {
    return(tail)
  }
  if (is.null(omega) || (size < steps && !tail$open)) {
    ages <- line_ages(line)
    limit <- floor(ages$entry + (join + size + 1) / ages$per_year)
    stop_closure(
      line, sprintf("`reference` stops at %s %d, unclosed", closing_axis(line$meta), join + size),
      sprintf("Close it first; or, if nobody outlasts it, give an `omega` of at most %d.", limit)
    )
  }
  list(mu = c(tail$mu[pmin(seq_len(steps), size)], Inf), open = FALSE)
}

#' @inheritParams close_line
#' @return `line`, extended down to the first age of the reference.
#' @noRd
extend_young <- function(line, plan) {
  line <- keep_ages(line, line$x > (plan$from %||% -1L))
  join <- min(line$x)
  mu <- rev(joined_force(line, plan, join, -join)$mu)
  utils::modifyList(line, list(x = c(join - rev(seq_along(mu)), line$x), mu = c(mu, line$mu)))
}
