test_that("the innovations give the slopes a stationary exponential covariance", {
  time <- log(1:8)
  profile <- seq(2, 1, length.out = 8)
  root <- dense_rows(slope_innovations(curve_prior("", 0, time, 0.7, 1, 1, profile)))
  middles <- (time[-1] + time[-8]) / 2
  covariance <- exp(-abs(outer(middles, middles, "-")) / 0.7) * tcrossprod(profile[-8])
  slopes <- diff(diag(8)) / diff(time)
  expect_equal(crossprod(root), t(slopes) %*% solve(covariance, slopes))
})

test_that("a smoother's evidence is that of a dense Laplace approximation", {
  x <- sample_cells(60:75)
  for (prior in curve_priors(x$age, "age")[c(2, 7)]) {
    fit <- fit_ladder(prior, x$events, x$central)[[5]]
    root <- sqrt(fit$lambda) * dense_rows(slope_innovations(prior))
    # Holding the first value, the prior of the other fifteen is proper.
    ratio <- determinant(diag(fit$weight) + crossprod(root))$modulus -
      determinant(crossprod(root)[-1, -1])$modulus
    roughness <- sum((root %*% fit$predictor)^2)
    expect_equal(fit$reml, fit$deviance + roughness + c(ratio), tolerance = 1e-6)
  }
})

test_that("the same lives from birth get the same rates by age last and next birthday", {
  force <- function(age) 5e-4^((age + 0.52)^0.11) + 3e-5 * 1.1^age
  last <- sample_cells(0:80, 2e4, force)
  cells <- data.frame(age = 1:81, events = last$events, central = 2e4)
  fit <- graduate(as_experience(cells, "age", age_basis = "next"))
  expect_equal(fitted(fit), fitted(graduate(last)))
})
