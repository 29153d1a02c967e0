test_that("numbers are years, from birth at 0 unless it is given", {
  ages <- with_roles(list(entry = 60:61, exit = c(62.5, Inf), status = 1:0))
  expect_identical(as.list(ages)[time_roles], list(
    entry = c(60, 61), exit = c(62.5, NA), birth = c(0, 0), origin = c(60, 61)
  ))
  years <- with_roles(list(entry = "2015,5", exit = "2016,25", birth = "1950", status = 1))
  expect_identical(c(years$entry, years$exit, years$birth), c(2015.5, 2016.25, 1950))
})

test_that("stand-ins mean in force, and a far exit does not", {
  exits <- c("9999-12-31", "2999-12-31", "2099-12-31", "0001-01-01", "0000-00-00", "5009-05-06")
  portfolio <- plain_records(exit = exits)
  expect_identical(format(portfolio$exit), c(rep(NA, 5), "5009-05-06"))
  expect_true(all(is.na(plain_records(exit = NA)$exit)))
  open <- function(entry, exit, in_force) {
    is.na(with_roles(list(entry = entry, exit = exit, status = 1), in_force = in_force)$exit)
  }
  dates <- c("2050-12-31", "2021-01-01")
  expect_identical(open("2020-01-01", c("Active", dates[2]), "active"), c(TRUE, FALSE))
  expect_identical(open("2020-01-01", as.Date(dates), dates[1]), c(TRUE, FALSE))
  expect_identical(open("2020-01-01", c("31/12/2050", dates[2]), as.Date(dates[1])), c(TRUE, FALSE))
  expect_identical(open(60, c(-1, 61), -1), c(TRUE, FALSE))
  expect_refusal(open(60, 61, NA), "argument", "in_force")
})

test_that("a column of the wrong kind is an error that names it", {
  expect_refusal(plain_records(entry = letters[1:6]), "data", '`entry` needs dates.*"a"')
  expect_refusal(plain_records(exit = 61:66), "data", "exit.*all dates or all numbers")
  expect_refusal(plain_records(exit = "open"), "data", "in_force")
  expect_refusal(plain_records(amount = "high"), "data", "`amount` needs numbers")
  expect_refusal(plain_records(amount = Sys.Date()), "argument", "amount")
  expect_refusal(
    with_roles(list(entry = 43000, exit = 43100, status = 1)), "ambiguous", "date_origin"
  )
})
