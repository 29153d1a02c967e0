test_that("the equivalent exposure gives back events over initial exposure", {
  q <- c(0.05, 0.6, 0.95)
  cells <- cohort_cells(q)
  timing <- equivalent_exposure(cells)
  expect_equal(-expm1(-cells$events / timing$central), q)
  by_glm <- glm(cbind(events, initial - events) ~ 0 + factor(duration), binomial("cloglog"), cells)
  variance <- unname(diag(vcov(by_glm)))
  expect_equal(1 / (cells$events * timing$information), variance, tolerance = 1e-4)
})

test_that("thin cells, and cells that no life survives, are not biased", {
  withr::local_seed(1)
  for (lives in c(1, 5)) {
    counts <- expand.grid(entry_age = 1:100, duration = 0:1, group = 1:10, initial = lives)
    counts$events <- rbinom(2000, lives, c(0.1, 0.95)[counts$duration + 1])
    cells <- as_experience(counts, c("entry_age", "duration"), strata = "group")
    timing <- equivalent_exposure(cells)
    total <- function(values) sum((timing$information * values)[cells$duration == 1])
    expect_equal(
      -expm1(-total(cells$events) / total(timing$central)),
      mean(cells$events[cells$duration == 1]) / lives, tolerance = 0.005
    )
  }
  all_gone <- graduate_whittaker(cohort_cells(c(0.1, 0.5, 1)), 1e-3)
  expect_gt(fitted(all_gone, "q")[3], 0.999)
})

test_that("every kind of method gives the probabilities, and says how", {
  q <- -expm1(-exp(-1.2 + 0.2 * 0:11))
  counts <- data.frame(duration = 0:11, events = 5000 * q, initial = 5000)
  cells <- as_experience(counts, "duration")
  fits <- list(
    graduate(cells), graduate_whittaker(cells, 10), graduate_local(cells),
    graduate_law(cells, "gompertz"), graduate_law(cells, "gompertz", family = "binomial"),
    graduate_whittaker(cells, 1e-3, family = "gaussian"), graduate_kernel(cells, 1.5)
  )
  for (fit in fits) {
    expect_equal(fitted(fit, "q"), q, tolerance = 0.01)
    expect_match(summary(fit)$notes, "central exposure would misstate", all = FALSE)
  }
  # The Poisson on the equivalent exposure has the binomial's errors.
  expect_equal(as.data.frame(fits[[4]])$se, as.data.frame(fits[[5]])$se, tolerance = 0.005)
})

test_that("draws from a fit are binomial, and give the same probabilities again", {
  fit <- graduate_whittaker(cohort_cells(c(0.1, 0.1, 0.95, 0.5)), 1e-3)
  draws <- simulate(fit, 400, seed = 1)
  events <- vapply(draws, function(cells) cells$events[3], 0)
  expect_equal(c(mean(events) / 16200, sd(events) / 27.7), c(0.95, 1), tolerance = 0.05)
  expect_equal(draws[[1]]$initial, fit$experience$initial)
  expect_equal(fitted(refit(fit, draws[[1]]), "q")[3], events[1] / 16200, tolerance = 1e-5)
})

test_that("credibility and plots follow the probabilities", {
  cells <- cohort_cells(shock_q)
  expect_equal(tidy(credibility(cells, duration_table(shock_q)))$ratio, 1, tolerance = 1e-3)
  expect_equal(expect_silent(autoplot(cells))$data$q, shock_q, tolerance = 1e-3)
})

test_that("a named exposure keeps its formula, and the warning names the right one", {
  cells <- cohort_cells(shock_q)
  expect_warning(rates <- crude_rates(cells), 'method = "initial"')
  expect_equal(rates$mu, cells$events / cells$central)
  expect_equal(expect_silent(crude_rates(cells, "initial"))$q, shock_q, tolerance = 1e-3)

  withr::local_seed(3)
  waiting <- claims_by_month(ceiling(rexp(20000, 0.5) * 365.25 / 12), wait = 15)
  table <- duration_table(rep(-expm1(-0.5), 36), step = "month")
  expect_warning(crude_rates(waiting, "initial"), 'method = "central"')
  expect_warning(actual_expected(waiting, table, exposure = "initial"), 'exposure = "central"')
  expect_equal(expect_silent(actual_expected(waiting, table))$ratio, 1, tolerance = 0.03)
})

test_that("the reserve of claims that end early in their first month is right", {
  withr::local_seed(4)
  days <- ceiling(rlnorm(20000, log(12), 1.5))
  table <- as_rate_table(graduate_whittaker(claims_by_month(days), 1))
  paid <- mean(pmin(floor((days - 0.5) / (365.25 / 12)), 36))
  expect_equal(disability_reserve(table, 0, "arrears")$reserve[1], paid, tolerance = 0.01)
})
