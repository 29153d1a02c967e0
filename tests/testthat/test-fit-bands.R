falling_exposure <- function(age) 20000 * exp(-((age - 50) / 20)^2)

# Bands of five years from 40, open from 80; `noise = identity` gives their expected events.
sample_bands <- function(seed = 1, noise = function(m) rpois(length(m), m), force = makeham_force) {
  withr::local_seed(seed)
  ages <- 40:110
  central <- falling_exposure(ages)
  bands <- rowsum(cbind(events = noise(central * force(ages)), central), pmin(ages %/% 5, 16))
  as_experience(data.frame(age = seq(40, 80, 5), width = c(rep(5, 8), NA), bands), "age")
}

test_that("exposure is spread as it truly lies, in the open band too", {
  x <- sample_bands()
  spread <- unlist(Map(`*`, exposure_shares(x$age, x$width, x$central, "age"), x$central))
  expect_equal(spread[1:40], falling_exposure(40:79), tolerance = 0.005)
  expect_equal(spread[41:50], falling_exposure(80:89), tolerance = 0.1)
})

test_that("single ages are recovered without the bias of a band's midpoint", {
  gompertz <- function(age) 2e-5 * exp(0.1 * age)
  x <- sample_bands(noise = identity, force = gompertz)
  for (method in list(graduate_whittaker, graduate_spline)) {
    closed <- as.data.frame(method(x[1:8, ], lambda = 100))
    expect_equal(closed$age, 40:79)
    expect_lt(max(abs(closed$mu / gompertz(40:79) - 1)), 0.003)
    open <- as.data.frame(method(x, lambda = 1e4))
    error <- abs(log(open$mu / gompertz(open$age)))
    expect_lt(max(error[1:40]), 0.02)
    expect_lt(max(error / open$se), 1.5)
  }
})

test_that("a fit agrees with the exact likelihood of the bands", {
  x <- sample_bands()[1:8, ]
  fit <- graduate_whittaker(x, 2000)
  adding <- diag(8) %x% t(rep(1, 5))
  penalty <- dense_penalty(40, 2000, 2)
  theta <- log(makeham_force(40:79))
  for (step in 1:30) {
    slopes <- t(t(adding) * falling_exposure(40:79) * exp(theta))
    information <- crossprod(slopes, slopes / rowSums(slopes))
    score <- crossprod(slopes, x$events / rowSums(slopes) - 1) - penalty %*% theta
    theta <- theta + drop(solve(information + penalty, score))
  }
  covariance <- solve(information + penalty)
  cells <- as.data.frame(fit)
  expect_lt(max(abs(log(cells$mu) - theta) / cells$se), 0.25)
  expect_equal(cells$se, sqrt(diag(covariance)), tolerance = 0.06)
  expect_equal(glance(fit)$edf, sum(covariance * information), tolerance = 0.1)
})

test_that("each band is one observation", {
  x <- sample_bands()
  fit <- without_cautions(graduate_whittaker(x))
  cells <- augment(fit)
  seen <- cells[!is.na(cells$.resid), ]
  expect_equal(seen$band, x$age)
  expect_equal(seen[c("events", "central")], x[c("events", "central")], ignore_attr = TRUE)
  expect_equal(seen$.expected[3], sum(falling_exposure(50:54) * cells$mu[11:15]), tolerance = 1e-3)
  expect_equal(sum(fitted(refit(fit, x[1:8, ]), "events")), sum(x$events[1:8]), tolerance = 1e-4)
  expect_equal(nobs(fit), 9)
  expect_lt(glance(fit)$edf, 9)
  shuffled <- without_cautions(graduate_whittaker(x[9:1, ]))
  drawn <- simulate(shuffled, seed = 1)[[1]]
  expect_lt(max(abs(drawn$events - rev(seen$.expected)) / sqrt(drawn$events)), 4)
  expect_equal(nobs(without_cautions(refit(fit, drawn))), 9)
  expect_equal(nobs(graduate_whittaker(x, 100, weights = c(rep(1, 8), 0))), 8)
  expect_equal(predict(fit, data.frame(age = 52))$central, x$central[3])
})

test_that("bands of entry age make a surface, and strata keep their own", {
  cells <- as.data.frame(sample_surface(20:59))
  cells$entry_age <- cells$entry_age %/% 2 * 2
  x <- suppressMessages(as_experience(cells, c("entry_age", "duration"), step = "month", width = 2))
  fit <- as.data.frame(graduate_whittaker(x))
  expect_lt(sqrt(mean(log(fit$mu / recovery_force(fit$entry_age, fit$duration))^2)), 0.1)
  two <- rbind(cbind(sex = "F", sample_bands()[-3, ]), cbind(sex = "M", sample_bands(2)))
  fit <- graduate_whittaker(as_experience(two, "age", strata = "sex"), 1000)
  expect_equal(glance(fit)$cells, c(8, 9))
  expect_equal(as.data.frame(fit)$events[experience_places(fit)], two$events)
})

test_that("a method that needs single ages names those that do not", {
  expect_error(graduate_average(sample_bands()), "graduate_spline", class = "lexigrad_error_axes")
  expect_error(graduate_whittaker(sample_bands()[c(1:9, 2), ]), "overlap", class = "lexigrad_error")
})

test_that("unequal bands on two axes give the true rates, in either order of the axes", {
  cells <- improving_cells()
  breaks <- list(age = c(50, 60, 65, 70, 72, 75), year = c(2000, 2001, 2004, 2008))
  for (by in list(c("age", "year"), c("year", "age"))) {
    x <- expected_bands(cells, by, breaks)
    expect_lt(worst_error(graduate(x), cells), 0.02)
    fit <- graduate_whittaker(x, 1000)
    # In the first band, of ten years, the spread of exposure is itself 4% out.
    expect_lt(worst_error(fit, cells), 0.01)
    expect_lt(worst_error(fit, cells[cells$age >= 60, ]), 0.002)
    rows <- augment(fit)[experience_places(fit), ]
    expect_equal(rows[c("band", "year_band", "central")], x[c("age", "year", "central")],
      ignore_attr = TRUE
    )
    expect_equal(rows$.expected, x$events, tolerance = 0.002)
    expect_equal(c(nobs(fit), sum(!is.na(residuals(fit)))), c(24, 24))
    spread <- spread_experience(fit)
    same <- match_rows(cells, spread, by)
    expect_equal(spread$central[same], cells$central, tolerance = 0.01)
  }
  drawn <- simulate(fit, seed = 1)[[1]]
  expect_lt(max(abs(drawn$events - x$events) / sqrt(x$events)), 3.5)
  expect_equal(check_of(validate_fit(fit, drawn), "smr")$expected, sum(x$events), tolerance = 1e-4)
  expect_equal(glance(validate_fit(refit(fit, drawn, lambda = 1e6)))$verdict, "accepted")
  drawn$events <- drawn$events * (1 + 0.2 * (drawn$age == 65 & drawn$year == 2004))
  expect_equal(check_of(validate_fit(fit, drawn), "stretch")$where, "year 2004-2007, age 65-69")
})

test_that("ends may be open on both axes, and on a duration in months", {
  cells <- improving_cells()
  breaks <- list(age = seq(50, 75, 5), year = seq(2000, 2009, 3))
  x <- expected_bands(cells, c("age", "year"), breaks, open = c("age", "year"))
  rates <- predict(graduate_whittaker(x, 1000), cells)
  error <- abs(log(rates$mu / cells$mu))
  expect_lt(max(error[cells$age < 75]), 0.015)
  expect_lt(max(error / rates$se), 1)
  claims <- data.frame(duration = 0:59, mu = 0.03 + 0.35 * exp(-(0:59) / 4))
  claims$central <- 5e4 * exp(claims$mu / 2 - cumsum(claims$mu))
  breaks <- list(duration = c(0:3, 6, 9, 12, 18, 24, 36))
  x <- expected_bands(claims, "duration", breaks, "duration", step = "month")
  fit <- expect_silent(graduate_whittaker(x))
  expect_lt(worst_error(fit, claims[1:36, ]), 0.03)
  expect_equal(unique(as.data.frame(fit)$duration_band), breaks$duration)
})

test_that("each stratum has its own bands", {
  cells <- improving_cells()[1:30, ]
  bands <- function(sex, ...) data.frame(sex, expected_bands(cells, "age", list(age = c(...))))
  both <- rbind(bands("M", 50, 55, 60, 65, 70, 75), bands("F", 50, 52, 60, 70, 71, 74))
  fit <- graduate_spline(as_experience(both, "age", strata = "sex"), lambda = 100)
  for (sex in c("F", "M")) expect_lt(worst_error(fit, cbind(cells, sex)), 0.005)
})

test_that("two bands are two values, wherever their centres fall", {
  cells <- improving_cells()
  cells$central <- cells$central * exp((cells$age - 65) * (cells$year - 2006) / 50)
  x <- expected_bands(cells, c("age", "year"), list(year = c(2000, 2006)))
  expect_error(graduate_whittaker(x), "2 values of \"year\"", class = "lexigrad_error_data")
  expect_error(graduate_local(x), "bands of year.*graduate_spline", class = "lexigrad_error_axes")
})

test_that("banded fits of the first format still spread, draw and compare", {
  stored <- readRDS(test_path("stored", "1", "objects.rds"))$objects
  fit <- stored$bands
  x <- fit$experience
  spread <- spread_experience(fit)
  expect_equal(as.vector(rowsum(spread$central, spread$band)), x$central)
  expect_equal(as.data.frame(fit)$events[experience_places(fit)], x$events)
  drawn <- simulate(fit, seed = 1)[[1]]
  expected <- check_of(validate_fit(fit, drawn), "smr")$expected
  expect_equal(expected, sum(fitted(fit, "events")))
  expect_equal(AIC(fit), glance(fit)$aic)
})

test_that("a stratum named `band` keeps its column", {
  x <- as_experience(data.frame(sample_bands(), band = "large"), "age", strata = "band")
  fit <- graduate_whittaker(x, 1000)
  expect_equal(unique(as.data.frame(fit)$age_band), seq(40, 80, 5))
  expect_equal(unique(spread_experience(fit)$band), "large")
})

test_that("a band is held at one value in every line, wherever its exposure leans", {
  cells <- improving_cells()
  cells$central <- cells$central * exp((cells$age %% 2 - 0.5) * (cells$year - 2006) / 5)
  x <- expected_bands(cells, c("age", "year"), list(year = seq(2000, 2010, 2)))
  grid <- new_grid(x, seq_len(nrow(x)))
  expect_length(unique(grid_cells(grid$axes)$year[grid$observed]), 6)
  expect_lt(worst_error(expect_silent(graduate_spline(x)), cells), 0.005)
})

test_that("no exposure is spread below the age at entry", {
  cells <- expand.grid(age = 60:79, entry_age = 55:66)
  cells <- cells[cells$age >= cells$entry_age, ]
  cells$mu <- 2e-5 * exp(0.1 * cells$age)
  since <- cells$age - cells$entry_age
  cells$central <- 1e4 * exp(-0.1 * since) * ifelse(since == 0, 0.5, 1)
  x <- expected_bands(cells, c("age", "entry_age"), list(age = seq(60, 75, 5)))
  expect_lt(worst_error(expect_silent(graduate_whittaker(x)), cells), 0.002)
})
