test_that("a join starts from the ratio to the reference, and fades to it", {
  reference <- as_rate_table(data.frame(age = 0:6, mu = c(1:6 / 10, Inf)))
  own <- as_rate_table(data.frame(age = 2:3, mu = c(1.2, 1.6)))
  expect_equal(close_table(own, reference = reference, span = 2)$mu, c(1.2, 1.6, 1, 0.6, Inf))
  expect_equal(close_table(own, reference = reference, span = Inf)$mu, c(1.2, 1.6, 2, 2.4, Inf))
  expect_equal(close_table(own, reference = reference, span = 2, omega = 5)$mu[3:4], c(1, Inf))
  young <- close_table(own, reference = reference, span = 2, end = "young")
  expect_equal(young$mu, c(0.1, 0.4, 1.2, 1.6))
  replaced <- close_table(own, reference = reference, span = Inf, end = "young", from = 2)
  expect_equal(replaced$mu, 4 * 1:4 / 10)
  expect_refusal(close_table(own, reference = reference[1:6, ]), "closure", "at most 6")
  expect_refusal(close_table(own, reference = reference[1:2, ]), "range", "age = 3")
})

test_that("each stratum and year is closed on its own, and a select table by its ultimate", {
  axes <- list(age = 80:90, year = 2020:2021, sex = c("F", "M"))
  rate <- function(age, year, sex) (age - 70) / 100 * (1 + (sex == "M")) * 0.9^(year - 2020)
  table <- grid_rates(axes, rate, strata = "sex")
  one <- function(x) subset(x, sex == "M" & year == 2021)
  expect_equal(one(close_table(table, "kannisto")), close_table(one(table), "kannisto"))
  expect_warning(closed <- close_table(select_rates(0.4), omega = 70), "too young")
  expect_true(is_closed(closed))
  expect_equal(max(closed$entry_age + closed$duration), 70)
})

test_that("the last age closes any table, and survivors keep their radix", {
  table <- as_rate_table(data.frame(duration = 0:2, lx = c(100, 50, 10)), step = "month")
  expect_equal(close_table(table, "last_age")$lx, c(100, 50, 10))
  expect_equal(close_table(gompertz_rates(), "last_age", omega = 62)$age, 60:62)
  expect_refusal(close_table(table), "units", "last_age")
})

test_that("a join where the rates have fallen gets a warning", {
  falling <- as_rate_table(data.frame(age = 80:83, q = c(0.01, 0.02, 0.015, 0.01)))
  expect_warning(close_table(falling), class = "lexigrad_warning_closure")
  expect_silent(close_table(falling, from = 82))
})

test_that("what cannot be closed is refused with the reason", {
  flat <- function(mu) as_rate_table(data.frame(age = 80:90, mu = mu))
  expect_refusal(close_table(flat(0.1), "kannisto"), "closure", "do not rise from 80 to 90")
  expect_refusal(close_table(flat(2), "kannisto"), "closure", "under 1")
  expect_refusal(close_table(flat(2), "coale_kisker"), "closure", "final_mu")
  expect_refusal(close_table(flat(0)), "closure", "is 0")
  expect_refusal(close_table(flat(0), reference = flat(1)), "closure", "0 or 1")
  expect_refusal(close_table(flat(0.1), from = 70), "closure", "none of its rates")
  expect_refusal(close_table(flat(0.1), "last_age", omega = 100), "closure", "short")
  expect_refusal(close_table(gompertz_rates(90), "kannisto"), "closure", "two rates")
  expect_refusal(close_table(gompertz_rates(60:110), "coale_kisker"), "closure", "beyond 110")
  expect_refusal(close_table(flat(0.1), end = "young"), "argument", "reference")
  expect_refusal(close_table(flat(0.1), "reference"), "argument", "reference")
  expect_refusal(close_table(flat(1), NULL, NULL, 99, flat(1), "young"), "argument", "omega")
})

test_that("every curve tells of a young join, once, and is silent at an old one", {
  two <- grid_rates(list(age = 50:79, sex = c("F", "M")), function(age, sex) age^4 / 1e9,
    strata = "sex"
  )
  for (method in c("slope", "denuit_goderniaux", "kannisto", "coale_kisker")) {
    expect_length(capture_warnings(close_table(two, method)), 1)
    expect_warning(
      close_table(gompertz_rates(), method, from = 70), "reference",
      class = "lexigrad_warning_closure"
    )
    expect_silent(close_table(gompertz_rates(60:80), method))
  }
  whole <- close_table(gompertz_rates())
  expect_equal(expect_silent(close_table(gompertz_rates(60:65), reference = whole)), whole)
  expect_silent(close_table(gompertz_rates(60:65), "last_age"))
})

test_that("generations of rounded survivors are closed, and complete ones left alone", {
  lx <- c(round(3000 * exp(-0.5 * 0:14)), 3)
  cells <- data.frame(birth_year = rep(1950:1951, each = 16), age = 105:120, lx = lx)
  cells$lx[16] <- 0
  table <- as_rate_table(cells)
  expect_equal(tail(table$mu, 1), 0)
  for (method in c("slope", "denuit_goderniaux", "kannisto")) {
    closed <- expect_silent(close_table(table, method))
    expect_true(is_closed(closed))
    expect_equal(closed$mu[seq_len(nrow(table))], table$mu)
    expect_true(all(closed$mu[closed$age > 119] > 0.4))
  }
})

test_that("a table by year and age is closed along age, whatever the order of its axes", {
  cells <- expand.grid(age = 80:90, year = 2020:2021)
  cells$mu <- 0.05 * exp(0.1 * (cells$age - 80)) * 0.98^(cells$year - 2020)
  closed <- close_table(as_rate_table(cells, by = c("year", "age")))
  expect_equal(closed, close_table(as_rate_table(cells, by = c("age", "year"))))
  expect_equal(closed$mu[closed$age == 100], 0.05 * exp(2) * c(1, 0.98))
})

test_that("an open last age is a closure, which `from` replaces and `omega` ends", {
  mu <- 0.05 * exp(0.1 * 0:10)
  table <- as_rate_table(data.frame(age = c(75:84, "85+"), mu = c(mu[1:10], 0.2)))
  expect_equal(close_table(table), table)
  replaced <- close_table(table, from = 85)
  expect_named(replaced, c("age", "q", "mu", "lx"))
  expect_equal(replaced$mu[1:11], mu)
  expect_equal(close_table(table, "last_age", omega = 88)$mu[11:14], c(0.2, 0.2, 0.2, Inf))
})
