test_that("an open portfolio is plain data that says what it is", {
  data <- extract(60)
  portfolio <- expect_silent(opened(write_folder(split(data, rep(1:2, each = 30)))))
  expect_output(print(portfolio), "2 files of .* kB, on dates.*entry = In.*columns: sex.*part2.csv")
  expect_same_study(unserialize(serialize(portfolio, NULL)), loaded(data))
  expect_true(all(rapply(unclass(portfolio), is.atomic)))
  same_names <- opened(c(write_extract(data[1:30, ]), write_extract(data[31:60, ])))
  expect_output(print(same_names), basename(tempdir()))
})

test_that("wrong arguments and columns are refused on opening", {
  data <- extract(60)
  file <- write_extract(data)
  expect_error(opened(data), "as_portfolio", class = "lexigrad_error_argument")
  expect_error(opened(file, table = "lives"), "only for a database")
  expect_error(opened(file, part_rows = 0), "part_rows")
  expect_error(opened(file, rows = 5), "Unknown argument")
  expect_error(
    opened(write_folder(list(data, data[-2]))), "Born.*part2.csv", class = "lexigrad_error_column"
  )
  expect_error(opened(write_extract(data[0, ])), "no rows")
  expect_error(opened(write_extract(respelt(data, "%d/%m/%y"))), "two-digit")
  expect_error(exposure(list(), "death"), "lexi_portfolio")
})

test_that("numeric times are told from the first records that have any", {
  data <- data.frame(from = c(NA, 60.5, 61, 70.25), to = c(NA, 62, 64.5, 71), died = c(0, 1, 0, 1))
  portfolio <- open_portfolio(write_folder(split(data, c(1, 2, 2, 3))), "from", "to", "died")
  expect_output(print(portfolio), "times in years")
  whole <- suppressMessages(as_portfolio(data, "from", "to", "died"))
  expect_equal(suppressMessages(exposure(portfolio, 1)), exposure(whole, 1))
  dated <- transform(data, from = c("", rep("2020-01-13", 3)), to = "2021-01-13")
  portfolio <- open_portfolio(write_folder(split(dated, c(1, 2, 2, 3))), "from", "to", "died")
  expect_output(print(portfolio), "on dates")
})
