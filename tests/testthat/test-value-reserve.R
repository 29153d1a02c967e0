from_survivors <- function(lx) {
  suppressWarnings(as_rate_table(data.frame(duration = seq_along(lx) - 1, lx = lx)))
}

test_that("reserves are those worked by hand, and count the table's last survivors", {
  table <- from_survivors(c(100, 50, 40))
  reserves <- disability_reserve(table, 0.25)
  expect_named(reserves, c("duration", "reserve", "expectancy"))
  expect_equal(reserves$reserve, c(1 + 0.4 + 0.256, 1.64))
  expect_equal(reserves$expectancy, c(1.9, 1.8))
  expect_equal(disability_reserve(table, 0.25, "arrears")$reserve, c(0.656, 0.64))
  expect_equal(disability_reserve(table, c(0.25, 0))$reserve, c(1.8, 1.64))
  expect_equal(disability_reserve(table, 0.25, max_duration = 1)$reserve, 1.4)
  closed <- from_survivors(c(100, 50, 0))
  expect_equal(disability_reserve(closed, 0, max_duration = 9)$reserve, c(1.5, 1))
  expect_equal(disability_reserve(closed, 0, "continuous")$reserve, c(0.5 / log(2), 0))
})

test_that("interest is yearly whatever the step", {
  for (step in names(periods_per_year)) {
    table <- as_rate_table(data.frame(duration = 0:29, mu = 0.1), step = step)
    force <- 0.1 + log(1.03) / c(year = 1, quarter = 4, month = 12, week = 52.178571, day = 365.25)
    force <- force[[step]]
    expect_equal(disability_reserve(table, 0.03)$reserve, expm1(-force * 31:2) / expm1(-force))
    continuous <- disability_reserve(table, 0.03, "continuous")
    expect_equal(continuous$reserve, -expm1(-force * 30:1) / force)
  }
})

test_that("the reserve is an annuity, and at no interest the residual expectancy", {
  table <- continuance_rates("quarter")
  spot <- c(0.01, 0.03, 0.02)
  for (timing in c("arrears", "continuous")) {
    reserves <- disability_reserve(table, spot, timing)
    annuities <- life_annuity(
      table, NULL, spot, (12 - table$duration) / 4, timing,
      frequency = 4, entry_age = table$entry_age, duration = table$duration
    )
    expect_equal(reserves$reserve, 4 * annuities)
    expect_equal(reserves$expectancy, disability_reserve(table, 0, timing)$reserve)
  }
  axes <- c("duration", "entry_age")
  swapped <- as_rate_table(table, by = axes)
  both <- merge(disability_reserve(swapped, 0.03), disability_reserve(table, 0.03), axes)
  expect_equal(both$reserve.x, both$reserve.y)
})

test_that("survivors that rise are used as published, but stale ones never", {
  lx <- c(100, 50, 51, 50.5, 40, 41, 30)
  table <- from_survivors(lx)
  published <- (rev(cumsum(rev(lx))) / lx)[1:6]
  expect_equal(disability_reserve(table, 0)$reserve, published)
  expect_equal(disability_reserve(table[3:6, ], 0)$reserve, published[3:6])
  expect_equal(disability_reserve(table, 0, max_duration = 2)$reserve, c(2.01, 2.02))
  table$mu <- table$mu * 1.01
  table$q <- -expm1(-table$mu)
  expect_equal(disability_reserve(table, 0)$reserve[1], 1 + sum(cumprod(1 - table$q)))
})

test_that("a reference is compared where it has cells, in the same units", {
  table <- continuance_rates()
  other <- grid_rates(list(entry_age = 41:45, duration = 0:11), function(...) 0.1, step = "month")
  compared <- disability_reserve(table, 0, reference = other)
  expect_equal(compared$reference, c(rep(NA, 12), rep(10 * (1 - 0.9^(13:2)), 2)))
  expect_equal(compared$difference, (compared$reference - compared$reserve) / compared$reserve)
  short <- subset(other, duration < 6)
  expect_warning(uneven <- disability_reserve(table, 0, reference = short), "max_duration")
  expect_true(all(is.na(uneven$reference[uneven$duration >= 6])))
  expect_silent(disability_reserve(table, 0, reference = short, max_duration = 6))
  refused <- function(x, ...) expect_refusal(disability_reserve(table, 0, reference = x), ...)
  refused(continuance_rates("year"), "units", "1 a year")
  refused(continuance_rates(age_basis = "nearest"), "units", "nearest")
  refused(subset(other, entry_age > 42), "range", "entry_age = 40")
})

test_that("gaps, short tables and other axes are refused", {
  table <- continuance_rates()
  expect_refusal(disability_reserve(subset(table, duration != 4), 0), "range", "duration = 4")
  expect_refusal(disability_reserve(table, 0, max_duration = 13), "range", "duration = 12")
  expect_refusal(disability_reserve(table[5:9, ], 0, max_duration = 2), "argument", "max_duration")
  expect_refusal(disability_reserve(three_ages(), 0), "units", "by duration")
  attained <- grid_rates(list(duration = 0:1, age = 40:41), function(...) 0.1)
  expect_refusal(disability_reserve(attained, 0), "units", "entry_age")
})

test_that("a certain exit inside a line ends the claims before it, and not those after", {
  table <- as_rate_table(data.frame(duration = 0:2, q = c(0.5, 1, 0.2)))
  expect_equal(disability_reserve(table, 0)$reserve, c(1.5, 1, 1.8))
})
