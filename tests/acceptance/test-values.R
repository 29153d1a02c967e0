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

test_that("a generation table with complete and incomplete generations is closed", {
  table <- read_rate_table(shared_file("data", "tgh05.csv"))
  closed <- expect_silent(close_table(table))
  expect_true(is_closed(closed))
  to_the_end <- life_annuity(table, 65, 0.02, term = 56, birth_year = 1951:2005)
  expect_equal(life_annuity(closed, 65, 0.02, birth_year = 1951:2005), to_the_end, tolerance = 1e-4)
})

test_that("published tables cut at an old age are closed near their own values", {
  for (file in c("th0002.csv", "tf0002.csv", "formats/t17.xml", "formats/t2581.xml")) {
    table <- read_rate_table(shared_file("data", file))
    whole <- life_annuity(close_table(table), 65, 0.02)
    for (join in c(80, 90, 100)) {
      closed <- expect_silent(close_table(table, from = join + 1))
      expect_equal(life_annuity(closed, 65, 0.02), whole, tolerance = 0.01)
    }
  }
})

test_that("a select fit on six durations is completed from its reference", {
  reference <- read_rate_table(shared_file("data", "formats", "t1076.xml"))
  cells <- as.data.frame(subset(reference, entry_age %in% 45:70 & duration < 6))
  counts <- data.frame(cells[1:2], events = round(1e6 * cells$mu), central = 1e6)
  study <- as_experience(counts, c("entry_age", "duration"), age_basis = "nearest")
  table <- as_rate_table(graduate(study, reference = reference))
  cover <- function(reference) life_insurance(close_table(table, reference = reference), 60, 0.03)
  expect_equal(round(cover(reference), 3), 0.478)
  expect_equal(cover(ultimate_table(reference)), 0.478, tolerance = 0.02)
})

test_that("an annuitant is placed on a published table's policy ages, and its scale applies", {
  table <- read_rate_table(shared_file("data", "formats", "t2581.xml"))
  data <- data.frame(from = "2010-03-01", to = NA_character_, status = "alive", born = "1955-03-01")
  portfolio <- as_portfolio(data, "from", "to", "status", "born")
  closed <- close_table(table, "last_age")
  benefits <- simulate_benefits(portfolio, closed, 0.02, "annuity", "2020-03-01", nsim = 2)
  expect_equal(round(benefits$mean, 3), 17.478)
  scale <- read_rate_table(shared_file("data", "formats", "t2583.xml"))
  french <- read_rate_table(shared_file("data", "th0002.csv"))
  improved <- improve_table(french, scale, 2012, year = 2022)
  expect_equal(improved$q[66], french$q[66] * (1 - scale$q[scale$age == 65])^10)
})
