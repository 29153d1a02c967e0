# National life tables as they are published. Every rate is checked against a plain read of the
# same file, by the known places of its cells.

published <- function(name) shared_file("data", "published", name)

#' @param table A rate table.
#' @param plain Data frame: the keys of every cell, and `q`.
#' @return The expectation that they hold the same.
expect_same_rates <- function(table, plain) {
  keys <- setdiff(names(plain), "q")
  expect_setequal(setdiff(names(table), c("mu", "lx", "width")), names(plain))
  found <- merge(as.data.frame(table)[names(plain)], plain, by = keys)
  expect_equal(c(nrow(table), nrow(found)), rep(nrow(plain), 2))
  expect_lt(max(abs(found$q.x - found$q.y)), 1e-12)
}

#' @param file String, a workbook.
#' @param sheet,range Strings.
#' @return Data frame of the numbers in that range.
plain_range <- function(file, sheet, range) {
  skip_if_not_installed("readxl")
  as.data.frame(readxl::read_excel(file, sheet, range, FALSE, "numeric", .name_repair = "minimal"))
}

#' @param age,male,female Numeric vectors.
#' @return Data frame of `sex`, `age` and `q`, without empty cells.
by_sex <- function(age, male, female) {
  sex <- rep(c("male", "female"), each = length(age))
  na.omit(data.frame(sex, age, q = c(male, female)))
}

test_that("every period of the United Kingdom's tables is read by its sheet", {
  skip_if_not_installed("readxl")
  file <- published("uk_national_life_tables.xlsx")
  periods <- paste0(2018:1980, "-", 2020:1982)
  expect_equal(expect_error(read_rate_table(file), "sheet")$choices, periods)
  for (sheet in periods) {
    plain <- plain_range(file, sheet, "A7:M107")
    table <- expect_silent(read_rate_table(file, sheet = sheet))
    expect_same_rates(table, by_sex(plain[[1]], plain[[3]], plain[[10]]))
    if (sheet == "2018-2020") expect_equal(table$q[table$age == 65], c(0.008113, 0.012460))
  }
})

test_that("the Social Security tables are read with no argument", {
  file <- published("us_social_security_females.csv.gz")
  table <- expect_silent(read_rate_table(file))
  expect_same_rates(table, setNames(read.csv(file, skip = 4)[1:3], c("year", "age", "q")))
  expect_equal(table$q[table$age == 65 & table$year == 2017], 0.009874)
  expect_equal(table$lx[table$age == 1 & table$year == 1900], 88031, tolerance = 1e-4)
})

test_that("the German table is read with no argument", {
  file <- published("germany_2022_2024.csv")
  table <- expect_silent(read_rate_table(file))
  plain <- read.csv2(text = readLines(file)[11:111], header = FALSE)
  expect_same_rates(table, by_sex(0:100, plain[[2]], plain[[16]]))
  expect_equal(table$q[table$age == 65], c(0.00829459, 0.01543007))
})

test_that("the Human Mortality Database's life table is read with no argument", {
  file <- published("fltper_1x1.txt.gz")
  table <- expect_silent(read_rate_table(file))
  plain <- with(read.table(file, header = TRUE), data.frame(year = Year, age = Age, q = qx))
  expect_same_rates(table, plain)
  expect_equal(table$q[table$age == 65 & table$year == 2023], 0.00779)
})

test_that("the WHO's bands keep their probabilities, for each year and sex", {
  file <- published("who_abridged.csv")
  table <- expect_silent(read_rate_table(file))
  plain <- read.csv(file, header = FALSE, skip = 2)
  cells <- expand.grid(sex = c("both", "male", "female"), year = c(2019, 2015, 2010, 2005, 2000))
  expect_equal(nrow(table), 86 * nrow(cells))
  for (k in seq_len(nrow(cells))) {
    line <- table[table$sex == cells$sex[k] & table$year == cells$year[k], ]
    band <- findInterval(0:84, c(0, 1, seq(5, 80, 5)))
    q <- 1 - as.vector(tapply(1 - line$q[1:85], band, prod))
    expect_equal(q, plain[startsWith(plain[[1]], "nqx"), k + 2][1:18], tolerance = 1e-10)
    expect_equal(line$mu[86], plain[19, k + 2])
  }
})

test_that("each of the RP-2014 tables is offered, and read for both sexes", {
  skip_if_not_installed("readxl")
  file <- published("rp2014_mp2014.xlsx")
  plain <- plain_range(file, "RP2014", "A5:U107")
  places <- list(
    "Total Employee" = c(1, 2, 5), "Total Healthy Annuitant" = c(1, 3, 6),
    "Total Disabled Retiree" = c(1, 4, 7), "Blue Collar Employee" = c(1, 9, 11),
    "Blue Collar Healthy Annuitant" = c(1, 10, 12), "White Collar Employee" = c(1, 14, 16),
    "White Collar Healthy Annuitant" = c(1, 15, 17), "Juvenile Rates" = 19:21
  )
  expect_equal(expect_error(read_rate_table(file, sheet = 1), "part")$choices, names(places))
  for (part in names(places)) {
    expect_message(table <- read_rate_table(file, sheet = 1, part = part), "probabilities")
    expect_same_rates(table, do.call(by_sex, unname(plain[places[[part]]])))
  }
})

test_that("the MP scales are read as scales, whose first row serves every younger age", {
  skip_if_not_installed("readxl")
  file <- published("rp2014_mp2014.xlsx")
  base <- as_rate_table(data.frame(age = 18:100, q = 0.01))
  for (sheet in c("Improvement Male", "Improvement Femal")) {
    scale <- expect_silent(read_rate_table(file, sheet = sheet))
    plain <- as.matrix(plain_range(file, sheet, "B3:CE103"))[c(rep(1, 20), 1:101), ]
    expect_same_rates(scale, cbind(expand.grid(age = 0:120, year = 1951:2032), q = c(plain)))
    kept <- apply(1 - plain[19:101, c(2015:2032, 2032, 2032) - 1950], 1, prod)
    expect_equal(improve_table(base, scale, 2014, year = 2034)$q, 0.01 * unname(kept))
    expect_error(survival_probability(scale, 65, 1), class = "lexigrad_error")
  }
})
