# The real data are not ours to ship: they are read from LEXIGRAD_SHARED, or ../shared.
shared_file <- function(...) {
  root <- Sys.getenv("LEXIGRAD_SHARED", file.path("..", "..", "..", "shared"))
  skip_if_not(dir.exists(root), "the folder of real data is absent")
  file.path(root, ...)
}

# Large files are read once for all checks.
once <- function(make) {
  value <- NULL
  function() {
    if (is.null(value)) value <<- suppressMessages(make())
    value
  }
}

insured_lives <- once(function() {
  read_portfolio(
    shared_file("data", "insured_lives.csv.gz"), "EntryDate", "ExitDate", "ExitStatus",
    birth = "BirthDate", id = "PolicyID"
  )
})

sick_leave <- once(function() {
  read_portfolio(
    shared_file("data", "sick_leave_claims.csv.gz"), "EntryDate", "ExitDate", "JobComebackType",
    birth = "BirthDate", origin = "OccurDate"
  )
})

insured_lives_cells <- function() {
  cells <- read.csv(shared_file("expected", "insured_lives_by_age.csv"))
  as_experience(cells, "age", initial = "initial", strata = "Gender")
}

sick_leave_cells <- function() {
  cells <- read.csv(shared_file("expected", "sick_leave_by_entry_age_and_month.csv"))
  as_experience(cells, c("entry_age", "duration"), initial = "initial", step = "month")
}

england_wales <- function() {
  cells <- read.csv(shared_file("data", "england_wales_males.csv"))
  as_experience(cells, c("age", "year"), events = "deaths", central = "exposure")
}
