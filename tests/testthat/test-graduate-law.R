test_that("each law recovers its own parameters, for true ages", {
  truths <- list(
    gompertz = list(c(B = 2e-5, C = 1.1), function(x) 2e-5 * 1.1^x),
    makeham = list(c(A = 2e-3, B = 2e-5, C = 1.1), function(x) 2e-3 + 2e-5 * 1.1^x),
    kannisto = list(c(B = 1e-5, C = 1.12), function(x) 1e-5 * 1.12^x / (1 + 1e-5 * 1.12^x)),
    perks = list(
      c(A = 2e-3, B = 1e-5, C = 1.12, D = 2e-5),
      function(x) 2e-3 + 1e-5 * 1.12^x / (1 + 2e-5 * 1.12^x)
    ),
    weibull = list(c(a = 1e-13, b = 6), function(x) 1e-13 * x^6)
  )
  for (law in names(truths)) {
    hazard <- truths[[law]][[2]]
    fit <- graduate_law(exact_cells(60:90, integrated_force(hazard, 60:90)), law)
    expect_equal(coef(fit) / truths[[law]][[1]], truths[[law]][[1]]^0, tolerance = 1e-5)
    expect_equal(glance(fit)$edf, length(truths[[law]][[1]]))
    beyond <- predict(fit, data.frame(age = c(30, 70.5, 110)))
    expect_equal(log(beyond$mu), log(integrated_force(hazard, beyond$age)), tolerance = 1e-6)
  }
})

test_that("cells follow the age basis, and durations their step", {
  hazard <- function(x) 2e-5 * 1.1^x
  x <- exact_cells(60:90, integrated_force(hazard, 60:90 - 0.5), age_basis = "nearest")
  expect_equal(log(coef(graduate_law(x, "gompertz"))), log(c(B = 2e-5, C = 1.1)), tolerance = 1e-7)
  cells <- data.frame(duration = 0:23, central = 1000, events = 1000 * 0.8 * diff(sqrt(0:24)))
  fit <- graduate_law(as_experience(cells, "duration", step = "month"), "weibull")
  expect_equal(coef(fit), c(a = 0.4, b = -0.5), tolerance = 1e-6)
})

test_that("parameters' errors are those of the information in the reported parameters", {
  x <- sample_cells(20:100, 2e4, function(age) 0.7 * plogis((age - 95) / 9) + 1e-3)
  found <- tidy(graduate_law(x, "perks"))
  force <- function(p) {
    integrated_force(function(x) p[1] + p[2] * p[3]^x / (1 + p[4] * p[3]^x), x$age)
  }
  slopes <- sapply(1:4, function(j) {
    step <- 1 + 1e-6 * (1:4 == j)
    log(force(found$estimate * step) / force(found$estimate / step)) / 2e-6
  })
  relative <- sqrt(diag(solve(crossprod(slopes * sqrt(x$central * force(found$estimate))))))
  expect_equal(found$std.error / found$estimate, relative, tolerance = 1e-4)
})

test_that("GM(0, s) is close to a polynomial GLM, and BIC finds the true orders", {
  x <- sample_cells()
  model <- glm(events ~ poly(age, 2), poisson, as.data.frame(x), offset = log(central))
  fit <- graduate_law(x, "gm", r = 0, s = 3)
  expect_equal(fitted(fit, "events"), unname(fitted(model)), tolerance = 1e-4)
  hazard <- function(x) 2e-3 - 2e-5 * x + exp(-13 + 0.15 * x - 3e-4 * x^2)
  fit <- graduate_law(exact_cells(seq(20, 95), integrated_force(hazard, 20:95), 1e7), "gm")
  truth <- c(a0 = 2e-3, a1 = -2e-5, b0 = -13, b1 = 0.15, b2 = -3e-4, r = 2, s = 3)
  expect_equal(coef(fit) / truth, truth^0, tolerance = 1e-4)
  expect_match(summary(fit)$notes, "BIC chose GM(2, 3)", fixed = TRUE)
})

test_that("bands give the law at single ages", {
  ages <- 40:89
  central <- 2e4 * exp(-((ages - 55) / 25)^2)
  mu <- integrated_force(function(x) 1e-3 + 2e-5 * 1.1^x, ages)
  bands <- rowsum(cbind(events = central * mu, central), ages %/% 5)
  x <- as_experience(data.frame(age = seq(40, 85, 5), bands), "age", width = 5)
  expect_lt(max(abs(fitted(graduate_law(x)) / mu - 1)), 0.003)
  expect_lt(max(abs(fitted(graduate_law(x, "gm", r = 1, s = 2)) / mu - 1)), 0.003)
  standard <- as_rate_table(data.frame(age = ages, mu = mu / 0.8))
  expect_equal(coef(graduate_relational(x, standard, "ratio")), c(ratio = 0.8), tolerance = 1e-3)
  for (method in list(graduate_gam, graduate_rbf, graduate_bayes)) {
    cells <- as.data.frame(without_cautions(method(x)))
    expect_lt(max(abs(log(cells$mu / mu)) / cells$se), 2)
  }
})

test_that("strata are fitted on their own, and a fit survives being saved", {
  x <- sample_strata()
  fit <- unserialize(serialize(graduate_law(x), NULL))
  men <- graduate_law(subset(x, sex == "M"))
  new <- data.frame(sex = "M", age = c(57, 100))
  expect_equal(predict(fit, new), predict(men, new))
  expect_equal(coef(refit(fit)), coef(fit))
})

test_that("bad arguments and data are refused", {
  x <- sample_cells()
  expect_error(graduate_law(x, "makham"), "makeham", class = "lexigrad_error_argument")
  expect_error(graduate_law(x, "makeham", r = 1), "`r`", class = "lexigrad_error_argument")
  expect_error(graduate_law(x, "gm", s = 9), "`s`", class = "lexigrad_error_argument")
  expect_error(graduate_law(x[1:3, ]), "Too few cells", class = "lexigrad_error_fit")
  expect_error(graduate_law(x[1:2, ], "gm"), "Too few cells", class = "lexigrad_error_fit")
  expect_error(graduate_law(sample_surface()), class = "lexigrad_error_axes")
  years <- as_experience(data.frame(year = 2001:2010, events = 5, central = 100), "year")
  expect_error(graduate_law(years), "year", class = "lexigrad_error_axes")
})

test_that("parameters are for true ages, whatever the basis and the rule for attained ages", {
  cumulative <- function(age) 5e-4 * age + 3e-5 * 1.1^age / log(1.1)
  starts <- list(exact = c(last = 0, nearest = -0.5, `next` = -1))
  starts$policy <- starts$exact + 0.5
  for (rule in names(starts)) {
    for (basis in names(starts$exact)) {
      cells <- data.frame(age = 40:90, central = 1e5)
      cells$events <- 1e5 * diff(cumulative(40:91 + starts[[rule]][[basis]]))
      fit <- graduate_law(as_experience(cells, "age", age_basis = basis, attained_age = rule))
      expect_equal(unname(coef(fit) / c(5e-4, 3e-5, 1.1)), rep(1, 3), tolerance = 1e-4)
    }
  }
})
