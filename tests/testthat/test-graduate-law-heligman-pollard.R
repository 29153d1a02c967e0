test_that("the eight parameters are recovered without starting values", {
  fit <- graduate_law(exact_cells(0:100, life_force(0:100)), "heligman_pollard")
  truth <- c(A = 5e-4, B = 0.02, C = 0.11, D = 7e-4, E = 10, F = 21, G = 3e-5, H = 1.1)
  expect_equal(coef(fit) / truth, truth^0, tolerance = 1e-4)
  expect_equal(predict(fit, data.frame(age = 110))$mu, life_force(110), tolerance = 1e-5)
})

test_that("bounds are kept, and a hump in old age is pointed out", {
  mu <- life_force(0:100) * (1 + 0.4 * exp(-((0:100 - 70) / 10)^2))
  x <- exact_cells(0:100, mu)
  expect_match(summary(without_cautions(graduate_law(x, "heligman_pollard")))$notes[1], "old age")
  expect_warning(
    fit <- graduate_law(x, "heligman_pollard", lower = c(E = 9), upper = c(F = 18, E = 9)),
    "`F` ended on a bound"
  )
  expect_equal(coef(fit)[c("E", "F")], c(E = 9, F = 18))
  expect_error(graduate_law(x, "heligman_pollard", upper = c(Z = 1)), "named after")
  expect_error(graduate_law(x, "heligman_pollard", upper = c(F = 5)), "above the upper")
})

test_that("adult ages are fitted with a warning, and durations refused", {
  x <- exact_cells(30:90, life_force(30:90))
  expect_warning(fit <- graduate_law(x, "heligman_pollard"), "whole life")
  expect_equal(log(fitted(fit)), log(life_force(30:90)), tolerance = 1e-3)
  claims <- as_experience(data.frame(duration = 0:20, events = 5, central = 100), "duration")
  expect_error(graduate_law(claims, "heligman_pollard"), class = "lexigrad_error_axes")
})
