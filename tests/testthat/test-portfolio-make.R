test_that("roles are renamed, other columns kept, and the source left alone", {
  data <- sample_policies()
  portfolio <- expect_silent(as_policies(data))
  expect_named(portfolio, c(portfolio_roles, "Region", ".row"))
  expect_identical(portfolio$entry, new_date(data$Start))
  expect_identical(portfolio$origin, portfolio$entry)
  expect_identical(as.character(portfolio$status), data$Status)
  expect_identical(data, sample_policies())
  expect_identical(unserialize(serialize(portfolio, NULL)), portfolio)
  expect_same_records(with_roles(portfolio[-9]), portfolio)
  again <- as_portfolio(portfolio[3:4, ], "entry", "exit", "status")
  expect_named(
    again, c(portfolio_roles[c(1:3, 5)], paste0("data_", portfolio_roles[4:7]), "Region", ".row")
  )
})

test_that("columns and frames of any class give the same portfolio", {
  data <- sample_policies()
  expected <- as_policies(data)
  recast <- function(cast, ...) as_policies(replace(data, 2:4, lapply(data[2:4], cast)), ...)
  expect_same_records(recast(function(x) factor(format(x, "%d/%m/%Y"))), expected)
  expect_same_records(recast(function(x) as.integer(format(x, "%Y%m%d"))), expected)
  expect_same_records(recast(data.table::as.IDate), expected)
  expect_same_records(recast(as.numeric, date_origin = "1970-01-01"), expected)
  for (zone in c("Pacific/Kiritimati", "Europe/Paris", "Pacific/Pago_Pago")) {
    expect_same_records(recast(function(x) as.POSIXct(format(x), zone)), expected)
    expect_same_records(recast(function(x) as.POSIXlt(as.POSIXct(format(x), zone) + 8e4)), expected)
  }
  factors <- transform(data, Status = factor(Status, c("unused", unique(Status))))
  expect_same_records(as_policies(transform(factors, Capital = factor(Capital))), expected)
  expect_same_records(as_policies(data.table::as.data.table(data)), expected)
  skip_if_not_installed("dplyr")
  expect_same_records(as_policies(dplyr::group_by(dplyr::as_tibble(data), Region)), expected)
})

test_that("a later change by reference to a data.table does not reach the portfolio", {
  data <- data.table::data.table(a = c(60, 61), b = c(62, 63), s = 1, x = c(1, 2))
  portfolio <- as_portfolio(data, "a", "b", "s")
  data.table::set(data, 1L, c("a", "x"), list(99, 99))
  expect_identical(c(portfolio$entry, portfolio$x), c(60, 61, 1, 2))
})

test_that("64-bit integers keep their value", {
  skip_if_not_installed("bit64")
  long <- function(...) bit64::as.integer64(c(...))
  ids <- c("9007199254740993", "9007199254740992")
  portfolio <- with_roles(list(
    entry = long(20200131, 20200201), exit = long(20200301, NA), status = long(1, 0),
    id = long(ids), amount = long(5e9, 1)
  ))
  expect_identical(portfolio$exit, new_date(days_of("2020-03-01", NA)))
  expect_identical(portfolio$id, ids)
  expect_identical(portfolio$amount, c(5e9, 1))
  expect_identical(portfolio$status, factor(1:0))
})

test_that("list and matrix columns are carried through rows set aside", {
  data <- data.frame(a = c(1, 5, 2), b = 3, s = 1)
  data$m <- matrix(1:6, 3)
  data$l <- list(1, "a", 2:3)
  data$a <- scale(data$a, FALSE, FALSE)
  portfolio <- suppressMessages(as_portfolio(data, "a", "b", "s"))
  expect_identical(portfolio$m, matrix(c(1L, 3L, 4L, 6L), 2))
  expect_identical(portfolio$l, list(1, 2:3))
  expect_refusal(as_portfolio(data, "l", "b", "s"), "argument", "entry")
  expect_refusal(as_portfolio(data, "a", "b", "s", id = "m"), "argument", "id")
})

test_that("bad arguments are named", {
  data <- sample_policies()
  expect_refusal(as_portfolio("f.csv", "a", "b", "s"), "argument", "read_portfolio")
  expect_refusal(as_portfolio(data, "Start"), "argument", "exit.*status")
  expect_refusal(as_portfolio(data, "Start", 4, "Status"), "argument", "exit")
  expect_refusal(as_portfolio(data, "Start", "Out", "Status"), "column", "Out")
  expect_refusal(as_policies(data, orign = "Start"), "argument", "orign")
  expect_refusal(as_policies(data, invalid = "drop"), "argument", "invalid")
  expect_refusal(as_policies(data[0, ]), "data", "no rows")
})
