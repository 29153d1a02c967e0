test_that("the chosen radius has the least AIC", {
  for (seed in 1:3) {
    x <- sample_care(seed)
    fit <- graduate_local(x)
    scan <- vapply(exp(seq(log(2.2), log(60), length.out = 40)), function(radius) {
      glance(poorly(graduate_local(x, radius)))$aic
    }, 0)
    expect_lt(glance(fit)$aic, min(scan) + 0.5)
    expect_equal(fitted(fit), fitted(graduate_local(x, coef(fit)[["bandwidth"]])))
    expect_equal(min(fit$parts[[1]]$search$AIC), glance(fit)$aic, tolerance = 1e-6)
  }
})

test_that("the window stretches along the axis on which nothing changes", {
  cells <- expand.grid(duration = 0:19, entry_age = 30:49)
  cells$central <- 1000
  cells$events <- withr::with_seed(1, rpois(400, 100 * exp(0.5 * sin(cells$duration))))
  x <- as_experience(cells, c("entry_age", "duration"), step = "month")
  fit <- without_cautions(graduate_local(x))
  expect_gt(coef(fit)[["scale_entry_age"]], 4 * coef(fit)[["scale_duration"]])
  round <- without_cautions(graduate_local(x, scale = 1))
  expect_equal(unname(coef(round)[c("scale_entry_age", "scale_duration")]), c(1, 1))
  expect_lt(glance(fit)$aic, glance(round)$aic - 20)
})

test_that("an open degree is the one of least AIC", {
  x <- sample_care()
  aic <- vapply(0:3, function(degree) glance(poorly(graduate_local(x, 9, degree)))$aic, 0)
  fit <- graduate_local(x, 9, NULL)
  expect_equal(coef(fit)[["degree"]], which.min(aic) - 1)
  expect_equal(fit$parts[[1]]$search$AIC, aic, tolerance = 1e-6)
  expect_lte(glance(without_cautions(graduate_local(x, degree = NULL)))$aic, min(aic))
})

test_that("the narrow edge of the search warns, and the wide one is noted", {
  cells <- data.frame(age = 40:70, central = 1e5)
  smooth <- as_experience(transform(cells, events = 2 * exp(age / 10)), "age")
  expect_match(summary(expect_silent(graduate_local(smooth)))$notes, "wide end", all = FALSE)
  rough <- as_experience(transform(cells, events = 3000 + 2000 * (age %% 2)), "age")
  expect_warning(graduate_local(rough), "narrow end", class = "lexigrad_warning_fit")
  surface <- sample_surface(central = 1e5)
  surface$events <- surface$events * (1 + surface$duration %% 2)
  expect_warning(
    graduate_local(surface), "smoothed along.* duration", class = "lexigrad_warning_fit"
  )
})

test_that("overdispersion is measured, and not followed", {
  withr::local_seed(1)
  cells <- data.frame(age = 0:299, central = 1e4)
  mean <- 200 * exp(sin(cells$age / 30) / 5)
  x <- as_experience(transform(cells, events = rnbinom(300, 25, mu = mean)), "age")
  quasi <- graduate_local(x, family = "quasipoisson")
  expect_equal(glance(quasi)$dispersion, 9, tolerance = 0.25)
  mixed <- graduate_local(x, family = "negative_binomial")
  expect_equal(coef(mixed)[["size"]], 25, tolerance = 0.25)
  expect_equal(glance(mixed)$pearson_dispersion, 1, tolerance = 0.02)
  poisson <- without_cautions(graduate_local(x))
  expect_lt(
    max(squared_log_error(quasi, mean / 1e4), squared_log_error(mixed, mean / 1e4)),
    squared_log_error(poisson, mean / 1e4) / 5
  )
})

test_that("counts with no overdispersion, or no residuals, leave a Poisson", {
  x <- sample_cells()
  x$events <- round(x$central * makeham_force(x$age))
  for (radius in c(10, 1.5)) {
    mixed <- graduate_local(x[20:46, ], radius, family = "negative_binomial")
    expect_equal(fitted(mixed), fitted(graduate_local(x[20:46, ], radius)), tolerance = 1e-6)
  }
})

test_that("bandwidth factors follow the share of exposure or of events", {
  x <- sample_care()[c(1:20, 23:40), ]
  for (measure in c("exposure", "events")) {
    fit <- poorly(graduate_local(x, 4, adapt = measure, sensitivity = 0.5))
    cells <- as.data.frame(fit)
    amount <- cells[[if (measure == "events") "events" else "central"]]
    radius <- 4 * sqrt(max(amount) / replace(amount, 21:22, min(amount[-(21:22)])))
    twin <- twin_local(x, radius)
    expect_equal(cells$bandwidth, radius)
    expect_equal(cells[c("mu", "se")], twin[c("mu", "se")], tolerance = 1e-6)
    expect_gte(glance(fit)$edf, sum(twin$hat) - 1e-6)
    expect_equal(
      fitted(graduate_local(x, 4, adapt = measure, sensitivity = 0)), fitted(graduate_local(x, 4))
    )
  }
})

test_that("untuned bandwidth factors beat one radius where the data thin out", {
  errors <- rowSums(sapply(1:4, function(seed) {
    vapply(c("none", "exposure", "events"), function(adapt) {
      squared_log_error(
        without_cautions(graduate_local(sample_care(seed), adapt = adapt)), care_force(0:99)
      )
    }, 0)
  }))
  expect_lt(max(errors[-1]), 0.6 * errors[1])
})

test_that("a large grid is scored on cells spread along both axes", {
  cells <- spread_sample(1:(50 * 200), 2000)
  expect_equal(length(cells), 2000, tolerance = 0.01)
  expect_lt(max(abs(tabulate((cells - 1) %/% 200 + 1) - 40)), 4)
  expect_lt(max(abs(tabulate((cells - 1) %% 200 + 1, 200) - 10)), 4)
})
