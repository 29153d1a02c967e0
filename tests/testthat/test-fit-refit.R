test_that("refit repeats the call, chooses again, and takes changes", {
  first <- sample_cells(force = wavy_force)
  second <- sample_cells(force = wavy_force, seed = 2)
  fit <- graduate_whittaker(first, order = 1, reference = makeham_table())
  direct <- graduate_whittaker(second, order = 1, reference = makeham_table())
  expect_equal(refit(fit, second), direct)
  expect_equal(refit(fit, reference = NULL), graduate_whittaker(first, order = 1))
  expect_error(refit(fit, second, 3), "names", class = "lexigrad_error_argument")
})

test_that("weights follow their cells into a refit", {
  x <- sample_cells()
  weights <- seq(0.5, 2, length.out = 46)
  fit <- graduate_whittaker(x, 10, weights = weights)
  expect_equal(refit(fit, x[5:40, ]), graduate_whittaker(x[5:40, ], 10, weights = weights[5:40]))
  expect_error(refit(fit, sample_cells(30:85)), "no weight", class = "lexigrad_error_data")
})

test_that("simulate draws around the fit, under its seed alone", {
  x <- sample_strata()
  fit <- graduate_whittaker(x, 100)
  withr::local_seed(5)
  before <- .Random.seed
  draws <- simulate(fit, 400, seed = 1)
  expect_identical(.Random.seed, before)
  expect_identical(simulate(fit, seed = 1)[[1]], draws[[1]])
  expect_s3_class(draws[[1]], "lexi_experience")
  expect_equal(draws[[1]]$central, x$central)
  expected <- fitted(fit, "events")[augment(fit)$central > 0]
  expect_equal(rowMeans(sapply(draws, `[[`, "events")), expected, tolerance = 0.02)
})
