born <- function(birth, entry = "2015-03-10", ...) {
  with_roles(list(birth = birth, entry = entry, exit = "2016-01-20", status = "a"), ...)
}

test_that("a partial birth is the middle of the days that it may be", {
  births <- c("1961-04", "196101", "1961", "13/04/1961", "2015", "2015-03")
  expect_identical(format(born(births)$birth), c(
    "1961-04-15", "1961-01-16", "1961-07-02", "1961-04-13", "2015-02-04", "2015-03-05"
  ))
  expect_identical(born(c(196104, 1961, 19610413))$birth, born(births[c(1, 3, 4)])$birth)
  expect_identical(set_aside_rows(born(c("1961", "2015-04")))$reason, "entry before birth")
  expect_refusal(born("Apr-61"), "ambiguous", "last_year")
  expect_identical(format(born("Apr-61", last_year = 2020)$birth), "1961-04-15")
})

test_that("the rule is unbiased", {
  days <- seq(as.Date("1960-01-01"), as.Date("1963-12-31"), 1)
  for (form in c("%Y", "%Y-%m")) expect_lt(abs(mean(born(format(days, form))$birth - days)), 0.5)
})

test_that("partial entries and exits are not guessed", {
  for (entry in list("2015-03", 201503, 2015, "2015", "Mar 2015")) {
    expect_refusal(born("1961-04-13", entry), "data", "^`entry` needs whole dates")
  }
  expect_identical(nrow(born("1961", c("2015-03-10", "2015-03-11", "2015-03"))), 2L)
})

test_that("they are told once, audited, and no heap, in memory as in parts", {
  data <- extract(300)
  data$Born <- substr(data$Born, 1, rep(c(4, 7, 10), 100))
  file <- write_extract(data)
  whole <- conditions_of(name_extract(read_portfolio, file))
  parts <- opened(file, part_rows = 70)
  told <- function(said) grep("^Births known", said, value = TRUE)
  expect_length(told(whole$said), 1)
  audit <- conditions_of(audit_portfolio(parts))
  expect_identical(told(audit$said), told(whole$said))
  expect_same_study(parts, whole$value)
  found <- finding_of(audit_portfolio(whole$value), "partial_birth")
  expect_identical(found, finding_of(audit$value, "partial_birth"))
  expect_equal(found$count, tabulate(whole$value$.row %% 3)[1:2])
  expect_false(any(startsWith(audit$value$check, "birth_on")))
  expect_identical(finding_of(audit_portfolio(whole$value[1:2, ]), "partial_birth")$count, c(1, 1))
})

test_that("a partial birth conflicts only with one outside its period", {
  births <- c("1961", "1961-01-02", "1961-04", "1961-06-20")
  audit <- audit_portfolio(plain_records(birth = births, id = c(1, 1, 2, 2), n = 4))
  expect_identical(finding_of(audit, "birth_conflict")$rows, "4")
})

test_that("a part does not take for a year what the whole shows to be a day", {
  data <- extract(41)[-25, ]
  data[2:5] <- lapply(data[2:5], function(x) as.numeric(as.Date(x)) + 3653)
  data$Born[21:40] <- 1961
  file <- write_extract(data)
  whole <- loaded(file, date_origin = "1960-01-01")
  expect_identical(format(whole$birth[nrow(whole)]), "1965-05-15")
  expect_same_study(opened(file, part_rows = 5, date_origin = "1960-01-01"), whole)
})

test_that("a two-digit year does not put a birth long after its entry", {
  data <- data.frame(
    born = c("13/04/30", "Apr-25", "13/04/61", "13/04/15", "13/04/2030"), start = "20/01/15",
    end = "20/01/16", why = "d"
  )
  said <- conditions_of(
    lives <- as_portfolio(data, "start", "end", "why", "born", last_year = 2030)
  )
  expect_identical(format(lives$birth), c("1930-04-13", "1925-04-15", "1961-04-13"))
  expect_match(said[[2L]], "century sooner.*: 2", all = FALSE)
})

test_that("births in seconds near 1970 are read beside written entries", {
  days <- setdiff(seq(-360, 360, 7), 0)
  data <- data.frame(born = sprintf("%.0f", days * 86400), start = "2015-01-20", end = NA, why = 0)
  lives <- suppressMessages(read_portfolio(write_extract(data), "start", "end", "why", "born"))
  expect_equal(as.double(lives$birth), days)
})
