test_that("a record whose ends differ by rounding alone has no length, whichever comes first", {
  expect_message(
    lives <- numeric_records(c(60, 60.3, 60.1 + 0.2), c(62, 60.1 + 0.2, 60.3)), "no length: 2"
  )
  expect_identical(lives$.row, 1L)
})

test_that("a birth or an origin that is late by rounding alone is possible", {
  late <- 0.1 + 0.2
  expect_silent(lives <- numeric_records(0.3, 2, origin = c(late, 0.3), birth = c(0, late)))
  expect_equal(exposure(lives, "dead", "duration")$central, c(2, 1.4))
  lives$origin <- late
  expect_equal(kaplan_meier(lives, "dead")$time, 1.7)
  expect_error(lives$origin <- 0.3 + 1e-6, "entry before origin")
})

test_that("the audit sees no overlap, late entry or other birth in rounding", {
  data <- data.frame(
    id = 1, birth = c(0.3, 0.1 + 0.2), origin = c(60, 60.3), entry = c(60, 60.3),
    exit = c(60.1 + 0.2, 61), status = "alive"
  )
  audit <- function(...) {
    audit_portfolio(as_portfolio(data, "entry", "exit", "status", "birth", "origin", "id"), ...)
  }
  expect_false(any(c("overlap", "birth_conflict") %in% audit()$check))
  expect_true("outside_window" %in% audit(from = 60.3)$check)
  data$entry[2] <- 60.1 + 0.2
  expect_false("late_entry" %in% audit()$check)
  data$exit[1] <- 60.31
  expect_true("overlap" %in% audit()$check)
})

test_that("close times are tied, but never the two ends of a stay", {
  expect_identical(tie_times(c(1, 0.1 + 0.2, 0.3, 1 + 1e-9), 0.5), c(1, 0.3, 0.3, 1))
  expect_identical(tie_times(c(1, 0.1 + 0.2, 0.3, 1 + 1e-9), 1e-9), c(1, 0.3, 0.3, 1 + 1e-9))
  chain <- 1 + 0:100 * 1e-11
  tied <- tie_times(chain, 2e-10)
  expect_true(all(tied[21:101] > tied[1:81]))
})

test_that("every estimate is the same when rounding errors are added to the times", {
  withr::local_seed(1)
  n <- 400
  birth <- 1950 + sample(0:13, n, TRUE) / 7
  origin <- 2010 + sample(0:6, n, TRUE) / 7
  entry <- origin + sample(0:3, n, TRUE) / 7
  exit <- entry + sample(0:28, n, TRUE) / 7
  died <- runif(n) < 0.3
  estimates <- function(error, by) {
    blur <- function(x) x + error * runif(length(x), -1, 1)
    lives <- numeric_records(
      blur(entry), blur(exit), died, birth = blur(birth), origin = blur(origin)
    )
    from <- blur(2010 + 4 / 7)
    to <- blur(2013 + 2 / 7)
    start <- blur(if (by == "age") 60 else 3 / 7)
    curve <- kaplan_meier(lives, "dead", by, from = from, to = to, start = start)
    crude <- function(method) crude_rates(lives, method, "dead", by, from = from, to = to)
    lapply(list(
      lives[".row"], curve, crude_rates(curve), crude("kaplan_meier"), crude("moments"),
      crude("bernoulli"), exposure(lives, "dead", c("entry_age", by, "year"), from = from, to = to)
    ), as.data.frame)
  }
  quietly <- function(...) suppressWarnings(suppressMessages(estimates(...)))
  for (by in c("age", "duration")) {
    exact <- quietly(0, by)
    expect_equal(quietly(1e-11, by), exact)
    sevenths <- round(7 * (cbind(entry, exit) - 2010))
    counted <- died & sevenths[, 2] > pmax(sevenths[, 1], 4) & sevenths[, 2] <= 23
    expect_equal(sum(exact[[7]]$events), sum(counted))
    expect_equal(utils::tail(exact[[3]]$q, 2), utils::tail(exact[[4]]$q, 2))
  }
})
