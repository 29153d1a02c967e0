dated_lives <- function(n = 80) {
  data <- extract(n)
  data$text <- data$Issued
  data$number <- as.Date(data$Issued)
  data
}

test_that("a date is bound as its column holds it", {
  data <- dated_lives()
  connection <- local_database(data)
  days <- sort(data$number)[c(20, 60)]
  selects <- function(where, rows, params = list(a = days[1])) {
    expect_warning(found <- selected_ids(connection, where, params), NA)
    expect_identical(found, data$Id[rows], label = where)
  }
  later <- data$number >= days[1]
  for (column in c("text", "number")) {
    selects(paste(column, ">= ?a"), later)
    selects(paste("?a >", column), !later)
    selects(paste(column, "IN (?a)"), data$number == days[1])
    selects(paste("?a IS NULL OR", column, ">= ?a"), later)
    for (other in c("text", "number")) {
      where <- paste(column, ">= ? AND", other, "<= ?")
      selects(where, later & data$number <= days[2], as.list(days))
    }
  }
  selects("number >= ?a AND text >= ?a", later)
  selects("number - ?a >= 0", later)
  selects("julianday(text) >= julianday(?a)", later)
  selects("date(number * 86400, 'unixepoch') >= ?a", later)
  selects("text >= ?a", rep(TRUE, 80), list(a = as.Date("1900-01-01")))
  expect_identical(
    selected_ids(connection, "number >= ?", list(days[1])),
    DBI::dbGetQuery(connection, "SELECT Id FROM lives WHERE number >= ?", list(days[1]))$Id
  )
})

test_that("a date is settled by rows far into the result", {
  data <- dated_lives()[rep(1:80, 20), ]
  data$Id <- seq_len(1600)
  data[1:1500, c("text", "number")] <- NA
  connection <- local_database(data)
  day <- stats::median(data$number, na.rm = TRUE)
  for (column in c("text", "number")) {
    found <- selected_ids(connection, sprintf("%1$s IS NULL OR %1$s >= ?", column), list(day))
    expect_identical(found, which(is.na(data$number) | data$number >= trunc(day)))
  }
})

test_that("a date-time is bound as its column holds it", {
  data <- dated_lives()
  data$number <- as.POSIXct("2020-01-01", "UTC") + 3600 * 1:80
  data$text <- format(data$number, "%Y-%m-%d %H:%M:%S")
  connection <- local_database(data)
  for (where in c("number > ?", "text > ?")) {
    expect_identical(selected_ids(connection, where, list(data$number[30])), data$Id[31:80])
  }
})

test_that("a date that fills a column takes the form of its other values", {
  data <- dated_lives()
  data$number[1:10] <- NA
  query <- "SELECT *, COALESCE(number, ?) AS filled FROM lives"
  source <- opened(local_database(data), query = query, params = list(.Date(5)))$sources[[1]]
  expect_identical(read_database(source, "filled", 10, function(get) get()$filled), rep(5, 10))
})

test_that("a date that cannot be settled is told", {
  data <- dated_lives()
  data$number <- as.double(data$number) * 86400
  connection <- local_database(data)
  day <- list(as.Date("2012-01-01"))
  expect_warning(selected_ids(connection, "number > ?", day), "changes no row")
  expect_warning(selected_ids(connection, "text > ? ORDER BY random()", day), "rows vary")
})
