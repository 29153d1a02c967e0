expect_agrees_with_wh <- function(x) {
  fit <- suppressWarnings(graduate_whittaker(x), classes = "lexigrad_warning_fit")
  grid <- fit$parts[[1]]$grid
  shape <- function(values) {
    if (length(grid$axes) == 1) {
      return(setNames(values, grid$axes[[1]]))
    }
    matrix(values, length(grid$axes[[1]]), byrow = TRUE, dimnames = grid$axes)
  }
  peer <- function(...) WH::WH(shape(grid$events), shape(grid$central), ..., verbose = 0)
  chosen <- peer()
  expect_lt(max(abs(shape(log(fitted(fit))) - chosen$y_hat)), 0.01)
  expect_lt(max(abs(shape(augment(fit)$se) / chosen$std_y_hat - 1)), 0.01)
  # The peer's REML differs by up to 1e-3 between its search and a fit at the same lambda.
  reml <- function(lambda) peer(lambda = lambda)$diagnosis$REML
  # Where the best fit is a straight line, the criterion is flat and the peer's value of it is
  # rounding noise: from 1e10 to 1e12 it jumps about by 6e-5.
  noise <- if (max(chosen$lambda) > 1e10) 1e-4 else 1e-6
  expect_lte(reml(fit$parts[[1]]$model$lambda), reml(chosen$lambda) + noise)
  fit
}

test_that("the insured men of 20 to 80 give the known fit", {
  fit <- expect_agrees_with_wh(subset(insured_lives_cells(), Gender == "M" & age %in% 20:80))
  expect_equal(round(tidy(fit)$estimate[1]), 655)
  expect_equal(round(c(glance(fit)$edf, deviance(fit)), 2), c(11.12, 61.51))
  expect_equal(round(fitted(fit)[c(11, 31, 51)], 6), c(0.000853, 0.003327, 0.001172))
  expect_agrees_with_wh(subset(insured_lives_cells(), Gender == "F" & age %in% 20:80))
})

test_that("the sick leave gives the known fit", {
  fit <- expect_agrees_with_wh(sick_leave_cells())
  expect_equal(unname(coef(fit)[1:2] / c(8641, 0.91)), c(1, 1), tolerance = 0.005)
  expect_equal(round(glance(fit)$edf), 170)
})

test_that("England and Wales agrees with WH", {
  expect_agrees_with_wh(england_wales())
})
