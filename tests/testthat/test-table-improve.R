base <- as_rate_table(data.frame(age = 60:62, q = c(0.1, 0.2, 1)))

test_that("a flat scale compounds from the base year, in both directions", {
  table <- improve_table(base, 0.02, 2020, year = c(2019, 2020, 2030))
  expect_equal(table$q[table$age == 61], 0.2 * 0.98^c(-1, 0, 10))
  expect_true(is_closed(table))
  expect_equal(improve_table(base, 0.02, 2020, year = 2020)$q, base$q)
})

test_that("a generation starts in the base year and improves as it ages", {
  scale <- data.frame(age = 60:61, improvement = 1:2 / 100)
  table <- improve_table(base, scale, 2020, birth_year = 1959:1960)
  expect_equal(table$q[table$birth_year == 1959], c(0.2, 1))
  expect_equal(table$q[table$birth_year == 1960], c(0.1, 0.2 * 0.98, 1))
})

test_that("a scale by year applies each year's own value, and then its last", {
  scale <- data.frame(age = rep(60:61, each = 2), year = 2021:2022, improvement = c(0.1, -0.2))
  expect_equal(improve_table(base, scale, 2020, year = 2023)$q[1], 0.1 * 0.9 * 1.2^2)
  expect_refusal(improve_table(base, scale, 2019, year = 2023), "range", "year = 2020")
})

test_that("a scale runs on to older ages only if it ends at 0", {
  ends_at <- function(value) data.frame(age = 59:60, improvement = c(0.1, value))
  expect_equal(improve_table(base, ends_at(0), 2020, year = 2030)$q, base$q)
  expect_refusal(improve_table(base, ends_at(0.1), 2020, year = 2030), "range", "age = 61")
})

test_that("bad projections are refused", {
  expect_refusal(improve_table(base, 0.01, 2020), "argument", "birth_year")
  expect_refusal(improve_table(base, base, 2020, year = 2021), "units", "improvements")
  expect_refusal(improve_table(base, 1.5, 2020, year = 2021), "argument", "scale")
  expect_refusal(improve_table(base, 0.01, 2020, birth_year = 1900), "argument", "reach")
  expect_refusal(improve_table(select_rates(), 0.01, 2020, year = 2021), "units", "age alone")
})

test_that("a table for one year or generation serves every year", {
  table <- as_rate_table(data.frame(age = 65:67, q = c(0.2, 0.5, 1)))
  period <- improve_table(table, 0.01, 2020, year = 2030)
  expect_equal(round(life_expectancy(period, 65), 6), 1.267847)
  expect_equal(life_expectancy(period, 65, year = 2030), life_expectancy(period, 65))
  expect_equal(life_expectancy(period, 65, birth_year = 1950), life_expectancy(period, 65))
  expect_refusal(life_expectancy(period, 65, year = 2040), "range", "2030 alone.*give no `year`")
  cohort <- improve_table(table, 0.01, 2020, birth_year = 1955)
  expect_equal(life_expectancy(cohort, 65), 0.8 * (2 - 0.5 * 0.99))
  expect_refusal(life_expectancy(cohort, 65, birth_year = 1960), "range", "1955 alone")
  data <- data.frame(from = 2000, to = NA_real_, status = "alive", born = 1959)
  portfolio <- as_portfolio(data, "from", "to", "status", "born")
  benefits <- simulate_benefits(portfolio, period, 0, "annuity", at = 2024, nsim = 2, seed = 1)
  expect_equal(round(benefits$mean, 6), 2.267847)
})

test_that("a table cut to one year is improved from it", {
  years <- improve_table(base, 0.02, 2020, year = c(2020, 2025))
  expect_refusal(improve_table(years, 0.02, 2025, year = 2030), "units", "year == 2025")
  cut <- subset(years, year == 2025)
  expect_equal(
    improve_table(cut, 0.02, 2025, year = 2030), improve_table(base, 0.02, 2020, year = 2030)
  )
  expect_warning(improve_table(cut, 0.02, 2020, year = 2030), "base_year = 2025")
})

test_that("a scale serves a table of any age basis", {
  rates <- data.frame(age = 60:61, improvement = 1:2 / 100)
  for (basis in age_bases) {
    scale <- as_rate_table(rates, age_basis = basis, attained_age = "policy")
    expect_equal(improve_table(base, scale, 2020, year = 2021)$q, c(0.099, 0.196, 1))
  }
})
