lives <- suppressMessages(read_portfolio(
  shared_file("data", "insured_lives.csv.gz"), "EntryDate", "ExitDate", "ExitStatus",
  birth = "BirthDate"
))
window <- as.Date(c("2005-01-01", "2008-12-31"))

# The peer gets the records already cut to the window, and only those that are in it.
first <- pmax(lives$entry, window[1])
last <- pmin(lives$exit, window[2], na.rm = TRUE)
prepared <- data.frame(
  days = as.numeric(last - first) + 1, age = as.numeric(first - lives$birth),
  died = lives$status %in% "deceased" & lives$exit <= window[2], Gender = factor(lives$Gender)
)[first <= last, ]
prepared$age <- survival::tcut(prepared$age, 0:120 * 365.25, labels = 0:119)

race(
  "Exposure by sex and age, 1.05M lives", "pyears",
  function() survival::pyears(survival::Surv(days, died) ~ age + Gender, prepared),
  function() exposure(lives, "deceased", "age", "Gender", window[1], window[2]),
  function(peer, ours) {
    # The peer's years have 365.25 days, so its birthdays can be a day off.
    peer <- as_experience(peer, "age", "Gender")
    cells <- merge(as.data.frame(peer), as.data.frame(ours), c("Gender", "age"))
    sum(peer$events) == sum(ours$events) &&
      sum(abs(cells$central.x - cells$central.y)) < 1e-3 * sum(ours$central)
  },
  20, 100
)
