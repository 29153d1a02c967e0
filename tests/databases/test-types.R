test_drivers("large ids stay distinct, or are told", function(connection, driver) {
  kinds <- c(BIGINT = "123456789012345", "DECIMAL(20)" = "12345678901234567")
  if (driver == "RSQLite") kinds <- kinds[1]
  if (driver %in% mariadb) {
    kinds <- c(kinds, "BIGINT UNSIGNED" = "18446744073709550", "INT UNSIGNED" = "4000000")
  }
  for (type in names(kinds)) {
    data <- policies()
    # The large ones start after the first part.
    data$id <- c(1:100, paste0(kinds[[type]], 101:300))
    put(connection, data, id = type)
    portfolio <- open_lives(connection, table = "lives")
    expect_lives(portfolio, data)
    expect_warning(expect_identical(column_of(portfolio, "id"), data$id), NA)

    expect_warning(portfolio <- open_lives(connection, query = "SELECT * FROM lives"), NA)
    expect_lives(portfolio, data)
    found <- conditions_of(column_of(portfolio, "id"))
    expect_identical(length(found$said), as.integer(anyDuplicated(found$value) > 0))
    if (!driver %in% mariadb) expect_identical(found$value, data$id)
    if (length(found$said)) {
      cast <- sub("(?s).*`(CAST.*)`.*", "\\1", found$said, perl = TRUE)
      query <- paste("SELECT", cast, ", born, began, ended, why, amount FROM lives")
      expect_identical(column_of(open_lives(connection, query = query), "id"), data$id)
    }
  }
})

test_drivers("no setting of bigint merges ids in silence", function(connection, driver) {
  data <- policies()
  data$id <- paste0("123456789012345", 101:400)
  put(connection, data, id = "BIGINT")
  for (bigint in c("integer", "numeric", "character")) {
    set <- local_connection(driver, bigint = bigint)
    expect_identical(column_of(open_lives(set, table = "lives"), "id"), data$id)
    found <- conditions_of(column_of(open_lives(set, query = "SELECT * FROM lives"), "id"))
    expect_identical(found, list(value = data$id, said = character()))
  }
}, c("RSQLite", "RPostgres", "odbc", "RMariaDB"))

both_ways <- function(connection, ...) {
  list(
    open_lives(connection, table = "lives", ...),
    open_lives(connection, query = "SELECT * FROM lives", ...)
  )
}

test_drivers("amounts, padded text and accents come out right", function(connection, driver) {
  data <- policies()
  data$sex <- c("F", "\u00e9t\u00e9", "\u7537")
  data$amount[1:2] <- c(1.23, 123456789012.34)
  put(connection, data, sex = "CHAR(8)", why = "CHAR(12)")
  for (portfolio in both_ways(connection)) {
    expect_lives(portfolio, data)
    expect_equal(as.double(column_of(portfolio, "amount")), data$amount, tolerance = 1e-14)
  }
})

test_drivers("a first part may hold nothing but NULL", function(connection, driver) {
  data <- policies()
  data[1:140, c("ended", "sex")] <- NA
  data$why[1:140] <- "in force"
  put(connection, data)
  for (portfolio in both_ways(connection)) expect_lives(portfolio, data)
})

test_drivers("a boolean tells the events", function(connection, driver) {
  data <- policies()
  put(connection, transform(data, why = as.integer(why == "death")), why = "BOOLEAN")
  event <- if (driver %in% c("RPostgres", "RPostgreSQL")) TRUE else 1
  cells <- suppressWarnings(suppressMessages(
    exposure(open_lives(connection, table = "lives"), event, to = "2030-01-01")
  ))
  expect_equal(sum(cells$events), sum(data$why[-150] == "death"))
})

test_drivers("a timestamp falls on its own day in any session", function(connection, driver) {
  data <- policies()
  stamped <- transform(data, began = paste(began, c("00:00:00", "23:30:00", "00:30:00")))
  put(connection, stamped, began = if (driver %in% postgres) "TIMESTAMP" else "DATETIME")
  for (zone in c("UTC", "America/Los_Angeles", "Asia/Tokyo")) {
    withr::local_timezone(zone)
    for (portfolio in both_ways(connection)) expect_lives(portfolio, data)
  }
})

test_drivers("an instant falls on its day in the zone asked for", function(connection, driver) {
  data <- policies()
  put(connection, transform(data, began = paste(began, "00:30:00+09")), began = "TIMESTAMPTZ")
  withr::local_timezone("America/Los_Angeles")
  for (portfolio in both_ways(connection, tz = "Asia/Tokyo")) expect_lives(portfolio, data)
}, postgres)

test_drivers("a stand-in for no exit is in force", function(connection, driver) {
  data <- policies()
  data$ended[1:90] <- NA
  data$why[1:90] <- "in force"
  none <- if (driver %in% postgres) "infinity" else "0000-00-00"
  for (type in c("DATE", if (driver %in% postgres) "TIMESTAMP" else "DATETIME")) {
    written <- transform(data, ended = replace(format(ended), 1:90, c(none, "9999-12-31")))
    put(connection, written, ended = type)
    for (portfolio in both_ways(connection)) expect_lives(portfolio, data)
  }
})

test_drivers("a table's date without a day is read as its text is", function(connection, driver) {
  data <- transform(policies(), born = replace(format(born), 1:2, c("1935-00-00", "1935-04-00")))
  put(connection, data)
  expect_identical(column_of(open_lives(connection, table = "lives"), "born"), data$born)
}, mariadb)

test_drivers("PostgreSQL's own types and settings do no harm", function(connection, driver) {
  run(connection, "DROP TYPE IF EXISTS gender CASCADE")
  run(connection, "CREATE TYPE gender AS ENUM ('F', 'M')")
  data <- put(connection, policies(), sex = "gender", amount = "MONEY")
  if (driver == "RPostgreSQL") run(connection, "SET DateStyle = 'SQL, DMY'")
  for (portfolio in both_ways(connection)) expect_lives(portfolio, data)
}, postgres)

test_that("a database in Latin-1 gives its accents through each driver", {
  run(local_connection("RPostgres"), "CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0")
  data <- transform(policies(), sex = c("F", "\u00e9t\u00e9"))
  put(local_connection("RPostgres", "latin"), data)
  for (driver in postgres) {
    portfolio <- open_lives(
      local_connection(driver, "latin"),
      query = "SELECT * FROM lives WHERE sex = ?", params = list(data$sex[2])
    )
    expect_lives(portfolio, data[data$sex != "F", ])
  }
})

test_drivers("Unix seconds are read as their days", function(connection, driver) {
  data <- policies()
  dated <- c("born", "began", "ended")
  seconds <- data
  seconds[dated] <- lapply(data[dated], function(x) bit64::as.integer64(unclass(x)) * 86400L)
  put(connection, seconds, born = "BIGINT", began = "BIGINT", ended = "BIGINT")
  for (portfolio in both_ways(connection)) expect_lives(portfolio, data)
})
