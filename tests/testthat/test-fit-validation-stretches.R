test_that("the ages at fault are found, on either side", {
  events <- replace(rep(100, 32), c(5:8, 20), c(rep(130, 4), 55))
  checks <- validate_events(events)
  stretches <- frame_meta(checks)$stretches
  expect_equal(stretches$where, c("age 5-8", "age 20"))
  expect_equal(stretches$actual, c(520, 55))
  blocks <- 32 + 31 + 15 + 7 + 3 + 1
  expect_equal(check_of(checks, "stretch")$p_value / ppois(519, 400, FALSE), 2 * blocks)
})

test_that("a block of a surface is found", {
  cells <- expand.grid(year = 2001:2012, age = 60:69)
  cells$mu <- 0.01
  table <- as_rate_table(cells, c("age", "year"))
  cells$central <- 1e4
  cells$events <- 100 + 25 * (cells$age %in% 63:64 & cells$year %in% 2005:2008)
  checks <- validate_fit(table, as_experience(cells[-1, ], c("age", "year")))
  expect_equal(
    check_of(checks, "stretch")[c("statistic", "expected", "where")],
    list(statistic = 1.25, expected = 800, where = "age 63-64, year 2005-2008")
  )
})

test_that("a stretch is named by its own ends, wherever they fall", {
  for (ages in list(4:10, 14:18, 1:3, 22:32)) {
    checks <- validate_events(replace(rep(100, 32), ages, 140))
    expect_equal(frame_meta(checks)$stretches$where, sprintf("age %d-%d", ages[1], max(ages)))
    expect_equal(check_of(checks, "stretch")$observed, 140 * length(ages))
  }
})

test_that("a block is found among three axes", {
  cells <- expand.grid(year = 2001:2006, duration = 0:4, age = 60:66, central = 1e4)
  faulty <- with(cells, age %in% 62:64 & duration %in% 3:4 & year %in% 2002:2004)
  cells$events <- 100 + 25 * faulty
  x <- as_experience(cells, c("age", "duration", "year"))
  grid <- new_grid(x, seq_len(nrow(x)))
  sample <- new_sample(list(grid = grid, log_mu = rep(log(0.01), nrow(x))), "poisson")
  found <- find_stretches(sample, 0.05)
  expect_equal(found$where, "age 62-64, duration 3-4, year 2002-2004")
  expect_equal(c(found$actual, found$expected), c(2250, 1800))
  expect_equal(expectancy_measure(sample, "duration")$statistic, sum(exp(-0.01 * 1:5)))
})
