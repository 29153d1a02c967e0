test_that("a shock lapse and its aftermath are kept, and the years before are not bent", {
  q <- c(0.1, 0.08, 0.07, 0.06, rep(0.05, 5), 0.6, 0.3, 0.15, rep(0.1, 3))
  initial <- round(20000 * cumprod(c(1, 1 - q[-15])))
  cells <- data.frame(duration = 0:14, initial, events = with_seed(1, rbinom(15, initial, q)))
  x <- as_experience(cells, "duration", initial = "initial", step = "year")
  fit <- expect_silent(graduate(x))
  expect_lt(max(abs(fitted(fit, "q") / q - 1)), 0.15)
  expect_equal(fitted(fit, "q")[10], 0.6, tolerance = 0.02)
  expect_equal(glance(fit)$dispersion, 1)
  expect_true("duration 9" %in% jumps_of(fit)$jump)
  declared <- graduate(x, jumps = list(duration = c(9, 10)))
  expect_lt(max(abs(fitted(declared, "q") / q - 1)), 0.15)
  expect_lt(fitted(suppressWarnings(graduate(x, jumps = FALSE)), "q")[10], 0.3)
})

test_that("claim reviews are kept, and the reserve follows them", {
  force <- function(duration) 0.03 + 0.35 * exp(-duration / 4) + 0.5 * duration %in% c(11, 23)
  mu <- force(0:35)
  size <- 50000 * exp(mu - cumsum(mu)) * -expm1(-mu) / mu
  x <- jumpy_cells(list(duration = 0:35), force, size, step = "month")
  fit <- expect_silent(graduate(x))
  smooth <- 0.03 + 0.35 * exp(-c(11, 23) / 4)
  expect_ratios(fit, `duration 11` = 1 + 0.5 / smooth[1], `duration 23` = 1 + 0.5 / smooth[2])
  remaining <- function(mu, from) sum(exp(-cumsum(mu[-seq_len(from)])))
  for (from in 11:12) {
    expect_equal(remaining(fitted(fit), from), remaining(mu, from), tolerance = 0.02)
  }
})

test_that("peaks, dips and steps are named with their sizes, also amid overdispersion", {
  force <- function(age) aged_force(age) * 3^(age == 50) * 0.3^(age == 80) * 2^(age >= 65)
  scattered <- function(n, mean) rnbinom(n, mean / 2, mu = mean)
  for (draw in list(rpois, scattered)) {
    x <- jumpy_cells(list(age = 40:90), force, 800 / aged_force(40:90), draw = draw)
    fit <- expect_silent(graduate(x))
    expect_ratios(fit, `age 50` = 3, `age 65+` = 2, `age 80` = 0.3)
    expect_equal(jumps_of(fit)$kind, c("cell", "step", "cell"))
    expect_equal(glance(fit)$dispersion > 1, !identical(draw, rpois))
    expect_equal(coef(fit)[["jump at age 65+"]], log(jumps_of(fit)$ratio[2]))
  }
})

test_that("the system of a curve with jumps is that of a dense regression on their indicators", {
  x <- jumpy_cells(list(age = 60:75), function(age) aged_force(age) * 2^(age > 68), 1e4)
  sites <- place_sites(list(
    new_site("cell", c(age = 60)), new_site("cell", c(age = 63), c(age = 66)),
    new_site("step", c(age = 69)), new_site("cell", c(age = 69), prior = c(0, 0.1))
  ), x["age"])
  prior <- curve_priors(x$age, "age")[[2]]
  fit <- fit_ladder(prior, x$events, x$central, sites)[[5]]
  design <- cbind(diag(16), sapply(sites, site_covers, x["age"]))
  penalty <- diag(c(rep(0, 16), 1 / c(4, 4, 4, 0.1)))
  penalty[1:16, 1:16] <- fit$lambda[1] * crossprod(dense_rows(slope_innovations(prior)))
  sizes <- fit$predictor[17:20]
  terms <- c(fit$predictor[1:16] - design[, 17:20] %*% sizes, sizes)
  mean <- fit$weight[1:16]
  expect_equal(c(crossprod(design, x$events - mean)), c(penalty %*% terms), tolerance = 1e-5)
  covariance <- solve(crossprod(design, mean * design) + penalty)
  dense <- c(diag(design %*% covariance %*% t(design)), diag(covariance)[17:20])
  expect_equal(fit$variance, dense, tolerance = 1e-5)
})

test_that("smooth curves keep the rates that they have without a search", {
  forces <- list(
    aged_force, function(age) aged_force(age) * (1 + 1.5 * exp(-(age - 60)^2 / 10)),
    function(age) aged_force(age) * (1 + 1.5 * plogis((age - 60) / 1.5))
  )
  draws <- list(rpois, function(n, mean) rpois(n, mean * rlnorm(n, 0, 0.1)))
  plan <- expand.grid(force = 1:3, draw = 1:2, size = c(2e3, 4e4), seed = 1:3)
  same <- Map(function(force, draw, size, seed) {
    x <- jumpy_cells(list(age = 35:85), forces[[force]], size, seed, draws[[draw]])
    fits <- suppressWarnings(list(graduate(x), graduate(x, jumps = FALSE)))
    identical(fitted(fits[[1]]), fitted(fits[[2]])) && !nrow(jumps_of(fits[[1]]))
  }, plan$force, plan$draw, plan$size, plan$seed)
  expect_lte(sum(!unlist(same)), 1)
})

test_that("a jump that is only likely widens its interval, and is mentioned", {
  cells <- data.frame(duration = 0:29, central = 1e3, events = 50)
  told <- vapply(70:90, function(events) {
    cells$events[15] <- events
    fit <- graduate(as_experience(cells, "duration", step = "year"))
    doubtful <- any(grepl("duration 14 may stand apart", summary(fit)$notes))
    if (doubtful) {
      expect_lt(fitted(fit)[15], 0.053)
      expect_gt(as.data.frame(fit)$mu_upper[15], events / 1e3)
    }
    doubtful + 2 * nrow(jumps_of(fit))
  }, 0)
  expect_equal(rle(told)$values, c(0, 1, 2))
})

test_that("a waiting period without events gives a step, and finite rates", {
  x <- jumpy_cells(list(duration = 0:23), function(duration) 0.05 * (duration > 2), 5e3)
  fit <- graduate(x)
  expect_equal(jumps_of(fit)$jump, "duration 3+")
  expect_lt(max(fitted(fit)[1:3]), 1e-3)
  expect_equal(fitted(fit)[4:24], rep(0.05, 21), tolerance = 0.05)
})

test_that("a jump that the reference has is followed, and not named", {
  force <- function(duration) 0.05 * 8^(duration == 9)
  x <- jumpy_cells(list(duration = 0:19), force, 4e3)
  fit <- graduate(x, as_rate_table(data.frame(duration = 0:19, mu = 0.8 * force(0:19))))
  expect_equal(nrow(jumps_of(fit)), 0)
  expect_lt(largest_miss(fit, x), 0.1)
})

test_that("the level years given as one band stay level before a shock", {
  cells <- data.frame(
    duration = c("5-8", "9", "10", "11", "12+"), initial = c(4e5, 8e4, 3e4, 2e4, 4e4),
    q = c(0.06, 0.6, 0.3, 0.12, 0.06)
  )
  cells$events <- cells$initial * cells$q
  x <- as_experience(cells, "duration", initial = "initial", step = "year")
  fit <- expect_silent(graduate(x))
  expect_equal(fitted(fit, "q")[1:7], c(rep(0.06, 4), 0.6, 0.3, 0.12), tolerance = 0.03)
})

test_that("a jump in a band covers the band", {
  age <- seq(30, 85, 5)
  mean_force <- sapply(age, function(from) mean(aged_force(from + 0:4)))
  cells <- data.frame(age = paste0(age, "-", age + 4), central = 1e5)
  cells$events <- 1e5 * mean_force * 2^(age == 60)
  expect_warning(fit <- graduate(as_experience(cells, "age")), "spread evenly over its band")
  expect_ratios(fit, `age 60-64` = 2)
  expect_equal(fitted(fit), aged_force(30:89) * 2^(30:89 %in% 60:64), tolerance = 0.02)
})
