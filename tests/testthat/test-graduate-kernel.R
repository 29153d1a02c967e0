test_that("a plain average is the kernel's events over its exposure", {
  x <- sample_care()[1:40, ]
  for (kernel in local_kernels) {
    weights <- twin_kernels[[kernel]](abs(outer(0:39, 0:39, "-")) / 4)
    cells <- augment(poorly(graduate_kernel(x, 4, kernel, boundary = "constant")))
    expect_equal(cells$mu, drop(weights %*% x$events / weights %*% x$central))
    expect_equal(cells$se, drop(sqrt(weights^2 %*% x$events) / weights %*% x$events))
  }
})

test_that("the corrected weights are those of a local line, on one axis and two", {
  for (x in list(sample_cells(60:85), sample_surface(30:35, 0:7))) {
    smoother <- twin_smoother(x, x$central, 3, 1, "epanechnikov")
    cells <- augment(graduate_kernel(x, 3))
    expect_equal(cells$mu, drop(smoother %*% (x$events / x$central)))
    expect_equal(cells$se * cells$mu, sqrt(drop(smoother^2 %*% (x$events / x$central^2))))
    expect_equal(cells$.hat, diag(smoother))
  }
})

test_that("a line that falls below zero gives way to the plain average", {
  x <- as_experience(
    data.frame(age = 1:9, central = 1000, events = c(4, 4, 4, 400, 4, 4, 4, 4, 4)), "age"
  )
  fit <- poorly(graduate_kernel(x, 3, "uniform"))
  expect_equal(fitted(fit)[1], 0.103)
  expect_match(summary(fit)$notes[1], "age 1")
})

# Weibull stays of mean 90 days, censored at random.
sample_curve <- function(n) {
  withr::local_seed(1)
  stay <- floor(rweibull(n, 2, 100))
  censor <- floor(runif(n, 30, 500))
  claims <- data.frame(
    entry = as.Date("2020-01-01"), status = ifelse(stay <= censor, "back", "lost")
  )
  claims$exit <- claims$entry + pmin(stay, censor)
  kaplan_meier(as_portfolio(claims, "entry", "exit", "status"), "back")
}

test_that("on a curve it smooths the jumps of Nelson-Aalen and of Kaplan-Meier", {
  curve <- sample_curve(2000)
  cells <- as.data.frame(graduate_kernel(curve, 15))
  weights <- twin_kernels$epanechnikov(abs(outer(21:121, curve$time, "-")) / 15)
  weights <- weights / sum(twin_kernels$epanechnikov(abs(-15:15) / 15))
  inner <- cells[cells$duration %in% 20:120, ]
  expect_equal(inner$q, drop(weights %*% (curve$n_event / curve$n_risk)))
  expect_equal(inner$density, drop(weights %*% -diff(c(1, curve$survival))))
})

test_that("untuned, it finds a known hazard and density", {
  fit <- without_cautions(graduate_kernel(sample_curve(30000)))
  cells <- as.data.frame(fit)
  days <- 10:150
  expect_lt(max(abs(cells$mu[days + 1] / ((days + 0.5) / 5000) - 1)), 0.1)
  expect_lt(max(abs(cells$density[days + 1] / dweibull(days + 0.5, 2, 100) - 1)), 0.1)
  expect_equal(sum(cells$density), 1, tolerance = 0.02)
  expect_equal(fitted(without_cautions(refit(fit))), fitted(fit))
})

test_that("a density is given only along the same lives, and is drawn", {
  fit <- poorly(graduate_kernel(sample_care(), 5))
  layers <- expect_silent(ggplot2::ggplot_build(autoplot(fit, "density")))$data
  expect_equal(layers[[2]]$y, augment(fit)$density)

  x <- sample_surface()
  fit <- graduate_kernel(x, 0.5, boundary = "constant")
  q <- with(x[x$entry_age == 33, ], events / initial)
  expect_equal(subset(augment(fit), entry_age == 33)$density, q * cumprod(c(1, 1 - q[-12])))
  expect_equal(nrow(ggplot2::ggplot_build(autoplot(fit, "density"))$data[[1]]), 120)

  cells <- with(x, data.frame(age = entry_age, year = 2000 + duration, events, central))
  fit <- graduate_kernel(as_experience(cells, c("age", "year")), 3)
  expect_false("density" %in% names(augment(fit)))
})
