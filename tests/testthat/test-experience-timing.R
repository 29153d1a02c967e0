test_that("events at the end or the start of their periods are uneven", {
  expect_true(all(uneven_cells(cohort_cells(shock_q))))
  expect_true(all(uneven_cells(cohort_cells(shock_q, left = 0.99))))
  # Other lives in each period hide nothing.
  counts <- data.frame(duration = 0:3, events = 700, central = 1000, initial = 1000)
  expect_true(all(uneven_cells(suppressMessages(as_experience(counts, "duration")))))
})

test_that("a shock year can be uneven alone", {
  mu <- -log1p(-shock_q)
  left <- replace(1 - 1 / mu + 1 / expm1(mu), 4, 0)
  cells <- cohort_cells(shock_q, left = left)
  expect_equal(which(uneven_cells(cells)), 4)
  expect_true(uneven_cells(subset(cells, duration == 3)))
})

test_that("a claim's first month is uneven, and thin strata follow the others", {
  withr::local_seed(1)
  days <- ceiling(rlnorm(5000, log(12), 1.5))
  expect_true(uneven_cells(claims_by_month(days))[1])
  groups <- claims_by_month(days, strata = "group")
  expect_gt(mean(uneven_cells(groups)[groups$duration == 0]), 0.95)
})

test_that("a constant force is even, however lives enter and leave", {
  withr::local_seed(2)
  for (mu in c(0.1, 1)) {
    days <- ceiling(rexp(20000, mu) * 365.25 / 12)
    for (wait in c(0, 10, 30, 90)) expect_false(any(uneven_cells(claims_by_month(days, wait))))
    expect_false(any(uneven_cells(claims_by_month(days, spread = 0, to = "2010-02-10"))))
    cut <- claims_by_month(days, spread = 0, from = "2010-01-16", to = "2010-02-15")
    expect_false(any(uneven_cells(cut)))
    expect_false(any(uneven_cells(claims_by_month(days[1:500], 10, strata = "group"))))
  }
})

test_that("low rates, a central exposure alone and edited columns stay as they are", {
  expect_false(any(uneven_cells(cohort_cells(rep(0.005, 5), 1e6))))
  cells <- as_experience(cohort_counts(shock_q)[1:3], "duration")
  cells$events[2] <- 5 * cells$events[2]
  expect_false(any(uneven_cells(cells)))
  expect_false(any(uneven_cells(as_experience(transform(cells, events = events / 2)))))
  edited <- cohort_cells(shock_q)
  edited$central <- 2 * edited$central
  expect_false(any(uneven_cells(edited)))
  low <- as_experience(cohort_counts(rep(0.1, 4))[-3], "duration")
  expect_false(any(uneven_cells(low)))
})

test_that("which exposure was measured survives sums and reshaping", {
  initial <- as_experience(cohort_counts(shock_q)[-3], "duration")
  expect_equal(initial$central, initial$initial - initial$events / 2)
  for (cells in list(initial, cohort_cells(shock_q))) {
    expect_true(all(uneven_cells(cells + cells)))
    expect_true(all(uneven_cells(as_experience(transform(cells, note = 1)))))
  }
})

test_that("high rates with both exposures, one of them derived, are told", {
  counts <- cohort_counts(c(0.1, 0.95), left = 0.5)
  expect_warning(as_experience(counts, "duration", step = "year"), "central = NULL")
  cells <- expect_silent(as_experience(counts, "duration", central = NULL, step = "year"))
  expect_equal(period_rates(cells)$q, c(0.1, 0.95))
})
