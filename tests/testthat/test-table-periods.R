test_that("probabilities up to each age are survivors", {
  alive <- worked$lx / 1e5
  for (header in c("Probability of surviving to age x", "Probability of survival from birth")) {
    expect_message(q <- rates_under(header, alive), "cumulative")
    expect_equal(q, worked$q[1:2])
  }
  expect_message(q <- rates_under("Probability of dying by age x", 1 - alive), "cumulative")
  expect_equal(q, worked$q[1:2])
  x <- headed(c("Age", "Probability of dying by age x"), worked$age, worked$q)
  expect_warning(as_rate_table(x), "cumulative")
  expect_equal(expect_silent(as_rate_table(x, measure = "q"))$q, worked$q)
  rows <- c("Age,Male,Female", joined(worked$age, 1 - alive, 1 - alive))
  expect_message(table <- read_lines_as_table(c("Probability of dying before age x", rows)))
  expect_equal(table$q, rep(worked$q[1:2], 2))
  yearly <- c("Probability of dying by age", "Probability of dying before age x+1")
  for (header in yearly) expect_equal(expect_silent(rates_under(header, worked$q)), worked$q)
})

test_that("a period in the header counts", {
  expect_message(q <- rates_under("Monthly probability of death", worked$q), "converted")
  expect_equal(q, 1 - (1 - worked$q)^12)
  months <- headed(c("duration", "Monthly qx"), 0:2, worked$q)
  expect_warning(as_rate_table(months), "step")
  expect_equal(expect_silent(as_rate_table(months, step = "month"))$q, worked$q)
  expect_refusal(rates_under("5qx", worked$q), "column", "over 5 years")
  five <- headed(c("Age", "Five-year probability of death"), c(60, 65, 70), worked$q)
  expect_equal(survival_probability(expect_silent(as_rate_table(five)), 60, 5), 0.99)
  bands <- c("60-64", "65-69", "70-74")
  annual <- headed(c("Age", "Annual probability of death"), bands, worked$q)
  expect_equal(survival_probability(expect_silent(as_rate_table(annual)), 60, 5), 0.99^5)
  rows <- c("Annual life tables qx", "Age,Male,Female", joined(bands, worked$q, worked$q))
  table <- suppressMessages(read_lines_as_table(rows))
  expect_equal(survival_probability(table, 60, 5, sex = "male"), 0.99)
})

test_that("a complement is the other probability", {
  expect_equal(rates_under("1-qx", 1 - worked$q), worked$q)
  expect_equal(rates_under("1 - p(x)", worked$q), worked$q)
  expect_equal(rates_under("1qx", worked$q), worked$q)
})

test_that("values that cannot be yearly, and words that are not understood, are told", {
  expect_warning(rates_under("qx", 1 - worked$q), "do not look")
  expect_warning(rates_under("Survival probability", worked$lx / 1e5), "do not look")
  dead <- data.frame(age = sheet_ages, qx = 1 - as.numeric(men$lx) / 1e5)
  expect_warning(as_rate_table(dead), "do not look")
  expect_silent(as_rate_table(dead, measure = "q"))
  expect_silent(as_rate_table(data.frame(age = 100:105, qx = 15:20 / 20)))
  expect_message(rates_under("Probability of death per decade", worked$q), "decade")
})
