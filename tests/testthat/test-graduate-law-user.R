own_makeham <- function(x, p) p[["A"]] + p[["B"]] * p[["C"]]^x

test_that("a user's law equals the built-in one, from a poor start", {
  x <- sample_cells(20:90, 2e4)
  built_in <- graduate_law(x)
  fit <- graduate_law(x, own_makeham, start = c(A = 0.01, B = 0.01, C = 1))
  expect_equal(tidy(fit)[-1] / tidy(built_in)[-1], tidy(built_in)[-1]^0, tolerance = 1e-4)
  new <- data.frame(age = c(10, 105.5))
  expect_equal(predict(fit, new), predict(built_in, new), tolerance = 1e-5)
})

test_that("a parameter may change sign, start at zero, or be bounded", {
  x <- sample_cells()
  line <- function(x, p) exp(p[["a"]] + p[["b"]] * x)
  gompertz <- fitted(graduate_law(x, "gompertz"))
  for (start in list(c(a = 0, b = 0), c(a = -3, b = -0.01))) {
    expect_equal(fitted(graduate_law(x, line, start = start)), gompertz, tolerance = 1e-5)
  }
  expect_warning(
    fit <- graduate_law(x, line, start = c(a = -9, b = 0.1), upper = c(b = 0.08)),
    "`b` ended on a bound"
  )
  expect_equal(coef(fit)[["b"]], 0.08)
})

test_that("parameters that the data cannot tell apart have no errors", {
  twice <- function(x, p) p[["a"]] * p[["b"]] * p[["c"]]^x
  fit <- graduate_law(sample_cells(), twice, start = c(a = 1e-3, b = 0.1, c = 1.1))
  expect_equal(is.na(tidy(fit)$std.error), c(TRUE, TRUE, FALSE))
  expect_equal(glance(fit)$edf, 2)
})

test_that("a faulty law or start is refused", {
  x <- sample_cells()
  refused <- function(code, pattern) expect_error(code, pattern, class = "lexigrad_error_argument")
  refused(graduate_law(x, own_makeham), "start")
  refused(graduate_law(x, own_makeham, start = c(A = 1)), "fails")
  refused(graduate_law(x, function(x, p) p, start = c(A = 1)), "each age")
  refused(graduate_law(x, function(x, p) -x, start = c(A = 1)), "positive")
})
