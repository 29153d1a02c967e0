test_that("records of any shape come with their lines", {
  found <- read_records(file_of(c("Title", "", "age;q;", "60;0,1")))
  expect_identical(found$records, list("Title", c("age", "q"), c("60", "0,1")))
  expect_identical(found[-1], list(line = c(1L, 3L, 4L), open_end = FALSE, sep = ";"))
})

test_that("options must suit the format", {
  text <- file_of(c("a:b", "1:2"))
  expect_named(read_input(text, sep = ":")$columns, c("a", "b"))
  expect_refusal(read_input(text, sep = "ab"), "argument", "sep")
  expect_refusal(read_input(text, sheet = 1), "argument", "sheet")
  expect_refusal(read_input(text, limit = 3), "limit")
  expect_refusal(read_input(file_of("PAR1"), sep = ";"), "argument", "not delimited")
})
