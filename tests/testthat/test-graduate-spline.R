cubic_basis <- function(x, knots, ...) splines::splineDesign(knots, x, ...)

# Midpoint sums, as an independent check of the exact integrals.
slow_gram <- function(knots, derivative) {
  ends <- knots[c(4, length(knots) - 3)]
  points <- ends[1] + diff(ends) * (1:20000 - 0.5) / 20000
  crossprod(cubic_basis(points, knots, derivs = derivative)) * diff(ends) / 20000
}

test_that("a regression spline is the GLM, between cells too", {
  x <- sample_cells(c(40:55, 59:85))
  between <- data.frame(age = c(41.5, 57, 70.25), central = 1)
  for (family in c("poisson", "quasipoisson")) {
    fit <- graduate_spline(x, c(70, 52), family = family)
    model <- glm(
      events ~ splines::bs(age, knots = c(52, 70)) + offset(log(central)), family, x,
      control = list(epsilon = 1e-12)
    )
    expected <- predict(model, between, se.fit = TRUE)
    expect_equal(log(predict(fit, between)$mu), unname(expected$fit), tolerance = 1e-6)
    expect_equal(predict(fit, between)$se, unname(expected$se.fit), tolerance = 1e-5)
    expect_equal(c(glance(fit)$edf, deviance(fit)), c(6, deviance(model)), tolerance = 1e-6)
  }
  expect_equal(coef(fit), c(segments = 3, knot_1 = 52, knot_2 = 70))
  expect_equal(diff(log(predict(fit, data.frame(age = 85:88))$mu), differences = 2), c(0, 0))
})

test_that("least squares and surfaces agree with lm and glm", {
  x <- sample_cells(55:85, central = 1000 * (31:1))
  fit <- graduate_spline(x, 70, family = "gaussian")
  model <- lm(events / central ~ splines::bs(age, knots = 70), x, weights = central)
  expect_equal(fitted(fit), unname(fitted(model)))
  x <- sample_surface()
  fit <- graduate_spline(x, list(duration = c(3, 7), entry_age = 35))
  model <- glm(
    events ~ splines::bs(entry_age, knots = 35) * splines::bs(duration, knots = c(3, 7)),
    poisson, x,
    offset = log(central)
  )
  expect_equal(fitted(fit, "events"), unname(fitted(model)), tolerance = 1e-6)
})

test_that("penalised splines choose what mgcv chooses", {
  check <- function(fit, x, basis, penalties) {
    model <- mgcv::gam(
      x$events ~ basis - 1 + offset(log(x$central)), poisson,
      paraPen = list(basis = penalties), method = "REML"
    )
    expect_equal(fitted(fit, "events"), unname(fitted(model)), tolerance = 1e-3)
    expect_equal(glance(fit)$edf, sum(model$edf), tolerance = 1e-2)
    expect_equal(as.data.frame(fit)$se^2, rowSums(basis %*% model$Vp * basis), tolerance = 1e-2)
  }
  differences <- function(size) crossprod(diff(diag(size), differences = 2))
  x <- sample_cells(central = 20000, force = wavy_force)
  basis <- cubic_basis(x$age, 40 + 3 * (-3:18))
  check(graduate_spline(x, segments = 15), x, basis, list(differences(18)))
  fit <- graduate_spline(x, type = "bicubic")
  knots <- fit$parts[[1]]$model$knots$age
  check(fit, x, cubic_basis(x$age, knots), list(slow_gram(knots, 2)))

  x <- sample_surface()
  for (type in c("pspline", "bicubic")) {
    fit <- graduate_spline(x, type = type, segments = c(3, 5))
    knots <- fit$parts[[1]]$model$knots
    basis <- mgcv::tensor.prod.model.matrix(Map(cubic_basis, x[names(knots)], knots))
    rough <- if (type == "pspline") lapply(c(6, 8), differences) else lapply(knots, slow_gram, 2)
    plain <- if (type == "pspline") lapply(c(6, 8), diag) else lapply(knots, slow_gram, 0)
    check(fit, x, basis, list(rough[[1]] %x% plain[[2]], plain[[1]] %x% rough[[2]]))
  }
})

test_that("Planchet and Winter's surface minimises their criterion", {
  x <- sample_surface()
  knots <- list(c(rep(30, 4), 34, rep(39, 4)), c(rep(0, 4), 2, 6, rep(11, 4)))
  fit <- graduate_spline(x, list(34, c(2, 6)), fidelity = 0.3, family = "gaussian", response = "q")
  term <- function(a, b) slow_gram(knots[[1]], a) %x% slow_gram(knots[[2]], b)
  basis <- function(cells) {
    mgcv::tensor.prod.model.matrix(Map(cubic_basis, cells[c("entry_age", "duration")], knots))
  }
  weights <- x$initial / mean(x$initial)
  hessian <- term(2, 0) + 2 * term(1, 1) + term(0, 2)
  coefficients <- solve(
    0.3 * crossprod(basis(x), weights * basis(x)) + 0.7 * hessian,
    0.3 * crossprod(basis(x), weights * x$events / x$initial)
  )
  cells <- data.frame(entry_age = c(30, 33.3, 38.5), duration = c(4, 0.5, 10.2))
  expect_equal(predict(fit, cells)$q, drop(basis(cells) %*% coefficients), tolerance = 1e-6)
  near <- predict(fit, data.frame(entry_age = 35 + c(0, 1e-7), duration = 4))
  expect_equal(near$se[1], near$se[2], tolerance = 1e-6)
  line <- graduate_spline(sample_cells(), fidelity = 0.01)
  expect_equal(fitted(line), fitted(graduate_spline(sample_cells(), lambda = 99, type = "bicubic")))
})

test_that("knots are counted and placed from the data", {
  force <- function(age) exp(-4 + 0.02 * (age - 40) - 2e-4 * pmax(age - 66.4, 0)^3)
  x <- sample_cells(central = 2e6, force = force)
  fit <- graduate_spline(x, placement = "optimised")
  expect_equal(coef(fit), c(segments = 2, knot_1 = 66.4), tolerance = 0.02)
  expect_equal(glance(fit)$edf, 6)
  three <- function(placement) {
    deviance(graduate_spline(x, type = "regression", segments = 3, placement = placement))
  }
  expect_lt(three("optimised"), min(three("even"), three("quantile")))
  expect_lt(max(abs(log(fitted(graduate_spline(x, type = "regression")) / force(x$age)))), 0.03)
  expect_equal(quantile_knots(0:10, c(1e6, numeric(10)), 10), 1:9)
  expect_gt(glance(graduate_spline(sample_surface(), type = "regression"))$edf, 15)
})

test_that("expectancies are smoothed and turned back into rates", {
  x <- sample_cells(60:79, 2000, function(age) 0.1 + 0.3 * exp((60 - age) / 4))
  survivors <- exp(-cumsum(c(0, x$events / x$central)))
  expectancy <- rev(cumsum(rev(survivors))) / survivors - 1
  smoothed <- unname(fitted(lm(expectancy ~ splines::bs(60:80, knots = c(66, 73)))))
  fit <- graduate_spline(x, c(66, 73), target = "expectancy")
  expect_equal(fitted(fit, "q"), 1 - smoothed[-21] / (1 + smoothed[-1]))
  expect_equal(glance(fit)$edf, 6)

  x <- sample_surface(central = 4000)[-30, ]
  cells <- as.data.frame(graduate_spline(x, target = "expectancy"))
  error <- log(cells$mu / recovery_force(cells$entry_age, cells$duration))
  expect_lt(sqrt(mean(error^2)), 0.06)
  expect_gt(mean(abs(error) < 2 * cells$se), 0.8)
})

test_that("arguments that cannot be honoured are refused", {
  refused <- function(pattern, ..., x = sample_cells()) {
    expect_error(graduate_spline(x, ...), pattern, class = "lexigrad_error_argument")
  }
  refused("above 40 and below 85", c(40, 60))
  refused("knots", "60")
  refused("each axis", 35, x = sample_surface())
  refused("no use for `knots`", 60, type = "pspline")
  refused("no use for `lambda`", lambda = 1, fidelity = 0.5)
  refused("no use for `order`", type = "bicubic", order = 3)
  refused("no use for `reference`", target = "expectancy", reference = makeham_table())
  refused("placement", placement = "optimised", x = sample_surface())
  refused("segments", segments = 46)
  refused("criterion", type = "regression", criterion = "reml")
  expect_error(graduate_spline(sample_cells(c(40:50, 70:80)), 55:65), class = "lexigrad_error_fit")
})

test_that("a value between cells that is asked for twice gets its own rate each time", {
  fit <- graduate_spline(sample_cells(), lambda = 10)
  once <- predict(fit, data.frame(age = c(50.5, 70.5)))$mu
  expect_equal(predict(fit, data.frame(age = c(50.5, 50.5, 70.5, 50.5)))$mu, once[c(1, 1, 2, 1)])
})
