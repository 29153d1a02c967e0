test_that("on England and Wales, graduate() reports overdispersion and stays smooth", {
  fit <- graduate(england_wales())
  expect_gt(glance(fit)$dispersion, 1.5)
  expect_lt(glance(fit)$edf, nobs(fit) / 5)
  expect_match(summary(fit)$notes, "^Overdispersion", all = FALSE)
})

test_that("on the sick leave, graduate() keeps the peaks of months 5 and 35", {
  cells <- as.data.frame(graduate(sick_leave_cells()))
  mu <- tapply(cells$mu, cells$duration, mean)
  expect_gt(mu[["5"]], max(mu[c("4", "6")]))
  expect_gt(mu[["35"]], 2 * mu[["34"]])
})
