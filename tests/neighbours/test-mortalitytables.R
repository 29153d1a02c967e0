skip_if_not_installed("MortalityTables")
suppressPackageStartupMessages(library(MortalityTables))
mortalityTables.load(c("Austria_Annuities_AVOe2005R", "Austria_Census"))

test_that("a period table comes in with its loading, and goes out the same", {
  theirs <- setLoading(mort.AT.census.2011.male, 0.1)
  table <- as_rate_table(theirs)
  expect_equal(table$q, pmin(deathProbabilities(theirs), 1), ignore_attr = TRUE)
  back <- export_table(table, "MortalityTables")
  expect_equal(deathProbabilities(back), table$q)
  expect_equal(as_rate_table(back), table)
})

test_that("a table with a trend comes in by generation or by period, and never by default", {
  expect_error(as_rate_table(AVOe2005R.male), class = "lexigrad_error_argument")
  born <- as_rate_table(AVOe2005R.male, birth_year = c(1950, 1980))
  expect_equal(born$q[born$birth_year == 1980], deathProbabilities(AVOe2005R.male, YOB = 1980))
  period <- as_rate_table(AVOe2005R.male, year = 2030)
  expect_equal(period$q, periodDeathProbabilities(AVOe2005R.male, Period = 2030))
  back <- export_table(born, "MortalityTables", birth_year = 1950)
  expect_equal(deathProbabilities(back), deathProbabilities(AVOe2005R.male, YOB = 1950))
})

test_that("an improvement scale gives their projected rates", {
  base <- data.frame(age = 0:100, q = 1e-4 * exp(0.08 * 0:100))
  scale <- data.frame(age = 0:100, improvement = seq(0.03, 0.005, length.out = 101))
  theirs <- mortalityTable.improvementFactors(
    ages = base$age, deathProbs = base$q, improvement = scale$improvement, baseYear = 2012
  )
  ours <- improve_table(as_rate_table(base), scale, 2012, birth_year = 1990)
  expect_equal(ours$q, deathProbabilities(theirs, YOB = 1990)[ours$age + 1], tolerance = 1e-12)
})

test_that("values are those of their commutation numbers", {
  table <- as_rate_table(AVOe2005R.male, birth_year = 1960)
  numbers <- commutationNumbers(AVOe2005R.male, YOB = 1960, i = 0.02)
  at <- function(column, age) numbers[[column]][match(age, numbers$age)]
  age <- 0:100
  ours <- function(f, ...) f(table, age, 0.02, ..., birth_year = 1960)
  expect_theirs <- function(values, sums) expect_lt(max(abs(values - sums / at("Dx", age))), 1e-10)
  expect_theirs(ours(life_annuity), at("Nx", age))
  expect_theirs(ours(life_annuity, 10, "arrears"), at("Nx", age + 1) - at("Nx", age + 11))
  expect_theirs(ours(life_annuity, deferred = 15), at("Nx", age + 15))
  expect_theirs(ours(life_insurance), at("Mx", age))
  endowment <- at("Mx", age) - at("Mx", age + 10) + at("Dx", age + 10)
  expect_theirs(ours(life_insurance, 10, endowment = 1), endowment)
})
