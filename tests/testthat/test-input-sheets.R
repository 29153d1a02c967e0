skip_if_not_installed("readxl")
skip_if_not_installed("writexl")

as_1904 <- function(file) {
  edited_workbook(file, "xl/workbook.xml", function(xml) {
    sub("<workbookPr", '<workbookPr date1904="1"', xml)
  })
}

test_that("a workbook gives the portfolio of its data", {
  data <- sample_policies()
  expected <- as_policies(data)
  data$End[is.na(data$End)] <- as.Date("9999-12-31")
  data$Start <- .POSIXct(as.numeric(data$Start) * 86400 + 86000, "UTC")
  expect_same_records(read_policies(workbook_of(data)), expected)
})

test_that("the 1904 system moves dates and serial numbers, and leaves ages alone", {
  data <- sample_policies()
  expected <- as_policies(data)
  data[2:4] <- lapply(data[2:4], `-`, 1462)
  data$Born <- as.numeric(data$Born) + 25569
  expect_same_records(read_policies(as_1904(workbook_of(data))), expected)
  ages <- as_1904(workbook_of(data.frame(a = c(60.125, 70), b = c(61.125, 75), s = c(TRUE, FALSE))))
  expect_identical(read_portfolio(ages, "a", "b", "s")$entry, c(60.125, 70))
})

test_that("the sheet is the one chosen, or the only one with the columns", {
  data <- sample_policies()
  file <- workbook_of(list(Notes = data.frame(a = 1), Empty = data.frame(), Data = data))
  expect_identical(nrow(read_policies(file)), 40L)
  expect_identical(read_records(file, sheet = 1)$records, list("a", "1"))
  expect_refusal(read_policies(file, sheet = "Empty"), "file", "empty sheet")
  expect_refusal(read_policies(file, sheet = 4), "argument", "Notes")
  twice <- workbook_of(list(A = data, B = data[1:5, ]))
  expect_refusal(read_policies(twice), "ambiguous", "sheet")
  expect_identical(nrow(read_policies(twice, sheet = "b")), 5L)
})

test_that("rows set aside have their row of the sheet", {
  cells <- data.frame(
    a = c("Title", NA, "In", "2020-01-01", NA, "soon", "2020-01-02"),
    b = c(NA, NA, "Out", "2021-01-01", NA, NA, NA), c = c(NA, NA, "Why", "x", NA, "x", "y")
  )
  file <- workbook_of(cells, col_names = FALSE)
  expect_message(portfolio <- read_portfolio(file, "in", "out", "why"), "line 6")
  expect_identical(portfolio$.row, c(1L, 3L))
})

test_that("a workbook that is cut, too large or no workbook is refused", {
  file <- workbook_of(sample_policies())
  bytes <- bytes_of(file)
  for (size in c(5, 1000, length(bytes) - c(1000, 30, 10))) {
    expect_refusal(read_policies(file_of(bytes[1:size], ".xlsx")), "file", "truncated")
  }
  expect_identical(nrow(read_policies(file_of(bytes, ".csv"))), 40L)
  expect_refusal(read_input(file, limit = length(bytes) + 1), "limit")
  expect_identical(read_input(readxl::readxl_example("datasets.xls"), sheet = "mtcars")$rows, 32L)
})

test_that("dates converted only where day and month could be swapped are refused", {
  days <- as.Date("2020-01-01") + 17 * 1:30
  swapped <- format(days, ifelse(as.POSIXlt(days)$mday <= 12, "%Y-%d-%m", "%d/%m/%Y"))
  read <- function(a) read_portfolio(workbook_of(data.frame(a, b = NA, s = 1)), "a", "b", "s")
  expect_refusal(read(swapped), "ambiguous", 'swapped in part of column "a"')
  expect_identical(read(format(days, rep(c("%F", "%d/%m/%Y"), 15)))$entry, new_date(days))
})

test_that("the first line of an error is its cause", {
  data <- sample_policies()
  file <- workbook_of(list(A = data, B = data))
  first_line <- function(code) sub("\n.*", "", conditionMessage(rlang::catch_cnd(code, "error")))
  withr::local_options(cli.condition_width = Inf)
  expect_match(first_line(read_policies(file)), 'several sheets.*"A", "B"')
  expect_match(first_line(read_policies(file, sheet = "C")), '`sheet`.*"A", "B"')
})

test_that("the search for a sheet is bounded", {
  file <- workbook_of(rlang::set_names(rep(list(data.frame(a = 1)), 501), paste0("s", 1:501)))
  expect_refusal(read_input(file, "a"), "limit", "too many sheets")
  expect_identical(read_input(file, "a", sheet = "s501")$rows, 1L)
})

test_that("another sheet with most of the columns is told", {
  data <- sample_policies()
  for (name in c("End date", "Fin")) {
    more <- rlang::set_names(data, sub("^End$", name, names(data)))
    file <- workbook_of(list(A = data, B = more))
    expect_warning(read_policies(file), '"B"', class = "lexigrad_warning_file")
  }
  expect_silent(read_policies(file, sheet = "A"))
  expect_silent(read_policies(workbook_of(list(A = data, B = more[0, ], C = data[1:2]))))
  file <- workbook_of(list(A = data, B = data[names(data) != "End"]))
  expect_warning(expect_message(read_policies(file), '"B"', class = "lexigrad_message_file"), NA)
})
