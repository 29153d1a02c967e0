test_that("one message counts the rows set aside, as it does in memory", {
  file <- write_extract(extract())
  said <- conditions_of(name_extract(read_portfolio, file))$said
  portfolio <- opened(file, part_rows = 100)
  for (estimate in c(exposure, kaplan_meier)) {
    lost <- conditions_of(estimate(loaded(file), "death"))$said
    expect_identical(conditions_of(estimate(portfolio, "death"))$said, c(said, lost))
  }
  expect_identical(conditions_of(audit_portfolio(portfolio))$said, said)
  expect_identical(set_aside_rows(portfolio), set_aside_rows(loaded(file)))
  strict <- opened(file, invalid = "error")
  expect_error(studied(strict), "5 of 600 rows cannot be used", class = "lexigrad_error_data")
  expect_identical(nrow(set_aside_rows(strict)), 5L)
})

test_that("several files are named, and none may have a row to set aside", {
  data <- extract()
  portfolio <- opened(write_folder(split(data, rep(1:2, each = 300))))
  expect_match(conditions_of(exposure(portfolio, "death"))$said[1], "line 61 of part2.csv")
  file <- write_extract(data[1:50, ])
  expect_silent(exposure(opened(file, part_rows = 20), "death"))
  expect_identical(set_aside_rows(opened(file, part_rows = 20)), set_aside_rows(loaded(file)))
  expect_error(studied(opened(write_extract(data[c(60, 300), ]))), "2 of 2 rows")
})
