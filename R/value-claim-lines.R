# Claims along the lines of a continuance table, and what each is worth.

#' Find the line of the table that each claim runs along
#'
#' @param table A `lexi_table` that passed `check_continuance()`.
#' @param claims Data frame with its strata and axes; only `duration` may be fractional.
#' @param plan Named list from `reserve_plan()`.
#' @param arg String, the name under which the user passed `table`.
#' @return List with a named list for each line in use: its `rows`; the `periods` of cover, and the
#'   duration at their `end`, which is `Inf` where an open end goes on for ever; its `claims` (row
#'   numbers), and their `start`s in periods from its first. A claim that is on no line, or before
#'   its first duration, is in none.
#' @noRd
claim_lines <- function(table, claims, plan, arg) {
  meta <- frame_meta(table)
  whole <- plan$timing != "continuous"
  warn_within_periods(table, claims$duration, plan$max_duration %||% Inf, whole)
  lines <- table_lines(table, meta)
  keys <- setdiff(c(meta$strata, meta$by), "duration")
  heads <- take_rows(table, vapply(lines, `[`, 0L, 1L))
  line <- rep_len(match_rows(within_open_ends(table, claims, keys), heads, keys), nrow(claims))
  endless <- is_final_row(table)
  line[which(claims$duration < heads$duration[line])] <- NA
  lapply(unname(split(seq_along(line), line)), function(members) {
    rows <- lines[[line[members[1L]]]]
    first <- table$duration[rows[1L]]
    start <- claims$duration[members] - first
    last <- rows[length(rows)]
    end <- plan$max_duration %||% Inf
    if (endless[last] && end > table$duration[last]) {
      reached <- max(covered_periods(table, rows, NULL, arg), ceiling(start))
      force <- table$mu[last] + least_interest(plan$curve, plan$per_year)
      # The expectancy is not discounted, so interest cannot shorten the line.
      more <- open_periods(min(force, table$mu[last]), end - first - reached)
      periods <- min(reached + more, end - first)
    } else {
      periods <- covered_periods(table, rows, plan$max_duration, arg)
      end <- first + periods
    }
    list(rows = rows, periods = periods, end = end, claims = members, start = start)
  })
}

#' @inheritParams claim_lines
#' @param keys Character vector, the columns that tell lines apart.
#' @return `claims`; one that lies in an open end of these has that end's label.
#' @noRd
within_open_ends <- function(table, claims, keys) {
  for (axis in intersect(keys, names(width_columns(frame_meta(table))))) {
    ends <- take_rows(table, is_open_end(table, axis))
    others <- setdiff(keys, axis)
    end <- ends[[axis]][match_rows(claims, ends, others)]
    claims[[axis]] <- pmin(claims[[axis]], end, na.rm = TRUE)
  }
  claims
}

#' @param force Numeric vector along a line, whose last value may be that of an open end.
#' @param periods Whole number.
#' @return Numeric vector, the force in each of that many periods.
#' @noRd
covered_force <- function(force, periods) {
  force[pmin(seq_len(periods), length(force))]
}

#' @inheritParams claim_lines
#' @param rows Integer vector, a line of `table`.
#' @inheritParams disability_reserve
#' @return Integer, how many of `rows` are before `max_duration`, if none is missing.
#' @noRd
covered_periods <- function(table, rows, max_duration, arg) {
  durations <- table$duration[rows]
  kept <- rows[durations < (max_duration %||% Inf)]
  reached <- durations[1L] + sum(durations == durations[1L] + seq_along(rows) - 1L)
  closed <- table$mu[rows[reached - durations[1L]]] == Inf && reached > max(table$duration[kept], 0)
  if (!closed && reached < (max_duration %||% (max(durations) + 1L))) {
    cell <- take_rows(table_cells(table), rows[1L])
    cell$duration <- reached
    stop_outside(cell, names(cell), arg)
  }
  length(kept)
}

#' @inheritParams claim_lines
#' @return Named list of numeric vectors, a value for each claim, `NA` outside the table: the
#'   `reserve`, the `expectancy`, and the duration at the `end` of cover.
#' @noRd
claim_reserves <- function(table, claims, plan, arg) {
  values <- matrix(NA_real_, 3L, nrow(claims))
  for (line in claim_lines(table, claims, plan, arg)) {
    force <- covered_force(published_force(table$mu[line$rows], table$lx[line$rows]), line$periods)
    starts <- unique(line$start)
    factors <- discount(plan$curve, (0:length(force)) / plan$per_year)
    reserves <- vapply(starts, line_reserve, numeric(2L), force, factors, plan)
    values[, line$claims] <- rbind(reserves[, match(line$start, starts), drop = FALSE], line$end)
  }
  list(reserve = values[1L, ], expectancy = values[2L, ], end = values[3L, ])
}

#' A table keeps survivors that rise slightly, but gives them a rate of 0; regulatory reserves are
#' worked from the survivors
#'
#' @param mu,lx Numeric vectors along one line of a table.
#' @return Numeric vector: `mu`, changed to follow `lx` if such rises are all that parts them.
#' @noRd
published_force <- function(mu, lx) {
  excess <- log(lx) + cumsum(c(0, mu))[seq_along(mu)]
  if (!all(is.finite(excess))) {
    return(mu)
  }
  excess <- excess - min(excess)
  risen <- excess > 1e-9
  explained <- all(c(0, mu)[which(risen)] == 0) && max(excess) <= log1p(tolerated_rise) + 1e-9
  if (explained) mu - diff(c(excess * risen, 0)) else mu
}

#' @param start Number of periods from the start of a line.
#' @param force Numeric vector, the force in each of its periods of cover.
#' @return Numeric vector, the probability of lasting 0, 1, 2, ... more periods within cover.
#' @noRd
line_survival <- function(start, force) {
  whole <- floor(start)
  if (whole >= length(force)) {
    return(rep(1, start == length(force)))
  }
  force <- force[(whole + 1):length(force)]
  share <- start - whole
  if (share > 0) force <- (1 - share) * force[-length(force)] + share * force[-1L]
  exp(-cumsum(c(0, force)))
}

#' @inheritParams line_survival
#' @param factors Numeric vector, the discount for 0, 1, 2, ... periods.
#' @inheritParams claim_lines
#' @return Two numbers: the reserve and the expectancy.
#' @noRd
line_reserve <- function(start, force, factors, plan) {
  if (plan$timing != "continuous") {
    alive <- line_survival(start, force)
    if (plan$timing == "arrears" && length(alive)) alive[1L] <- 0
    return(c(sum(alive * factors[seq_along(alive)]), sum(alive)))
  }
  if (start >= length(force)) {
    return(c(0, 0))
  }
  first <- floor(start) + 1
  widths <- c(first - start, rep(1, length(force) - first))
  force <- force[first:length(force)] * widths
  accrued <- accrued_interest(plan$curve, cumsum(c(0, widths)) / plan$per_year)
  alive <- widths * exp(-cumsum(c(0, force[-length(force)])))
  worth <- exp(-accrued[seq_along(force)]) * mean_decay(force + diff(accrued))
  c(sum(alive * worth), sum(alive * mean_decay(force)))
}
