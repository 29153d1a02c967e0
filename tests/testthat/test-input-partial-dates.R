test_that("a partial date spans its month or its year", {
  span <- function(text, ...) lapply(partial_dates(text, ...)[c("first", "last")], unique)
  months <- c(
    "1964-02", "1964/2", "02/1964", "2.1964", "Feb 1964", "FEB1964", "f\u00e9vr. 1964", "1964M02",
    "1964-02-00", "19640200", "19640299", "00/02/1964", "02/00/1964", "1964-02-XX", "UN-FEB-1964"
  )
  expect_identical(span(months), list(first = days_of("1964-02-01"), last = days_of("1964-02-29")))
  years <- c("1964", "19640000", "00001964", "??/??/1964", "1964-00-13", "1964-00-00 00:00:00")
  whole <- list(first = days_of("1964-01-01"), last = days_of("1964-12-31"))
  expect_identical(span(years), whole)
  expect_identical(span("02/00/1964", order = "dmy"), whole)
  expect_identical(span("Dec-61", 2020)$last, days_of("1961-12-31"))
  others <- c("1964-13", "Dec-61", "04/61", "1964-02-30", "soon", "12", "00/00/0000", "1964-1965")
  expect_identical(span(others)$first, NA_integer_)
})
