test_that("an open last age keeps its force in every value", {
  table <- open_age_rates()
  p <- exp(-0.16)
  complete <- c(0.1 / -log(0.9) + 0.9 / 0.16, 6.25, 6.25)
  expect_equal(life_expectancy(table, c(84, 85, 140.5), "complete"), complete)
  expect_equal(life_annuity(table, 85, 0.02), 1 / (1 - p / 1.02))
  expect_equal(life_annuity(table, 85, -0.12), 1 / (1 - p / 0.88))
  expect_equal(life_annuity(table, 90, 0, term = 3, deferred = 2), sum(p^(2:4)))
  expect_equal(life_insurance(table, 85, 0.02), (1 - p) / (1.02 - p))
  expect_equal(life_insurance(table, 85, 0, term = 10, endowment = 2), 1 + p^10)
  expect_equal(life_premium(table, 85, 0.02), (1 - p) / 1.02)
  expect_equal(survival_probability(table, 84, c(1, 30.5, 1e9)), 0.9 * p^c(0, 29.5, 1e9))
  expect_silent(life_annuity(table, 85, seq(0.01, 0.02, length.out = 120)))
  expect_refusal(life_annuity(table, 85, -0.2), "range", "limit")
  expect_true(is.finite(life_annuity(close_table(table, "last_age", omega = 120), 85, -0.2)))
})

test_that("a life in an open last age goes on through the years", {
  cells <- expand.grid(age = c("84", "85+"), year = 2020:2060, stringsAsFactors = FALSE)
  cells$mu <- ifelse(cells$age == "84", 0.1, 0.5 + (cells$year - 2020) / 100)
  table <- as_rate_table(cells)
  alive <- exp(-cumsum(c(0.1, 0.5 + 1:40 / 100)))
  expect_equal(life_expectancy(table, 84, year = 2020), sum(alive))
  expect_refusal(life_expectancy(table, 90, year = 2055), "range", "stops at year 2060")
  expect_equal(life_expectancy(subset(table, year == 2060), 90, "complete"), 1 / 0.9)
})

test_that("loadings, age bases and improvements keep the last age open", {
  table <- open_age_rates()
  q <- 1 - exp(-0.16)
  expect_equal(life_expectancy(add_loading(table, 0.5), 99), 1 / (1.5 * q) - 1)
  expect_equal(life_expectancy(add_loading(table, age_shift = 90), 0, "complete"), 6.25)
  nearest <- change_age_basis(table, "nearest", "constant")
  expect_equal(nearest$mu, c((0.16 - log(0.9)) / 2, 0.16))
  expect_equal(life_expectancy(nearest, 86, "complete"), 6.25)
  period <- improve_table(table, 0.01, 2020, year = 2030)
  expect_equal(life_expectancy(period, 95), 1 / (q * 0.99^10) - 1)
  expect_warning(
    cohort <- improve_table(table, 0.01, 2020, birth_year = c(1930, 1935)),
    class = "lexigrad_warning_open_end"
  )
  expected <- sum(cumprod(1 - q * 0.99^(0:200)))
  expect_equal(life_expectancy(cohort, c(90, 85), birth_year = c(1930, 1935)), rep(expected, 2),
    tolerance = 1e-3
  )
})

test_that("a select table runs on into an open ultimate age, and stays in two parts", {
  select <- data.frame(entry_age = c(83, 90), duration = 0, q = 0.05)
  table <- as_rate_table(select, ultimate = open_age_rates())
  later <- 1 / (1 - exp(-0.16))
  expect_true(is_closed(table))
  expect_equal(life_expectancy(table, c(83, 90)), 0.95 * c(1 + 0.9 * later, later))
  expect_equal(life_expectancy(table, entry_age = 83, duration = 40, type = "complete"), 6.25)
  expect_equal(select_parts(table)$select$q, c(0.05, 0.05))
  expect_equal(life_expectancy(ultimate_table(add_loading(table)), 99, "complete"), 6.25)
})

test_that("simulations go on in an open last age", {
  lives <- data.frame(age = c(85, 100))
  benefits <- simulate_benefits(lives, open_age_rates(), 0.02, "annuity", nsim = 2, seed = 1)
  expect_equal(benefits$mean, 2 / (1 - exp(-0.16) / 1.02))
  records <- simulate_portfolio(2e4, open_age_rates(), ages = c(90, 99), lapse = 0, seed = 1)
  expect_false("expired" %in% records$status)
  study <- exposure(records, "death")
  expect_equal(sum(study$events) / sum(study$central), 0.16, tolerance = 0.04)
})
