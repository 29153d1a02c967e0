test_that("each entry age runs on through the ultimate rates", {
  table <- select_rates()
  expect_equal(table$q[table$entry_age == 60], c(0.01, 0.02, 0.2, 0.3, 1))
  expect_equal(table$q[table$entry_age == 61], c(0.03, 0.04, 0.3, 1))
  expect_true(is_closed(table))
  expect_equal(ultimate_table(table)$q, c(0.1, 0.2, 0.3, 1))
})

test_that("a select rate of 1 ends its line, and a gap before the ultimate rates leaves it open", {
  select <- data.frame(entry_age = c(50, 60), duration = 0, q = c(0.1, 1))
  table <- as_rate_table(select, ultimate = data.frame(age = 61:62, q = c(0.5, 1)))
  expect_equal(table$q, c(0.1, 1))
  expect_false(is_closed(table))
})

test_that("strata find their own ultimate rates", {
  select <- data.frame(sex = c("F", "M"), entry_age = 60, duration = 0, q = 0.01)
  ultimate <- data.frame(sex = c("M", "F"), age = 61, q = c(0.2, 0.1))
  table <- as_rate_table(select, strata = "sex", ultimate = ultimate)
  expect_equal(table$q, c(0.01, 0.1, 0.01, 0.2))
  expect_equal(ultimate_table(subset(table, sex == "M"))$q, 0.2)
  expect_refusal(as_rate_table(select, strata = "sex", ultimate = ultimate[1, ]), "range")
})

test_that("a table that was cut is no longer split into parts", {
  expect_equal(select_parts(select_rates())$select$q, 1:4 / 100)
  expect_null(select_parts(subset(select_rates(), duration < 3)))
  expect_null(select_parts(gompertz_rates()))
})

test_that("parts that do not fit are refused", {
  expect_refusal(ultimate_table(gompertz_rates()), "argument", "no ultimate")
  expect_refusal(select_rates(step = "month"), "units", "years")
  select <- select_parts(select_rates())$select
  nearest <- gompertz_rates(age_basis = "nearest", attained_age = "policy")
  expect_refusal(as_rate_table(select, ultimate = nearest), "units", "change_age_basis")
})

test_that("exact entry ages spend half of each later year at each of two exact ages", {
  select <- exact_select(data.frame(entry_age = 60, duration = 0, mu = 0.01))
  rates <- data.frame(age = 61:64, mu = c(0.1, 0.11, 0.12, Inf))
  table <- join_ultimate(select, as_rate_table(rates))
  expect_equal(table$mu[1:3], c(0.01, 0.105, 0.115))
  expect_true(is_closed(table))
  expect_equal(add_loading(table)$mu, table$mu)
  expect_equal(select_parts(table)$ultimate$mu, rates$mu)
  by_policy <- join_ultimate(select, as_rate_table(rates, attained_age = "policy"))
  expect_equal(by_policy$mu, c(0.01, rates$mu))
})

test_that("a select table of format 1 keeps the join that it was made with", {
  as_stored <- function(table) {
    meta <- frame_meta(table)
    if (!is.null(meta$ultimate)) meta$ultimate <- as_stored(meta$ultimate)
    meta[c("axes", "step", "unit", "age_basis")] <- list(NULL, "year", "year", "last")
    meta$axes <- NULL
    meta$format_version <- 1L
    structure(table, meta = meta)
  }
  stored <- as_stored(select_rates(0.4))
  expect_equal(select_parts(stored)$select$q, 1:4 / 100)
  expect_equal(ultimate_table(stored)$q, 1:4 / 10)
  expect_equal(close_table(stored, "last_age")$q[1:6], c(0.01, 0.02, 0.2, 0.3, 0.4, 1))
  expect_equal(as_rate_table(stored, name = "renamed")$q, stored$q)
  file <- withr::local_tempfile(fileext = ".csv")
  write_rate_table(stored, file)
  expect_equal(read_rate_table(file)$q, stored$q)
})
