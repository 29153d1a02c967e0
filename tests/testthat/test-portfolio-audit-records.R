test_that("each fault of a record is found in its row", {
  found <- function(check, column, value, ...) {
    data <- as.data.frame(plain_records(amount = 100, origin = as.Date("2015-01-20"), n = 60))
    data$status <- as.character(data$status)
    data[[column]][3] <- value
    finding <- finding_of(audit_portfolio(with_roles(data[names(data) != ".row"]), ...), check)
    expect_identical(finding[3:5], list(count = 1, share = 1 / 60, rows = "3"), info = check)
    finding
  }
  found("set_aside", "exit", "2001-01-05")
  found("old_age", "birth", "1890-05-05")
  expect_match(found("distant_time", "birth", "1654-08-06")$effect, "from 1654-08-06")
  expect_match(found("distant_time", "exit", "5009-05-06")$effect, "to 5009-05-06")
  found("bad_amount", "amount", NA)
  found("large_amount", "amount", 1e5)
  found("no_status", "status", NA)
  found("in_force", "exit", NA)
  expect_identical(found("event_without_exit", "exit", NA)$severity, "warning")
  expect_identical(found("event_without_exit", "exit", NA, event = "DEATH")$severity, "problem")
  found("same_day", "exit", "2015-03-13")
  found("leap_birth", "birth", "1960-02-29")
  found("outside_window", "exit", "2015-12-31", from = "2016-01-01")
})

test_that("dates heaped on a first are found, and the opening day is no heap", {
  firsts <- seq(as.Date("2010-01-01"), by = "month", length.out = 60)
  years <- seq(as.Date("1930-01-01"), by = "year", length.out = 60)
  audit <- audit_portfolio(plain_records(birth = years, entry = firsts, n = 60))
  expect_identical(finding_of(audit, "birth_on_1_january")$count, 60)
  expect_identical(finding_of(audit, "entry_on_1st")$count, 55)
  opened <- audit_portfolio(plain_records(entry = firsts[1], n = 60))
  expect_false(any(grepl("_on_", opened$check)))
})

test_that("the window is whole years, three to five of them", {
  checks <- function(from, to) alarms(audit_portfolio(plain_records(), from, to))
  expect_identical(checks("2015-01-01", "2017-12-31"), character())
  expect_identical(checks("2015-03-01", "2020-02-29"), character())
  expect_identical(checks("2015-01-01", "2018-06-30"), "window_months")
  expect_identical(checks("2016-01-01", "2017-12-31"), "window_length")
  expect_identical(checks("2015-01-01", "2020-01-01"), c("window_months", "window_length"))
})

test_that("a filtered extract and an unknown event are found", {
  portfolio <- simulate_portfolio(500, seed = 1)
  deaths <- audit_portfolio(subset(portfolio, status == "death"))
  expect_identical(finding_of(deaths, "only_events")$severity, "problem")
  audit <- audit_portfolio(subset(portfolio, status != "lapse"), event = c("death", "dead"))
  expect_identical(alarms(audit), c("no_event", "only_events"))
  expect_match(audit$finding[1], '"dead"')
})

test_that("a source at a spreadsheet's limit, or without a last line end, is reported", {
  full <- with_roles(list(entry = 1:65535 / 1e5, exit = 2, status = 1))
  expect_identical(alarms(audit_portfolio(full)), "row_limit")
  expect_identical(vapply(c(2^20 - 1, 2^20 + 1, 65000), is_at_row_limit, NA), c(TRUE, FALSE, FALSE))
  bytes <- spell_policies(sample_policies(), in_force = "9999-12-31", last_end = FALSE)
  audit <- audit_portfolio(read_policies(file_of(bytes)))
  expect_true("open_end" %in% audit$check)
  expect_identical(finding_of(audit, "coded_exit")$count, 10)
})

test_that("a status spelt nearly as another is reported", {
  status <- c("d\u00e9c\u00e8s", "de\u0301ce\u0300s", "deces", "-1", "1", "lapse")
  finding <- finding_of(audit_portfolio(plain_records(status = status)), "status_spelling")
  expect_identical(finding$count, 1)
  expect_match(finding$finding, 'and "deces".', fixed = TRUE)
})
