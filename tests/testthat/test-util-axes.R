test_that("the first running axis sets the unit", {
  expect_identical(rate_unit(describe_axes(c("entry_age", "duration"), step = "month")), "month")
  expect_identical(rate_unit(describe_axes(c("age", "duration"), step = "month")), "year")
})

test_that("axes that make no sense are refused", {
  expect_refusal(describe_axes("size"), "argument", "distinct axes")
  expect_refusal(describe_axes(c("age", "age")), "argument", "distinct axes")
  expect_refusal(describe_axes("entry_age"), "argument", "runs with time")
  expect_refusal(describe_axes("age", "age"), "argument", "strata")
  expect_refusal(describe_axes("age", step = "decade"), "argument", "step")
})

test_that("axes are put into words", {
  meta <- describe_axes(c("entry_age", "duration"), c("sex", "job"), "week")
  expect_identical(axes_phrase(meta), "by entry_age and duration (weeks), for each sex and job")
  expect_identical(axis_title("duration", meta), "Duration (weeks)")
  expect_identical(axis_title("birth_year", meta), "Year of birth")
  expect_identical(axis_title("sex", meta), "sex")
})

test_that("the values of an axis are whole numbers", {
  expect_identical(check_axis_values(c(1, 2), "age"), 1:2)
  expect_refusal(check_axis_values(c(1, NA, 2.5, Inf), "age"), "data", "rows 2, 3, 4")
  expect_refusal(check_axis_values(factor(1), "age"), "argument", "numeric")
})
