test_that("survival's rate table gives the survival that survexp() does", {
  skip_if_not_installed("survival")
  table <- as_rate_table(survival::survexp.us)
  life <- data.frame(age = 60 * 365.25, sex = "female", year = as.Date("1990-01-01"))
  expected <- function(rates) {
    survival::survexp(~1, life, times = 3652.5, ratetable = rates)$surv
  }
  ours <- survival_probability(table, 60, 10, year = 1990, sex = "female")
  expect_equal(ours, expected(survival::survexp.us), tolerance = 1e-4, ignore_attr = TRUE)

  exported <- export_table(table, "survival")
  expect_true(survival::is.ratetable(exported))
  expect_equal(ours, expected(exported), tolerance = 1e-4, ignore_attr = TRUE)
  expect_equal(as_rate_table(exported), table)
})

test_that("a rate holds until the next cut point, which must be a whole year", {
  make <- function(cuts, type = 2) {
    rates <- array(1:2 / 365.25, 2, list(age = cuts))
    structure(rates, type = type, cutpoints = list(cuts * 365.25), class = "ratetable")
  }
  expect_equal(as_rate_table(make(c(0, 3)))$mu, c(1, 1, 1, 2))
  expect_refusal(as_rate_table(make(c(0, 0.5))), "argument", "whole years")
  expect_refusal(as_rate_table(make(0:1, NULL)), "argument", "type")
})

test_that("tables that another package would misread are refused", {
  expect_refusal(export_table(select_rates(), "survival"), "units", "by age")
  expect_refusal(export_table(gompertz_rates(c(60, 62)), "survival"), "range", "age = 61")
  expect_refusal(export_table(gompertz_rates(), "lifecontingencies"), "range", "not closed")
  expect_refusal(export_table(gompertz_rates(c(60, 62)), "MortalityTables"), "range", "gaps")
  expect_refusal(export_table(select_rates(), "MortalityTables"), "argument", "entry_age")
  expect_refusal(export_table(select_rates(), "MortalityTables", entry_age = 1:2), "argument")
  expect_refusal(export_table(select_rates(), "MortalityTables", entry_age = 9), "range")
})

test_that("one line is picked from a table with more", {
  expect_equal(single_line(select_rates(), list(entry_age = 61))$mu, select_rates()$mu[6:9])
  by_year <- improve_table(gompertz_rates(60:62), 0.1, 2020, year = 2020:2025)
  line <- single_line(by_year, list(birth_year = 1959))
  expect_equal(line$start, 61)
  expect_equal(1 - exp(-line$mu), gompertz_rates(61:62)$q * c(1, 0.9))
})

test_that("a life table of lifecontingencies' shape comes in closed", {
  home <- new.env()
  slots <- c(x = "numeric", lx = "numeric", name = "character")
  make <- methods::setClass("lifetable", slots = slots, where = home)
  withr::defer(methods::removeClass("lifetable", where = home))
  table <- as_rate_table(make(x = c(0, 1, 2), lx = c(100, 80, 20), name = "Theirs"))
  expect_equal(table$q, c(0.2, 0.75, 1))
  expect_identical(frame_meta(table)$name, "Theirs")
})

test_that("an open last age goes out with its force", {
  table <- as_rate_table(data.frame(age = c("84", "85+"), mu = c(0.1, 0.16)))
  alive <- exp(-cumsum(single_line(table, list())$mu))
  expect_equal(sum(alive), exp(-0.1) / (1 - exp(-0.16)))
  expect_equal(as.vector(export_table(table, "survival")) * 365.25, c(0.1, 0.16))
})

test_that("policy ages are converted for survival, and pointed out for the others", {
  table <- gompertz_rates(attained_age = "policy")
  expect_message(rates <- export_table(table, "survival"), class = "lexigrad_message_attained_age")
  expect_equal(as.vector(rates)[-1] * 365.25, table$mu[-1] * exp(-0.05), tolerance = 0.002)
  expect_message(tell_ages_lost(frame_meta(table), "MortalityTables"), '"policy"')
  expect_silent(tell_ages_lost(frame_meta(gompertz_rates()), "MortalityTables"))
})
