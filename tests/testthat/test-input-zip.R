data <- sample_policies()
csv <- spell_policies(data)
open_policies <- function(file, ...) do.call(open_portfolio, c(file, policy_roles, list(...)))

test_that("a zipped file is read as the file is, whatever lies beside it", {
  members <- list(
    "__MACOSX/._lives.csv" = "x", ".DS_Store" = "x", "README.txt" = "x", "out/" = raw(),
    "notes.pdf" = "x", "../out\\r\u00e9sum\u00e9:1.csv" = csv
  )
  for (method in c(0, 8, 12)) {
    expect_same_records(read_policies(zip_of(members, method)), as_policies(data))
  }
  expect_same_records(read_policies(zip_of(members, large = TRUE)), as_policies(data))
  long <- rep(csv, 60)
  expect_identical(read_bytes(zip_of(list(a = long), 0)), long)
})

test_that("the archives of another program are read", {
  skip_if_not(nzchar(Sys.which("zip")), "zip is absent")
  for (flags in c("-qj9", "-qj0", "-qj -fz", "-qj -fd")) {
    archive <- tempfile(fileext = ".zip")
    utils::zip(archive, file_of(csv), flags, zip = "zip")
    expect_identical(read_bytes(archive), csv)
  }
})

test_that("several files are offered, and chosen by name or number, in parts too", {
  archive <- zip_of(list(readme = "x", "a/old.csv" = spell_policies(data[1:30, ]), new.csv = csv))
  expect_refusal(read_policies(archive), "ambiguous", '"a/old.csv",\\s+"new.csv"')
  expect_refusal(open_policies(archive), "ambiguous", "sheet")
  expect_refusal(read_policies(archive, sheet = 3), "argument", "new.csv")
  rows <- function(sheet) nrow(read_policies(archive, sheet = sheet))
  expect_identical(vapply(list(1, 2, "OLD.csv", "a/old.csv"), rows, 0L), c(30L, 40L, 30L, 30L))
  end <- "2020-12-31"
  parts <- open_policies(archive, sheet = "new.csv", part_rows = 15)
  expect_equal(
    as.data.frame(exposure(parts, "lapse", to = end)),
    as.data.frame(exposure(as_policies(data), "lapse", to = end))
  )
  expect_refusal(read_policies(zip_of(list(a.csv = csv)), sheet = "b"), "argument", "a.csv")
})

test_that("tables, workbooks and other archives may be inside", {
  table <- c("age,q", "60,0.01", "61,0.02")
  expect_identical(read_rate_table(zip_of(list(a = table, b = "x")), sheet = "a")$q, c(0.01, 0.02))
  inner <- bytes_of(file_of(csv, open = gzfile))
  expect_same_records(read_policies(zip_of(list(a.gz = inner))), as_policies(data))
  for (depth in 1:3) inner <- bytes_of(zip_of(list(a = inner)))
  expect_refusal(read_policies(file_of(inner, ".deep")), "limit", "[.]deep.*within")
  skip_if_not_installed("writexl")
  skip_if_not_installed("readxl")
  book <- bytes_of(writexl::write_xlsx(list(A = data[1:30, ], B = data)))
  expect_identical(nrow(read_policies(zip_of(list(a.xlsx = book)), sheet = "B")), 40L)
  both <- zip_of(list(a.xlsx = book, b.csv = csv))
  expect_identical(nrow(read_policies(both, sheet = c("a.xlsx", "A"))), 30L)
})

test_that("what cannot be unzipped is told by its cause, and leaves nothing behind", {
  expect_refusal(read_policies(zip_of(list(a = csv), flags = 1)), "file", "password")
  expect_refusal(read_policies(zip_of(list(a = csv), 9)), "file", "Deflate64")
  expect_refusal(read_policies(zip_of(list(.hidden = csv))), "file", "no data")
  files <- unlist(lapply(c(0, 8, 12), function(method) {
    bytes <- bytes_of(zip_of(list(a = csv), method))
    changed <- replace(bytes, 500, xor(bytes[500], as.raw(1)))
    lapply(list(changed, head(bytes, -10), bytes[-(400:410)]), file_of)
  }))
  before <- list(list.files(tempdir()), getAllConnections())
  for (file in files) expect_refusal(read_policies(file), "file", "damaged")
  expect_identical(list(list.files(tempdir()), getAllConnections()), before)
})
