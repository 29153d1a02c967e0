test_that("draws have the posterior's mean and covariance", {
  x <- sample_surface(30:32, 0:3, central = 15)
  standard <- as_rate_table(data.frame(duration = 0:3, mu = 0.2), "duration", step = "month")
  draws <- posterior_rates(graduate_bayes(x, standard, 0.4, c(0.9, 0.3)), 2000, seed = 1)
  expect_named(draws, c("draw", "entry_age", "duration", "mu", "q"))
  covariance <- prior_covariance(30:32, 0.4, 0.9) %x% prior_covariance(0:3, 1, 0.3)
  twin <- dense_posterior(x$events, 0.2 * x$central, covariance)
  white <- t(solve(t(chol(twin$covariance)), matrix(log(draws$mu / 0.2), 12) - twin$mode))
  expect_lt(max(abs(colMeans(white))), 0.08)
  expect_lt(max(abs(cov(white) - diag(12))), 0.11)
})

test_that("draws carry a fitted mean's error, by stratum and under a seed", {
  fit <- graduate_bayes(sample_strata(), sd = 0.02, correlation = 0.5)
  draws <- posterior_rates(fit, 400, seed = 1)
  spread <- aggregate(log(mu) ~ age + sex, draws, sd)[[3]]
  expect_lt(max(abs(spread / as.data.frame(fit)$se - 1)), 0.15)
  expect_identical(posterior_rates(fit, 2, seed = 3), posterior_rates(fit, 2, seed = 3))
})

test_that("normal draws are never negative in silence", {
  fit <- graduate_bayes(sample_cells(central = 50), makeham_table(), 1, 0.9, family = "gaussian") |>
    without_cautions()
  expect_warning(draws <- posterior_rates(fit, 50, seed = 1), "negative")
  expect_gt(min(draws$mu), 0)
  expect_error(posterior_rates(fit, 1e6), class = "lexigrad_error_limit")
  expect_error(posterior_rates(graduate_law(sample_cells())), "graduate_bayes")
})
