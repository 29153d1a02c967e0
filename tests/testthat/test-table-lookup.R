test_that("forces are found by strata and axes, in the data's order", {
  table <- grid_rates(
    list(age = 1:2, sex = c("F", "M")), function(age, sex) age / 10 + (sex == "M") / 2,
    strata = "sex"
  )
  cells <- data.frame(sex = factor(c("M", "F")), age = 1:2)
  expect_equal(table_force(table, cells, describe_axes("age", "sex")), -log(1 - c(0.6, 0.2)))
  expect_refusal(table_force(table, cells, describe_axes("age")), "units", "sex")
})

test_that("units are reconciled", {
  monthly <- describe_axes(c("entry_age", "duration"), step = "month")
  cells <- data.frame(entry_age = 60, duration = c(11, 12))
  # In month 11, one life in 24 has yet to have a birthday; in month 12, one in 24 has had two.
  older <- c(1 + 23 * exp(0.1), 23 * exp(0.1) + exp(0.2)) / 24
  expect_equal(table_force(gompertz_rates(), cells, monthly), 0.008 * older / 12)
  expect_equal(table_force(select_rates(), cells, monthly), -log(c(0.99, 0.98)) / 12)

  born <- grid_rates(list(age = 60, birth_year = 1950:1951), function(age, birth_year) 1:2 / 10)
  by_year <- describe_axes(c("age", "year"))
  expect_equal(table_force(born, data.frame(age = 60, year = 2011), by_year), -log(0.9 * 0.8) / 2)
})

test_that("what cannot be reconciled is refused", {
  by_month <- as_rate_table(data.frame(duration = 0:23, q = 0.1), step = "month")
  cells <- data.frame(age = 91, duration = 0)
  by_age <- describe_axes("age")
  next_ages <- gompertz_rates(age_basis = "next", attained_age = "exact")
  expect_refusal(table_force(by_month, cells, describe_axes("duration")), "units", "month")
  expect_refusal(table_force(gompertz_rates(), cells, by_age), "range", "age = 91.*close_table")
  expect_refusal(table_force(next_ages, cells, by_age), "units", "next")
  expect_refusal(table_force(select_rates(), cells, by_age), "units", "ultimate_table")
})

test_that("a table cut down to one year or stratum serves data that do not name it", {
  table <- grid_rates(
    list(age = 1:2, year = 2000:2001, sex = c("F", "M")),
    function(age, year, sex) age / 10 + (year - 2000) / 100 + (sex == "M") / 2,
    strata = "sex"
  )
  cells <- data.frame(age = 2:1, year = 2000)
  one <- subset(table, year == 2001 & sex == "M")
  expect_equal(table_force(one, cells, describe_axes("age")), -log(1 - c(0.71, 0.61)))
  expect_refusal(table_force(one, cells, describe_axes(c("age", "year"))), "range", "2000")
  men <- subset(table, sex == "M")
  expect_refusal(table_force(men, cells, describe_axes("age")), "units", "year")
})

test_that("a cell that straddles the table's edge or its last age follows the slope", {
  select <- describe_axes(c("entry_age", "duration"))
  cells <- data.frame(entry_age = c(59, 80, 80), duration = c(0, 10, 11))
  whole <- table_force(gompertz_rates(50:100), cells, select)
  expect_equal(known_force(gompertz_rates(), cells, select), c(whole[1:2], NA))
  closed <- close_table(gompertz_rates(), "last_age")
  expect_equal(known_force(closed, cells, select), c(whole[1:2], Inf))
})

test_that("a band takes the mean force over its exposure", {
  table <- gompertz_rates(30:110)
  ages <- data.frame(age = 40:89, central = 1e4 * exp(-((40:89 - 55) / 20)^2), events = 0)
  bands <- group_ages(as_experience(ages, "age"), breaks = c(40, 50, 55, 60, 70, 80, 85, 90))
  expected <- rowsum(ages$central * table$mu[11:60], findInterval(ages$age, bands$age))
  found <- bands$central * table_force(table, bands, frame_meta(bands))
  expect_equal(found, c(expected), tolerance = 0.003)
  bands$width[7] <- NA
  short <- close_table(gompertz_rates(30:86), "last_age")
  expect_lt(table_force(short, bands, frame_meta(bands))[7], short$mu[57])
})

test_that("an open last age is told where it stands for single ages, and the remedy works", {
  truth <- gompertz_rates(40:120)
  old <- truth$age >= 85
  deaths <- truth$lx[old] * truth$q[old]
  mean_force <- sum(deaths) / sum(deaths / truth$mu[old])
  table <- as_rate_table(data.frame(age = c(40:84, "85+"), mu = c(truth$mu[!old], mean_force)))
  cells <- function(age) as_experience(data.frame(age, events = 1, central = 1), "age")
  told <- function(code) expect_warning(code, "from = 85", class = "lexigrad_warning_open_end")
  told(actual_expected(cells(90), table))
  told(actual_expected(cells("90+"), table))
  told(graduate_relational(cells(83:86), table))
  told(close_table(gompertz_rates(), reference = table))
  told(improve_table(table, 0.02, 2020, birth_year = 1960))
  expect_equal(expect_silent(actual_expected(cells("85+"), table))$expected, mean_force)
  expect_silent(actual_expected(cells(84), table))
  mended <- expect_silent(close_table(table, from = 85))
  expect_equal(actual_expected(cells(90), mended)$expected, truth$mu[51], tolerance = 0.02)
})
