test_that("a day's record is possible, and a portfolio of no row is not", {
  day <- as.Date("2020-01-01")
  portfolio <- with_roles(list(entry = day, exit = day - 0:1, status = "{a}", reason = "x"))
  expect_identical(portfolio$.row, 1L)
  expect_identical(set_aside_rows(portfolio[0, ])$data_reason, "x")
  expect_identical(nrow(set_aside_rows(plain_records())), 0L)
  expect_refusal(with_roles(list(entry = day, exit = day - 1, status = 1)), "data", "right column")
  expect_refusal(set_aside_rows(data.frame()), "argument", "portfolio")
})
