#' @param width Whole number, the width of the bands from age 40 to 99.
#' @param lives Number, the exposure at age 40.
#' @param fall Number: how fast the exposure falls with age.
#' @return An experience of the expected deaths under a force of `5e-5 * exp(0.1 * age)`.
banded_deaths <- function(width, lives, fall) {
  age <- 40:99
  central <- lives * exp(-fall * (age - 40)^2)
  counts <- rowsum(cbind(central, events = central * 5e-5 * exp(0.1 * age)), age %/% width)
  as_experience(data.frame(age = seq(40, 99, width), counts), "age", width = width)
}

test_that("crude rates in bands keep their band, also as a plain data frame", {
  crude <- crude_rates(banded_deaths(5, 1e6, 0))
  table <- expect_silent(as_rate_table(crude))
  expect_equal(table$mu, 5e-5 * exp(0.1 * 40:99))
  expect_equal(as_rate_table(as.data.frame(crude)), table)
  expect_equal(as_rate_table(crude, measure = "q"), table)
  expect_equal(as_rate_table(as.data.frame(crude), measure = "q", width = "width"), table)
  bare <- as.data.frame(crude)[c("age", "width", "q")]
  expect_message(as_rate_table(bare), "width = 1", class = "lexigrad_message_bands")
  expect_equal(as_rate_table(bare, width = 1), table)
})

test_that("crude rates keep bands on any axis, and an open band its force", {
  counts <- data.frame(
    entry_age = rep(c("30-31", "32-34"), each = 2), duration = c("0-2", "3+"),
    events = c(10, 10, 20, 20), central = 100
  )
  crude <- crude_rates(as_experience(counts, c("entry_age", "duration"), step = "month"))
  table <- expect_silent(as_rate_table(crude))
  expect_equal(table$mu, rep(c(0.1, 0.2), c(8, 12)))
  expect_identical(table$duration_width, rep(c(1L, 1L, 1L, NA), 5))
  expect_equal(as_rate_table(as.data.frame(crude), step = "month", attained_age = "exact"), table)
})

test_that("uneven exposure is told where it matters more than chance", {
  crude <- crude_rates(banded_deaths(10, 1e6, 0.0016))
  expect_warning(table <- as_rate_table(crude), "graduate", class = "lexigrad_warning_bands")
  expect_lt(min(table$mu / (5e-5 * exp(0.1 * 40:99))), 0.9)
  graduated <- as_rate_table(without_cautions(graduate(banded_deaths(10, 1e6, 0.0016))))
  expect_lt(max(abs(graduated$mu / (5e-5 * exp(0.1 * 40:99)) - 1)), 0.04)
  expect_silent(as_rate_table(crude_rates(banded_deaths(10, 300, 0.0016))))
  expect_silent(as_rate_table(crude_rates(banded_deaths(2, 1e6, 0.0016))))
})

test_that("q may be over the band beside a yearly force", {
  rates <- data.frame(age = c(60, 65), q = 1 - exp(-0.05), mu = 0.01)
  expect_equal(as_rate_table(rates, width = 5)$mu, rep(0.01, 10))
  expect_refusal(as_rate_table(transform(rates, mu = 0.02), width = 5), "data", "measure")
})

test_that("widening the rows of a table needs to be told what its rates were", {
  table <- as_rate_table(data.frame(age = c(60, 65), q = 1 - exp(-0.05)), width = 1)
  expect_refusal(as_rate_table(table, width = 5), "argument", "measure")
  expect_equal(as_rate_table(table, width = 5, measure = "q")$mu, rep(0.01, 10))
  expect_equal(as_rate_table(table, width = 5, measure = "mu")$mu, rep(0.05, 10))
})

test_that("each sex may have its own measure", {
  x <- headed(c("Age", "Male qx", "Female mx"), worked$age, worked$q, worked$q)
  expect_equal(as_rate_table(x)$q, c(1 - exp(-worked$q), worked$q))
  names(x)[3] <- "Female lx"
  expect_refusal(as_rate_table(x), "column", "where others have")
})
