lives <- simulate_portfolio(3e4, ages = c(55, 85), seed = 1)

# The audit of `lives` once each death has been kept with its chance, and is otherwise a lapse.
audit_recorded <- function(chance) {
  lost <- lives$status == "death" & with_seed(2, runif(nrow(lives))) > chance
  lives$status[lost] <- "lapse"
  audit_portfolio(lives, "2015-01-01", "2019-12-31", "death")
}

test_that("the audit's days at risk are the records' own", {
  tally <- audit_tally(lives, audit_terms("date", NULL, NULL, NULL))
  months <- match(days_of("2016-01-01"), audit_months()) + 0:11
  ends <- days_of("2016-01-01", "2016-12-31")
  days <- pmin(as.integer(lives$exit), ends[2]) - pmax(as.integer(lives$entry), ends[1]) + 1
  for (role in c("birth", "origin")) {
    cells <- event_cells(flow_grid(role, tally$counts, months), "death")
    expect_identical(sum(cells$days), sum(pmax(days, 0)))
    expect_equal(sum(cells$events), sum(lives$status == "death" & year_of(lives$exit) == 2016))
  }
})

test_that("late reporting and an early gap are dated, and are not taken for a trend", {
  late <- audit_recorded(ifelse(lives$exit >= "2019-07-01", 0.4, 1))
  expect_identical(alarms(late), "late_reporting")
  expect_match(late$finding[1], "From 2019-07.* is (3[5-9]|4[0-5])% ")
  expect_output(print(late), "events\\)")
  early <- audit_recorded(lives$exit >= "2016-01-01")
  expect_identical(alarms(early), "early_gap")
  expect_match(early$finding[1], "Up to 2015-12.* is 0% ")
})

test_that("a trend is measured, and a rising one is no gap", {
  years <- as.numeric(lives$exit - as.Date("2015-01-01")) / 365.25
  falling <- audit_recorded(0.93^years)
  expect_identical(alarms(falling), "trend")
  expect_match(falling$finding[1], "falls by [5-8][.0-9]*% a year")
  rising <- audit_recorded(1.1^(years - 5))
  expect_identical(alarms(rising), "trend")
  expect_match(rising$finding[1], "rises by (8|9|10|11)[.0-9]*% a year")
})

test_that("a rate that falls at old ages is found", {
  audit <- audit_recorded(ifelse(lives$exit - lives$birth > 80 * 365.25, 0.2, 1))
  expect_match(finding_of(audit, "falling_with_age")$finding, "ages 75 to 79, and from age 80")
})

test_that("a peak in duration is found in its month", {
  rates <- data.frame(duration = 0:23, mu = replace(rep(0.1, 24), 6, 0.2))
  claims <- simulate_portfolio(1e4, as_rate_table(rates, step = "month"), seed = 1)
  audit <- audit_portfolio(claims, event = "recovery")
  expect_match(finding_of(audit, "duration_peak")$finding, "in month 5 of")
})
