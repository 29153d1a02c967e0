test_that("a seed gives the same draws under any generator, and leaves the user's alone", {
  withr::local_seed(5, .rng_kind = "L'Ecuyer-CMRG")
  before <- .Random.seed
  expect_equal(with_seed(1, runif(1)), 0.2655087, tolerance = 1e-6)
  expect_error(with_seed(1, stop("halt")), "halt")
  expect_identical(.Random.seed, before)
  with_seed(NULL, runif(1))
  expect_false(identical(.Random.seed, before))
  RNGkind("Mersenne-Twister")
})

test_that("a session with no seed yet is left with none", {
  withr::local_seed(1)
  rm(".Random.seed", envir = globalenv())
  with_seed(1, runif(1))
  expect_false(exists(".Random.seed", globalenv()))
  set.seed(1)
  expect_refusal(with_seed(1.5, 1), "argument", "seed")
})
