test_that("on smooth truths it errs less than Whittaker-Henderson, and covers, at the edges too", {
  for (force in list(makeham_force, function(age) 4e-5 * exp(0.09 * age))) {
    scores <- rowMeans(dims = 2, sapply(1:30, simplify = "array", function(seed) {
      x <- thin_edged(seed, force)
      fits <- list(ici = graduate_local(x, adapt = "ici"), whittaker = graduate_whittaker(x))
      sapply(lapply(fits, predict), edge_scores, force)
    }))
    expect_lt(max(scores[1:2, "ici"] / scores[1:2, "whittaker"]), 1)
    expect_gt(min(scores[3:4, "ici"]), 0.92)
  }
})

test_that("a few early deaths do not hook the curve, but a real excess at the edge is kept", {
  skip_if_not_installed("survival")
  men <- subset(survival::flchain, sex == "M")
  men <- transform(men, entry = age + 0.5, exit = age + 0.5 + futime / 365.25)
  x <- suppressMessages(exposure(as_portfolio(men, "entry", "exit", "death"), 1, "age"))
  rates <- fitted(graduate_local(x, adapt = "ici"))
  expect_true(all(diff(rates) > 0))
  expect_lt(max(abs(log(rates / fitted(graduate_whittaker(x))))), 0.15)

  infants <- function(age) makeham_force(age) + 0.006 * (age == 0)
  fit <- graduate_local(sample_cells(0:80, 30000, infants), adapt = "ici")
  expect_lt(abs(log(fitted(fit)[[1]] / infants(0))), 0.3)
})

test_that("on a peak it errs less than Whittaker-Henderson", {
  force <- function(age) 0.01 * (1 + 2 * exp(-((age - 55) / 2)^2))
  errors <- rowSums(sapply(1:8, function(seed) {
    x <- sample_cells(20:90, 8000, force, seed)
    fits <- list(graduate_local(x, adapt = "ici"), graduate_whittaker(x))
    sapply(lapply(fits, predict), edge_scores, force)["error", ]
  }))
  expect_lt(errors[1], 0.8 * errors[2])
})

test_that("edf counts the freedom of weighing the rules", {
  draws <- lapply(1:80, function(seed) {
    x <- thin_edged(seed, wavy_force, 5000, 40:75)
    part <- graduate_local(x, adapt = "ici")$parts[[1]]
    list(excess = x$events - x$central * wavy_force(x$age), log_mu = part$log_mu, edf = part$edf)
  })
  log_mu <- sapply(draws, `[[`, "log_mu")
  freedom <- sum(sapply(draws, `[[`, "excess") * (log_mu - rowMeans(log_mu))) / 79
  expect_equal(mean(sapply(draws, `[[`, "edf")), freedom, tolerance = 0.15)
})

test_that("a given degree holds for every fit of the average, and a refit is the same fit", {
  x <- as_experience(data.frame(age = 20:60, central = 1e4, events = 0), "age")
  x$events <- 1e4 * exp(-6 + 0.001 * (x$age - 30)^2)
  quadratic <- graduate_local(x, degree = 2, adapt = "ici")
  expect_equal(unname(fitted(quadratic)), x$events / 1e4, tolerance = 1e-6)
  expect_no_match(summary(quadratic)$notes, "usual shape")
  untuned <- graduate_local(thin_edged(1), adapt = "ici")
  expect_match(summary(untuned)$notes, "usual shape of mortality have [0-9]+%", all = FALSE)
  expect_equal(fitted(refit(untuned)), fitted(untuned))
  expect_equal(fitted(refit(quadratic)), fitted(quadratic))
})

test_that("the plot of a cell's ladder shows the choice of the best rule", {
  fit <- graduate_local(sample_care(), adapt = "ici")
  model <- fit$parts[[1]]$model
  problem <- new_local_problem(fit$parts[[1]]$grid, "poisson", model$degree, model$kernel)
  problem[ici_settings] <- model[ici_settings]
  chosen <- ici_rates(climb_ladder(problem, model$ladder, model$scale), model$threshold)$log_mu
  for (month in c(0, 6, 99)) {
    rungs <- autoplot(fit, "ici", at = month)$data
    expect_equal(rungs$.rate[rungs$.state == "Chosen"] * log(10), chosen[month + 1])
  }
})
