test_that("the statistics of the smoothest fit are those of glm", {
  x <- sample_cells()
  fit <- graduate_whittaker(x, 1e12)
  peer <- glm(events ~ age + offset(log(central)), poisson, x)
  for (type in c("deviance", "pearson")) {
    expect_equal(residuals(fit, type), unname(residuals(peer, type)), tolerance = 1e-5)
  }
  expect_equal(fitted(fit) + residuals(fit, "response"), x$events / x$central)
  expect_equal(AIC(fit), AIC(peer), tolerance = 1e-4)
  expect_equal(BIC(fit), BIC(peer), tolerance = 1e-4)
  expect_equal(deviance(fit), deviance(peer), tolerance = 1e-5)
  expect_equal(glance(fit)$aic, deviance(peer) + 4, tolerance = 1e-3)
  expect_equal(augment(fit)$.hat, unname(hatvalues(peer)), tolerance = 1e-3)
  link <- predict(peer, se.fit = TRUE)
  upper <- exp(link$fit + qnorm(0.9) * link$se.fit) / x$central
  expect_equal(confint(fit, level = 0.8)$upper, unname(upper), tolerance = 1e-4)
})

test_that("strata and empty cells line up in every accessor", {
  fit <- graduate_whittaker(sample_strata(), 100)
  cells <- as.data.frame(fit)
  expect_equal(which(is.na(residuals(fit))), which(cells$central == 0))
  expect_equal(nobs(fit), 79)
  expect_equal(glance(fit)$sex, c("F", "M"))
  expect_equal(coef(fit)[["sex = M: lambda"]], 100)
  expect_equal(confint(fit, "q")$lower, cells$q_lower)
})
