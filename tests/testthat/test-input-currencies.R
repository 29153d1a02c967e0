test_that("a sign and its code are one currency", {
  for (one in list(c("\u20ac", "EUR", ""), c("$", "CAD", NA), c("usd", "US$", "$"))) {
    expect_null(mixed_currencies(one))
  }
  for (two in list(c("$", "\u00a3"), c("USD", "CAD"), c("$", "EUR"), c("A$", "C$"))) {
    expect_setequal(mixed_currencies(two), two)
  }
})

test_that("a column of currencies is known by its name", {
  for (name in c("Currency", "policy_ccy", "CurrencyCode", "DEVISE", "W\u00e4hrung", "curr_cd")) {
    expect_identical(currency_column(c("sex", name), "Sum"), name)
  }
  expect_null(currency_column(c("OccurDate", "curr_status", "currency_rate", "current"), "Sum"))
  expect_null(currency_column("currency", "SumEUR"))
})
