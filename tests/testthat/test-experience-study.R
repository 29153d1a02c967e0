test_that("statuses match in any case, and an unknown one is named", {
  lives <- numeric_records(0, 1:3, c(TRUE, FALSE, TRUE))
  expect_equal(sum(exposure(lives, " DEAD")$events), 2)
  expect_warning(
    exposure(lives, c("dead", "gone")), "gone.*alive", class = "lexigrad_warning_status"
  )
  expect_error(exposure(lives[2, ], "dead"), "alive", class = "lexigrad_error_status")
  expect_error(exposure(lives[0, ], "dead"), class = "lexigrad_error_status")
  expect_error(exposure(lives), "`event` must be")
})

test_that("records left with no day are counted", {
  lives <- dated_records(
    "2020-01-01", as.Date("2020-01-01") + c(0, 0, 5), c("dead", "left", "dead")
  )
  expect_message(cells <- exposure(lives, "dead", exit_day = "excluded"), "2 records have.*1 event")
  expect_equal(c(cells$events, cells$central), c(1, 5 / 366))
})

test_that("a study that cannot be done says why", {
  lives <- dated_records("2020-01-01", c("2020-06-01", NA), c("dead", "open"), events = 1)
  expect_error(exposure(lives, "dead"), "no `to`: row 2", class = "lexigrad_error_data")
  expect_error(exposure(lives, "open", to = "2021-01-01"), "event has no exit: row 2")
  expect_error(exposure(lives, "dead", to = "2019-01-01"), "No record is at risk")
  expect_error(exposure(lives, "dead", from = "2021-01-01", to = "2020-01-01"), "is empty")
  expect_error(exposure(lives, "dead", to = 2020), "one date")
  expect_error(exposure(lives, "dead", strata = "sex"), class = "lexigrad_error_column")
  expect_error(exposure(lives, "dead", strata = "events"), "does not use")
  expect_error(exposure(lives, "dead", strata = 1), "column names")
  expect_error(exposure(lives, "dead", stp = "day"), "stp")
  expect_error(exposure(as.data.frame(lives), "dead"), "lexi_portfolio")
  lives$events <- list(1, 2)
  names(lives)[names(lives) == "events"] <- "notes"
  expect_error(exposure(lives, "dead", strata = "notes"), "serve as a stratum")
  lives$birth <- NULL
  expect_error(exposure(lives, "dead"), "dates of birth")

  expect_error(exposure(numeric_records(0, 1), "dead", exit_day = "excluded"), "applies to dates")
  expect_error(exposure(numeric_records(0, 1), "dead", to = "2020-01-01"), "number")
  expect_error(exposure(numeric_records(0, 1e5), "dead"), class = "lexigrad_error_limit")
  expect_error(exposure(numeric_records(0, 1, amount = -1), "dead"), "`amount`")
})

test_that("columns edited behind the portfolio's back are refused, or harmless", {
  lives <- dated_records(rep("2020-01-01", 2), "2020-06-01")
  edit <- function(role, values) {
    columns <- unclass(lives)
    columns[[role]] <- structure(
      values, levels = levels(lives[[role]]), class = class(lives[[role]])
    )
    new_portfolio(columns, frame_meta(lives))
  }
  largest <- .Machine$integer.max
  for (role in c("entry", "exit", "birth", "origin")) {
    for (value in c(NA, largest, -largest)) {
      edited <- edit(role, c(unclass(lives[[role]])[1], value))
      expect_error(exposure(edited, "dead"), "row 2", class = "lexigrad_error")
    }
  }
  expect_equal(exposure(edit("status", c(1L, 99L)), "dead")$events, 1)
})

test_that("the tallies of parts combine into the whole", {
  records <- awkward_records(300, 1)
  whole <- suppressMessages(
    exposure(records, "dead", "age", "sex", to = "2019-01-01", exit_day = "excluded")
  )
  study <- frame_meta(whole)
  parts <- lapply(split(records, paste(records$status, records$sex)), tally_exposure, study)
  tally <- combine_tallies(parts, c("sex", "age"))
  expect_equal(tally$cells, as.data.frame(whole))
  expect_equal(tally$emptied, tally_exposure(records, study)$emptied)
  expect_setequal(tally$statuses, c("dead", "lapsed", "open"))
})

test_that("a study knows where in their year of age the lives enter", {
  centre <- function(x) axis_records(frame_meta(x))$entry_age$centre
  by <- c("entry_age", "duration")
  for (year in c(1890, 1948)) {
    births <- seq(as.Date(paste0(year, "-01-01")), by = "day", length.out = 1500)
    birthday <- period_on(unclass(births) + 23900, unclass(births), "year", month_starts(-4e4, 3e4))
    entry <- new_date(birthday$end)
    lives <- dated_records(entry, entry + 900, birth = births)
    expect_identical(centre(exposure(lives, "dead", by)), 0)
    expect_identical(centre(exposure(lives, "dead", by, age_basis = "nearest")), 0.5)
    expect_identical(centre(as_experience(kaplan_meier(lives, "dead", by))), 0)
    lives <- dated_records(entry + c(73, 300), entry + c(900, 400), birth = births)
    expect_identical(centre(ignoring_timing(exposure(lives, "dead", by))), 0.5)
    lives <- dated_records(entry + c(73, 3950), entry + 4000, birth = births)
    expect_identical(centre(exposure(lives, "dead", by, to = max(entry) + 1000)), 0.2)
  }
  data <- data.frame(entry = rep(c(65, 66.5), c(300, 100)), exit = 70, status = "dead")
  parts <- open_portfolio(write_extract(data), "entry", "exit", "status", part_rows = 50)
  expect_equal(centre(exposure(parts, "dead", by)), 0.125, tolerance = 0.05)
})

test_that("lives who enter on a birthday have one A/E, by age or by entry age and duration", {
  table <- as_rate_table(data.frame(age = 60:90, mu = 5e-5 * exp(0.09 * 60:90)))
  lives <- numeric_records(65, 65 + 1:200 / 10)
  expected <- function(by) sum(actual_expected(exposure(lives, "dead", by), table)$expected)
  expect_equal(expected(c("entry_age", "duration")), expected("age"))
})
