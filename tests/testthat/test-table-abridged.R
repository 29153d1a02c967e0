gompertz_force <- function(age) 5e-5 * exp(0.1 * (age + 0.5))
band_starts <- c(30, 31, 35, 40, 50, 55, 70, 75, 80)
band_sizes <- diff(c(band_starts, 90))
band_of <- rep(seq_along(band_starts), band_sizes)
true_force <- gompertz_force(30:89)
true_lx <- 1000 * exp(-cumsum(c(0, true_force)))
band_sum <- function(values) as.vector(rowsum(values, band_of))

test_that("every measure of unequal bands gives back the single ages of a Gompertz table", {
  deaths <- -diff(true_lx)
  measures <- list(
    q = -expm1(-band_sum(true_force)), mu = band_sum(true_force) / band_sizes,
    mx = band_sum(deaths) / band_sum(deaths / true_force)
  )
  for (measure in names(measures)) {
    rates <- data.frame(age = band_starts, measures[measure])
    table <- expect_silent(as_rate_table(rates, width = band_sizes))
    expect_named(table, c("age", "q", "mu", "lx"))
    expect_equal(table$mu / true_force, rep(1, 60), tolerance = 1e-4, label = measure)
  }
  ages <- c(band_starts, 90)
  table <- expect_silent(as_rate_table(data.frame(age = ages, lx = true_lx[ages - 29])))
  expect_equal(table$lx, true_lx[1:60], tolerance = 1e-5)
})

test_that("each band keeps its survival, and single ages stay near a curved truth", {
  force <- 5e-4 + true_force
  rates <- data.frame(age = band_starts, q = -expm1(-band_sum(force)))
  table <- as_rate_table(rates, width = band_sizes)
  expect_equal(band_sum(table$mu), band_sum(force), tolerance = 1e-12)
  expect_lt(max(abs(table$mu / force - 1)), 0.02)
})

test_that("a band is flat at a peak, a trough or a zero, and passes no neighbour", {
  split <- function(mu) {
    matrix(as_rate_table(data.frame(age = 5 * seq_along(mu), mu = mu), width = 5)$mu, 5)
  }
  for (mu in list(rep(0.01, 4), c(1, 3, 1, 3) / 100, c(0.01, 0, 0.02), c(1, 1, 5) / 100, 0.01)) {
    expect_equal(split(mu), matrix(rep(mu, each = 5), 5))
  }
  rising <- split(c(0.010, 0.011, 0.05, 0.2, 0.21))
  expect_true(all(diff(c(rising)) > -1e-9))
  expect_gt(rising[5, 3], 2 * rising[1, 3])
})

test_that("strata and the values of a second axis are split apart", {
  rates <- expand.grid(age = seq(60, 75, 5), year = c("2000-2001", "2002"), sex = c("F", "M"))
  force <- function(x) 0.01 * exp(ifelse(x$sex == "F", 0.1, -0.05) * (x$age - 60))
  ages <- lapply(0:4, function(k) force(transform(rates, age = age + k)))
  rates$q <- -expm1(-Reduce(`+`, ages) * ifelse(rates$year == "2002", 2, 1))
  table <- as_rate_table(rates[rev(seq_len(nrow(rates))), ], strata = "sex", width = 5)
  expect_identical(nrow(table), 120L)
  expect_equal(table$mu, force(table) * ifelse(table$year == 2002, 2, 1))
})

test_that("bands of entry age share a rate, and bands of duration their survival", {
  rates <- matrix(c(0.1, 0.2, 1 - 0.9^3, 1 - 0.8^3), 2)
  dimnames(rates) <- list(entry_age = c("20-24", "25-26"), duration = c("0", "1-3"))
  table <- suppressMessages(as_rate_table(rates, measure = "q", step = "month"))
  expect_equal(table$q, rep(c(0.1, 0.2), c(20, 8)))
  expect_identical(table$duration, rep(0:3, 7))
})

test_that("a scale keeps its rate in a band, and moves are shared out", {
  scale <- as_rate_table(data.frame(age = c("60-61", "62-63"), improvement = c(0.02, -0.01)))
  expect_equal(scale$q, c(0.02, 0.02, -0.01, -0.01))
  expect_equal(as_rate_table(data.frame(duration = "0-3", moves = 0.2))$q, rep(0.05, 4))
})

test_that("bands that cross between lines, or hold too many cells, are refused", {
  crossing <- data.frame(age = c("60-64", "62-66"), year = c("2000-2004", "2003"), mu = 0.01)
  expect_refusal(as_rate_table(crossing), "data", "age = 62, year = 2003")
  huge <- data.frame(age = "0-999", year = "1000-1999", duration = "0-999", mu = 0.01)
  expect_refusal(as_rate_table(huge), "limit", "single cells")
})
