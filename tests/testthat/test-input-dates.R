dates_from <- function(x, ...) parse_dates(list(x = x), reading_options(...))$days$x

test_that("every spelling of a date gives its day", {
  days <- as.Date("1900-03-01") + c(0, 36524, with_seed(1, sample(70000, 300)))
  for (name in names(date_spellings)) {
    expect_identical(dates_from(date_spellings[[name]](days)), as.integer(days), info = name)
  }
  spelt <- c(
    "Friday, January 31st, 2020", "vendredi 31 janvier 2020 14h30", "2020-Jan-31", "31012020",
    "20200131235959", "20200131T101500Z", "2020-01-31Z", "2020-01-31 10:00:00 UTC",
    "31-JAN-2020 12.00.00.000000 AM", "\u00a02020.1.31 "
  )
  expect_identical(dates_from(spelt), rep(days_of("2020-01-31"), 10))
  accents <- c("1er AO\u00dbT 2020", "1 fe\u0301vrier 2020")
  expect_identical(dates_from(accents), days_of("2020-08-01", "2020-02-01"))
})

test_that("the calendar is R's, over all the years", {
  parts <- expand.grid(d = c(0, 1, 28:32), m = 0:13, y = c(1, 1600, 1900, 2000, 2023, 2024, 9999))
  text <- sprintf("%04d-%02d-%02d", parts$y, parts$m, parts$d)
  expect_identical(parse_dates_cpp(text, 2099L)$ymd, as.integer(as.Date(text, "%Y-%m-%d")))
})

test_that("what is not a date is unreadable, and a blank is not", {
  bad <- c(
    "2020-02-30", "2020-01", "1 jui 2020", "2020-01-31x", "2020-01-31 25:00", "2020-01-311", "2020",
    "45", "2020-01-31 12345", "2020-01-31 10:00 tomorrow", "1/2020/3", "1/2/3", "20200131x", "12345"
  )
  blank <- c("", "NULL", "0000-00-00", "00/00/0000", NA)
  read <- parse_dates(list(x = c(format(as.Date("2020-01-01") + 0:9), bad, blank)))
  expect_identical(read$unreadable$x, rep(c(FALSE, TRUE, FALSE), c(10, length(bad), 5)))
  expect_identical(which(!is.na(read$days$x)), 1:10)
})

test_that("the order of day and month comes from all columns, or from the user", {
  open <- c("01/02/2020", "03/04/2020")
  expect_identical(parse_dates(list(a = open, b = "13/01/2020"))$days$a[1], days_of("2020-02-01"))
  expect_identical(parse_dates(list(a = open, b = "01/13/2020"))$days$a[1], days_of("2020-01-02"))
  expect_refusal(dates_from(open), "ambiguous", "01/02/2020.*date_order")
  expect_refusal(dates_from(c("13/01/2020", "01/13/2020")), "ambiguous", "different orders")
  expect_identical(dates_from(open, date_order = "mdy"), days_of("2020-01-02", "2020-03-04"))
  expect_identical(dates_from("01/01/2020"), days_of("2020-01-01"))
  slip <- c(format(as.Date("2020-01-01") + 0:365, "%d/%m/%Y"), "01/13/2020")
  expect_identical(which(is.na(dates_from(slip))), 367L)
})

test_that("a two-digit year needs its century", {
  short <- c("13/04/61", "31/12/25", "01/01/26")
  expect_refusal(dates_from(short), "ambiguous", "two-digit.*last_year")
  expected <- days_of("1961-04-13", "2025-12-31", "1926-01-01")
  expect_identical(dates_from(short, last_year = 2025), expected)
  expect_identical(dates_from("1/13/15", last_year = 2025), days_of("2015-01-13"))
  expect_identical(dates_from("4/4/15", last_year = 2025), days_of("2015-04-04"))
  expect_refusal(dates_from("13/04/15", last_year = 2025), "ambiguous", "date_order")
  expect_identical(
    dates_from("13/04/15", last_year = 2025, date_order = "ymd"), days_of("2013-04-15")
  )
})

test_that("serial numbers count from their origin", {
  expect_identical(
    dates_from(c("43861", "59", "61", "2958465", "99999999")),
    days_of("2020-01-31", "1900-02-28", "1900-03-01", "9999-12-31", "9999-12-31")
  )
  expect_identical(dates_from(21945, date_origin = "1960-01-01"), days_of("2020-01-31"))
  expect_identical(dates_from(c("2020-01-30", "43861")), days_of("2020-01-30", "2020-01-31"))
  expect_identical(dates_from(c("45", "2020")), c(NA_integer_, NA))
})

test_that("a date-time falls on the day that it prints as", {
  day <- days_of("2020-01-31")
  for (zone in c("UTC", "Pacific/Kiritimati", "Europe/Paris", "America/Los_Angeles")) {
    times <- as.POSIXct(c("2020-01-31 00:00:00", "2020-01-31 23:59:59"), zone)
    expect_identical(typed_days(times), c(day, day))
    expect_identical(typed_days(as.POSIXlt(times)), c(day, day))
  }
  expect_identical(typed_days(.POSIXct(day * 86400 - 3600, "UTC"), "Europe/Paris"), day)
  end <- as.POSIXct("9999-12-31 23:59:59", "UTC")
  expect_identical(typed_days(end, "Asia/Tokyo"), day_limits[2])
  expect_identical(typed_days(.Date(c(0.9, Inf, -Inf, 1e12))), c(0L, day_limits[2], NA, NA))
  skip_if_not_installed("withr")
  withr::local_timezone("America/New_York")
  expect_identical(typed_days(.POSIXct(day * 86400)), day)
  expect_identical(typed_days(as.POSIXct("2020-01-31 23:00")), day)
})

test_that("an argument is one date that can mean only one day", {
  expect_identical(check_day("31/01/2020"), days_of("2020-01-31"))
  expect_identical(check_day(as.Date("2020-01-31")), days_of("2020-01-31"))
  for (from in list("01/02/2020", "soon", 2020, NA, c("2020-01-01", "2021-01-01"))) {
    expect_refusal(check_day(from), "argument", "from")
  }
})
