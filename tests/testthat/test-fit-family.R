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

test_that("one tiny cell sets no method's dispersion", {
  cells <- sample_cells()
  tiny <- cells
  tiny[46, c("events", "central", "initial")] <- c(1, 0.01, 1)
  for (method in list(graduate_whittaker, graduate_spline, graduate_gam, graduate_law)) {
    clean <- glance(method(cells[-46, ], family = "quasipoisson"))$dispersion
    fit <- method(tiny, family = "quasipoisson")
    expect_lt(abs(glance(fit)$dispersion - clean), 0.15)
    expect_equal(glance(fit)$dispersion, glance(fit)$pearson_dispersion, tolerance = 1e-3)
  }
})

test_that("the dispersion of thin cells has no bias, and follows the unit of amounts", {
  withr::local_seed(1)
  mean <- exp(seq(-7, 1, length.out = 50000))
  events <- rnbinom(length(mean), mean, mu = mean)
  dispersion <- cushioned_dispersion(events, mean, mean, 0)
  expect_equal(dispersion, 2, tolerance = 0.06)
  expect_equal(cushioned_dispersion(1e4 * events, 1e4 * mean, 1e4 * mean, 0), 1e4 * dispersion)
})
