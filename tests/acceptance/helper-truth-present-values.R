# The stages of the truth matrix that value lives.

truth_interest <- 0.03

# Each value from monthly survival (a row per life), over a `term` in years.
true_values <- list(
  annuity = function(survival, term) {
    survival[, 1 + 12 * (1:term), drop = FALSE] %*% (1 + truth_interest)^-(1:term)
  },
  expectancy = function(survival, term) rowSums(survival[, 1 + 12 * (1:term), drop = FALSE]),
  insurance = function(survival, term) {
    alive <- survival[, 1 + 12 * (0:term), drop = FALSE]
    (alive[, -(term + 1), drop = FALSE] - alive[, -1, drop = FALSE]) %*%
      (1 + truth_interest)^-(1:term)
  }
)

# An annuity hardly moves with the rates, so a value is judged by the error in the force that would
# explain it. `value` is a function of the true survival.
value_claim <- function(what, found, value, survival, se, allowance) {
  truth <- value(survival)
  slope <- (value(survival^1.001) - truth) / 0.001
  claim(what, 1 + (found - truth) / slope, 1, se, allowance)
}

# A life's cell in a table `by` some axes, and its exact place: at the start of the cell on the axes
# that run, and in its middle on the others.
valued_life <- function(study, by, basis = study$s$basis) {
  cell <- list(age = 72, entry_age = 70, duration = 0, year = 2012, birth_year = 1940)[by]
  exact <- Map(function(axis, label) {
    label + cell_start(axis, basis) + axis %in% c("entry_age", "birth_year") / 2
  }, by, cell)
  sex <- list(sex = utils::tail(study_sexes(study$s$strata), 1))
  list(cell = c(cell, if (study$s$strata) sex), moment = moment_at(c(exact, sex)))
}

life_claims <- function(study, table, life, term, se = 0, allowance = allowances[["exact"]]) {
  value <- function(f, ...) do.call(f, c(list(table, term = term, ...), life$cell))
  found <- c(
    annuity = value(life_annuity, interest = truth_interest, timing = "arrears"),
    expectancy = value(life_expectancy),
    insurance = value(life_insurance, interest = truth_interest)
  )
  years <- min(term, 50)
  survival <- true_survival(study$force, life$moment, 12 * years)
  do.call(rbind, lapply(names(found), function(name) {
    truth <- function(survival) sum(true_values[[name]](survival, years))
    value_claim(name, found[[name]], truth, survival, se, allowance)
  }))
}

# The years for which a study's own durations go on.
study_term <- function(s) min(5, length(study_range("duration", s$step)) / steps_a_year[[s$step]])

# A smooth fit knows a few cells about as well as a quarter of the stratum's events would.
fit_error <- function(study) {
  cells <- study$cells
  2 / sqrt(sum(cells$expected[if (study$s$strata) cells$sex == "M" else TRUE]))
}

true_table_values <- function(study) {
  life <- valued_life(study, study$kind$by, c(study$kind$policy, study$s$basis)[1])
  life_claims(study, study$table(), life, 10, allowance = allowances[["total"]])
}

fit_values <- function(study) {
  life <- valued_life(study, study$axes)
  term <- study_term(study$s)
  life_claims(study, as_rate_table(study$fit), life, term, fit_error(study), allowances[["total"]])
}

# The whole of life, on a fit that is completed from a table of the right shape.
closed_values <- function(study) {
  table <- close_table(as_rate_table(study$fit), reference = study$table(0.8), span = Inf)
  life <- valued_life(study, study$axes)
  life_claims(study, table, life, Inf, fit_error(study), allowances[["total"]])
}

# By default the tail is a guess, but one that a life of 72 hardly reaches.
default_closure <- function(study) {
  table <- close_table(as_rate_table(study$fit))
  life_claims(study, table, valued_life(study, study$axes), Inf, fit_error(study), 0.015)
}

# Survival over five-year bands, from a table that has nothing finer.
abridged_values <- function(study) {
  s <- study$s
  cells <- expand.grid(age = 60:99, sex = study_sexes(s$strata), stringsAsFactors = FALSE)
  cells$hazard <- mean_force(study$force, cells, "year", s$basis)
  cells$age <- cells$age %/% 5 * 5
  bands <- add_up(cells, c(study$strata, "age"), "hazard")
  bands <- cbind(bands[c(study$strata, "age")], q = 1 - exp(-bands$hazard))
  table <- as_rate_table(bands, "age", strata = study$strata, age_basis = s$basis, width = 5)
  life <- valued_life(study, "age")
  life$cell$age <- 70
  life$moment$entry_age <- life$moment$entry_age - 2
  found <- do.call(survival_probability, c(list(table, time = 10), life$cell))
  survival <- true_survival(study$force, life$moment, 120)
  value_claim("survival", found, function(alive) alive[121], survival, 0, allowances[["exact"]])
}

reserve_claims <- function(study, table, by, se = 0, allowance = allowances[["total"]]) {
  step <- study$s$step
  life <- valued_life(study, by)
  term <- study_term(study$s)
  periods <- term * steps_a_year[[step]]
  reserves <- disability_reserve(table, truth_interest, "arrears", max_duration = periods)
  found <- merge(as.data.frame(reserves), list2DF(life$cell))$reserve
  months <- seq_len(periods) * 12 / steps_a_year[[step]]
  truth <- function(survival) sum(survival[1 + months] * (1 + truth_interest)^-(months / 12))
  survival <- true_survival(study$force, life$moment, 12 * term)
  value_claim("reserve", found, truth, survival, se, allowance)
}

# The mean cost of three years' cover on the lives in force on a date, at their exact ages.
portfolio_cover <- function(study) {
  s <- study$s
  date <- 2014.9
  lives <- true_lives(study$force)
  lives$duration <- date - lives$origin
  in_force <- lives$first < lives$duration - 0.01 & lives$last > lives$duration + 0.01 &
    abs(lives$entry_age + lives$duration - 75) < 8 & lives$sex %in% study_sexes(s$strata)
  rows <- which(in_force)
  lives <- rows_of(lives, rows[seq(1, length(rows), length.out = 2000)])
  cover <- simulate_benefits(
    portfolio_of(lives, s), study$table(), truth_interest, "insurance",
    at = if (s$source == "numbers") date else as_day(date), term = 3, nsim = 2, seed = 1
  )
  amounts <- if (s$amounts) lives$amount else 1
  truth <- function(survival) sum(amounts * true_values$insurance(survival, 3))
  survival <- true_survival(study$force, lives, 36)
  # A life's place within its cell moves its cost by some 3%.
  value_claim("mean cost", cover$mean, truth, survival, 0.03 / sqrt(2000), allowances[["total"]])
}

value_stages <- function() {
  of_tables <- only_crossed(c("table", "step", "basis", "strata"))
  is_curve <- function(s) is_smooth(s) & !is_policy(s)
  by_duration <- function(s) s$axes %in% c("duration", "entry_age duration", "duration entry_age")
  list(
    "values of the true table" = stage(true_table_values, design = of_tables),
    "values of an abridged table" = stage(abridged_values, function(s) s$table == "age", of_tables),
    "reserve of the true table" = stage(
      function(study) reserve_claims(study, study$table(), study$kind$by),
      function(s) s$table %in% c("duration", "select"), of_tables
    ),
    "cover of a portfolio" = stage(
      portfolio_cover, has_records,
      only_crossed(c("table", "basis", "source"))
    ),
    "values of a fit" = stage(fit_values, is_curve),
    "reserve of a fit" = stage(function(study) {
      table <- as_rate_table(study$fit)
      reserve_claims(study, table, study$axes, fit_error(study), allowances[["total"]])
    }, function(s) is_curve(s) & by_duration(s)),
    "closure by a reference" = stage(closed_values, function(s) {
      is_curve(s) & (s$axes == "age" | s$axes == "entry_age duration" & s$table != "duration")
    }, and_crossed(every_pair, c("table", "axes", "basis"))),
    "closure by default" = stage(
      default_closure, function(s) s$table == "age" & s$axes == "age",
      and_crossed(every_pair, c("basis", "bands", "banded", "form"))
    )
  )
}
