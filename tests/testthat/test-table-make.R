test_that("q, mu and survivors make the same table", {
  from_q <- as_rate_table(data.frame(age = 0:2, q = c(0.1, 0.5, 1)))
  expect_equal(as_rate_table(data.frame(age = 0:2, mu = -log(c(0.9, 0.5, 0)))), from_q)
  expect_equal(as_rate_table(data.frame(age = 0:3, lx = c(1e5, 9e4, 45000, 0))), from_q)
  expect_equal(as_rate_table(as.data.frame(from_q)), from_q)
  expect_identical(as_rate_table(from_q), from_q)
})

test_that("a table can be described again", {
  table <- as_rate_table(gompertz_rates(name = "A"), age_basis = "nearest")
  expect_equal(table, gompertz_rates(name = "A", age_basis = "nearest"))
  expect_equal(as_rate_table(select_rates(), name = "B")$q, select_rates()$q)
  expect_equal(ultimate_table(as_rate_table(select_rates(), name = "B"))$age, 61:64)
})

test_that("a frame of ours keeps its units", {
  meta <- describe_axes("duration", "sex", "month", "nearest")
  rates <- new_frame(list(sex = c("F", "M"), duration = c(0, 0), q = c(0.1, 0.2)), meta = meta)
  expect_identical(frame_meta(as_rate_table(rates))[names(meta)], meta)
})

test_that("q and mu that disagree need a choice", {
  rates <- data.frame(age = 1, q = 0.1, mu = 0.3)
  expect_refusal(as_rate_table(rates), "data", "measure")
  expect_equal(as_rate_table(rates, measure = "mu")$mu, 0.3)
  expect_equal(as_rate_table(rates, measure = "q")$q, 0.1)
})

test_that("a matrix is a wide table", {
  rates <- matrix(1:4 / 10, 2, dimnames = list(age = 60:61, year = 2020:2021))
  table <- as_rate_table(rates, measure = "q")
  expect_equal(table$q[table$age == 60 & table$year == 2021], 0.3)
  expect_refusal(as_rate_table(unname(rates)), "argument", "row names")
})

test_that("bad tables are refused by name", {
  make <- function(...) as_rate_table(data.frame(...))
  expect_refusal(as_rate_table("a"), "argument", "data frame")
  expect_refusal(make(), "data", "no rows")
  expect_refusal(make(size = 1, q = 0.1), "column", "No column is an axis")
  expect_refusal(make(age = 1:3, q = c(0.1, 12, NA)), "data", "rows 2, 3")
  expect_refusal(make(age = 1, q = "0.1"), "argument", "numeric")
  expect_refusal(make(age = c(1, 1), q = 0.1), "data", "repeated.*strata")
  expect_refusal(make(age = c(1.5, -1, 2e9), q = 0.1), "data", "rows 1, 2, 3")
  expect_refusal(make(age = "sixty", q = 0.1), "data", "no band")
  expect_refusal(make(entry_age = 1, q = 0.1), "argument", "runs with time")
  expect_refusal(as_rate_table(data.frame(age = 1, q = 0), strata = "q"), "argument", "labels")
  expect_refusal(as_rate_table(data.frame(age = 1, q = 0), measure = "mu"), "column", "mu")
  expect_refusal(gompertz_rates(stepp = "month"), "argument", "stepp")
})

test_that("a step that the table cannot honour is never passed over in silence", {
  expect_warning(table <- as_rate_table(data.frame(age = 60, q = 0.1), step = "month"), "yearly")
  expect_silent(as_rate_table(table, name = "Renamed"))
})
