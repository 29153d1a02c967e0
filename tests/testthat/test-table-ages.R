test_that("row numbers and the ends of bands are not ages", {
  rows <- joined(1:3, worked$age, worked$q)
  expect_equal(quietly_read(c("X,Exact age,qx", rows))$age, worked$age)
  numbered <- headed(c("X", "Exact age", "qx"), c(1, 2, 3), worked$age, worked$q)
  expect_equal(as_rate_table(numbered)$age, worked$age)
  for (headers in list(c("Age from", "Age to", "qx"), c("From age", "To age", "qx"))) {
    x <- headed(headers, worked$age, worked$age + 1, worked$q)
    expect_equal(as_rate_table(x)$age, worked$age)
    expect_equal(quietly_read(c(toString(headers), joined(x)))$age, worked$age)
  }
  expect_identical(standard_column("Age x to x+1"), "age")
})

test_that("two columns of ages must agree", {
  x <- headed(c("x", "Exact age", "qx"), worked$age + 5, worked$age, worked$q)
  lines <- c(toString(names(x)), joined(x))
  expect_refusal(as_rate_table(x), "column", "differ")
  expect_refusal(read_lines_as_table(lines), "column", "differ")
  expect_equal(quietly_read(lines, columns = c(age = "Exact age"))$age, worked$age)
  grouped <- headed(c("Age group", "x", "qx"), rep("1-4", 3), 1:3, worked$q)
  expect_equal(as_rate_table(grouped)$age, 1:3)
  expect_equal(quietly_read(c(toString(names(grouped)), joined(grouped)))$age, 1:3)
})

test_that("each sex may have its own ages", {
  x <- headed(c("Male age", "Male qx", "Female age", "Female qx"), 60:61, 1:2 / 10, 70:71, 3:4 / 10)
  for (table in list(as_rate_table(x), quietly_read(c(toString(names(x)), joined(x))))) {
    expect_equal(table$age, c(70, 71, 60, 61))
    expect_equal(table$q, c(3, 4, 1, 2) / 10)
  }
})
