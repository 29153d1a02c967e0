test_that("q, mu and survivors make the same table", {
  from_q <- as_rate_table(data.frame(age = 0:2, q = c(0.1, 0.5, 1)))
  expect_equal(as_rate_table(data.frame(age = 0:2, mu = -log(c(0.9, 0.5, 0)))), from_q)
  expect_equal(as_rate_table(data.frame(age = 0:3, lx = c(1e5, 9e4, 45000, 0))), from_q)
  expect_equal(as_rate_table(as.data.frame(from_q)), from_q)
  expect_identical(as_rate_table(from_q), from_q)
})

test_that("a table can be described again", {
  expect_message(table <- as_rate_table(gompertz_rates(name = "A"), age_basis = "nearest"), "exact")
  expect_equal(table, gompertz_rates(name = "A", age_basis = "nearest", attained_age = "exact"))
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

attained <- function(table) attained_age_of(frame_meta(table))

test_that("a table by age is exact, which is said where published tables are not", {
  expect_identical(attained(expect_silent(gompertz_rates())), "exact")
  expect_message(
    table <- gompertz_rates(age_basis = "nearest"), "policy",
    class = "lexigrad_message_attained_age"
  )
  expect_identical(attained(table), "exact")
  expect_silent(as_rate_table(table, name = "Again"))
  expect_silent(gompertz_rates(age_basis = "next", attained_age = "exact"))
  policy <- expect_silent(gompertz_rates(age_basis = "nearest", attained_age = "policy"))
  expect_output(print(policy), "age nearest birthday at entry, plus policy years")
  expect_identical(attained(as_rate_table(policy, name = "Again")), "policy")
  expect_equal(as_rate_table(table, attained_age = "policy"), policy)
  expect_refusal(gompertz_rates(attained_age = "issue"), "argument", "attained_age")
})

test_that("select rates are by policy age, and ultimate ones follow off the last birthday", {
  kinds <- function(table) c(attained(table), attained(ultimate_table(table)))
  expect_identical(kinds(select_rates()), c("policy", "exact"))
  expect_identical(kinds(as_rate_table(select_rates(), name = "Again")), c("policy", "exact"))
  expect_identical(kinds(select_rates(attained_age = "policy")), c("policy", "policy"))
  expect_identical(kinds(expect_silent(select_rates(age_basis = "next"))), c("policy", "policy"))
})

test_that("crude rates keep their experience's attained age", {
  counts <- data.frame(age = 60, entry_age = 55, events = 1, central = 100)
  crude <- function(...) crude_rates(as_experience(counts, ..., age_basis = "nearest"))
  expect_identical(attained(as_rate_table(crude("age", attained_age = "policy"))), "policy")
  expect_identical(attained(expect_silent(as_rate_table(crude(c("age", "entry_age"))))), "exact")
})

test_that("the attained age survives every format", {
  for (package in c("xml2", "readxl", "writexl")) skip_if_not_installed(package)
  tables <- list(
    gompertz_rates(attained_age = "policy"), select_rates(), select_rates(age_basis = "nearest"),
    gompertz_rates(age_basis = "nearest", attained_age = "exact"),
    select_rates(attained_age = "exact")
  )
  for (table in tables) {
    for (extension in c(".csv", ".xlsx", ".xml")) {
      file <- withr::local_tempfile(fileext = extension)
      write_rate_table(table, file)
      expect_equal(expect_silent(read_rate_table(file)), table)
      expect_identical(attained(read_rate_table(file, attained_age = "policy")), "policy")
    }
  }
})

test_that("a table may have three axes, which XTbML cannot hold", {
  axes <- list(entry_age = 60:61, duration = 0:1, age = 70:71)
  table <- grid_rates(axes, function(entry_age, duration, age) (entry_age + duration + age) / 1e3)
  expect_equal(table$q, (table$entry_age + table$duration + table$age) / 1e3)
  expect_equal(read_lines_as_table(written_lines(table)), table)
  expect_refusal(written_lines(table, ".xml"), "limit", "XTbML holds one or two axes")
})

test_that("a table cut to one stratum can drop it", {
  table <- as_rate_table(data.frame(age = 60, sex = c("F", "M"), q = 1:2 / 10), strata = "sex")
  expect_named(as_rate_table(table[1, ], strata = NULL), c("age", "q", "mu", "lx"))
})

test_that("a reshaped table remembers its months, unless they were changed", {
  table <- as_rate_table(data.frame(duration = c(0, 12), q = 0.1), step = "month")
  expect_equal(as_rate_table(transform(table, note = 1)), table)
  expect_refusal(as_rate_table(transform(table, duration = duration / 12)), "units", "step")
})
