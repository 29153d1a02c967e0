test_that("term lapses by initial exposure alone give the shock year as observed", {
  lapses <- read.csv(shared_file("data", "term_lapses.csv.gz"))
  lapses <- subset(lapses, startsWith(premium_jump_ratio, "W") & exposure_count > 0)
  lapses$duration <- c("6-9" = "5-8", "10" = "9", "11" = "10", "12" = "11")[lapses$duration]
  cells <- suppressMessages(
    as_experience(lapses, "duration", events = "lapse_count", initial = "exposure_count")
  )
  for (method in list(graduate, function(cells) graduate_whittaker(cells, 0.01))) {
    fit <- suppressWarnings(method(cells))
    shock <- subset(as.data.frame(fit), duration == 9)
    expect_equal(shock$q, 0.948, tolerance = 0.002)
    expect_equal(shock$q_upper - shock$q_lower, 2 * 1.96 * sqrt(0.948 * 0.052 / 1437),
                 tolerance = 0.1)
  }
})

test_that("waiting periods and low rates in real data keep their central exposure", {
  expect_false(any(uneven_cells(sick_leave_cells())))
  expect_false(any(uneven_cells(insured_lives_cells())))
  claims <- suppressMessages(suppressWarnings(
    exposure(sick_leave(), c("recovered", "disabled"), "duration", step = "month",
             from = "2005-01-01", to = "2008-12-31")
  ))
  expect_false(any(uneven_cells(claims)[claims$duration < 36]))
})
