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
