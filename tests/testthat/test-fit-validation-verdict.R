test_that("one borderline test among many is a doubt", {
  checks <- stack_frames(list(
    new_check("serial_correlation", 0.3, 0.03), new_check("signs", 1, 0.5),
    new_check("prudence_death", 1.7, 0.04)
  ))
  sample <- own_sample(smooth_fit()$parts[[1]], "poisson")
  verdict <- function(size) stratum_verdict(judge_checks(checks, size), sample, 0)
  expect_equal(judge_checks(checks, 0.05)$outcome, c("doubt", "pass", "fail"))
  expect_equal(judge_checks(checks, 0.05)$fault, c("waves", NA, NA))
  expect_equal(unlist(verdict(0.05)[1:3], use.names = FALSE), c("doubtful", "annuity", NA))
  expect_equal(unlist(verdict(0.1)[1:3], use.names = FALSE), c("rejected", "annuity", "shape"))
})

test_that("zigzags alone are blamed on the data", {
  checks <- validate_events(rep(c(95, 105), 20))
  expect_equal(check_of(checks, "runs")$outcome, "fail")
  expect_equal(c(glance(checks)$verdict, glance(checks)$remedy), c("doubtful", "data"))
})

test_that("a wrong level has its side", {
  expect_equal(check_of(validate_events(rep(80, 9)), "smr")$fault, "high")
  expect_equal(check_of(validate_events(rep(120, 9)), "smr")$fault, "low")
  expect_equal(glance(validate_events(rep(80, 9)))$prudent_for, "death")
})

test_that("a fit that allows for overdispersion is not told to", {
  cells <- scattered_cells(2)
  cells$events[c(20, 30)] <- cells$events[c(20, 30)] * 2
  fit <- poorly(smooth_fit(cells, family = "quasipoisson"))
  sample <- own_sample(fit$parts[[1]], "quasipoisson")
  expect_equal(choose_remedy("outliers", sample), "cells")
})

test_that("a fit that passes by being uncertain or rough is not accepted", {
  fit <- smooth_fit(sample_cells(central = 300))
  later <- sample_cells(central = 1e6, seed = 2)
  checks <- validate_fit(fit, later, level = 0.9999)
  expect_equal(glance(checks)$verdict, "inconclusive")
  expect_match(printed(checks), "estimation_error = FALSE")
  expect_equal(glance(validate_fit(fit, later, estimation_error = FALSE))$verdict, "rejected")
  rough <- graduate_whittaker(sample_cells(central = 20000), lambda = 10)
  expect_equal(glance(validate_fit(rough, level = 0.9999))$verdict, "inconclusive")
})

test_that("the growth of rates from one band to the next is not taken for noise", {
  cells <- data.frame(age = 65:89, central = 20000)
  cells$events <- round(cells$central * 0.03 * exp(0.1 * (cells$age - 65)))
  bands <- group_ages(as_experience(cells, "age"), width = 5)
  expect_equal(glance(validate_fit(graduate_whittaker(bands, edf = 4)))$verdict, "accepted")
})
