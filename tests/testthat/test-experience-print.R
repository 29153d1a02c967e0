test_that("an experience prints its conventions and sums up by stratum", {
  life <- dated_records("2015-01-01", "2017-07-15")
  cells <- exposure(life, "dead", from = "2016-01-01", exit_day = "excluded", age_basis = "next")
  expect_output(print(cells), "Event: dead. Window: from 2016-01-01. Exit day excluded. Age next")
  expect_output(print(small_experience()), "Events: 55. Central exposure: 7,800 years.*2 more rows")
  expect_output(print(crude_rates(small_experience())), "holds in 6 of 12 cells")
  expect_equal(summary(small_experience()), data.frame(
    sex = c("F", "M"), cells = 6, age_min = 60, age_max = 65, events = c(15, 40),
    central = c(5700, 2100), initial = c(5707.5, 2120), crude = c(15 / 5700, 40 / 2100)
  ))
  expect_equal(nrow(summary(small_experience()[0, ])), 0)
})

test_that("curves give their medians and their values at any time", {
  curve <- kaplan_meier(numeric_records(0, 1:5, 1:5 < 5), "dead")
  expect_output(print(curve), "Exits: 5. Events: 4.")
  expect_equal(summary(curve)[1:4], data.frame(exits = 5, events = 4, median = 3, median_lower = 1))
  expect_equal(summary(curve, c(0.5, 2, 2.5, 6))$survival, c(1, 0.6, 0.6, NA))
})

test_that("a curve is read at a time that differs from an event's by rounding alone", {
  curve <- kaplan_meier(numeric_records(0, c(0.1 + 0.2, 1), c(TRUE, FALSE)), "dead")
  expect_equal(summary(curve, times = 0.3)$survival, 0.5)
})
