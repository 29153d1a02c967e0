skip_if_not_installed("xml2")
read_sample <- function(tables, ..., content = "") {
  read_lines_as_table(xtbml_sample(tables, content = content), ...)
}

test_that("select and ultimate tables are joined, with durations from 0 and no empty cell", {
  table <- read_sample(c(xtbml_select, xtbml_by_age))
  expect_equal(table$duration, c(1:3, 0:2))
  expect_equal(table$q, c(0.02, 0.2, 1, 0.03, 0.04, 1))
  expect_identical(age_basis_of(frame_meta(table)), "nearest")
  expect_identical(frame_meta(table)$name, "A & B, ANB")
})

test_that("the scaling factor is a power of ten", {
  scaled <- function(scaling) {
    read_sample(xtbml_sample_table(list(Age = 1), '<Axis><Y t="1">2.5</Y></Axis>', scaling))
  }
  expect_equal(scaled(3)$q, 0.0025)
  expect_refusal(scaled(1000), "file", "ScalingFactor")
})

test_that("one of several tables must be picked", {
  other <- sub("0.2", "0.3", xtbml_by_age, fixed = TRUE)
  expect_refusal(read_sample(c(xtbml_by_age, other)), "file", "2 tables.*part")
  expect_equal(read_sample(c(xtbml_by_age, other), part = 2)$q, c(0.3, 1))
  expect_refusal(read_sample(xtbml_by_age, part = 2), "argument", "part")
})

test_that("axes, steps and content are read from the file, or from the user", {
  monthly <- read_sample(sub("Duration", "Month", xtbml_select))
  expect_identical(rate_unit(frame_meta(monthly)), "month")
  strange <- sub("Age", "Service", xtbml_by_age)
  expect_refusal(read_sample(strange), "file", "Service.*by")
  expect_equal(read_sample(strange, by = "age", age_basis = "next")$age, 62:63)
  expect_false(holds_rates(read_sample(xtbml_by_age, content = "Projection Scale")))
  expect_refusal(read_sample(xtbml_by_age, content = "Selection Factors"), "file", "measure")
  expect_true(is_closed(read_sample(xtbml_by_age, content = "Claim Cost", measure = "q")))
})

test_that("the stated basis wins over one that is only mentioned", {
  expect_identical(soa_age_basis(c("From the ANB table. Basis: Age Last Birthday", "ANB")), "last")
  expect_identical(soa_age_basis(c("", "Age Next Birthday")), "next")
  expect_null(soa_age_basis("Albania"))
})

test_that("an axis may end where it does not say, but may have no gap", {
  expect_message(table <- read_sample(xtbml_by_age[-6]), "declared from 62 to 63.*62 to 62")
  expect_equal(table$q, 0.2)
  expect_message(table <- read_sample(sub(">63<", ">62<", xtbml_by_age)), "run from 62 to 63")
  expect_equal(table$age, 62:63)
  expect_refusal(read_sample(sub('t="63"', 't="64"', xtbml_by_age)), "file", "lacks Age 63")
  expect_refusal(read_sample(sub(' t="63"', "", xtbml_by_age)), "file", "has nothing")
  expect_refusal(read_sample(sub(">[0-9.]+</Y", "></Y", xtbml_by_age)), "file", "only empty")
})

test_that("a stated basis means policy ages, but for a population by age last birthday", {
  skip_if_not_installed("xml2")
  attained <- function(basis, content, ...) {
    lines <- sub("ANB", basis, xtbml_sample(xtbml_by_age, content = content))
    attained_age_of(frame_meta(expect_silent(read_lines_as_table(lines, ...))))
  }
  expect_identical(attained("ANB", "Annuitant Mortality"), "policy")
  expect_identical(attained("ALB", "Annuitant Mortality"), "policy")
  expect_identical(attained("ANB", "Population Mortality"), "policy")
  expect_identical(attained("ALB", "Population Mortality"), "exact")
  expect_identical(attained("", "Annuitant Mortality"), "exact")
  expect_identical(attained("ANB", "Annuitant Mortality", attained_age = "exact"), "exact")
  ultimate <- ultimate_table(read_lines_as_table(soa_export_sample))
  expect_identical(attained_age_of(frame_meta(ultimate)), "policy")
})
