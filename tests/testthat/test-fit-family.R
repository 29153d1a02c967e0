test_that("each family's density and deviance are those of R's distributions", {
  grid <- list(events = c(0, 3, 12), central = c(8, 18, 24), initial = c(8, 20, 30))
  part <- list(grid = grid, log_mu = log(c(0.1, 0.2, 0.3)), size = 4, dispersion = 1)
  densities <- list(
    poisson = function(m) dpois(grid$events, m, log = TRUE),
    negative_binomial = function(m) dnbinom(grid$events, 4, mu = m, log = TRUE),
    binomial = function(m) dbinom(grid$events, grid$initial, m / grid$initial, log = TRUE)
  )
  withr::local_seed(1)
  for (name in names(densities)) {
    family <- fit_families[[name]]
    m <- family$expected(part)
    density <- densities[[name]]
    expect_equal(family$log_density(part, m), density(m))
    expect_equal(family$deviance(part, m), 2 * (density(grid$events) - density(m)))
    draws <- replicate(4000, family$draw(part, m))
    expect_equal(rowMeans(draws), m, tolerance = 0.03)
    expect_equal(apply(draws, 1, var), family$variance(part, m), tolerance = 0.08)
  }
})

test_that("overdispersed draws have the asked variance", {
  withr::local_seed(1)
  expect_equal(var(draw_counts(rep(50, 2e4), 3)), 150, tolerance = 0.05)
})
