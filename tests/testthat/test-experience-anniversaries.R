lapse_study <- function(records, ...) exposure(lapse_portfolio(records), "lapse", "duration", ...)

expect_true_lapses <- function(records, to = "2019-12-30") {
  cells <- expect_no_warning(
    lapse_study(records, to = to, exit_day = "excluded", periods = "complete")
  )
  q <- lapse_truth[cells$duration + 1L]
  expect_lt(max(abs(cells$events / cells$initial - q) / sqrt(q * (1 - q) / cells$initial)), 3.5)
}

test_that("lapses on anniversaries are told, and the remedy gives their probabilities", {
  withr::local_seed(1)
  for (issued in list(as.Date("2005-01-01") + 0:3000, "2008-02-29", "2007-01-01")) {
    records <- anniversary_records(4000, issued)
    told <- expect_warning(lapse_study(records), class = "lexigrad_warning_exit_day")
    expect_match(conditionMessage(told), 'exit_day = "excluded",\\s+periods = "complete"')
    expect_equal(told$events, sum(records$status == "lapse"))
    expect_true_lapses(records)
  }
  expect_warning(lapse_study(records, step = "month"), class = "lexigrad_warning_exit_day")
  expect_warning(
    exposure(lapse_parts(records), "lapse", c("age", "duration")),
    class = "lexigrad_warning_exit_day"
  )
})

test_that("a grace period is told under either convention, and an anniversary's eve is right", {
  withr::local_seed(2)
  records <- anniversary_records(4000, delay = 30)
  for (exit_day in c("included", "excluded")) {
    told <- expect_warning(lapse_study(records, exit_day = exit_day), "30 days after")
    expect_equal(told$delay, 30)
  }
  records$exit <- records$exit - 30 * (records$status == "lapse")
  expect_true_lapses(records, as.Date("2019-12-31") - 31)
  spread <- records
  spread$exit <- spread$exit + sample(0:45, 4000, TRUE) * (spread$status == "lapse")
  expect_warning(lapse_study(spread), "up to 45 days after", class = "lexigrad_warning_exit_day")
  eves <- anniversary_records(4000, delay = -1)
  expect_silent(lapse_study(eves, to = "2019-12-31", periods = "complete"))
})

test_that("monthly lapses are told, even if every policy starts on the 1st", {
  withr::local_seed(3)
  firsts <- seq(as.Date("2005-01-01"), by = "month", length.out = 90)
  for (issued in list(firsts, firsts + 0:89 %% 28)) for (step in c("year", "month")) {
    records <- anniversary_records(4000, issued, q = rep(0.008, 200), months = 1L)
    expect_warning(lapse_study(records, step = step), class = "lexigrad_warning_exit_day")
    expect_silent(lapse_study(records, step = step, exit_day = "excluded", to = "2019-12-30"))
  }
})

test_that("deaths are not told, whether or not their dates are rounded", {
  withr::local_seed(4)
  for (roles in list(NULL, "exit", c("exit", "entry", "birth"))) {
    lives <- rounded_lives(8000, roles)
    expect_silent(exposure(lives, "death", "duration"))
    expect_silent(exposure(lives, "death", "duration", step = "month"))
    expect_silent(exposure(lives, "death", c("year", "age")))
  }
})

test_that("exits of the day after `to` are missed where the data stop there", {
  withr::local_seed(5)
  records <- anniversary_records(2000, "2010-01-01")
  expect_warning(
    lapse_study(records, to = "2019-12-31", exit_day = "excluded", periods = "complete"),
    'to = "2019-12-30"', class = "lexigrad_warning_exit_day"
  )
  expect_true_lapses(records)
  expect_true_lapses(records, "2017-12-31")
})

test_that("numeric times on whole years are right, and days over 365.25 are not", {
  withr::local_seed(6)
  records <- anniversary_records(3000, as.Date("2000-01-01") + 0:1460)
  years <- as.numeric(records$exit - records$entry) / 365.25
  study <- function(exit) {
    lives <- as_portfolio(data.frame(entry = 0, exit, s = records$status), "entry", "exit", "s")
    exposure(lives, "lapse", "duration", to = 15)
  }
  expect_warning(study(years), "just after", class = "lexigrad_warning_exit_day")
  expect_silent(study(round(years)))
})

test_that("retirements on birthdays get a message, and curves cut into years a warning", {
  withr::local_seed(7)
  records <- anniversary_records(3000, as.Date("2000-01-01") + 0:1460)
  records$birth <- records$entry
  lives <- lapse_portfolio(records)
  expect_message(exposure(lives, "lapse", to = "2019-12-31"), "fall on birthdays")
  curve <- kaplan_meier(lives, "lapse", exit_day = "excluded")
  expect_warning(crude_rates(curve, step = "year"), class = "lexigrad_warning_exit_day")
  expect_silent(crude_rates(kaplan_meier(rounded_lives(3000, NULL), "death"), step = "year"))
})
