four_cells <- function() {
  cells <- data.frame(
    sex = c("F", "F", "M", "M"), age = c(60, 61), events = c(30, 50, 45, 75),
    central = c(4000, 3000)
  )
  as_experience(cells, "age", strata = "sex")
}

two_ages <- function() as_rate_table(data.frame(age = 60:61, mu = c(0.01, 0.02)), name = "Two")

test_that("actual and expected add up by any grouping", {
  by_sex <- actual_expected(four_cells(), two_ages(), "sex")
  expect_named(by_sex, c("sex", "actual", "expected", "ratio", "lower", "upper", "p_value"))
  expect_equal(by_sex$ratio, c(0.8, 1.2))
  expect_equal(c(by_sex$lower[2], by_sex$upper[2]), c(0.9949, 1.4349), tolerance = 1e-4)
  expect_equal(by_sex$p_value, 2 * pnorm(-c(2.0017, 1.9073)), tolerance = 1e-3)
  expect_equal(actual_expected(four_cells(), two_ages())$expected, 200)
  expect_equal(actual_expected(four_cells(), two_ages(), "age")$actual, c(75, 125))
  expect_gt(actual_expected(four_cells(), two_ages(), "sex", dispersion = 2)$upper[2], 1.5)
  expect_equal(actual_expected(sample_cells(), smooth_fit())$ratio, 1, tolerance = 1e-6)
  expect_match(printed(by_sex), "against Two, with 95% intervals.*120.0% +99.5% +143.5% +0.056")
  expect_draws(autoplot(actual_expected(four_cells(), two_ages(), c("age", "sex"))))
  expect_draws(autoplot(actual_expected(four_cells(), two_ages())))
})

test_that("units are reconciled or refused", {
  cells <- data.frame(entry_age = 60, duration = c(0, 12), events = 1, central = 1200)
  monthly <- as_experience(cells, c("entry_age", "duration"), step = "month")
  # One life in 24 is a year older already; past the table's end the rate is a quarter higher.
  expect_equal(
    actual_expected(monthly, two_ages(), "duration")$expected, c(23 + 2, 23 * 2 + 2.5) / 24
  )
  by_month <- as_rate_table(data.frame(duration = 0:200, q = 0.1), step = "month")
  yearly <- as_experience(cells, c("entry_age", "duration"))
  expect_error(actual_expected(yearly, by_month), class = "lexigrad_error_units")
  expect_error(actual_expected(sample_cells(), two_ages()), "close_table")
  closed <- as_rate_table(data.frame(age = 60:61, q = c(0, 1)))
  expect_equal(actual_expected(four_cells(), closed, "age")$expected, c(0, 6000 + 125 / 2))
})

test_that("intervals in amounts allow for their spread", {
  withr::local_seed(1)
  cells <- data.frame(age = 40:85, central = 2000, central_amount = 2000 * 50)
  draw <- function(scale = 1) {
    cells$events <- rpois(46, 2000 * makeham_force(40:85))
    cells$events_amount <- scale * rgamma(46, cells$events, scale = 50)
    actual_expected(as_experience(cells, "age"), makeham_table())
  }
  draws <- stack_frames(replicate(150, draw(), simplify = FALSE))
  width <- mean(draws$upper_amount - draws$lower_amount)
  expect_equal(width / sd(draws$ratio_amount), 3.92, tolerance = 0.15)
  halved <- draw(0.5)
  expect_equal(frame_meta(halved)$amount_cv, 1, tolerance = 0.3)
  expect_lt(halved$p_value_amount, 1e-6)
  expect_match(printed(halved), "coefficient of variation")
  expect_draws(autoplot(halved, amounts = TRUE))
  cells[c("events", "events_amount")] <- list(20, 1000)
  equal <- actual_expected(as_experience(cells, "age"), makeham_table(), amount_cv = 0)
  expect_equal(equal$lower_amount, equal$lower)
})

test_that("bad arguments are refused", {
  cells <- four_cells()
  expect_error(actual_expected(cells, two_ages(), "year"), class = "lexigrad_error_column")
  expect_error(actual_expected(cells, two_ages(), "events"), class = "lexigrad_error_argument")
  expect_error(actual_expected(cells, two_ages(), amount_cv = 1), "without amounts")
  expect_error(actual_expected(cells, 0.01), "reference", class = "lexigrad_error_argument")
  expect_error(autoplot(actual_expected(cells, two_ages()), amounts = TRUE), "without amounts")
})

test_that("select data have the A/E and the credibility of the same lives by age", {
  table <- as_rate_table(data.frame(age = 0:120, mu = 5e-5 * exp(0.09 * (0:120 + 0.5))))
  lives <- simulate_portfolio(30000, table, seed = 1)
  by_age <- actual_expected(exposure(lives, "death"), table)
  for (step in c("year", "month")) {
    select <- exposure(lives, "death", c("entry_age", "duration"), step = step)
    expect_equal(actual_expected(select, table)$ratio, by_age$ratio, tolerance = 0.003)
    expect_equal(tidy(credibility(select, table))$ratio, by_age$ratio, tolerance = 0.003)
    cells <- tidy(credibility(select, table, by_cell = TRUE))
    expect_equal(sum(cells$actual), by_age$actual)
  }
  expect_identical(tidy(by_age), as.data.frame(by_age))
})

test_that("bands are compared, and told where they are too wide to be", {
  table <- gompertz_rates(30:120)
  ages <- data.frame(age = 40:104, central = 1e5 * exp(-((40:104 - 55) / 20)^2))
  ages$events <- ages$central * table$mu[11:75]
  ages[c("events_amount", "central_amount")] <- ages[c("events", "central")] * exp(-ages$age / 9)
  x <- as_experience(ages, "age")
  for (width in c(5, 10)) {
    found <- expect_silent(actual_expected(group_ages(x, width), table))
    expect_equal(c(found$ratio, found$ratio_amount), c(1, 1), tolerance = 0.01)
    expect_equal(tidy(credibility(group_ages(x, width), table))$ratio, found$ratio)
  }
  decades <- suppressWarnings(actual_expected(group_ages(x, breaks = 4:9 * 10), table, "age"))
  expect_true(decades$lower[6] < 1 && decades$upper[6] > 1.1)
  expect_warning(
    credibility(group_ages(x, breaks = 8:18 * 5), table, by_cell = TRUE),
    class = "lexigrad_warning_bands"
  )
  expect_identical(decades$width, c(rep(10L, 5), NA))
  expect_identical(levels(autoplot(decades)$data$.x)[5:6], c("80-89", "90+"))
  for (breaks in list(seq(40, 70, 5), c(40, 70, 105))) {
    wide <- group_ages(x, breaks = breaks)
    expect_warning(actual_expected(wide, table), "off by", class = "lexigrad_warning_bands")
    expect_warning(credibility(wide, table), class = "lexigrad_warning_bands")
  }
  ages$central <- 1e6 * (ages$age < 84)
  ages$events <- ages$central * table$mu[11:75]
  limited <- group_ages(as_experience(ages[1:3], "age"), 10)
  expect_warning(actual_expected(limited, table), class = "lexigrad_warning_bands")
})

test_that("on initial exposure, events are expected and tested as by binom.test()", {
  cells <- cohort_cells(shock_q, 500)
  q <- 0.9 * shock_q
  ratios <- actual_expected(cells, duration_table(q), "duration", exposure = "initial")
  expect_equal(ratios$expected, cells$initial * q)
  for (i in seq_along(q)) {
    exact <- function(side) binom.test(cells$events[i], cells$initial[i], q[i], side)
    expect_equal(c(ratios$lower[i], ratios$upper[i]), c(exact("two.sided")$conf.int) / q[i])
    expect_equal(ratios$p_value[i], min(2 * exact("less")$p.value, 2 * exact("greater")$p.value, 1))
  }
  expect_output(print(ratios), "on initial exposure")
  expect_match(autoplot(ratios)$labels$subtitle, "on initial exposure")
  expect_error(
    actual_expected(cells, duration_table(q), exposure = "start"), class = "lexigrad_error_argument"
  )
})

test_that("anniversary lapses give 100% on initial exposure, and are told on the central one", {
  cells <- cohort_cells(shock_q)
  table <- duration_table(shock_q)
  expect_warning(ratios <- actual_expected(cells, table), 'exposure = "initial"')
  expect_equal(ratios$expected, sum(cells$central * table$mu))
  ratios <- expect_silent(actual_expected(cells, table, exposure = "initial"))
  expect_equal(ratios$ratio, 1, tolerance = 1e-3)
  spread <- sqrt(sum(cells$initial * shock_q * (1 - shock_q))) / ratios$expected
  expect_equal((ratios$upper - ratios$lower) / spread, 2 * qnorm(0.975), tolerance = 0.01)
})

test_that("initial exposure serves amounts, bands and shorter steps", {
  counts <- transform(
    cohort_counts(shock_q), events_amount = 50 * events, initial_amount = 100 * initial
  )
  cells <- as_experience(counts, "duration", step = "year")
  ratios <- actual_expected(cells, duration_table(shock_q), exposure = "initial", amount_cv = 0)
  expect_equal(c(ratios$ratio_amount, ratios$upper_amount), c(0.5, 0.508), tolerance = 0.005)

  bands <- data.frame(age = c("60-64", "65-69"), events = c(250, 350), initial = 1000)
  table <- as_rate_table(data.frame(age = 60:69, q = rep(c(0.25, 0.35), each = 5)))
  ratios <- actual_expected(as_experience(bands, "age"), table, "age", exposure = "initial")
  expect_equal(ratios$ratio, c(1, 1))

  months <- function(q) as_experience(cohort_counts(q), "duration", step = "month")
  yearly <- duration_table(0.6)
  even <- months(rep(1 - 0.4^(1 / 12), 12))
  ratios <- expect_silent(actual_expected(even, yearly, exposure = "initial"))
  expect_equal(ratios$ratio, 1, tolerance = 1e-3)
  last <- months(c(rep(0, 11), 0.6))
  expect_warning(actual_expected(last, yearly, exposure = "initial"), 'step = "year"')
})
