test_that("a set of files is the portfolio of their rows, whatever their formats", {
  data <- transform(extract(90), Sum = Sum + 0.125, code = rep(c("01", "10", "11"), each = 30))
  typed <- transform(data[31:60, 9:1], Born = as.Date(Born), code = 10L)
  folder <- write_tree(list(a.csv = data[1:30, ], b.parquet = typed))
  write_extract(data[61:90, ], file.path(folder, "c.csv.gz"), sep = ";")
  expect_same_records(loaded(folder), loaded(write_extract(data)))
  aside <- set_aside_rows(loaded(folder))
  expect_identical(aside[1:4], set_aside_rows(opened(folder))[1:4])
  expect_message(name_extract(read_portfolio, folder), "10 of a.csv")
})

test_that("numbers of a typed file are themselves beside a decimal comma", {
  folder <- write_tree(list(
    a.csv = c("in;out;why;sum", "60;61;d;1500,50"),
    b.parquet = data.frame("in" = 50.5, out = 52, why = "d", sum = 1.234, check.names = FALSE)
  ))
  lives <- read_portfolio(folder, "in", "out", "why", amount = "sum")
  expect_identical(c(lives$entry, lives$amount), c(60, 50.5, 1500.5, 1.234))
})

test_that("files that spell dates differently are sent to be read in parts", {
  data <- extract(60)
  folder <- write_folder(Map(respelt, split(data, 1:60 > 30), c("%d/%m/%Y", "%m/%d/%Y")))
  expect_refusal(loaded(folder), "ambiguous", "open_portfolio")
  expect_same_study(opened(folder), loaded(data))
})

test_that("typed files keep their types, and long ids beside short ones", {
  data <- transform(extract(60), Born = as.Date(Born), Id = 1e14 * 1:60)
  long <- transform(data[31:60, ], Id = paste0("9999", 1e6 + 1:30), Born = as.POSIXct(Born))
  lives <- loaded(write_tree(list(a.parquet = data[1:30, ], b.parquet = long)))
  expect_identical(lives$id[c(1, nrow(lives))], c("100000000000000", "99991000030"))
  expect_identical(lives$birth, loaded(data)$birth)
})

test_that("what a file of the set lacks is told", {
  data <- extract(60)
  folder <- write_tree(list(a.csv = data[1:30, ], b.csv = data[31:60, -8], c.csv = " "))
  said <- conditions_of(name_extract(read_portfolio, folder))
  expect_match(said$said, "lack sex.*b.csv", all = FALSE)
  expect_match(said$said, "Blank.*c.csv", all = FALSE)
  expect_identical(is.na(said$value$sex), said$value$.row > 30)
  write_extract(data[31:60, -4], file.path(folder, "b.csv"))
  expect_refusal(loaded(folder), "column", "b.csv")
})
