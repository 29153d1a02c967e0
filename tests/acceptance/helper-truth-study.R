# What a user would make of a scenario with the package, beside the truth about it.

# Counts that are not drawn from records stand for this many times the lives: a million deaths.
counted_size <- 6

# The cells that a study keeps, short of an open band.
study_range <- function(axis, step) {
  switch(axis,
    age = 65:89,
    entry_age = 60:84,
    duration = seq_len(c(year = 10, quarter = 12, month = 24)[[step]]) - 1,
    year = 2010:2019
  )
}

# The bounds of a scenario's bands; the last is Inf for an open end.
band_breaks <- function(s) {
  range <- study_range(s$banded, s$step)
  n <- length(range)
  regular <- seq(0, n, by = n %/% 5)
  range[1] + switch(s$bands,
    regular = regular,
    unequal = round(n * c(0, 0.1, 0.2, 0.4, 0.7, 1)),
    open = c(regular, Inf)
  )
}

# The first label on an axis, and the one after the last.
study_bounds <- function(s, axis) {
  open <- s$bands == "open" && s$banded == axis
  range(study_range(axis, s$step)) + c(0, if (open) Inf else 1)
}

in_study <- function(cells, s, axes) {
  Reduce(`&`, lapply(axes, function(axis) findInterval(cells[[axis]], study_bounds(s, axis)) == 1))
}

# Adds up cells into the scenario's bands, each labelled by its first value.
in_bands <- function(cells, s, keys, measures) {
  if (s$bands != "none") {
    breaks <- band_breaks(s)
    cells[[s$banded]] <- breaks[findInterval(cells[[s$banded]], breaks)]
  }
  add_up(cells, keys, measures)
}

# Each way to say that data are in bands: from an experience in single cells to one in bands.
band_forms <- list(
  none = function(x, study) x,
  group_ages = function(x, study) {
    breaks <- band_breaks(study$s)
    if (study$s$bands == "regular") {
      group_ages(x, width = diff(breaks)[1])
    } else {
      group_ages(x, breaks = breaks[is.finite(breaks)])
    }
  },
  width = function(x, study) {
    retyped(x, study, function(first, end) {
      list(first, width = ifelse(is.finite(end), end - first, NA))
    })
  },
  labels = function(x, study) {
    retyped(x, study, function(first, end) {
      closed <- ifelse(end - first == 1, first, paste0(first, "-", end - 1))
      list(ifelse(is.finite(end), closed, paste0(first, "+")))
    })
  },
  cut = function(x, study) {
    retyped(x, study, function(first, end) {
      list(cut(first, band_breaks(study$s), right = FALSE, dig.lab = 4))
    })
  }
)

# Counts in bands as a user would type them. `write` gives the axis, then any other columns.
retyped <- function(x, study, write) {
  s <- study$s
  # Counts come with the one exposure that was measured.
  derived <- if (!has_records(s)) c("initial", "initial_amount")
  cells <- in_bands(as.data.frame(x), s, study$keys, setdiff(names(x), c(study$keys, derived)))
  breaks <- band_breaks(s)
  columns <- write(cells[[s$banded]], breaks[match(cells[[s$banded]], breaks) + 1])
  cells[c(s$banded, names(columns)[-1])] <- columns
  as_experience(cells, study$axes, strata = study$strata, step = s$step, age_basis = s$basis)
}

# Without strata a study is of women alone, as a mixture would follow no true table.
study_sexes <- function(strata) if (strata) c("F", "M") else "F"

portfolio_of <- function(lives, s, write = true_records) {
  records <- write(rows_of(lives, which(lives$sex %in% study_sexes(s$strata))), s$source)
  if (!s$amounts) records$amount <- NULL
  make <- if (s$source == "export") read_export else as_portfolio
  make(
    records, "entry", "exit", "status",
    birth = "birth", origin = "origin", amount = if (s$amounts) "amount"
  )
}

# The last portfolio is kept, and scenarios are run in an order that makes use of it.
true_portfolio <- local({
  last <- list()
  function(force, s) {
    key <- list(force, s$source, s$strata, s$amounts)
    if (!identical(key, last$key)) {
      last <<- list(key = key, portfolio = portfolio_of(true_lives(force), s))
    }
    last$portfolio
  }
})

drawn_counts <- function(study) {
  withr::local_seed(sum(utf8ToInt(scenario_call(study$s))))
  s <- study$s
  cells <- study$single[c(study$keys, "central")]
  cells$events <- rpois(nrow(cells), study$single$expected)
  if (s$amounts) {
    cells$events_amount <- mean_amount * rgamma(nrow(cells), 4 * cells$events, 4)
    cells$central_amount <- mean_amount * cells$central
  }
  as_experience(cells, study$axes, strata = study$strata, step = s$step, age_basis = s$basis)
}

# Calls `exposure()`, or a function with its arguments, on the study's records.
from_records <- function(study, count, portfolio, ...) {
  s <- study$s
  x <- count(
    portfolio, ...,
    event = "death", by = study$axes, strata = study$strata, step = s$step, age_basis = s$basis
  )
  x[in_study(x, s, study$axes), ]
}

# For slow estimators: the lives and the durations that reach the study's cells, and little more.
trimmed_portfolio <- function(study) {
  s <- study$s
  lives <- true_lives(study$force)
  if ("duration" %in% study$axes) {
    end <- length(study_range("duration", s$step)) / steps_a_year[[s$step]] + 0.02
    lives$died <- lives$died & lives$last < end
    lives$last <- pmin(lives$last, end)
  }
  kept <- lives$first < lives$last - 1e-6
  if ("entry_age" %in% study$axes) kept <- kept & abs(lives$entry_age - 72) < 14
  portfolio_of(rows_of(lives, which(kept)), s)
}

# A kind of table, filled with the true rates times `level` and closed at its end.
true_table <- remembering(function(name, step, basis, strata, level, force) {
  kind <- table_kinds[[name]]
  if (!is.null(kind$policy)) basis <- kind$policy
  if (!is.null(kind$ultimate) || !"duration" %in% kind$by) step <- "year"
  values <- list(
    age = 40:125, entry_age = 35:110, year = 2005:2030, birth_year = 1880:1980,
    duration = seq_len(steps_a_year[[step]] * c(kind$ultimate, 30)[1]) - 1
  )
  fill <- function(by, closed = TRUE, ...) {
    grid <- expand.grid(c(values[by], list(sex = study_sexes(strata))), stringsAsFactors = FALSE)
    runs <- intersect(by, c("age", "duration"))
    mu <- level * mean_force(force, grid, step, basis) * cell_length(runs, step)
    grid$q <- ifelse(closed & grid[[runs]] == max(grid[[runs]]), 1, 1 - exp(-mu))
    as_rate_table(
      grid[c(if (strata) "sex", by, "q")], by, step, if (strata) "sex", basis, ...,
      attained_age = if (is.null(kind$policy)) "exact" else "policy"
    )
  }
  if (is.null(kind$ultimate)) fill(kind$by) else fill(kind$by, FALSE, ultimate = fill("age"))
})

force_of <- function(s) {
  c(setdiff(s$jump, "none"), true_timings[[s$timing]]$force, table_kinds[[s$table]]$force)[1]
}

# An environment, whose costly parts are made when a stage first asks for them:
# - `single` and `cells`: the truth (`central`, `expected`) in single cells, and in those of `x`;
# - `x`: the experience; `fit`: its default graduation;
# - `table()`: the true table, times a `level`.
truth_study <- function(s) {
  study <- new.env()
  study$s <- s <- completed(s)
  study$kind <- table_kinds[[s$table]]
  study$force <- force_of(s)
  study$axes <- strsplit(s$axes, " ")[[1]]
  study$unit <- cell_length(setdiff(study$axes, "entry_age")[1], s$step)
  study$strata <- if (s$strata) "sex"
  study$keys <- c(study$strata, study$axes)
  study$table <- function(level = 1, basis = s$basis) {
    true_table(s$table, s$step, basis, s$strata, level, study$force)
  }
  lazily(study, "single", function() if (is_timed(s)) timed_truth(study) else study_truth(study))
  lazily(study, "cells", function() {
    in_bands(study$single, s, study$keys, c("central", "expected"))
  })
  lazily(study, "x", function() {
    x <- if (is_timed(s)) {
      timed_experience(study)
    } else if (has_records(s)) {
      from_records(study, exposure, true_portfolio(study$force, s))
    } else {
      drawn_counts(study)
    }
    band_forms[[s$form]](x, study)
  })
  lazily(study, "fit", function() graduate(study$x, jumps = declared_jumps(study)))
  study
}

# A value is kept only once made in silence, so that each stage meets the same conditions.
lazily <- function(study, name, make) {
  kept <- NULL
  makeActiveBinding(name, function(value) {
    if (!missing(value)) kept <<- value
    if (!is.null(kept)) {
      return(kept)
    }
    silent <- TRUE
    value <- withCallingHandlers(make(), warning = function(w) silent <<- FALSE)
    if (silent) kept <<- value
    value
  }, study)
}

# The true force per period in some of a study's `cells`, as a table holds it.
cell_force <- function(study, cells, force = study$force) {
  grid <- cells[study$keys]
  if (!study$s$strata) grid$sex <- "F"
  mean_force(force, grid, study$s$step, study$s$basis) * study$unit
}

study_truth <- function(study) {
  s <- study$s
  cells <- true_cells(study$force, sort(study$axes), s$step, s$basis)
  cells <- cells[in_study(cells, s, study$axes) & cells$sex %in% study_sexes(s$strata), ]
  size <- if (has_records(s)) 1 else counted_size
  central <- size * cells$years / study$unit
  expected <- size * cells$expected
  # Under a shock, so many counts would show that the force is not level within a cell.
  if (s$jump == "shock" && !has_records(s)) expected <- central * cell_force(study, cells)
  cbind(cells[study$keys], central, expected)
}
