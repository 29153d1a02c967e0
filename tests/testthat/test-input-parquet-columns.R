skip_if_not_installed("nanoparquet", "0.5.2")

fixture_lives <- function(file, make = read_portfolio, ...) {
  suppressMessages(make(file, "entry", "exit", "status", ...))
}

test_that("long integers and decimals are exact in every encoding", {
  ending <- function(start) replace(sprintf("%s%02d", start, 0:11), 5, NA)
  for (name in c("dictionary", "delta")) {
    lives <- fixture_lives(parquet_fixture(name), id = "signed")
    expect_identical(lives$id, ending("1234567890123456"))
    expect_identical(lives$d18, lives$id)
    expect_identical(lives$unsigned, ending("184467440737095516"))
    expect_identical(lives$d38, ending(paste0("-1", strrep("0", 35))))
    expect_identical(lives$narrow, replace(2^31 + 0:11, 5, NA))
    expect_identical(lives$scaled, replace(123456789012300 + 0:11, 5, NA))
    expect_identical(format(lives$exit), sprintf("2018-01-%02d", 1:12))
    expect_identical(as.character(lives$status), rep(c("death", "lapse"), 6))
    expect_identical(as.character(lives$sex), rep(c("F", "M"), 6))
    expect_identical(lives$smoker, replace(0:11 %% 3 == 0, 5, NA))
  }
})

test_that("a stratum of long integers is the same in parts, though only some need text", {
  file <- parquet_fixture("dictionary")
  study <- function(lives) exposure(lives, "death", by = "duration", strata = "mixed")
  parts <- suppressWarnings(study(fixture_lives(file, open_portfolio, part_rows = 6)))
  expect_setequal(parts$mixed, c(sprintf("1%014d", 0:5), sprintf("1%017d", 6:11)))
  expect_equal(parts, suppressWarnings(study(fixture_lives(file))))
})

test_that("what cannot be read gives its true cause first", {
  causes <- c(
    lz4 = "LZ4", brotli = "Brotli", encrypted = "is encrypted", "encrypted-column" = "is encrypted"
  )
  for (name in names(causes)) {
    for (make in list(read_portfolio, open_portfolio)) {
      file <- parquet_fixture(name)
      error <- expect_error(fixture_lives(file, make), class = "lexigrad_error_file")
      expect_match(gsub("\\s+", " ", error$message), causes[[name]])
    }
  }
})

test_that("a changed byte fails its checksum, and without one crashes nothing", {
  bytes <- bytes_of(parquet_fixture("checksums"))
  expect_identical(read_input(file_of(bytes))$rows, 12L)
  bytes[50] <- !bytes[50]
  expect_refusal(read_input(file_of(bytes)), "file", "damaged")
  bytes <- bytes_of(parquet_fixture("delta"))
  for (place in with_seed(1, sample(5:2500, 40))) {
    changed <- file_of(replace(bytes, place, as.raw(0xff)))
    expect_no_error(tryCatch(read_input(changed), lexigrad_error = identity))
  }
})

test_that("pages unpack to no more than the budget", {
  file <- tempfile()
  nanoparquet::write_parquet(data.frame(a = strrep("x", 1e5)), file, compression = "zstd")
  copy <- function(budget) parquet_copy_cpp(file, 2L, FALSE, 1L, budget, inflater(file), identity)
  expect_identical(copy(1e5)$fault, "limit")
  expect_null(copy(2e5)$fault)
})

test_that("an exit of infinity is in force, in every unit and zone", {
  file <- parquet_fixture("infinity")
  study <- function(lives) exposure(lives, "death", by = "duration", to = "2020-12-31")
  for (exit in c("day", "milli", "micro", "nano", "zoned")) {
    for (tz in c("UTC", "Asia/Tokyo")) {
      for (make in c(read_portfolio, open_portfolio)) {
        cells <- suppressMessages(study(make(file, "entry", exit, "status", tz = tz)))
        expect_equal(sum(cells$central), (31 + 2 * 366) / 365.25, tolerance = 0.005)
      }
    }
  }
})
