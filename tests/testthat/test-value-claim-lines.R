test_that("an open last duration pays for as long as the claim lasts", {
  table <- as_rate_table(data.frame(duration = c("0", "1+"), q = c(0.5, 0.2)))
  later <- 1 / (1 - 0.8 / 1.03)
  reserves <- disability_reserve(table, 0.03)
  expect_equal(reserves$reserve, c(1 + 0.5 / 1.03 * later, later))
  expect_equal(reserves$expectancy, c(3.5, 5))
  expect_equal(disability_reserve(table, 0, max_duration = 3)$reserve[1], 1 + 0.5 * 2.44)
  claims <- data.frame(duration = c(2.5, 400))
  expect_equal(expect_silent(portfolio_reserve(claims, table, 0.03))$reserve, rep(later, 2))
  benefits <- simulate_benefits(claims, table, 0.03, "disability", nsim = 2, seed = 1)
  expect_equal(benefits$mean, 2 * later)
})

test_that("an open last entry age holds every older claim", {
  table <- as_rate_table(data.frame(entry_age = c("59", "60+"), duration = 0, q = c(0.5, 0.2)))
  claims <- data.frame(entry_age = c(59, 60, 75), duration = 0)
  expect_equal(portfolio_reserve(claims, table, 0)$reserve, c(1.5, 1.8, 1.8))
})
