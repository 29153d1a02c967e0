sys.source(file.path("..", "acceptance", "helper-data.R"), environment())

test_that("a million real lives give in PostgreSQL what they give in memory", {
  lives <- data.table::fread(
    text = rawToChar(read_bytes(shared_file("data", "insured_lives.csv.gz"))), data.table = FALSE
  )
  DBI::dbWriteTable(local_connection("RPostgres"), "insured", lives)
  study <- function(portfolio) {
    exposure(portfolio, "deceased", "age", "Gender", "2005-01-01", "2008-12-31")
  }
  portfolio <- open_portfolio(
    local_connection("RPostgreSQL"), "EntryDate", "ExitDate", "ExitStatus",
    birth = "BirthDate", id = "PolicyID", table = "insured", part_rows = 2e5
  )
  expect_message(cells <- study(portfolio), "Set aside 4 of 1,048,575 rows")
  expect_identical(sum(cells$events), 5040)
  expect_equal(cells, study(insured_lives()), tolerance = 1e-11)
})
