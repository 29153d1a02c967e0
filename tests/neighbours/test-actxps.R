skip_if_not_installed("actxps")

test_that("their exposures give their claims, exposure and rates", {
  exposed <- actxps::expose_py(actxps::census_dat, "2019-12-31", target_status = "Surrender")
  theirs <- actxps::exp_stats(dplyr::group_by(exposed, inc_guar, pol_yr))
  ours <- as_experience(exposed, strata = "inc_guar")
  expect_equal(ours$duration, theirs$pol_yr - 1)
  expect_equal(ours$events, theirs$n_claims)
  expect_equal(ours$initial, theirs$exposure)
  expect_equal(crude_rates(ours, "initial")$q, theirs$q_obs)
})

test_that("their exposures are close to ours from the same records", {
  census <- as.data.frame(actxps::census_dat)
  policies <- as_portfolio(census, "issue_date", "term_date", "status")
  for (by in c("duration", "year")) {
    exposed <- actxps::expose(
      census, "2019-12-31", target_status = "Surrender", cal_expo = by == "year"
    )
    theirs <- as_experience(exposed)
    ours <- exposure(policies, "Surrender", by, to = "2019-12-31")
    expect_equal(sum(theirs$events), sum(ours$events))
    expect_equal(theirs$central, ours$central[match(theirs[[by]], ours[[by]])], tolerance = 1e-3)
  }
})

test_that("shorter policy periods give our cells too", {
  census <- as.data.frame(actxps::census_dat)[1:300, ]
  policies <- as_portfolio(census, "issue_date", "term_date", "status")
  for (step in c("quarter", "month", "week")) {
    exposed <- actxps::expose(census, "2019-12-31", target_status = "Surrender", expo_length = step)
    ours <- exposure(policies, "Surrender", "duration", to = "2019-12-31", step = step)
    expect_equal(as.data.frame(as_experience(exposed)), as.data.frame(ours), tolerance = 1e-3)
  }
})
