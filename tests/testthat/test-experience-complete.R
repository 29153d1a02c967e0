quietly <- function(code) suppressMessages(suppressWarnings(code))

test_that("complete periods are those of a study cut by hand, record by record", {
  withr::local_seed(1)
  records <- anniversary_records(300, q = rep(0.15, 15))
  records$exit <- pmax(records$entry, records$exit - sample(c(0, 0, 1, 100), 300, TRUE))
  records$sum <- sample(1000, 300)
  from <- as.Date("2008-02-29")
  to <- as.Date("2014-08-30")
  for (exit_day in c("included", "excluded")) for (months in c(12L, 1L)) {
    by_hand <- records
    by_hand$origin <- records$entry
    by_hand$exit <- records$exit - (exit_day == "excluded")
    for (i in 1:300) {
      bounds <- months_after(rep(records$entry[i], 200), months * 0:199)
      last <- max(bounds[bounds <= to + 1]) - 1
      by_hand$entry[i] <- min(bounds[bounds >= from])
      if (by_hand$exit[i] > last) by_hand[i, c("exit", "status")] <- list(last, "in force")
    }
    by_hand <- lapse_portfolio(subset(by_hand, exit >= entry), origin = "origin", amount = "sum")
    for (by in list("duration", c("entry_age", "duration", "year"))) {
      study <- function(x, ...) {
        quietly(exposure(x, "lapse", by, "plan", step = if (months > 1) "year" else "month", ...))
      }
      whole <- lapse_portfolio(records, amount = "sum")
      found <- study(whole, from, to, exit_day = exit_day, periods = "complete")
      expect_equal(as.data.frame(found), as.data.frame(study(by_hand)))
      all <- study(whole, from, to, exit_day = exit_day)
      expect_equal(frame_meta(found)$left_out, tolerance = 1e-4, c(
        events = sum(all$events) - sum(found$events),
        central = sum(all$central) - sum(found$central),
        share = 1 - sum(found$central) / sum(all$central)
      ))
    }
  }
})

test_that("numeric times are complete up to rounding, on any axis", {
  lives <- as_portfolio(
    data.frame(entry = c(0.1, 0.7, 0.7), exit = c(3.1, 2.9, 2.7), status = "end"),
    "entry", "exit", "status"
  )
  study <- function(by, ...) exposure(lives, "end", by, ..., periods = "complete")
  cells <- study("duration", from = 0.3 - 0.2, to = 3.1)
  expect_equal(cells$central, c(3, 3, 1))
  expect_equal(cells$events, c(0, 1, 1))
  expect_equal(study("year", from = 0.5, to = 3.05)$central, c(3, 2.6))
  expect_error(study("duration", from = 0.8, to = 1.9), "wholly", class = "lexigrad_error_data")
})

test_that("without bounds the window is that of the data, in memory and in parts", {
  withr::local_seed(2)
  records <- anniversary_records(2000)
  study <- function(x, ...) {
    exposure(x, "lapse", "duration", exit_day = "excluded", ..., periods = "complete")
  }
  expect_message(cells <- study(lapse_portfolio(records)), "2019-12-31, the latest exit")
  expect_equal(cells, study(lapse_portfolio(records), from = min(records$entry), to = "2019-12-30"))
  expect_equal(cells$initial, round(cells$initial))
  expect_equal(suppressMessages(study(lapse_parts(records))), cells)
  expect_output(print(cells), "Complete years only.*Left out with incomplete periods: [0-9.]+%")
  records$exit[records$status != "lapse"] <- NA
  expect_error(study(lapse_portfolio(records)), "no `to`")
  expect_error(
    exposure(lapse_portfolio(records), "lapse", periods = "whole"),
    class = "lexigrad_error_argument"
  )
})

test_that("complete periods add to their like alone, and a report says what they are", {
  lives <- simulate_portfolio(3000, seed = 1)
  study <- function(...) exposure(lives, "lapse", "duration", NULL, "2015-01-01", "2019-12-31", ...)
  cells <- study(periods = "complete")
  expect_error(cells + study(), "periods", class = "lexigrad_error_argument")
  expect_null(frame_meta(cells + cells)$left_out)
  expect_true(reconcile(lives, cells)$matches)
  expect_no_condition(translator("fr")(left_out_sentence(frame_meta(cells))))
})
