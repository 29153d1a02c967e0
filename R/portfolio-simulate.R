#' Simulate a portfolio from a known table
#'
#' Draws dated records whose events follow `table`, for examples and for testing a method against a
#' known truth. A table by age gives policies; a table with a `duration` axis gives claims.
#'
#' Each day of a period carries an equal share of its cell's force, so the chance of the event in a
#' whole period is exactly the table's `q`. Because the day of the event counts in full as exposure,
#' events over central exposure fall short of `mu` by half the daily force: 0.014% of a yearly
#' force of 0.1, and 0.8% of a monthly force of 0.5.
#'
#' Where the table's ages are entry ages plus policy years, a year of age starts half a year later
#' than its age basis alone would say, as it does on average. An open last age keeps its force.
#'
#' Records enter evenly over the window. A late policy was issued up to ten years before `from` and
#' enters on that day; a late claim enters after a waiting period of up to 90 days. Records still
#' there on `to` exit on that day as `"in force"`, and one that reaches a cell that the table lacks
#' exits the day before as `"expired"`.
#'
#' @param n Whole number of records, at most 50 million.
#' @param table A `lexi_table`, see [as_rate_table()]. Its strata become columns, drawn with equal
#'   chances. `NULL` takes Makeham's law for both sexes: at age `x` last birthday,
#'   `mu = 0.0005 + 0.00002 * exp(0.1 * (x + 0.5))`.
#' @param from,to Dates, or strings such as `"2015-01-01"`: the first and last day observed.
#' @param ages Two whole numbers, the lowest and highest age at entry (at `origin` for claims).
#'   `NULL` takes the entry ages of `table`, or those of its ages that lie from 30 to 85.
#' @param lapse Number, the yearly force of lapse.
#' @param late_entry Number from 0 to 1, the share of records that enter after their origin.
#' @param event String, the status of an event. `NULL` gives `"death"` for policies and
#'   `"recovery"` for claims.
#' @param seed Whole number, which leaves the session's random numbers as they were; or `NULL` to
#'   draw from them, under [set.seed()].
#' @param ... Must be empty.
#' @return A `lexi_portfolio` (see [as_portfolio()]) with every role and a factor `sex`, `"F"` or
#'   `"M"`. The status is `event`, `"lapse"`, `"in force"` or `"expired"`. Amounts are log-normal
#'   around 50,000, and unrelated to the risk.
#' @examples
#' simulate_portfolio(1000, seed = 1)
#'
#' recovery <- data.frame(duration = 0:35, mu = 0.05 + 0.4 * exp(-(0:35) / 3))
#' simulate_portfolio(1000, as_rate_table(recovery, step = "month"), seed = 1)
#' @concept experience study
#' @concept lapse
#' @export
simulate_portfolio <- function(n, table = NULL, from = "2015-01-01", to = "2019-12-31",
                               ages = NULL, lapse = 0.05, late_entry = 0.5, event = NULL,
                               seed = NULL, ...) {
  check_dots_empty(...)
  check_number(n, 1, 5e7, whole = TRUE)
  table <- check_rate_table(table %||% default_mortality(), "table")
  check_number(ages, 0, 130, whole = TRUE, null = TRUE, size = 2L)
  check_number(lapse, 0)
  check_number(late_entry, 0, 1)
  claims <- "duration" %in% frame_meta(table)$by
  event <- check_string(event, null = TRUE) %||% if (claims) "recovery" else "death"
  censored <- c("lapse", "in force", "expired")
  if (event %in% censored) stop_argument(event, "a status that is not a censoring's", "event")
  window <- c(check_day(from), check_day(to))
  if (window[2L] < window[1L]) stop_argument(to, "on or after `from`", "to")
  if (window[1L] < check_day("1200-01-01") || window[2L] > check_day("2099-12-30")) {
    stop_lexi("{.arg from} and {.arg to} must lie from 1200-01-01 to 2099-12-30.", "limit")
  }
  plan <- list(
    table = table, meta = frame_meta(table), window = window, claims = claims,
    ages = sort(ages %||% simulated_ages(table)), late_entry = late_entry,
    months = month_starts(window[1L] - 150 * 366, window[2L] + 2 * 366)
  )
  records <- with_seed(seed, {
    lives <- draw_covered_lives(n, plan)
    exits <- draw_exits(lives, lapse, plan)
    c(lives, exits, list(amount = 100 * ceiling(stats::rlnorm(n, log(500), 0.6))))
  })
  records[time_roles] <- lapply(records[time_roles], new_date)
  records$status <- factor(records$status, 1:4, c(event, censored))[, drop = TRUE]
  records$id <- seq_len(n)
  as_portfolio(new_frame(records), "entry", "exit", "status", "birth", "origin", "id", "amount")
}

#' @return A `lexi_table` by age, from Makeham's law.
#' @noRd
default_mortality <- function() {
  as_rate_table(data.frame(age = 0:130, mu = 5e-4 + 2e-5 * exp(0.1 * (0:130 + 0.5))))
}

#' @param table A `lexi_table`.
#' @return Two numbers, the default range of ages at entry.
#' @noRd
simulated_ages <- function(table) {
  ages <- table[["age"]]
  adult <- ages[ages >= 30 & ages <= 85]
  ages <- table[["entry_age"]] %||% (if (length(adult)) adult else ages) %||% c(20, 62)
  pmin(pmax(range(ages), 0), 130)
}

#' @param n Number of records.
#' @param plan Named list, the settings of the simulation.
#' @return Named list of `entry`, `birth`, `origin` in days, `sex` and the table's strata.
#' @noRd
draw_lives <- function(n, plan) {
  draw <- function(low, high) low + floor(stats::runif(n) * (high - low + 1))
  late <- stats::runif(n) < plan$late_entry
  entry <- draw(plan$window[1L], plan$window[2L])
  # Two days short of the year keep the age right wherever the leap days fall.
  age <- ceiling(365.25 * draw(plan$ages[1L], plan$ages[2L])) + draw(1, 362)
  if (plan$claims) {
    origin <- entry - late * draw(1, 90)
  } else {
    entry[late] <- plan$window[1L]
    origin <- entry - late * draw(1, pmin(age, 3652))
  }
  birth <- (if (plan$claims || "entry_age" %in% plan$meta$by) origin else entry) - age
  lives <- list(entry = entry, birth = birth, origin = origin)
  lives$sex <- factor(as.integer(draw(1, 2)), 1:2, c("F", "M"))
  strata <- plan$meta$strata
  if (any(strata %in% portfolio_roles)) {
    stop_argument(strata, "strata that are not named as a portfolio's roles", "table")
  }
  firsts <- vapply(group_rows(plan$table, strata), `[`, 0L, 1L)
  lives[strata] <- take_rows(.subset(plan$table, strata), firsts[draw(1, length(firsts))])
  lives
}

#' @inheritParams draw_lives
#' @return As `draw_lives()`, each record entering in a cell that the table has.
#' @noRd
draw_covered_lives <- function(n, plan) {
  lives <- NULL
  for (attempt in 1:200) {
    drawn <- draw_lives(max(n - NROW(lives), 100L * (attempt > 1L)), plan)
    covered <- !is.na(daily_force(drawn, drawn$entry, plan)$force)
    lives <- stack_frames(list(lives, take_rows(drawn, covered)))
    if (nrow(lives) >= n) {
      return(as.list(take_rows(lives, seq_len(n))))
    }
    if (!nrow(lives) && attempt > 20L) break
  }
  stop_lexi(c(
    "{.arg table} has no rate for nearly all of the records asked for.",
    i = "Choose {.arg ages}, {.arg from} and {.arg to} within the table."
  ), "range")
}

#' Walk each record from cell to cell until it has used up an exponential draw of hazard
#'
#' @param lives Named list from `draw_lives()`.
#' @param lapse Number, the yearly force of lapse.
#' @inheritParams draw_lives
#' @return Named list: `exit` in days; `status`, 1 to 4 for event, lapse, in force and expired.
#' @noRd
draw_exits <- function(lives, lapse, plan) {
  day <- lives$entry
  budget <- stats::rexp(length(day))
  exit <- day + floor(stats::rexp(length(day)) / lapse * 365.25)
  status <- 2L + (exit > plan$window[2L])
  exit <- pmin(exit, plan$window[2L])
  active <- seq_along(day)
  while (length(active)) {
    cell <- daily_force(take_rows(lives, active), day, plan)
    days <- pmin(cell$end, exit[active] + 1) - day
    wait <- floor(budget / cell$force)
    expired <- is.na(cell$force)
    struck <- !expired & wait < days
    status[active[expired]] <- 4L
    exit[active[expired]] <- day[expired] - 1
    status[active[struck]] <- 1L
    exit[active[struck]] <- (day + wait)[struck]
    going <- !expired & day + days <= exit[active]
    budget <- (budget - cell$force * days)[going]
    day <- (day + days)[going]
    active <- active[going]
  }
  list(exit = exit, status = status)
}

#' @param day Numeric vector, a day for each record.
#' @inheritParams draw_exits
#' @return Named list: `force` on that day, `NA` outside the table; `end`, the day after the cell.
#' @noRd
daily_force <- function(lives, day, plan) {
  meta <- plan$meta
  periods <- lapply(axis_records(meta)[meta$by], record_period, lives, day, plan$months)
  cells <- c(.subset(lives, meta$strata), lapply(periods, `[[`, "index"))
  mu <- plan$table$mu[table_rows(plan$table, cells)]
  running <- unname(periods[meta$by %in% running_axes])
  list(force = mu / running[[1L]]$days, end = do.call(pmin, lapply(running, `[[`, "end")))
}
