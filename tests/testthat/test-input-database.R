local_database <- function(data, name = "lives", file = ":memory:", frame = parent.frame()) {
  for (package in c("DBI", "RSQLite", "withr")) skip_if_not_installed(package)
  connection <- DBI::dbConnect(RSQLite::SQLite(), file)
  withr::defer(if (DBI::dbIsValid(connection)) DBI::dbDisconnect(connection), frame)
  DBI::dbWriteTable(connection, name, data)
  connection
}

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

test_that("a query's values are quoted", {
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

test_that("a driver's message loses its passwords", {
  for (said in c("password=hunter2", "PWD={hunter2};", "db://a:hunter2@b", "PASSWORD: hunter2")) {
    error <- expect_error(in_database(stop(said)), class = "lexigrad_error_database")
    expect_false(grepl("hunter2", conditionMessage(error)))
  }
})

test_that("pages give each row once, and notice a table that changes", {
  data <- data.frame(a = c(3, 1, 2, 1, 1, NA, 2), b = c("x", "y", "x", "y", "x", "z", "x"))
  connection <- local_database(data)
  drain <- function(fetch) stack_frames(replicate(4, fetch(), simplify = FALSE))
  paged <- read_by_pages(connection, "SELECT a, b FROM lives", 2, 3, drain)
  expect_equal(paged, data[order(data$a, data$b, na.last = FALSE), ], ignore_attr = TRUE)
  expect_error(read_by_pages(connection, "SELECT a, b FROM lives", 2, 3, function(fetch) {
    DBI::dbExecute(connection, "DELETE FROM lives WHERE a = 3")
    drain(fetch)
  }), "gave 6 rows")
  expect_identical(fetch_method(connection), "fetch")
  expect_identical(fetch_method(structure(list(), class = "PqConnection")), "cursor")
  expect_identical(fetch_method(structure(list(), class = "OtherConnection")), "pages")
})

test_that("columns mean the same on any worker", {
  connection <- local_database(data.frame(a = 1))
  large <- DBI::dbGetQuery(connection, "SELECT 5000000000 AS a, 1234567890123456789 AS b")
  expect_identical(lapply(large, portable_column), list(a = 5e9, b = "1234567890123456789"))
  withr::local_timezone("Asia/Tokyo")
  expect_identical(attr(portable_column(as.POSIXct("2020-01-01 03:00")), "tzone"), "Asia/Tokyo")
})
