test_that("curves of parts are those of the whole", {
  data <- extract()
  parts <- opened(write_extract(data), part_rows = 150)
  curve <- function(portfolio, ...) {
    suppressWarnings(suppressMessages(kaplan_meier(portfolio, "death", ...)))
  }
  expect_equal(curve(parts, strata = "sex"), curve(loaded(data), strata = "sex"))
  expect_equal(
    curve(parts, "age", exit_day = "excluded"), curve(loaded(data), "age", exit_day = "excluded")
  )
  ages <- with_seed(1, data.frame(from = round(runif(200, 60, 70), 1), died = rbinom(200, 1, 0.5)))
  ages$to <- ages$from + 1:200 / 10
  numeric <- open_portfolio(write_extract(ages), "from", "to", "died", part_rows = 50)
  expect_equal(kaplan_meier(numeric, 1), kaplan_meier(as_portfolio(ages, "from", "to", "died"), 1))
})

test_that("statuses and emptiness are judged on the whole", {
  data <- extract(200)
  parts <- opened(write_folder(split(data, data$Why)))
  said <- function(portfolio) {
    conditions_of(suppressMessages(exposure(portfolio, c("death", "lost"))))$said
  }
  expect_match(said(parts), "lost")
  expect_identical(said(parts), said(loaded(data)))
  expect_error(studied(parts, from = "2019-12-31", exit_day = "excluded"), "No record is at risk")
})

test_that("the limits on cells hold for the sum of the parts", {
  tally <- function(key, values) {
    list(cells = setNames(data.frame(values, 1), c(key, "n")), emptied = 0)
  }
  for (key in c("age", "time")) {
    add <- study_job(NULL, NULL, key, character(), limit = 3)$add
    expect_identical(add(tally(key, 1:2), tally(key, 2:3))$cells$n, c(1, 2, 1))
    expect_error(add(tally(key, 1:2), tally(key, 3:4)), class = "lexigrad_error_limit")
  }
})
