test_that("the classic form is Kimeldorf and Jones's formula", {
  x <- sample_cells(force = drifting_force)
  fit <- graduate_bayes(x, makeham_table(), 0.2, 0.9, family = "gaussian", response = "q")
  m <- 1 - exp(-makeham_force(x$age))
  prior <- prior_covariance(x$age, 0.2, 0.9) * outer(m, m)
  gain <- prior %*% solve(prior + diag(m * (1 - m) / x$initial))
  cells <- as.data.frame(fit)
  expect_equal(cells$q, drop(m + gain %*% (x$events / x$initial - m)))
  expect_equal(cells$se * cells$mu * (1 - cells$q), sqrt(diag(prior - gain %*% prior)))
  expect_equal(glance(fit)$edf, sum(diag(gain)))
})

test_that("the Poisson form is the posterior's mode, in gaps and beyond the data too", {
  x <- sample_cells(c(40:55, 60:85), force = drifting_force)
  fit <- graduate_bayes(x, makeham_table(), 0.3, 0.8)
  cells <- predict(fit, data.frame(age = 35:95))
  expected <- cells$central * makeham_force(35:95)
  twin <- dense_posterior(cells$events, expected, prior_covariance(35:95, 0.3, 0.8))
  expect_equal(cells$prior, makeham_force(35:95))
  expect_equal(log(cells$mu / cells$prior), twin$mode, tolerance = 1e-6)
  expect_equal(cells$se, sqrt(diag(twin$covariance)), tolerance = 1e-5)
})

test_that("on two axes the correlations multiply, whichever axis is longer", {
  standard <- as_rate_table(data.frame(duration = 0:20, mu = 0.2), "duration", step = "month")
  new <- expand.grid(duration = 0:8, entry_age = 29:37)
  covariance <- prior_covariance(29:37, 0.4, 0.9) %x% prior_covariance(0:8, 1, 0.6)
  for (x in list(sample_surface(30:33, 0:6), sample_surface(30:36, 0:3), sample_surface(30, 0:5))) {
    cells <- predict(graduate_bayes(x, standard, 0.4, c(0.9, 0.6)), new)
    twin <- dense_posterior(cells$events, 0.2 * cells$central, covariance)
    expect_equal(log(cells$mu / 0.2), twin$mode, tolerance = 1e-6)
    expect_equal(cells$se, sqrt(diag(twin$covariance)), tolerance = 1e-5)
  }
  x <- sample_surface(30:36, 0:5)
  misfit <- function(p) {
    covariance <- prior_covariance(30:36, p[1], p[2]) %x% prior_covariance(0:5, 1, p[3])
    dense_posterior(x$events, 0.2 * x$central, covariance)$misfit
  }
  found <- coef(graduate_bayes(x, standard))
  expect_lt(misfit(found), nlminb(found, misfit, lower = 0.01, upper = 0.999)$objective + 1e-3)
})

test_that("the prior maximises the marginal likelihood", {
  x <- sample_cells(force = drifting_force)
  expected <- x$central * makeham_force(x$age)
  misfit <- function(p) {
    dense_posterior(x$events, expected, prior_covariance(x$age, p[1], p[2]))$misfit
  }
  best <- nlminb(c(0.2, 0.5), misfit, lower = 0.01, upper = 0.99)
  expect_equal(unname(coef(graduate_bayes(x, makeham_table()))), best$par, tolerance = 2e-3)
  best <- optimize(function(sd) misfit(c(sd, 0.5)), c(0.01, 1), tol = 1e-6)$minimum
  found <- coef(graduate_bayes(x, makeham_table(), correlation = 0.5))
  expect_equal(found, c(sd = best, correlation = 0.5), tolerance = 2e-3)
})

test_that("without a reference the mean is a law, whose own error is counted", {
  x <- sample_cells(force = function(age) 2e-5 * 1.1^age)
  fit <- graduate_bayes(x, sd = 0.1, correlation = 0.7)
  expect_match(summary(fit)$notes, "Gompertz")
  cells <- predict(fit, data.frame(age = 40:95))
  expect_equal(cells$prior, predict(graduate_law(x, "gompertz"), data.frame(age = 40:95))$mu)
  # A vague prior on the line's two coefficients.
  vague <- prior_covariance(40:95, 0.1, 0.7) + 1e4 * tcrossprod(cbind(1, (40:95 - 60) / 20))
  covariance <- solve(solve(vague) + diag(cells$central * cells$mu))
  expect_equal(cells$se, sqrt(diag(covariance)), tolerance = 1e-4)
  expect_equal(glance(fit)$edf, sum(diag(covariance) * cells$central * cells$mu), tolerance = 1e-4)
})

test_that("where no law applies the mean is a trend, or a constant", {
  expect_match(summary(graduate_bayes(sample_surface()))$notes[1], "trend")
  x <- sample_cells(70:71)
  fit <- graduate_bayes(x, sd = 0.1, correlation = 0.5)
  expect_match(summary(fit)$notes, "constant")
  expect_equal(predict(fit, data.frame(age = 120))$mu, sum(x$events) / sum(x$central))
})

test_that("a dispersion is told from a drift", {
  cells <- as.data.frame(sample_cells(20:100, 5e4 / 1.05^(0:80), drifting_force))
  cells[c("events", "central")] <- 6 * cells[c("events", "central")]
  fit <- graduate_bayes(as_experience(cells, "age"), makeham_table(), family = "quasipoisson")
  expect_gt(glance(fit)$dispersion, 3)
  expect_lt(glance(fit)$dispersion, 9)
  expect_gt(coef(fit)[["correlation"]], 0.9)
})

test_that("a sound end of the search is noted, a doubtful one warns, and errors never vanish", {
  mu <- makeham_force(40:85)
  bayes <- function(mu, ...) graduate_bayes(exact_cells(40:85, mu, 1e4), makeham_table(), ...)
  fit <- expect_silent(bayes(mu))
  expect_match(summary(fit)$notes, "no departure", all = FALSE)
  expect_gt(min(as.data.frame(fit)$se), 0.7 / sqrt(sum(1e4 * mu)))
  expect_match(summary(expect_silent(bayes(0.6 * mu)))$notes, "constant ratio", all = FALSE)
  # Each cell is 1.2 standard deviations off, which chance can do.
  expect_equal(coef(expect_silent(bayes(mu + c(-1.2, 1.2) * sqrt(mu / 1e4))))[["correlation"]], 0)
  expect_warning(bayes(mu * c(0.5, 1.5)), "not smooth")
  expect_warning(bayes(mu * 1e9, correlation = 0.5), "units")
  expect_error(bayes(mu, correlation = 1), "correlation", class = "lexigrad_error_argument")
  expect_error(bayes(mu, sd = 0), "sd", class = "lexigrad_error_argument")
})

test_that("the dispersion of amounts is not taken for departures from the prior", {
  x <- sample_cells(central = 3e4)
  fit <- without_cautions(graduate_bayes(x, family = "quasipoisson", weights = rep(1e6, nrow(x))))
  expect_equal(glance(fit)$dispersion / 1e6, 1, tolerance = 0.4)
  expect_lt(glance(fit)$edf, 10)
})

test_that("in bands, no departure is left to the cell that holds a band", {
  force <- function(age) makeham_force(age) * (1 + 0.05 * sin(age / 4))
  fit <- expect_silent(graduate_bayes(uneven_bands(force), makeham_table()))
  expect_lt(max(abs(fitted(fit) / force(65:89) - 1)), 0.04)
  fit <- expect_silent(graduate_bayes(uneven_bands(makeham_force)))
  expect_lt(max(abs(fitted(fit) / makeham_force(65:89) - 1)), 0.02)
})
