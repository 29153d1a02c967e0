test_that("nearest to last is the mean of neighbouring survivors", {
  survivors <- data.frame(age = 60:63, lx = c(100, 90, 60, 0))
  nearest <- as_rate_table(survivors, age_basis = "nearest", attained_age = "policy")
  expect_equal(
    plain_frame(change_age_basis(nearest, "last"))[c("age", "q")],
    as_rate_table(data.frame(age = 60:63, lx = c(95, 75, 30, 0)))[c("age", "q")]
  )
  expect_identical(age_basis_of(frame_meta(change_age_basis(nearest, "last"))), "last")
  expect_identical(change_age_basis(nearest, "nearest"), nearest)
})

test_that("every change of basis finds the force at the middle of the new year of age", {
  middles <- c(last = 0.5, nearest = 0, "next" = -0.5)
  for (from in names(middles)) {
    rates <- data.frame(age = 60:70, mu = (60:70 + middles[[from]]) / 100)
    table <- as_rate_table(rates, age_basis = from, attained_age = "exact")
    for (to in names(middles)) {
      changed <- change_age_basis(table, to, "constant")
      expect_equal(changed$mu, (changed$age + middles[[to]]) / 100)
      expect_gte(nrow(changed), 10)
    }
  }
})

test_that("a select table changes basis part by part", {
  changed <- change_age_basis(select_rates(age_basis = "nearest"), "last")
  expect_equal(changed$q, c(0.02, 0.03, (0.2 + 0.8 * 0.3) / 1.8, 1 / 1.7, 1))
  expect_refusal(change_age_basis(gompertz_rates(60), "nearest"), "range")
  expect_refusal(change_age_basis(as_rate_table(data.frame(duration = 0, q = 0)), "next"), "units")
})

test_that("a loading changes q and keeps a table closed", {
  table <- as_rate_table(data.frame(age = 0:2, q = c(0.1, 0.5, 1)))
  expect_equal(add_loading(table, -0.2, 0.01)$q, c(0.09, 0.41, 1))
  expect_equal(add_loading(table, c(1, 0, 0))$lx, c(1e5, 8e4, 4e4))
  expect_equal(add_loading(table, age_shift = 1)[1:2], data.frame(age = 0:1, q = c(0.5, 1)))
  expect_warning(held <- add_loading(table, 2), "1 loaded rate", class = "lexigrad_warning")
  expect_equal(held$q, c(0.3, 1, 1))
  expect_equal(ultimate_table(add_loading(select_rates(), 1))$q, c(0.2, 0.4, 0.6, 1))
  expect_refusal(add_loading(table, -1), "argument", "proportion")
})
