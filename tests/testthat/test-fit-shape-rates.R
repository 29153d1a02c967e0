test_that("data that contradict the shape get a warning that says where", {
  x <- sample_cells(30:85, 20000, function(age) makeham_force(pmin(age, 70)) / (1 + (age > 75)))
  for (family in c("poisson", "gaussian")) {
    for (steps in list(NULL, 2)) {
      expect_warning(
        poorly(graduate_boost(x, steps = steps, family = family, level = NULL)),
        "contradict the shape \\(increasing in age\\), mostly at age (6|7). to 8",
        class = "lexigrad_warning_fit"
      )
    }
  }
  expect_warning(
    poorly(graduate_boost(sample_surface(), list(duration = "increasing"), level = NULL)),
    "at entry_age .* and duration"
  )
})

test_that("data that have the shape get none, even flat, overdispersed or against a reference", {
  flat <- function(age) 0 * age + 0.01
  for (seed in 1:25) {
    x <- sample_cells(force = flat, seed = seed)
    expect_silent(graduate_boost(x, level = NULL))
    expect_silent(graduate_boost(sample_cells(central = 100, seed = seed), "convex", level = NULL))
    x$events <- 10 * x$events
    expect_false(any(grepl("contradict", quick_boost(x)$parts[[1]]$cautions)))
  }
  wavy <- as_rate_table(data.frame(age = 0:99, mu = makeham_force(0:99) * (1 + 0.4 * 0:99 %% 2)))
  expect_silent(graduate_boost(sample_cells(central = 30000), reference = wavy, level = NULL))
})

test_that("predictions go on rising, interpolate, and grow less certain", {
  withr::local_seed(1)
  for (family in c("poisson", "gaussian")) {
    fit <- graduate_boost(sample_cells(central = 30000), family = family, resamples = 20)
    rates <- predict(fit, data.frame(age = c(0, 39, 60, 60.5, 61, 85, 90, 110)))
    expect_true(all(diff(rates$mu) >= 0) && rates$mu[1] > 0)
    expect_equal(rates$mu[7], makeham_force(90), tolerance = 0.15)
    expect_equal(rates$mu[4], sqrt(rates$mu[3] * rates$mu[5]), tolerance = 0.01)
    expect_true(all(diff(rates$se[6:8]) > 0))
  }
})

test_that("a concave rate is not extended below zero", {
  fit <- quick_boost(sample_cells(force = hump_force), "concave", family = "gaussian")
  expect_error(predict(fit, data.frame(age = 120)), class = "lexigrad_error_range")
})
