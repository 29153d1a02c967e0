test_that("usual names for the columns are understood", {
  expect_equal(
    as_rate_table(data.frame(X = 1:2, Age = 60:61, QX = 0.1)),
    as_rate_table(data.frame(age = 60:61, q = 0.1))
  )
  expect_refusal(as_rate_table(data.frame(Age = 1, AGE = 2, q = 0)), "column", "More than one")
  expect_equal(as_rate_table(data.frame(age = 1, rate = 0.2), measure = "mu")$mu, 0.2)
})

test_that("a wide table equals the long one, without its empty cells", {
  wide <- data.frame(age = 60:61, X2020 = c(0.1, 0.2), X2021 = c(NA, 0.3), X2022 = NA)
  long <- data.frame(age = c(60, 61, 61), year = c(2020, 2020, 2021), q = 1:3 / 10)
  expect_equal(as_rate_table(wide, by = c("age", "year"), measure = "q"), as_rate_table(long))
  expect_refusal(as_rate_table(wide), "column", "what axis")
  expect_refusal(as_rate_table(wide, by = c("age", "year")), "column", "measure")
  wide$X2021[2] <- 3
  expect_refusal(
    as_rate_table(wide, by = c("age", "year"), measure = "q"), "data", "row 2, column X2021"
  )
  expect_refusal(as_rate_table(data.frame(age = 1, year1 = NA), measure = "q"), "data", "empty")
  expect_refusal(as_rate_table(data.frame(age = 1, rate = 0.1)), "column", '"rate"')
})

test_that("columns can be strata", {
  table <- as_rate_table(data.frame(age = 1:2, m = 3:4 / 10, f = 0.1), strata = "s", measure = "q")
  expect_equal(table$s, c("f", "f", "m", "m"))
  expect_equal(table$q, c(0.1, 0.1, 0.3, 0.4))
})

test_that("generations are known by their diagonal start, and not guessed otherwise", {
  wide <- data.frame(x = 0:4)
  for (born in 1997:2000) wide[[paste0("lx", born)]] <- (wide$x + born >= 2000) * (10 - wide$x)
  table <- as_rate_table(wide)
  expect_identical(frame_meta(table)$by, c("age", "birth_year"))
  expect_equal(table$q[table$birth_year == 1997], 1 / 7)
  expect_refusal(as_rate_table(wide[c("x", "lx2000")]), "column", "what axis")
})

test_that("in the BCAC's layout a trailing zero is past the end, and counts are no rates", {
  wide <- data.frame(EntryAge = 60:61, NbYrSpent0 = 1e4, NbYrSpent1 = 9000, NbYrSpent2 = c(4500, 0))
  expect_equal(as_rate_table(wide)$q, c(0.1, 0.5, 0.1))
  moves <- as_rate_table(data.frame(EntryAge = 60:61, NbMthSpent0 = 1:2, NbMthSpent1 = c(0, 7)))
  expect_equal(moves$q, c(1, 0, 2, 7) / 1e4)
  expect_identical(duration_step(frame_meta(moves)), "month")
  expect_refusal(is_closed(moves), "units", "shares of entrants")
})

test_that("the ages of a continuance table are entry ages, however they are headed", {
  survivors <- data.frame(EntryAge = 40:41, Month0 = 1e4, Month1 = c(5000, 4000))
  table <- as_rate_table(survivors)
  expect_equal(as_rate_table(setNames(survivors, c("Age", "Mois 0", "Mois 1"))), table)
  numbered <- setNames(survivors, c("Age", "0", "1"))
  expect_equal(as_rate_table(numbered, by = c("entry_age", "duration"), step = "month"), table)
})

test_that("a zero inside a row of the BCAC's is a fault, not the end of cover", {
  row <- data.frame(EntryAge = 40, NbYrSpent0 = 1e4, NbYrSpent1 = 0, NbYrSpent2 = 9000)
  expect_refusal(as_rate_table(row), "data", "rise.*NbYrSpent2")
})
