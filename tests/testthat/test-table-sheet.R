clean <- as_rate_table(data.frame(age = 60:61, q = c(0.01, 0.02)))

test_that("titles, empty rows, row numbers and unused columns change nothing", {
  titled <- c("Age,last birthday", "", "Note,AGE,Qx,", "a,60,0.01,", ",,", "b,61,0.02,")
  expect_equal(read_lines_as_table(titled), clean)
  expect_equal(read_lines_as_table(capture.output(write.csv(clean))), clean)
})

test_that("other headers are named by the user", {
  lines <- c("Sex,Oed,Rate", "F,60,0.01", "F,61,0.02")
  expect_refusal(read_lines_as_table(lines), "file", "Oed.*columns")
  table <- read_lines_as_table(lines, columns = c(age = "oed", q = "Rate"), strata = "sex")
  expect_equal(as.data.frame(table), cbind(sex = "F", as.data.frame(clean)))
  expect_refusal(read_lines_as_table(lines, columns = c(age = "Oed", q = "R")), "column", "R")
  expect_refusal(read_lines_as_table(lines, columns = "Oed"), "argument", "columns")
})

test_that("a wide sheet needs no name in its corner", {
  lines <- c(",2020,2021", "60,0.1,-", "61,0.2,0.3")
  table <- read_lines_as_table(lines, by = c("age", "year"), measure = "q")
  expect_equal(table$year, c(2020, 2020, 2021))
  expect_equal(table$q, 1:3 / 10)
})

test_that("thousands are taken for such where survivors or the layout show it", {
  expect_equal(read_lines_as_table(c("x;lx", "0;10.000", "1;1.500", "2;750"))$q, c(0.85, 0.5))
  bcac <- c("EntryAge;NbYrSpent0;NbYrSpent1;Note", "20;10,000;9,000;a")
  expect_equal(read_lines_as_table(bcac)$lx, 1e4)
})

test_that("a fault is named by its line", {
  rows <- function(...) read_lines_as_table(c("Title", "age,q", "60,0.01", "", ...))
  expect_refusal(rows("61,abc"), "file", 'line 5, column "q" has "abc"')
  expect_refusal(rows("sixty-two,0.3"), "file", "line 5")
  expect_refusal(rows("61,"), "data", "line 5")
  expect_refusal(rows("61,1.5"), "data", "line 5")
  expect_refusal(rows("60,0.02"), "data", "repeated: line 5")
  expect_refusal(rows("61,0,02"), "file", "line 5")
})

test_that("an open last age and notes under the table are understood, but only there", {
  clean <- read_lines_as_table(c("Age,qx", "109,0.6", "110,1"))
  expect_equal(read_lines_as_table(c("Age,qx", "109,0.6", "110+,1", "", "Source: 2020")), clean)
  expect_refusal(
    read_lines_as_table(c("Age,qx", "109+,0.6", "110,1")), "data", "only the last band may be open"
  )
  expect_refusal(read_lines_as_table(c("Age,qx", "109,0.6", "Women", "110,1")), "file", "line 3")
})

test_that("a block with axes and no values is refused", {
  expect_refusal(read_lines_as_table(c(",Age,Duration", ",60,1", ",62,2")), "column")
})
