period <- list(age = 60:84, year = 2005:2020)
improving <- function(age, year) aged_force(age) * 0.98^(year - 2005)

test_that("a row, a column, a cohort, a step and a single cell are told apart", {
  force <- function(age, year) {
    improving(age, year) * 1.5^(year == 2012) * 2^(age == 65) * 1.6^(year - age == 1940) *
      1.5^(age >= 78) * 4^(age == 73 & year == 2008)
  }
  x <- jumpy_cells(period, force, 6e3)
  fit <- expect_silent(graduate(x))
  expect_ratios(
    fit, `year 2012` = 1.5, `age 65` = 2, `cohort 1940` = 1.6, `age 78+` = 1.5,
    `age 73 x year 2008` = 4
  )
  expect_lt(largest_miss(fit, x), 0.15)
  cells <- as.data.frame(fit)
  truth <- attr(x, "truth")
  expect_gt(mean(cells$mu_lower < truth & truth < cells$mu_upper), 0.9)
  expect_equal(glance(fit)$edf, sum(augment(fit)$.hat))
})

test_that("a year's jump may vary with age", {
  force <- function(age, year) improving(age, year) * exp((year == 2015) * (age - 58) / 40)
  x <- jumpy_cells(period, force, 5e4)
  fit <- expect_silent(graduate(x))
  expect_equal(jumps_of(fit)$jump, "year 2015")
  expect_lt(largest_miss(fit, x), 0.07)
})

test_that("retirement at an attained age is found on a select table", {
  force <- function(entry_age, duration) 0.04 * 5^(entry_age + duration == 60)
  x <- jumpy_cells(list(entry_age = 40:59, duration = 0:14), force, 1e3)
  expect_ratios(graduate(x), `age 60` = 5)
})

test_that("lines, cohorts and single cells can be declared", {
  x <- jumpy_cells(period, improving, 6e3)
  expect_equal(nrow(jumps_of(graduate(x))), 0)
  lines <- graduate(x, jumps = list(year = 2020, cohort = 1940))
  expect_ratios(lines, `year 2020` = 1, `cohort 1940` = 1)
  cell <- graduate(x, jumps = data.frame(year = 2010, age = 70))
  expect_ratios(cell, `age 70 x year 2010` = 1)
  expect_refusal(graduate(x, jumps = data.frame(age = 50, year = 2010)), "argument", "age 50")
  expect_refusal(graduate(x, jumps = 2020), "argument", "age or year or cohort")
})

test_that("a shape in age leaves room for an odd year", {
  x <- jumpy_cells(period, function(age, year) improving(age, year) * 1.5^(year == 2012), 6e3)
  expect_ratios(expect_silent(graduate(x, shape = "increasing")), `year 2012` = 1.5)
})

test_that("a line without events keeps finite rates, and too many lines are refused", {
  x <- jumpy_cells(period, function(age, year) improving(age, year) * (year != 2010), 6e3)
  fit <- graduate(x)
  expect_equal(jumps_of(fit)$jump, "year 2010")
  expect_lt(jumps_of(fit)$upper, 0.05)
  expect_refusal(graduate(x, jumps = list(year = 2005:2018)), "data", "too few cells")
})
