skip_if_not_installed("xml2")
by_age <- function(values, description = "", from = 60) {
  soa_part(values, list(Age = from + seq_along(values) - 1), description)
}

test_that("costs, factors and persistency are told, but not rates that are named like them", {
  low <- by_age(c(0.01, 0.02))
  high <- by_age(c(0.8, 0.9))
  expect_refusal(read_soa(low, title = "Cancer Claim Cost Table"), "file", "holds claim costs")
  expect_refusal(read_soa(low, high, content = "Claim Cost"), "file", "2 tables of claim costs")
  expect_refusal(read_soa(high, title = "Adjustment Factors"), "file", "holds factors")
  expect_refusal(read_soa(high, content = "Premium Persistency"), "file", "rates of persistency")
  expect_equal(read_soa(high, title = "Adjustment Factors", measure = "q")$q, c(0.8, 0.9))
  expect_equal(read_soa(high, title = "Basic table with select factors")$q, c(0.8, 0.9))
  expect_equal(read_soa(low, title = "Costa Rica, before adjustment factors")$q, c(0.01, 0.02))
})

test_that("survivors are known by their radix or their name, and falling rates are not", {
  expect_equal(read_soa(by_age(c(1000, 800, 400, 0)))$q, c(0.2, 0.5, 1))
  expect_equal(read_soa(by_age(c(510, 408, 204)), content = "Life Table")$q, c(0.2, 0.5))
  expect_equal(read_soa(by_age(c(0.9, 0.5, 0.1)), content = "Life Table")$q, c(0.9, 0.5, 0.1))
  expect_refusal(read_soa(by_age(c(12, 9, 7))), "data", "too large")
})

test_that("a lone misprint among survivors is mended and told", {
  lx <- 1000 * 0.9^(0:20)
  for (misprint in c(65, 950)) {
    part <- by_age(replace(lx, 5, misprint))
    expect_warning(table <- read_soa(part), paste(misprint, ".age = 64"))
    expect_equal(table$q, rep(0.1, 20))
  }
})

test_that("a scale in the description applies if the values bear it out", {
  expect_message(table <- read_soa(by_age(c(0.5, 12), "Death rates per 1,000")), "divided")
  expect_equal(table$q, c(0.0005, 0.012))
  expect_warning(table <- read_soa(by_age(c(0.01, 0.02), "Rates per thousand")), "none is above 1")
  expect_equal(table$q, c(0.01, 0.02))
})

test_that("monthly rates are told, but not monthly premiums", {
  expect_warning(read_soa(by_age(1:2 / 100, "Monthly Waiver Rates")), "per month")
  expect_silent(read_soa(by_age(1:2 / 100, "Lapse Rates, Monthly Premium Mode")))
  lapses <- soa_part(1:2 / 100, list(Duration = 1:2), "Monthly lapse rates")
  expect_warning(read_soa(lapses), "step")
  expect_silent(read_soa(lapses, step = "month"))
})

test_that("zeros that pad the oldest ages are left out, and other zeros are rates", {
  expect_warning(table <- read_soa(by_age(c(0.6, 1, 0, 0), from = 109)), "zeros")
  expect_true(is_closed(table))
  expect_equal(read_soa(by_age(c(0.1, 0), from = 99))$q, c(0.1, 0))
  expect_equal(read_soa(by_age(c(0.6, 0, 0.7), from = 99))$q, c(0.6, 0, 0.7))
  expect_equal(read_soa(by_age(c(0.6, 0)))$q, c(0.6, 0))
})

test_that("incidence at the head of a table of terminations is left out", {
  values <- c(0.8, 0.1, 0.09, 3.2, 0.08, 0.07)
  part <- soa_part(values, list(Month = 3:5, Age = 40:41), "3 Month Elimination Period")
  expect_warning(table <- read_soa(part), "elimination period")
  expect_equal(table$q[table$entry_age == 40], c(0.1, 0.09))
})

test_that("a projection scale is positive where mortality falls, or is told", {
  scale <- function(part, ...) read_soa(part, content = "Projection Scale", ...)
  falls <- by_age(c(-0.02, 0))
  expect_warning(table <- scale(falls, comments = "Values are negative, for a decrease."), "sign")
  expect_equal(table$q, c(0.02, 0))
  expect_warning(expect_equal(scale(falls)$q, c(-0.02, 0)), "mortality rises")
  expect_silent(scale(by_age(c(-0.01, 0.02)), title = "Improvement factors"))
  expect_warning(scale(by_age(1:2 / 100), comments = "q(t) = q * exp(-t * trend)"), "exponential")
  counted <- soa_part(c(0.1, 0.1, 0.2, 0.2), list(Age = 60:61, Year = 1:2))
  expect_warning(table <- scale(counted), "base year")
  dated <- data.frame(age = table$age, year = 2001 + table$duration, improvement = table$q)
  base <- as_rate_table(data.frame(age = 60:61, q = 0.5))
  expect_equal(improve_table(base, dated, 2000, year = 2002)$q, c(0.36, 0.36))
})
