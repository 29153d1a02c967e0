labelled <- function(x, labels, ...) {
  structure(x, labels = labels, ..., class = c("haven_labelled", "vctrs_vctr", typeof(x)))
}

test_that("codes take their labels, and stay apart where those do not", {
  sex <- labelled(c(2, 1, 9, 3, NA), c(Male = 1, Female = 2, Refused = 9), na_values = 9)
  expect_identical(
    plain_column(sex), factor(c("Female", "Male", NA, "3", NA), c("Male", "Female", "3"))
  )
  expect_identical(levels(plain_column(labelled(1:2, c(X = 1L, x = 2L)))), c("X (1)", "x (2)"))
  income <- labelled(c(1:30, 99), c(Unknown = 99, One = 1), na_range = c(90, Inf))
  expect_identical(plain_column(income), c(1:30, NA_real_))
})

test_that("a labelled status answers to its label and to its code", {
  skip_if_not_installed("haven")
  data <- data.frame(from = 60:65, to = c(62:66, -9))
  data$to <- haven::labelled_spss(data$to, c(`In force` = -9), na_values = -9)
  data$why <- haven::labelled(c(1, 2, 1, 2, haven::tagged_na("a"), 0), c(Death = 1, Lapse = 2))
  data$sex <- haven::labelled(rep(c("m", "f"), 3), c(Male = "m", Female = "f"))
  data$band <- c(1, 1, 1, NA, haven::tagged_na("a", "b"))
  own <- as_portfolio(data, "from", "to", "why")
  expect_identical(own$status, factor(c(1, 2, 1, 2, NA, 0)))
  expect_identical(own$sex, data$sex)
  for (event in list(1, "death")) expect_identical(sum(exposure(own, event, to = 70)$events), 2)
  portfolio <- build_portfolio(frame_input(data), frame_meta(own)$roles, reading_options())
  expect_identical(portfolio$status, factor(c("Death", "Lapse", "Death", "Lapse", NA, "0")))
  expect_identical(portfolio$exit, c(62:66, NA_real_))
  cells <- exposure(portfolio, "death", strata = c("sex", "band"), to = 70)
  expect_identical(sum(cells$events[cells$sex == "Male"]), 2)
  expect_false(anyDuplicated(paste(cells$sex, cells$band, cells$age)) > 0)
  for (code in list(1, "1", 1L)) {
    expect_identical(sum(exposure(portfolio[1:6, ], code, to = 70)$events), 2)
    expect_identical(sum(kaplan_meier(portfolio, code, to = 70)$n_event), 2)
    expect_false("no_event" %in% audit_portfolio(portfolio, event = code)$check)
  }
})
