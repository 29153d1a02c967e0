twin_ici <- function(x, ladder, threshold, inflation = 1, ...) {
  rungs <- lapply(ladder, function(radius) twin_local(x, radius, ...))
  mu <- sapply(rungs, `[[`, "mu")
  margin <- threshold * inflation * sapply(rungs, `[[`, "se")
  chosen <- vapply(seq_len(nrow(mu)), function(k) {
    sum(cummax(log(mu[k, ]) - margin[k, ]) <= cummin(log(mu[k, ]) + margin[k, ]))
  }, 0)
  data.frame(mu = mu[cbind(seq_along(chosen), chosen)], bandwidth = ladder[chosen])
}

test_that("the radii and rates are those of a plain twin", {
  ladder <- c(3.5, 5, 8, 13, 21)
  peaked <- sample_surface(30:37, 0:9, 2000)
  peaked$events <- peaked$events * (1 + (peaked$duration == 6))
  for (x in list(sample_care()[1:50, ], peaked)) {
    for (threshold in c(0.7, 2)) {
      fit <- poorly(graduate_local(x, rev(ladder), adapt = "ici", threshold = threshold))
      twin <- twin_ici(x, ladder, threshold)
      expect_gt(length(unique(twin$bandwidth)), 1)
      expect_equal(augment(fit)[names(twin)], twin, tolerance = 1e-6)
    }
  }
})

test_that("the intervals allow for the family", {
  x <- sample_care()[1:50, ]
  ladder <- c(3.5, 6, 10, 20)
  fit <- graduate_local(
    x, ladder, adapt = "ici", threshold = 1, family = "negative_binomial", size = 50
  )
  twin <- twin_ici(x, ladder, 1, family = "negative_binomial", size = 50)
  expect_equal(augment(fit)[names(twin)], twin, tolerance = 1e-6)
  x$events <- 4 * x$events
  fit <- graduate_local(x, ladder, adapt = "ici", threshold = 1, family = "quasipoisson")
  dispersion <- fit$parts[[1]]$model$dispersion
  expect_equal(dispersion, 4, tolerance = 0.4)
  expect_equal(augment(fit)$bandwidth, twin_ici(x, ladder, 1, sqrt(dispersion))$bandwidth)
})

test_that("one rung, or a huge threshold, is a fixed radius", {
  x <- sample_care()[1:50, ]
  fixed <- augment(graduate_local(x, 9))
  expect_equal(augment(graduate_local(x, 9, adapt = "ici")), fixed)
  expect_equal(augment(graduate_local(x, c(4, 9), adapt = "ici", threshold = 1e6)), fixed)
})

test_that("edf counts the freedom of choosing each radius", {
  # The true freedom is the covariance of the events with their fitted log rates.
  mean <- 20000 * exp(-(0:59) / 20) * care_force(0:59)
  draws <- lapply(1:150, function(seed) {
    x <- sample_care(seed)[1:60, ]
    part <- graduate_local(x, c(3, 5, 8, 13, 21), adapt = "ici", threshold = 1)$parts[[1]]
    list(excess = x$events - mean, log_mu = part$log_mu, edf = part$edf)
  })
  log_mu <- sapply(draws, `[[`, "log_mu")
  freedom <- sum(sapply(draws, `[[`, "excess") * (log_mu - rowMeans(log_mu))) / 149
  expect_equal(mean(sapply(draws, `[[`, "edf")), freedom, tolerance = 0.12)
})

test_that("untuned, it is narrow at a steep fall, wide later, and beats one radius", {
  errors <- sapply(1:4, function(seed) {
    x <- sample_care(seed)
    fit <- graduate_local(x, adapt = "ici")
    expect_gt(median(augment(fit)$bandwidth[50:100]), median(augment(fit)$bandwidth[5:12]))
    vapply(list(fit, graduate_local(x)), squared_log_error, 0, truth = care_force(0:99))
  })
  expect_lt(sum(errors[1, ]), 0.6 * sum(errors[2, ]))
})

test_that("the ladder that was chosen is reported, and gives the same fit when given", {
  x <- sample_surface(central = 3000)
  fit <- graduate_local(x, adapt = "ici", degree = NULL, threshold = 1.2)
  rule <- fit$parts[[1]]$model
  again <- graduate_local(
    x, rule$ladder, rule$degree, adapt = "ici", threshold = coef(fit)[["threshold"]],
    scale = rule$scale
  )
  expect_equal(fitted(again), fitted(fit))
  expect_match(summary(fit)$notes, "ladder of radii", all = FALSE)
})
