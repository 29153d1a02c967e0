counts_of <- function(audit) rlang::set_names(audit$count, audit$check)

finding_in <- function(audit, check, column = "finding") audit[[column]][audit$check == check]

small_portfolio_from <- function(file) {
  read_portfolio(file, "DateIn", "DateOut", "Status", birth = "DateOfBirth", id = "Id")
}

test_that("the audit finds all that is known of the insured lives", {
  lives <- insured_lives()
  audit <- audit_portfolio(lives)
  known <- c(
    row_limit = 1048575, in_force = 90244, set_aside = 4, distant_time = 1, repeated = 5703,
    leap_birth = 355
  )
  expect_identical(counts_of(audit)[names(known)], known)
  expect_identical(nrow(lives) + nrow(set_aside_rows(lives)), 1048575L)
  expect_match(finding_in(audit, "set_aside"), "exit before entry")
  expect_match(finding_in(audit, "distant_time", "effect"), "5009")
  expect_identical(round(finding_in(audit, "birth_on_1_january", "share"), 2), 0.26)
  expect_match(finding_in(audit, "early_gap"), "Up to 2001-12.*deceased")
  expect_match(finding_in(audit, "late_reporting"), "From 2009.*deceased")
  expect_match(finding_in(audit, "falling_with_age"), "deceased")
})

test_that("the audit finds all that is known of the sick leave", {
  audit <- audit_portfolio(sick_leave(), "2005-01-01", "2008-12-31", c("recovered", "disabled"))
  known <- c(set_aside = 32, same_day = 16888, repeated = 141)
  expect_identical(counts_of(audit)[names(known)], known)
  expect_match(finding_in(audit, "set_aside"), "entry before origin")
  expect_match(finding_in(audit, "distant_time", "effect"), "1654")
  expect_match(finding_in(audit, "duration_peak"), "months 5, 35")
  expect_gt(finding_in(audit, "late_entry", "share"), 0.3)
  expect_false(any(c("window_months", "window_length", "only_events") %in% audit$check))
})

test_that("the annuitants make a portfolio on ages", {
  couples <- read.csv(shared_file("data", "annuitants.csv.gz"))
  couples$died <- couples$DeathTimeM > 0
  couples$end <- with(couples, EntryAgeM + ifelse(died, DeathTimeM, AnnuityExpiredM))
  men <- expect_silent(as_portfolio(couples, "EntryAgeM", "end", "died"))
  expect_identical(men$exit, couples$end)
  expect_equal(counts_of(audit_portfolio(men)), c(repeated = sum(duplicated(couples))))
})

test_that("the small portfolio reads as base R reads it, also as a French spreadsheet saves it", {
  file <- shared_file("data", "small_portfolio.csv.gz")
  portfolio <- expect_silent(small_portfolio_from(file))
  data <- read.csv(file)
  data[3:5] <- lapply(data[3:5], as.Date, "%Y/%m/%d")
  expect_equal(
    as.list(portfolio)[c("id", "Gender", "birth", "entry", "exit")], data[1:5], ignore_attr = TRUE
  )
  expect_false("problem" %in% audit_portfolio(portfolio)$severity)

  data[3:5] <- lapply(data[3:5], format, "%d/%m/%Y")
  lines <- c(
    "Portefeuille arr\u00eat\u00e9 au 31/12/2007;;;;;", ";;;;;", paste(names(data), collapse = ";"),
    do.call(paste, c(data, sep = ";")), ";;;;;"
  )
  french <- tempfile(fileext = ".csv")
  writeBin(
    iconv(paste0(lines, "\r\n", collapse = ""), "UTF-8", "CP1252", toRaw = TRUE)[[1]], french
  )
  expect_identical(as.data.frame(small_portfolio_from(french)), as.data.frame(portfolio))
})

test_that("a real archive that is cut is refused", {
  file <- shared_file("data", "small_portfolio.csv.gz")
  cut <- tempfile(fileext = ".csv.gz")
  for (size in file.size(file) - c(1, 8, 5e5)) {
    writeBin(readBin(file, "raw", size), cut)
    expect_error(small_portfolio_from(cut), "truncated", class = "lexigrad_error_file")
  }
})
