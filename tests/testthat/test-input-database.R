test_that("a table gives what its rows give in memory, whatever their names", {
  data <- extract()
  data$`the "group"; --` <- rep(c(NA, 1.5, 2), each = 200)
  name <- "lives`; DROP TABLE \"x\""
  connection <- local_database(data, name)
  portfolio <- opened(connection, table = name, part_rows = 170)
  expect_output(print(portfolio), "table .*SQLiteConnection")
  expect_same_study(portfolio, loaded(data), c("sex", names(data)[9]))
  expect_identical(set_aside_rows(portfolio), set_aside_rows(loaded(data)))
  expect_identical(
    suppressMessages(audit_portfolio(portfolio))$finding, audit_portfolio(loaded(data))$finding
  )
  expect_same_study(
    opened(connection, table = DBI::Id(schema = "main", table = name)), loaded(data)
  )
})

test_that("a query's values are never taken for SQL", {
  data <- extract(200)
  data$sex[1:80] <- "x' OR '1' = '1"
  connection <- local_database(data)
  query <- "SELECT * FROM lives WHERE sex = ?sex -- one group\n;"
  expect_same_study(
    opened(connection, query = query, params = list(sex = data$sex[1])), loaded(data[1:80, ])
  )
  expect_error(opened(connection, query = query, params = list(sex = "none")), "no rows")
  expect_error(opened(connection, query = query, params = list(sex = 1:2)), "single values")
  expect_error(opened(connection, query = 1), "one string")
  expect_error(opened(connection), "either")
  expect_error(opened(connection, table = "lives", params = list(1)), "needs a")
  expect_error(opened(connection, table = "lives", sep = ","), "only for files")
  expect_error(opened(connection, table = "absent"), "absent", class = "lexigrad_error_database")
})

test_that("faults in a table are named by their row", {
  data <- extract(200)
  data$Sum[150] <- -1
  connection <- local_database(data)
  portfolio <- opened(connection, table = "lives", part_rows = 60)
  expect_error(studied(portfolio), "row 150\\..*table .lives., after its row 120")
  DBI::dbExecute(connection, "UPDATE lives SET Sum = 'much' WHERE rowid = 150")
  expect_error(studied(portfolio), "mixed type.*CAST")
  DBI::dbExecute(connection, "DELETE FROM lives")
  expect_error(studied(portfolio), "no rows")
  DBI::dbDisconnect(connection)
  expect_error(studied(portfolio), "connection is open", class = "lexigrad_error_database")
})

test_that("the object holds no connection, and an SQLite file is found again", {
  data <- extract(60)
  portfolios <- list(
    opened(local_database(data), query = "SELECT * FROM lives WHERE 'hunter2' <> ''"),
    opened(local_database(data, file = scratch_file("a.sqlite")), table = "lives")
  )
  expect_true(all(rapply(lapply(portfolios, unclass), is.atomic)))
  expect_length(grepRaw("hunter2", serialize(portfolios, NULL)), 0)
  for (portfolio in portfolios) rm(list = portfolio$sources[[1]]$key, envir = open_databases)
  expect_error(studied(portfolios[[1]]), "another session")
  expect_same_study(portfolios[[2]], loaded(data))
})

test_that("portfolios that the first release saved find their records", {
  data <- extract(60)
  connection <- local_database(data, file = scratch_file("a.sqlite"))
  portfolio <- opened(connection, query = "SELECT * FROM lives WHERE sex = ?", params = list("F"))
  portfolio$sources[[1]]$key <- "of another session"
  expect_same_study(portfolio, loaded(data[data$sex == "F", ]))
  portfolio$sources[[1]]$sqlite <- list(
    file = connection@dbname, extended = FALSE,
    from = "(SELECT * FROM lives WHERE sex = 'M'\n) lexigrad_records"
  )
  expect_same_study(portfolio, loaded(data[data$sex == "M", ]))
})

test_that("a lazy table is read with its filters and joins", {
  skip_if_not_installed("dbplyr")
  data <- extract(100)
  connection <- local_database(data)
  DBI::dbWriteTable(connection, "chosen", data[1:70, "Id", drop = FALSE])
  lazy <- dplyr::tbl(connection, "lives") |>
    dplyr::filter(sex == "F") |>
    dplyr::inner_join(dplyr::tbl(connection, "chosen"), by = "Id")
  expect_same_study(opened(lazy), loaded(data[data$sex == "F" & seq_len(100) <= 70, ]))
  expect_error(opened(lazy, table = "lives"), "lazy table", class = "lexigrad_error_argument")
})

test_that("a join may repeat the name of a column", {
  data <- extract(100)
  query <- "SELECT * FROM lives a JOIN (SELECT Id FROM lives) b ON a.Id = b.Id"
  portfolio <- opened(local_database(data), query = query)
  expect_same_study(portfolio, loaded(data))
  expect_identical(set_aside_rows(portfolio)$Id, set_aside_rows(loaded(data))$Id)
})
