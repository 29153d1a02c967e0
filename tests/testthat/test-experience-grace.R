grace_study <- function(records, ..., step = "year") {
  exposure(
    lapse_portfolio(records, ...), "lapse", "duration",
    to = "2019-09-30", exit_day = "excluded", periods = "complete", step = step
  )
}

delayed <- function(records, days) {
  records$exit <- records$exit + days * (records$status == "lapse")
  records
}

# Moves a share of the lapses back to any day of the year that they end.
scattered <- function(records, share) {
  moved <- runif(nrow(records)) < share
  records$due <- !moved
  delayed(records, -moved * sample(0:364, nrow(records), TRUE))
}

test_that("some lapses that are dated late are told, beside those on the anniversary", {
  withr::local_seed(1)
  records <- anniversary_records(8000)
  late <- runif(8000) < 0.1
  for (days in list(1, 4, 30, 90, sample(20:70, 8000, TRUE), sample(c(30, 60), 8000, TRUE))) {
    told <- expect_warning(
      grace_study(delayed(records, late * days)), class = "lexigrad_warning_exit_day"
    )
    expect_equal(told$delay, max(days), tolerance = 0.05)
  }
  expect_silent(grace_study(records))
  for (step in c("quarter", "month")) {
    expect_warning(
      grace_study(delayed(records, late * 30), step = step), class = "lexigrad_warning_exit_day"
    )
    expect_silent(grace_study(records, step = step))
  }
})

test_that("late lapses are told among others that fall on any day", {
  withr::local_seed(2)
  records <- scattered(anniversary_records(8000), 0.6)
  late <- delayed(records, records$due * sample(20:70, 8000, TRUE))
  expect_warning(grace_study(late), "premium\\s+was\\s+due", class = "lexigrad_warning_exit_day")
  expect_silent(grace_study(records))
})

test_that("premiums within the year, a falling force and one early shock are no grace period", {
  withr::local_seed(3)
  for (months in c(1L, 3L, 6L)) {
    q <- rep(0.01 * months, 200)
    expect_silent(grace_study(anniversary_records(8000, q = q, months = months)))
  }
  shock <- replace(rep(0.005, 200), 121:123, 0.25)
  monthly <- anniversary_records(8000, q = shock, months = 1L)
  expect_silent(grace_study(monthly))
  expect_silent(grace_study(rbind(monthly, anniversary_records(8000)), step = "month"))
  claims <- waiting_claims(ceiling(rweibull(20000, 0.5, 200)), 365)
  expect_no_warning(
    suppressWarnings(exposure(claims, "end", "duration"), classes = "lexigrad_warning_timing")
  )
})

test_that("a few large policies that are dated late are told", {
  withr::local_seed(4)
  records <- anniversary_records(8000)
  records$sum <- rlnorm(8000, 11, 1)
  records <- delayed(records, records$sum > quantile(records$sum, 0.98))
  expect_silent(grace_study(records))
  expect_warning(grace_study(records, amount = "sum"), class = "lexigrad_warning_exit_day")
})
