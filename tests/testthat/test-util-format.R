test_that("numbers read the same whatever the decimal mark", {
  withr::local_options(OutDec = ",")
  expect_identical(format_count(c(1234567, 3e9)), c("1,234,567", "3,000,000,000"))
  expect_identical(format_count(1234.56, 1), "1,234.6")
  expect_identical(format_number(c(0.00123456, 12345.6)), c("0.001235", "12,346"))
})

test_that("long things are cut short, saying how much is left", {
  expect_identical(first_few(1:3), "1, 2, 3")
  expect_identical(first_few(1:2000, 2), "1, 2 and 1,998 more")
  expect_identical(
    capture.output(print_rows(data.frame(a = 1:3), 1)), c(" a", " 1", "... and 2 more rows")
  )
})

test_that("shares have two digits, however many there are", {
  expect_identical(format_share(c(0.0215, 0.5, 1, 5e-5)), c("2.1%", "50%", "100%", "under 0.01%"))
  expect_length(format_share(numeric()), 0)
})
