placed <- function(portfolio, table, at = NULL, amount = NULL) {
  valued_lives(portfolio, list(table), at, amount)
}

test_that("records in force are placed by the calendar, on the table's age basis", {
  lives <- placed(five_claims(), continuance_rates(), "2020-06-16", "pay")
  expected <- data.frame(row = 1:3, entry_age = c(41, 40, 42), duration = c(3, 2.5, 0))
  expect_equal(lives$records, expected)
  expect_equal(lives$amount, c(100, 200, 300))
  nearest <- placed(five_claims(), continuance_rates("week", age_basis = "nearest"), "2020-06-16")
  expect_equal(nearest$records$entry_age, c(41, 41, 43))
  expect_equal(nearest$records$duration, c(92, 76, 0) / 7)
  tables <- lapply(list(list(year = 1:2), list(birth_year = 1)), function(axis) {
    grid_rates(c(list(age = 40), axis), function(...) 0.1)
  })
  aged <- valued_lives(five_claims(), tables, as.Date("2020-06-16"), NULL)$records
  expect_equal(aged$age, c(41 + 92 / 365, 41 + 46 / 365, 42 + 289 / 366))
  expect_equal(c(aged$year[1], aged$birth_year), c(2020, 1979, 1979, 1977))
})

test_that("numeric times are placed in years", {
  data <- data.frame(from = c(2000.25, 2001), to = NA_real_, status = "open", born = 1959.5)
  portfolio <- as_portfolio(data, "from", "to", "status", birth = "born")
  lives <- placed(portfolio, continuance_rates(age_basis = "nearest"), 2000.5)
  expect_equal(lives$records, data.frame(row = 1L, entry_age = 41, duration = 3))
})

test_that("what cannot be placed or priced is refused", {
  table <- continuance_rates()
  expect_refusal(placed(list(), table), "argument", "portfolio")
  expect_refusal(placed(five_claims(), table), "argument", "`at`")
  expect_refusal(placed(five_claims(), table, "2000-01-01"), "range", "No record")
  expect_refusal(placed(five_claims(), table, "2020-06-01", "pay"), "data", "row 4")
  expect_refusal(placed(five_claims(), table, "2020-06-01", "status"), "argument", "numeric")
  unborn <- five_claims()[c("entry", "exit", "status", "origin")]
  expect_refusal(placed(unborn, table, "2020-06-16"), "column", "birth")
  expect_refusal(placed(data.frame(entry_age = 40), table), "column", "duration")
  expect_refusal(placed(data.frame(x = 60), three_ages()), "column", "age")
  expect_refusal(placed(data.frame(age = c(60, NA)), three_ages()), "data", "row 2")
  expect_refusal(placed(data.frame(age = 60), three_ages(), "2020-01-01"), "argument", "`at`")
})
