# mgcv called by hand, on the knots that the fit chose.
own_gam <- function(formula, x, fit, ...) {
  model <- fit$parts[[1]]$model$smooth
  margins <- model$margin %||% list(model)
  knots <- stats::setNames(lapply(margins, `[[`, "xp"), model$term)
  mgcv::gam(formula, data = as.data.frame(x), knots = knots, ...)
}

expect_same_as_gam <- function(fit, model, new, tolerance = 1e-4) {
  theirs <- predict(model, cbind(new, central = 1), se.fit = TRUE)
  ours <- predict(fit, new)
  expect_equal(log(ours$mu), as.vector(theirs$fit), tolerance = tolerance)
  expect_equal(ours$se, as.vector(theirs$se.fit), tolerance = 10 * tolerance)
  expect_equal(sum(glance(fit)$edf), sum(model$edf), tolerance = 10 * tolerance)
}

wavy_force <- function(age) makeham_force(age) * exp(0.3 * sin(age / 5))
by_age <- events ~ s(age, bs = "cr", k = 15) + offset(log(central))

test_that("each family agrees with mgcv, within and beyond the data", {
  x <- sample_cells(force = function(age) wavy_force(age) * exp(rnorm(46, sd = 0.15)))
  new <- data.frame(age = c(30, 40, 60.5, 85, 95))
  families <- list(poisson = poisson, quasipoisson = quasipoisson, negative_binomial = mgcv::nb())
  for (family in names(families)) {
    fit <- graduate_gam(x, k = 15, family = family)
    model <- own_gam(by_age, x, fit, family = families[[family]], method = "REML")
    expect_same_as_gam(fit, model, new)
    expect_equal(deviance(fit), deviance(model), tolerance = 1e-3)
    expect_equal(glance(fit)$dispersion, model$sig2, tolerance = 1e-3)
  }
  fit <- graduate_gam(x, k = 15, criterion = "gcv")
  expect_same_as_gam(fit, own_gam(by_age, x, fit, family = poisson), new)
  fit <- graduate_gam(x, k = 15, lambda = 7)
  expect_same_as_gam(fit, own_gam(by_age, x, fit, family = poisson, sp = 7), new)
  expect_equal(coef(fit), c(lambda = 7, k = 15))
})

test_that("under a heavy penalty it is Gompertz's law, with weights or on initial exposure", {
  x <- sample_cells()
  weights <- rep(c(1, 0, 2.5), length.out = nrow(x))
  for (family in c("poisson", "binomial")) {
    fit <- graduate_gam(x, lambda = 1e12, family = family, weights = weights)
    law <- graduate_law(x, "gompertz", family = family, weights = weights)
    expect_equal(augment(fit), augment(law), tolerance = 1e-4)
  }
})

test_that("a reference is kept, and events need not be whole", {
  x <- exact_cells(40:80, 0.8 * makeham_force(40:80), 1234.5)
  fit <- expect_no_warning(graduate_gam(x, reference = makeham_table()))
  expect_equal(predict(fit, data.frame(age = 20))$mu, 0.8 * makeham_force(20), tolerance = 1e-5)
})

test_that("a perfect fit to huge counts is found", {
  mu <- 1e-3 * 1.1^(0:20)
  expect_equal(fitted(without_cautions(graduate_gam(exact_cells(40:60, mu, 1e12)))), mu)
})

test_that("a surface agrees with mgcv, whether small or large", {
  new <- data.frame(entry_age = c(28, 33.5, 39), duration = c(3, 0, 14))
  surface <- events ~ te(entry_age, duration, bs = "cr", k = c(5, 6)) + offset(log(central))
  x <- sample_surface()
  fit <- graduate_gam(x, k = c(duration = 6, entry_age = 5))
  expect_same_as_gam(fit, own_gam(surface, x, fit, family = poisson, method = "REML"), new)
  x <- sample_surface(30:65, 0:29, 4000)
  fit <- graduate_gam(x, k = c(5, 6), lambda = c(NA, 2))
  model <- own_gam(surface, x, fit, family = poisson, method = "REML", sp = c(-1, 2))
  expect_same_as_gam(fit, model, new, 5e-3)
})

test_that("the basis grows to follow a fine pattern, and says when it is still too small", {
  force <- function(age) 0.01 * exp(0.5 * sin(age / 2))
  fit <- graduate_gam(sample_cells(20:90, 2e4, force))
  expect_gt(coef(fit)[["k"]], 15)
  expect_lt(max(abs(log(fitted(fit) / force(20:90)))), 0.2)
  expect_warning(graduate_gam(sample_cells(0:110, 1e7, function(age) force(3 * age))), "Raise `k`")
})

test_that("strata can share a shape", {
  x <- sample_strata()
  fit <- graduate_gam(x, k = 15, share = TRUE)
  model <- own_gam(update(by_age, ~ . + sex), x, fit, family = poisson, method = "REML")
  expect_same_as_gam(fit, model, data.frame(sex = c("F", "M", "M"), age = c(41, 57, 90)))
  ratio <- subset(tidy(fit), term == "ratio")
  expect_equal(log(ratio$estimate), c(0, coef(model)[["sexM"]]), tolerance = 1e-3)
  expect_equal(ratio$std.error[2] / ratio$estimate[2], sqrt(vcov(model)[2, 2]), tolerance = 1e-3)
  alone <- sample_cells()
  expect_equal(fitted(graduate_gam(alone, share = TRUE)), fitted(graduate_gam(alone)))
  twins <- data.frame(a = c("x", "y", "z"), b = c(1, 2, 2))
  expect_equal(unname(stratum_levels(twins, 3)), cbind(1, c(0, 1, 0), c(0, 0, 1)))
})

test_that("bad sizes are refused, and mgcv's conditions become ours", {
  x <- sample_cells()
  expect_error(graduate_gam(x, k = 60), "`k`", class = "lexigrad_error_argument")
  expect_error(graduate_gam(x[1:2, ]), "Too few cells", class = "lexigrad_error_data")
  expect_error(graduate_gam(sample_surface(20:59, 0:39), k = 40), class = "lexigrad_error_limit")
  expect_error(call_mgcv(function() stop("a {b}"), list()), "a {b}", fixed = TRUE)
  wary <- function() list(said = warning("slow"))
  expect_match(call_mgcv(wary, list())$cautions, "slow")
})
