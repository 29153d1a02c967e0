expect_dense <- function(x, lambda, order) {
  fit <- graduate_whittaker(x, lambda, order)
  twin <- dense_twin(fit, lambda, order)
  cells <- as.data.frame(fit)
  expect_equal(log(cells$mu), twin$log_mu, tolerance = 1e-8)
  expect_equal(cells$se, sqrt(diag(twin$covariance)), tolerance = 1e-6)
  expect_equal(glance(fit)$edf, twin$edf, tolerance = 1e-6)
  expect_equal(glance(fit)$deviance, twin$deviance, tolerance = 1e-8)
}

test_that("banded fits equal dense ones, for narrow and blocked bands either way round", {
  for (order in 1:4) expect_dense(sample_cells(), 50, order)
  expect_dense(sample_surface(30:33, 0:8), c(5, 2), 2)
  expect_dense(sample_surface(30:38, 0:14), c(5, 2), 2)
  expect_dense(sample_surface(30:44, 0:8), c(0.5, 20), c(3, 2))
  expect_dense(sample_surface(30:42, 0:14)[-c(3, 40:47), ], c(30, 1), c(1, 3))
})

test_that("each criterion is minimised", {
  x <- sample_cells(force = wavy_force)
  n <- nrow(x)
  scores <- list(
    reml = function(twin) twin$reml, aic = function(twin) twin$deviance + 2 * twin$edf,
    bic = function(twin) twin$deviance + log(n) * twin$edf,
    gcv = function(twin) twin$deviance / (n - twin$edf)^2
  )
  for (criterion in names(scores)) {
    fit <- graduate_whittaker(x, criterion = criterion)
    best <- optimize(function(rho) scores[[criterion]](dense_twin(fit, exp(rho))), c(2, 12))
    expect_equal(log(coef(fit)[["lambda"]]), best$minimum, tolerance = 1e-3)
  }
})

test_that("both lambdas of a surface minimise REML, or one with the other held", {
  x <- sample_surface()
  fit <- graduate_whittaker(x)
  reml <- function(rho) dense_twin(fit, exp(rho))$reml
  chosen <- log(coef(fit)[1:2])
  expect_lte(reml(chosen), optim(chosen + 1, reml)$value + 1e-5)
  held <- coef(graduate_whittaker(x, c(duration = 3, entry_age = NA)))
  best <- optimize(function(rho) reml(c(rho, log(3))), c(0, 12))$minimum
  expect_equal(unname(log(held[1:2])), c(best, log(3)), tolerance = 1e-3)
})

test_that("a target edf is reached or refused", {
  expect_equal(glance(graduate_whittaker(sample_cells(), edf = 7))$edf, 7, tolerance = 1e-5)
  expect_equal(glance(graduate_whittaker(sample_surface(), edf = 30))$edf, 30, tolerance = 1e-5)
  expect_error(graduate_whittaker(sample_cells(), edf = 1), "edf", class = "lexigrad_error_fit")
})

test_that("order 2 keeps the total of events and their mean age", {
  for (seed in 1:20) {
    x <- sample_cells(central = 20 * seed^2, seed = seed)
    expected <- fitted(without_cautions(graduate_whittaker(x)), "events")
    expect_equal(sum(expected), sum(x$events), tolerance = 1e-8)
    expect_equal(sum(expected * x$age), sum(x$events * x$age), tolerance = 1e-8)
  }
})

test_that("a huge lambda gives Gompertz's law, and a search that ends there warns", {
  x <- sample_cells(60:85, force = function(age) exp(age / 10 - 10), seed = 2)
  line <- glm(events ~ age + offset(log(central)), poisson, x)
  expect_equal(fitted(graduate_whittaker(x, 1e12), "events"), unname(fitted(line)))
  x$events <- fitted(line)
  expect_match(summary(expect_silent(graduate_whittaker(x)))$notes, "smooth end", all = FALSE)
  expect_error(graduate_whittaker(x, 1e30), "too large", class = "lexigrad_error_fit")
})

test_that("gaps are empty cells, and a cell without events is an observation", {
  x <- data.frame(age = c(40, 41, 45, 46), events = c(3, 0, 9, 8), central = 1e3)
  cells <- as.data.frame(graduate_whittaker(as_experience(x, "age"), 10))
  expect_equal(cells$age, 40:46)
  twin <- dense_whittaker(c(3, 0, 0, 0, 0, 9, 8), 1e3 * c(1, 1, 0, 0, 0, 1, 1), 7, 10)
  expect_equal(log(cells$mu), twin$log_mu)
  expect_equal(cells$crude, c(0.003, 0, NA, NA, NA, 0.009, 0.008))
})

test_that("quasi-Poisson finds the dispersion, smooths more and widens the errors", {
  x <- sample_cells(20:99, 2e5, wavy_force)
  withr::local_seed(3)
  x$events <- rnbinom(80, mu = x$events, size = x$events / 5)
  quasi <- graduate_whittaker(x, family = "quasipoisson")
  dispersion <- glance(quasi)$dispersion
  expect_true(dispersion > 4 && dispersion < 8)
  expect_lt(glance(quasi)$edf, glance(graduate_whittaker(x))$edf)
  plain <- graduate_whittaker(x, coef(quasi)[["lambda"]])
  expect_equal(dispersion, glance(plain)$pearson_dispersion)
  expect_equal(augment(quasi)$se, augment(plain)$se * sqrt(dispersion), tolerance = 1e-6)
})

test_that("least squares solves the classic equations under each weighting", {
  x <- sample_cells(55:85, seq(9000, 3000, by = -200))
  crude <- x$events / x$central
  schemes <- list(
    equal = rep(1, 31), exposure = x$central / mean(x$central),
    inverse_variance = x$central / crude
  )
  for (scheme in names(schemes)) {
    w <- schemes[[scheme]]
    lambda <- 5 * mean(w)
    fit <- graduate_whittaker(x, lambda, family = "gaussian", weights = scheme)
    expect_equal(fitted(fit), solve(diag(w) + dense_penalty(31, lambda, 2), w * crude))
  }
  on_q <- graduate_whittaker(x, 5, 3, family = "gaussian", weights = "equal", response = "q")
  expect_equal(fitted(on_q, "q"), solve(diag(31) + dense_penalty(31, 5, 3), x$events / x$initial))
})

test_that("least squares chooses lambda and its errors as mgcv's REML does", {
  x <- sample_cells(55:85, 9000, wavy_force)
  fit <- graduate_whittaker(x, family = "gaussian", weights = "equal")
  data <- list(crude = x$events / x$central, cell = diag(31))
  penalty <- list(cell = list(dense_penalty(31, 1, 2)))
  peer <- mgcv::gam(crude ~ cell - 1, data = data, paraPen = penalty, method = "REML")
  expect_equal(fitted(fit), unname(coef(peer)), tolerance = 1e-4)
  expect_equal(augment(fit)$se * fitted(fit), sqrt(unname(diag(peer$Vp))), tolerance = 1e-3)
})

test_that("least squares never returns a negative rate in silence", {
  x <- sample_cells(30:95)
  expect_warning(fit <- poorly(graduate_whittaker(x, 1e6, family = "gaussian")), "negative")
  expect_true(all(fitted(fit) > 0))
  expect_warning(predict(fit, data.frame(age = 10)), "age = 10", class = "lexigrad_warning_fit")
})

test_that("a reference is an offset, also beyond the data", {
  x <- sample_cells()
  fit <- graduate_whittaker(x, 1e11, order = 1, reference = makeham_table(2))
  ratio <- sum(x$events) / sum(x$central * makeham_force(x$age))
  cells <- predict(fit, data.frame(age = c(10, 50, 110)))
  expect_equal(cells$mu, ratio * makeham_force(cells$age), tolerance = 1e-5)
})

test_that("extrapolation on one axis equals a fit with more empty cells", {
  x <- sample_cells()
  for (order in 1:3) {
    cells <- predict(graduate_whittaker(x, 100, order), data.frame(age = 35:95))
    pad <- function(values) c(numeric(5), values, numeric(10))
    twin <- dense_whittaker(pad(x$events), pad(x$central), 61, 100, order)
    expect_equal(log(cells$mu), twin$log_mu, tolerance = 1e-7)
    expect_equal(cells$se, sqrt(diag(twin$covariance)), tolerance = 1e-6)
  }
})

test_that("extrapolation on two axes holds the fitted cells and minimises the penalty", {
  fit <- graduate_whittaker(sample_surface(), c(20, 5))
  wide <- expand.grid(duration = 0:14, entry_age = 28:40)
  cells <- predict(fit, wide)
  old <- cells$central > 0
  expect_identical(cells$mu[old], fitted(fit))
  penalty <- dense_penalty(c(13, 15), c(20, 5), 2)
  map <- -solve(penalty[!old, !old], penalty[!old, old])
  variance <- map %*% dense_twin(fit)$covariance %*% t(map) + solve(penalty[!old, !old])
  expect_equal(log(cells$mu[!old]), drop(map %*% log(fitted(fit))))
  expect_equal(cells$se[!old], sqrt(diag(variance)), tolerance = 1e-6)
})

test_that("bad arguments and hopeless data are refused by name", {
  x <- sample_cells()
  bad <- list(
    lambda = list(lambda = -1), lambda = list(lambda = 1:2), order = list(order = 1.5),
    criterion = list(criterion = "cv"), family = list(family = "gamma"),
    weights = list(weights = "equal"), response = list(response = "q"), lamda = list(lamda = 1),
    edf = list(lambda = 1, edf = 4), level = list(level = 95)
  )
  for (k in seq_along(bad)) {
    expect_error(
      do.call(graduate_whittaker, c(list(x), bad[[k]])), names(bad)[k],
      class = "lexigrad_error_argument"
    )
  }
  expect_error(graduate_whittaker(x[1:2, ]), "Too few cells", class = "lexigrad_error_data")
  x$events <- c(numeric(45), 3)
  expect_error(graduate_whittaker(x), "finite rates", class = "lexigrad_error_fit")
})
