test_that("each impossible row has its reason, and the rows add up", {
  data <- data.frame(
    entry = c(60, NA, 60, 60, 60, 60, 60, 60, 60), exit = c(61, 61, 61, 61, 59, 61, 61, 61, 60),
    birth = c(0, 0, NA, 0, 0, 70, 0, 10, 0), origin = c(50, 50, 50, NA, 50, 50, 65, 5, 50),
    status = 1
  )
  make <- function(...) as_portfolio(data, "entry", "exit", "status", "birth", "origin", ...)
  messages <- capture_messages(portfolio <- make())
  expect_length(messages, 1)
  expect_match(messages, "8 of 9 rows")
  aside <- set_aside_rows(portfolio)
  expect_identical(aside$reason, c(
    "no entry", "no birth", "no origin", "exit before entry", "entry before birth",
    "entry before origin", "origin before birth", "no length"
  ))
  expect_identical(c(portfolio$.row, aside$row), 1:9)
  expect_equal(aside[names(data)], data[-1, ], ignore_attr = TRUE)
  expect_identical(expect_error(make(invalid = "error"), "no entry: 1 \\(row 2")$rows, 2:9)
})

test_that("the message counts the rows by status", {
  data <- data.frame(entry = 0, exit = c(0, 0, 0, 0, 1), status = c("{a}", "b", "B", NA, "c"))
  told <- expect_message(as_portfolio(data, "entry", "exit", "status"), "B \\(2\\), \\{a\\} \\(1")
  expect_equal(told$statuses, c(B = 2, "{a}" = 1, unknown = 1))
})
