test_that("clean simulated portfolios raise no alarm", {
  recovery <- as_rate_table(data.frame(duration = 0:35, mu = 0.05 + 0.4 / 1:36), step = "month")
  for (seed in 1:4) {
    portfolio <- simulate_portfolio(c(200, 2e4)[seed %% 2 + 1], if (seed > 2) recovery, seed = seed)
    audit <- audit_portfolio(portfolio, "2015-01-01", "2019-12-31")
    expect_identical(setdiff(audit$check, c("late_entry", "same_day", "leap_birth")), character())
  }
})

test_that("an audit is a data frame that prints the gravest first", {
  portfolio <- plain_records(amount = c(1:5, -1))[c(1:6, 2, 2), ]
  audit <- expect_silent(audit_portfolio(portfolio, "2015-01-01", "2017-12-31"))
  expect_identical(as.data.frame(audit)[1:5], data.frame(
    check = c("bad_amount", "repeated"), severity = c("problem", "warning"), count = c(1, 2),
    share = c(1, 2) / 8, rows = c("6", "2, 2")
  ))
  expect_output(print(audit), "8 records.*2017-12-31.*Problems.*1 \\(12%\\).*row\\s6.*Warnings")
  expect_s3_class(audit[1, ], "lexi_audit")
  expect_identical(class(audit[1:2]), "data.frame")
  expect_output(print(audit_portfolio(plain_records())), "No finding.*Not checked: amounts")
})

test_that("portfolios of no row, one row, no exit or numeric times can be audited", {
  expect_identical(nrow(audit_portfolio(plain_records()[0, ])), 0L)
  expect_identical(nrow(audit_portfolio(plain_records()[0, ], "2015-01-01", "2017-12-31")), 0L)
  expect_identical(nrow(audit_portfolio(plain_records(birth = NULL)[1, ])), 0L)
  expect_identical(audit_portfolio(plain_records(exit = NA, status = NA))$check, "in_force")
  ages <- with_roles(list(entry = c(50, 60, 70), exit = c(55, 125, 75), status = 1:3))
  audit <- audit_portfolio(ages, 55, 130)
  expect_identical(paste(audit$check, audit$rows), c("old_age 2", "outside_window 1"))
  expect_output(print(audit), "no\\sdates")
})

test_that("bad arguments are named", {
  portfolio <- plain_records()
  expect_refusal(audit_portfolio(data.frame()), "argument", "portfolio")
  expect_refusal(audit_portfolio(portfolio, 2015), "argument", "from")
  expect_refusal(audit_portfolio(portfolio, "2016-01-01", "2015-01-01"), "argument", "to")
  expect_refusal(audit_portfolio(portfolio, event = NA), "argument", "event")
})
