test_that("the risk of a constant rate is that of a Poisson total", {
  cells <- sample_cells(60:69, force = function(age) rep(0.01, length(age)))
  fit <- graduate_whittaker(cells, lambda = 1e8, order = 1)
  risk <- estimation_risk(fit, "mu", nsim = 300, seed = 1)
  expect_named(risk, c("age", "estimate", "mean", "sd", "cv", "lower", "upper"))
  expect_equal(risk$estimate, fitted(fit))
  expect_equal(risk$cv * sqrt(sum(cells$events)), rep(1, 10), tolerance = 0.1)
  expect_equal((risk$upper - risk$lower) / risk$sd, rep(3.92, 10), tolerance = 0.1)
})

test_that("the draws are those of simulate() and refit(), and set.seed() settles them", {
  fit <- smooth_fit(sample_strata())
  risk <- withr::with_seed(4, estimation_risk(fit, nsim = 5))
  twin <- sapply(simulate(fit, 5, seed = 4), function(x) fitted(refit(fit, x), "q"))
  expect_equal(as.matrix(risk), twin)
  expect_equal(risk$cv, apply(twin, 1, sd) / rowMeans(twin))
  expect_identical(risk, estimation_risk(fit, nsim = 5, seed = 4))
  expect_match(printed(risk), "q: 5 redraws")
  expect_draws(autoplot(risk))
})

test_that("any function of the table can be measured", {
  fit <- smooth_fit()
  rates <- as.matrix(estimation_risk(fit, nsim = 5, seed = 1))
  risk <- estimation_risk(fit, function(table) c(total = sum(table$q), -table$q[1]), 5, seed = 1)
  expect_equal(risk$term, c("total", "2"))
  expect_equal(as.matrix(risk), rbind(colSums(rates), -rates[1, ]))
  expect_true(all(risk$lower < risk$estimate & risk$estimate < risk$upper))
  expect_draws(autoplot(risk))
  frame <- estimation_risk(fit, function(table) table[1:2, c("age", "q", "lx")], 5, seed = 1)
  expect_equal(frame$term, c("q", "q", "lx", "lx"))
  expect_equal(frame$cv[3], 0)
  expect_equal(estimation_risk(fit, function(table) NA_real_, 2)$lower, NA_real_)
  halves <- function(table) tapply(table$q, table$age > 60, mean)
  expect_equal(estimation_risk(fit, halves, 2)$term, c("FALSE", "TRUE"))
  expect_draws(autoplot(estimation_risk(graduate_whittaker(sample_surface(), c(9, 9)), nsim = 3)))
})

test_that("draws that cannot be fitted are counted", {
  cells <- as_experience(data.frame(age = 1:4, events = c(0, 1, 1, 0), central = 50), "age")
  fit <- graduate_whittaker(cells, lambda = 100, order = 1)
  expect_warning(
    risk <- estimation_risk(fit, nsim = 30, seed = 1),
    class = "lexigrad_warning_refit"
  )
  none <- sum(sapply(simulate(fit, 30, seed = 1), function(x) sum(x$events) == 0))
  expect_match(printed(risk), paste(none, "more could not be fitted"))
  choosy <- function(table) if (table$mu[1] > 0.022) stop_lexi("Too high.", "range") else table$mu
  expect_warning(capped <- estimation_risk(fit, choosy, 30, seed = 1), "could not be fitted")
  expect_equal(ncol(as.matrix(capped)), sum(as.matrix(risk)[1, ] <= -expm1(-0.022)))
  fit$recipe$arguments$order <- 99
  expect_error(estimation_risk(fit, nsim = 3), class = "lexigrad_error_refit")
})

test_that("bad arguments are refused", {
  fit <- smooth_fit()
  expect_error(estimation_risk(fit, 100), "value", class = "lexigrad_error_argument")
  expect_error(estimation_risk(fit, function(table) "a"), "must return numbers")
  moving <- function(table) setNames(1, table$q[1])
  expect_error(estimation_risk(fit, moving, 2), "other rows", class = "lexigrad_error_argument")
  expect_error(estimation_risk(fit, nsim = 1), "nsim", class = "lexigrad_error_argument")
})
