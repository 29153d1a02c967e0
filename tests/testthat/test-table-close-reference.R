ultimate <- close_table(gompertz_rates(60:100), "last_age")
market <- local({
  cells <- expand.grid(entry_age = 60:62, duration = 0:9)
  selection <- 0.5 + cells$duration / 20
  cells$mu <- selection * 0.008 * exp(0.1 * (cells$entry_age + cells$duration - 60))
  as_rate_table(cells, ultimate = ultimate)
})
first_years <- function(ratio = 1) {
  early <- as.data.frame(market)[market$duration < 3, ]
  exact_select(data.frame(early[c("entry_age", "duration")], mu = ratio * early$mu))
}

test_that("a select table runs on through the later select years, then the ultimate rates", {
  expect_equal(close_table(first_years(), reference = market)$mu, market$mu)
  faded <- close_table(first_years(0.81), reference = market, span = 2)
  expect_equal((faded$mu / market$mu)[1:6], c(0.81, 0.81, 0.81, 0.9, 1, 1))
  ended <- close_table(first_years(), reference = market, omega = 90)
  expect_equal((ended$entry_age + ended$duration)[ended$q == 1], rep(90, 3))
})

test_that("a reference by age is met half at each of the two ages of a policy year", {
  closed <- close_table(first_years(), reference = ultimate, span = 2)
  expect_true(is_closed(closed))
  expect_equal(closed$mu[5:30], (ultimate$mu[5:30] + ultimate$mu[6:31]) / 2)
})

test_that("the hints for a select table lead to the reference, and not to an early end", {
  refusals <- c(
    expect_refusal(close_table(first_years()), "units", "reference = "),
    expect_refusal(life_insurance(first_years(), 60, 0.03), "range", "reference = ")
  )
  expect_no_match(refusals, "last_age|ultimate")
  short <- market[market$entry_age + market$duration < 90, ]
  expect_refusal(close_table(first_years(), reference = short), "closure", "at most 90")
  expect_true(is_closed(close_table(first_years(), reference = short, omega = 90)))
})

test_that("a reference's open last age is taken over, once the ratio has faded", {
  own <- as_rate_table(data.frame(age = 84, mu = -4 * log(0.9)))
  close <- function(...) {
    expect_warning(closed <- close_table(own, ..., span = 2), class = "lexigrad_warning_open_end")
    closed
  }
  closed <- close(reference = open_age_rates())
  expect_equal(closed$mu[-1], c(0.32, 0.16))
  expect_equal(life_expectancy(closed, 100, "complete"), 6.25)
  ended <- close(reference = open_age_rates(), omega = 88)
  expect_equal(ended$mu[-1], c(0.32, 0.16, 0.16, Inf))
})

test_that("the ratio fades over years on a monthly table too", {
  monthly <- function(months, mu) as_rate_table(data.frame(duration = months, mu), step = "month")
  closed <- close_table(monthly(0, 0.4), reference = monthly(0:30, c(rep(0.1, 30), Inf)), span = 2)
  expect_equal(closed$mu[c(13, 25)], c(0.2, 0.1))
})
