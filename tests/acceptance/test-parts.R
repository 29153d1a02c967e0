sys.source(file.path("..", "testthat", "helper-parts.R"), environment())
withr::local_options(cli.progress_show_after = Inf)

open_lives <- function(source, ...) {
  open_portfolio(
    source, "EntryDate", "ExitDate", "ExitStatus",
    birth = "BirthDate", id = "PolicyID", ...
  )
}

lives_study <- function(portfolio) {
  exposure(portfolio, "deceased", "age", "Gender", "2005-01-01", "2008-12-31")
}

expect_same_lives <- function(cells) {
  whole <- lives_study(insured_lives())
  exact <- c("Gender", "age", "events")
  expect_identical(as.data.frame(cells)[exact], as.data.frame(whole)[exact])
  expect_identical(sum(cells$events), 5040)
  expect_lt(max(abs(c(cells$central - whole$central, cells$initial - whole$initial))), 1e-9)
}

expect_lives <- function(portfolio) {
  expect_message(cells <- lives_study(portfolio), "Set aside 4 of 1,048,575 rows")
  expect_same_lives(cells)
}

plain_lives <- once(function() {
  file <- scratch_file("lives.csv")
  writeBin(read_bytes(shared_file("data", "insured_lives.csv.gz")), file)
  file
})

test_that("one file in parts gives what it gives in memory", {
  expect_lives(open_lives(shared_file("data", "insured_lives.csv.gz"), part_rows = 2e5))
  portfolio <- open_lives(plain_lives(), part_rows = 3e5)
  expect_lives(portfolio)
  expect_identical(set_aside_rows(portfolio), set_aside_rows(insured_lives()))
  findings <- function(portfolio) {
    found <- suppressMessages(audit_portfolio(portfolio, "2005-01-01", "2009-12-31", "deceased"))
    across <- c("repeated", "repeated_id", "overlap", "birth_conflict")
    take_rows(found, !found$check %in% across)
  }
  expect_equal(findings(portfolio), findings(insured_lives()))
})

test_that("files that differ in strata, format and spelling give what the whole gives", {
  skip_if_not_installed("nanoparquet")
  lives <- data.table::fread(plain_lives(), data.table = FALSE)
  parts <- split(lives, ifelse(lives$Gender == "F", 1, 2 + (lives$ExitStatus == "deceased")))
  folder <- dirname(scratch_file())
  nanoparquet::write_parquet(parts[[1]], file.path(folder, "women.parquet"))
  data.table::fwrite(rev(parts[[2]]), file.path(folder, "men.csv"), dateTimeAs = "squash")
  dated <- c("BirthDate", "EntryDate", "ExitDate")
  parts[[3]][dated] <- lapply(parts[[3]][dated], format, "%d/%m/%Y")
  write_extract(parts[[3]], file.path(folder, "deaths.csv.gz"), sep = ";")
  expect_lives(open_lives(folder, part_rows = 2e5))
})

test_that("the sick leave's curves are the same in parts", {
  claims <- open_portfolio(
    shared_file("data", "sick_leave_claims.csv.gz"), "EntryDate", "ExitDate", "JobComebackType",
    birth = "BirthDate", origin = "OccurDate", part_rows = 1e5
  )
  curves <- function(x) {
    suppressWarnings(suppressMessages(kaplan_meier(x, "recovered", strata = "entry_age")))
  }
  expect_identical(curves(claims), curves(sick_leave()))
})

test_that("a socket cluster gives what memory gives, though a worker is killed part-way", {
  portfolio <- open_lives(plain_lives(), part_rows = 1e5)
  cluster <- local_workers()
  expect_lives(portfolio)

  # The first worker finishes one part, and dies with the next one read and not yet reduced.
  parallel::clusterEvalQ(cluster[1], {
    tracer <- quote({
      if (nzchar(Sys.getenv("PART_DONE"))) tools::pskill(Sys.getpid(), tools::SIGKILL)
      Sys.setenv(PART_DONE = "yes")
    })
    trace("piece_account", tracer, where = asNamespace("lexigrad"), print = FALSE)
  })
  found <- conditions_of(lives_study(portfolio))
  expect_length(found$said, 3)
  expect_match(found$said[1], "Workers failed")
  expect_match(found$said[2], "Set aside 4 of 1,048,575 rows")
  expect_match(found$said[3], "2 events are lost")
  expect_same_lives(found$value)
})
