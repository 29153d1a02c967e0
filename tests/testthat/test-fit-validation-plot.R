test_that("every diagnostic plot draws, on one axis and on two", {
  curve <- validate_fit(poorly(graduate_whittaker(sample_strata(), lambda = 1e5, order = 1)))
  surface <- validate_fit(graduate_whittaker(sample_surface(), c(1e6, 1e6)))
  for (type in c("residuals", "events", "quantiles", "tests")) expect_draws(autoplot(curve, type))
  expect_draws(autoplot(surface, residual = "response"))
  expect_draws(autoplot(surface, "events"))
  expect_equal(autoplot(curve, residual = "pearson")$data$.resid, augment(curve)$pearson)
  expect_drawn(autoplot(validate_fit(graduate_whittaker(sample_strata(), 1000))))
  expect_error(autoplot(curve, "rates"), class = "lexigrad_error_argument")
})

test_that("a stretch at fault is marked in the panels that it crosses, and no others", {
  cells <- transform(three_axes(), events = 10 + 10 * (age > 64 & duration == 1))
  cells <- as_experience(cells, c("age", "year", "duration"))
  plot <- autoplot(validate_fit(as_rate_table(data.frame(age = 60:69, mu = 0.01)), cells))
  expect_drawn(plot)
  marks <- geom_data(plot, "GeomRect")[[1]]
  expect_equal(c(as.integer(marks$PANEL), marks$xmin, marks$xmax), c(2, 64.5, 69.5))
})
