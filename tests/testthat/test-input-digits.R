days <- as.Date("1995-01-01") + with_seed(1, sample(9000, 200))
read_days <- function(x, ...) parse_dates(list(x = x), reading_options(...))$days$x
as_number <- function(form) as.numeric(format(days, form))

test_that("dates that became numbers keep their day", {
  serial <- as.numeric(days) + 25569
  grouped <- function(x, digits, big, decimal) {
    gsub("_", big, formatC(x, 1, digits, "f", big.mark = "_", decimal.mark = decimal))
  }
  spelt <- list(
    as_number("%d%m%Y"), as_number("%m%d%Y"), as_number("%Y%m%d1230"), format(days, "%Y%m%d.0"),
    paste0(as_number("%d%m%Y"), ",00"), grouped(as_number("%Y%m%d"), 0, ",", "."),
    grouped(serial, 0, ",", "."), grouped(serial, 0, ".", ","), grouped(serial + 0.5, 2, ".", ","),
    grouped(serial + 0.9, 3, "\u202f", ","), grouped(serial, 2, "'", "."),
    ifelse(seq_along(days) %% 2 == 0, serial, format(days, "%d/%m/%Y"))
  )
  for (x in spelt) expect_identical(read_days(x), as.integer(days), info = x[1])
})

test_that("six digits are a date only with a century, and never a month", {
  expect_refusal(read_days(as_number("%d%m%y")), "ambiguous", "two-digit.*last_year")
  for (form in c("%d%m%y", "%m%d%y")) {
    expect_identical(read_days(as_number(form), last_year = 2025), as.integer(days))
  }
  expect_true(all(is.na(read_days(as_number("%Y%m"), last_year = 2025))))
})

test_that("numbers that could be two dates are not read", {
  unpadded <- paste0(as_number("%d"), as_number("%m"), as_number("%Y"))
  expect_true(all(is.na(read_days(unpadded)[nchar(unpadded) < 8])))
  expect_true(all(is.na(read_days(as_number("%Y%j")))))
  expect_refusal(read_days(c(1022015, 3042015)), "ambiguous", "date_order")
  expect_identical(read_days(c(1022015, 3042015), date_order = "mdy")[1], days_of("2015-01-02"))
})

test_that("three decimals are a fraction of a day from an origin of one's own", {
  read <- read_days(c("42.125", "1200.5"), date_origin = "2015-01-01")
  expect_identical(read, days_of("2015-01-01") + c(42L, 1200L))
})

test_that("a far stand-in changes nothing for the serial numbers beside it", {
  ends <- as.Date(c(
    "4712-12-31", "8888-08-08", "9999-01-01", outer(21:88, c("99-12-31", "00-01-01"), paste0)
  ))
  for (end in as.integer(ends[c(1:3, seq(4, 139, 5))])) {
    expected <- c(as.integer(days[1:3]), end)
    expect_identical(read_days(expected + 25569), expected)
    expect_identical(read_days(expected + 3653, date_origin = "1960-01-01"), expected)
  }
})
