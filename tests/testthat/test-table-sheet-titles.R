by_year <- function(scale = 1) {
  c("Age,2019,2020", joined(sheet_ages, scale * made_q(year = 2019), scale * made_q()))
}

test_that("a title says what the values are, where they bear it out", {
  rows <- c("Age,Men,Women", joined(sheet_ages, men$qx, women$qx))
  expect_made(quietly_read(c("Table 3: probability of dying, 2020", rows)), sexes)
  expect_message(table <- read_lines_as_table(rows), "read as probabilities")
  expect_made(table, sexes)
  expect_made(quietly_read(rows, measure = "q"), sexes)
  expect_made(suppressMessages(read_lines_as_table(c("Rates with improvement", rows))), sexes)
  central <- quietly_read(c("Central death rates", rows))
  expect_equal(central$mu[central$sex == "male"], made_q())
  lived <- c("Age,Men,Women", joined(sheet_ages, men$Lx, women$Lx))
  expect_refusal(read_lines_as_table(lived), "column", "measure")
  expect_refusal(read_lines_as_table(c("Life expectancy", rows)), "column", "measure")
})

test_that("years are of birth where the titles say so", {
  expect_made(quietly_read(c("Period mortality rates (qx)", by_year())), year = 2019:2020)
  expect_message(table <- read_lines_as_table(c("Cohort qx", by_year())), "years of birth")
  expect_named(table[1:2], c("age", "birth_year"))
  expect_made(quietly_read(c("Cohort qx", by_year()), by = c("age", "year")), year = 2019:2020)
  expect_named(quietly_read(c("qx", ",Year of birth", by_year()))[1:2], c("age", "birth_year"))
  expect_message(read_lines_as_table(c("qx", by_year())), "calendar years")
  either <- c("Period and cohort qx", by_year())
  expect_refusal(read_lines_as_table(either), "column", "birth_year")
  expect_made(quietly_read(either, by = c("age", "year")), year = 2019:2020)
})

test_that("a title's scale is applied where the values need it", {
  lines <- c("Period mortality rates (qx) per 100,000", by_year(1e5))
  expect_message(table <- read_lines_as_table(lines), "per 100,000")
  expect_made(table, year = 2019:2020)
})

test_that("survivors show the scale of the probabilities beside them", {
  lines <- c("Age,qx,lx", joined(sheet_ages, 1000 * made_q(), men$lx))
  expect_message(table <- read_lines_as_table(lines), "per 1,000")
  expect_made(table)
})

test_that("an improvement scale is never read as rates", {
  rows <- c(",2015,2016+", "\u2264 20,0.02,0.01", "21,0.03,0.02", "22,0.04,0.03")
  scale <- quietly_read(c("Scale MP-2016, Males", rows), by = "age")
  table <- as_rate_table(data.frame(age = 19:22, q = 0.1))
  improved <- improve_table(table, scale, 2014, year = 2017)
  expect_equal(improved$q, 0.1 * c(0.98, 0.98, 0.97, 0.96) * c(0.99, 0.99, 0.98, 0.97)^2)
  untitled <- c("Age,2015,2016", "60,0.02,-0.01", "61,0.03,0.02")
  expect_refusal(suppressMessages(read_lines_as_table(untitled)), "column", "improvement")
})

test_that("ages may run across the sheet", {
  lines <- c(
    "Quotients de mortalit\u00e9", paste(c("Ann\u00e9e", paste(sheet_ages, "ans")), collapse = ";"),
    paste(c(2019, made_q(year = 2019)), collapse = ";"), paste(c(2020, made_q()), collapse = ";")
  )
  expect_made(quietly_read(lines), year = 2019:2020)
  expect_made(quietly_read(c(toString(c("Age", sheet_ages)), toString(c("qx", men$qx)))))
})
