# Lives drawn from known rates, and the truth about them. Nothing here calls the package.
#
# A moment of a life is a list of `entry_age`, `duration` and `origin`, all exact and in years.

study_window <- c(2010, 2020)
sex_ratios <- c(F = 1, M = 1.5)
mean_amount <- 1000
steps_a_year <- c(year = 1, quarter = 4, month = 12)

# The exact age at which the age labelled 0 starts.
age_starts <- c(last = 0, nearest = -0.5, "next" = -1)

# Remembers the value of `make` for each set of arguments.
remembering <- function(make) {
  known <- new.env()
  function(...) {
    key <- paste(c(...), collapse = " ")
    if (is.null(known[[key]])) known[[key]] <- make(...)
    known[[key]]
  }
}

ageing <- function(age) 0.04 * exp(0.09 * (age - 72))

# Yearly forces. Their logs are straight, so that a smoother has no bias of its own to hide behind.
true_forces <- list(
  age = function(at) ageing(at$entry_age + at$duration),
  policy = function(at) ageing(floor(at$entry_age + 0.5) + floor(at$duration)),
  duration = function(at) 0.25 * exp(-0.12 * at$duration),
  select = function(at) ageing(at$entry_age + at$duration) * 0.7 * exp(0.06 * at$duration),
  trend = function(at) {
    ageing(at$entry_age + at$duration) * exp(-0.04 * (at$origin + at$duration - 2015))
  },
  claim = function(at) 2 * exp(-0.5 * at$duration)
)

# A `force` names one of `true_forces`, or one of `true_jumps`, which multiplies one of those.
smooth_part <- function(force) c(true_jumps[[force]]$force, force)[1]

smooth_force <- function(force, at) {
  yearly <- true_forces[[smooth_part(force)]](at)
  pmin(yearly * unname(sex_ratios)[match(at$sex, names(sex_ratios))], 3)
}

true_force <- function(force, at) smooth_force(force, at) * jump_ratio(true_jumps[[force]], at)

rows_of <- function(columns, rows) list2DF(lapply(columns, `[`, rows))

# By thinning, five years at a time. A smooth force must peak at one end of such a stretch.
draw_deaths <- function(force, lives, until) {
  death <- rep(Inf, nrow(lives))
  at <- c(lives, list(duration = numeric(nrow(lives)), until = until, life = seq_along(death)))
  while (length(at$life)) {
    later <- replace(at, "duration", list(at$duration + 5))
    bound <- pmax(smooth_force(force, at), smooth_force(force, later)) *
      max(1, true_jumps[[force]]$ratio)
    wait <- rexp(length(bound), bound)
    at$duration <- at$duration + pmin(wait, 5)
    chance <- true_force(force, at) / bound
    stopifnot(chance < 1 + 1e-9)
    dies <- wait < 5 & runif(length(bound)) < chance
    death[at$life[dies]] <- at$duration[dies]
    at <- rows_of(at, which(!dies & at$duration < at$until))
  }
  death
}

# The lives seen in the window, from the duration `first` to the duration `last`.
true_lives <- remembering(function(force) {
  withr::local_seed(match(force, c(names(true_forces), names(true_jumps))))
  sex <- rep(c("F", "M"), c(5e5, 1e5))
  n <- length(sex)
  lives <- data.frame(
    sex = sex, entry_age = 45 + 55 * rbeta(n, 4, 4), origin = runif(n, 1995, study_window[2])
  )
  leaves <- pmin(rexp(n, 0.02), study_window[2] - lives$origin)
  death <- draw_deaths(force, lives, leaves)
  lives$first <- pmax(study_window[1] - lives$origin, 0)
  lives$last <- pmin(death, leaves)
  lives$died <- death <= leaves
  lives$amount <- mean_amount * rgamma(n, 4, 4)
  rows_of(lives, which(lives$last > lives$first + 1e-6))
})

as_day <- function(year) as.Date("2000-01-01") + floor((year - 2000) * 365.25 + 0.5)

# The middle day of each date's month.
mid_month <- function(days) {
  first <- days - as.POSIXlt(days)$mday + 1
  first + (30 - as.POSIXlt(first + 31)$mday + 1) %/% 2
}

# What an insurer would hold on these lives, with times as "dates" or as "numbers". An "export" has
# dates, but knows only the month of a birth.
true_records <- function(lives, clock) {
  time <- if (clock == "numbers") identity else as_day
  born <- time(lives$origin - lives$entry_age)
  if (clock == "export") born <- mid_month(born)
  data.frame(
    sex = lives$sex, amount = lives$amount, birth = born,
    origin = time(lives$origin), entry = time(lives$origin + lives$first),
    exit = time(lives$origin + lives$last), status = c("other", "death")[lives$died + 1]
  )
}

# Whole months from one time to another. A month's last day stands for the days that it lacks.
months_between <- function(from, to) {
  if (is.numeric(from)) {
    return(floor(12 * (to - from)))
  }
  ends_month <- as.POSIXlt(to + 1)$mday == 1
  from <- as.POSIXlt(from)
  to <- as.POSIXlt(to)
  12 * (to$year - from$year) + to$mon - from$mon - (to$mday < from$mday & !ends_month)
}

# The whole months on each axis at each death.
true_deaths <- remembering(function(force, clock) {
  lives <- true_lives(force)
  dead <- true_records(rows_of(lives, which(lives$died)), clock)
  year <- if (clock == "numbers") floor(dead$exit) else as.POSIXlt(dead$exit)$year + 1900
  data.frame(
    sex = dead$sex, age = months_between(dead$birth, dead$exit),
    entry_age = months_between(dead$birth, dead$origin),
    duration = months_between(dead$origin, dead$exit), year = 12 * year
  )
})

# One moment at risk for each life, which stands for all its time at risk. The mean force over a
# cell's moments is its true rate, with under a tenth of the error of the events drawn there.
true_moments <- remembering(function(force) {
  withr::local_seed(1)
  at <- true_lives(force)
  at$duration <- runif(nrow(at), at$first, at$last)
  years <- at$last - at$first
  data.frame(
    sex = at$sex, age = 12 * (at$entry_age + at$duration), entry_age = 12 * at$entry_age,
    duration = 12 * at$duration, year = 12 * (at$origin + at$duration),
    years = years, expected = years * true_force(force, at)
  )
})

# Where the cell labelled 0 starts on an axis, and the length of a cell, in years.
cell_start <- function(axis, basis) if (axis %in% c("age", "entry_age")) age_starts[[basis]] else 0
cell_length <- function(axis, step) if (axis == "duration") 1 / steps_a_year[[step]] else 1

# The labels of the cells that hold times given in months.
label_cells <- function(months, axes, step, basis) {
  for (axis in axes) {
    since_start <- months[[axis]] - 12 * cell_start(axis, basis)
    months[[axis]] <- floor(since_start / round(12 * cell_length(axis, step)))
  }
  months
}

# One number for each combination of `keys`: strata, or whole numbers below 4096.
cell_code <- function(cells, keys) {
  digit <- function(key) if (key == "sex") cells$sex == "M" else cells[[key]]
  Reduce(function(code, key) code * 4096 + digit(key), keys, numeric(nrow(cells)))
}

add_up <- function(cells, keys, measures) {
  code <- cell_code(cells, keys)
  sums <- rowsum(do.call(cbind, as.list(cells)[measures]), code, reorder = FALSE)
  rownames(sums) <- NULL
  cbind(rows_of(as.list(cells)[keys], which(!duplicated(code))), sums)
}

# The years at risk and the expected events in each cell.
true_cells <- remembering(function(force, axes, step, basis) {
  moments <- label_cells(true_moments(force), axes, step, basis)
  add_up(moments, c("sex", axes), c("years", "expected"))
})

# The exact years that lives spend between the `bounds` (a list by axis, in years).
years_within <- function(lives, bounds) {
  at_origin <- list(age = lives$entry_age, duration = 0, year = lives$origin)
  from <- lives$first
  to <- lives$last
  for (axis in intersect(names(bounds), names(at_origin))) {
    from <- pmax(from, bounds[[axis]][1] - at_origin[[axis]])
    to <- pmin(to, bounds[[axis]][2] - at_origin[[axis]])
  }
  entered <- if (is.null(bounds$entry_age)) 1 else findInterval(lives$entry_age, bounds$entry_age)
  pmax(to - from, 0) * (entered == 1)
}

# The moment at exact positions on some axes. The axes left out must not matter to the force.
moment_at <- function(position) {
  given <- function(axis, otherwise) if (axis %in% names(position)) position[[axis]] else otherwise
  both_ages <- all(c("age", "entry_age") %in% names(position))
  duration <- given("duration", if (both_ages) position[["age"]] - position[["entry_age"]] else 0)
  entry_age <- given("entry_age", given("age", 72) - duration)
  year <- given("year", given("birth_year", 1940) + entry_age + duration)
  list(sex = position$sex, entry_age = entry_age, duration = duration, origin = year - duration)
}

# The yearly force averaged over each cell of a grid, by the midpoint rule.
mean_force <- function(force, grid, step, basis) {
  axes <- setdiff(names(grid), "sex")
  nodes <- expand.grid(rep(list((1:4 - 0.5) / 4), length(axes)))
  rowMeans(apply(nodes, 1, function(node) {
    grid[axes] <- Map(function(axis, share) {
      cell_start(axis, basis) + (grid[[axis]] + share) * cell_length(axis, step)
    }, axes, node)
    rep_len(true_force(force, moment_at(grid)), nrow(grid))
  }))
}

# The chance that each life (row) outlives each of the next `months` (columns, from 0).
true_survival <- function(force, at, months) {
  parts <- 4
  times <- (seq_len(months * parts) - 0.5) / (12 * parts)
  lives <- length(at$entry_age)
  hazard <- matrix(0, lives, length(times) + 1)
  for (i in seq_along(times)) {
    later <- replace(at, "duration", list(at$duration + times[i]))
    hazard[, i + 1] <- hazard[, i] + true_force(force, later) / (12 * parts)
  }
  exp(-hazard[, 1 + parts * (0:months), drop = FALSE])
}
