numbers_from <- function(..., reading = reading_options()) {
  parse_numbers(list(x = c(...)), reading)$numbers$x
}

test_that("numbers are read with their groups, signs and units", {
  point <- c(
    "1,234,567.5" = 1234567.5, "1'234.5" = 1234.5, "$1,000" = 1000, "(12.5)" = -12.5, "+.5" = 0.5,
    "-$3" = -3, "$-3" = -3, "1e+05" = 1e5, "2.5E-3" = 0.0025, "12.5 %" = 0.125, "7." = 7
  )
  expect_identical(parse_numbers_cpp(names(point), "."), unname(point))
  comma <- c("1.234,5", "1 234,5 \u20ac", "1\u202f234,5", "\u22121234,5")
  expect_identical(parse_numbers_cpp(comma, ","), 1234.5 * c(1, 1, 1, -1))
  bad <- c("", ".", "1,5", "0,123", "1234,567", "1.2.3", "1e", "1e999", "--1", "0x10", "Inf", NA)
  expect_identical(parse_numbers_cpp(bad, "."), rep(NA_real_, length(bad)))
})

test_that("a double survives being written and read", {
  x <- with_seed(1, c(rnorm(2000) * 10^runif(2000, -20, 20), round(runif(2000, 0, 1e4), 3)))
  expect_identical(numbers_from(sprintf("%.17g", x)), x)
  expect_identical(numbers_from(number_text(x)), x)
  expect_identical(numbers_from(number_text(1.234)), 1.234)
})

test_that("the decimal mark comes from the column, its neighbours, the format or the user", {
  expect_identical(numbers_from("1,234", "2,5"), c(1.234, 2.5))
  expect_identical(numbers_from("1,234", "2.5"), c(1234, 2.5))
  expect_identical(numbers_from("1.500", "750"), c(1500, 750))
  expect_identical(parse_numbers(list(a = "1.234", b = "0,5"))$numbers$a, 1234)
  expect_identical(numbers_from("1,234", reading = list(likely_decimal = ".")), 1234)
  expect_identical(numbers_from("1,234", reading = reading_options(decimal = ",")), 1.234)
  expect_refusal(numbers_from("1,234", "5"), "ambiguous", '"x".*"1,234".*decimal =')
  expect_refusal(numbers_from("1,5", "1.5", reading = list(likely_decimal = ".")), "ambiguous")
})

test_that("three digits after the mark of an amount of money are thousands", {
  sums <- 5000 + 7 * 1:6000
  dotted <- sprintf("%d.%03d", sums %/% 1000, sums %% 1000)
  data <- function(sum) data.frame(start = 60.5, end = 61, why = "d", sum = sum)
  amounts <- function(sum, ...) {
    lives <- read_portfolio(write_extract(data(sum)), "start", "end", "why", amount = "sum", ...)
    lives$amount
  }
  euros <- paste(dotted, "EUR")
  expect_equal(expect_silent(amounts(euros)), sums)
  expect_equal(as_portfolio(data(euros), "start", "end", "why", amount = "sum")$amount, sums)
  parts <- open_portfolio(
    write_extract(data(euros)), "start", "end", "why", amount = "sum", part_rows = 2000
  )
  expect_equal(sum(ignoring_timing(exposure(parts, "d"))$events_amount), sum(sums))
  expect_equal(amounts(euros, decimal = "."), sums / 1000)
  expect_equal(suppressMessages(amounts(paste(dotted, "TND"))), sums / 1000)
  expect_message(amounts(dotted), "three decimals", class = "lexigrad_message_data")
  expect_equal(expect_silent(amounts(c(dotted, "1.5"))), c(sums / 1000, 1.5))
})
