counts_at <- function(..., by = names(list(...))[1], width = NULL) {
  as_experience(data.frame(..., events = 1, central = 100), by, width = width)
}

test_that("labels and widths give the same bands, on any axis", {
  labelled <- counts_at(age = c("<1", "1-4", "5-9", "10+"))
  expect_identical(labelled$width, c(1L, 4L, 5L, NA))
  expect_identical(counts_at(age = c(0, 1, 5, 10), n = c(1, 4, 5, NA), width = "n"), labelled)
  both <- counts_at(
    entry_age = rep(c("20-29", "30-49"), 2), duration = rep(c("0", "1-5"), each = 2),
    by = c("entry_age", "duration")
  )
  expect_named(both[1:4], c("entry_age", "width", "duration", "duration_width"))
  expect_identical(both$duration_width, c(1L, 5L, 1L, 5L))
  expect_identical(
    as_experience(as.data.frame(both), c("entry_age", "duration"), step = "year"), both
  )
  expect_identical(as_experience(both, "duration")$central, c(200, 200))
  expect_identical(group_ages(both, breaks = 20)$duration_width, c(1L, 5L))
  expect_output(print(both), "in age and duration bands")
  expect_identical(counts_at(year = c(2000, 2005), width = 5)$year_width, c(5L, 5L))
  events <- matrix(1, 2, 2, dimnames = list(c("60-64", "65+"), c("2000-2004", "2005-2009")))
  expect_identical(as_experience(events, c("age", "year"), events * 9)$width, c(5L, 5L, NA, NA))
})

test_that("labels of single values are single values", {
  expect_identical(counts_at(age = factor(60:62)), counts_at(age = 60:62))
  expect_false(has_bands(subset(counts_at(age = c("83", "84", "85+")), age < 85)))
})

test_that("values in steps are told, and each remedy is then silent", {
  for (ages in list(seq(40, 85, 5), c(0, 1, 5, 10), c(18, 25, 35), c(0:4, 5, 10, 15, 20))) {
    expect_warning(counts_at(age = ages), "width", class = "lexigrad_warning_bands")
  }
  expect_warning(counts_at(duration = c(0, 3, 6, 9)), "duration = 3")
  expect_identical(expect_silent(counts_at(age = 8:10 * 5, width = c(age = 5)))$width, rep(5L, 3))
  expect_false(has_bands(expect_silent(counts_at(age = 8:10 * 5, width = c(age = 1)))))
  expect_silent(counts_at(age = c(40, 41, 45, 46)))
  expect_silent(counts_at(age = c(90:95, 97, 100, 104)))
})

test_that("widths that cannot hold are refused", {
  expect_refusal(counts_at(age = c("60-64", "65-69"), width = 10), "data", "contradicts")
  expect_refusal(counts_at(age = c("60-69", "65-74")), "data", "overlap")
  expect_refusal(counts_at(age = 60:61, width = c(duration = 2)), "argument", "named after")
})
