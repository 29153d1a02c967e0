test_that("the French male table gives the known values at 65", {
  table <- read_rate_table(shared_file("data", "th0002.csv"))
  expect_equal(round(life_expectancy(table, 65), 6), 16.400458)
  expect_equal(round(life_annuity(table, 65, 0.02), 6), 14.363604)
  expect_equal(round(life_insurance(table, 65, 0.02, term = 5), 7), 0.0930128)
  expect_equal(life_insurance(table, 0:110, 0.02), 1 - life_annuity(table, 0:110, 0.02) / 51)
})

test_that("a generation table gives each generation's sum of survivors", {
  file <- shared_file("data", "tgh05.csv")
  table <- read_rate_table(file)
  lx <- read.csv(file)$lx1940[-(1:65)]
  expect_equal(life_annuity(table, 65, 0.02, year = 2005), sum(lx / 1.02^(0:55)) / lx[1])
  expect_error(life_annuity(table, 65, 0.02, birth_year = 2005), "close_table")
})

test_that("the BCAC's scales are the sums of its published survivors, in every cell", {
  per_year <- c(incapacity_2010 = 12, incapacity_2013 = 12, invalidity_2010 = 1)
  for (name in names(per_year)) {
    file <- shared_file("data", sprintf("bcac_%s.csv", name))
    scale <- disability_reserve(suppressWarnings(read_rate_table(file)), interest = 0.03)
    wide <- read.csv(file)
    direct <- mapply(function(age, duration) {
      lx <- unlist(wide[wide$EntryAge == age, -seq_len(duration + 1)])
      sum(lx / 1.03^((seq_along(lx) - 1) / per_year[[name]])) / lx[[1]]
    }, scale$entry_age, scale$duration)
    expect_lt(max(abs(scale$reserve / direct - 1)), 1e-12)
    if (name == "incapacity_2010") {
      known <- subset(scale, entry_age == 40 & duration %in% c(0, 6))
      expect_equal(round(known$reserve, 6), c(3.400206, 11.559775))
    }
  }
})
