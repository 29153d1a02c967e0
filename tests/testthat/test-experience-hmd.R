hmd_file <- function(title, rows) {
  file <- withr::local_tempfile(.local_envir = testthat::teardown_env())
  writeBin(text_bytes(c(title, "", "  Year   Age  Female  Male  Total", rows), "\r\n"), file)
  file
}

read_pair <- function(deaths, exposures = deaths, ..., place = "Utopia") {
  read_hmd(
    hmd_file("Utopia, Deaths (period 1x1)", deaths),
    hmd_file(paste0(place, ", Exposure to risk (period 1x1)"), exposures), ...
  )
}

test_that("a pair of files becomes an experience", {
  deaths <- c("2020 109 1.5 . 3", "2020 110+ 2 1 3")
  exposures <- c("2020 110+ 4 0.00 4", "2020 109 6 7 13")
  expect_message(cells <- read_pair(deaths, exposures), "Set aside 2 cells")
  expect_equal(as.data.frame(cells)[1:5], data.frame(
    sex = "Female", age = 109:110, year = 2020, events = c(1.5, 2), central = c(6, 4)
  ))
  expect_equal(read_pair(deaths, exposures, sex = "total")$central, c(13, 4))
  bands <- read_pair(paste("2020", c("0", "1-4", "5+"), "1 1 2"), sex = "Male")
  expect_identical(bands$width, c(1L, 4L, NA))
})

test_that("damaged or mismatched files are refused", {
  row <- "2020 0 1 1 2"
  expect_error(read_pair(c(row, "2020 1 1 1")), "line 5", class = "lexigrad_error_file")
  expect_error(read_pair(c(row, row)), "repeated")
  expect_error(read_pair(character()), "no rows")
  expect_error(read_pair(row, "2021 0 1 1 2"), "same country")
  expect_error(read_pair(row, place = "Erewhon"), "same country")
  expect_error(read_pair(row, sex = c("Male", "Total")), "`sex`")
  exposures <- hmd_file("Utopia, Exposure to risk (period 1x1)", row)
  expect_error(read_hmd(exposures, exposures), "Deaths")
})

test_that("files that were saved again give the same experience", {
  exposures <- hmd_file("Utopia, Exposure to risk (period 1x1)", paste("2020", 0:2, "9e4 9e4 18e4"))
  read_text <- function(..., encoding = "UTF-8") {
    file <- withr::local_tempfile()
    writeBin(iconv(paste0(...), "UTF-8", encoding, toRaw = TRUE)[[1]], file)
    read_hmd(file, exposures)
  }
  spaced <- "Year Age Female Male Total\n2020 0 1200.50 2.00 1202.50\n2020 1 3.00 4.00 7.00\n"
  spaced <- paste0(spaced, "2020 2 5.00 6.25 11.25")
  clean <- read_text("Utopia, Deaths (period 1x1), \tLast modified: 1 May 2022; v6\n\n", spaced)
  expect_equal(clean$events, c(1200.5, 3, 5, 2, 4, 6.25))
  expect_identical(read_text(chartr(" ", ",", spaced)), clean)
  expect_identical(read_text(chartr(".", ",", spaced)), clean)
  expect_identical(read_text("\ufeff", chartr(" ", "\t", spaced), encoding = "UTF-16LE"), clean)
  french <- sub("1200", "1 200", chartr(" .\n", ";,\r", toupper(spaced)))
  expect_identical(read_text("D\u00e9c\u00e8s;;\r", french, encoding = "CP1252"), clean)
  expect_error(read_text(sub("5$", "", spaced)), "truncated")
  expect_error(read_text(sub("6.25", "six", spaced)), "line 4")
  expect_error(read_text(sub("Male", "Men", spaced)), "no header")
  expect_error(read_text(sub("1200.50", "9e9", spaced)), "deaths first")

  skip_if_not_installed("writexl")
  skip_if_not_installed("readxl")
  book <- withr::local_tempfile(fileext = ".xlsx")
  writexl::write_xlsx(read.table(text = spaced, header = TRUE), book)
  expect_identical(read_hmd(book, exposures), clean)
})

test_that("a life table is sent to the function that reads it", {
  file <- withr::local_tempfile(lines = c("Year  Age  mx  qx  lx", "2020  0  0.1  0.09  100000"))
  expect_refusal(read_hmd(file, file), "file", "life table.*read_rate_table")
  expect_refusal(read_hmd(file, file, sheet = 1:3), "argument", "sheet")
})
