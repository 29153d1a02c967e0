test_that("every diagnostic plot draws, on one axis and on two", {
  curve <- validate_fit(graduate_whittaker(sample_strata(), lambda = 1e5, order = 1))
  surface <- validate_fit(graduate_whittaker(sample_surface(), c(1e6, 1e6)))
  for (type in c("residuals", "events", "quantiles", "tests")) expect_draws(autoplot(curve, type))
  expect_draws(autoplot(surface, residual = "response"))
  expect_draws(autoplot(surface, "events"))
  expect_equal(autoplot(curve, residual = "pearson")$data$.resid, augment(curve)$pearson)
  expect_error(autoplot(curve, "rates"), class = "lexigrad_error_argument")
})
