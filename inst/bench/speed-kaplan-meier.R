claims <- suppressMessages(read_portfolio(
  shared_file("data", "sick_leave_claims.csv.gz"), "EntryDate", "ExitDate", "JobComebackType",
  birth = "BirthDate", origin = "OccurDate"
))
ended <- c("recovered", "disabled")

# The peer gets its times and its ages at entry ready made.
born <- as.POSIXlt(claims$birth)
begun <- as.POSIXlt(claims$origin)
birthday <- 100 * born$mon + born$mday
birthday[birthday == 129 & begun$year %% 4 != 0] <- 128
prepared <- data.frame(
  start = as.numeric(claims$entry - claims$origin),
  stop = as.numeric(claims$exit - claims$origin) + 1, event = claims$status %in% ended,
  entry_age = factor(begun$year - born$year - (100 * begun$mon + begun$mday < birthday))
)

race(
  "Kaplan-Meier by entry age, 561k claims", "survfit",
  function() {
    survival::survfit(
      survival::Surv(start, stop, event) ~ entry_age, prepared, conf.type = "log-log"
    )
  },
  # The rarest entry ages have gaps in their risk sets.
  function() suppressWarnings(kaplan_meier(claims, ended, strata = "entry_age")),
  function(peer, ours) {
    identical(peer$time, ours$time) && max(abs(peer$surv - ours$survival)) < 1e-10
  },
  40, 200
)
