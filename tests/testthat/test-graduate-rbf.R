# The network written out, for mgcv to fit as a ridge regression.
bell_columns <- function(values, bells) {
  bell <- function(centre, sigma) exp(-(values - centre)^2 / (2 * sigma^2))
  mapply(bell, bells$centre, bells$sigma)
}

ridge_gam <- function(x, lines, bells) {
  data <- list(events = x$events, lines = lines, bells = bells, central = x$central)
  mgcv::gam(
    events ~ lines + bells + offset(log(central)), poisson, data,
    paraPen = list(bells = list(diag(ncol(bells)))), method = "REML"
  )
}

waves <- function(age) makeham_force(age) * exp(0.4 * sin(age / 4))

test_that("the fit, its errors and its lambda are mgcv's for the same bells", {
  x <- sample_cells(force = waves)
  fit <- graduate_rbf(x, centres = 10, width = 1.2)
  bells <- fit$parts[[1]]$model$bells$age
  expect_equal(range(bells$centre), c(40, 85))
  expect_equal(bells$sigma[2], 1.2 * (bells$centre[3] - bells$centre[1]) / 2)
  model <- ridge_gam(x, x$age, bell_columns(x$age, bells))
  expect_equal(coef(fit), c(lambda = unname(model$sp), centres = 10), tolerance = 1e-2)
  expect_equal(glance(fit)$edf, sum(model$edf), tolerance = 1e-3)
  ages <- c(40, 50.5, 84.25)
  new <- list(lines = ages, bells = bell_columns(ages, bells), central = rep(1, 3))
  theirs <- predict(model, new, se.fit = TRUE)
  ours <- predict(fit, data.frame(age = ages))
  expect_equal(log(ours$mu), as.vector(theirs$fit), tolerance = 1e-4)
  expect_equal(ours$se, as.vector(theirs$se.fit), tolerance = 1e-3)
})

test_that("on two axes the bells are products", {
  x <- sample_surface()
  fit <- graduate_rbf(x, centres = c(4, 5))
  bells <- fit$parts[[1]]$model$bells
  products <- mgcv::tensor.prod.model.matrix(list(
    bell_columns(x$entry_age, bells$entry_age), bell_columns(x$duration, bells$duration)
  ))
  model <- ridge_gam(x, cbind(x$entry_age, x$duration), products)
  expect_equal(fitted(fit, "events"), unname(fitted(model)), tolerance = 1e-4)
})

test_that("untuned, it follows the truth and continues along its last chord", {
  x <- sample_cells(central = 3e4, force = waves)
  for (family in c("poisson", "quasipoisson")) {
    fit <- graduate_rbf(x, family = family)
    cells <- as.data.frame(fit)
    expect_lt(max(abs(log(cells$mu / waves(40:85))) / cells$se), 3.5)
    expect_lt(glance(fit)$edf, 16)
  }
  beyond <- predict(fit, data.frame(age = c(76, 85, 90, 95)))
  slopes <- diff(log(beyond$mu)) / diff(beyond$age)
  expect_equal(slopes, rep(slopes[1], 3), tolerance = 1e-3)
  expect_true(all(diff(beyond$se[-1]) > 0))
})

test_that("a reference is kept, and least squares has its closed form", {
  x <- exact_cells(40:80, 0.8 * makeham_force(40:80))
  fit <- graduate_rbf(x, 5, lambda = 1, reference = makeham_table())
  expect_equal(predict(fit, data.frame(age = 20))$mu, 0.8 * makeham_force(20), tolerance = 1e-6)
  x <- sample_cells(60:85)
  fit <- graduate_rbf(x, 6, lambda = 0.1, family = "gaussian", weights = "equal")
  design <- cbind(1, x$age, bell_columns(x$age, fit$parts[[1]]$model$bells$age))
  normal <- crossprod(design) + diag(rep(c(0, 0.1), c(2, 6)))
  expect_equal(fitted(fit), drop(design %*% solve(normal, crossprod(design, x$events / x$central))))
})

test_that("centres gather at a sharp bend, and a network that is too small says so", {
  x <- exact_cells(0:100, life_force(0:100), 1e6)
  fit <- without_cautions(graduate_rbf(x, 20))
  expect_lt(max(abs(log(fitted(fit) / life_force(0:100)))), 0.3)
  expect_equal(clear_bends(c(0, 3, 0, 9, 2), c(0, 10, 10, 10, 10)), numeric(5))
  ripples <- sample_cells(0:100, 1e6, function(age) 0.01 * exp(sin(age)))
  expect_warning(graduate_rbf(ripples), "Raise `centres`")
})

test_that("too many centres are refused", {
  expect_error(graduate_rbf(sample_cells(), 50), "centres", class = "lexigrad_error_argument")
  expect_error(graduate_rbf(sample_surface(20:49, 0:29), 30), class = "lexigrad_error_limit")
})
