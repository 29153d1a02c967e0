by_sex <- as_rate_table(data.frame(age = 60:79, qx = 0.02 * 1.1^(0:19), qy = 0.01 * 1.1^(0:19)))

deaths_labelled <- function(labels) {
  counts <- data.frame(Sex = rep(labels, each = 20), age = 60:79, central = 1e4)
  as_experience(cbind(counts, events = 1e4 * by_sex$mu), "age", strata = "Sex")
}

test_that("a table's sexes meet an experience's, however it names them", {
  for (labels in list(c("F", "M"), c("M", "H"), factor(c("Women", "Men")))) {
    expect_equal(actual_expected(deaths_labelled(labels), by_sex, "Sex")$ratio, c(1, 1))
  }
  fit <- graduate_whittaker(deaths_labelled(c("M", "H")), lambda = 100, reference = by_sex)
  expect_equal(subset(as_rate_table(fit), Sex == "M")$q, by_sex$q[1:20], tolerance = 1e-6)
})

test_that("labels that cannot be matched get those of the table", {
  expect_refusal(actual_expected(deaths_labelled(1:2), by_sex), "units", '"female", "male"')
  expect_refusal(survival_probability(by_sex, 1, age = 60, sex = "M"), "range", '"female", "male"')
})
