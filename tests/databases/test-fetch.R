test_drivers("a table gives what memory gives, in parts of any size", function(connection, driver) {
  data <- put(connection, policies())
  for (rows in c(70, 100, 300, 1e6)) {
    expect_lives(open_lives(connection, table = "lives", part_rows = rows), data)
  }
  portfolio <- open_lives(connection, table = "lives")
  expect_identical(column_of(portfolio, "id"), as.character(1:300))
  expect_identical(set_aside_rows(portfolio)$row, 150L)
  expect_length(grepRaw(password, serialize(portfolio, NULL), fixed = TRUE), 0)
  error <- expect_error(open_lives(connection, table = "absent"), class = "lexigrad_error_database")
  expect_match(error$message, "absent")
  expect_length(grepRaw(password, serialize(error, NULL), fixed = TRUE), 0)
  run(connection, "DELETE FROM lives")
  expect_error(studied(portfolio), "no rows")
  expect_error(open_lives(connection, query = "SELECT * FROM lives"), "no rows")
})

test_drivers("a table is found by any of its names", function(connection, driver) {
  data <- put(connection, policies())
  schema <- if (driver %in% postgres) "public" else if (driver %in% mariadb) "policies" else "main"
  dotted <- paste0(schema, ".lives")
  for (table in list(dotted, DBI::SQL(dotted), DBI::Id(schema = schema, table = "lives"))) {
    expect_lives(open_lives(connection, table = table), data)
  }
  for (table in c(dotted, 'insured "lives"; --')) {
    quoted <- DBI::dbQuoteIdentifier(connection, table)
    put(connection, data[1:100, ], name = quoted)
    expect_lives(open_lives(connection, table = table), data[1:100, ])
    expect_lives(open_lives(connection, table = paste0(schema, ".", table)), data[1:100, ])
    run(connection, "DROP TABLE", quoted)
  }
})

test_drivers("a query runs as it is written", function(connection, driver) {
  data <- put(connection, policies())
  for (query in c(
    "SELECT * FROM lives ORDER BY born DESC", "SELECT * FROM lives; -- that's all?",
    "/* all; */ WITH a AS (SELECT * FROM lives) SELECT * FROM a -- done", "SELECT * FROM lives ;\n",
    "SELECT * FROM lives WHERE id < 9 UNION ALL SELECT * FROM lives WHERE id >= 9 ORDER BY 1",
    "SELECT a.*, 1 AS extra, 2 AS extra FROM lives a JOIN lives b ON a.id = b.id"
  )) {
    portfolio <- open_lives(connection, query = query)
    expect_lives(portfolio, data)
    expect_identical(nrow(set_aside_rows(portfolio)), 1L)
  }
  sorted <- open_lives(connection, query = "SELECT * FROM lives ORDER BY id DESC LIMIT 200")
  expect_identical(column_of(sorted, "id"), as.character(300:101))
  expect_error(open_lives(connection, query = "DELETE FROM lives"), "SELECT")
  expect_identical(count(connection, "lives"), 300)
})

test_drivers("a lazy table is read with its filters and joins", function(connection, driver) {
  data <- put(connection, policies())
  put(connection, data[1:200, "id", drop = FALSE], name = "chosen")
  # dbplyr and RMySQL remark on the older drivers.
  lazy <- suppressWarnings(
    dplyr::tbl(connection, "lives") |>
      dplyr::filter(sex == "F") |>
      dplyr::inner_join(dplyr::tbl(connection, "chosen"), by = "id") |>
      dplyr::arrange(born)
  )
  expect_lives(open_lives(lazy), data[data$sex == "F" & data$id <= 200, ])
})

test_drivers("the user's transaction is left as it was", function(connection, driver) {
  data <- put(connection, policies(20000))
  other <- local_connection(driver)
  stop_early <- function(portfolio, how) {
    read_database(portfolio$sources[[1]], "sex", 10, function(fetch) list(fetch(), how()))
  }
  interrupt <- function() {
    tools::pskill(Sys.getpid(), tools::SIGINT)
    Sys.sleep(5)
  }
  disturb <- function() {
    portfolio <- open_lives(connection, query = "SELECT * FROM lives", part_rows = 9000)
    expect_error(open_lives(connection, table = "no.such"), class = "lexigrad_error_database")
    expect_error(stop_early(portfolio, function() stop("a fault")), "a fault")
    expect_true(tryCatch(stop_early(portfolio, interrupt), interrupt = function(signal) TRUE))
    portfolio
  }
  DBI::dbBegin(connection)
  run(connection, "DELETE FROM lives WHERE id > 19000")
  expect_lives(disturb(), data[1:19000, ])
  expect_warning(expect_identical(count(connection, "lives"), 19000), NA)
  if (driver %in% postgres) expect_identical(count(connection, "pg_cursors WHERE name <> ''"), 0)
  expect_identical(count(other, "lives"), 20000)
  DBI::dbCommit(connection)
  expect_identical(count(other, "lives"), 19000)

  # Nor is one left open where there was none.
  disturb()
  expect_warning(run(connection, "DELETE FROM lives WHERE id > 100"), NA)
  expect_identical(count(other, "lives"), 100)
})

test_drivers("a connection that is cut part-way gives no result", function(connection, driver) {
  put(connection, policies(1000))
  other <- local_connection(driver)
  asked <- if (driver %in% postgres) "SELECT pg_backend_pid()" else "SELECT CONNECTION_ID()"
  id <- as.character(suppressWarnings(DBI::dbGetQuery(connection, asked))[[1]])
  cut <- if (driver %in% postgres) "SELECT pg_terminate_backend(%s)" else "KILL %s"
  # More rows than the sockets' buffers hold.
  portfolio <- open_lives(connection, query = "SELECT a.* FROM lives a, lives b")
  expect_error(class = "lexigrad_error_database", read_database(
    portfolio$sources[[1]], "sex", 1e4, function(fetch) {
      fetch()
      run(other, sprintf(cut, id))
      while (nrow(fetch())) next
    }
  ))
}, c(postgres, mariadb))

test_drivers("a query that fails part-way gives no result", function(connection, driver) {
  put(connection, policies(8000))
  fault <- if (driver == "RSQLite") {
    "abs(-9223372036854775807 - (id = 7000))"
  } else {
    "(SELECT 1 UNION ALL SELECT 2 FROM (SELECT 1 AS one) b WHERE a.id = 7000)"
  }
  if (driver %in% mariadb) fault <- "9223372036854775807 + (id = 7000)"
  query <- paste("SELECT a.*,", fault, "AS fault FROM lives a")
  expect_error(
    studied(open_lives(connection, query = query, part_rows = 1000)),
    class = "lexigrad_error_database"
  )
  expect_identical(count(connection, "lives"), 8000)
})

test_drivers("the driver does not hold the whole result", function(connection, driver) {
  skip_if_not(file.exists("/proc/self/status"))
  megabytes <- function() {
    as.double(gsub("\\D", "", grep("VmRSS", readLines("/proc/self/status"), value = TRUE))) / 1024
  }
  put(connection, policies(1000))
  query <- paste0("SELECT a.*, '", strrep("x", 300), "' AS filler FROM lives a, lives b")
  before <- megabytes()
  portfolio <- open_lives(connection, query = query)
  held <- read_database(portfolio$sources[[1]], "sex", 1000, function(fetch) {
    fetch()
    megabytes()
  })
  expect_lt(held - before, 100)
})

test_drivers("a forked process keeps off the connection", function(connection, driver) {
  skip_on_os("windows")
  data <- put(connection, policies())
  portfolio <- open_lives(connection, table = "lives")
  found <- parallel::mclapply(1:2, mc.cores = 2, function(k) {
    tryCatch(studied(portfolio), lexigrad_error_database = conditionMessage)
  })
  if (driver == "RSQLite") {
    expect_equal(found[[2]], studied(portfolio))
  } else {
    expect_match(found[[2]], "another session")
  }
  expect_lives(portfolio, data)
})

test_that("psqlODBC's own cursors do no harm", {
  connection <- local_connection("odbc", UseDeclareFetch = 1, Fetch = 30)
  data <- put(connection, policies())
  expect_lives(open_lives(connection, table = "lives"), data)
})
