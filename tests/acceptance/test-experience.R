sys.source(file.path("..", "testthat", "helper-experience.R"), environment())

expect_table <- function(cells, file) {
  expected <- read.csv(shared_file("expected", file))
  exact <- setdiff(names(expected), c("central", "initial"))
  expect_equal(as.data.frame(cells)[exact], expected[exact], tolerance = 0, ignore_attr = TRUE)
  expect_lt(
    max(abs(c(cells$central / expected$central, cells$initial / expected$initial) - 1)), 1e-9
  )
}

test_that("the insured lives give the expected table", {
  cells <- exposure(insured_lives(), "deceased", "age", "Gender", "2005-01-01", "2008-12-31")
  cells$Gender <- as.character(cells$Gender) # nolint: object_name_linter.
  expect_table(cells, "insured_lives_by_age.csv")
})

test_that("the sick leave gives the expected table", {
  # Claims crowd at the end of month 35, of which test-fixed-dates.R checks the warning.
  cells <- suppressWarnings(classes = "lexigrad_warning_timing", exposure(
    sick_leave(), c("recovered", "disabled"), c("entry_age", "duration"),
    step = "month", from = "2005-01-01", to = "2008-12-31"
  ))
  expect_table(
    subset(cells, entry_age %in% 20:62 & duration < 36), "sick_leave_by_entry_age_and_month.csv"
  )
})

test_that("Kaplan-Meier equals survfit on the sick leave", {
  skip_if_not_installed("survival")
  claims <- sick_leave()
  ended <- c("recovered", "disabled")
  times <- with(
    claims,
    survival::Surv(as.numeric(entry - origin), as.numeric(exit - origin) + 1, status %in% ended)
  )
  curve <- suppressWarnings(kaplan_meier(claims, ended, strata = "Gender"))
  expect_same_curve(curve, survival::survfit(times ~ claims$Gender, conf.type = "log-log"))
})

test_that("Kaplan-Meier equals survfit on the annuitants", {
  skip_if_not_installed("survival")
  couples <- read.csv(shared_file("data", "annuitants.csv.gz"))
  death <- c(couples$DeathTimeM, couples$DeathTimeF)
  entry <- c(couples$EntryAgeM, couples$EntryAgeF)
  exit <- entry + ifelse(death > 0, death, couples$AnnuityExpiredM)
  sex <- rep(c("M", "F"), each = nrow(couples))
  lives <- suppressMessages(numeric_records(entry, exit, death > 0, sex = sex))
  peer <- survival::survfit(
    survival::Surv(entry, exit, status == "dead") ~ sex, lives, conf.type = "log-log"
  )
  expect_same_curve(suppressWarnings(kaplan_meier(lives, "dead", "age", "sex")), peer)
})

test_that("the Human Mortality Database's files are read whole", {
  files <- shared_file("data", "formats", c("Deaths_1x1.txt", "Exposures_1x1.txt"))
  cells <- read_hmd(files[1], files[2])
  totals <- vapply(files, function(file) {
    sum(
      read.table(file, header = TRUE, skip = 2, na.strings = ".")[c("Female", "Male")], na.rm = TRUE
    )
  }, 0)
  expect_equal(c(sum(cells$events), sum(cells$central)), unname(totals))
  expect_identical(range(cells$age), c(0L, 110L))
})
