test_that("daily exit rates have every day's risk set", {
  records <- awkward_records(400, 1)
  curve <- suppressWarnings(
    kaplan_meier(records, "dead", strata = c("sex", "entry_age"), to = "2019-01-01")
  )
  days <- exposure(
    records, "dead", c("entry_age", "duration"), "sex", to = "2019-01-01", step = "day"
  )
  cells <- as_experience(curve)
  expect_equal(as.data.frame(cells)[-5], as.data.frame(days)[c(1:4, 6)])
  some <- cells$events < cells$initial
  expect_equal(1 - exp(-cells$events / cells$central)[some], (days$events / days$central)[some])
  expect_identical(frame_meta(as_experience(curve, strata = c("sex", "entry_age")))$by, "duration")
  expect_lte(max(as_experience(subset(curve, time <= 31))$duration), 30)
})

test_that("longer periods give the fall of the curve", {
  withr::local_seed(1)
  entry <- runif(400, 60, 63)
  lives <- numeric_records(entry, entry + runif(400, 0, 4), runif(400) < 0.3)
  for (by in c("age", "duration")) {
    step <- if (by == "age") "year" else "quarter"
    curve <- kaplan_meier(lives, "dead", by)
    expect_equal(
      as.data.frame(crude_rates(curve, step = step, interval = "normal")),
      as.data.frame(
        crude_rates(lives, "kaplan_meier", "dead", by, step = step, interval = "normal")
      )
    )
  }
  expect_equal(cumprod(1 - crude_rates(curve)$q)[1:3], summary(curve, 1:3)$survival)
  expect_error(crude_rates(kaplan_meier(lives, "dead", "age"), step = "day"), "by age")
  expect_error(crude_rates(curve[0, ]), "no rows")
  expect_error(
    crude_rates(kaplan_meier(numeric_records(0, 1e9), "dead")), class = "lexigrad_error_limit"
  )
})

test_that("curves by age are cut on their age basis", {
  lives <- numeric_records(c(60, 60.2, 60.7), c(60.4, 61.6, 63), c(TRUE, TRUE, FALSE))
  for (basis in c("nearest", "next")) {
    cells <- crude_rates(kaplan_meier(lives, "dead", "age", age_basis = basis))
    counted <- exposure(lives, "dead", age_basis = basis)
    columns <- c("age", "events", "central")
    expect_equal(as.data.frame(cells)[columns], as.data.frame(counted)[columns])
  }
})
