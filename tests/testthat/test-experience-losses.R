instant_deaths <- function(exit = c(0, 0, 1, 2, 3)) {
  suppressMessages(numeric_records(0, exit, c(TRUE, TRUE, FALSE, TRUE, FALSE)))
}

lost_warning <- function(code) expect_warning(code, class = "lexigrad_warning_lost_events")

test_that("each study counts the events that were set aside, and its remedy brings them back", {
  lives <- instant_deaths()
  told <- lost_warning(exposure(lives, "dead"))
  expect_equal(told[c("events", "share")], list(events = 2, share = 2 / 3))
  expect_match(conditionMessage(told), "2 events.*entry \\+ 0.5 / 365.25")
  expect_equal(lost_warning(kaplan_meier(lives, "DEAD"))$events, 2)
  expect_length(capture_warnings(crude_rates(lives, "moments", "dead")), 1)
  expect_silent(exposure(lives, "alive"))
  expect_silent(kaplan_meier(lives, "dead", start = 0))
  told <- capture_warnings(curve <- kaplan_meier(lives[-2, ], "dead"))
  expect_match(told[1], "set aside hold")
  expect_match(told[2], "2 events are lost")
  expect_equal(curve$survival, c(1, 1))
  mended <- instant_deaths(c(0.5 / 365.25, 0.5 / 365.25, 1, 2, 3))
  expect_equal(expect_silent(kaplan_meier(mended, "dead"))$survival[1], 3 / 5)
})

test_that("a small loss is a message, in a subset too", {
  lives <- suppressMessages(numeric_records(0, 0:200))
  for (records in list(lives, lives[1:20, ])) {
    expect_no_warning(
      told <- expect_message(exposure(records, "dead"), class = "lexigrad_message_lost_events")
    )
    expect_equal(told$share, 1 / 201)
  }
})

test_that("rows lost at random get a message, and deaths lost alone a warning", {
  without_birth <- function(rows) {
    suppressMessages(numeric_records(60, 61, 1:200 <= 20, birth = replace(numeric(200), rows, NA)))
  }
  expect_no_warning(expect_message(exposure(without_birth(1:20 * 10), "dead"), "10% of all"))
  # 18 / 198 against 20 / 200.
  expect_warning(exposure(without_birth(1:2), "dead"), "9.1% too low")
})

test_that("an event outside the window is not lost", {
  lives <- suppressMessages(dated_records(
    "2020-01-01", c("2020-06-01", "2021-06-01", "2022-06-01"),
    birth = c(NA, "1950-01-01", NA)
  ))
  lost <- function(...) expect_condition(exposure(lives, "dead", ...), "lost")$events
  expect_equal(c(lost(), lost(from = "2020-06-01"), lost(from = "2020-06-02")), c(2, 2, 1))
  expect_equal(c(lost(to = "2022-05-31"), lost(to = "2022-05-31", exit_day = "excluded")), 1:2)
  expect_silent(exposure(lives, "dead", from = "2021-01-01", to = "2021-12-31"))
})

test_that("files, parts and portfolios of format 1 count the same events", {
  data <- extract()
  data$Why[c(60, 300, 360, 420, 540)] <- c("Death", "death", "death", "lapse", "")
  file <- write_extract(data)
  old <- loaded(file)
  attr(old, "meta")$lost <- NULL
  for (portfolio in list(loaded(data), loaded(file), opened(file, part_rows = 100), old)) {
    expect_equal(lost_warning(suppressMessages(exposure(portfolio, "death")))$events, 3)
  }
  told <- expect_message(audit_portfolio(opened(file, part_rows = 100)), "death \\(3\\)")
  expect_equal(told$statuses, c(death = 3, lapse = 1, unknown = 1))
})

test_that("a record that an edit leaves with no length is lost too, and breaks no curve", {
  lives <- numeric_records(c(60.3, rep(60, 1000)), c(61, 61, rep(62, 999)), 1:1001 <= 2)
  lives$exit[1] <- 60.1 + 0.2
  expect_equal(lost_warning(curve <- kaplan_meier(lives, "dead"))$events, 1)
  expect_equal(curve$survival, c(0.999, 0.999))
  lost_warning(cells <- exposure(lives, "dead"))
  expect_equal(cells$events, c(1, 0))
})
