two_sexes <- as_rate_table(data.frame(
  sex = rep(c("male", "female"), each = 3), age = worked$age, q = c(worked$q, worked$q / 2)
), strata = "sex")

test_that("a column for each sex makes a stratum", {
  pairs <- list(
    c("qx", "qy"), c("q(x)", "q(y)"), c("qx_m", "qx_f"), c("qxH", "qxF"), c("Male qx", "Female qx"),
    c("Sterbewahrscheinlichkeit (M\u00e4nner)", "Sterbewahrscheinlichkeit (Frauen)")
  )
  for (pair in pairs) {
    x <- headed(c("age", pair, "note"), worked$age, worked$q, worked$q / 2, letters[1:3])
    expect_equal(expect_silent(as_rate_table(x)), two_sexes, label = pair[1])
  }
  x <- data.frame(age = worked$age, male = worked$q, female = worked$q / 2)
  expect_message(table <- as_rate_table(x), "probabilities")
  expect_equal(table, two_sexes)
  expect_equal(expect_silent(as_rate_table(x, measure = "mx"))$mu, two_sexes$q)
  expect_identical(as_rate_table(cbind(x, Total = 0.1), measure = "q")$sex[1], "both")
  expect_refusal(as_rate_table(transform(x, male = rev(male))), "column", "measure")
})

test_that("each sex keeps its own ages and its own end", {
  table <- as_rate_table(data.frame(x = 60:62, lx = c(10, 5, NA), y = 63:65, ly = c(10, 8, 2)))
  expect_equal(table$age, c(63, 64, 60))
  expect_equal(table$q, c(0.2, 0.75, 0.5))
  expect_refusal(as_rate_table(data.frame(age = 1:2, qx = 0.1, qy = 1:2)), "data", "row 2, female")
})

test_that("headers stay the labels of a stratum that the user names", {
  x <- data.frame(age = 60, qx_m = 0.2, qx_f = 0.1)
  expect_identical(as_rate_table(x, strata = "sex", measure = "q")$sex, c("qx_f", "qx_m"))
  expect_named(as_rate_table(data.frame(age = 60, q = 0.1, male = 5, female = 7))[1], "age")
  expect_named(as_rate_table(data.frame(age = 60, q = 0.1, ly = 5))[1], "age")
})

test_that("a column of sexes needs no argument where ages repeat", {
  for (labels in list(c("F", "M"), c("M", "H"), factor(c("Frauen", "M\u00e4nner")))) {
    x <- data.frame(group = rep(labels, each = 3), age = worked$age, q = two_sexes$q)
    expect_equal(expect_silent(as_rate_table(x)), two_sexes)
    expect_setequal(as_rate_table(x, strata = "group")$group, labels)
  }
  expect_identical(as_rate_table(data.frame(Sex = 1:2, age = 60, q = 0.1))$sex, 1:2)
  mixed <- data.frame(group = c("Male smoker", "Female other"), age = 60, q = 0.1)
  expect_refusal(as_rate_table(mixed), "data", "repeated")
})
