timing_warning <- function(code) expect_warning(code, class = "lexigrad_warning_timing")

test_that("years that the window cuts are told, with both probabilities", {
  withr::local_seed(1)
  records <- anniversary_records(3000, as.Date("2009-07-01") + 0:364)
  records$plan[1:200] <- "a"
  study <- function(x, ...) {
    suppressMessages(exposure(x, "lapse", "duration", exit_day = "excluded", ...))
  }
  cells <- timing_warning(study(lapse_portfolio(records)))$cells
  reached <- months_after(records$entry, 120L)
  seen <- records$exit >= reached
  expect_equal(cells$duration[1L], 9L)
  expect_equal(
    cells$kaplan_meier[1L], mean((records$exit == reached & records$status == "lapse")[seen])
  )
  expect_lt(cells$q[1L], 0.52)
  by_plan <- timing_warning(study(lapse_portfolio(records), strata = "plan"))$cells
  expect_setequal(as.character(by_plan$plan), c("A", "B"))
  expect_equal(timing_warning(study(lapse_parts(records), strata = "plan"))$cells, by_plan)
  records[c("place", "q")] <- records["plan"]
  named <- timing_warning(study(lapse_portfolio(records), strata = c("place", "q")))$cells
  expect_equal(named$kaplan_meier, by_plan$kaplan_meier)
  expect_no_warning(study(lapse_portfolio(records), strata = "plan", periods = "complete"))
})

test_that("a year whose end nobody reaches is told, and so are strata too thin to show it", {
  withr::local_seed(2)
  study <- function(records, ...) {
    exposure(lapse_portfolio(records), "lapse", "duration", exit_day = "excluded", ...)
  }
  cells <- timing_warning(study(anniversary_records(2000, "2010-07-01")))$cells
  expect_equal(as.list(cells[1:3]), list(duration = 9L, q = 0, kaplan_meier = NA_real_))
  records <- anniversary_records(3000, as.Date("2009-07-01") + 0:364)
  records$plan <- seq_len(3000) %/% 3
  expect_equal(timing_warning(study(records, strata = "plan"))$cells$duration[1L], 9L)
})

test_that("a second running axis is told, and the axes of the remedy are not", {
  withr::local_seed(3)
  lives <- lapse_portfolio(anniversary_records(4000))
  study <- function(by) {
    exposure(lives, "lapse", by, to = "2019-12-30", exit_day = "excluded", periods = "complete")
  }
  expect_match(conditionMessage(timing_warning(study(c("age", "duration")))), '"entry_age"')
  timing_warning(study(c("duration", "year")))
  expect_silent(study(c("entry_age", "duration")))
})

test_that("another exit within the year is told, and Kaplan-Meier's rates graduate to the truth", {
  withr::local_seed(4)
  records <- anniversary_records(20000, as.Date("2000-01-01") + 0:364, q = rep(0.3, 6))
  other <- records$entry + floor(rexp(20000, 0.3 / 365))
  records$status[other < records$exit] <- "converted"
  records$exit <- pmin(records$exit, other)
  lives <- lapse_portfolio(records)
  terms <- list(event = "lapse", by = "duration", to = "2005-12-31", exit_day = "excluded")
  terms$periods <- "complete"
  timing_warning(suppressMessages(rlang::exec(exposure, lives, !!!terms)))
  crude <- expect_no_warning(
    suppressMessages(rlang::exec(crude_rates, lives, "kaplan_meier", !!!terms))
  )
  expect_equal(as_rate_table(graduate(crude))$q[1:4], rep(0.3, 4), tolerance = 0.03)
})

test_that("a waiting period is told only if the force moves within the month", {
  withr::local_seed(5)
  study <- function(claims, step = "month") exposure(claims, "end", "duration", step = step)
  days <- ceiling(rlnorm(50000, log(12), 1.5))
  expect_silent(study(waiting_claims(days, 0)))
  for (wait in c(3, 15, 30)) {
    claims <- waiting_claims(days, wait)
    expect_equal(timing_warning(study(claims))$cells$duration, 0L)
    expect_silent(study(claims, "day"))
  }
  even <- ceiling(rexp(50000, 1 / 60))
  for (wait in list(15, 30, sample(0:40, 50000, TRUE))) {
    expect_silent(study(waiting_claims(even, wait)))
  }
})

test_that("numeric times that all start or stop within a day raise no doubt", {
  withr::local_seed(1)
  ends <- rexp(2e5, 2)
  for (bound in c(7.45, 7.55) / 31 / 12) {
    lives <- data.frame(origin = 0, entry = bound, exit = pmin(ends, 1 / 12 + bound))
    lives$status <- ifelse(lives$exit == ends, "end", "open")
    seen <- as_portfolio(lives[ends > bound, ], "entry", "exit", "status", origin = "origin")
    expect_no_warning(exposure(seen, "end", "duration", step = "month"))
  }
})
