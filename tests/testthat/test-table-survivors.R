test_that("zeros before the first age are left out, and a zero after the last closes", {
  table <- as_rate_table(data.frame(age = 0:5, lx = c(0, 1000, 800, 200, 0, 0)))
  expect_equal(table$age, 1:3)
  expect_equal(table$q, c(0.2, 0.75, 1))
  expect_equal(table$lx, c(1000, 800, 200))
  expect_false(is_closed(as_rate_table(data.frame(age = 0:1, lx = c(10, 1)))))
})

test_that("survivors that rise are refused", {
  expect_refusal(as_rate_table(data.frame(age = 0:2, lx = c(100, 101, 90))), "data", "row 2")
  expect_refusal(as_rate_table(data.frame(age = 0:2, lx = c(100, 0, 90))), "data", "row 3")
  expect_refusal(as_rate_table(data.frame(duration = 0:1, lx = c(100, 110))), "data", "rise")
  expect_refusal(as_rate_table(data.frame(age = c(0, 5), lx = 2:1)), "data", "consecutive")
})

test_that("a slight rise by duration keeps lx, and gives no negative rate", {
  published <- data.frame(duration = 0:3, lx = c(200, 100, 102, 50))
  expect_warning(table <- as_rate_table(published), "duration = 2", class = "lexigrad_warning")
  expect_equal(table$lx, c(200, 100, 102))
  expect_equal(table$q, c(0.5, 0, 0.5))
  expect_equal(as_rate_table(as.data.frame(table)), table)
})

test_that("survivors beside the rates are kept only if they follow from them", {
  expect_equal(as_rate_table(data.frame(age = 0:1, q = 0.5, lx = c(10, 5)))$lx, c(10, 5))
  expect_equal(as_rate_table(data.frame(age = 0:1, q = 0.5, lx = c(10, 6)))$lx, c(1e5, 5e4))
})

test_that("survivors run along the ages, even where the year comes first", {
  lives <- data.frame(year = rep(2000:2001, each = 2), age = 0:1, lx = c(10, 9, 10, 8))
  table <- as_rate_table(lives)
  expect_equal(table$q, c(0.1, 0.2))
})
