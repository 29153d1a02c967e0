test_that("infancy in wide bands is told, and the remedies give its rates", {
  cells <- infant_cells()[1:85, ]
  x <- expected_bands(cells, "age", list(age = c(0, 1, seq(5, 80, 5))))
  for (method in list(graduate, graduate_whittaker)) {
    expect_warning(fit <- method(x), "band from age 1,", class = "lexigrad_warning_fit")
    expect_gt(worst_error(fit, cells[1:10, ]), 0.3)
    expect_equal(fitted(fit, "events")[experience_places(fit)], x$events, tolerance = 0.01)
  }
  other <- as_rate_table(infant_cells(0.006)[c("age", "mu")])
  expect_lt(worst_error(expect_silent(graduate(x, other)), cells), 0.06)
  law <- without_cautions(graduate_law(x, "heligman_pollard"))
  expect_false(any(grepl("bend", summary(law)$notes)))
  expect_lt(worst_error(law, cells[1:10, ]), 0.25)
  narrower <- expected_bands(cells, "age", list(age = c(0:4, seq(5, 80, 5))))
  expect_lt(worst_error(expect_silent(graduate(narrower)), cells), 0.06)
})

test_that("steep rates in wide bands, and an accident hump, need no warning", {
  cells <- data.frame(age = 10:89, central = 1e5)
  cells$mu <- 2e-5 * exp(0.1 * cells$age)
  expect_silent(graduate_whittaker(expected_bands(cells, "age", list(age = seq(10, 70, 20)))))
  cells$mu <- cells$mu + 1e-4 + 6e-4 * exp(-8 * log(cells$age / 22)^2)
  expect_silent(graduate(expected_bands(cells, "age", list(age = seq(10, 85, 5)))))
})
