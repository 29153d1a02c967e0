ten_records <- function() {
  numeric_records(
    60 + c(0, 0, 0, 0.25, 0.5, 0, 0, 0.1, 0, 0),
    60 + c(1, 0.4, 0.7, 1, 0.75, 0.8, 0.3, 0.9, 1, 0.2),
    1:10 %in% c(2, 5, 7),
    due = 60 + c(1, 1, 1, 1, 1, 0.8, 0.6, 0.9, 1, 1)
  )
}

all_estimates <- function(...) {
  estimate <- function(assumption, method) {
    crude_rates(ten_records(), method, "dead", assumption = assumption, planned_exit = "due", ...)$q
  }
  outer(names(within_period), record_estimators[-1], Vectorize(estimate))
}

test_that("the ten records give the known estimates", {
  expect_equal(round(all_estimates(), 6), rbind(
    c(0.391496, 0.391496, 0.405076, 0.391496), c(0.381900, 0.383607, 0.399866, 0.388562),
    c(0.371327, 0.364080, 0.396560, 0.387097)
  ))
  rates <- crude_rates(ten_records(), "kaplan_meier", "dead")
  expect_equal(c(rates$central, rates$initial, rates$q), c(6.2, 7.75, 0.375))
})

test_that("the first-order forms count each death's exposure their own way", {
  exposed <- 5.25 + rbind(c(-0.5, -0.5, 2.1, 2.5), c(0, 0.95, 2.1, 2.5), c(-0.4, -0.6, 2.1, 2.5))
  expected <- 3 / exposed
  expected[2, ] <- 1 - exp(-expected[2, ])
  expect_equal(all_estimates(exact = FALSE), expected)
})

test_that("over many ages the explicit estimators equal those from exposure", {
  records <- awkward_records(2000, 1)
  for (group in c(FALSE, TRUE)) {
    rates <- function(...) {
      crude_rates(records, event = "dead", strata = "sex", to = "2018-06-30", group = group, ...)$q
    }
    expect_equal(rates(method = "likelihood", assumption = "constant"), rates(method = "central"))
    expect_equal(
      rates(method = "moments_to_end", assumption = "balducci"), rates(method = "initial")
    )
  }
})

test_that("the end of the window is a planned exit", {
  records <- awkward_records(500, 2)
  records$due <- pmax(records$exit, as.Date("2017-06-30"), na.rm = TRUE)
  rates <- function(...) crude_rates(records, "moments", "dead", "year", ...)$q
  expect_equal(rates(to = "2017-06-30"), rates(to = "2017-06-30", planned_exit = "due"))
  half <- dated_records("2021-01-01", c("2021-01-10", NA, NA, NA), c("dead", rep("open", 3)))
  expect_equal(crude_rates(half, "moments", "dead", to = "2021-05-26")$q, 0.25 / 0.4)
  expect_error(rates(to = "2017-06-30", planned_exit = "origin"), "before the exit")
})

test_that("with no survivor q is 1, and with no event 0", {
  for (method in record_estimators) {
    expect_equal(crude_rates(numeric_records(0, 1.5), method, "dead")$q, 0:1)
  }
})

# Lives in one year of age whose q is 0.2. Their deaths are spread evenly over the chances, so that
# the sample holds the expected counts.
expected_lives <- function(assumption, entry = 0, due = 1, lapse = Inf, n = 4000, q = 0.2) {
  survival <- switch(assumption,
    uniform = 1 - entry * q, constant = (1 - q)^entry, balducci = (1 - q) / (1 - (1 - entry) * q)
  )
  left <- survival * (seq_len(n) - 0.5) / n
  death <- switch(assumption,
    uniform = (1 - left) / q, constant = log(left, 1 - q), balducci = (1 - q) * (1 / left - 1) / q
  )
  end <- pmin(due, lapse)
  numeric_records(60 + entry, 60 + pmin(death, end), death <= end, due = 60 + due)
}

test_that("first-order moments run low under a constant force, and otherwise either way", {
  bias <- function(method, assumption, ...) {
    lives <- expected_lives(assumption, ...)
    crude <- crude_rates(
      lives, method, "dead", assumption = assumption, exact = FALSE, planned_exit = "due"
    )
    round(100 * (crude$q / 0.2 - 1))
  }
  designs <- function(method, assumption) {
    c(
      whole = bias(method, assumption), late = bias(method, assumption, entry = 0.5),
      due = bias(method, assumption, due = 0.5), lapse = bias(method, assumption, lapse = 0.5)
    )
  }
  # By hand, from the chance p of dying while observed: p / (1 / 2) for a half-year that was
  # planned, and p / (1 / 2 + p / 2) where the dead count to the year's end.
  by_hand <- list(
    uniform = c(0, 11, 0, -9), constant = c(-9, -5, -5, -13), balducci = c(0, 0, 11, 0)
  )
  for (assumption in names(by_hand)) {
    expected <- by_hand[[assumption]]
    expect_equal(unname(designs("moments", assumption)), expected)
    expect_equal(unname(designs("moments_to_end", assumption)), expected[c(1, 2, 4, 4)])
  }
})
