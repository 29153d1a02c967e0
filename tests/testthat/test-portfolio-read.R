test_that("each spelling alone gives the portfolio of the clean data", {
  data <- sample_policies()
  expected <- as_policies(data)
  expect_identical(as.numeric(expected$exit), as.numeric(data$End))
  for (choice in names(spelling_choices)) {
    for (way in spelling_choices[[choice]]) {
      bytes <- do.call(spell_policies, c(list(data), rlang::set_names(list(way), choice)))
      expect_same_records(read_policies(file_of(bytes)), expected, paste(choice, way))
    }
  }
})

test_that("so do spellings combined, compressed or not", {
  data <- sample_policies()
  expected <- as_policies(data)
  for (seed in 1:40) {
    how <- with_seed(seed, random_spelling())
    path <- file_of(
      do.call(spell_policies, c(list(data), how)), open = c(file, gzfile)[[seed %% 2 + 1]]
    )
    expect_same_records(expect_silent(read_policies(path)), expected, deparse1(how))
  }
})

test_that("a row that cannot be read is set aside with its true line", {
  file <- file_of(c(
    "Title", "", "in,out,why,note", '2020-01-01,2020-06-30,a,"two', 'lines"', "",
    "2020-02-30,2020-06-30,a,x", "2020-01-01,2020-06-30", "2020-01-01,never,b,y",
    "2020-01-01,2019-01-01,b,z", rep("2020-01-01,,c,1", 5)
  ))
  expect_message(portfolio <- read_portfolio(file, "in", "out", "why"), "4 of 10 rows")
  aside <- set_aside_rows(portfolio)
  expect_identical(aside[c("row", "line", "reason", "out")], data.frame(
    row = 2:5, line = 7:10,
    reason = c("unreadable entry", "2 fields instead of 4", "unreadable exit", "exit before entry"),
    out = c("2020-06-30", "", "never", "2019-01-01")
  ))
  expect_identical(aside$text[2], "2020-01-01,2020-06-30")
  expect_identical(levels(portfolio$status), c("a", "c"))
  expect_refusal(read_portfolio(file, "in", "out", "why", invalid = "error"), "data", "line 7")
})

test_that("a file cut inside a line is never read as whole", {
  data <- sample_policies(24)
  for (columns in list(1:7, c(1:4, 6, 5), 1:6, c(1, 4:6, 2:3))) {
    file <- tempfile()
    utils::write.csv(data[columns], file, quote = which(columns == 7), row.names = FALSE, na = "")
    bytes <- bytes_of(file)
    start <- tail(which(bytes == 10), 2)[1]
    # An amount without fixed decimals can be cut unseen inside its digits.
    end <- if (identical(columns, 1:6)) max(which(bytes == 44)) else length(bytes) - 2
    for (size in unique(c(start + 1, seq(end, start + 1, by = -7), end - 0:3))) {
      expect_error(
        read_policies(file_of(bytes[1:size])), class = "lexigrad_error_file", info = size
      )
    }
  }
})

test_that("what is ambiguous names the argument that settles it", {
  read <- function(lines, ...) read_portfolio(file_of(c("a;b;s;x", lines)), "a", "b", "s", ...)
  open <- "01/02/2020;03/04/2020;d;"
  expect_refusal(read(open), "ambiguous", "date_order")
  expect_identical(format(read(open, date_order = "mdy")$entry), "2020-01-02")
  expect_identical(format(read(paste0(open, "25/12/2019"))$entry), "2020-02-01")
  expect_refusal(read("13/02/99;13/04/01;d;"), "ambiguous", "last_year")
  expect_identical(format(read("13/02/99;13/04/01;d;", last_year = 2030)$exit), "2001-04-13")
  expect_refusal(read("18262;18300;d;"), "ambiguous", "date_origin")
  expect_identical(format(read("18262;18300;d;", date_origin = "1970-01-01")$entry), "2020-01-01")
  amount <- "2020-01-01;;d;1,234"
  expect_refusal(read(amount, amount = "x"), "ambiguous", "decimal")
  expect_identical(read(amount, amount = "x", decimal = ".")$amount, 1234)
  expect_identical(read("60,125;61,125;d;1,234", amount = "x")$entry, 60.125)
})

test_that("codes keep their spelling, and nameless empty columns go", {
  lines <- c("id,a,,b,s,status", "007,60,,61,1.0,x", "8,60,,62,1,y", ",60,,63,NA,z")
  portfolio <- read_portfolio(file_of(lines), "a", "b", "s", id = "id")
  expect_named(portfolio, c(portfolio_roles[1:6], "data_status", ".row"))
  expect_identical(portfolio$id, c("007", "8", NA))
  expect_identical(portfolio$status, factor(c(1, 1, NA)))
  expect_refusal(read_portfolio(file_of(lines[1]), "a", "b", "s"), "data", "no rows")
  expect_refusal(read_portfolio(file_of(lines), "a", "out", "s"), "column", "out")
})

test_that("a study finds its event and strata whatever their letter case in the file", {
  study <- function(lines) {
    portfolio <- read_portfolio(file_of(lines), "a", "b", "s")
    as.data.frame(exposure(portfolio, "d\u00e9c\u00e8s", strata = "Sex"))
  }
  expect_identical(
    study(c("A,B,S,SEX", "60,61.5,DE\u0301CE\u0300S,F")),
    study(c("a,b,s,Sex", "60,61.5,d\u00e9c\u00e8s,F"))
  )
})
