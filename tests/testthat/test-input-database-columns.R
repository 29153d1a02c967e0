test_that("columns mean the same on any worker", {
  connection <- local_database(data.frame(a = 1))
  large <- DBI::dbGetQuery(connection, "SELECT 5000000000 AS a, 1234567890123456789 AS b")
  expect_identical(lapply(large, portable_column), list(a = 5e9, b = "1234567890123456789"))
  expect_identical(portable_column(c("F  ", "\xe9 ", NA)), c("F", "\u00e9", NA))
  expect_identical(portable_column(.Date(c(-719560, 0)), "mysql"), .Date(c(NA, 0)))
  withr::local_timezone("Asia/Tokyo")
  expect_identical(attr(portable_column(as.POSIXct("2020-01-01 03:00")), "tzone"), "Asia/Tokyo")
})

test_that("large ids stay distinct under any setting of the connection, or are told", {
  data <- extract(60)
  data$Id <- paste0("1234567890123456", 10:69)
  connection <- local_database(data)
  DBI::dbExecute(connection, "CREATE VIEW rounded AS SELECT *, CAST(Id AS REAL) AS Key FROM lives")
  connection@bigint <- "integer"
  read <- function(query, column) {
    source <- opened(connection, query = query)$sources[[1]]
    read_database(source, column, 30, function(fetch) c(fetch()[[1]], fetch()[[1]]))
  }
  expect_identical(read("SELECT *, CAST(Id AS INTEGER) AS Key FROM lives", "Key"), data$Id)
  expect_match(conditions_of(read("SELECT * FROM rounded", "Key"))$said, "Key.*more digits")
  expect_warning(read("SELECT * FROM rounded", "Sum"), NA)
})

test_that("mixed types matter only in a column that is used, and the remedy works", {
  data <- extract(60)
  data$note <- 1
  connection <- local_database(data)
  DBI::dbExecute(connection, "UPDATE lives SET note = 'two' WHERE rowid = 40")
  expect_same_study(opened(connection, query = "SELECT * FROM lives"), loaded(data))
  DBI::dbExecute(connection, "UPDATE lives SET Sum = 'much' WHERE rowid = 40")
  expect_error(opened(connection, query = "SELECT * FROM lives"), "CAST\\(Sum AS TEXT\\)")
  query <- "SELECT Id, Born, Issued, `In`, Out, Why, sex, CAST(Sum AS TEXT) AS Sum FROM lives"
  data$Sum[40] <- "much"
  expect_same_study(opened(connection, query = query), loaded(data))
})

test_that("a column may change its type between parts", {
  data <- extract(60)
  data[1:20, c("Out", "sex")] <- NA
  data$Why[1:20] <- "in force"
  query <- paste(
    "SELECT Id, Born, Issued, `In`, Out || '' AS Out, Why, sex || '' AS sex,",
    "CASE WHEN rowid > 40 THEN Sum ELSE CAST(Sum AS INTEGER) END AS Sum FROM lives"
  )
  expect_same_study(opened(local_database(data), query = query, part_rows = 20), loaded(data))
})

test_that("text from the server returns to its type only if nothing is lost", {
  expect_identical(retyped(c("-1", NA, "4000000000")), c(-1, NA, 4e9))
  expect_identical(retyped(c("1", "12345678901234567")), c("1", "12345678901234567"))
  expect_identical(retyped(c("0000-00-00", "1970-01-02")), .Date(c(NA, 1)))
  expect_identical(retyped(c("1961-00-00", "1970-01-02")), c("1961-00-00", "1970-01-02"))
})

test_that("text in a column declared as DATE is read, though the first part has none", {
  data <- extract(60)
  data$Out[1:25] <- NA
  data$Why[1:25] <- "in force"
  connection <- local_database(data)
  DBI::dbWriteTable(connection, "lives", data, overwrite = TRUE, field.types = c(Out = "DATE"))
  expect_same_study(opened(connection, table = "lives", part_rows = 20), loaded(data))
  query <- "SELECT * FROM lives WHERE sex <> ? -- all"
  portfolio <- opened(connection, query = query, params = list("X"), part_rows = 20)
  expect_same_study(portfolio, loaded(data))
})
