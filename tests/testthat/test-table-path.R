path_rates <- function(table, ...) 1 - exp(-table_paths(table, list(...))[[1]]$mu)

test_that("a path runs to the table's end, a gap or a certain exit", {
  table <- as_rate_table(data.frame(age = c(1:2, 4:6), q = c(0.1, 0.2, 0.3, 1, 0.5)))
  paths <- table_paths(table, list(age = c(4, 1.25, 4)))
  expect_equal(lapply(paths, `[[`, "life"), list(1L, 2L, 1L))
  expect_equal(vapply(paths, `[[`, NA, "closed"), c(TRUE, FALSE, TRUE))
  expect_equal(paths[[2]]$offset, 0.25)
})

test_that("a life follows the diagonal of years, or its generation", {
  rate <- function(age, ...) age / 100 + (..1 %% 10) / 1000
  by_year <- grid_rates(list(age = 60:62, year = 2020:2021), rate)
  expect_equal(path_rates(by_year, age = 60, year = 2020), c(0.600, 0.611))
  expect_equal(path_rates(by_year, age = 61, birth_year = 1959), c(0.610, 0.621))
  by_birth <- grid_rates(list(age = 60:62, birth_year = 1960:1961), rate)
  expect_equal(path_rates(by_birth, age = 61, year = 2022), c(0.611, 0.621))
  expect_refusal(path_rates(by_birth, age = 61), "argument", "birth_year")
})

test_that("a select life keeps its entry age", {
  expect_equal(path_rates(select_rates(), age = 61), c(0.03, 0.04, 0.3, 1))
  expect_equal(path_rates(select_rates(), age = 61, entry_age = 60), c(0.02, 0.2, 0.3, 1))
  expect_equal(path_rates(select_rates(), age = 61, duration = 1), c(0.02, 0.2, 0.3, 1))
  expect_refusal(path_rates(select_rates(), age = 60, entry_age = 61), "data", "below")
})

test_that("by attained age and month, forces are monthly and the age moves every twelfth", {
  cells <- expand.grid(age = 40:41, duration = 0:14)
  table <- as_rate_table(cbind(cells, mu = cells$age - 39), step = "month")
  path <- table_paths(table, list(entry_age = 40))[[1]]
  expect_equal(path$mu, rep(1:2, c(12, 3)) / 12)
  expect_identical(path$unit, "month")
})

test_that("strata are given by name, unless there is only one", {
  table <- grid_rates(list(age = 1, sex = c("F", "M")), function(...) 1:2 / 10, strata = "sex")
  expect_equal(survival_probability(table, 1, sex = c("M", "F")), c(0.8, 0.9))
  expect_equal(survival_probability(subset(table, sex == "M"), 1), 0.8)
  expect_refusal(survival_probability(table, 1), "argument", "sex")
  expect_refusal(survival_probability(table, 1, sexe = "M"), "argument", "sexe")
  expect_refusal(survival_probability(table, 1, sex = list("M")), "argument", "label")
})

test_that("parts of a year follow each assumption's formula", {
  table <- as_rate_table(data.frame(age = 60:61, q = c(0.2, 0.4)))
  dies <- function(assumption) 1 - survival_probability(table, 60.25, 0.5, assumption)
  expect_equal(dies("uniform"), 0.5 * 0.2 / (1 - 0.25 * 0.2))
  expect_equal(dies("constant"), 1 - sqrt(0.8))
  expect_equal(dies("balducci"), 0.5 * 0.2 / (1 - 0.25 * 0.2))
  expect_equal(survival_probability(table, 60, 0.25, "balducci"), 0.8 / (1 - 0.75 * 0.2))
  expect_equal(survival_probability(table, 60.5, 1, "uniform"), 0.8 * 0.8 / 0.9)
})

test_that("survival over two spans is the product of survival over each", {
  withr::local_seed(1)
  age <- runif(20, 60, 70)
  first <- runif(20, 0, 10)
  for (assumption in c("constant", "uniform", "balducci")) {
    lives <- function(...) survival_probability(gompertz_rates(), ..., assumption = assumption)
    expect_equal(lives(age, first + 7.3), lives(age, first) * lives(age + first, 7.3))
  }
})

test_that("only a closed table can be outlived", {
  closed <- as_rate_table(data.frame(age = 60:61, q = c(0.2, 1)))
  expect_equal(survival_probability(closed, 60, c(0, 1, 1.5, 2, 50)), c(1, 0.8, 0, 0, 0))
  expect_equal(survival_probability(closed, 61.5, c(0, 0.25)), c(1, 0))
  expect_equal(survival_probability(closed, 61.5, 0.25, "uniform"), 0.5)
  expect_equal(survival_probability(closed[1, ], 60, 1), 0.8)
  expect_refusal(survival_probability(closed[1, ], 60, 1.01), "range", "not closed.*close_table")
  expect_refusal(survival_probability(closed, 62), "range", "age = 62.*close_table")
  expect_refusal(survival_probability(closed), "argument", "age")
  expect_refusal(survival_probability(closed, c(60, 61), 1:3), "argument", "time")
  expect_refusal(check_path_size(1e4, 1e4), "limit")
})

test_that("axes that contradict each other are refused, and rounded ones are not", {
  table <- select_rates()
  expect_refusal(survival_probability(table, 63, entry_age = 60, duration = 1), "data", "duration")
  expect_equal(survival_probability(table, 62, entry_age = 60, duration = 1), 0.98)
  expect_refusal(survival_probability(table, 60, year = 2040, birth_year = 1960), "data", "year")
})

test_that("a path that ends in a closed table names its cause", {
  base <- as_rate_table(data.frame(age = 65:67, q = c(0.2, 0.5, 1)))
  years <- function(year) improve_table(base, 0, 2020, year = year)
  gap <- as_rate_table(data.frame(age = c(65, 66, 68), q = c(0.2, 0.5, 1)))
  refusals <- c(
    expect_refusal(life_expectancy(years(2020:2021), 65, year = 2020), "range", "at year 2021"),
    expect_refusal(
      life_expectancy(years(c(2020, 2030)), 65, year = 2020), "range", "gap.*year = 2021"
    ),
    expect_refusal(life_expectancy(gap, 65), "range", "gap at age = 67")
  )
  expect_no_match(refusals, "not closed|close_table")
  last <- subset(years(2020:2021), year == 2021)
  expect_equal(life_expectancy(last, 65), 1.2)
  expect_equal(life_expectancy(improve_table(last, 0, 2021, birth_year = 1956), 65), 1.2)
})

test_that("times are counted in the unit that is named", {
  monthly <- as_rate_table(data.frame(duration = 0:35, mu = 0.1), step = "month")
  expect_equal(survival_probability(monthly, duration = 0, time = 2), exp(-0.2))
  expect_equal(survival_probability(monthly, duration = 0, time = 2, unit = "year"), exp(-2.4))
  table <- gompertz_rates()
  expect_equal(survival_probability(table, 60, 6, unit = "month"), exp(-0.004))
  for (value in list(life_annuity, life_insurance, life_premium)) {
    expect_equal(
      value(table, 60, 0.02, term = 60, deferred = 24, unit = "month"),
      value(table, 60, 0.02, term = 5, deferred = 2)
    )
  }
  expect_equal(
    life_premium(table, 60, 0.02, term = 20, premium_term = 8, unit = "quarter"),
    life_premium(table, 60, 0.02, term = 5, premium_term = 2)
  )
  months <- life_expectancy(monthly, duration = 0, term = 3, unit = "month")
  expect_equal(months, sum(exp(-1:-3 / 10)))
  benefits <- simulate_benefits(
    data.frame(age = 60), table, 0, "insurance",
    term = 12, unit = "month", nsim = 2
  )
  expect_equal(benefits$mean, table$q[1])
  expect_refusal(survival_probability(table, 60, unit = "decade"), "argument", "unit")
})

test_that("a stratum named `unit` wins over the argument", {
  axes <- list(age = 60, unit = c("month", "north"))
  table <- grid_rates(axes, function(...) 1:2 / 10, strata = "unit")
  expect_equal(survival_probability(table, 60, unit = c("month", "north")), c(0.9, 0.8))
  expect_equal(life_insurance(table, 60, 0, term = 1, unit = "month"), 0.1)
})
