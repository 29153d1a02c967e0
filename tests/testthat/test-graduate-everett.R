pivot_bands <- function(rates, age = 5 * seq_along(rates) + 35, width = 5) {
  as_experience(data.frame(age, width, central = 1e4, events = 1e4 * rates), "age")
}

test_that("Karup-King's multipliers and Everett's formula are reproduced", {
  rates <- c(0.01, 0.014, 0.017, 0.03, 0.041, 0.07)
  fit <- graduate_everett(pivot_bands(rates))
  mu <- function(fit, age) predict(fit, data.frame(age = age))$mu
  expect_equal(mu(fit, seq(42, 67, 5)), rates)
  expect_equal(mu(fit, 48), sum(c(-0.064, 0.912, 0.168, -0.016) * rates[1:4]))
  expect_equal(glance(fit)$edf, 6)
  expect_equal(predict(fit, data.frame(age = 52))$se, 1 / sqrt(170))
  side <- function(s, k, l = 1 / 6) {
    s * rates[k] + ((3 * l - 0.5) * s^2 + (0.5 - 2 * l) * s^3) * diff(rates, differences = 2)[k - 1]
  }
  s <- (0:5) / 5
  expect_equal(mu(refit(fit, smoothing = 1 / 6), 52:57), side(s, 4) + side(1 - s, 3))
})

test_that("a quadratic is kept by unequal bands and at the ends", {
  parabola <- function(age) 0.002 + 1e-5 * (age - 30)^2
  x <- pivot_bands(parabola(c(44.5, 52, 56.5, 63)), c(40, 50, 55, 59), c(10, 5, 4, 9))
  expect_equal(fitted(graduate_everett(x)), parabola(40:67))
})

test_that("single ages are pooled into pivots", {
  x <- sample_cells(50:79, 1000 * (30:1))
  bands <- rowsum(as.data.frame(x)[c("events", "central")], x$age %/% 5)
  banded <- as_experience(cbind(age = seq(50, 75, 5), bands), "age", width = 5)
  expect_equal(fitted(graduate_everett(x)), fitted(graduate_everett(banded)))
  expect_equal(fitted(graduate_everett(x, width = 1)), x$events / x$central)
  expect_error(graduate_everett(banded, width = 5), "width", class = "lexigrad_error_argument")
  expect_error(graduate_everett(x, width = 15), "2 pivots", class = "lexigrad_error_data")
  expect_error(graduate_everett(sample_surface()), "1 axis", class = "lexigrad_error_axes")
})

test_that("a clear bias in wide bands is told, and the hint removes it", {
  x <- uneven_bands(makeham_force)
  expect_warning(graduate_everett(x), "miss the events around.*86", class = "lexigrad_warning_fit")
  expect_lt(max(abs(fitted(graduate_spline(x)) / makeham_force(65:89) - 1)), 0.02)
})
