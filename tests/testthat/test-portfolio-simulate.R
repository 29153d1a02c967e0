# Standard scores of the events in each group of cells against the truth.
event_scores <- function(cells, mu, group) {
  expected <- rowsum(cells$central * mu, group)
  as.vector((rowsum(cells$events, group) - expected) / sqrt(expected))
}

test_that("deaths follow Makeham's law, and lapses their force", {
  portfolio <- simulate_portfolio(6e4, lapse = 0.1, late_entry = 0.3, seed = 1)
  cells <- exposure(portfolio, "death")
  mu <- 5e-4 + 2e-5 * exp(0.1 * (cells$age + 0.5))
  expect_lt(max(abs(event_scores(cells, mu, cells$age %/% 10))), 3)
  expect_lt(abs(event_scores(cells, mu, 0 * mu)), 3)
  expect_equal(sum(portfolio$status == "lapse") / sum(cells$central), 0.1, tolerance = 0.03)
  expect_equal(mean(portfolio$entry > portfolio$origin), 0.3, tolerance = 0.03)
  expect_identical(range(floor(as.numeric(portfolio$entry - portfolio$birth) / 365.25)), c(30, 85))
  expect_identical(format(range(portfolio$entry, portfolio$exit)), c("2015-01-01", "2019-12-31"))
})

test_that("claims follow a table by entry age and month, and expire at its end", {
  rates <- expand.grid(duration = 0:5, entry_age = 40:41)
  rates$mu <- 0.02 * (1 + rates$duration %% 2) * (rates$entry_age - 39)
  table <- as_rate_table(rates, by = c("entry_age", "duration"), step = "month")
  claims <- simulate_portfolio(2e4, table, lapse = 0, seed = 1)
  expect_setequal(levels(claims$status), c("recovery", "in force", "expired"))
  cells <- exposure(claims, "recovery", by = c("entry_age", "duration"), step = "month")
  expect_identical(nrow(cells), 12L)
  expect_lt(max(abs(event_scores(cells, rates$mu, 1:12))), 3.2)
})

test_that("strata, calendar years and the age basis choose the cell", {
  rates <- expand.grid(age = 50:70, year = 2015:2019, smoker = c("no", "yes"))
  rates$mu <- with(rates, 2 * (age == 60 & year == 2017 & smoker == "yes"))
  for (basis in c("last", "nearest", "next")) {
    table <- as_rate_table(rates, by = c("age", "year"), strata = "smoker", age_basis = basis)
    portfolio <- simulate_portfolio(2000, table, seed = 1)
    cells <- exposure(portfolio, "death", c("age", "year"), "smoker", age_basis = basis)
    struck <- subset(as.data.frame(cells), events > 0)
    expect_identical(paste(struck$age, struck$year, struck$smoker), "60 2017 yes")
  }
})

test_that("a seed repeats the draw and leaves the session's numbers alone", {
  set.seed(5)
  before <- .Random.seed
  expect_identical(simulate_portfolio(20, seed = 1), simulate_portfolio(20, seed = 1))
  expect_identical(.Random.seed, before)
  expect_false(identical(simulate_portfolio(20), simulate_portfolio(20)))
  expect_identical(nrow(simulate_portfolio(1, from = "2020-01-01", to = "2020-01-01")), 1L)
})

test_that("what cannot be simulated is refused", {
  expect_refusal(simulate_portfolio(1e9), "argument", "`n`")
  expect_refusal(simulate_portfolio(5, event = "lapse"), "argument", "event")
  expect_refusal(simulate_portfolio(5, to = "2000-01-01"), "argument", "to")
  expect_refusal(simulate_portfolio(5, to = "5009-01-01"), "limit")
  rates <- data.frame(age = 50:52, mu = 0.1, status = "a")
  expect_refusal(simulate_portfolio(5, as_rate_table(rates[1:2]), ages = 20:21), "range", "ages")
  expect_refusal(
    simulate_portfolio(5, as_rate_table(rates, strata = "status")), "argument", "roles"
  )
})
