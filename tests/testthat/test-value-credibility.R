schemes <- function(events, central = 1e4) {
  cells <- expand.grid(age = 60:61, scheme = letters[seq_len(length(events) / 2)])
  as_experience(cbind(cells, events, central), "age", strata = "scheme")
}

flat_table <- function() as_rate_table(data.frame(age = 59:62, mu = c(0.01, 0.01, 0.01, Inf)))

test_that("the standards for full credibility have their known values", {
  standard <- function(...) glance(credibility(schemes(c(1, 1)), flat_table(), ...))$standard
  expect_equal(c(standard(), standard(p = 0.95)), c(1082.2, 1536.6), tolerance = 1e-4)
  expect_equal(standard(dispersion = 2, tolerance = 0.1), 1082.2 / 2, tolerance = 1e-4)
})

test_that("limited fluctuation blends each stratum over the whole reference", {
  blend <- credibility(schemes(c(120, 150, 600, 600, 0, 0)), flat_table())
  z <- sqrt(270 / 1082.217)
  expect_equal(tidy(blend)$z, c(z, 1, 0), tolerance = 1e-6)
  expect_equal(blend$mu[blend$age == 59], 0.01 * c(1 + 0.35 * z, 6, 1), tolerance = 1e-6)
  expect_true(is_closed(blend))
  expect_match(printed(blend), "1,082 events give full credibility.*lexi_table")
})

test_that("by cell, the reference stays where there are no data", {
  blend <- credibility(schemes(c(120, 2000)), flat_table(), by_cell = TRUE)
  z <- sqrt(120 / 1082.217)
  expect_equal(blend$z, c(0, z, 1, 0), tolerance = 1e-6)
  expect_equal(blend$mu, c(0.01, 0.01 + 0.002 * z, 0.2, Inf), tolerance = 1e-6)
  fit <- smooth_fit()
  graduated <- credibility(fit, makeham_table(2), by_cell = TRUE, tolerance = 0.99, p = 0.1)
  expect_equal(graduated$mu[graduated$age %in% 40:85], fitted(fit))
})

test_that("a reference with strata or in other units keeps them", {
  rates <- data.frame(scheme = rep(c("a", "b", "c"), each = 2), age = 60:61, mu = 1:6 / 100)
  blend <- credibility(schemes(c(1000, 2000, 600, 800)), as_rate_table(rates, strata = "scheme"))
  expect_equal(blend$mu, c(0.1, 0.2, 0.06, 0.08))
  cells <- data.frame(entry_age = 60, duration = 0:1, events = 1000, central = 6e5)
  monthly <- as_experience(cells, c("entry_age", "duration"), step = "month")
  # In the first two months, one life in twelve has passed the next birthday.
  z <- sqrt(2000 / 12 / (qnorm(0.95) / 0.05)^2)
  expect_equal(
    credibility(monthly, flat_table(), by_cell = TRUE)$mu, c(0.01, 0.02, 0.01 * (1 + z), Inf)
  )
})

test_that("Buhlmann-Straub equals a calculation by hand and keeps the total", {
  cells <- schemes(c(70, 90, 260, 220), c(1e4, 1e4, 2e4, 2e4))
  blend <- credibility(cells, flat_table(), "buhlmann_straub")
  within <- (2 * 100 * 0.1^2 + 2 * 200 * 0.1^2) / 2
  between <- (200 * (0.8 - 16 / 15)^2 + 400 * (1.2 - 16 / 15)^2 - within) / (600 - 2e5 / 600)
  expect_equal(unlist(glance(blend)[c("within", "between")]), c(within = within, between = between))
  expect_equal(tidy(blend)$z, c(200, 400) / (c(200, 400) + within / between))
  expect_equal(actual_expected(cells, blend)$ratio, 1)
  poisson <- credibility(cells, flat_table(), "buhlmann_straub", dispersion = 1)
  expect_equal(glance(poisson)$within, 16 / 15)
  alike <- credibility(schemes(c(100, 120, 121, 99)), flat_table(), "buhlmann_straub")
  expect_equal(tidy(alike)$blended, c(1.1, 1.1))
  expect_match(printed(alike), "no more than by chance")
})

test_that("what cannot be blended is refused", {
  cells <- schemes(c(70, 90, 260, 220))
  straub <- function(x, ...) credibility(x, flat_table(), "buhlmann_straub", ...)
  expect_error(straub(schemes(c(5, 5))), "two strata", class = "lexigrad_error_data")
  expect_error(straub(subset(cells, age == 60)), "one cell", class = "lexigrad_error_data")
  expect_error(straub(cells, by_cell = TRUE), class = "lexigrad_error_argument")
  expect_error(credibility(cells, flat_table(), p = 90), class = "lexigrad_error_argument")
  zero <- as_rate_table(data.frame(age = 60:61, q = c(0, 0.1)))
  expect_error(credibility(cells, zero), "rate of 0", class = "lexigrad_error_data")
})
