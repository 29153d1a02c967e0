test_that("the verdict is plain and names the ages at fault", {
  expect_match(printed(validate_fit(smooth_fit(sample_strata()))), "sex = F Accepted.*sex = M")
  text <- printed(validate_events(replace(rep(100, 32), 5:8, 150)))
  expect_match(text, "Rejected")
  expect_match(text, "too low at age 5-8: 600 events against 400.0 expected")
  expect_match(text, "unsafe for death cover")
  expect_match(printed(validate_events(c(0, 1), expected = 0.3)), "Too little data for: chi-square")
  expect_match(printed(validate_fit(smooth_fit(scattered_cells(5)))), "quasipoisson")
  rough <- graduate_whittaker(scattered_cells(20, 3000), lambda = 3, family = "quasipoisson")
  expect_match(printed(validate_fit(rough)), "times as much as Poisson.*hardly smooths.*rates fall")
})

test_that("every check has a name, and every sentence can be translated", {
  checks <- validate_fit(graduate_whittaker(sample_surface(), c(1e6, 1e6)))
  expect_false(anyNA(summary(checks)))
  expect_true("runs along duration" %in% summary(checks)$check)
  words <- setNames(rep("x", length(result_phrases)), names(result_phrases))
  expect_setequal(unlist(verdict_sentences(checks, words)), "x")
})

test_that("tidy() gives the checks as a plain data frame", {
  checks <- validate_fit(graduate_whittaker(sample_strata(), 100))
  expect_identical(tidy(checks), data.frame(as.list(checks)))
})
