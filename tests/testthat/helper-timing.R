# A closed cohort whose events leave the share `left` of their period.
cohort_counts <- function(q, lives = 20000, left = 0) {
  initial <- round(lives * cumprod(c(1, 1 - q))[seq_along(q)])
  events <- round(initial * q)
  data.frame(duration = seq_along(q) - 1, events, central = initial - left * events, initial)
}

cohort_cells <- function(...) {
  suppressMessages(as_experience(cohort_counts(...), "duration"))
}

shock_q <- c(0.1, 0.05, 0.05, 0.6, 0.3, 0.1)

duration_table <- function(q, ...) {
  as_rate_table(data.frame(duration = seq_along(q) - 1, q = q), ...)
}

# Claims of so many days, counting the first and the last, that are seen after `wait` days.
claims_by_month <- function(days, wait = 0, spread = 1000, ...) {
  start <- as.Date("2010-01-01") + sample(0:spread, length(days), TRUE)
  records <- data.frame(
    start, entry = start + wait, exit = start + pmin(days, 1200) - 1,
    status = ifelse(days > 1200, "open", "recovered"), group = sample(40, length(days), TRUE)
  )
  claims <- as_portfolio(records[days > wait, ], "entry", "exit", "status", origin = "start")
  cells <- suppressWarnings(exposure(claims, "recovered", "duration", step = "month", ...))
  subset(cells, duration < 36)
}
