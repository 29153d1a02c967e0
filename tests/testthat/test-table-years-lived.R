test_that("years lived are not survivors", {
  expect_equal(rates_under(c("L(x)", "l(x)"), worked$lived, worked$lx), worked$q[1:2])
  expect_equal(expect_silent(rates_under(c("Lx", "qx"), worked$lived, worked$q)), worked$q)
  for (header in c("Lx", "L(x)", "nLx", "Person-years lived")) {
    expect_refusal(rates_under(header, worked$lived), "column", "years lived")
  }
  expect_refusal(as_rate_table(data.frame(AGE = 0:2, LX = worked$lived)), "column", "years lived")
  expect_warning(rates_under("LX", worked$lived), "years lived", class = "lexigrad_warning_data")
})

test_that("survivors under a capital are known by their radix", {
  expect_equal(expect_silent(rates_under("LX", worked$lx)), worked$q[1:2])
  expect_message(q <- rates_under("Lx", worked$lx), "round number")
  expect_equal(q, worked$q[1:2])
})
