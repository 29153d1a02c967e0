#' @param entry,exit,birth,origin Character vectors of dates.
#' @param status Character vector.
#' @param ... Other columns.
#' @return A `lexi_portfolio` of those records.
dated_records <- function(entry, exit, status = "dead", birth = "1950-01-01", origin = entry, ...) {
  records <- data.frame(entry, exit, status, birth, origin, ...)
  times <- c("entry", "exit", "birth", "origin")
  records[times] <- lapply(records[times], as.Date)
  as_portfolio(records, "entry", "exit", "status", "birth", "origin")
}

#' @param entry,exit Numeric vectors.
#' @param event Logical vector.
#' @param ... Other columns.
#' @return A `lexi_portfolio` on numeric times, whose event is `"dead"`.
numeric_records <- function(entry, exit, event = TRUE, ...) {
  records <- data.frame(entry, exit, status = ifelse(event, "dead", "alive"), ...)
  given <- function(role) if (role %in% names(records)) role
  as_portfolio(
    records, "entry", "exit", "status", given("birth"), given("origin"), NULL, given("amount")
  )
}

#' @param n,seed Whole numbers.
#' @param year Whole number, the year in which the records begin.
#' @return A `lexi_portfolio` on dates, heaped on the ends of months, with strata and amounts.
awkward_records <- function(n, seed, year = 2015) {
  withr::local_seed(seed)
  draw <- function(year) {
    firsts <- seq(as.Date(sprintf("%04d-01-01", year)), by = "month", length.out = 48)
    firsts[sample(
      c(1:48, rep(c(3, 15, 27, 39), 6)), n, TRUE
    )] - sample(c(0:3, 1, 1, 9, 17), n, TRUE)
  }
  origin <- draw(year)
  entry <- origin + sample(c(0, 0, 0, 1, 30, 200, 365), n, TRUE)
  exit <- entry + sample(c(0, 1, 28:31, 364:366, 90, 500, 900), n, TRUE)
  status <- sample(c("dead", "lapsed", "open"), n, TRUE)
  exit[status == "open"] <- NA
  records <- data.frame(
    entry, exit, status, origin,
    birth = draw(year - 40), sex = sample(c("F", "M"), n, TRUE), amount = stats::rlnorm(n, 9)
  )
  as_portfolio(records, "entry", "exit", "status", "birth", "origin", amount = "amount")
}

# The day `months` after `day`, by R's own calendar.
months_after <- function(day, months) {
  first <- as.POSIXlt(day)
  wanted <- first$mday
  first$mday <- rep(1L, length(day))
  first$mon <- first$mon + months
  start <- as.Date(first)
  first$mon <- first$mon + 1L
  pmin(start + wanted - 1, as.Date(first) - 1)
}

#' A row for every day of every record in a window, with the periods that it falls in
#'
#' @param records A `lexi_portfolio` from `awkward_records()`.
#' @param from,to Dates.
#' @return Data frame: `sex`, `amount`, `dead` and the days `to_exit`; and for each way to cut time,
#'   the period's number, its `length_` and the days `left_` in it, this one included.
days_at_risk <- function(records, from, to) {
  rows <- lapply(split(as.data.frame(records), seq_len(nrow(records))), function(record) {
    first <- max(record$entry, from)
    last <- min(record$exit, to, na.rm = TRUE)
    if (first > last) {
      return(NULL)
    }
    days <- as.numeric(first):as.numeric(last)
    year <- as.POSIXlt(first)$year + 1900
    ages <- lapply(c(last = 0, nearest = 6, `next` = 12), function(early) {
      months_after(record$birth, 12 * 0:60 - early)
    })
    months <- months_after(record$origin, 0:132)
    bounds <- c(ages, list(
      calendar = as.Date(sprintf("%04d-01-01", year + 0:11)), year = months[1 + 12 * 0:11],
      quarter = months[1 + 3 * 0:44], month = months, week = record$origin + 7 * 0:600,
      day = record$origin + 0:4000
    ))
    row <- list(
      sex = record$sex, amount = record$amount, dead = record$status == "dead",
      to_exit = as.numeric(record$exit) - days
    )
    for (cut in names(bounds)) {
      starts <- as.numeric(bounds[[cut]])
      period <- findInterval(days, starts)
      row[[cut]] <- period - 1 + if (cut == "calendar") year else 0
      row[[paste0("length_", cut)]] <- diff(starts)[period]
      row[[paste0("left_", cut)]] <- starts[period + 1] - days
      row[[paste0("entry_", cut)]] <- findInterval(as.numeric(record$origin), starts) - 1
    }
    lapply(row, rep_len, length(days))
  })
  as.data.frame(data.table::rbindlist(rows))
}

#' Exposure the obvious way, by adding up days
#'
#' @param days Data frame from `days_at_risk()`.
#' @param by,step,exit_day,age_basis As in `exposure()`; the event is `"dead"`.
#' @return Numeric matrix with the columns of an experience by `sex`, which is 1 for men.
slow_exposure <- function(days, by, step, exit_day, age_basis) {
  last <- as.numeric(exit_day == "excluded")
  kept <- is.na(days$to_exit) | days$to_exit >= last
  cuts <- c(age = age_basis, duration = step, year = "calendar")
  unit <- cuts[[setdiff(by, "entry_age")[1]]]
  cuts[["entry_age"]] <- paste0("entry_", age_basis)
  keys <- cbind(days$sex == "M", do.call(cbind, days[cuts[by]]))[kept, ]
  events <- days$dead & days$to_exit == last
  weight <- 1 / days[[paste0("length_", unit)]]
  counts <- cbind(events, weight, weight * ifelse(events, days[[paste0("left_", unit)]], 1))
  cell <- drop(keys %*% 4096^(length(by):0))
  unname(cbind(
    keys[match(sort(unique(cell)), cell), ],
    rowsum(cbind(counts, counts * days$amount)[kept, ], cell)
  ))
}

#' @param curve A `lexi_kaplan_meier`.
#' @param peer A `survfit` of the same records.
#' @return The outcome of the last expectation.
expect_same_curve <- function(curve, peer) {
  alive <- peer$surv > 0 & peer$surv < 1
  expect_equal(curve$time, peer$time, tolerance = 1e-12)
  expect_equal(curve$n_risk, peer$n.risk)
  expect_equal(curve$n_event, peer$n.event)
  gaps <- c(
    curve$survival - peer$surv, curve$cumhaz - peer$cumhaz, curve$cumhaz_se - peer$std.chaz,
    (curve$se - peer$std.err * peer$surv)[alive], (curve$lower - peer$lower)[alive],
    (curve$upper - peer$upper)[alive]
  )
  expect_lt(max(abs(gaps)), 1e-10)
}

#' @param ... Passed to `as_experience()`.
#' @return A `lexi_experience` of six ages and two sexes.
small_experience <- function(...) {
  cells <- expand.grid(age = 60:65, sex = c("F", "M"), stringsAsFactors = FALSE)
  cells$events <- c(1, 0, 4, 7, 2, 1, 6, 5, 9, 0, 12, 8)
  cells$central <- 100 * 12:1
  as_experience(cells, "age", strata = "sex", ...)
}

#' @param step String.
#' @param ... Passed to `as_experience()`.
#' @return A small experience by entry age and duration.
claims_by <- function(step = "month", ...) {
  cells <- expand.grid(entry_age = 40:41, duration = 0:23, events = 2, central = 10)
  as_experience(cells, c("entry_age", "duration"), step = step, ...)
}
