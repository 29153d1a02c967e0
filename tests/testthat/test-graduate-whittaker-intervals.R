test_that("full intervals cover at the edges, where the classic ones do not", {
  coverage <- rowMeans(dims = 2, sapply(1:120, simplify = "array", function(seed) {
    x <- thin_edged(seed)
    sapply(c("classic", "full"), function(intervals) {
      edge_scores(predict(graduate_whittaker(x, intervals = intervals)))[3:4]
    })
  }))
  expect_lt(coverage["edge_coverage", "classic"], 0.8)
  expect_gt(min(coverage[, "full"]), 0.92)
  expect_lt(max(coverage[, "full"]), 0.98)
})

test_that("they are a rougher fit's, and leave the rates alone", {
  for (x in list(thin_edged(1), sample_surface(central = 3000))) {
    classic <- graduate_whittaker(x)
    full <- graduate_whittaker(x, intervals = "full", level = 0.9)
    expect_identical(fitted(full), fitted(classic))
    expect_identical(glance(full), glance(classic))
    rough <- full$parts[[1]]$model$rough
    twin <- dense_twin(full, rough$lambda)
    expect_equal(twin$edf, 1.4 * glance(classic)$edf + 2, tolerance = 0.15)
    upper <- twin$log_mu + qnorm(0.95) * sqrt(rough$dispersion * diag(twin$covariance))
    expect_equal(predict(full)$mu_upper, pmax(exp(upper), predict(full)$mu), tolerance = 1e-5)
  }
})

test_that("they hold the rates, and the truth, under a lambda that is far too large", {
  x <- sample_cells(central = 30000, force = wavy_force)
  rates <- predict(without_cautions(graduate_whittaker(x, 1e9, intervals = "full")))
  expect_true(all(rates$mu_lower <= rates$mu & rates$mu <= rates$mu_upper))
  expect_gt(edge_scores(rates, wavy_force)[["coverage"]], 0.9)
})

test_that("predictions carry them on, with a reference and a dispersion", {
  x <- thin_edged(2)
  x$events <- 3 * x$events
  fit <- graduate_whittaker(
    x, family = "quasipoisson", reference = makeham_table(), intervals = "full"
  )
  ages <- data.frame(age = 88:96)
  full <- predict(fit, ages)
  classic <- predict(refit(fit, intervals = "classic"), ages)
  expect_equal(full$mu, classic$mu)
  expect_true(all(full$se > classic$se & diff(c(0, full$se)) > 0))
  expect_true(all(full$mu_lower < 3 * makeham_force(88:96) & full$mu_upper > full$mu))
})

test_that("a fit says which intervals it has, and refuses full ones on crude rates", {
  x <- sample_cells()
  expect_match(summary(graduate_whittaker(x))$notes, "classic.*intervals = .full", all = FALSE)
  expect_match(summary(graduate_whittaker(x, intervals = "full"))$notes, "full ones", all = FALSE)
  expect_error(graduate_whittaker(x, intervals = "wide"), class = "lexigrad_error_argument")
  expect_error(graduate_whittaker(x, family = "gaussian", intervals = "full"), "crude rates")
  expect_error(graduate_whittaker(x, variant = "schuette", intervals = "full"), "crude rates")
})
