test_that("signs, runs and groups have their known values", {
  expect_equal(unname(unlist(runs_test(20, 23, 23)[1:2])), c(0.1876, 0.851), tolerance = 1e-3)
  expect_equal(unname(unlist(signs_test(23, 20))), c(0.305, 0.760), tolerance = 1e-3)
  expect_equal(unname(unlist(signs_test(27, 16))), c(1.525, 0.127), tolerance = 1e-3)
  expect_equal(grouping_test(6, 2, 2)$p_value, 0.6429, tolerance = 1e-4)
  expect_equal(runs_test(5, 0, 1)$p_value, NA_real_)
})

test_that("a validation gives them too", {
  signs <- rep(rep(c(-1, 1), length.out = 23), c(12, 10, rep(1, 21)))
  checks <- validate_events(1e8 + 1e4 * signs, expected = 1e8)
  expect_equal(check_of(checks, "runs")$statistic, 0.1876, tolerance = 1e-3)
  expect_equal(check_of(checks, "runs")$p_value, 0.851, tolerance = 1e-3)
  expect_equal(check_of(checks, "signs")$p_value, 0.760, tolerance = 1e-3)
  expect_equal(check_of(checks, "sign_changes")$statistic, 2 / sqrt(42), tolerance = 1e-3)
  expect_equal(
    check_of(checks, "serial_correlation")$statistic, acf(signs, plot = FALSE)$acf[2],
    tolerance = 0.03
  )
  eight <- validate_events(100 + c(1, 1, 1, -1, -1, 1, 1, 1))
  expect_equal(check_of(eight, "grouping_of_signs")$p_value, 0.6429, tolerance = 1e-4)
})

test_that("on a surface, sequences run along each axis and stop at a line's end", {
  cells <- expand.grid(year = 2001:2006, age = 60:63)
  cells$mu <- 0.01
  table <- as_rate_table(cells, c("age", "year"))
  cells$central <- 1e4
  cells$events <- 100 + 5 * (-1)^cells$age
  checks <- validate_fit(table, as_experience(cells, c("age", "year")))
  expect_equal(check_of(checks, "sign_changes", "year")$observed, 0)
  expect_equal(check_of(checks, "sign_changes", "age")$observed, 18)
  expect_equal(check_of(checks, "runs", "year")$observed, 4)
  expect_equal(check_of(checks, "serial_correlation", "year")$statistic, 1)
  expect_equal(check_of(checks, "serial_correlation", "age")$statistic, -1)
})
