test_that("values on three ages are those worked by hand", {
  table <- three_ages()
  expect_equal(life_expectancy(table, 60:62), c(1.35, 0.5, 0))
  expect_equal(life_expectancy(table, 60, "complete", assumption = "uniform"), 1.85)
  expect_equal(life_expectancy(table, 60, "complete"), 0.1 / -log(0.9) + 0.45 / log(2))
  expect_equal(life_annuity(table, 60, 0.25), 1 + 0.72 + 0.288)
  expect_equal(life_annuity(table, 60, 0.25, term = 0:3), c(0, 1, 1.72, 2.008))
  expect_equal(life_annuity(table, 60, 0.25, 1, "immediate"), 0.72)
  expect_equal(life_annuity(table, 60, 0.25, deferred = c(1, 2, 3, 50)), c(1.008, 0.288, 0, 0))
  expect_equal(life_insurance(table, 60, 0.25), 0.08 + 0.288 + 0.2304)
  expect_equal(life_insurance(table, 60, 0.25, 0:1, "middle"), c(0, 0.1 * sqrt(0.8)))
  expect_equal(life_insurance(table, 60, 0.25, 1, endowment = 2), 0.08 + 1.44)
  expect_equal(life_insurance(table, 60, 0.25, 1, deferred = 1), 0.288)
  expect_equal(life_insurance(table, 60, 0.25, 0.5, assumption = "uniform"), 0.04)
  expect_equal(life_insurance(table, 60, c(0.25, 0), 2), 0.08 + 0.45)
  expect_equal(life_premium(table, 60, 0.25, 2), 0.368 / 1.72)
  expect_equal(life_premium(table, 60, 0.25, premium_term = 1:2), 0.5984 / c(1, 1.72))
  expect_equal(life_premium(table, 60, 0.25, 1, deferred = 1), 0.288 / 1.72)
  expect_equal(life_premium(table, 60, 0, 1, frequency = 2, assumption = "uniform"), 0.1 / 0.975)
})

test_that("insurance is 1 - d x annuity, at any age, frequency and assumption", {
  table <- close_table(gompertz_rates(), "kannisto")
  ages <- c(60, 71.3, 119.5, 120, 120.25)
  for (assumption in c("constant", "uniform", "balducci")) {
    for (i in c(-0.01, 0, 0.04)) {
      value <- function(f, ...) f(table, ages, i, ..., assumption = assumption)
      for (m in c(1, 12)) {
        d <- m * (1 - (1 + i)^(-1 / m))
        annuity <- value(life_annuity, frequency = m)
        expect_equal(value(life_insurance, frequency = m), 1 - d * annuity)
        expect_equal(
          value(life_insurance, 7, frequency = m, endowment = 1),
          1 - d * value(life_annuity, 7, frequency = m)
        )
      }
      expect_equal(
        value(life_insurance, timing = "continuous"),
        1 - log1p(i) * value(life_annuity, timing = "continuous")
      )
    }
  }
})

test_that("monthly annuities under uniform deaths follow the textbook's alpha and beta", {
  table <- close_table(gompertz_rates(), "kannisto")
  i12 <- 12 * (1.05^(1 / 12) - 1)
  d12 <- 12 * (1 - 1.05^(-1 / 12))
  expect_equal(
    life_annuity(table, 60:70, 0.05, frequency = 12, assumption = "uniform"),
    (0.05^2 / 1.05 * life_annuity(table, 60:70, 0.05) - (0.05 - i12)) / (i12 * d12),
    tolerance = 1e-12
  )
})

test_that("a life follows its generation, its selection and its stratum", {
  by_year <- grid_rates(list(age = 60:62, year = 2020:2022), function(age, year) (year - 2019) / 10)
  expect_equal(life_annuity(by_year, 60, 0, 3, "arrears", year = 2020), 0.9 + 0.72 + 0.504)
  expect_equal(life_annuity(by_year, 60, 0, 2, birth_year = 1960:1961), c(1.9, 1.8))
  expect_refusal(life_annuity(by_year, 60, 0, 2), "argument", "year")
  expect_equal(life_expectancy(select_rates(), 61), 0.97 * (1 + 0.96 * 1.7))
  expect_equal(life_expectancy(select_rates(), 61, duration = 1), 0.98 * (1 + 0.8 * 1.7))
  rates <- data.frame(sex = c("F", "M"), age = rep(60:61, each = 2), q = c(0.1, 0.2, 1, 1))
  by_sex <- as_rate_table(rates, strata = "sex")
  expect_equal(life_expectancy(by_sex, 60, sex = c("M", "F", "M")), c(0.8, 0.9, 0.8))
  expect_refusal(life_expectancy(by_sex, 60), "argument", "sex")
  expect_refusal(life_expectancy(by_sex, 60, sex = "X"), "range", "sex = X")
})

test_that("times are in years on a monthly table", {
  table <- as_rate_table(data.frame(duration = 0:23, q = 0.1), step = "month")
  expect_equal(life_annuity(table, interest = 0.03, term = 2, duration = 0), 1 + 0.9^12 / 1.03)
  expect_equal(
    life_expectancy(table, type = "complete", term = 1, duration = 12),
    (1 - 0.9^12) / -log(0.9) / 12
  )
})

test_that("an open table serves exactly as far as it goes", {
  open <- gompertz_rates()
  closed <- close_table(open)
  expect_equal(life_annuity(open, 80, 0.02, 12), life_annuity(closed, 80, 0.02, 12))
  expect_equal(life_insurance(open, 80, 0.02, 11), life_insurance(closed, 80, 0.02, 11))
  expect_refusal(life_annuity(open, 80, 0.02, 13), "range", "close_table")
  expect_refusal(life_annuity(open, 80, 0.02, 1e15), "range", "close_table")
  expect_refusal(life_annuity(open, 80, 0.02, 1, deferred = 20), "range", "close_table")
  expect_refusal(life_insurance(open, 80, 0.02, 12), "range", "close_table")
  expect_refusal(life_expectancy(open, 80), "range", "close_table")
  expect_refusal(life_expectancy(open, 80, "complete"), "range", "close_table")
  expect_refusal(life_expectancy(closed, 59), "range", "age = 59")
})

test_that("bad arguments are named", {
  table <- three_ages()
  expect_identical(life_expectancy(table, numeric()), numeric())
  expect_refusal(life_annuity(table, 60, 0.02, term = -1), "argument", "`term`")
  expect_refusal(life_annuity(table, 60:62, 0.02, term = 1:2), "argument", "one for each life")
  expect_refusal(life_annuity(table, 60, 0.02, timing = "late"), "argument", "`timing`")
  expect_refusal(life_annuity(table, 60, 0.02, defered = 1), "argument", "defered")
  expect_refusal(life_expectancy(table, NA), "argument", "`age`")
  expect_refusal(life_premium(table, 60, 0.02, 1, premium_term = 2), "argument", "premium_term")
})

test_that("values are those of the Society of Actuaries' Standard Ultimate Life Table at 5%", {
  age <- 20:130
  lx <- exp(-0.00022 * age - 2.7e-6 * 1.124^age / log(1.124))
  table <- close_table(as_rate_table(data.frame(age, lx)), "last_age")
  at <- c(20, 60, 100)
  expect_equal(round(life_annuity(table, at, 0.05), 4), c(19.9664, 14.9041, 2.7156))
  expect_equal(round(life_annuity(table, at, 0.05, 10), 4), c(8.0991, 7.9555, 2.7137))
  expect_equal(round(life_insurance(table, at, 0.05), 5), c(0.04922, 0.29028, 0.87068))
  endowments <- life_insurance(table, at, 0.05, 20, endowment = 1)
  expect_equal(round(endowments, 5), c(0.37829, 0.41040, 0.87068))
})
