test_that("any design without a penalty is a Poisson regression", {
  x <- sample_cells()
  design <- sparse_rows(rep(1, 46), rbind(1, x$age, x$age^2), 3)
  request <- smoothing_request(list(response = x$events, size = x$central), NULL, covariance = TRUE)
  solution <- solve_penalised(design, list(), list(), request)
  peer <- glm(events ~ age + I(age^2) + offset(log(central)), poisson, x)
  expect_equal(solution$coefficients, unname(coef(peer)))
  expect_equal(solution$covariance[, 1], unname(vcov(peer)[, 1]), tolerance = 1e-5)
})

test_that("a system beyond the limit is refused before it is made", {
  expect_error(check_band(1e6, 1e3), "GB", class = "lexigrad_error_limit")
})
