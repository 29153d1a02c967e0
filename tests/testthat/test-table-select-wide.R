first <- c(0.001, 0.002, 0.003)
second <- c(0.011, 0.012, 0.013)
later <- c(0.021, 0.022, 0.023)
entrant <- function(headers, ..., arguments = list()) {
  x <- headed(headers, 60:62, ...)
  table <- suppressMessages(rlang::exec(as_rate_table, x, !!!arguments))
  expect_identical(table$duration[1], 0L)
  table$q[table$entry_age == 60]
}

test_that("policy years headed from 1 are numbered from 0", {
  x <- headed(c("Issue age", 1, 2), 60:62, first, second)
  expect_message(as_rate_table(x, measure = "q"), "duration 0", class = "lexigrad_message_units")
  asked <- list(by = c("entry_age", "duration"), measure = "q")
  for (headers in list(1:2, c("X1", "X2"), c("Year 1", "Year 2"), 0:1)) {
    expect_equal(entrant(c("Issue age", headers), first, second), c(0.001, 0.011))
    expect_equal(entrant(c("Age", headers), first, second, arguments = asked), c(0.001, 0.011))
  }
})

test_that("survivors, months and long tables keep their numbers", {
  x <- headed(c("entry_age", 1, 2), 60:61, c(9000, 8000), c(4500, 2000))
  expect_identical(as_rate_table(x)$duration, c(1L, 1L))
  x[-1] <- x[-1] / 1e4
  expect_identical(min(as_rate_table(x, step = "month", measure = "q")$duration), 1L)
  long <- data.frame(entry_age = 60, duration = 1:2, q = 0.1)
  expect_identical(expect_silent(as_rate_table(long))$duration, 1:2)
  expect_warning(as_rate_table(setNames(long, c("Issue age", "Duration", "q"))), "Policy year")
  expect_identical(as_rate_table(setNames(long, c("Issue age", "Policy year", "q")))$duration, 0:1)
})

test_that("a row that follows one entrant runs on down the ultimate column", {
  expected <- c(0.001, 0.011, later)
  for (headers in list(
    c("Issue age", 1, 2, "Ultimate"), c("Issue age", 1, 2, "3+"), c("[x]", "q[x]", "q[x]+1", "qx+2")
  )) {
    expect_equal(entrant(headers, first, second, later), expected)
  }
  expect_equal(
    entrant(c("Age", 1, 2, "Ult.", "Attained age"), first, second, later, 62:64), expected
  )
  survivors <- list(c(1000, 990, 980), c(900, 890, 880), c(720, 360, 0))
  expect_equal(
    rlang::exec(entrant, c("x", "l[x]", "l[x]+1", "lx+2"), !!!survivors), c(1, 2, 5, 10) / 10
  )
})

test_that("where a row is an attained age, an entrant moves along the diagonal", {
  for (headers in list(
    c("x", "q[x]", "q[x-1]+1", "qx"), c("Age x", "Duration 0", "Duration 1", "Durations 2+"),
    c("Attained age", 0, 1, "Ultimate")
  )) {
    expect_equal(entrant(headers, first, second, later), c(0.001, 0.012, 0.023))
  }
  unclear <- c("Age", 0, 1, "Ultimate")
  expect_refusal(entrant(unclear, first, second, later), "column", "which age")
  expect_equal(
    entrant(unclear, c(0.001, NA, NA), c(0.011, 0.012, NA), later), c(0.001, 0.012, 0.023)
  )
})

test_that("an open end that falls with age, or that was asked for, stays one", {
  expect_equal(
    entrant(c("Issue age", 1, 2, "3+"), first, second, rev(later)), c(0.001, 0.011, 0.023)
  )
  asked <- list(by = c("entry_age", "duration"), measure = "q")
  expect_length(entrant(c("entry_age", 0, 1, "2+"), first, second, later, arguments = asked), 3)
})

test_that("select years that are missing or in bands are refused", {
  for (second_header in c("3", "2-5")) {
    x <- headed(c("Issue age", 1, second_header, "Ultimate"), 60:62, first, second, later)
    expect_refusal(as_rate_table(x), "column", "one select table")
  }
})
