# Events on fixed dates. Each is drawn from a true force and then moved within its period of
# duration, so the true probability of every period stays that of the force.

# `move` takes the share of its period that has passed at each event, and the period, to the share
# that is recorded; 1 is the anniversary. Nobody is seen for the share `wait` of the first period.
early_in_first <- function(share, period) ifelse(period == 0, share^4, share)
true_timings <- list(
  anniversaries = list(move = function(share, period) share * 0 + 1),
  mixed = list(move = function(share, period) ifelse(runif(length(share)) < 0.6, 1, share)),
  early = list(force = "claim", move = early_in_first),
  waiting = list(force = "claim", move = function(share, period) share, wait = 0.4),
  "early and waiting" = list(force = "claim", move = early_in_first, wait = 0.2)
)

is_timed <- function(s) s$timing != "even"
on_anniversaries <- function(s) s$timing %in% c("anniversaries", "mixed")
has_waiting <- function(s) endsWith(s$timing, "waiting")

# The exposure that the help tells a user to name.
fitting_exposure <- function(s) if (is_timed(s) && !has_waiting(s)) "initial" else "central"

# The data go on after the window, so that no exit on its last anniversary is missing.
extract_date <- 2020.5

unmoved_lives <- remembering(function(force) {
  withr::local_seed(2)
  sex <- rep(c("F", "M"), c(3e5, 1e5))
  n <- length(sex)
  lives <- data.frame(
    sex = sex, entry_age = runif(n, 61, 84), origin = runif(n, 2002, study_window[2] - 0.1),
    amount = mean_amount * rgamma(n, 4, 4)
  )
  lives$leaves <- pmin(rexp(n, 0.002), extract_date - lives$origin)
  lives$death <- draw_deaths(force, lives, lives$leaves)
  lives
})

# Lives seen from `first` to `last`, both in periods of duration.
timed_lives <- remembering(function(force, timing, step) {
  withr::local_seed(3)
  lives <- unmoved_lives(force)
  death <- pmin(lives$death, 100) * steps_a_year[[step]]
  lives$period <- floor(death)
  death <- lives$period + true_timings[[timing]]$move(death - lives$period, lives$period)
  leaves <- lives$leaves * steps_a_year[[step]]
  lives$first <- c(true_timings[[timing]]$wait, 0)[1]
  lives$last <- pmin(death, leaves)
  lives$died <- death <= leaves
  rows_of(lives, which(lives$last > lives$first + 1e-6))
})

# The day `months` after each day, or the month's last if it has no such day.
months_later <- function(days, months) {
  firsts <- seq(as.Date("2000-01-01"), by = "month", length.out = 600)
  month <- findInterval(days, firsts)
  pmin(firsts[month + months] + as.numeric(days - firsts[month]), firsts[month + months + 1] - 1)
}

# Anniversaries bear their own date. Other exits bear the last day at risk, or the day after it.
timed_records <- function(lives, s) {
  months <- 12 / steps_a_year[[s$step]]
  time <- if (s$source == "numbers") identity else as_day
  origin <- time(lives$origin)
  after <- function(periods) {
    if (s$source == "numbers") {
      return(origin + periods * months / 12)
    }
    start <- months_later(origin, floor(periods) * months)
    days <- as.numeric(months_later(origin, (floor(periods) + 1) * months) - start)
    start + floor(periods %% 1 * days)
  }
  data.frame(
    sex = lives$sex, amount = lives$amount, birth = time(lives$origin - lives$entry_age),
    origin = origin, entry = after(lives$first),
    exit = after(lives$last) + (s$exit_day == "excluded" & lives$last %% 1 > 0),
    status = c("other", "death")[lives$died + 1]
  )
}

# Counts of the lives that start each period and of their events, as a lapse study is published.
timed_counts <- function(study) {
  withr::local_seed(sum(utf8ToInt(scenario_call(study$s))))
  cells <- study$single[study$keys]
  q <- 1 - exp(-study$single$expected / study$single$central)
  cells$initial <- round(study$single$expected / q)
  cells$events <- rbinom(nrow(cells), cells$initial, q)
  as_experience(
    cells, study$axes,
    initial = "initial", strata = study$strata, step = study$s$step, age_basis = study$s$basis
  )
}

# Calls `exposure()`, or a function with its arguments, in a window that cuts periods.
from_timed_records <- function(study, count, ...) {
  s <- study$s
  lives <- timed_lives(study$force, s$timing, s$step)
  portfolio <- portfolio_of(lives, s, function(lives, source) timed_records(lives, s))
  window <- if (s$source == "numbers") study_window else c("2010-01-01", "2019-12-31")
  from_records(
    study, count, portfolio, ...,
    from = window[1], to = window[2], exit_day = s$exit_day, periods = s$periods
  )
}

timed_experience <- function(study) {
  if (has_records(study$s)) from_timed_records(study, exposure) else timed_counts(study)
}

# The events of complete periods say how precise a cell is, and `central` gives it its true force.
timed_truth <- function(study) {
  s <- study$s
  lives <- timed_lives(study$force, s$timing, s$step)
  period <- cell_length("duration", s$step)
  start <- lives$origin + lives$period * period
  inside <- start >= study_window[1] & start + period <= study_window[2]
  dead <- rows_of(lives, which(lives$died & inside & lives$sex %in% study_sexes(s$strata)))
  events <- label_cells(data.frame(
    sex = dead$sex, entry_age = 12 * dead$entry_age, year = 12 * (dead$origin + dead$last * period),
    age = 12 * (dead$entry_age + dead$last * period), duration = 12 * (dead$period + 0.5) * period,
    expected = 1
  ), study$axes, s$step, s$basis)
  cells <- add_up(events[in_study(events, s, study$axes), ], study$keys, "expected")
  cells$central <- cells$expected / cell_force(study, cells)
  cells
}

# The product limit of a first period is that of the lives who outlast the wait.
product_limit_claims <- function(study) {
  timing <- true_timings[[study$s$timing]]
  truth <- study$single
  if (has_waiting(study$s)) {
    seen <- mean(timing$move(stats::ppoints(1000), numeric(1000)) > timing$wait)
    truth$central[truth$duration == 0] <- truth$central[truth$duration == 0] / seen
  }
  fit <- graduate(from_timed_records(study, crude_rates, "kaplan_meier"))
  rate_claims(study, as.data.frame(fit), truth)
}

timed_scenarios <- function() {
  s <- completed(expand.grid(
    table = "duration", axes = c("duration", "entry_age duration", "age duration", "duration year"),
    step = names(steps_a_year), source = c("counts", "dates", "numbers"),
    strata = c(FALSE, TRUE), amounts = c(FALSE, TRUE), jump = c("none", "shock"),
    timing = names(true_timings), exit_day = further_features$exit_day,
    periods = further_features$periods, stringsAsFactors = FALSE
  ))
  running <- s$axes %in% c("age duration", "duration year")
  plain_counts <- s$periods == "all" & !s$amounts & !running & !has_waiting(s)
  lapses <- on_anniversaries(s) & (s$jump == "none" | s$step == "year")
  claims <- !on_anniversaries(s) & s$jump == "none" & s$step == "month" & s$axes == "duration"
  s[
    (lapses | claims) & (s$exit_day == "included" | s$source == "dates") &
      (has_records(s) | plain_counts) & (s$step == "year" | s$axes == "duration"),
  ]
}

# The ways in which a study departs from what `?exposure` advises.
in_next_period <- function(s) on_anniversaries(s) & s$source == "dates" & s$exit_day == "included"
in_cut_periods <- function(s) {
  split <- s$axes %in% c("age duration", "duration year")
  on_anniversaries(s) & has_records(s) & (s$periods == "all" | split)
}
is_as_advised <- function(s) {
  !in_next_period(s) & !in_cut_periods(s) & s$timing != "early and waiting"
}
