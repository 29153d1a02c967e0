test_that("intervals equal those of poisson.test() and binom.test()", {
  cells <- as_experience(
    data.frame(age = 1:3, events = c(0, 7, 20), initial = c(50, 60, 20)), "age"
  )
  expect_warning(central <- crude_rates(cells, level = 0.9), class = "lexigrad_warning_timing")
  initial <- crude_rates(cells, "initial")
  for (i in 1:3) {
    exact <- poisson.test(cells$events[i], cells$central[i], conf.level = 0.9)
    expect_equal(c(central$mu_lower[i], central$mu_upper[i]), c(exact$conf.int))
    exact <- binom.test(cells$events[i], cells$initial[i])
    expect_equal(c(initial$q_lower[i], initial$q_upper[i]), c(exact$conf.int))
  }
  expect_equal(initial$cochran, c(FALSE, TRUE, FALSE))
  normal <- crude_rates(cells, "initial", "normal")
  expect_equal(normal$q_upper, c(0, 7 / 60 + qnorm(0.975) * sqrt(7 * 53 / 60^3), 1))
  expect_true(all(crude_rates(small_experience(), group = TRUE)$cochran))
})

test_that("the experience of crude rates reproduces them", {
  rates <- crude_rates(awkward_records(2000, 1), "bernoulli", "dead", to = "2018-06-30")
  cells <- as_experience(subset(rates, q < 1))
  expect_equal(cells$events / cells$central, rates$mu[rates$q < 1])
  expect_equal(cells$events / cells$initial, rates$q[rates$q < 1])
  expect_identical(as_experience(crude_rates(small_experience()))$age, rep(60:65, 2))
  expect_s3_class(rates["q"], "data.frame", exact = TRUE)
})

test_that("a method that does not apply is refused", {
  lives <- numeric_records(0, 1)
  expect_error(crude_rates(small_experience(), "moments"), "need the records")
  expect_error(crude_rates(lives, "central", "dead", assumption = "uniform"), "assumption")
  expect_error(crude_rates(lives, "moments", "dead", c("age", "year")), "only one runs")
  expect_error(crude_rates(1), "an experience")
})

test_that("every estimator and the daily exit rates can be graduated", {
  withr::local_seed(1)
  entry <- runif(4000, 60, 70)
  life <- rexp(4000, 0.2)
  lives <- numeric_records(entry, entry + pmin(life, 2), life < 2)
  for (method in c(exposure_estimators, record_estimators)) {
    fit <- graduate_whittaker(crude_rates(lives, method, "dead"), lambda = 1e5)
    expect_equal(as.data.frame(fit)$mu[3:9], rep(0.2, 7), tolerance = 0.08)
  }
  claims <- dated_records("2020-01-01", as.Date("2020-01-01") + rgeom(4000, 0.1))
  fit <- graduate_whittaker(kaplan_meier(claims, "dead"), lambda = 1e7)
  expect_equal(as.data.frame(fit)$q[1:20], rep(0.1, 20), tolerance = 0.08)
})
