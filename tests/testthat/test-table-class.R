test_that("a table is sorted plain data, with survivors along its first running axis", {
  table <- as_rate_table(data.frame(age = c(61, 60, 62), q = c(0.2, 0.1, 1)))
  expect_equal(
    as.data.frame(table),
    data.frame(age = 60:62, q = c(0.1, 0.2, 1), mu = -log(c(0.9, 0.8, 0)), lx = c(1e5, 9e4, 72000))
  )
  expect_identical(unserialize(serialize(table, NULL)), table)
  expect_true(is_rate_table(table))
  expect_false(is_rate_table(as.data.frame(table)))
})

test_that("survivors are unknown beyond a gap", {
  expect_equal(as_rate_table(data.frame(age = c(1, 2, 5), q = 0.5))$lx, c(1e5, 5e4, NA))
})

test_that("a table is closed only if every line is", {
  table <- grid_rates(
    list(age = 1:2, sex = c("F", "M")), function(age, sex) ifelse(age == 2 & sex == "M", 1, 0.5),
    strata = "sex"
  )
  expect_false(is_closed(table))
  expect_true(is_closed(subset(table, sex == "M")))
  expect_false(is_closed(subset(table, sex == "M" & age == 1)))
})

test_that("rows keep the class; lost columns and stacking do not", {
  table <- gompertz_rates()
  expect_s3_class(table[1:3, ], "lexi_table")
  expect_identical(class(table[c("age", "q")]), "data.frame")
  expect_identical(class(rbind(table, table)), "data.frame")
  expect_identical(nrow(rbind(table, table)), 62L)
})

test_that("an edited or empty table is refused, and can be rebuilt", {
  table <- gompertz_rates()
  expect_refusal(check_rate_table(table[0, ]), "data", "no rows")
  table$q <- table$q * 2
  expect_refusal(check_rate_table(table), "data", "edited")
  expect_equal(as_rate_table(table, measure = "q")$mu, -log(1 - 2 * gompertz_rates()$q))
  expect_refusal(check_rate_table(1), "argument", "as_rate_table")
})

test_that("a scale is never taken for rates", {
  scale <- as_rate_table(data.frame(age = 1:2, improvement = c(0.01, -0.01)))
  expect_equal(scale$q, c(0.01, -0.01))
  expect_refusal(check_rate_table(scale), "units", "improve_table")
})

test_that("a table closes along its ages, even where the year comes first", {
  expect_true(is_closed(grid_rates(list(year = 2020:2021, age = 0:1), function(year, age) age)))
})
