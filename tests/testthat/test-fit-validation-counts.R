test_that("the level and prudence have their known values", {
  high <- validate_events(c(70, 50), expected = 50)
  smr <- unlist(check_of(high, "smr")[c("statistic", "lower", "upper")], use.names = FALSE)
  expect_equal(smr, c(1.2, 0.9949, 1.4349), tolerance = 1e-4)
  expect_equal(check_of(high, "prudence_death")$statistic, 1.9073, tolerance = 1e-4)
  expect_equal(high$outcome[high$test %in% prudence_tests], c("fail", "pass"))
  low <- validate_events(c(40, 40), expected = 50)
  expect_equal(check_of(low, "prudence_annuity")$statistic, 2.0017, tolerance = 1e-4)
})

test_that("outliers are counted, named and set against their exact chance", {
  checks <- validate_events(c(100, 121, 135, 95, 120, 65))
  beyond <- check_of(checks, "pearson_beyond_2")
  chance <- ppois(79, 100) + ppois(120, 100, lower.tail = FALSE)
  expect_equal(beyond$where, "age 2-3, 6")
  expect_equal(beyond$p_value, pbinom(2, 6, chance, lower.tail = FALSE))
  expect_equal(check_of(checks, "pearson_beyond_3")$statistic, 2)
  expect_equal(augment(checks)$upper, rep(qpois(0.975, 100), 6))
  expect_equal(name_places(data.frame(a = 1:2, b = 3:4)), "(a, b) (1, 3), (2, 4)")
})

test_that("counts that vary less than Poisson get the binomial deviance", {
  groups <- list(events = 25, expected = 30, variance = 21)
  expect_equal(group_deviance(groups), binomial()$dev.resids(0.25, 0.3, 100))
})
