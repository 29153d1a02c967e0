test_that("a refused number is told what was expected and what came", {
  size <- 2.5
  expect_refusal(check_number(size, 1, whole = TRUE), "argument", "`size`.*whole.*than 1, not 2.5")
  expect_refusal(check_number(1, 0, 1, open = TRUE), "argument", "above 0 and below 1")
  expect_refusal(check_number(1:9, size = 1:2), "argument", "1 or 2 finite numbers.*length 9")
  for (bad in list(NULL, NA, NaN, Inf, "1", TRUE, numeric(), list(1), factor(1))) {
    expect_refusal(check_number(bad, size = NULL), "argument", "`bad`")
  }
  expect_identical(check_number(c(0, 1), 0, 1, size = NULL), c(0, 1))
  expect_null(check_level(NULL, null = TRUE))
  expect_refusal(check_level(95), "argument", "level")
})

test_that("flags, strings, choices and classes are checked", {
  expect_false(check_flag(FALSE))
  expect_refusal(check_flag(NA), "argument", "TRUE or FALSE")
  expect_refusal(check_string(NA_character_), "argument", "one string")
  expect_null(check_string(NULL, null = TRUE))
  expect_identical(check_choice(c("a", "b"), c("a", "b")), "a")
  expect_identical(check_choice("b", c("a", "b")), "b")
  expect_refusal(check_choice("al", c("all", "b")), "argument", 'one of "all", "b"')
  expect_refusal(check_class(Sys.Date(), "thing", "make()"), "argument", "<Date>.*make")
})

test_that("absent columns, unused arguments and faulty rows are named", {
  expect_refusal(check_columns(c("a", "{b}"), list(a = 1)), "column", '"\\{b\\}"')
  expect_refusal(check_columns(1, list(a = 1)), "argument", "strings")
  expect_null(check_dots_empty())
  expect_refusal(check_dots_empty(1, levle = stop("unused")), "argument", "unnamed.*levle")
  expect_null(check_rows(c(FALSE, NA), "Bad", "Mend"))
  error <- expect_error(check_rows(rep(TRUE, 7), "Bad", "Mend"), "5 and 2 more")
  expect_identical(error$rows, 1:7)
})
