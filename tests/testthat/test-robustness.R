test_that("every method is sound on small portfolios, and each law matches a many-start search", {
  trials <- do.call(rbind, lapply(c(5, 11, 22), robustness_trials, robustness_methods()))
  expect_equal(subset(trials, outcome == "failed"), trials[0, ])
  expect_equal(subset(trials, shortfall > deviance_slack), trials[0, ])
  expect_lt(mean(trials$outcome == "refused"), 0.05)
})

test_that("a trial tells a refusal from a crash and from an unsound rate", {
  outcome <- function(method) robustness_trial(method, sample_cells())$outcome
  expect_equal(outcome(function(x) graduate_law(x[1:2, ])), "refused")
  expect_equal(outcome(function(x) stop("subscript out of bounds")), "failed")
  expect_equal(outcome(function(x) {
    fit <- graduate_law(x)
    fit$parts[[1]]$log_mu[1] <- NaN
    fit
  }), "failed")
})

test_that("a linear smoother's rate near zero has a finite interval", {
  found <- positive_rates(c(0.01, 1e-8), c(0.002, 0.002), "mu", identity)
  expect_equal(found$se[1], 0.2)
  expect_equal(exp(found$log_mu + 1.96 * found$se)[2] / 0.002, 6, tolerance = 0.1)
})
