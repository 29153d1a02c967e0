test_that("a shock lapse that is smoothed away is rejected, and named", {
  cells <- lapse_cells(shock_force)
  fits <- without_cautions(list(
    stiff_fit(cells, 2.5), graduate_gam(cells, family = "quasipoisson"),
    graduate_law(cells, "gompertz", family = "negative_binomial")
  ))
  table <- validate_fit(as_rate_table(fits[[1]]), cells)
  for (checks in c(lapply(fits, validate_fit), list(table))) {
    expect_equal(
      unlist(glance(checks)[c("verdict", "dispersion_cause", "remedy")], use.names = FALSE),
      c("rejected", "cells", "jumps")
    )
    expect_lt(glance(checks)$dispersion, 10)
    expect_true(augment(checks)$stands_out[10])
    expect_false(any(augment(checks)$stands_out[c(1:9, 13:15)]))
    expect_no_match(printed(checks), "little data")
  }
  expect_match(printed(validate_fit(fits[[1]])), "jumps = list(duration = c(9, 10", fixed = TRUE)
  expect_draws(autoplot(validate_fit(fits[[1]])))
})

test_that("the dispersion of a misfit excuses nothing on other data", {
  fit <- without_cautions(stiff_fit(lapse_cells(review_force, 50000)))
  checks <- validate_fit(fit, lapse_cells(review_force, 50000, seed = 2))
  expect_equal(check_of(checks, "jumps")[c("outcome", "where")], list("fail", "duration 11, 23"),
    ignore_attr = TRUE
  )
  expect_lt(glance(checks)$dispersion, 3)
})

test_that("a jump does not hide behind the error of a fit to thin data", {
  jump <- function(age) makeham_force(age) * (1 + (age == 60) * 0.6)
  later <- sample_cells(central = 2e5, force = jump, seed = 2)
  checks <- validate_fit(smooth_fit(sample_cells(central = 50)), later)
  expect_equal(c(glance(checks)$verdict, check_of(checks, "jumps")$where), c("rejected", "age 60"))
})

test_that("a whole line of a surface is named as one", {
  cells <- sample_surface(central = 3000)
  cells$events <- cells$events * (1 + 2 * (cells$duration == 6))
  fit <- without_cautions(graduate_whittaker(cells, c(100, 1e5), family = "quasipoisson"))
  expect_equal(glance(validate_fit(fit))$declare, "list(duration = 6)")
  expect_draws(autoplot(validate_fit(fit)))
})

test_that("a step is a wrong shape", {
  cells <- sample_cells(central = 3e4, force = function(age) makeham_force(age) * (1 + (age > 62)))
  checks <- validate_fit(without_cautions(stiff_fit(cells)))
  expect_equal(c(glance(checks)$verdict, glance(checks)$dispersion_cause), c("rejected", "shape"))
  expect_match(printed(checks), "comes from the shape.*at age 63.*graduate\\(\\) can keep")
})

test_that("scatter in every cell is allowed for, then a finding, then rejected", {
  check <- function(dispersion, central) {
    validate_fit(without_cautions(stiff_fit(scattered_cells(dispersion, central))), level = 0.999)
  }
  checks <- Map(check, c(1.5, 3, 10, 100, 700), c(2e4, 2e4, 1e5, 1e6, 2e4))
  verdicts <- do.call(rbind, lapply(checks, glance))
  expect_equal(verdicts$verdict, c("accepted", "accepted", "doubtful", "doubtful", "rejected"))
  expect_equal(verdicts$dispersion_cause, c(NA, NA, "scatter", "scatter", "scatter"))
  expect_match(printed(checks[[4]]), "is large.*add most to it: age.*amounts given as counts")
  expect_no_match(printed(checks[[5]]), "little data")
})

test_that("rates that follow plenty of events are accepted, but not those that follow amounts", {
  checks <- validate_fit(graduate_whittaker(lapse_cells(shock_force)))
  expect_equal(c(glance(checks)$verdict, glance(checks)$limit), c("accepted", "freedom"))
  expect_no_match(c(printed(checks), summary(checks)$outcome), "little data")
  thin <- validate_fit(graduate_whittaker(lapse_cells(review_force, 50000)))
  expect_match(printed(thin), "Accepted.*under 10% except at duration .*35")
  thinner <- validate_fit(graduate_whittaker(lapse_cells(shock_force, 600), lambda = 0.01))
  expect_match(printed(thinner), "Inconclusive.*above 10% at duration")
  amounts <- sample_cells()
  amounts[count_measures] <- lapply(amounts[count_measures], `*`, 1e4)
  verdict <- glance(validate_fit(without_cautions(graduate_whittaker(amounts))))
  expect_equal(c(verdict$verdict, verdict$limit), c("inconclusive", "noise"))
})

test_that("a jump that is kept is no sign, outlier or fall", {
  cells <- sample_cells(central = 2e4)
  cells$events[21] <- 3 * cells$events[21]
  without <- kept <- smooth_fit(cells, weights = as.numeric(cells$age != 60))
  kept$parts[[1]] <- within(kept$parts[[1]], {
    grid$weights[21] <- leverage[21] <- 1
    grid$observed[21] <- TRUE
    edf <- edf + 1
    jumps <- list(list(places = 21, effect = log(grid$events / grid$central)[21] - log_mu[21]))
    log_mu[21] <- log_mu[21] + jumps[[1]]$effect
  })
  same <- function(fit) {
    checks <- tidy(validate_fit(fit))
    tests <- c("chi_square", "band", "signs", "runs", "jumps", "smoothness", "falls")
    checks[checks$test %in% tests, c("statistic", "p_value")]
  }
  expect_equal(same(kept), same(without))
})

test_that("the remedy for a shock lapse gives rates that pass", {
  cells <- lapse_cells(shock_force)
  declare <- glance(validate_fit(poorly(graduate(cells, jumps = FALSE))))$declare
  for (jumps in list(NULL, eval(str2lang(declare)))) {
    fit <- expect_no_warning(graduate(cells, jumps = jumps))
    expect_equal(fitted(fit, "q")[9:10], c(0.05, 0.6), tolerance = 0.03)
    expect_equal(glance(validate_fit(fit))$verdict, "accepted")
  }
})

test_that("peaks in thin data are offered as jumps, and declaring them gives their rates", {
  events <- c(7, 7, 8, 10, 4, 21, 6, 19, 6, 5, 28, 8, 5, 6, 10, 3)
  cells <- data.frame(age = 55:70, events = events, central = 300 * exp(-0.2 * 0:15))
  cells <- as_experience(cells, "age")
  checks <- validate_fit(without_cautions(stiff_fit(cells, 2.5)))
  expect_match(printed(checks), "peaks at age 60, 62, 65.*declare them.*amounts given as counts")
  expect_no_match(printed(checks), "not independent")
  french <- translator("fr")
  expect_no_condition(french(unlist(verdict_sentences(checks))), class = "lexigrad_untranslated")
  expect_match(knit_printed(checks), "`jumps = list(age = c(60, 62, 65))`", fixed = TRUE)
  fit <- graduate(cells, jumps = eval(str2lang(glance(checks)$declare)))
  expect_equal(fitted(fit, "events")[c(6, 8, 11)], c(21, 19, 28), tolerance = 0.1)
})

test_that("every finding on a dispersion has its French", {
  french <- translator("fr")
  fits <- without_cautions(list(
    stiff_fit(lapse_cells(shock_force)), stiff_fit(scattered_cells(700)),
    stiff_fit(scattered_cells(10)), graduate_whittaker(sample_cells(central = 2e4), 1e9, order = 1),
    graduate_whittaker(lapse_cells(review_force, 50000)),
    stiff_fit(sample_cells(force = function(age) 0.1 + 0.4 * (age %% 3 == 0)))
  ))
  for (fit in fits) {
    text <- c(unlist(verdict_sentences(validate_fit(fit))), fit_sentences(fit, "cautions"))
    expect_no_condition(french(text), class = "lexigrad_untranslated")
  }
})
