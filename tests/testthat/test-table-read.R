test_that("a file reads the same however it was saved", {
  table <- as_rate_table(data.frame(age = 60:62, lx = c(100000, 98765.5, 0)))
  french <- "Table d\u00e9j\u00e0 ferm\u00e9e\r\n\u00c2ge;lx;\r\n60;100 000;\r\n61;98 765,5\r\n62;0"
  saved <- list(
    c("x,lx", "60,1e+05", "61,98765.5", "62,0"),
    c("\ufeff X \t LX", "60\t100,000", "61\t98,765.5", "62\t0"),
    iconv(french, "UTF-8", "CP1252", toRaw = TRUE)[[1]],
    iconv(french, "UTF-8", "UTF-16", toRaw = TRUE)[[1]]
  )
  for (content in saved) expect_equal(read_lines_as_table(content), table)
})

test_that("a number that could be read two ways is not guessed", {
  lines <- c("age;lx", "60;100.000", "61;99.000")
  expect_refusal(read_lines_as_table(lines), "ambiguous", "decimal")
  expect_equal(read_lines_as_table(lines, decimal = ",")$lx, 1e5)
})

test_that("the sheet with the table is found, or chosen", {
  skip_if_not_installed("readxl")
  skip_if_not_installed("writexl")
  file <- withr::local_tempfile(fileext = ".xlsx")
  rates <- data.frame(age = 60, q = c(0.125, 2))
  writexl::write_xlsx(list(notes = data.frame(a = "b"), rates = rates[1, ]), file)
  expect_equal(read_rate_table(file)$q, 0.125)
  writexl::write_xlsx(list(a = rates[1, ], b = rates[2, ], c = data.frame()), file)
  expect_refusal(read_rate_table(file), "ambiguous", "sheet")
  expect_refusal(read_rate_table(file, sheet = "b"), "data", "row 2")
  expect_refusal(read_rate_table(file, sheet = "c"), "file", "no rows")
})

test_that("a file that stops part-way through its last line is refused", {
  unended <- function(...) read_lines_as_table(charToRaw(paste(c(...), collapse = "\n")))
  rows <- c("age,q", sprintf("%d,%.5f", 1:30, 1:30 / 100))
  expect_refusal(unended(rows, "31,0.3"), "file", "truncated.*line 32")
  expect_true(is_closed(unended(rows, "31,1")))
  wide <- c("EntryAge,NbMthSpent0,NbMthSpent1", "20,10000,900", "21,10000,900")
  expect_refusal(unended(wide, "22,100"), "file", "truncated")
})

test_that("a file over the limits is refused before it is parsed", {
  file <- withr::local_tempfile()
  connection <- file(file, "wb")
  seek(connection, max_table_bytes, rw = "write")
  writeBin(as.raw(10), connection)
  close(connection)
  expect_refusal(read_rate_table(file), "limit", "50 MB")
  expect_refusal(read_lines_as_table(c(strrep("a,", 5000), rep("a", 5000))), "limit", "fields")
  wide <- paste0(c("age", 1:1001), ",", c(toString(1001:2000), rep(toString(rep(0, 1000)), 1001)))
  expect_refusal(read_lines_as_table(wide), "limit", "cells in one table")
})

test_that("foreign files and stray arguments are refused", {
  lines <- c("age,q", "60,0.1")
  expect_refusal(read_rate_table(tempfile()), "file", "not a file")
  expect_refusal(read_lines_as_table("Dear reader"), "file", "line 1.*Dear reader")
  expect_refusal(read_lines_as_table("PAR1...."), "file", "Parquet")
  expect_refusal(read_lines_as_table(lines, stpe = "month"), "argument", "stpe")
  expect_refusal(read_lines_as_table(lines, by = 1), "argument", "by")
  expect_refusal(read_lines_as_table(lines, part = 2), "argument", "part")
  expect_refusal(read_lines_as_table(soa_export_sample, columns = c(q = "a")), "argument")
})
