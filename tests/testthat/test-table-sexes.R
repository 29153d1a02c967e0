test_that("the sexes are known by their words", {
  women <- c("Females", "weiblich", "FEMMES", "Mujeres", "Donne", "Vrouwen", "Kvinnor", "\u5973")
  men <- c(
    "Total Males Employee", "m\u00e4nnlich", "Hommes", "Maschi", "M\u00e4n",
    "M\u0119\u017cczy\u017ani", "\u7537\u6027"
  )
  both <- c(" Both sexes", "Total", "Males and females", "Insgesamt", "\u7537\u5973\u8a08")
  expect_identical(sex_of(c(women, men, both)), rep(c("female", "male", "both"), c(8, 7, 5)))
  others <- c("Total dataset", "Cette table donne", "Malaysia", "Amendment", "No", "", NA)
  expect_identical(sex_of(others), rep(NA_character_, 7))
})

test_that("an initial is judged by its partner", {
  expect_identical(sex_of(c("M", "f", "T")), c("male", "female", "both"))
  expect_identical(sex_of(c("M", "H")), c("female", "male"))
  expect_identical(sex_of(c("F", "H")), c("female", "male"))
  for (unclear in list("M", c("M", "V"), c("D", "N", "M"), c("F", "H", "M"))) {
    expect_true(all(is.na(sex_of(unclear))))
  }
})

test_that("a label keeps all but its sex", {
  expect_identical(
    without_sex(c("Lx (M\u00e4nner)", "female_qx", "Males", "\u00c2ge")),
    c("Lx", "qx", "", "\u00c2ge")
  )
})
