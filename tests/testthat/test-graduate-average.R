# The weights of one average, read from its answer to one raised crude rate.
impulse <- function(..., central = 1000) {
  cells <- data.frame(age = 1:41, central = central)
  cells$events <- cells$central * (0.1 + 0.01 * (cells$age == 21))
  (fitted(graduate_average(as_experience(cells, "age"), ...)) - 0.1) / 0.01
}

test_that("the weights are the textbook ones", {
  expect_equal(impulse(5)[18:24], c(0, -3, 12, 17, 12, -3, 0) / 35)
  k <- 4
  minimum_r0 <- (3 * (3 * k^2 + 3 * k - 1) - 15 * (-k:k)^2) / ((4 * k^2 - 1) * (2 * k + 3))
  expect_equal(impulse(9)[17:25], minimum_r0)
  m <- 8
  j <- -6:6
  henderson <- ((m - 1)^2 - j^2) * (m^2 - j^2) * ((m + 1)^2 - j^2) * (3 * m^2 - 16 - 11 * j^2)
  expect_equal(impulse(13, 3)[15:27], henderson / sum(henderson))
  expect_equal(impulse(5, degree = 0)[19:23], rep(0.2, 5))
  expect_equal(impulse(5, weights = "equal", central = 100 * (1:41)), impulse(5))
})

test_that("unequal variances give a weighted local cubic, at the ends and in gaps too", {
  x <- sample_cells(c(50:60, 64:80), central = 20000 * 0.93^(1:28))
  fit <- as.data.frame(graduate_average(x, 9))
  for (age in c(50, 51, 57, 61, 72, 80)) {
    near <- x[order(abs(x$age - age), -x$age)[1:9], ]
    local <- lm(events / central ~ poly(age, 3), near, weights = central)
    expect_equal(fit$mu[fit$age == age], unname(predict(local, data.frame(age = age))))
  }
})

test_that("each rule for the ends keeps what it says", {
  cells <- data.frame(age = 1:30, central = 1000 + 50 * (1:30))
  exact <- function(rate) as_experience(cbind(cells, events = cells$central * rate), "age")
  cubic <- 0.01 + 1e-5 * (cells$age - 8)^3 + 1e-4 * cells$age
  line <- 0.01 + 1e-3 * cells$age
  for (order in 0:4) expect_equal(fitted(graduate_average(exact(cubic), 11, order)), cubic)
  expect_equal(fitted(graduate_average(exact(line), 11, ends = "linear")), line)
  expect_gt(abs(fitted(graduate_average(exact(cubic), 11, ends = "linear"))[1] - cubic[1]), 1e-5)
  x <- sample_cells(60:85)
  ends <- c(1:3, 24:26)
  expect_equal(fitted(graduate_average(x, 7, ends = "crude"))[ends], (x$events / x$central)[ends])
})

test_that("errors and degrees of freedom match simulation and the weights", {
  draws <- vapply(1:150, function(seed) {
    log(fitted(graduate_average(sample_cells(65:76, 20000, seed = seed), 7)))
  }, numeric(12))
  fit <- graduate_average(sample_cells(65:76, 20000), 7)
  expect_equal(as.data.frame(fit)$se / apply(draws, 1, sd), rep(1, 12), tolerance = 0.1)
  expect_equal(augment(fit)$.hat[4:9], rep(7 / 21, 6))
  quasi <- refit(fit, family = "quasipoisson")
  expect_equal(as.data.frame(quasi)$se^2, as.data.frame(fit)$se^2 * glance(fit)$pearson_dispersion)
})

test_that("the window is chosen, and a ratio to the reference is averaged", {
  x <- sample_cells(central = 20000)
  fit <- graduate_average(x)
  expect_equal(glance(fit)$aic, min(fit$parts[[1]]$search$AIC))
  expect_gt(coef(fit)[["terms"]], 9)
  x$events <- 0.8 * x$central * makeham_force(x$age)
  expect_equal(fitted(graduate_average(x, 21, reference = makeham_table())), x$events / x$central)
})

test_that("a negative average is never silent", {
  x <- as_experience(data.frame(age = 1:11, central = 1e3, events = 1 + 90 * (1:11 == 6)), "age")
  expect_warning(fit <- graduate_average(x, 5), "negative.*4, 8", class = "lexigrad_warning_fit")
  expect_true(all(fitted(fit) > 0))
})

test_that("two axes get the BCAC's average", {
  x <- sample_surface()
  crude <- matrix(x$events / x$initial, 12)
  q <- matrix(fitted(graduate_average(x, response = "q"), "q"), 12)
  expect_equal(q[5, 4], crude[5, 4] / 2 + (sum(crude[4:6, 3:5]) - crude[5, 4]) / 16)
  expect_equal(q[1, 1], (7 * crude[1, 1] + sum(crude[1:2, 1:2])) / 11)
  holed <- graduate_average(subset(x, !(entry_age > 33 & duration > 5)))
  expect_true(all(fitted(holed) > 0.01 & fitted(holed) < 0.6))
  expect_error(graduate_average(x, 5), "BCAC", class = "lexigrad_error_argument")
})

test_that("bad windows are refused", {
  expect_error(graduate_average(sample_cells(), 6), "odd", class = "lexigrad_error_argument")
  expect_error(graduate_average(sample_cells(), 3), "terms", class = "lexigrad_error_argument")
  expect_error(graduate_average(sample_cells(60:65), 7), "Too few", class = "lexigrad_error_data")
})
