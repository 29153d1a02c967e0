test_that("Byar's statistic and Liddell's interval have their known values", {
  expect_equal(byar_test(120, 100)$above, 1.9073, tolerance = 1e-4)
  expect_equal(byar_test(80, 100)$below, 2.0017, tolerance = 1e-4)
  ratio <- count_ratio(120, 100, 0.95)
  expect_equal(c(ratio$lower, ratio$upper), c(0.9949, 1.4349), tolerance = 1e-4)
})

test_that("they are close to the exact Poisson answers, down to no event", {
  for (actual in c(0, 3, 12, 500)) {
    ratio <- count_ratio(actual, 8, 0.9)
    exact <- poisson.test(actual, 8, conf.level = 0.9)$conf.int
    expect_equal(c(ratio$lower, ratio$upper), as.vector(exact), tolerance = 0.01)
    tail <- min(ppois(actual, 8), ppois(actual - 1, 8, lower.tail = FALSE))
    expect_lt(abs(ratio$p_value - 2 * tail), 0.002)
  }
  expect_equal(count_ratio(240, 200, 0.95, 2)[3:6], count_ratio(120, 100, 0.95)[3:6])
  nothing <- count_ratio(c(0, 2), c(0, 0), 0.95)
  expect_equal(nothing$ratio, c(NA_real_, NA_real_))
  expect_equal(nothing$p_value, c(1, 0))
})

test_that("tails and quantiles are those of the three laws of counts", {
  mean <- c(6, 6, 6)
  variance <- c(4.2, 6, 18)
  for (count in c(-1, 0, 7.5, 25)) {
    k <- floor(count)
    below <- c(pbinom(k, 20, 0.3), ppois(k, 6), pnbinom(k, 3, mu = 6))
    expect_equal(count_tail(rep(count, 3), mean, variance), below)
    expect_equal(count_tail(rep(count, 3), mean, variance, above = TRUE), 1 - below)
  }
  for (p in c(0.001, 0.025, 0.975)) {
    exact <- c(qbinom(p, 20, 0.3), qpois(p, 6), qnbinom(p, 3, mu = 6))
    expect_equal(count_quantile(p, mean, variance), exact)
    means <- c(1e-9, 0.2, 1e6)
    expect_equal(count_quantile(p, means, means), qpois(p, means))
  }
})
