test_that("ages go into regular or given bands", {
  women <- subset(small_experience(), sex == "F")
  expect_equal(as.data.frame(group_ages(women, 5))[2:5], data.frame(
    age = c(60L, 65L), width = 5L, events = c(14, 1), central = c(5000, 700)
  ))
  bands <- group_ages(women, breaks = c(50, 62, 64))
  expect_identical(bands$width, c(12L, 2L, NA))
  expect_identical(group_ages(group_ages(women, 2), breaks = c(50, 62, 64)), bands)
  expect_error(group_ages(bands, 5), "cut in two")
  expect_error(group_ages(women, breaks = 61), "age 60 or below")
  expect_error(group_ages(women, 5, 60), "`width`")
  expect_error(group_ages(exposure(numeric_records(0, 1), "dead", "year")), "need an age")
})

test_that("Cochran's bands are as narrow as they can be", {
  bands <- group_ages(small_experience())
  expect_equal(bands$age, c(60, 63, 60, 61, 62, 63, 65))
  expect_equal(bands$width, c(3, 3, 1, 1, 1, 2, 1))
  expect_equal(bands$events, c(5, 10, 6, 5, 9, 12, 8))
  expect_equal(group_ages(small_experience()[1:2, ])$width, 2)
})

test_that("given widths are checked", {
  make <- function(n) {
    as_experience(data.frame(age = c(60, 65), n, events = 1, central = 9), "age", width = "n")
  }
  expect_identical(make(c(5, Inf))$width, c(5L, NA))
  expect_error(make(c(6, 5)), "overlap")
  expect_error(make(c(NA, 5)), "overlap")
  expect_error(make(c(5, 0)), "row 2")
  expect_error(make("5"), "numeric")
  expect_error(small_experience(width = 2), "overlap")
})
