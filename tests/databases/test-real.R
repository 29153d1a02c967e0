sys.source(file.path("..", "acceptance", "helper-data.R"), environment())

test_that("a million real lives give in PostgreSQL what they give in memory", {
  file <- scratch_file()
  writeBin(read_bytes(shared_file("data", "insured_lives.csv.gz")), file)
  lives <- data.table::fread(file, data.table = FALSE, colClasses = "character", na.strings = "")
  connection <- local_connection("RPostgres")
  types <- c(BirthDate = "date", EntryDate = "date", ExitDate = "date")
  DBI::dbWriteTable(connection, "insured", lives, field.types = types)
  study <- function(portfolio) {
    exposure(portfolio, "deceased", "age", "Gender", "2005-01-01", "2008-12-31")
  }
  portfolio <- open_portfolio(
    connection, "EntryDate", "ExitDate", "ExitStatus",
    birth = "BirthDate", id = "PolicyID", table = "insured", part_rows = 2e5
  )
  suppressMessages(expect_message(cells <- study(portfolio), "Set aside 4 of 1,048,575 rows"))
  expect_identical(sum(cells$events), 5040)
  expect_equal(cells, suppressMessages(study(insured_lives())), tolerance = 1e-11)
})
