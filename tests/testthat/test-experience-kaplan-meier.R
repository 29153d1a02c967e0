test_that("tied entrants are at risk only when asked", {
  lives <- numeric_records(c(0, 0, 1), c(1, 2, 2), c(TRUE, FALSE, FALSE))
  expect_equal(kaplan_meier(lives, "dead", "age")$survival, c(1, 1) / 2)
  expect_equal(kaplan_meier(lives, "dead", "age", entrants_at_risk = TRUE)$survival, c(2, 2) / 3)
})

test_that("curves on dates equal survfit's", {
  skip_if_not_installed("survival")
  records <- awkward_records(10000, 1)
  window <- as.Date(c("2016-01-01", "2018-12-31"))
  first <- pmax(records$entry, window[1])
  last <- pmin(records$exit, window[2], na.rm = TRUE)
  died <- records$status == "dead" & records$exit <= window[2]
  for (interval in c("log-log", "log", "plain")) {
    by_age <- interval == "log"
    zero <- records[[if (by_age) "birth" else "origin"]]
    time <- function(day) as.numeric(day - zero) / 365.25^by_age
    kept <- data.frame(start = time(first), stop = time(last + 1), died, sex = records$sex)
    kept <- kept[first <= last, ]
    expect_same_curve(
      suppressWarnings(kaplan_meier(
        records, "dead", if (by_age) "age" else "duration", "sex", window[1], window[2],
        interval = interval, level = 0.9
      )),
      survival::survfit(
        survival::Surv(start, stop, died) ~ sex, kept, conf.type = interval, conf.int = 0.9
      )
    )
  }
})

test_that("numeric times that differ by rounding are tied, as in survfit", {
  skip_if_not_installed("survival")
  withr::local_seed(1)
  entry <- round(runif(500, 60, 62), 1)
  exit <- entry + round(runif(500, 0.1, 3), 1)
  died <- runif(500) < 0.3
  lives <- numeric_records(entry, exit, died)
  curve <- kaplan_meier(lives, "dead", "age")
  expect_same_curve(
    curve, survival::survfit(survival::Surv(entry, exit, died) ~ 1, conf.type = "log-log")
  )
  later <- kaplan_meier(lives, "dead", "age", start = 61.55)
  expect_equal(later$survival, curve$survival[curve$time > 61.55] / summary(curve, 61.55)$survival)
})

test_that("a very short record is at risk beside all the others", {
  for (length in c(2e-10, 1e-9, 1e-8, 1e-7)) {
    lives <- numeric_records(c(60.3, rep(60, 1000)), c(60.3 + length, rep(62, 1000)), 1:1001 == 1)
    for (by in c("duration", "age")) {
      curve <- expect_silent(kaplan_meier(lives, "dead", by))
      expect_equal(curve$survival, rep(1000 / 1001, 2))
      expect_equal(crude_rates(curve)$q, c(1 / 1001, 0))
      expect_equal(crude_rates(lives, "kaplan_meier", "dead", by)$q, c(1 / 1001, 0))
    }
  }
})

test_that("a group named in `by` is pointed to `strata`, and curves tidy into a plain frame", {
  lives <- numeric_records(0, 1:4, sex = c("F", "M"))
  expect_error(kaplan_meier(lives, "dead", c("age", "sex")), 'strata = "sex"')
  expect_error(kaplan_meier(lives, "dead", c("age", "duration")), "one time scale")
  tidied <- tidy(kaplan_meier(lives, "dead", "age", strata = "sex"))
  expect_setequal(names(attributes(tidied)), c("names", "class", "row.names"))
  expect_equal(
    tidied[c("sex", "time", "survival")],
    data.frame(sex = c("F", "F", "M", "M"), time = c(1, 3, 2, 4), survival = c(0.5, 0))
  )
})

test_that("a risk set that empties and refills gets a warning", {
  lives <- numeric_records(c(0, 2, 2), c(1, 3, 4), c(FALSE, TRUE, FALSE))
  expect_warning(
    kaplan_meier(lives, "dead", "age"), "time = 1", class = "lexigrad_warning_risk_set"
  )
  expect_silent(curve <- kaplan_meier(lives, "dead", "age", start = 2))
  expect_equal(curve$survival, c(0.5, 0.5))
  expect_error(kaplan_meier(lives, "dead", "age", start = 4), "`start`")
})

test_that("the ends of a curve and its class are sound", {
  curve <- kaplan_meier(numeric_records(0, 1:2 * 1e5, c(FALSE, TRUE)), "dead")
  expect_equal(as.data.frame(curve)[c("se", "lower", "upper")], data.frame(
    se = c(0, NA), lower = c(1, NA), upper = c(1, NA)
  ))
  expect_s3_class(curve[1, ], "lexi_kaplan_meier")
  expect_s3_class(curve["time"], "data.frame", exact = TRUE)
  life <- dated_records("2020-01-01", "2020-01-01")
  expect_identical(kaplan_meier(life, "dead", c("entry_age", "duration"))$entry_age, 70L)
  expect_error(kaplan_meier(life, "dead", "year"), "`by`")
  expect_error(kaplan_meier(life, "dead", entrants_at_risk = TRUE), "with dates")
  expect_error(kaplan_meier(life, "dead", strata = "time"), "does not use")
})
