test_that("the ranking is out of sample", {
  cells <- sample_cells()
  rough <- graduate_whittaker(cells, lambda = 0.1)
  flat <- poorly(graduate_whittaker(cells, lambda = 1e6, order = 1))
  withr::local_seed(1)
  before <- .Random.seed
  ranking <- compare_graduations(rough, flat, smooth = smooth_fit(cells))
  expect_identical(.Random.seed, before)
  expect_equal(ranking$fit, c("smooth", "rough", "flat"))
  expect_equal(ranking$rank, 1:3)
  expect_equal(which.min(ranking$deviance), 2)
  expect_equal(ranking$cv_deviance[1], ranking$aic[1], tolerance = 0.15)
  expect_equal(ranking$verdict[3], "rejected")
})

test_that("the score equals a plain loop", {
  cells <- sample_cells()
  fit <- smooth_fit(cells)
  parts <- with_seed(3, deal_events(cells$events, list(ratio = 1), 4))
  held_out <- sum(sapply(parts, function(events) {
    rest <- data.frame(age = cells$age, events = cells$events - events, central = 2250)
    mu <- fitted(smooth_fit(as_experience(rest, "age")))
    sum(events * log(mu) - 750 * mu)
  }))
  crude <- sum(cells$events * log(pmax(cells$events, 1) / 3000) - cells$events)
  ranking <- compare_graduations(list(fit, fit), folds = 4, seed = 3)
  expect_equal(ranking$cv_deviance, rep(2 * (crude - held_out), 2))
  expect_equal(ranking$fit, c("Whittaker-Henderson", "Whittaker-Henderson 1"))
})

test_that("thinned parts add up and are independent, also when overdispersed", {
  withr::local_seed(1)
  events <- rnbinom(20000, 10, mu = 30)
  parts <- deal_events(events, list(expected = rep(30, 20000), ratio = rep(4, 20000)), 3)
  expect_equal(Reduce(`+`, parts), events)
  expect_lt(max(abs(cor(do.call(cbind, parts)) - diag(3))), 0.03)
  expect_equal(sapply(parts, var), rep(40, 3), tolerance = 0.05)
  expect_equal(Reduce(`+`, deal_events(c(0.4, 7.5), list(ratio = 1), 5)), c(0.4, 7.5))
})

test_that("overdispersion does not reward following the noise", {
  cells <- scattered_cells(8)
  rough <- graduate_whittaker(cells, lambda = 10)
  ranking <- compare_graduations(rough, quasi = smooth_fit(cells, family = "quasipoisson"))
  expect_equal(ranking$fit[1], "quasi")
  poisson <- compare_graduations(graduate_whittaker(cells, 1e3), smooth_fit(cells), folds = 3)
  expect_match(printed(poisson), "favours the roughest")
})

test_that("a fit that cannot be run again has no rank", {
  fit <- broken <- smooth_fit()
  broken$recipe$arguments$order <- 99
  expect_warning(ranking <- compare_graduations(broken, fit, folds = 2), "2 of its 2 refits")
  expect_equal(ranking$rank, c(1, NA))
})

test_that("only fits of the same data are compared", {
  fit <- smooth_fit()
  other <- smooth_fit(sample_cells(seed = 2))
  expect_error(compare_graduations(fit, other), "other.*same data", class = "lexigrad_error_data")
  expect_error(compare_graduations(fit), "two fits", class = "lexigrad_error_argument")
  expect_error(compare_graduations(fit, fit, fold = 3), "fold", class = "lexigrad_error_argument")
})

test_that("age bands are scored at their mean rates", {
  bands <- in_bands(sample_cells(40:84, central = 1e5))
  fit <- smooth_fit(bands)
  expected <- augment(fit)$.expected
  expect_equal(bands$central * experience_cells(fit, bands)$mu, expected[expected > 0])
  ranking <- compare_graduations(fit, poorly(graduate_whittaker(bands, 1e7, order = 1)), folds = 3)
  expect_lt(ranking$cv_deviance[1], 40)
})
