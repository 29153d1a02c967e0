test_that("a policy age starts half a year after the exact age of its basis", {
  numbers <- data.frame(from = 2000, to = NA_real_, status = "alive", born = c(1955, 2019.9))
  dates <- transform(numbers[1, ], from = "2000-01-01", to = NA_character_, born = "1955-01-01")
  age <- function(data, at, ...) {
    portfolio <- as_portfolio(data, "from", "to", "status", "born")
    valued_lives(portfolio, list(gompertz_rates(...)), at, NULL)$records$age
  }
  numbers$from[2] <- 2019.9
  expect_equal(age(numbers, 2020, age_basis = "nearest", attained_age = "exact"), c(65.5, 0.6))
  expect_equal(age(numbers, 2020, age_basis = "nearest", attained_age = "policy"), c(65, 0.1))
  expect_equal(floor(2 * age(numbers, 2020, attained_age = "policy")) / 2, c(64.5, 0.5))
  expect_equal(age(dates, "2020-01-01", age_basis = "nearest", attained_age = "policy"), 65)
})

test_that("lives simulated from a table by policy age agree with it on every basis", {
  # So steep that half a year is 13%.
  rates <- data.frame(age = 55:75, mu = 0.05 * exp(0.25 * -5:15))
  table <- as_rate_table(rates, age_basis = "nearest", attained_age = "policy")
  records <- simulate_portfolio(6e4, table, ages = c(58, 64), lapse = 0, seed = 1)
  study <- exposure(records, "death")
  expected <- study$central * rates$mu[match(study$age, rates$age)]
  expect_equal(sum(study$events) / sum(expected), 1, tolerance = 0.02)
  for (basis in age_bases) {
    changed <- change_age_basis(table, basis, "constant")
    expect_identical(attained_age_of(frame_meta(changed)), "policy")
    force <- table_force(changed, study, frame_meta(study))
    expect_equal(sum(study$central * force), sum(expected), tolerance = 0.02)
  }
})
