padded <- function(...) joined(lapply(data.frame(...), formatC, width = 12), sep = "")

test_that("columns may be aligned by spaces, under a title", {
  years <- paste(rep(2019:2020, each = 101))
  rows <- padded(years, paste(sheet_ages), rbind(made_life(year = 2019), men))
  title <- "Utopia, Life tables (period 1x1), Males\tLast modified: 03 Jan 2024;  v6 (2017)"
  lines <- c(title, "", "  Year   Age    qx  lx  dx  Lx  ex", rows)
  expect_made(quietly_read(lines), year = 2019:2020)
  expect_made(quietly_read(lines, sep = " "), year = 2019:2020)
  cohorts <- sub("period", "cohort", lines)
  expect_message(table <- read_lines_as_table(cohorts), "year of birth")
  expect_equal(unique(table$birth_year), 2019:2020)
  expect_made(quietly_read(cohorts, by = c("age", "year")), year = 2019:2020)
  header <- "age qx number_of_survivors_at_this_age"
  expect_made(quietly_read(c(header, joined(sheet_ages, men[1:2], sep = " "))))
  expect_made(quietly_read(c('"age" "qx"', joined(sheet_ages, men$qx, sep = " "))))
})

test_that("an abridged table gives what its delimited twin gives", {
  rows <- data.frame(c("0", "1-4", "5-9", "10 and over"), c(".01", ".002", ".001", ".02"))
  rows$q <- c(".00995", ".00797", ".00499", "1.0")
  expect_equal(
    quietly_read(c("Abridged, 5x1", padded("Age", "mx", "qx"), padded(rows))),
    read_lines_as_table(c("Age,mx,qx", joined(rows)))
  )
})

test_that("printed pages keep their centred headings, rules, leaders and thousands", {
  for (big in c(",", " ")) {
    rows <- padded(made_life(big = big)[1:2], made_life("female", big = big)[1:2])
    lines <- c(
      "                 Period life table, 2020", strrep("-", 60),
      "                      Male                   Female",
      padded("Exact", "Death", "Number of", "Death", "Number of"),
      padded("age", "probability", "lives", "probability", "lives"), strrep("-", 60),
      paste0(substr(paste(sheet_ages, strrep(".", 12)), 1, 12), rows), "Note: 1 in 100 000."
    )
    expect_made(quietly_read(lines), sexes)
  }
})

test_that("a value stays in its column when others are left blank", {
  rows <- padded(paste(sheet_ages), replace(men$qx, 1:20, ""), women$qx)
  table <- quietly_read(c(padded("Age", "Male qx", "Female qx"), rows))
  expect_equal(table$q[table$sex == "female"], made_q("female"))
  expect_equal(table$q[table$sex == "male"], made_q(age = 20:100))
  ragged <- c("age male female", "60 0.1 0.2", "61 0.2 0.3", "62 0.4")
  expect_refusal(read_lines_as_table(ragged, measure = "q"), "file", "line 4")
})
