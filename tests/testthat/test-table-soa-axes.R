skip_if_not_installed("xml2")

test_that("a duration is known when misspelt, and an attained age when called a duration", {
  expect_equal(read_soa(soa_part(1:3 / 10, list(Duation = 1:3)))$duration, 0:2)
  about <- "Minimum Attained Age: 19. Maximum Attained Age: 21"
  expect_equal(read_soa(soa_part(1:3 / 10, list(Duration = 19:21), about))$age, 19:21)
})

test_that("the step is the one that the description bears out", {
  read <- function(months, about) {
    table <- read_soa(soa_part(1:4 / 10, list(Month = months, Age = 40:41), about))
    list(duration_step(frame_meta(table)), unique(table$duration))
  }
  expect_equal(read(4:5, "Months 4-5"), list("month", 3:4))
  expect_equal(read(4:5, "For disability years 1-10"), list("month", 3:4))
  expect_warning(expect_equal(read(4:5, "Years 4-5"), list("year", 3:4)), "described in years")
  expect_equal(read(c(3, 6), "Quarterly death rates"), list("quarter", 0:1))
  expect_equal(read(c(9, 12), "Quarterly rates after a waiting period"), list("quarter", 3:4))
})

test_that("years are of birth only where the file says so, whichever axis is called Age", {
  lx <- c(1, 0.9, 0.45, 1, 0.8, 0.6)
  for (names in list(c("Age", "Year"), c("Year", "Age"))) {
    part <- soa_part(lx, rlang::set_names(list(60:62, 1950:1951), names))
    table <- read_soa(part, title = "Generation table")
    expect_equal(table$q[table$birth_year == 1951], c(0.2, 0.25))
  }
  rates <- soa_part(1:4 / 10, list(Age = 60:61, Year = 2000:2001))
  table <- read_soa(rates, content = "Generational Mortality")
  expect_identical(frame_meta(table)$by, c("age", "year"))
})
