bunches <- function(portfolio, ...) {
  audit <- as.data.frame(audit_portfolio(portfolio, ...))
  audit[grepl("versary|birthday", audit$check), ]
}

test_that("exits on anniversaries are found with their rows, in memory and in parts", {
  withr::local_seed(1)
  for (issued in list(as.Date("2005-01-01") + 0:2999, "2008-02-29", "2007-01-01")) {
    records <- anniversary_records(3000, issued)
    lapses <- which(records$status == "lapse")
    found <- bunches(lapse_portfolio(records))
    expect_equal(as.list(found[1:5]), list(
      check = "exit_on_anniversary", severity = "warning", count = length(lapses),
      share = length(lapses) / 3000, rows = toString(lapses[1:5])
    ))
  }
  records$status[1:1398] <- "in force"
  records$exit[1:1398] <- as.Date("2019-12-31")
  expect_equal(bunches(lapse_parts(records)), bunches(lapse_portfolio(records)))
  expect_equal(bunches(lapse_portfolio(records), event = "in force")$severity, "note")
})

test_that("the eve, a grace period, monthiversaries and birthdays are told apart", {
  withr::local_seed(2)
  finding <- function(...) bunches(lapse_portfolio(anniversary_records(2000, ...)))
  all <- list(
    `the day before an anniversary` = finding(delay = -1),
    `the day after an anniversary` = finding(delay = 1),
    `30 days after an anniversary` = finding(delay = 30),
    `on a monthiversary` = finding(q = rep(0.01, 200), months = 1L),
    `on a monthiversary` = finding("2009-01-31", q = rep(0.01, 200), months = 1L),
    `5 days after a monthiversary` = finding(q = rep(0.01, 200), months = 1L, delay = 5)
  )
  records <- anniversary_records(2000)
  records[c("birth", "entry")] <- list(records$entry, records$entry + sample(300, 2000, TRUE))
  all$`on a birthday` <- bunches(lapse_portfolio(records))
  french <- translator("fr")
  for (i in seq_along(all)) {
    expect_equal(nrow(all[[i]]), 1L)
    expect_match(all[[i]]$finding, paste('"lapse", 100% fall', names(all)[i]))
    expect_no_condition(french(c(all[[i]]$finding, all[[i]]$effect)))
  }
})

test_that("numeric times are bunched on whole years, but not when they are only rounded", {
  withr::local_seed(3)
  found <- function(exit, entry = 0) {
    bunches(as_portfolio(data.frame(entry, exit = entry + exit, s = "end"), "entry", "exit", "s"))
  }
  years <- rexp(3000, 0.2) + 0.1
  expect_equal(found(ceiling(years))$count, 3000)
  expect_equal(found(ceiling(years), runif(3000, 30, 60))$check, "exit_on_anniversary")
  expect_equal(nrow(found(pmin(years, 5.0055), runif(3000, 30, 60))), 0L)
  for (exit in list(years, round(years, 1), ceiling(4 * years) / 4, pmin(years, 5))) {
    expect_equal(nrow(found(exit)), 0L)
  }
})

test_that("rounded dates, heaped dates and short claims are no bunch", {
  withr::local_seed(4)
  for (roles in list(NULL, "exit", "entry", c("exit", "entry", "birth"))) {
    expect_equal(nrow(bunches(rounded_lives(8000, roles))), 0L)
  }
  lives <- rounded_lives(8000, NULL)
  lives$birth[1:3000] <- as.Date("1950-01-01")
  lives$origin[2000:5000] <- as.Date("2004-01-01")
  expect_equal(nrow(bunches(lives)), 0L)
  expect_equal(nrow(bunches(waiting_claims(ceiling(rlnorm(20000, log(12), 1.5)), 0))), 0L)
})

test_that("a shock lapse that moves through the window is no trend", {
  withr::local_seed(5)
  records <- anniversary_records(40000, as.Date("2005-01-01") + 0:2499)
  audit <- audit_portfolio(lapse_portfolio(records), "2015-01-01", "2019-12-31", "lapse")
  expect_false(any(audit$check %in% c("trend", "late_reporting", "early_gap")))
})

test_that("every peak after the anniversary is found", {
  withr::local_seed(6)
  for (share in c(0.1, 0.5)) for (days in c(3, 30)) {
    late <- runif(3000) < share
    records <- anniversary_records(3000, delay = days * late)
    expect_setequal(bunches(lapse_portfolio(records))$count, table(late[records$status == "lapse"]))
  }
})
