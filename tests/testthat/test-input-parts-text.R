write_bytes <- function(text, file = scratch_file(), encoding = "UTF-8") {
  connection <- if (endsWith(file, ".gz")) gzfile(file, "wb") else file(file, "wb")
  on.exit(close(connection))
  writeBin(iconv(paste(text, collapse = ""), "UTF-8", encoding, toRaw = TRUE)[[1]], connection)
  file
}

lines_of <- function(data, ...) {
  paste0(readLines(write_extract(data, ...), encoding = "UTF-8"), "\n")
}

test_that("cuts fall between lines and between records", {
  bytes <- charToRaw('a,b\r\n"c\nd",e\rf,g')
  expect_identical(
    vapply(c(1, 4, 5, 6, 9, 14), line_start_cpp, 0, bytes = bytes), c(5, 5, 5, 8, 13, 16)
  )
  starts <- vapply(
    c(0, 1, 5, 6, 14), record_start_cpp, 0, bytes = bytes, separator = ",", width = 2L
  )
  expect_identical(starts, c(0, 5, 5, 13, 16))
})

test_that("any cut of an awkward file gives its records and lines", {
  data <- extract(120)
  notes <- c("plain", "two\nlines", 'said "no"\n\n1,2', "caf\u00e9")
  data$note <- with_seed(1, sample(notes, 120, TRUE))
  data <- data[c(1, 9, 2:8)]
  lines <- c(
    "Extrait \u00e9t\u00e9\n", "\n", lines_of(data, quote = TRUE), "\n", "1,2,3\n", '7,"open\n'
  )
  cases <- list(
    list("a.csv", "UTF-8", "\n", 7), list("a.csv", "CP1252", "\r\n", 23),
    list("a.csv", "UTF-8", "\r", 50),
    list("a.csv.gz", "CP1252", "\n", 31), list("a.csv", "UTF-16LE", "\r\n", 40),
    list("a.csv.gz", "UTF-16BE", "\n", 500)
  )
  for (case in cases) {
    text <- c(if (case[[2]] != "CP1252") "\ufeff", gsub("\n", case[[3]], lines))
    file <- write_bytes(text, scratch_file(case[[1]]), case[[2]])
    portfolio <- opened(file, part_rows = 4 * case[[4]])
    expect_same_study(portfolio, loaded(file), "note")
    expect_equal(set_aside_rows(portfolio), set_aside_rows(loaded(file)))
  }
})

test_that("the encoding is that of the whole file", {
  data <- extract(120)
  data$sex[c(2, 118, 119)] <- c("\u00c3\u00a9", "\u00e9", "\u00e8")
  file <- write_bytes(lines_of(data), encoding = "CP1252")
  expect_same_study(opened(file, part_rows = 40), loaded(data))
  data$sex[3:5] <- "\u00c3\u00a9"
  file <- write_bytes(lines_of(data), encoding = "CP1252")
  expect_error(studied(opened(file, part_rows = 40)), "UTF-8 on line 119")
})

test_that("a surrogate pair is not split", {
  read <- function(size) as.raw(c(0x00, 0xde))
  expect_length(finish_character(as.raw(c(0x41, 0)), read, "UTF-16LE"), 2)
  expect_length(finish_character(as.raw(c(0x3d, 0xd8)), read, "UTF-16LE"), 4)
})

test_that("truncation, damage and endless lines are errors beyond the first megabyte too", {
  lines <- lines_of(extract(100))
  lines <- c(lines[1], rep(lines[-1], 200))
  cut <- write_bytes(c(lines, "7,1950-01-01,2010-0"))
  expect_error(studied(opened(cut, part_rows = 8000)), "truncated.*line 20002")
  packed <- write_bytes(lines, scratch_file("a.csv.gz"))
  ignoring_timing(expect_same_study(opened(packed, part_rows = 8000), loaded(packed)))
  writeBin(readBin(packed, "raw", file.size(packed) - 20), packed)
  expect_error(studied(opened(packed, part_rows = 8000)), "a.csv.gz.*truncated")
  long <- write_bytes(c(lines, strrep("x", 3e6), "\n", lines[2]))
  expect_error(
    studied(opened(long, part_rows = 8000)), "longer than", class = "lexigrad_error_limit"
  )
})
