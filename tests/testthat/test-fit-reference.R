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

test_that("between cells a reference gives what the model alone does, up to its last age", {
  x <- as_experience(transform(improving_cells()[1:30, ], events = mu * central), "age")
  gompertz <- function(age) 2e-5 * exp(0.1 * age)
  reference <- as_rate_table(data.frame(age = 45:90, mu = 1.3 * gompertz(45:90)))
  fit <- graduate_spline(x, reference = reference, lambda = 100)
  ages <- c(45, 49.5, 50.1, 60.9, 79.5, 89.9, 90)
  expect_lt(worst_error(fit, data.frame(age = ages, mu = gompertz(ages))), 0.002)
  expect_equal(predict(fit, data.frame(age = 90.5))$mu, gompertz(90), tolerance = 1e-5)
  for (age in c(44.5, 91)) {
    expect_error(predict(fit, data.frame(age)), "no rate", class = "lexigrad_error_range")
  }
})

test_that("a reference may close within an open band, but not before its centre", {
  cells <- infant_cells()[41:105, ]
  x <- expected_bands(cells, "age", list(age = seq(40, 85, 5)), open = "age")
  closed_at <- function(age) {
    as_rate_table(data.frame(age = 40:age, q = c(-expm1(-1.2 * cells$mu[cells$age < age]), 1)))
  }
  fit <- graduate_whittaker(x, 1e7, reference = closed_at(98))
  expect_lt(worst_error(fit, cells[cells$age <= 102, ]), 0.005)
  expect_match(summary(fit)$notes, "ends within the open band", all = FALSE)
  expect_error(graduate_whittaker(x, reference = closed_at(86)), class = "lexigrad_error_range")
})
