test_that("the statistics of the smoothest fit are those of glm", {
  x <- sample_cells()
  fit <- graduate_whittaker(x, 1e12)
  peer <- glm(events ~ age + offset(log(central)), poisson, x)
  for (type in c("deviance", "pearson")) {
    expect_equal(residuals(fit, type), unname(residuals(peer, type)), tolerance = 1e-5)
  }
  expect_equal(fitted(fit) + residuals(fit, "response"), x$events / x$central)
  expect_equal(AIC(logLik(fit)), AIC(peer), tolerance = 1e-4)
  both <- data.frame(df = 2, AIC = c(fit = 1, peer = 1) * AIC(peer))
  expect_equal(AIC(fit, peer), both, tolerance = 1e-4)
  expect_equal(BIC(fit, peer)$BIC, rep(BIC(peer), 2), tolerance = 1e-4)
  expect_equal(deviance(fit), deviance(peer), tolerance = 1e-5)
  expect_equal(glance(fit)$aic, deviance(peer) + 4, tolerance = 1e-3)
  expect_equal(augment(fit)$.hat, unname(hatvalues(peer)), tolerance = 1e-3)
  link <- predict(peer, se.fit = TRUE)
  upper <- exp(link$fit + qnorm(0.9) * link$se.fit) / x$central
  expect_equal(confint(fit, level = 0.8)$upper, unname(upper), tolerance = 1e-4)
})

test_that("strata and empty cells line up in every accessor", {
  fit <- graduate_whittaker(sample_strata(), 100)
  cells <- as.data.frame(fit)
  expect_equal(which(is.na(residuals(fit))), which(cells$central == 0))
  expect_equal(nobs(fit), 79)
  expect_equal(glance(fit)$sex, c("F", "M"))
  expect_equal(coef(fit)[["sex = M: lambda"]], 100)
  expect_equal(confint(fit, "q")$lower, cells$q_lower)
})

test_that("AIC is that of glance(), and differs between any families as the likelihood does", {
  x <- sample_cells()
  x$events <- x$events + 9 * (x$age %% 2)
  fits <- lapply(rlang::set_names(curve_families), function(family) {
    graduate_law(x, "gompertz", family = family)
  })
  aic <- vapply(fits, AIC, 0)
  expect_equal(aic, vapply(fits, function(fit) glance(fit)$aic, 0))
  level <- 2 * sum(dpois(x$events, x$events, log = TRUE))
  expect_equal(aic, vapply(fits, function(fit) AIC(logLik(fit)), 0) + level)
  expect_equal(vapply(fits, BIC, 0), vapply(fits, function(fit) BIC(logLik(fit)), 0) + level)
  expect_equal(aic[["poisson"]], deviance(fits$poisson) + 4)
  expect_equal(AIC(fits$poisson, k = 3), deviance(fits$poisson) + 6)
  ranking <- compare_graduations(fits[c("poisson", "negative_binomial")], folds = 2)
  expect_equal(ranking$aic, unname(aic[ranking$fit]))
  expect_identical(tidy(ranking), as.data.frame(ranking))
})

test_that("several fits are scored together, if they saw the same events", {
  rough <- graduate_whittaker(sample_strata(), 1)
  smooth <- refit(rough, lambda = 1e4)
  sums <- function(column) c(rough = sum(glance(rough)[[column]]), sum(glance(smooth)[[column]]))
  scores <- expect_silent(AIC(rough, smooth))
  expect_equal(scores, data.frame(df = sums("edf"), AIC = sums("aic")), ignore_attr = "row.names")
  expect_equal(rownames(scores), c("rough", "smooth"))
  expect_equal(BIC(rough, smooth)$BIC, unname(sums("deviance") + log(79) * sums("edf")))
  other <- refit(rough, simulate(rough, seed = 1)[[1]])
  expect_warning(AIC(rough, other), "do not compare", class = "lexigrad_warning_data")
})
