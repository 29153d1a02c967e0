test_that("long counts are sorted, and the missing exposure is derived", {
  counts <- data.frame(age = c(62, 60, 61), d = c(8, 2.5, 0), e = c(3, 100, 0))
  cells <- as_experience(counts, "age", "d", "e")
  expect_identical(as.data.frame(cells), data.frame(
    age = c(60L, 62L), events = c(2.5, 8), central = c(100, 3), initial = c(101.25, 8)
  ))
  expect_equal(as_experience(counts[2, ], "age", "d", initial = "e")$central, 98.75)
  expect_message(twice <- as_experience(rbind(counts, counts), "age", "d", "e"), "added up")
  expect_equal(twice, cells + cells)
})

test_that("an experience survives a plain data frame, amounts and bands too", {
  cells <- group_ages(
    exposure(awkward_records(50, 1), "dead", to = "2019-01-01"), breaks = c(30, 41)
  )
  expect_identical(as.data.frame(as_experience(as.data.frame(cells), "age")), as.data.frame(cells))
  expect_identical(as_experience(cells), cells)
})

test_that("matrices, vectors and lists give the same cells", {
  cells <- small_experience()
  events <- tapply(cells$events, as.data.frame(cells)[c("sex", "age")], sum)
  central <- matrix(cells$central, 2, byrow = TRUE)
  expect_identical(as_experience(events, "age", central, strata = "sex"), cells)
  expect_identical(
    as_experience(list(d = events, e = central), "age", "d", "e", strata = "sex"), cells
  )
  expect_identical(as_experience(as.list(as.data.frame(cells)), "age", strata = "sex"), cells)
  expect_equal(as_experience(events[1, ], "age", initial = central[1, ])$initial, central[1, ])
  expect_error(as_experience(events, "age", t(central), strata = "sex"), "same dimensions")
  expect_error(as_experience(events, "age", events[2:1, ], strata = "sex"), "labels")
  expect_error(as_experience(central, c("age", "year"), central), "labelled")
  expect_error(as_experience(events, c("age", "year"), central), "whole numbers")
  expect_error(as_experience(events, "age", strata = "sex"), "No exposure")
  expect_error(as_experience("a"), "data frame")
})

test_that("axes can be summed over, but not the unit changed", {
  cells <- exposure(numeric_records(0.5, 2), "dead", c("duration", "age"), step = "month")
  expect_equal(as_experience(cells, "duration")$central, rep(1, 18))
  expect_error(as_experience(cells, "age"), "months cannot")
})

test_that("bad counts are refused by row", {
  make <- function(age = 1:2, events = 1, central = 5) {
    as_experience(data.frame(age, events, central), "age")
  }
  expect_error(make(central = c(1, -1)), "negative.*row 2")
  expect_error(make(events = c(NA, 1)), "missing.*row 1")
  expect_error(make(central = 1:0), "without exposure.*row 2")
  expect_error(make(events = "1"), "numeric column")
  expect_error(make(age = c(1, 1.5)), "whole number")
  expect_error(make(events = 0, central = 0), "no exposure")
  expect_error(as_experience(data.frame(age = 1), "age"), class = "lexigrad_error_column")
  expect_error(as_experience(data.frame(age = 1)), "`by`")
})
