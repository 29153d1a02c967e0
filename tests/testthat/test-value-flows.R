test_that("values equal sums and integrals of survival probabilities, on random covers", {
  withr::local_seed(1)
  for (assumption in rep(c("constant", "uniform", "balducci"), 4)) {
    table <- as_rate_table(data.frame(age = 50:59, q = c(0, runif(8, 0, 0.9), 1)))
    age <- runif(1, 50, 53)
    deferred <- runif(1, 0, 2)
    term <- sample(8, 1)
    spot <- runif(12, -0.01, 0.08)
    alive <- function(t) survival_probability(table, age, t, assumption)
    v <- function(t) exp(-approx(0:12, 0:12 * log1p(c(0, spot)), t)$y)
    value <- function(f, ...) {
      f(table, age, spot, term, ..., deferred = deferred, assumption = assumption)
    }
    t <- deferred + 0:(4 * term) / 4
    expect_equal(value(life_annuity, frequency = 4), sum(head(v(t) * alive(t), -1)) / 4)
    expect_equal(value(life_annuity, "arrears", frequency = 4), sum((v(t) * alive(t))[-1]) / 4)
    expect_equal(value(life_insurance, frequency = 4), sum(v(t[-1]) * -diff(alive(t))))
    knots <- sort(unique(pmin(pmax(c(0:12, 50:63 - age), deferred), deferred + term)))
    expect_equal(
      value(life_annuity, "continuous"), integrate_pieces(function(t) v(t) * alive(t), knots),
      tolerance = 1e-10
    )
    expect_equal(
      value(life_insurance, "continuous"), value(life_insurance, "middle", frequency = 366),
      tolerance = 1e-4
    )
  }
})

test_that("cover that starts when nobody is left is worth nothing", {
  for (timing in c("end", "continuous")) {
    expect_equal(life_insurance(three_ages(), 60, 0.02, Inf, timing, deferred = c(3, 9)), c(0, 0))
  }
})

test_that("many lives get the values that each gets alone", {
  table <- close_table(gompertz_rates())
  ages <- c(70.5, 61, 70.5, 70.25, 61)
  terms <- c(5, Inf, 6, 5, Inf)
  alone <- mapply(function(age, term) life_annuity(table, age, 0.02, term), ages, terms)
  expect_identical(life_annuity(table, ages, 0.02, terms), alone)
})
