test_that("q is read as published, and rounding in the other columns is no fault", {
  q <- round(5e-5 * exp(0.09 * 0:105), 5)
  lx <- 1e5 * cumprod(c(1, 1 - q[-106]))
  x <- data.frame(age = 0:105, lx = round(lx), mx = round(q / (1 - q / 2), 4), qx = q, px = 1 - q)
  expect_equal(expect_silent(as_rate_table(x))$q, q)
  x$mux <- round(-log(1 - q) * exp(-0.045), 6)
  expect_equal(expect_silent(as_rate_table(x))$q, q)
  for (column in c("lx", "mx", "px")) {
    wrong <- x[c("age", "qx", column)]
    wrong[[column]] <- wrong[[column]]^2
    expect_warning(as_rate_table(wrong), column, class = "lexigrad_warning_data")
    expect_silent(as_rate_table(wrong, measure = "q"))
  }
})

test_that("numbers of lives observed are no check on q", {
  expect_silent(as_rate_table(data.frame(age = 60:62, q = 0.1, lx = c(50, 80, 20))))
})

test_that("survivors show that a q at ages in steps is over the band", {
  x <- data.frame(age = c(60, 65, 70), qx = c(0.1, 0.2, 0.5), lx = c(1000, 900, 720))
  expect_equal(survival_probability(expect_silent(as_rate_table(x)), 15, age = 60), 0.36)
})

test_that("central rates that can only be per 1,000 are told", {
  expect_warning(as_rate_table(data.frame(age = 60:61, mx = c(9, 10))), "per 1")
})

test_that("survivors are read before a force that contradicts them", {
  age <- 60:90
  lx <- 1e5 * exp(-5e-4 * (exp(0.09 * age) - exp(5.4)))
  x <- data.frame(age, lx, mu = 4.5e-5 * exp(0.09 * age))
  q <- 1 - lx[-1] / lx[-31]
  expect_message(table <- as_rate_table(x), "exact age")
  expect_equal(table$q, q)
  expect_warning(table <- as_rate_table(transform(x, mu = 2 * mu)), "other rates")
  expect_equal(table$q, q)
  expect_equal(expect_silent(as_rate_table(x, measure = "mu"))$mu, x$mu)
  x$mu <- c(-log(1 - q), 0.2)
  expect_equal(expect_silent(as_rate_table(x))$mu, x$mu)
})
