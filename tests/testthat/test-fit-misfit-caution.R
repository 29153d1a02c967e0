test_that("a fit that smooths jumps away warns, with the cells and the remedy", {
  cells <- lapse_cells(review_force, 50000)
  fits <- list(
    function() stiff_fit(cells), function() graduate_whittaker(cells, lambda = 1e5),
    function() graduate_law(cells, "gompertz", family = "negative_binomial"),
    function() graduate_local(cells, bandwidth = 8, degree = 1, family = "quasipoisson")
  )
  for (fit in fits) {
    expect_warning(fit(), "11, 23.*duration = c\\(11, 23\\)", class = "lexigrad_warning_fit")
  }
})

test_that("a shape that is grossly wrong warns, and sound fits do not", {
  cells <- sample_cells(central = 20000)
  expect_warning(graduate_whittaker(cells, 1e9, order = 1), "Smooth less")
  expect_no_warning(graduate_whittaker(lapse_cells(shock_force)))
  expect_no_warning(graduate_whittaker(lapse_cells(shock_force), family = "quasipoisson"))
  for (seed in 1:10) expect_no_warning(stiff_fit(scattered_cells(20, 1e5, seed), 6))
})

test_that("one event on a sliver of exposure is no gross miss", {
  cells <- sample_cells()
  cells[46, c("events", "central", "initial")] <- c(1, 1e-4, 1)
  expect_no_warning(smooth_fit(cells, family = "quasipoisson"))
})

test_that("a fit that reaches a shock and swings around it warns", {
  cells <- lapse_cells(shock_force, 30000)
  warning <- expect_warning(graduate_spline(cells), "duration 9.*declare them")
  expect_no_match(conditionMessage(warning), "widened")
})

test_that("graduate() does not say that it finds what it has left", {
  warning <- expect_warning(graduate(lapse_cells(shock_force), jumps = FALSE), "declare them")
  expect_no_match(conditionMessage(warning), "finds")
})

test_that("a large surface that misses whole lines is told, and plain scatter is not", {
  axes <- list(age = 30:79, year = 1980:2019)
  spiked <- function(age, year) aged_force(age) * 4^(age == 60)
  smooth <- function(x) graduate_whittaker(x, lambda = 1e6, family = "quasipoisson")
  expect_warning(smooth(jumpy_cells(axes, spiked, 1e5)), "age 60", class = "lexigrad_warning_fit")
  scattered <- function(n, mean) rpois(n, mean * rlnorm(n, 0, 0.1))
  expect_silent(smooth(jumpy_cells(axes, function(age, year) aged_force(age), 1e5, 1, scattered)))
})
