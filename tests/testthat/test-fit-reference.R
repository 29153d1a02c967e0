test_that("a reference must have a usable rate in every cell", {
  x <- sample_cells()
  short <- makeham_table(ages = 50:90)
  expect_error(graduate_whittaker(x, reference = short), "age = 40", class = "lexigrad_error")
  closed <- as_rate_table(data.frame(age = 40:85, q = c(rep(0.01, 45), 1)))
  expect_error(graduate_whittaker(x, reference = closed), "age = 85", class = "lexigrad_error")
})

test_that("a reference's rates of 0 are bridged along the last axis, with a warning", {
  cells <- expand.grid(duration = 0:7, entry_age = 40:44, events = 5, central = 100)
  cells$mu <- 0.1 * exp(-cells$duration / 5 + (cells$entry_age - 40) / 10)
  x <- as_experience(cells, c("entry_age", "duration"))
  rounded <- function(zeros) {
    as_rate_table(transform(cells[1:2], mu = replace(cells$mu, zeros, 0)))
  }
  expect_warning(
    fit <- graduate_spline(x, reference = rounded(c(11, 12)), lambda = 10),
    "rate of 0 at .*[(]41, 2[)].*[(]41, 3[)]", class = "lexigrad_warning_fit"
  )
  whole <- graduate_spline(x, reference = rounded(NULL), lambda = 10)
  between <- data.frame(entry_age = 41, duration = c(2, 2.5))
  expect_equal(predict(fit, between), predict(whole, between))
  expect_equal(bridge_zeros(c(-Inf, 1, -Inf, 3, -Inf, Inf)), c(1, 1, 2, 3, 3, Inf))
  expect_error(graduate(x, rounded(1:8)), "entry_age = 40", class = "lexigrad_error_range")
})
