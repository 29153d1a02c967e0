skip_if_not_installed("xml2")

test_that("parts are listed and chosen by name, even beside a damaged one", {
  men <- soa_part(c(0.2, 0.3), list(Age = 60:61), "Pensioners, Male")
  women <- soa_part(c(0.1, 0.2), list(Age = 62:63), "Pensioners, Female")
  expect_refusal(read_soa(men, women), "file", "1: Pensioners, Male.*2: Pensioners, Female")
  expect_equal(read_soa(men, women, part = "female")$age, 62:63)
  names(women$axes) <- "Service"
  expect_equal(read_soa(men, women, part = "male")$age, 60:61)
  expect_refusal(read_soa(men, women, part = 2), "file", "Service")
})

test_that("pieces of select rates are one table", {
  piece <- function(ages, rate) {
    about <- sprintf("Lapses. Minimum Select Age: %d. Maximum Select Age: %d", ages[1], ages[2])
    soa_part(rep(rate, 4), list(Age = ages, Duration = 1:2), about)
  }
  table <- read_soa(
    piece(0:1, 0.2), piece(c(2, 7), 0.3), soa_part(rep(0.1, 9), list(Age = 2:10)),
    content = "Premium Persistency"
  )
  expect_equal(unique(table$entry_age), c(0, 1, 2, 7))
  expect_equal(table$q[table$entry_age == 7], c(0.3, 0.3, 0.1, 0.1))
})

test_that("an abridged table keeps the survival over each band, whole or in parts", {
  young <- soa_part(c(0.05, 0.02), list(Age = 0:1), "Abridged - Men. Minimum Age: 0")
  older <- soa_part(c(0.01, 0.02, 0.03), list(Age = c(5, 10, 15)), "Men. Minimum Age: 5")
  table <- expect_silent(read_soa(young, older, title = "Abridged life table"))
  expect_equal(table$lx[c(2, 6, 11)], 1e5 * cumprod(c(0.95, 0.98, 0.99)))
  expect_equal(read_soa(young, older, title = "Abridged life table", part = 1)$age, 0:4)
  expect_equal(nrow(read_soa(young, older, title = "Abridged life table", width = 1)), 5)
  expect_warning(read_soa(young, older), class = "lexigrad_warning_bands")
})

test_that("numbers still disabled are told from rates by what happens when the step changes", {
  months <- soa_part(rep(c(0.08, 0.06, 0.05), 2), list(Month = 22:24, Age = 40:41))
  years <- soa_part(rep(c(0.04, 0.03, 0.027), 2), list(Year = 3:5, Age = 40:41))
  read <- function(...) read_soa(months, years, part = 2, comments = "A continuance table.", ...)
  expect_warning(table <- read(), "still disabled")
  expect_equal(table$duration[table$entry_age == 40], 3:4)
  expect_equal(table$q[table$entry_age == 40], c(0.25, 0.1))
  expect_equal(read(measure = "q")$duration, rep(2:4, each = 2))
  years$values <- years$values * 10
  expect_equal(unique(expect_silent(read())$q), c(0.4, 0.3, 0.27))
})
