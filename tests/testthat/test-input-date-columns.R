test_that("serial numbers with day and month swapped are refused, unless vouched for", {
  days <- as.Date("2015-01-01") + 0:364
  swapped <- as.numeric(as.Date(format(days, "%Y-%d-%m"), "%Y-%m-%d")) + 25569
  text <- ifelse(is.na(swapped), format(days, "%d/%m/%Y"), swapped)
  expect_refusal(parse_dates(list(x = text)), "ambiguous", "swapped day and month")
  text[!is.na(swapped)] <- as.numeric(days)[!is.na(swapped)] + 25569
  read <- parse_dates(list(x = text), reading_options(date_origin = "1899-12-30"))
  expect_identical(read$days$x, as.integer(days))
})

test_that("a year of birth is no serial number, and a serial number among others is no year", {
  birth <- function(x, origin) {
    parse_dates(list(x = x), reading_options(date_origin = origin), "x")$days$x[1]
  }
  for (origin in list(NULL, "1899-12-30", "1960-01-01")) {
    expect_identical(birth(c(1961, 1975), origin), days_of("1961-01-01"))
  }
  expect_identical(birth(c(1961, 22000, 23000), "1899-12-30"), days_of("1961-01-01"))
  expect_identical(birth(c(1961, 1200, 3100), "1899-12-30"), days_of("1899-12-30") + 1961L)
  expect_identical(birth(c(1961, -4000, 9000), "1960-01-01"), days_of("1960-01-01") + 1961L)
})
