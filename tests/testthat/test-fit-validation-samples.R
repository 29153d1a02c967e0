test_that("thin cells are pooled with their neighbours", {
  expect_equal(pool_neighbours(c(1, 4, 9, 2, 2, 2, 1), 5), c(1, 1, 2, 3, 3, 3, 3))
  expect_equal(pool_neighbours(c(1, 1), 5), c(1, 1))
  pooled <- check_of(validate_events(c(1, 2, 6, 3, 0, 4), expected = 3), "chi_square")
  expect_equal(c(pooled$statistic, pooled$df), c((9 + 9 + 4) / 6, 3))
})

test_that("pooling a thin surface keeps its totals and fills every group", {
  fit <- graduate_whittaker(sample_surface(central = 12), c(100, 100))
  sample <- own_sample(fit$parts[[1]], "poisson")
  for (axis in c("entry_age", "duration")) {
    groups <- pool_sample(axis, sample, 5)
    expect_equal(sum(groups$events), glance(fit)$events)
    expect_gte(min(groups$expected), 5)
    expect_gt(max(groups$line), 1)
  }
})

test_that("other data are added up to the fit's axes, and may lie beyond it", {
  fit <- smooth_fit()
  years <- lapply(1:2, function(k) {
    cbind(as.data.frame(sample_cells(50:88, seed = k + 1)), year = k)
  })
  later <- as_experience(do.call(rbind, years), c("age", "year"))
  exact <- validate_fit(fit, later, estimation_error = FALSE)
  expected <- 6000 * predict(fit, data.frame(age = 50:88))$mu
  expect_equal(augment(exact)$expected, expected)
  expect_equal(check_of(exact, "smr")$statistic, sum(later$events) / sum(expected))
  expect_equal(check_of(exact, "chi_square")$df, 39)
  expect_gt(check_of(validate_fit(fit, later), "smr")$upper, check_of(exact, "smr")$upper)
})

test_that("an equal second sample doubles the variance of the total", {
  smr <- check_of(validate_fit(smooth_fit(), sample_cells(seed = 2)), "smr")
  width <- 2 * qnorm(0.975) * sqrt(2 * smr$observed) / smr$expected
  expect_equal(smr$upper - smr$lower, width, tolerance = 0.03)
})

test_that("a stratum of other data needs no events, but must be in the fit", {
  fit <- smooth_fit(sample_strata())
  none <- data.frame(sex = "M", age = 50:52, events = 0, central = 10)
  expect_equal(glance(validate_fit(fit, as_experience(none, "age", strata = "sex")))$sex, "M")
  none$sex <- "X"
  expect_error(validate_fit(fit, as_experience(none, "age", strata = "sex")), "no such stratum")
  expect_error(validate_fit(fit, sample_cells()), "sex", class = "lexigrad_error_column")
})

test_that("other units are refused", {
  cells <- as.data.frame(sample_surface())
  fit <- graduate_whittaker(sample_surface(), c(10, 10))
  yearly <- as_experience(cells, c("entry_age", "duration"), step = "year")
  expect_error(validate_fit(fit, yearly), class = "lexigrad_error_units")
  nearest <- as_experience(as.data.frame(sample_cells()), "age", age_basis = "nearest")
  expect_error(validate_fit(smooth_fit(), nearest), class = "lexigrad_error_units")
  closed <- as_rate_table(data.frame(age = 40:41, q = c(0.5, 1)))
  expect_error(validate_fit(closed, sample_cells(40:41)), "age 41", class = "lexigrad_error_range")
  expect_error(validate_fit(closed, sample_cells(40:42)), "no rate", class = "lexigrad_error_range")
})

test_that("overdispersion is allowed for, and cells of no weight are left out", {
  fit <- smooth_fit(scattered_cells(4), family = "quasipoisson")
  checks <- validate_fit(fit)
  expect_equal(augment(checks)$pearson, residuals(fit, "pearson") / sqrt(glance(fit)$dispersion))
  expect_equal(check_of(checks, "chi_square")$outcome, "built_in")
  cells <- sample_cells()
  cells$events[10] <- 500
  checks <- validate_fit(smooth_fit(cells, weights = replace(rep(1, 46), 10, 0)))
  expect_false(49 %in% augment(checks)$age)
  expect_equal(check_of(checks, "stretch")$outcome, "pass")
})

test_that("an age band is one observation, and is named by its ages", {
  cells <- data.frame(age = 40:84, central = 1e6)
  cells$events <- cells$central * makeham_force(cells$age) * (1 + 0.2 * cells$age %in% 60:64)
  checks <- validate_fit(makeham_table(), in_bands(cells))
  expect_equal(augment(checks)$expected, 1e6 * colSums(matrix(makeham_force(40:84), 5)))
  expect_equal(augment(checks)$central, rep(5e6, 9))
  expect_equal(check_of(checks, "chi_square")$df, 9)
  expect_equal(checks$where[checks$test %in% c("band", "stretch")], rep("age 60-64", 2))
  lived <- sum(exp(-cumsum(cells$events / cells$central)))
  expect_equal(check_of(checks, "life_expectancy")$observed, lived)
})

test_that("a fit and other data may each be in bands or in single ages", {
  old <- sample_cells(40:84)
  new <- sample_cells(40:84, seed = 2)
  width <- function(x, y) with(check_of(validate_fit(smooth_fit(x), y), "smr"), upper - lower)
  widths <- c(width(in_bands(old), new), width(old, in_bands(new)))
  expect_equal(widths, rep(width(old, new), 2), tolerance = 0.03)
  fit <- smooth_fit(in_bands(old))
  expect_identical(validate_fit(fit, in_bands(old)), validate_fit(fit))
})

test_that("an open band is allowed the doubt about its ages", {
  cells <- data.frame(age = c(50, 55, 60), width = c(5, 5, NA), events = 100, central = 1e4)
  expect_warning(
    checks <- validate_fit(makeham_table(), as_experience(cells, "age")),
    class = "lexigrad_warning_bands"
  )
  doubt <- with(augment(checks), sqrt(variance - expected) / expected)
  expect_equal(doubt[3], 0.2)
  expect_true(all(doubt[1:2] > 0.002 & doubt[1:2] < 0.006))
  expect_equal(glance(checks)$dispersion, 1)
})

test_that("a true table passes on three axes, and on a band that runs past its last age", {
  table <- close_table(gompertz_rates(30:99), "last_age")
  lives <- simulate_portfolio(20000, table, seed = 1)
  for (x in list(
    exposure(lives, "death", c("entry_age", "duration", "year")),
    group_ages(exposure(lives, "death"), breaks = seq(30, 80, 5))
  )) {
    checks <- suppressWarnings(validate_fit(table, x), classes = "lexigrad_warning_bands")
    expect_false(glance(checks)$verdict == "rejected")
    ratio <- suppressWarnings(actual_expected(x, table), classes = "lexigrad_warning_bands")
    expect_equal(checks$expected[checks$test == "smr"], ratio$expected)
  }
})

test_that("a long open band of months is told, as in A/E", {
  months <- data.frame(duration = 0:299, mu = 0.02 * exp(-0.01 * 0:299))
  table <- as_rate_table(rbind(months, data.frame(duration = 300:1100, mu = 1e-3)), step = "month")
  months$central <- 1e5 * (1 - months$duration / 300)
  months$events <- months$central * months$mu
  months$duration <- cut(months$duration, c(0:6 * 4, Inf), right = FALSE)
  x <- suppressMessages(as_experience(months, "duration", step = "month"))
  expect_warning(validate_fit(table, x), class = "lexigrad_warning_bands")
  expect_warning(ratio <- actual_expected(x, table)$ratio, class = "lexigrad_warning_bands")
  expect_equal(ratio, 1, tolerance = 0.1)
})
