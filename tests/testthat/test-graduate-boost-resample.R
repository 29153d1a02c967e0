test_that("intervals follow the seed and not the threads, and `level = NULL` draws nothing", {
  x <- sample_cells()
  errors <- function(seed, threads) {
    withr::local_seed(seed)
    withr::local_options(lexigrad.threads = threads)
    as.data.frame(graduate_boost(x, resamples = 30))$se
  }
  expect_identical(errors(1, 1), errors(1, 2))
  expect_false(identical(errors(1, 1), errors(2, 1)))
  withr::local_seed(1)
  before <- .Random.seed
  rates <- as.data.frame(graduate_boost(x, level = NULL))
  expect_identical(.Random.seed, before)
  expect_true(all(is.na(rates[c("se", "mu_lower", "q_upper")])))
})

test_that("intervals cover a known truth, also under overdispersion and on a surface", {
  withr::local_seed(1)
  withr::local_options(lexigrad.threads = 1)
  coverage <- function(draws, make, force, ...) {
    mean(vapply(seq_len(draws), function(seed) {
      rates <- as.data.frame(without_cautions(graduate_boost(make(seed), ..., resamples = 40)))
      truth <- do.call(force, rates[names(formals(force))])
      mean(rates$mu_lower <= truth & truth <= rates$mu_upper)
    }, 0))
  }
  plain <- function(seed) sample_cells(seed = seed)
  clumped <- function(seed) {
    x <- sample_cells(seed = seed)
    as_experience(data.frame(age = x$age, events = 5 * x$events, central = 5 * x$central), "age")
  }
  surface <- function(seed) sample_surface(30:36, 0:7, seed = seed)
  covered <- c(
    coverage(30, plain, makeham_force), coverage(20, plain, makeham_force, family = "gaussian"),
    coverage(20, clumped, makeham_force, family = "quasipoisson"),
    coverage(6, surface, recovery_force, list(duration = "decreasing"))
  )
  expect_gt(min(covered), 0.9)
  expect_lt(covered[1], 0.995)
})

test_that("fewer, longer steps of a looser learner give the same fit", {
  request <- boost_request_of(sample_cells(force = hump_force), "concave")
  short <- hasten_boosting(request, 2000)
  expect_equal(short$steps, 100)
  gaps <- run_boosting(short, 100)$predictor - run_boosting(request, 2000)$predictor
  expect_lt(max(abs(gaps)), 0.02)
  expect_equal(hasten_boosting(request, 2)$learner$lambda, request$learner$lambda)
})

test_that("cross-validation is not lured into following overdispersion", {
  withr::local_seed(1)
  edf <- rowMeans(vapply(1:8, function(seed) {
    x <- sample_cells(central = 1000, seed = seed)
    x$events <- 20 * x$events
    vapply(c("poisson", "quasipoisson"), function(family) {
      glance(quick_boost(x, "none", criterion = "cv", df = 3, family = family))$edf
    }, 0)
  }, numeric(2)))
  expect_gt(edf[["poisson"]], 10)
  expect_lt(edf[["quasipoisson"]], 7)
})
