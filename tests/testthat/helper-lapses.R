lapse_truth <- c(rep(0.05, 9), 0.6, rep(0.1, 5))

# Policies that lapse `delay` days after the end of a period of `months`, with probabilities `q`.
anniversary_records <- function(n, issued = as.Date("2005-01-01") + sample(0:3000, n, TRUE),
                                end = "2019-12-31", q = lapse_truth, months = 12L, delay = 0) {
  issued <- rep_len(as.Date(issued), n)
  period <- findInterval(runif(n), 1 - cumprod(1 - q)) + 1L
  exit <- months_after(issued, months * period) + delay
  lapsed <- exit <= as.Date(end) & period <= length(q)
  data.frame(
    entry = issued, exit = pmin(exit, as.Date(end)), status = ifelse(lapsed, "lapse", "in force"),
    birth = issued - sample(9000:20000, n, TRUE), plan = sample(c("A", "B"), n, TRUE)
  )
}

lapse_portfolio <- function(records, ...) {
  as_portfolio(records, "entry", "exit", "status", birth = "birth", ...)
}

# The same records, a few hundred at a time.
lapse_parts <- function(records, ..., .envir = parent.frame()) {
  file <- withr::local_tempfile(fileext = ".csv", .local_envir = .envir)
  utils::write.csv(records, file, row.names = FALSE, na = "")
  open_portfolio(file, "entry", "exit", "status", birth = "birth", part_rows = 700, ...)
}

# Claims that last `days`, counting the first and the last, and are seen after `wait` days.
waiting_claims <- function(days, wait) {
  origin <- as.Date("2010-01-01") + sample(0:1500, length(days), TRUE)
  claims <- data.frame(origin, entry = origin + wait, exit = origin + days - 1, status = "end")
  as_portfolio(claims[days > wait, ], "entry", "exit", "status", origin = "origin")
}

# Lives whose deaths come evenly, with the dates of `roles` rounded down to the month.
rounded_lives <- function(n, roles) {
  entry <- as.Date("2005-01-01") + sample(0:3000, n, TRUE)
  lives <- data.frame(entry, exit = entry + floor(rexp(n, 0.1 / 365)), birth = entry - 20000)
  lives$birth <- lives$birth + sample(0:5000, n, TRUE)
  lives$status <- ifelse(lives$exit > as.Date("2019-12-31"), "in force", "death")
  lives$exit <- pmin(lives$exit, as.Date("2019-12-31"))
  for (role in roles) lives[[role]] <- lives[[role]] - as.POSIXlt(lives[[role]])$mday + 1
  lapse_portfolio(lives[lives$exit >= lives$entry, ])
}

# For records made to try the arithmetic, whose events fall anyhow.
ignoring_timing <- function(code) {
  withCallingHandlers(
    code,
    lexigrad_warning_timing = function(warning) invokeRestart("muffleWarning"),
    lexigrad_message_dates = function(message) invokeRestart("muffleMessage")
  )
}
