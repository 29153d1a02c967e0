test_that("a column takes the type that all its values have", {
  guess <- function(...) guess_column(as_coded(c(...)), reading_options())
  expect_identical(guess("1", "", "NA", "-3"), c(1L, NA, NA, -3L))
  expect_identical(guess("1,5", "3000000000"), c(1.5, 3e9))
  expect_identical(guess("TRUE", "false"), c(TRUE, FALSE))
  expect_identical(guess("31/01/2020", ""), new_date(days_of("2020-01-31", NA)))
  texts <- list(
    c("F", "T"), c("01000", "75001"), "1234567890123456", "1,234", "01/02/2020", "1.2.10",
    c(1:60, "x"), c("-", "none")
  )
  for (text in texts) expect_identical(guess(text), text)
  expect_identical(guess_column(as_coded(1:2), reading_options()), 1:2)
})

test_that("codes that only look like numbers keep their spelling", {
  reading <- c(reading_options(), likely_decimal = ".")
  codes <- list(
    c("1E5", "12E3"), c("007", "7"), c("1.10", "1.1"), c("1,2", "1,3", "2"), c("+33", "+44"),
    c("1-2", "3-4"), c("0x1A", "0x1B"), c("Inf", "1"), c("01.1", "02.5"), c("1000", "1 000"),
    c("-12345678901234567", "-12345678901234568"), c("CHF1001", "CHF1002"), c("$5", "EUR 5"),
    c("EU", "NA", "AS"), c("NA", "EMEA", "APAC")
  )
  for (text in codes) expect_identical(guess_column(as_coded(text), reading), text)
  numbers <- list(c("1", "1.0", "2.5"), c("1e+05", "3.5"), c("+1.5", "+2", "-3"), c("1.10", "1.25"))
  for (text in numbers) expect_identical(guess_column(as_coded(text), reading), as.numeric(text))
  expect_identical(guess_column(as_coded(c("F", "M", "NA")), reading), c("F", "M", NA))
})
