elsewhere <- function(portfolio) {
  portfolio$sources[[1]]$key <- "of another session"
  portfolio
}

test_that("another session refuses rows that only the first can see", {
  data <- extract(60)
  women <- loaded(data[data$sex == "F", ])
  connection <- local_database(data, file = scratch_file("a.sqlite"))
  refused <- function(portfolio) {
    expect_error(studied(elsewhere(portfolio)), "cannot see", class = "lexigrad_error_database")
  }
  DBI::dbExecute(connection, "CREATE TEMP TABLE Lives AS SELECT * FROM main.lives WHERE sex = 'F'")
  refused(opened(connection, table = "lives"))
  refused(opened(connection, query = "SELECT * FROM LIVES"))
  expect_same_study(elsewhere(opened(connection, table = "main.lives")), loaded(data))
  DBI::dbExecute(connection, "DROP TABLE temp.lives")
  DBI::dbBegin(connection)
  DBI::dbExecute(connection, "DELETE FROM lives WHERE sex = 'M'")
  portfolio <- opened(connection, table = "lives")
  expect_same_study(portfolio, women)
  refused(portfolio)
  DBI::dbCommit(connection)
  expect_same_study(elsewhere(portfolio), women)
})

test_that("a study of a database does not start the random numbers", {
  connection <- local_database(extract(60), file = scratch_file("a.sqlite"))
  withr::local_preserve_seed()
  rm(".Random.seed", envir = globalenv())
  portfolio <- opened(connection, table = "lives")
  studied(portfolio)
  studied(elsewhere(portfolio))
  expect_false(exists(".Random.seed", globalenv()))
})
