annuity_due <- function(mu) sum(exp(-cumsum(c(0, mu))) / 1.02^(0:length(mu)))

test_that("a law is continued from any join", {
  age <- 30:125
  laws <- list(
    5e-4 + 2e-5 * exp(0.1 * (age + 0.5)), 2e-4 * exp(0.075 * age), plogis(-11.5 + 0.11 * age),
    0.002 + 1.5 * plogis(-12 + 0.12 * age)
  )
  for (mu in laws) {
    for (join in c(60, 80, 100)) {
      closed <- suppressWarnings(close_table(as_rate_table(data.frame(age, mu)[age <= join, ])))
      expect_equal(closed$mu[closed$age <= 125], mu, tolerance = 1e-6)
    }
  }
  expect_equal(round(annuity_due(laws[[1]][age >= 65]), 2), 15)
})

test_that("rates that are near a law give values near it, whatever the last one", {
  age <- 60:125
  mu <- 5e-4 + 2e-5 * exp(0.1 * (age + 0.5))
  for (stray in c(0.85, 1, 1.2)) {
    own <- signif(mu[age <= 85], 3) * rep(c(1, stray), c(25, 1))
    closed <- close_table(as_rate_table(data.frame(age = 60:85, mu = own)))
    expect_equal(life_annuity(closed, 65, 0.02), annuity_due(mu[age >= 65]), tolerance = 0.01)
    expect_equal(closed$mu[closed$age == 92], mu[age == 92], tolerance = 0.1)
    expect_false(is.unsorted(closed$mu[closed$age >= 85]))
  }
})

test_that("steeper last ages give a steeper tail", {
  tail_of <- function(slope) {
    table <- as_rate_table(data.frame(age = 70:85, mu = signif(0.1 * exp(slope * -15:0), 3)))
    close_table(table)$mu[17:25]
  }
  expect_true(all(tail_of(0.13) > 1.02 * tail_of(0.07)))
})

test_that("rates with no slope to follow are closed all the same, and told", {
  lines <- list(rep(0.1, 11), 0.1 * 0.99^(0:10), rep(2, 11), 0.2, c(1:10 / 50, 0))
  for (mu in lines) {
    table <- as_rate_table(data.frame(age = 90 - rev(seq_along(mu)), mu = mu))
    expect_warning(closed <- close_table(table), class = "lexigrad_warning_closure")
    expect_true(is_closed(closed))
    expect_gt(closed$mu[closed$age == 110], 0.4)
  }
  expect_silent(close_table(gompertz_rates(60:115)))
  expect_silent(close_table(as_rate_table(data.frame(age = 95:110, mu = 0.7))))
})
