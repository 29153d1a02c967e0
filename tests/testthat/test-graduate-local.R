test_that("each stratum is fitted on its own", {
  x <- sample_strata()
  fit <- without_cautions(graduate_local(x))
  men <- without_cautions(graduate_local(subset(x, sex == "M")))
  expect_equal(subset(augment(fit), sex == "M")$mu, fitted(men))
  expect_equal(glance(fit)$method, c("local", "local"))
})

test_that("predictions keep the grid's rates and continue its slope", {
  cells <- data.frame(age = 40:70, central = 1e4, events = exp(0.1 * (40:70)))
  fit <- graduate_local(as_experience(cells, "age"), 8)
  rates <- predict(fit, data.frame(age = c(80, 50, 35)))
  expect_equal(rates$mu, exp(0.1 * c(80, 50, 35)) / 1e4)
  expect_equal(rates$bandwidth, c(NA, 8, NA))
})

test_that("bad arguments are refused by name", {
  x <- sample_cells()
  wrong <- list(
    bandwidth = 0, bandwidth = c(3, 5), bandwidth = Inf, degree = 4, degree = 1.5, kernel = "box",
    adapt = "knn", scale = -1, scale = c(1, 2), family = "gaussian", weights = "equal", level = 95,
    threshold = 2, sensitivity = 0.5, size = 3, span = 0.5
  )
  for (k in seq_along(wrong)) {
    expect_error(
      do.call(graduate_local, c(list(x), wrong[k])), names(wrong)[k],
      class = "lexigrad_error_argument"
    )
  }
  expect_error(graduate_local(x, adapt = "events", sensitivity = 2), "sensitivity")
  expect_error(graduate_local(x, 1:101, adapt = "ici"), "at most 100")
})

test_that("a binomial fit refuses more events than lives", {
  x <- sample_cells()
  x$events[3] <- 2 * x$initial[3]
  expect_error(graduate_local(x, 5, family = "binomial"), "age 42", class = "lexigrad_error_data")
})
