test_that("each open claim gets its benefit times the sum of its chances of being paid", {
  table <- continuance_rates()
  reserves <- portfolio_reserve(five_claims(amount = "pay"), table, 0.03, "2020-06-16")
  scale <- disability_reserve(table, 0.03)$reserve
  between <- survival_probability(table, time = 0:9, entry_age = 40, duration = 2.5)
  each <- c(scale[16], sum(between / 1.03^(0:9 / 12)), scale[25])
  expect_equal(reserves$reserve, c(100, 200, 300) * each)
  continuous <- portfolio_reserve(five_claims(), table, 0.03, "2020-06-16", "continuous")
  annuity <- life_annuity(table, NULL, 0.03, 9.5 / 12, "continuous", entry_age = 40, duration = 2.5)
  expect_equal(continuous$reserve[2], 12 * annuity)
})

test_that("a data frame of claims is placed by its columns, and never in a stratum it lacks", {
  axes <- list(sex = c("F", "M"), entry_age = 40, duration = 0:11)
  rate <- function(sex, ...) ifelse(sex == "F", 0.5, 0.2)
  table <- grid_rates(axes, rate, step = "month", strata = "sex")
  claims <- data.frame(id = c("a", "b"), sex = c("M", "F"), entry_age = 40, age = 40 + 11 / 12)
  reserves <- portfolio_reserve(claims, table, 0, amount = 10)
  expect_equal(as.list(reserves[c("id", "duration")]), list(id = c("a", "b"), duration = c(11, 11)))
  expect_equal(reserves$reserve, c(18, 15))
  expect_refusal(portfolio_reserve(claims[-2], table, 0), "argument", "sex")
  claims$entry_age <- 39
  expect_refusal(portfolio_reserve(claims, table, 0), "range", "entry_age = 39")
})

test_that("claims at and past the end of cover are told apart", {
  claims <- data.frame(entry_age = 40, duration = c(11.5, 12, 12.5))
  expected <- list(due = c(1, 1, 0), arrears = c(0, 0, 0))
  for (timing in names(expected)) {
    expect_warning(
      reserves <- portfolio_reserve(claims, continuance_rates(), 0, timing = timing),
      "1 open claim is past"
    )
    expect_equal(reserves$reserve, expected[[timing]])
  }
  ended <- portfolio_reserve(claims[2, ], continuance_rates(), 0, timing = "continuous")
  expect_equal(ended$reserve, 0)
})

test_that("totals print and plot beside the reference's", {
  flat <- function(q, ...) as_rate_table(data.frame(duration = 0:1, q = q), ...)
  claims <- data.frame(duration = c(1, 0, 1), amount = 1000)
  reserves <- portfolio_reserve(claims, flat(0.5), 0, reference = flat(0, name = "Market"))
  expect_output(print(reserves), "3 open claims.*4,750; on Market: 7,000 \\(\\+47.4%\\)")
  expect_output(print(reserves[1, ]), "1 open claim\n.*Total reserve: 1,500")
  expect_output(print(portfolio_reserve(claims[1], flat(0.5), 0)), "of 1 each.*4.75")
  expect_equal(ggplot2::layer_data(autoplot(reserves), 1)$y, c(1750, 3000))
  expect_equal(ggplot2::layer_data(autoplot(reserves), 2)$y, c(3000, 4000))
  expect_refusal(autoplot(reserves[0, ]), "range", "nothing")
  expect_identical(class(as.data.frame(reserves)), "data.frame")
  expect_identical(class(rbind(reserves, reserves)), "data.frame")
})
