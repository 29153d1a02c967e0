test_that("a table says what it is, and whether it is closed", {
  expect_output(print(gompertz_rates(name = "A {b}")), "A .b.\n31 cells.*not closed.*21 more")
  expect_output(print(select_rates()), "select for 2 year.*; closed")
  expect_output(print(subset(select_rates(), duration < 4)), "not closed in 1 of 2 lines")
  expect_output(print(gompertz_rates()[0, ]), "0 cells")
  expect_output(print(as_rate_table(data.frame(age = 1, improvement = 0))), "rates of improvement")
})

test_that("the summary has a row per stratum", {
  rates <- data.frame(sex = c("F", "F", "M"), age = c(1, 2, 5), q = c(0.1, 1, 0.3))
  overview <- summary(as_rate_table(rates, strata = "sex"))
  expect_equal(plain_frame(overview), data.frame(
    sex = c("F", "M"), cells = 2:1, age_min = c(1, 5), age_max = c(2, 5), q_min = c(0.1, 0.3),
    q_max = c(1, 0.3), closed = c(TRUE, FALSE)
  ))
  expect_output(print(overview), "for each sex.*q_max")
})

test_that("a table that skips ages says so", {
  expect_output(print(gompertz_rates(c(60, 65))), "with gaps; not closed")
  expect_output(print(gompertz_rates(60)), "1 cell by age\n.*per year; not closed")
})
