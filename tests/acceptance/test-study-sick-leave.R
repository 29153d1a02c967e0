# Planchet and Winter's study of sick leave, from the file to the scale of reserves at 3% beside the
# BCAC's. The claims are not theirs, so the figures are held to independent estimates, not to the
# paper's.

study <- once(function() {
  # Claims crowd at the end of month 35, of which test-fixed-dates.R checks the warning.
  cells <- suppressWarnings(classes = "lexigrad_warning_timing", exposure(
    sick_leave(), c("recovered", "disabled"), c("entry_age", "duration"),
    step = "month", from = "2005-01-01", to = "2008-12-31"
  ))
  cells <- subset(cells, entry_age %in% 25:60 & duration < 36)
  fit <- graduate_spline(cells)
  file <- shared_file("data", "bcac_incapacity_2010.csv")
  expect_warning(bcac <- read_rate_table(file, name = "BCAC 2010"), "rise slightly")
  table <- as_rate_table(fit)
  scale <- disability_reserve(table, 0.03, reference = bcac)
  list(cells = cells, fit = fit, table = table, bcac = bcac, scale = scale)
})

test_that("the scale is the paper's sum, and close to that of crude rates worked out elsewhere", {
  scale <- study()$scale
  from <- function(month, mu) sum(exp(-cumsum(c(0, mu[month:36] + log(1.03) / 12))))
  sums <- function(mu) vapply(1:36, from, 0, mu)
  by_age <- function(mu, age) unlist(tapply(mu, age, sums), use.names = FALSE)
  expect_equal(scale$reserve, by_age(study()$table$mu, scale$entry_age), tolerance = 1e-12)
  counts <- read.csv(shared_file("expected", "sick_leave_by_entry_age_and_month.csv"))
  counts <- merge(scale[c("entry_age", "duration")], counts)
  counts <- counts[order(counts$entry_age, counts$duration), ]
  ratio <- scale$reserve / by_age(counts$events / counts$central, counts$entry_age)
  expect_lt(abs(median(ratio) - 1), 0.01)
  expect_lt(max(abs(ratio[scale$duration == 0] - 1)), 0.03)
})

test_that("Whittaker-Henderson and the surface of expectancies give much the same scale", {
  cells <- study()$cells
  for (fit in list(graduate_whittaker(cells), graduate_spline(cells, target = "expectancy"))) {
    compared <- disability_reserve(study()$table, 0.03, reference = as_rate_table(fit))
    expect_lt(median(abs(compared$difference)), 0.03)
  }
})

test_that("the BCAC's scale stands beside it, higher until cover nearly ends", {
  scale <- study()$scale
  known <- subset(scale, entry_age == 40 & duration %in% c(0, 6))
  expect_equal(round(known$reference, 6), c(3.400206, 11.559775))
  expect_true(all(scale$difference[scale$duration <= 30] > 0))
  expect_lt(median(abs(scale$difference[scale$duration == 35])), 0.15)
  expect_s3_class(ggplot2::ggplot_build(autoplot(scale))$plot, "ggplot")
  print(subset(scale, entry_age %in% c(30, 40, 50) & duration %in% c(0, 6, 12, 24)), n = 12)
})

test_that("the continuous scale lies between those in advance and in arrears", {
  scale <- function(timing) disability_reserve(study()$table, 0.03, timing)$reserve
  expect_true(all(scale("arrears") < scale("continuous") & scale("continuous") < scale("due")))
})

test_that("the claims open at the study's end are reserved on both tables", {
  claims <- subset(sick_leave(), origin - birth > 25.01 * 365.25 & origin - birth < 60.99 * 365.25)
  at <- as.Date("2008-12-31")
  claims <- subset(claims, origin > as.Date("2005-12-31"))
  reserves <- portfolio_reserve(claims, study()$table, 0.03, at, reference = study()$bcac)
  expect_equal(nrow(reserves), sum(claims$exit >= at))
  # Read off the scale at the nearest month, the total is nearly the same.
  cells <- paste(reserves$entry_age, pmin(round(reserves$duration), 35))
  rounded <- study()$scale[match(cells, paste(study()$scale$entry_age, study()$scale$duration)), ]
  expect_equal(sum(reserves$reserve), sum(rounded$reserve), tolerance = 0.02)
  expect_equal(sum(reserves$reference), sum(rounded$reference), tolerance = 0.02)
  drawn <- simulate_benefits(claims, study()$table, 0.03, "disability", at, nsim = 400, seed = 1)
  expect_lt(abs(mean(drawn$total) - sum(reserves$reserve)), 4 * drawn$sd / 20)
})
