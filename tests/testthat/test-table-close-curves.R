test_that("every curve keeps the rates, rises without a jump and ends with q = 1", {
  open <- gompertz_rates()
  for (method in c("slope", "denuit_goderniaux", "kannisto", "coale_kisker")) {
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
