test_that("a profile has each record's entry and exit, on the day counted by hand", {
  records <- data.frame(
    entry = as.Date(c("2020-01-31", "2021-03-01", "2021-03-01")), status = c("end", "end", "other"),
    exit = as.Date(c("2020-02-28", "2021-04-01", "2021-03-10")), birth = as.Date("1980-01-01")
  )
  axes <- describe_axes("duration", step = "month")
  study <- new_study(axes, "date", "end", NULL, NULL, "included")
  tally <- tally_exposure(lapse_portfolio(records), study, traced = "duration")
  profile <- add_profiles(tally$profiles)
  expect_equal(as.list(profile[1:5]), list(
    .period = c(0L, 0L, 0L, 1L), .day = c(0L, 10L, 31L, 1L), .enter = c(3, 0, 0, 0),
    .censor = c(0, 1, 0, 0), .event = c(0, 0, 1, 1)
  ))
  expect_equal(profile_at_risk(profile), c(0, 3, 2, 1))
  expect_equal(profile_periods(profile, 31L)$km, c(0.5, 1))
})

test_that("too large a profile pools its strata, in one part or in their sum", {
  withr::local_seed(1)
  lives <- rounded_lives(2000, NULL)
  lives$group <- seq_len(2000) %% 50
  study <- new_study(describe_axes("duration", "group"), "date", "death", NULL, NULL, "included")
  profile <- function(rows) {
    tally_profile("duration", study_records(lives[rows, ], study), study, 1500)
  }
  total <- function(...) add_profiles(lapply(list(...), profile), "group", 1500)
  expect_true("group" %in% names(total(1:10)))
  pooled <- add_profiles(list(profile(1:500), profile(501:1000), profile(1001:2000)))
  expect_equal(total(1:2000), pooled)
  expect_equal(total(1:1000, 1001:2000), pooled)
  expect_equal(total(1:10, 11:2000), pooled)
})
