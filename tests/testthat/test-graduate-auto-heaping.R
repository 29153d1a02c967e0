test_that("ages heaped on multiples of five are told, and not kept as jumps", {
  rounded <- function(age) aged_force(age) * ifelse(age %% 5 == 0, 1.4, 0.9)
  x <- jumpy_cells(list(age = 38:87), rounded, 3e4)
  fit <- without_cautions(graduate(x))
  expect_match(fit$parts[[1]]$cautions, "heaped on multiples of 5", all = FALSE)
  expect_equal(nrow(jumps_of(fit)), 0)
  expect_equal(fitted(fit), aged_force(38:87), tolerance = 0.06)
  expect_equal(nrow(jumps_of(expect_silent(graduate(x, jumps = seq(40, 85, 5))))), 10)
  surface <- jumpy_cells(list(age = 48:87, year = 1:8), function(age, year) rounded(age), 4e3)
  expect_match(summary(without_cautions(graduate(surface)))$notes, "heaped", all = FALSE)
})

test_that("retirements at a few round ages are real", {
  x <- jumpy_cells(list(age = 45:75), function(age) 0.05 * 4^(age %in% c(55, 60, 65)), 2e4)
  expect_ratios(expect_silent(graduate(x)), `age 55` = 4, `age 60` = 4, `age 65` = 4)
})

test_that("a peak whose events are missing beside it is told", {
  moved <- function(duration) 0.05 * ifelse(duration == 12, 1.8, 0.6^(duration %in% c(11, 13)))
  x <- jumpy_cells(list(duration = 0:35), moved, 2e4, step = "month")
  expect_warning(graduate(x), "at duration 12 are missing", class = "lexigrad_warning_fit")
})
