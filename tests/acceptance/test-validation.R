test_that("the insured men's graduation is accepted, and the regulatory table is too heavy", {
  men <- subset(insured_lives_cells(), Gender == "M" & age %in% 20:80)
  expect_equal(glance(validate_fit(graduate(men)))$verdict, "accepted")
  table <- read_rate_table(shared_file("data", "th0002.csv"))
  checks <- validate_fit(table, men)
  expect_equal(c(glance(checks)$verdict, glance(checks)$prudent_for), c("rejected", "death"))
  lx <- read.csv(shared_file("data", "th0002.csv"))$lx
  expected <- sum(men$central * log(lx[men$age + 1] / lx[men$age + 2]))
  expect_equal(actual_expected(men, table)$expected, expected)
  expect_equal(checks$statistic[checks$test == "smr"], sum(men$events) / expected)
})

test_that("sick leave is at fault where claims end in retirement", {
  checks <- validate_fit(graduate_whittaker(sick_leave_cells()))
  expect_match(checks$where[checks$test == "stretch"], "^entry_age 5[89]")
})

test_that("England and Wales shows the cohort of 1919, and a poor projection is not accepted", {
  cells <- subset(england_wales(), age > 50)
  fit <- graduate_whittaker(cells, c(1e3, 1e3), family = "quasipoisson")
  residuals <- augment(validate_fit(fit))
  expect_equal(with(residuals, (year - age)[which.min(deviance)]), 1919)
  early <- graduate_whittaker(subset(cells, year < 2005))
  expect_false(glance(validate_fit(early, subset(cells, year >= 2005)))$verdict == "accepted")
})
