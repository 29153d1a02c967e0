# Clean CSV files, from the path to a checked portfolio, beside data.table::fread() with its
# defaults. Reading may cost 1.5 times as much, which is a ratio of 0.67.
unpacked <- function(name) {
  source <- gzfile(shared_file("data", name), "rb")
  on.exit(close(source))
  file <- tempfile(fileext = ".csv")
  writeBin(readBin(source, "raw", 1e8), file)
  file
}

written <- function(data) {
  file <- tempfile(fileext = ".csv")
  data.table::fwrite(data, file)
  file
}

read_race <- function(work, file, entry, ...) {
  on.exit(unlink(file))
  race(
    work, "fread", function() data.table::fread(file),
    function() suppressMessages(read_portfolio(file, entry, ...)),
    function(peer, ours) {
      times <- peer[[entry]][ours$.row]
      if (is.character(times)) times <- as.Date(times, "%Y/%m/%d")
      nrow(peer) == nrow(ours) + nrow(set_aside_rows(ours)) &&
        max(abs(as.numeric(times) - as.numeric(ours$entry))) < 1e-12
    },
    must = 0.67, aim = 1
  )
}

set.seed(1)
ages <- round(runif(5e5, 30, 80), 4)
policies <- as.data.frame(simulate_portfolio(5e5, seed = 1))[1:8]
policies$amount <- round(policies$amount * runif(5e5), 2)

rbind(
  read_race(
    "Read 1.05M lives", unpacked("insured_lives.csv.gz"), "EntryDate", "ExitDate", "ExitStatus",
    birth = "BirthDate", id = "PolicyID"
  ),
  read_race(
    "Read 561k claims", unpacked("sick_leave_claims.csv.gz"), "EntryDate", "ExitDate",
    "JobComebackType",
    birth = "BirthDate", origin = "OccurDate"
  ),
  read_race(
    "Read 87k lives", unpacked("small_portfolio.csv.gz"), "DateIn", "DateOut", "Status",
    birth = "DateOfBirth", id = "Id"
  ),
  read_race(
    "Read 500k policies with amounts", written(policies), "entry", "exit", "status",
    birth = "birth", origin = "origin", id = "id", amount = "amount"
  ),
  read_race(
    "Read 500k records of numbers alone",
    written(data.frame(entry = ages, exit = ages + round(runif(5e5, 0.1, 9), 4), died = 0:1)),
    "entry", "exit", "died"
  )
)
