test_that("a month that is seen in part has the probability of a whole one", {
  withr::local_seed(1)
  days <- ceiling(rexp(60000, -log(0.75) / 30.4375))
  for (wait in c(45, 89)) {
    claims <- waiting_claims(days, wait)
    rates <- list(
      function() crude_rates(claims, "kaplan_meier", "end", "duration", step = "month"),
      function() crude_rates(kaplan_meier(claims, "end"), step = "month")
    )
    for (estimate in rates) {
      expect_message(crude <- estimate(), "Only part of the month")
      expect_equal(crude$q[1:2], c(0.25, 0.25), tolerance = 0.06)
    }
  }
})

test_that("the unseen part of a falling force is told, and no hint leads to Kaplan-Meier", {
  withr::local_seed(2)
  claims <- waiting_claims(ceiling(rweibull(50000, 0.5, 30)), 15)
  told <- expect_warning(exposure(claims, "end", "duration", step = "month"), "subset")
  expect_no_match(conditionMessage(told), "crude_rates")
  expect_warning(
    crude <- suppressMessages(
      crude_rates(claims, "kaplan_meier", "end", "duration", step = "month")
    ),
    class = "lexigrad_warning_timing"
  )
  expect_output(print(as_experience(crude)), "In doubt")
})

test_that("a year whose start alone is unseen keeps its lapses on the anniversary", {
  withr::local_seed(3)
  lives <- lapse_portfolio(anniversary_records(4000, "2005-01-01"))
  crude <- suppressMessages(crude_rates(
    lives, "kaplan_meier", "lapse", "duration",
    from = "2014-07-01", to = "2018-12-31", exit_day = "excluded"
  ))
  expect_equal(crude$q[1L], 0.6, tolerance = 0.05)
})

test_that("an estimator whose assumption fails is told, with the error of its probability", {
  withr::local_seed(4)
  lives <- lapse_portfolio(anniversary_records(4000))
  rates <- function(...) {
    crude_rates(
      lives, ..., event = "lapse", by = "duration", to = "2019-12-30", exit_day = "excluded",
      periods = "complete"
    )
  }
  right <- expect_silent(rates("kaplan_meier"))$q[10L]
  expect_equal(expect_silent(rates("bernoulli"))$q[10L], right)
  for (terms in list("central", list("likelihood", assumption = "balducci"))) {
    told <- expect_warning(crude <- do.call(rates, as.list(terms)), "too low")
    expect_match(conditionMessage(told), sprintf("%.0f%%", 100 * (1 - crude$q[10L] / right)))
  }
})
