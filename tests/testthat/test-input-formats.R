test_that("formats that are not read are named, compressed or not", {
  saved <- function(save) {
    file <- tempfile()
    save(file)
    bytes_of(file)
  }
  office <- replace(raw(2048), c(1:4, 31), as.raw(c(0xd0, 0xcf, 0x11, 0xe0, 9)))
  office[640 + 2 * 1:16] <- charToRaw("EncryptedPackage")
  files <- list(
    ods = bytes_of(zip_of(list(mimetype = "x", content.xml = "x"))),
    xlsb = bytes_of(zip_of(list("[Content_Types].xml" = "x", "xl/workbook.bin" = "x"))),
    password = office, "7z" = c(charToRaw("7z"), as.raw(c(0xbc, 0xaf, 0x27))), RAR = "Rar!\032\007",
    zstd = as.raw(c(0x28, 0xb5, 0x2f, 0xfd, 0)), PDF = "%PDF-1.4",
    RDS = saved(function(file) saveRDS(cars, file)),
    RData = saved(function(file) save(office, file = file)), Arrow = c(charToRaw("ARROW1"), raw(2)),
    SQLite = c(charToRaw("SQLite format 3"), raw(1)), JSON = c("[", '  {"id": 1}]'),
    Access = c(raw(4), charToRaw("Standard ACE DB")), HTML = "\ufeff <HTML><table>",
    HTML = "<table border=1><tr><td>1", LFS = "version https://git-lfs.github.com/spec/v1"
  )
  for (k in seq_along(files)) {
    for (file in c(file_of(files[[k]], ".xls"), zip_of(list(a = files[[k]])))) {
      expect_refusal(read_policies(file), "file", names(files)[k])
      expect_refusal(read_rate_table(file), "file", names(files)[k])
    }
  }
  expect_refusal(read_policies(file_of('<?xml version="1.0"?><a/>')), "file", "XML")
})

test_that("text that starts like a signature is text", {
  for (header in c("PARENT,b", "[id],[born]", "{id},b", "X,b", "ID;Prenom", "<18,b")) {
    expect_identical(file_kind(file_of(c(header, "1,2"))), "text")
  }
})

test_that("another reader's failure is told by its cause", {
  fail <- function(message) reading_file("f", stop(message))
  expect_refusal(reading_file("f", stop_argument(1, "two", "sheet")), "argument", "^`sheet`")
  expect_refusal(fail("std::bad_alloc"), "limit", "memory")
  expect_refusal(fail("Unsupported codec"), "file", "feature")
  expect_refusal(fail("Permission denied"), "file", "cannot be opened")
  expect_refusal(fail("bad block"), "file", "damaged")
})
