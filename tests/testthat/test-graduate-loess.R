test_that("it equals stats::loess() wherever the windows are the same", {
  x <- sample_cells(40:85, 20000)
  cells <- data.frame(age = x$age, y = log((x$events + 0.5) / x$central))
  for (degree in 1:2) {
    # The 15 nearest ages end 7 years away, except near the borders.
    peer <- loess(
      y ~ age, cells, span = 15.01 / 46, degree = degree, surface = "direct", statistics = "exact"
    )
    fit <- graduate_loess(x, 7, degree, robustness = 0, weights = "equal")
    expect_equal(log(fitted(fit))[8:39], unname(fitted(peer))[8:39], tolerance = 1e-8)
  }
})

test_that("a surface and its influences equal weighted least squares at each cell", {
  x <- sample_surface(30:35, 0:7, 3000)
  for (response in c("mu", "q")) {
    exposure <- if (response == "q") x$initial else x$central
    smoother <- twin_smoother(x, exposure, 4, 2, "tricube")
    fit <- graduate_loess(x, 4, robustness = 0, weights = "exposure", response = response)
    expect_equal(log(fitted(fit, response)), drop(smoother %*% log((x$events + 0.5) / exposure)))
    expect_equal(augment(fit)$.hat, diag(smoother))
  }
})

test_that("robustness steps set a wrong cell aside, as those of stats::loess() do", {
  x <- sample_cells(40:85, 20000)
  x$events[21] <- 4 * x$events[21]
  cells <- data.frame(age = x$age, y = log((x$events + 0.5) / x$central))
  peer <- loess(y ~ age, cells, span = 21.01 / 46, family = "symmetric", surface = "direct")
  fit <- poorly(graduate_loess(x, 10, weights = "equal"))
  expect_lt(max(abs(log(fitted(fit)) - fitted(peer))[16:30]), 0.025)
  expect_equal(which(augment(fit)$robustness == 0), 21)
  expect_match(summary(fit)$notes, "outliers: age 60", all = FALSE)
  truth <- makeham_force(60)
  expect_equal(fitted(without_cautions(graduate_loess(x)))[21] / truth, 1, tolerance = 0.06)
  expect_gt(fitted(poorly(graduate_loess(x, 10, robustness = 0)))[21] / truth, 1.2)
})

test_that("thin counts are fitted without bias, and the errors match the spread", {
  gompertz <- function(age) 2e-5 * exp(0.1 * age)
  fits <- lapply(1:40, function(seed) {
    graduate_loess(sample_cells(40:85, 300, gompertz, seed), 25, 1)$parts[[1]]
  })
  log_mu <- sapply(fits, `[[`, "log_mu")
  expect_lt(max(abs(rowMeans(log_mu) - log(gompertz(40:85)))[10:46]), 0.08)
  expect_equal(mean(apply(log_mu, 1, sd) / rowMeans(sapply(fits, `[[`, "se"))), 1, tolerance = 0.2)
})

test_that("a q that is smoothed past 1 warns", {
  cells <- data.frame(age = 100:109, initial = 100, events = c(seq(40, 100, 10), 100, 100, 100))
  x <- as_experience(cells, "age")
  expect_warning(fit <- poorly(graduate_loess(x, 5, robustness = 0, response = "q")), "reached 1")
  expect_true(all(is.finite(fitted(fit))))
})

test_that("bad arguments are refused by name", {
  expect_error(graduate_loess(sample_cells(), robustness = -1), "robustness")
  expect_error(graduate_loess(sample_cells(), response = "lx"), "response")
})
