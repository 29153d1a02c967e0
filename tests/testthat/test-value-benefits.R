test_that("two lives have the joint distribution worked by hand", {
  lives <- data.frame(age = c(60, 60), amount = c(1, 10))
  benefits <- simulate_benefits(lives, three_ages(), 0, "annuity", nsim = 1e5, seed = 1)
  each <- c(0.1, 0.45, 0.45)
  counts <- table(factor(benefits$total, outer(1:3, 10 * 1:3, "+")))
  expect_equal(sum(counts), 1e5)
  expect_gt(chisq.test(counts, p = c(outer(each, each)))$p.value, 0.001)
  expect_equal(benefits$mean, 11 * 2.35)
  expect_equal(benefits$sd, sqrt(101 * sum(each * (1:3 - 2.35)^2)))
})

test_that("the mean is the sum of the values, and the draws have the exact moments", {
  table <- close_table(gompertz_rates())
  lives <- data.frame(age = seq(60, 85, length.out = 40), amount = 1:40)
  terms <- rep(c(5, Inf), 20)
  for (benefit in c("insurance", "annuity")) {
    options <- list(term = terms, deferred = 1, frequency = 4)
    drawn <- rlang::exec(simulate_benefits, lives, table, 0.02, benefit, !!!options, seed = 2)
    values <- rlang::exec(paste0("life_", benefit), table, lives$age, 0.02, !!!options)
    expect_equal(drawn$mean, sum(lives$amount * values))
    expect_lt(abs(mean(drawn$total) - drawn$mean), 4 * drawn$sd / 100)
    expect_equal(sd(drawn$total), drawn$sd, tolerance = 0.03)
  }
})

test_that("rare deaths are binomial", {
  table <- as_rate_table(data.frame(age = 40, q = 0.01))
  lives <- data.frame(age = rep(40, 100))
  drawn <- simulate_benefits(lives, table, 0, "insurance", term = 1, seed = 3)
  counts <- tabulate(pmin(drawn$total, 4) + 1)
  expect_gt(chisq.test(counts, p = diff(c(0, pbinom(0:3, 100, 0.01), 1)))$p.value, 0.001)
})

test_that("open claims average their reserve", {
  claims <- five_claims(amount = "pay")
  for (timing in c("due", "arrears")) {
    options <- list(at = "2020-06-16", timing = timing, max_duration = 10)
    value <- function(f, ...) rlang::exec(f, claims, continuance_rates(), 0.03, ..., !!!options)
    drawn <- value(simulate_benefits, "disability", seed = 4)
    expect_equal(drawn$mean, sum(value(portfolio_reserve)$reserve))
    expect_lt(abs(mean(drawn$total) - drawn$mean), 4 * drawn$sd / 100)
  }
  expect_output(print(drawn), "3 open claims at 2020-06-16.*after month 10")
})

test_that("a term for each row follows its record, in force or not", {
  table <- as_rate_table(data.frame(age = 40:50, q = 0))
  drawn <- simulate_benefits(five_claims(), table, 0, "annuity", "2020-07-01", term = 1:5, nsim = 2)
  expect_equal(drawn$total, rep(1 + 3 + 5, 2))
})

test_that("set.seed() and `seed` settle the draws", {
  draw <- function(...) {
    simulate_benefits(data.frame(age = 60:61), three_ages(), 0.1, "insurance", nsim = 50, ...)
  }
  withr::local_seed(5)
  first <- draw()
  expect_false(identical(draw()$total, first$total))
  set.seed(5)
  expect_identical(draw(seed = 5), first)
  expect_identical(draw(), first)
})

test_that("unclosed tables, idle arguments and too much work are refused", {
  lives <- data.frame(age = 60:61)
  draw <- function(...) simulate_benefits(lives, three_ages(), 0, ...)
  expect_refusal(simulate_benefits(lives, gompertz_rates(), 0, "annuity"), "range", "close_table")
  expect_refusal(draw(), "argument", "`benefit`")
  expect_refusal(draw("annuity", timing = "continuous"), "argument", "`timing`")
  expect_refusal(draw("annuity", max_duration = 3), "argument", "no use for `max_duration`")
  expect_refusal(draw("disability", term = 3), "argument", "no use for `term`")
  expect_refusal(draw("annuity", term = 1:3), "argument", "each row")
  lives <- data.frame(age = rep(60, 1000))
  expect_refusal(draw("annuity", nsim = 1e7), "limit", "nsim")
})

test_that("a life changes calendar year on 1 January, not on its birthday", {
  cells <- expand.grid(age = 60:64, year = 2019:2023)
  rate <- function(age, year) 0.01 * 1.1^(age - 60) * 0.8^(year - 2019)
  table <- as_rate_table(transform(cells, mu = rate(age, year)))
  data <- data.frame(from = 2000, to = NA_real_, status = "alive", born = 1958.75)
  portfolio <- as_portfolio(data, "from", "to", "status", "born")
  for (at in c(2019, 2019.5, 2019.95)) {
    # Cover to a birthday, so that it ends with a period of the path.
    term <- 2022.75 - at
    times <- at + term * (seq_len(1e5) - 0.5) / 1e5
    dies <- 1 - exp(-term * mean(rate(floor(times - 1958.75), floor(times))))
    benefits <- simulate_benefits(portfolio, table, 0, "insurance", at, term = term, nsim = 2)
    expect_equal(benefits$mean, dies, tolerance = 1e-4)
  }
  expect_equal(share_of_year(as.Date("2020-07-02")), 0.5)
})
