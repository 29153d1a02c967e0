# Its release on CRAN asks for R 4.4, so on an older R these checks need it installed by hand.
skip_if_not_installed("lifecontingencies")
data("soa08Act", package = "lifecontingencies", envir = environment())

test_that("their table gives their probabilities, at fractional ages too", {
  table <- as_rate_table(soa08Act)
  assumptions <- c(uniform = "linear", constant = "constant force", balducci = "hyperbolic")
  for (ours in names(assumptions)) {
    expect_equal(
      survival_probability(table, 65, 10.25, ours),
      lifecontingencies::pxt(soa08Act, 65, 10.25, fractional = assumptions[[ours]]),
      tolerance = 1e-10
    )
  }
})

test_that("our table gives them our expectancy, and comes back the same", {
  table <- close_table(as_rate_table(data.frame(age = 0:90, mu = 2e-5 * exp(0.1 * 0:90))))
  theirs <- export_table(table, "lifecontingencies")
  expect_equal(
    lifecontingencies::exn(theirs, 65), sum(survival_probability(table, 65, 1:70)),
    tolerance = 1e-10
  )
  expect_equal(as_rate_table(theirs)$q, table$q)
})

test_that("annuities and insurances are theirs, yearly and monthly", {
  table <- as_rate_table(soa08Act)
  covers <- expand.grid(x = c(25, 65, 90), n = c(1, 10, 30), m = c(0, 5), k = c(1, 12))
  for (cover in split(covers, seq_len(nrow(covers)))) {
    ours <- function(f, ...) {
      f(
        table, cover$x, 0.04, cover$n, ...,
        deferred = cover$m, frequency = cover$k, assumption = "uniform"
      )
    }
    theirs <- function(f, ...) do.call(f, c(list(soa08Act, i = 0.04, ...), cover))
    for (timing in c("advance", "arrears")) {
      annuity <- theirs(lifecontingencies::axn, payment = timing)
      expect_lt(abs(ours(life_annuity, timing) - annuity), 1e-10)
    }
    expect_lt(abs(ours(life_insurance) - theirs(lifecontingencies::Axn)), 1e-10)
  }
})

test_that("whole-life values and endowments are theirs, on a table of ours", {
  table <- close_table(as_rate_table(data.frame(age = 0:90, mu = 2e-5 * exp(0.1 * 0:90))))
  theirs <- export_table(table, "lifecontingencies")
  for (age in c(0, 40, 65, 100)) {
    ours <- c(
      life_expectancy(table, age), life_annuity(table, age, 0.02), life_insurance(table, age, 0.02),
      life_insurance(table, age, 0.02, 10, endowment = 1)
    )
    values <- c(
      lifecontingencies::exn(theirs, age), lifecontingencies::axn(theirs, age, i = 0.02),
      lifecontingencies::Axn(theirs, age, i = 0.02),
      lifecontingencies::Axn(theirs, age, 10, 0.02) + lifecontingencies::Exn(theirs, age, 10, 0.02)
    )
    expect_lt(max(abs(ours - values)), 1e-10)
  }
})
