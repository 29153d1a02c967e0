test_that("Lowrie's term solves its normal equations", {
  x <- sample_cells(central = 30000)
  fit <- graduate_whittaker(x, 40, 3, growth = 0.09, family = "gaussian")
  penalty <- diff(diag(46), differences = 3) - 0.09 * diff(diag(46), differences = 2)[1:43, ]
  hat <- solve(diag(46) + 40 * crossprod(penalty))
  expect_equal(fitted(fit), drop(hat %*% (x$events / x$central)))
  expect_equal(glance(fit)$edf, sum(diag(hat)))
  expect_equal(fitted(graduate_whittaker(x, 40, growth = 0)), fitted(graduate_whittaker(x, 40)))
})

test_that("Makeham's law is smooth for Lowrie, and is extended", {
  x <- sample_cells()
  x$events <- x$central * makeham_force(x$age)
  fit <- graduate_whittaker(x, 1e6, growth = expm1(0.1), family = "gaussian")
  expect_equal(predict(fit, data.frame(age = c(50, 95)))$mu, makeham_force(c(50, 95)))
})

test_that("the growth is found, and costs a degree of freedom", {
  x <- sample_cells(central = 3e5)
  fit <- without_cautions(graduate_whittaker(x, variant = "lowrie", family = "gaussian"))
  expect_lt(abs(coef(fit)[["growth"]] - expm1(0.1)), 0.01)
  given <- without_cautions(refit(fit, growth = coef(fit)[["growth"]]))
  expect_equal(glance(fit)$edf, glance(given)$edf + 1)
  surface <- without_cautions(graduate_whittaker(sample_surface(), variant = "lowrie"))
  expect_equal(coef(surface)[["growth_duration"]], 0)
  expect_error(graduate_whittaker(x, growth = 2), "growth", class = "lexigrad_error_argument")
})
