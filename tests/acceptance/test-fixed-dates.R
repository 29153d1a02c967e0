test_that("the sick leave is told of month 35 alone, where survfit() agrees", {
  skip_if_not_installed("survival")
  claims <- sick_leave()
  ends <- c("recovered", "disabled")
  told <- expect_warning(
    suppressMessages(exposure(claims, ends, "duration", step = "month")),
    class = "lexigrad_warning_timing"
  )
  expect_equal(told$cells$duration, 35L)
  curve <- survival::survfit(survival::Surv(
    as.numeric(entry - origin), as.numeric(exit - origin) + 1, status %in% ends
  ) ~ 1, subset(as.data.frame(claims), exit - origin > 1000))
  left <- summary(curve, times = c(1065, 1095, 1096))$surv
  # The month ends on day 1,095 or 1,096, by where the leap day falls.
  expect_gt(told$cells$kaplan_meier, 1 - left[2L] / left[1L] - 0.01)
  expect_lt(told$cells$kaplan_meier, 1 - left[3L] / left[1L] + 0.01)
})

test_that("real deaths and surrenders, which keep no dates, are not told", {
  lives <- insured_lives()
  for (by in list("age", "duration", c("age", "year"), c("year", "age"))) {
    expect_no_warning(suppressMessages(exposure(lives, "deceased", by, to = "2009-12-31")))
  }
  exits <- read.csv(shared_file("data", "whole_life_exits.csv.gz"))
  exits <- transform(exits, entry = 0, exit = duration / 4)
  policies <- as_portfolio(exits, "entry", "exit", "termination.cause")
  for (step in c("year", "quarter", "month")) {
    expect_no_warning(exposure(policies, "surrender", "duration", step = step))
  }
  expect_false(any(grepl("versary", audit_portfolio(policies)$check)))
})
