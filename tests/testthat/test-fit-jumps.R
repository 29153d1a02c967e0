trend <- function(year) 0.01 * 0.98^(year - 2000)

test_that("odd years at the end are not carried forward, and the user is told", {
  for (odd in list(2022, 2020:2022, 2020:2021, 2021)) {
    x <- jumpy_cells(list(year = 2000:2022), function(year) trend(year) * 1.3^(year %in% odd), 1e6)
    fit <- graduate(x)
    expect_equal(jumps_of(fit)$jump, paste("year", odd))
    later <- function() predict(fit, data.frame(year = 2023:2027))
    if (2022 %in% odd) expect_message(later(), "to be over", class = "lexigrad_message_jumps")
    expect_equal(suppressMessages(later())$mu, trend(2023:2027), tolerance = 0.03)
  }
})

test_that("a shock that was soon undone leaves no level behind", {
  force <- function(year) trend(year) * 1.3^(year %in% 2017:2020)
  fit <- graduate(jumpy_cells(list(year = 2000:2022), force, 1e6))
  expect_equal(jumps_of(fit)$kind, rep("cell", 4))
  expect_equal(predict(fit, data.frame(year = 2025))$mu, trend(2025), tolerance = 0.03)
})

test_that("a lasting step keeps its level, and is no part of the trend", {
  force <- function(year) trend(year) * 1.5^(year >= 2018)
  fit <- graduate(jumpy_cells(list(year = 2000:2022), force, 1e6))
  years <- c(1995, 2023, 2030)
  expect_message(later <- predict(fit, data.frame(year = years)), "keep the level")
  expect_equal(later$mu, force(years), tolerance = 0.04)
})

test_that("a line goes on along itself, and no further", {
  force <- function(age, year) {
    aged_force(age) * 0.98^(year - 2005) * 1.4^(year == 2020) * 2^(age == 65) *
      1.6^(year - age == 1945)
  }
  fit <- graduate(jumpy_cells(list(age = 60:84, year = 2005:2020), force, 5e4))
  new <- data.frame(age = c(65, 66, 78, 86, 86), year = c(2023, 2023, 2023, 2020, 2019))
  predicted <- suppressMessages(predict(fit, new))
  expect_lt(max(abs(log(predicted$mu / force(new$age, new$year)))), 0.06)
})

test_that("jumps are printed, plotted and saved", {
  force <- function(age) aged_force(age) * 3^(age == 55) * 2^(age >= 70)
  fit <- graduate(jumpy_cells(list(age = 40:90), force, 3e4))
  expect_output(print(fit), "95% intervals.*age 55 cell.*age 70\\+ step")
  expect_output(print(summary(fit)), "age 70\\+ step")
  expect_equal(jumps_of(unserialize(serialize(fit, NULL))), jumps_of(fit))
  marks <- function(plot) Filter(function(layer) !is.null(layer$data[[".kind"]]), plot$layers)
  layers <- marks(autoplot(fit))
  expect_equal(layers[[1]]$data$age, 55)
  expect_equal(layers[[2]]$data$.edge, 69.5)
  expect_length(marks(autoplot(graduate_whittaker(fit$experience))), 0)

  force <- function(age, year) aged_force(age) * 2^(year == 2010)
  surface <- graduate(jumpy_cells(list(age = 60:79, year = 2005:2016), force, 5e3))
  expect_setequal(marks(autoplot(surface))[[1]]$data$.y, c(2009.5, 2010.5))
  expect_length(marks(autoplot(surface, "slices", along = "year")), 1)
  expect_length(marks(autoplot(surface, "slices", along = "age", at = 2010)), 0)
  for (plot in list(autoplot(fit), autoplot(surface))) expect_silent(ggplot2::ggplot_build(plot))
})

test_that("the report lists the jumps, in both languages", {
  force <- function(age, year) {
    aged_force(age) * 2^(year - age == 1940) * 1.5^(age >= 72) * 4^(age == 63 & year == 2008)
  }
  fit <- graduate(jumpy_cells(list(age = 60:79, year = 2005:2016), force, 1e4))
  blocks <- describe_jumps(fit)
  listed <- block_tables(blocks)[[1]]
  expect_equal(listed$Jump, c("age 63 x year 2008", "cohort 1940", "age 72+"))
  expect_equal(as_figure(listed$Ratio), jumps_of(fit)$ratio, tolerance = 1e-3)
  expect_french(fit)
})

test_that("a pandemic in a few years of data is no trend, at either end", {
  smooth <- function(age, year) aged_force(age) * 0.985^(year - 2020)
  for (years in list(2012:2020, 2017:2021, 2020:2024)) {
    force <- function(age, year) smooth(age, year) * 1.25^(year %in% 2020:2021)
    fit <- graduate(jumpy_cells(list(age = 60:84, year = years), force, 1e4))
    expect_equal(jumps_of(fit)$jump, paste("year", intersect(2020:2021, years)))
    later <- suppressMessages(predict(fit, data.frame(age = 70, year = max(years) + 2)))
    expect_equal(later$mu, smooth(70, later$year), tolerance = 0.08)
  }
})

test_that("a last year that may be a jump is told when the trend is carried on", {
  fit <- graduate(as_experience(
    data.frame(year = 2005:2020, central = 1e4, events = c(rep(100, 15), 138)), "year"
  ))
  expect_equal(nrow(jumps_of(fit)), 0)
  expect_warning(predict(fit, data.frame(year = 2022)), "year 2020 may be a jump")
  expect_silent(predict(fit, data.frame(year = 2004)))
})

test_that("a closure that starts from a jump is told, and its remedy gives the smooth tail", {
  x <- jumpy_cells(list(age = 50:90), function(age) aged_force(age) * 2^(age == 90), 2e4)
  table <- as_rate_table(graduate(x))
  expect_warning(close_table(table), "kept a jump", class = "lexigrad_warning_closure")
  closed <- expect_silent(close_table(table, from = 90))
  expect_equal(closed$mu[closed$age == 91], aged_force(91), tolerance = 0.05)
})
