test_that("published headers are understood", {
  known <- list(
    q = c(
      "q(x)", "nqx", "q_x", "1000qx", "qy", "Male qx", "Sterbewahrscheinlichkeit [q(x)]",
      "nqx - probability of dying between ages x and x+n", "Death probability a", "PROBDEATH",
      "Probability of dying between ages x and x + 1",
      "Quotient de mortalit\u00e9 pour 100 000 survivants",
      "Probability.of.dying.between.ages.x.and.x...1", "\u6b7b\u4ea1\u7387"
    ),
    lx = c("l(x)", "LX", "Number surviving to age x", "Survivants", "\u00dcberlebende [l(x)]"),
    Lx = c("L(x)", "nLx", "PYLIVED", "Bis zum Alter x+1 durchlebte Jahre"),
    Tx = c("T(x)", "TOTPYLIVED", "Total number of person-years lived above age x"),
    mx = c("m(x)", "nMx", "DEATHRATE", "Central death rate m(x,n)"), mu = c("\u03bcx", "mu(x)"),
    px = c("p(x)", "PROBSURV"), ex = c("e(x)", "LIFEXP", "Esp\u00e9rance de vie"),
    other = c("D(x)", "N(x)", "a(x)", "Average number of years lived a(x,n)"),
    age = c(
      "Age (years)", "Exact age", "Age Group", "AgeGrpStart", "Alter", "Et\u00e0", "Leeftijd"
    ),
    entry_age = c("Issue age", "Age at entry (years)"), duration = "Policy year", sex = "Geschlecht"
  )
  for (name in names(known)) {
    expect_identical(standard_column(known[[name]]), rep(name, length(known[[name]])))
  }
})

test_that("what is only about a rate, or is numbered, stands for nothing", {
  others <- c(
    "Margin of error of the death probability (m.e.(qx))", "qx lower", "log_qx", "lx1950", "q100",
    "q[x]+1", "Mortality rate", "Ex-smokers", "Age of policy", "2019", "", NA
  )
  expect_identical(standard_column(others), rep(NA_character_, length(others)))
})
