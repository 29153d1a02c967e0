test_that("pyears gives the cells that exposure() does", {
  skip_if_not_installed("survival")
  withr::local_seed(1)
  lives <- data.frame(
    age = runif(200, 60, 65), time = runif(200, 0, 4), died = runif(200) < 0.3, sex = c("F", "M")
  )
  ours <- exposure(
    with(lives, numeric_records(age, age + time, died, sex = sex)), "dead", strata = "sex"
  )
  peer <- function(breaks, scale = 1, ...) {
    lives$class <- survival::tcut(lives$age * scale, breaks * scale, ...)
    survival::pyears(survival::Surv(time * scale, died) ~ sex + class, lives, scale = scale)
  }
  same <- function(x, y) expect_equal(as.data.frame(x)[-ncol(x)], as.data.frame(y)[-ncol(y)])
  same(as_experience(peer(60:70), "age", "sex"), ours)
  same(as_experience(peer(60:70, labels = 60:69), "age", "sex"), ours)
  same(as_experience(peer(c(60, 65, 70), 365.25), "age", "sex", 365.25), group_ages(ours, 5))
  expect_message(as_experience(peer(60:62), "age", "sex"), "outside its cut points")
  expect_error(as_experience(peer(60:70, 365.25), "age", "sex"), "scale")
  expect_error(as_experience(peer(c(60, 65, 70), labels = c(60, 65)), "age", "sex"), "width")
  expect_identical(as_experience(peer(c(60, 65, 70)), "year", "sex")$year_width, rep(5L, 4))
  expect_error(as_experience(survival::pyears(time ~ sex, lives)), "Surv")
})

test_that("exposures laid out as actxps documents them are read", {
  starts <- as.Date(c("2020-03-01", "2021-03-01", "2020-03-01"))
  rows <- structure(
    data.frame(
      status = c("Active", "Death", "Lapse"), issue_date = starts[1], pol_yr = c(1L, 2L, 1L),
      term_date = as.Date(c(NA, "2021-03-10", "2020-05-12")), pol_date_yr = starts,
      pol_date_yr_end = starts + 364, exposure = c(1, 1, 0.2)
    ),
    class = c("exposed_df", "data.frame"), target_status = "Death", exposure_type = "policy_year",
    date_cols = c("pol_date_yr", "pol_date_yr_end")
  )
  ours <- exposure(
    dated_records(starts[1], rows$term_date[2:3], c("dead", "left")), "dead", "duration"
  )
  expect_equal(as.data.frame(as_experience(rows)), as.data.frame(ours))
  expect_equal(as_experience(rows, "year")$year, 2020:2021)
  monthly <- structure(rows, exposure_type = "calendar_month")
  expect_equal(as_experience(monthly)$central, ours$central / 12)
  expect_error(as_experience(monthly, "duration"), "pol_mth")
  expect_error(as_experience(structure(rows, target_status = NULL)), "target status")
})
