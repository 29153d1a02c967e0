test_that("each likelihood agrees with glm() on Gompertz's law", {
  x <- sample_cells()
  cells <- as.data.frame(x)
  for (family in c("poisson", "quasipoisson")) {
    model <- glm(events ~ age, family, cells, offset = log(central), control = tight)
    expect_same_as_glm(graduate_law(x, "gompertz", family = family), model)
  }
  model <- glm(events / initial ~ age, quasibinomial("cloglog"), cells, initial, control = tight)
  fit <- as.data.frame(graduate_law(x, "gompertz", family = "binomial"))
  expect_equal(fit$q, unname(fitted(model)), tolerance = 1e-6)
  errors <- predict(model, se.fit = TRUE, dispersion = 1)$se.fit
  expect_equal(fit$se, unname(errors), tolerance = 1e-6)
})

test_that("the negative binomial reaches the joint maximum of its likelihood", {
  rough <- function(age) makeham_force(age) * exp(rnorm(length(age), sd = 0.3))
  x <- sample_cells(force = rough)
  fit <- graduate_law(x, "gompertz", family = "negative_binomial")
  best <- nlminb(c(-5, 0.1, 2), function(p) {
    mean <- x$central * exp(p[1] + p[2] * (x$age - 60))
    -sum(dnbinom(x$events, exp(p[3]), mu = mean, log = TRUE))
  }, scale = c(1, 20, 1))
  expect_equal(as.numeric(logLik(fit)), -best$objective, tolerance = 1e-7)
  expect_equal(coef(fit)[["size"]], exp(best$par[3]), tolerance = 1e-3)
})

test_that("least squares agrees with nls(), and its errors with the sandwich", {
  x <- sample_cells(central = 500 + 100 * (46:1))
  cells <- as.data.frame(x)
  model <- nls(
    events / central ~ exp(a + b * (age - 60)), cells, list(a = -5, b = 0.1),
    weights = central, control = list(tol = 1e-7)
  )
  fit <- as.data.frame(graduate_law(x, "gompertz", family = "gaussian"))
  expect_equal(fit$mu, as.vector(fitted(model)), tolerance = 1e-5)
  design <- cbind(1, cells$age)
  weighted <- design * fit$mu * x$central
  hat <- design %*% solve(crossprod(weighted, design * fit$mu), t(weighted))
  expect_equal(fit$se, sqrt(drop(hat^2 %*% (fit$mu / x$central))), tolerance = 1e-6)

  model <- nls(events / initial ~ 1 - exp(-exp(a + b * (age - 60))), cells, list(a = -5, b = 0.1))
  fit <- graduate_law(x, "gompertz", family = "gaussian", response = "q", weights = "equal")
  expect_equal(fitted(fit, "q"), as.vector(fitted(model)), tolerance = 1e-4)
})

test_that("weights multiply the likelihood, and zero leaves a cell out", {
  x <- sample_cells()
  weights <- rep(c(1, 0, 2.5), length.out = nrow(x))
  model <- glm(events ~ age, poisson, as.data.frame(x), weights, offset = log(central))
  fit <- graduate_law(x, "gompertz", weights = weights)
  expect_equal(fitted(fit, "events"), unname(fitted(model)), tolerance = 1e-6)
})

test_that("rates that the events do not determine are warned of or refused", {
  cells <- data.frame(age = 40:80, central = 100, events = 0)
  cells$events[c(26, 39)] <- 1
  expect_warning(graduate_law(as_experience(cells, "age"), "gompertz"), "hardly determine")
  cells$events <- c(numeric(40), 1)
  expect_error(
    graduate_relational(as_experience(cells, "age"), makeham_table(), "brass"),
    "do not determine",
    class = "lexigrad_error_fit"
  )
})

test_that("a probability is not fitted to more events than lives", {
  x <- sample_cells()
  x$events[3] <- 2 * x$initial[3]
  expect_error(graduate_law(x, family = "binomial"), "age 42", class = "lexigrad_error_data")
})

test_that("the compiled slopes are the derivatives of the compiled forces", {
  spans <- list(from = 0:90, to = 1:91)
  models <- list(
    list(law = "perks", r = 2L, centre = 45, unit = 45, theta = c(1e-3, 1e-4, -5, 4, 0.2, 1.5)),
    list(law = "weibull", unit = 50, theta = c(-5, 3)),
    list(law = "weibull", unit = 50, theta = c(-5, -0.995)),
    list(law = "heligman_pollard", theta = log(c(5e-4, 0.02, 0.11, 7e-4, 10, 21, 3e-5, 1.1)))
  )
  for (model in models) {
    values <- function(theta) curve_values_cpp(law_curve(model, spans), theta, 91L)
    differences <- sapply(seq_along(model$theta), function(j) {
      step <- 1e-7 * (seq_along(model$theta) == j)
      log(values(model$theta + step)$mu / values(model$theta - step)$mu) / 2e-7
    })
    expect_equal(values(model$theta)$slopes, differences, tolerance = 1e-6)
  }
})

test_that("the bindings refuse sizes that do not match, and impossible starts are reported", {
  expect_error(curve_values_cpp(list(kind = "weibull", times = 1, ends = 2), 1:2, 3L), "match")
  short <- function_curve(function(theta) list(mu = 1, slopes = 1))
  expect_error(curve_values_cpp(short, 1, 3L), "each cell")
  data <- curve_data(map_grids(sample_cells(), NULL, NULL, identity)[[1]])
  plan <- list(starts = list(1), lower = -Inf, upper = Inf)
  plan$curve <- function_curve(function(theta) list(mu = rep(-1, 46), slopes = rep(1, 46)))
  expect_error(accept_curve(estimate_curve(plan, data)), "No starting values")
  plan$starts <- list(1:2)
  expect_error(optimise_curve(plan, data), "match")
})
