test_that("anniversary peaks too thin to show one by one are found together", {
  force <- function(duration) 0.005 * 3^(duration %% 12 == 11)
  x <- jumpy_cells(list(duration = 0:179), force, 1e3, step = "month")
  fit <- expect_silent(graduate(x))
  expect_equal(jumps_of(fit)$jump, paste("duration", seq(11, 179, 12)))
  expect_lt(largest_miss(fit, x), 0.4)
  expect_equal(mean(jumps_of(fit)$ratio), 3, tolerance = 0.15)
})

test_that("a shock among anniversary peaks keeps its own size", {
  force <- function(duration) 0.005 * 3^(duration %% 12 == 11) * 20^(duration == 119)
  x <- jumpy_cells(list(duration = 0:179), force, 2e4, step = "month")
  expect_lt(largest_miss(graduate(x), x), 0.2)
})

test_that("weekends are kept on daily durations, and plain days have no peaks", {
  force <- function(duration) 0.02 * 0.4^(duration %% 7 > 4)
  x <- jumpy_cells(list(duration = 0:139), force, 1e4, step = "day")
  expect_lt(largest_miss(graduate(x), x), 0.3)
  plain <- jumpy_cells(list(duration = 0:139), function(duration) 0.02, 1e4, step = "day")
  expect_equal(nrow(jumps_of(graduate(plain))), 0)
})

test_that("lapses on anniversaries alone keep their months or quarters, and their shock", {
  for (step in c("month", "quarter")) {
    period <- periods_per_year[[step]]
    durations <- seq_len(15 * period) - 1
    force <- function(duration) {
      0.05 * (duration %% period == period - 1) * 18^(duration == 10 * period - 1)
    }
    fit <- expect_silent(graduate(jumpy_cells(list(duration = durations), force, 2e4, step = step)))
    expect_equal(fitted(fit), force(durations), tolerance = 0.05)
    expect_equal(jumps_of(fit)$jump, paste("duration", seq_len(15) * period - 1))
  }
})
