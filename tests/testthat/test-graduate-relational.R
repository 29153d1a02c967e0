test_that("the ratio is actual over expected events, with its closed-form error", {
  x <- sample_cells()
  fit <- graduate_relational(x, makeham_table(1.25), "ratio")
  ratio <- sum(x$events) / sum(x$central * 1.25 * makeham_force(x$age))
  expect_equal(coef(fit), c(ratio = ratio))
  expect_equal(tidy(fit)$std.error, ratio / sqrt(sum(x$events)))
  expect_equal(predict(fit, data.frame(age = 110))$mu, ratio * 1.25 * makeham_force(110))
})

test_that("the GLM and Brass's line agree with glm()", {
  x <- sample_cells(20:90)
  standard <- as_rate_table(data.frame(age = 0:120, mu = life_force(0:120)))
  cells <- transform(as.data.frame(x), log_reference = log(life_force(age)))
  model <- glm(events ~ log_reference + age, poisson, cells, offset = log(central), control = tight)
  fit <- graduate_relational(x, standard, "glm")
  expect_same_as_glm(fit, model)
  theirs <- unname(coef(summary(model))[, 1:2])
  expect_equal(unname(as.matrix(tidy(fit)[-1])), theirs, tolerance = 1e-6)
  new <- list(age = 100, log_reference = log(life_force(100)), central = 1)
  new <- predict(model, new, se.fit = TRUE)
  beyond <- predict(fit, data.frame(age = 100))
  expect_equal(c(log(beyond$mu), beyond$se), unname(c(new$fit, new$se.fit)), tolerance = 1e-6)

  cells$logit <- qlogis(1 - exp(-life_force(cells$age)))
  model <- glm(events / initial ~ logit, quasibinomial, cells, initial, control = tight)
  fit <- graduate_relational(x, standard, "brass", family = "binomial")
  expect_equal(unname(coef(fit)), unname(coef(model)), tolerance = 1e-6)
  expect_equal(
    qlogis(predict(fit, data.frame(age = 5))$q),
    sum(coef(model) * c(1, qlogis(1 - exp(-life_force(5))))),
    tolerance = 1e-6
  )
})

test_that("the shift is the best on a fine grid, even for a rough reference", {
  log_mu <- withr::with_seed(1, log(life_force(0:120)) + rnorm(121, sd = 0.05))
  standard <- as_rate_table(data.frame(age = 0:120, mu = exp(log_mu)))
  shifted <- function(ages) exp(approx(0:120, log_mu, ages)$y)
  for (seed in 1:6) {
    x <- sample_cells(40:85, 500, function(age) life_force(age - seed + 2.5), seed)
    deviances <- vapply(seq(-8, 8, 0.02), function(shift) {
      sum(poisson_deviance(x$events, x$central * shifted(x$age + shift)))
    }, 0)
    fit <- graduate_relational(x, standard, "shift")
    expect_lt(deviance(fit), min(deviances) + 1e-4)
    expect_equal(predict(fit, data.frame(age = 95))$mu, shifted(95 + coef(fit)[["shift"]]))
  }
})

test_that("a shift warns past the reference's end, and is refused where it cannot work", {
  x <- exact_cells(40:85, makeham_force(43:88), 100)
  expect_warning(graduate_relational(x, makeham_table(ages = 0:85), "shift"), "passes the end")
  fit <- graduate_relational(x, makeham_table(), "shift")
  expect_equal(coef(fit), c(shift = 3), tolerance = 1e-6)
  expect_warning(predict(fit, data.frame(age = 119)), "passes the end")
  expect_error(graduate_relational(x, makeham_table(100), "shift"), "No shift")
  by_month <- as_rate_table(data.frame(duration = 0:11, mu = 0.2), "duration", step = "month")
  expect_error(graduate_relational(sample_surface(), by_month, "shift"), "needs an age")
})

test_that("the criterion finds the true relation, on two axes too", {
  standard <- as_rate_table(data.frame(age = 0:120, mu = life_force(0:120)))
  terms <- function(mu) names(coef(graduate_relational(exact_cells(20:90, mu), standard)))
  expect_equal(terms(0.7 * life_force(20:90)), "ratio")
  expect_equal(terms(life_force(16:86)), "shift")
  logit <- log(expm1(life_force(20:90)))
  expect_equal(terms(log1p(exp(0.9 * logit - 0.3))), c("intercept", "slope"))

  x <- sample_surface()
  cells <- transform(as.data.frame(x), mu = recovery_force(entry_age, duration) * 1.03^duration)
  standard <- as_rate_table(cells[c(1, 2, ncol(cells))], c("entry_age", "duration"), step = "month")
  model <- glm(
    events ~ log(mu) + entry_age + duration, poisson, cells,
    offset = log(central), control = tight
  )
  expect_same_as_glm(graduate_relational(x, standard, "glm"), model)
})

test_that("a spanned term is dropped with a note, and too few cells leave the ratio", {
  x <- sample_cells()
  gompertz <- as_rate_table(data.frame(age = 0:100, mu = 2e-5 * 1.1^(0:100)))
  fit <- graduate_relational(x, gompertz, "glm")
  expect_match(summary(fit)$notes, "`age` was dropped")
  new <- data.frame(age = 95)
  expect_equal(predict(fit, new), predict(graduate_law(x, "gompertz"), new), tolerance = 1e-6)
  expect_error(graduate_relational(x[1:2, ], gompertz, "brass"), "Too few cells")
  expect_equal(fitted(graduate_relational(x[46, ], gompertz), "events"), x$events[46])
  expect_error(graduate_relational(x), "reference", class = "lexigrad_error_argument")
})

test_that("a shift is found though the reference ends within an open band", {
  cells <- data.frame(age = c("60-64", "65-69", "70-74", "75-79", "80-84", "85+"), central = 5e4)
  cells$events <- 1e4 * colSums(matrix(makeham_force(60:89 - 2), 5))
  x <- as_experience(cells, "age")
  fit <- without_cautions(graduate_relational(x, makeham_table(ages = 40:88), "shift"))
  expect_equal(coef(fit)[["shift"]], -2, tolerance = 0.1)
})
