sys.source(file.path("..", "testthat", "helper-parts.R"), environment())
withr::local_options(cli.progress_show_after = Inf, .local_envir = teardown_env())
withr::local_timezone("UTC", .local_envir = teardown_env())

postgres_port <- local_postgres(teardown_env())
mariadb_port <- local_mariadb(teardown_env())
sqlite_file <- withr::local_tempfile(.local_envir = teardown_env())

on_server <- function(driver, port, dbname, ...) {
  DBI::dbConnect(
    driver, host = "127.0.0.1", port = port, user = "actuary", password = password,
    dbname = dbname, ...
  )
}

connectors <- list(
  RSQLite = function(...) DBI::dbConnect(RSQLite::SQLite(), sqlite_file, ...),
  RPostgres = function(dbname = "postgres", ...) {
    on_server(RPostgres::Postgres(), postgres_port, dbname, ...)
  },
  RPostgreSQL = function(dbname = "postgres") {
    on_server(RPostgreSQL::PostgreSQL(), postgres_port, dbname)
  },
  odbc = function(dbname = "postgres", ...) {
    DBI::dbConnect(
      odbc::odbc(), driver = "PostgreSQL Unicode", server = "127.0.0.1", port = postgres_port,
      uid = "actuary", pwd = password, database = dbname, CommLog = 0, ...
    )
  },
  RMariaDB = function(...) on_server(RMariaDB::MariaDB(), mariadb_port, "policies", ...),
  RMySQL = function() {
    connection <- on_server(RMySQL::MySQL(), mariadb_port, "policies")
    DBI::dbExecute(connection, "SET NAMES utf8mb4")
    connection
  }
)
postgres <- c("RPostgres", "RPostgreSQL", "odbc")
mariadb <- c("RMariaDB", "RMySQL")

local_connection <- function(driver, ..., frame = parent.frame()) {
  connection <- connectors[[driver]](...)
  withr::defer(try(suppressWarnings(DBI::dbDisconnect(connection)), silent = TRUE), frame)
  connection
}

# One test for each driver, of a function of a new connection and the driver's name.
test_drivers <- function(title, check, drivers = names(connectors)) {
  for (driver in drivers) {
    test_that(paste0(driver, ": ", title), {
      connection <- local_connection(driver)
      check(connection, driver)
    })
  }
}

run <- function(connection, ...) DBI::dbExecute(connection, paste(...))

count <- function(connection, ...) {
  as.double(suppressWarnings(DBI::dbGetQuery(connection, paste("SELECT COUNT(*) FROM", ...)))[[1]])
}

# Lives under names that need no quotes, with one impossible row.
policies <- function(n = 300) {
  lives <- as.data.frame(simulate_portfolio(n, seed = 1, ages = c(70, 90)))
  lives$exit[n / 2] <- as.Date("2001-01-20")
  data.frame(
    id = seq_len(n), born = lives$birth, began = lives$entry, ended = lives$exit,
    why = as.character(lives$status), amount = round(lives$amount, 2), sex = as.character(lives$sex)
  )
}

# Written as plain SQL, so that no driver's own conversions decide what the server holds.
put <- function(connection, data, ..., name = "lives") {
  types <- c(
    id = "INTEGER", born = "DATE", began = "DATE", ended = "DATE", why = "VARCHAR(20)",
    amount = "DECIMAL(14, 2)", sex = "VARCHAR(40)"
  )
  types[names(c(...))] <- c(...)
  run(connection, "DROP TABLE IF EXISTS", name)
  run(connection, "CREATE TABLE", name, "(", toString(paste(names(data), types[names(data)])), ")")
  text <- lapply(data, function(x) DBI::dbQuoteString(connection, as.character(x)))
  rows <- paste0("(", do.call(paste, c(text, sep = ",")), ")")
  for (some in split(rows, seq_along(rows) %/% 5000)) {
    run(connection, "INSERT INTO", name, "VALUES", paste(some, collapse = ","))
  }
  data
}

with_roles <- function(make, source, ...) {
  make(source, "began", "ended", "why", birth = "born", id = "id", amount = "amount", ...)
}

open_lives <- function(source, ..., part_rows = 70) {
  with_roles(open_portfolio, source, ..., part_rows = part_rows)
}

# The study is that of `data` in memory, in silence, and its deaths are those of a plain count.
expect_lives <- function(portfolio, data, strata = "sex") {
  expect_warning(cells <- studied(portfolio, strata), NA)
  expect_equal(cells, studied(suppressMessages(with_roles(as_portfolio, data)), strata))
  expect_equal(sum(cells$events), sum(
    data$why == "death" & data$ended >= data$began & data$ended <= "2019-12-31",
    na.rm = TRUE
  ))
}

# The values of a column, as the parts get them.
column_of <- function(portfolio, name, rows = 70) {
  read_database(portfolio$sources[[1]], name, rows, function(fetch) {
    values <- list()
    while (nrow(frame <- fetch())) values <- c(values, list(as.character(frame[[1]])))
    unlist(values)
  })
}
