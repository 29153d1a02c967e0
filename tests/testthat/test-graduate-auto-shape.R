curve_cells <- function(log_mu, ages = 30:89, central = 3000, seed = 1) {
  events <- withr::with_seed(seed, rpois(length(ages), central * exp(log_mu)))
  as_experience(data.frame(age = ages, events = events, central = central), "age")
}

test_that("a shape holds in the data and beyond, and keeps the total of events", {
  signs <- c(increasing = 1, decreasing = -1, convex = 1, concave = -1)
  for (seed in 1:8) {
    x <- curve_cells(-5 + sin(30:89 / (3 + seed)), seed = seed)
    shape <- names(signs)[seed %% 4 + 1]
    fit <- suppressWarnings(graduate(x, shape = shape), classes = "lexigrad_warning_fit")
    log_mu <- log(predict(fit, data.frame(age = 20:100))$mu)
    steps <- diff(log_mu, differences = if (grepl("creasing", shape)) 1 else 2)
    expect_gte(min(signs[[shape]] * steps), -1e-10)
    expect_equal(log_mu[11:70], log(unname(fitted(fit))))
    expect_equal(sum(fitted(fit) * x$central), sum(x$events))
  }
})

test_that("only a shape that the data contradict warns", {
  hump <- curve_cells(-4 - ((30:89 - 65) / 20)^2)
  expect_warning(graduate(hump, shape = "increasing"), "contradict", class = "lexigrad_warning_fit")
  expect_no_warning(fit <- graduate(hump, shape = "increasing", shape_range = c(30, 60)))
  expect_lt(fitted(fit)[60], fitted(fit)[36] / 2)
  expect_match(summary(fit)$notes, "increasing in age, for age from 30 up to 60", all = FALSE)
  for (seed in 1:10) {
    expect_no_warning(graduate(curve_cells(rep(-5, 60), seed = seed), shape = "increasing"))
  }
})

test_that("a surface takes a shape per axis, around a reference too", {
  cells <- expand.grid(age = 50:64, year = 2001:2008)
  cells$central <- 2000
  cells$events <- withr::with_seed(1, rpois(120, 2000 * exp(-5 + 0.02 * (cells$age - 50))))
  reference <- as_rate_table(data.frame(age = 0:100, mu = exp(-5 + sin(0:100) / 5)), by = "age")
  fit <- graduate(
    as_experience(cells, c("age", "year")), reference,
    shape = list(age = "increasing", year = "decreasing")
  )
  mu <- matrix(predict(fit, expand.grid(age = 48:67, year = 2001:2011))$mu, 20)
  expect_gte(min(diff(log(mu))), -1e-10)
  expect_lte(max(diff(t(log(mu)))), 1e-10)
})

test_that("an unknown shape is refused", {
  x <- curve_cells(rep(-5, 60))
  expect_error(graduate(x, shape = "rising"), "shape", class = "lexigrad_error_argument")
})
