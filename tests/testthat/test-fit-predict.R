test_that("predictions follow the order of newdata, across strata", {
  fit <- graduate_whittaker(sample_strata(), 100)
  cells <- as.data.frame(fit)
  expect_identical(predict(fit), cells)
  rows <- c(60, 3, 82, 3, 41)
  expect_equal(predict(fit, cells[rows, 2:1]), cells[rows, ], ignore_attr = TRUE)
  expect_named(predict(fit, cells[0, ]), names(cells))
  beyond <- predict(fit, data.frame(sex = factor(c("M", "F")), age = c(82, 50)))
  expect_equal(beyond$central, c(0, 3000))
  expect_equal(log(beyond$mu[1]), sum(c(-2, 3) * log(cells$mu[81:82])))
})

test_that("a method without a model continues in a straight line", {
  plane <- function(cells) -3 + 0.02 * cells$entry_age - 0.1 * cells$duration
  fit <- poorly(fit_strata(sample_surface(), list(method = "average"), function(grid) {
    list(log_mu = plane(grid_cells(grid$axes)), se = rep(0.1, 120), edf = 3)
  }))
  new <- data.frame(entry_age = c(25, 45, 35), duration = c(3, 20, 12))
  expect_equal(log(predict(fit, new)$mu), plane(new))
  expect_true(all(predict(fit, new)$se > 0.1))
})

test_that("bad newdata is refused", {
  fit <- graduate_whittaker(sample_strata(), 100)
  at <- function(...) predict(fit, data.frame(...))
  expect_error(predict(fit, 50), "newdata", class = "lexigrad_error_argument")
  expect_error(at(age = 50), "sex", class = "lexigrad_error_column")
  expect_error(at(age = 50, sex = "X"), "no such stratum", class = "lexigrad_error_data")
  expect_error(at(age = -1, sex = "M"), "negative", class = "lexigrad_error_data")
  expect_error(at(age = "50", sex = "M"), "numeric", class = "lexigrad_error_argument")
  expect_error(at(age = 50.5, sex = "M"), "between cells", class = "lexigrad_error_argument")
  expect_error(at(age = 9000, sex = "M"), class = "lexigrad_error_range")
  expect_error(at(age = 1e8, sex = "M"), class = "lexigrad_error_limit")
})

test_that("an uncertain edge takes its slope from further inside", {
  log_mu <- replace(0.1 * 0:60, c(1, 61), c(-2, 6.5))
  part <- list(
    grid = list(axes = list(age = 30:90), log_reference = 0), log_mu = log_mu,
    se = replace(rep(0.01, 61), 1, 1.5)
  )
  found <- extend_fit(NULL, part, data.frame(age = c(20, 100)), 0)
  expect_equal(found$log_mu, c(-2 - 10 * (4 + 2) / 40, 6.5 + 10 * (6.5 - 5.5) / 5))
  expect_equal(found$se, c(1.5 + sqrt(1.5^2 + 1e-4) / 4, 0.01 + 2 * sqrt(2e-4)))
})
