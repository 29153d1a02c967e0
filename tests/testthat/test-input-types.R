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
