test_that("every curve keeps the rates, rises without a jump and ends with q = 1", {
  open <- gompertz_rates()
  for (method in c("denuit_goderniaux", "kannisto", "coale_kisker")) {
    closed <- close_table(open, method)
    expect_equal(closed[closed$age <= 90, ], open)
    expect_equal(closed$age, 60:closure_omegas[[method]])
    expect_true(is_closed(closed))
    expect_true(all(diff(closed$q) > 0))
    expect_lt(closed$mu[closed$age == 91] / open$mu[31], 1.12)
    expect_equal(close_table(closed, method), closed)
  }
})

test_that("a table that follows a law is continued along it", {
  age <- 70:119
  laws <- list(
    denuit_goderniaux = -log(1 - exp(-0.001 * (120 - age)^2)),
    kannisto = plogis(-10 + 0.1 * age),
    coale_kisker = exp(0.09 * (age - 120))
  )
  for (method in names(laws)) {
    whole <- as_rate_table(data.frame(age = age, mu = laws[[method]]))
    expect_equal(close_table(whole, method, from = 90, omega = 120)$mu, c(laws[[method]], Inf))
  }
})

test_that("Coale and Kisker's slope changes evenly, to reach the final force", {
  closed <- close_table(gompertz_rates(60:84), "coale_kisker", final_mu = 0.8)
  logs <- log(closed$mu[closed$age %in% 84:109])
  expect_equal(diff(logs, differences = 3), numeric(23))
  expect_equal(exp(sum(tail(logs, 3) * c(1, -3, 3))), 0.8)
})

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
  closed <- close_table(select_rates(0.4), omega = 70)
  expect_true(is_closed(closed))
  expect_equal(max(closed$entry_age + closed$duration), 70)
})

test_that("the last age closes any table, and survivors keep their radix", {
  table <- as_rate_table(data.frame(duration = 0:2, lx = c(100, 50, 10)), step = "month")
  expect_equal(close_table(table, "last_age")$lx, c(100, 50, 10))
  expect_equal(close_table(gompertz_rates(), "last_age", omega = 62)$age, 60:62)
  expect_refusal(close_table(table), "units", "last_age")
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
