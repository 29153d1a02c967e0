skip_if_not_installed("nanoparquet")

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
  noted <- parquet_of(data.frame(a = 1), metadata = notes, options = options)
  expect_identical(recorded_zone(noted), "Asia/Tokyo")
  expect_null(recorded_zone(parquet_of(data.frame(a = 1), options = options)))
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
