skip_if_not_installed("nanoparquet", "0.5.2")

parquet_of <- function(data, ...) {
  file <- tempfile(fileext = ".parquet")
  nanoparquet::write_parquet(data, file, ...)
  file
}

at_time <- function(data, time, zone) {
  data[2:4] <- lapply(data[2:4], function(x) as.POSIXct(paste(x, time), zone, format = "%F %R"))
  data
}

test_that("Parquet gives the portfolio of its data", {
  data <- sample_policies()
  expected <- as_policies(data)
  expect_same_records(read_policies(parquet_of(data)), expected)
  for (time in c("00:00", "12:00", "23:59")) {
    expect_same_records(read_policies(parquet_of(at_time(data, time, "UTC"))), expected, time)
  }
})

test_that("local midnights keep their day, and other times do with `tz`", {
  data <- sample_policies()
  expected <- as_policies(data)
  for (zone in c("Europe/Paris", "Asia/Tokyo", "Pacific/Auckland", "America/Los_Angeles")) {
    file <- parquet_of(at_time(data, "00:00", zone))
    expect_same_records(suppressMessages(read_policies(file)), expected, zone)
    file <- parquet_of(at_time(data, "23:30", zone))
    expect_same_records(read_policies(file, tz = zone), expected, zone)
  }
})

test_that("a zone that Arrow recorded is found", {
  # Base 64 of "tz: Asia/Tokyo".
  notes <- c("ARROW:schema" = "dHo6IEFzaWEvVG9reW8=")
  options <- nanoparquet::parquet_options(write_arrow_metadata = FALSE)
  late <- data.frame(a = as.POSIXct("2020-01-01 20:07", "UTC"))
  day <- function(...) format(read_input(parquet_of(late, ..., options = options))$frame$a, "%d")
  expect_identical(c(day(metadata = notes), day()), c("02", "01"))
})

test_that("a time that plays no role does not hide the zone of those that do", {
  data <- at_time(sample_policies(), "00:00", "Asia/Tokyo")
  data$loaded <- .POSIXct(1.6e9 + 997 * seq_len(nrow(data)))
  read <- suppressMessages(read_policies(parquet_of(data)))
  expect_identical(read$entry, as_policies(sample_policies())$entry)
})

test_that("lists, structs and maps are passed over and told, or refused where they are needed", {
  file <- parquet_fixture("dictionary")
  for (make in list(read_portfolio, open_portfolio)) {
    expect_message(lives <- make(file, "entry", "exit", "status"), "tags, address, notes")
    expect_refusal(make(file, "entry", "exit", "tags"), "column", "^.tags. is, or is in, a list")
    expect_refusal(make(file, "entry", "exit", "address.town"), "column", "struct")
  }
  expect_refusal(kaplan_meier(lives, "death", strata = "notes"), "column", "map")
})

test_that("a small file cannot claim more values than memory or patience allow", {
  file <- parquet_of(data.frame(a = 1L))
  expect_refusal(check_parquet_cells(file, 2e7 + 1, "at_once"), "limit", "open_portfolio")
  expect_no_error(check_parquet_cells(file, 2e7 + 1, "in_parts"))
  expect_refusal(check_parquet_cells(file, 1e8 + 1, "in_parts"), "limit", "100,000,000")
  expect_identical(most_cells(1e7, "at_once"), 1e8)
})

test_that("a Parquet file that is cut or too large is refused", {
  bytes <- bytes_of(parquet_of(sample_policies()))
  for (size in c(4, 500, length(bytes) - c(100, 4, 1))) {
    expect_refusal(read_policies(file_of(bytes[1:size])), "file", "truncated")
  }
  expect_refusal(
    read_input(parquet_of(data.frame(a = integer(1e5))), limit = 1e5), "limit", "values"
  )
})
