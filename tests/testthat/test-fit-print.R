test_that("print and summary say what was fitted and how", {
  fit <- graduate_whittaker(sample_surface())
  expect_output(print(fit), "Whittaker-Henderson \\(Poisson\\).*per month, by entry_age")
  expect_output(print(summary(fit)), "lambda_duration.*chosen by REML")
  relative <- graduate_whittaker(sample_strata(), 10, reference = makeham_table())
  expect_output(print(summary(relative)), "for each sex.*Relative to")
})
