test_that("periods run from anniversaries that fall back to the month's end", {
  months <- month_starts(days_of("2019-06-15"), days_of("2025-01-01"))
  expect_identical(months[1:2], days_of("2019-01-01", "2019-02-01"))
  days <- days_of("2020-02-28", "2020-02-29", "2020-03-30", "2020-03-31")
  expect_equal(period_on(days, days_of("2020-01-31"), "month", months), list(
    index = c(0, 1, 1, 2), days = c(29, 31, 31, 30),
    end = days_of("2020-02-29", "2020-03-31", "2020-03-31", "2020-04-30")
  ))
  leap <- period_on(days_of("2021-02-27", "2021-02-28"), days[2], "year", months)
  expect_equal(leap$index, 0:1)
  expect_equal(period_on(c(6, 7), 0, "week", months)$end, c(7, 14))
  expect_identical(year_of(days_of("1999-12-31", "2000-01-01")), 1999:2000)
})
