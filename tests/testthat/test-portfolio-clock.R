test_that("grouped serial numbers are never taken for ages", {
  records <- list(entry = c("42,005", "41,300"), exit = c("42,370", ""), status = 1)
  expect_refusal(with_roles(records), "ambiguous", "42,005.*decimal")
  expect_identical(format(with_roles(records, decimal = ".")$entry[1]), "2015-01-01")
  expect_identical(with_roles(records, decimal = ",")$entry, c(42.005, 41.3))
  expect_identical(with_roles(lapply(records, chartr, old = ",", new = "."))$entry, c(42.005, 41.3))
})
