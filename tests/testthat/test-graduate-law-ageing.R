test_that("Makeham on four ages is sound or refused, and never explodes", {
  outcomes <- vapply(1:40, function(seed) {
    x <- sample_cells(60:63, 2000, seed = seed)
    fit <- tryCatch(without_cautions(graduate_law(x)), lexigrad_error_fit = function(error) NULL)
    if (is.null(fit)) {
      return("refused")
    }
    expect_equal(sum(fitted(fit, "events")), sum(x$events), tolerance = 1e-6)
    expect_lt(max(fitted(fit)), 2 * max(x$events / x$central))
    expect_lt(abs(log(coef(fit)[["C"]])), 0.5)
    "fitted"
  }, "")
  expect_setequal(outcomes, c("fitted", "refused"))
})

test_that("Kannisto on rates that do not rise stays level, and says when they fall", {
  fit <- without_cautions(graduate_law(exact_cells(80:95, 0.1), "kannisto"))
  expect_equal(predict(fit, data.frame(age = c(85, 120)))$mu, c(0.1, 0.1), tolerance = 1e-6)
  falling <- exact_cells(80:95, 0.1 * 0.97^(0:15))
  expect_warning(fit <- graduate_law(falling, "kannisto"), "Do not extrapolate")
  expect_lt(predict(fit, data.frame(age = 120))$mu, 0.1)
})

test_that("a parameter on its bound has no error and no degree of freedom", {
  x <- exact_cells(40:90, 2e-5 * 1.1^(40:90) - 3e-4)
  fit <- graduate_law(x)
  expect_equal(fitted(fit), fitted(graduate_law(x, "gompertz")), tolerance = 1e-6)
  expect_equal(tidy(fit)[1, -1], data.frame(estimate = 0, std.error = NA_real_))
  expect_equal(glance(fit)$edf, 2)
  expect_match(summary(fit)$notes, "`A` is 0")
  speeding <- exact_cells(40:90, 1e-3 + exp(-9 + 8e-4 * (40:90)^2))
  expect_match(summary(graduate_law(speeding, "perks"))$notes, "`D` is 0")
})

test_that("a spike is refused, and so is a polynomial that cancels the rate", {
  spike <- exact_cells(40:70, c(rep(0.01, 30), 0.1))
  expect_error(graduate_law(spike), "spike", class = "lexigrad_error_fit")
  expect_error(graduate_law(spike, "gm", r = 1, s = 3), class = "lexigrad_error_fit")
  vanishing <- exact_cells(40:70, pmax(2e-5 * 1.1^(40:70) - 2e-3, 0), 1000)
  expect_error(graduate_law(vanishing, "gm", r = 1, s = 2), "rate of zero")
})

test_that("Perks's law may be a step, with a warning, as it stays level beyond", {
  step <- exact_cells(40:80, rep(c(0.002, 0.01), c(20, 21)), 1000)
  expect_warning(fit <- graduate_law(step, "perks"), "step between two levels")
  expect_equal(predict(fit, data.frame(age = 120))$mu / 0.01, 1, tolerance = 0.1)
  expect_error(graduate_law(exact_cells(40:70, c(rep(0.01, 30), 0.1)), "perks"), "spike")
})

test_that("GM is not extended to where it is negative", {
  fit <- graduate_law(exact_cells(50:90, 2e-5 * 1.1^(50:90) - 1e-3), "gm", r = 1, s = 2)
  expect_error(predict(fit, data.frame(age = 20)), "age.*20", class = "lexigrad_error_range")
})
