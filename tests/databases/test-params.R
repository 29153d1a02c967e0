test_drivers("values of every kind select their rows", function(connection, driver) {
  data <- policies()
  data$sex[1:60] <- c("x' OR '1' = '1", "a\\", "\u00e9?sex $1")
  data$code <- as.character(data$id %% 3)
  data$big <- paste0("90071992547409", 92 + data$id %% 2)
  data$flag <- data$id %% 2
  data$stamp <- paste("2020-01-01", c("09:00:00", "15:00:00"))
  put(connection, data, code = "VARCHAR(5)", big = "BIGINT", flag = "BOOLEAN",
      stamp = if (driver %in% postgres) "TIMESTAMP" else "DATETIME")
  selects <- function(where, params, rows) {
    query <- paste("SELECT id, born, began, ended, why, amount, sex FROM lives WHERE", where)
    expect_warning(portfolio <- open_lives(connection, query = query, params = params), NA)
    expect_identical(column_of(portfolio, "id"), as.character(which(rows)), label = where)
  }
  day <- sort(data$began)[200]
  for (sex in data$sex[1:3]) selects("sex = ?sex", list(sex = sex), data$sex == sex)
  selects("sex = ? AND id > ?", list(factor("F"), 100L), data$sex == "F" & data$id > 100)
  selects("began >= ?day", list(day = day), data$began >= day)
  selects("began = ?day", list(day = data.table::as.IDate(day)), data$began == day)
  selects(
    "?day IS NULL OR (began <= ?day AND born < ?day)", list(day = day), data$began <= day
  )
  selects("?a IS NULL AND (?b IS NULL OR sex = ?b)", list(b = "F", a = NA), data$sex == "F")
  selects("id > ?n", list(n = 100.5), data$id > 100.5)
  selects("id > 5-?n", list(n = -100), data$id > 105)
  selects("amount < ?n", list(n = 1e5), data$amount < 1e5)
  selects("flag = ?flag", list(flag = TRUE), data$flag == 1)
  selects("big = ?big", list(big = bit64::as.integer64("9007199254740993")), data$id %% 2 == 1)
  noon <- as.POSIXct("2020-01-01 12:00", "UTC")
  selects("stamp > ?noon", list(noon = noon), data$id %% 2 == 0)
  selects("id IN ?ids", list(ids = DBI::SQL("(1, 2)")), data$id <= 2)
  selects("id > 0 ORDER BY id LIMIT ?n", list(n = 20), data$id <= 20)
  selects("sex <> '?a' /* ?b ' */ AND id < ?n -- ?c", list(n = 9), data$id < 9)
  if (!driver %in% postgres) selects("code = ?code", list(code = 2), data$code == "2")
  if (driver != "RSQLite") selects("began >= DATE ?day", list(day = format(day)), data$began >= day)
  if (driver %in% mariadb) selects("sex <> 'it\\'s ?a' AND id < ? # ?", list(9), data$id < 9)
  if (driver %in% postgres) {
    selects("sex <> $$it's ?a$$ AND id = ANY(ARRAY[1, ?n])", list(n = 2L), data$id <= 2)
  }
})

test_drivers("values are bound, and not written into the query", function(connection, driver) {
  data <- put(connection, policies())
  portfolio <- open_lives(
    connection, query = "SELECT * FROM lives WHERE sex = ?sex AND began > ?day AND id > ?n",
    params = list(sex = "F", day = as.Date("1999-01-01"), n = 7)
  )
  expect_length(open_databases[[portfolio$sources[[1]]$key]]$statement$values, 3)
  expect_lives(portfolio, data[data$sex == "F" & data$id > 7, ])
}, c("RSQLite", "RPostgres", "odbc", "RMariaDB"))

test_that("RPostgres's own placeholders work too", {
  connection <- local_connection("RPostgres")
  data <- put(connection, policies())
  query <- "SELECT * FROM lives WHERE sex = $1"
  expect_lives(open_lives(connection, query = query, params = list("F")), data[data$sex == "F", ])
})
