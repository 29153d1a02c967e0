test_that("text is cleaned and folded", {
  expect_identical(clean_text(c(" a\u00a0", "d\xe9c", NA)), c("a", "d\u00e9c", NA))
  expect_identical(fold_text(" In \u00a0FORCE\t"), "in force")
  expect_identical(by_row(as_coded(factor(c("b ", NA, "a"), c("z", "a", "b ")))), c("b", NA, "a"))
})

test_that("a name is found exactly first, and never among equals", {
  expect_identical(locate_column("exit", c("EXIT", "exit"), "exit"), 2L)
  expect_identical(locate_column("exit date", c("a", " Exit  Date"), "exit"), 2L)
  expect_refusal(locate_column("out", c("OUT", "Out"), "exit"), "column", "columns 1 and 2")
  expect_refusal(locate_column("out", c("a", "b"), "exit"), "column", '`exit`.*"out".*"a"')
})

test_that("accents are one character, in any case and locale", {
  apart <- "De\u0301ce\u0300s c\u0327 E\u0301 n\u0303 u\u0308 a\u030a o\u0302 y\u0301"
  together <- "D\u00e9c\u00e8s \u00e7 \u00c9 \u00f1 \u00fc \u00e5 \u00f4 \u00fd"
  expect_identical(clean_text(apart), together)
  skip_if_not_installed("withr")
  withr::local_locale(LC_CTYPE = "C")
  unmarked <- rawToChar(charToRaw("D\u00c9C\u00c8S"))
  expect_identical(charToRaw(fold_text(unmarked)), charToRaw("d\u00e9c\u00e8s"))
})

test_that("a typed apostrophe finds a curled one", {
  expect_identical(locate_column("Date d'effet", c("Fin", "Date d\u2019effet"), "entry"), 2L)
})
