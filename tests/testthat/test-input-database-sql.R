test_that("quotes and comments are those of each system", {
  marks <- function(sql, system) {
    bare <- bare_sql(sql, system)
    expect_identical(nchar(bare), nchar(sql))
    regmatches(bare, gregexpr("[?][a-z]", bare))[[1]]
  }
  sql <- "'\u00e9''?a' \"?b\" `?c` [x?d] /* ?e */ ?f -- ?g\n?h"
  expect_identical(marks(sql, "other"), c("?f", "?h"))
  expect_identical(marks("'a\\' ?a '--' ?b /* ' */ ?c", "sqlite"), c("?a", "?b", "?c"))
  expect_identical(marks("'a\\' ?a' ?b # ?c", "mysql"), "?b")
  expect_identical(marks("E'\\' ?a' $x$ ?b $x$ /* /* */ ?c */ a[1:?d]", "postgresql"), "?d")
})

test_that("a query loses only what follows its statement", {
  expect_identical(check_query("; SELECT ';' -- a\n, 2; /* b */ ;\n-- c", "other"),
                   " SELECT ';' -- a\n, 2")
  query <- "(SELECT 'into', 'e\u0301' AS [delete])"
  expect_identical(check_query(query, "other"), query)
})

test_that("a query that would write is never sent", {
  connection <- local_database(extract(20))
  for (query in c(
    "DELETE FROM lives RETURNING *", "WITH a AS (SELECT 1) DELETE FROM lives", "", "lives",
    "SELECT * FROM lives; DROP TABLE lives", "SELECT * INTO copy FROM lives",
    "WITH a AS (UPDATE lives SET Sum = 0 RETURNING *) SELECT * FROM a"
  )) {
    expect_error(opened(connection, query = query), "only reads", class = "lexigrad_error_database")
  }
  expect_identical(nrow(DBI::dbReadTable(connection, "lives")), 20L)
})

test_that("a dot parts a schema from a table, unless a table has that name", {
  data <- extract(60)
  connection <- local_database(data)
  named <- function(table) opened(connection, table = table)$sources[[1]]$label
  expect_same_study(opened(connection, table = "main.lives"), loaded(data))
  expect_identical(named("[main].\"lives\""), "table `main`.`lives`")
  expect_identical(named(DBI::SQL("main.lives")), "table main.lives")
  DBI::dbWriteTable(connection, "main.lives", data)
  expect_identical(named("main.lives"), "table `main.lives`")
  expect_identical(named("main.main.lives"), "table `main`.`main.lives`")
  expect_error(named("main.absent"), "no such table: main.absent")
})
