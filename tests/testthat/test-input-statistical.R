skip_if_not_installed("haven")

data <- sample_policies()
written <- function(write, data, ...) {
  file <- tempfile()
  write(data, file, ...)
  file
}

test_that("each format is told by its content, compressed or not, and refused if cut", {
  files <- c(
    written(haven::write_xpt, data), written(haven::write_dta, data),
    written(haven::write_dta, data, version = 10), written(haven::write_sav, data),
    written(haven::write_sav, data, compress = "zsav")
  )
  for (file in files) {
    bytes <- bytes_of(file)
    for (each in c(file, file_of(bytes, open = gzfile))) {
      portfolio <- as.data.frame(read_policies(each))
      expect_equal(portfolio, as.data.frame(as_policies(data)), ignore_attr = TRUE)
    }
    expect_refusal(read_policies(file_of(head(bytes, -160))), "file", "damaged|feature")
  }
  example <- system.file("examples", "iris.sas7bdat", package = "haven")
  expect_equal(read_input(example)$frame[[1]], iris[[1]], ignore_attr = TRUE)
})

test_that("dates and date-times fall on their day under any format", {
  day <- function(write, value, ...) {
    format(read_input(written(write, list2DF(list(a = structure(value, ...)))))$frame$a)
  }
  for (format in c("DATE9", "YYMMDD10", "E8601DA10", "MONYY7", "JULIAN7", "WORDDATE18")) {
    expect_identical(day(haven::write_xpt, 366, format.sas = format), "1961-01-01")
  }
  for (format in c("DATETIME20", "DATEAMPM22", "E8601DT19", "DTDATE9")) {
    expect_identical(day(haven::write_xpt, 367 * 86400 - 1, format.sas = format), "1961-01-01")
  }
  expect_identical(day(haven::write_dta, -1, format.stata = "%-td"), "1959-12-31")
  expect_identical(day(haven::write_dta, -1000, format.stata = "%tc"), "1959-12-31")
  expect_identical(day(haven::write_dta, -9, format.stata = "%tm"), "1959-04")
  expect_identical(day(haven::write_sav, 141428 * 86400, format.spss = "MOYR8"), "1970-01-01")
  timed <- replace(data, "Start", list(.POSIXct(86400 * as.double(data$Start), "UTC")))
  portfolio <- read_policies(written(haven::write_sav, timed), tz = "America/New_York")
  expect_equal(portfolio$entry, data$Start, ignore_attr = TRUE)
})

test_that("text that is not UTF-8 is read", {
  for (write in c(haven::write_xpt, function(...) haven::write_dta(..., version = 10))) {
    bytes <- bytes_of(written(write, data.frame(word = "d~c")))
    bytes[grepRaw("d~c", bytes, fixed = TRUE) + 1] <- as.raw(0xe9)
    expect_equal(read_input(file_of(bytes))$frame$word, "d\u00e9c", ignore_attr = TRUE)
    cyrillic <- read_input(file_of(bytes), encoding = "CP1251")$frame$word
    expect_equal(cyrillic, "d\u0439c", ignore_attr = TRUE)
  }
})

test_that("a second data set and a width beyond the limit are refused", {
  bytes <- bytes_of(written(haven::write_xpt, data))
  expect_refusal(read_input(file_of(c(bytes, bytes[-(1:240)]))), "file", "2 data sets")
  bytes[615:618] <- charToRaw("9999")
  expect_refusal(read_input(file_of(bytes)), "limit", "1,000 columns")
})

test_that("a spreadsheet's serial numbers are not counted from 1960", {
  days <- c("Born", "Start", "End")
  serials <- lapply(data[days], function(x) as.character(as.double(x) + 25569))
  file <- written(haven::write_dta, replace(data, days, serials))
  expect_refusal(read_policies(file), "ambiguous", "1899-12-30")
  expect_equal(read_policies(file, date_origin = "1899-12-30")$entry, data$Start)
})
