skip_if_not_installed("xml2")
ultimate_rate <- function(age) 0.001 * 1.1^(age - 40)
ultimate <- soa_part(ultimate_rate(40:80), list(Age = 40:80))

# Select rates are these shares of the ultimate rate at the same attained age.
select_part <- function(shares, attained, rows = 40:50, description = "") {
  years <- seq_along(shares) - 1
  rates <- outer(rows, years, function(x, t) shares[t + 1] * ultimate_rate(x + t * !attained))
  soa_part(rates, list(Age = rows, Duration = years + 1), description)
}

expect_life_at_42 <- function(table, shares) {
  expected <- c(shares, 1, 1) * ultimate_rate(42 + 0:(length(shares) + 1))
  expect_equal(table$q[table$entry_age == 42][seq_along(expected)], expected)
}

test_that("rows of attained ages are known by their values, and rows of entry ages are kept", {
  shares <- c(0.8, 0.85, 0.9)
  expect_message(table <- read_soa(select_part(shares, TRUE), ultimate), "attained ages")
  expect_life_at_42(table, shares)
  expect_equal(range(table$entry_age), c(40, 50))
  expect_message(table <- read_soa(select_part(shares, TRUE), ultimate, part = 1), "attained")
  expect_equal(table$q[table$entry_age == 42], shares * ultimate_rate(42:44))
  for (shares in list(shares, c(0.3, 0.6), c(3, 2, 1.5))) {
    expect_life_at_42(expect_silent(read_soa(select_part(shares, FALSE), ultimate)), shares)
  }
})

test_that("a misprint does not turn the layout", {
  select <- select_part(c(0.3, 0.6), FALSE)
  select$values[8, 1] <- select$values[8, 1] * 2.1
  expect_life_at_42(expect_silent(read_soa(select, ultimate)), c(0.3, 0.6))
})

test_that("where the values fit both layouts, the notation, the slant or the user decides", {
  shares <- c(0.3, 0.6)
  noted <- select_part(shares, TRUE, description = "Values of q[x-t]+t")
  slanting <- select_part(shares, TRUE)
  slanting$values[11, 1] <- NA
  suppressMessages({
    expect_life_at_42(read_soa(noted, ultimate), shares)
    expect_life_at_42(read_soa(slanting, ultimate), shares)
    stated <- read_soa(select_part(shares, TRUE), ultimate, by = c("age", "duration"))
    expect_life_at_42(stated, shares)
  })
  noted$values <- select_part(shares, FALSE)$values
  expect_life_at_42(read_soa(noted, ultimate, by = c("entry_age", "duration")), shares)
})

test_that("ultimate rates may be given the duration after the select ones", {
  late <- soa_part(ultimate$values, list(Age = 40:80, Duration = 3))
  expect_life_at_42(read_soa(select_part(c(0.3, 0.6), FALSE), late), c(0.3, 0.6))
  expect_equal(read_soa(select_part(c(0.3, 0.6), FALSE), late, part = 2)$age, 40:80)
  late$axes$Duration <- 7
  expect_refusal(read_soa(select_part(c(0.3, 0.6), FALSE), late), "file", "2 tables")
})

test_that("one select year may come with no duration", {
  first <- soa_part(0.5 * ultimate_rate(40:50), list(Age = 40:50), "Minimum Select Age: 40")
  ultimate$description <- "Minimum Ultimate Age: 40"
  expect_life_at_42(read_soa(first, ultimate), 0.5)
})

test_that("ultimate rates that are labelled by entry age are moved to their attained age", {
  shares <- seq(0.5, 0.95, length.out = 10)
  select <- select_part(shares, FALSE, 40:60)
  beside <- soa_part(ultimate_rate(50:70), list(Age = 40:60))
  expect_warning(table <- read_soa(select, beside), "10 is added", class = "lexigrad_warning_data")
  expect_life_at_42(table, shares)
  expect_equal(ultimate_table(read_soa(select, beside, by = "age"))$age, 40:60)
  beside$values[] <- ultimate_rate(40:60)
  expect_life_at_42(expect_silent(read_soa(select, beside)), shares)
})
