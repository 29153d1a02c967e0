# The studies of the truth matrix, a row each. To add a feature, give it a line in
# `truth_features`, say in `is_possible()` where it applies, and use it in `truth_study()`.

# Each kind of true table: the force behind it, its axes, and the axes of the data set against it.
# `ultimate` is the select period, after which rates go by age; `policy` is the age basis of a table
# whose attained age is the issue age plus the completed policy years.
table_kinds <- list(
  age = list(force = "age", by = "age", data = c(
    "age", "entry_age duration", "duration entry_age", "age duration", "duration age",
    "age entry_age", "age year", "entry_age duration year"
  )),
  policy = list(force = "policy", by = "age", policy = "nearest", data = c(
    "age", "entry_age duration", "age duration"
  )),
  duration = list(force = "duration", by = "duration", data = c(
    "duration", "entry_age duration", "age duration"
  )),
  select = list(force = "select", by = c("entry_age", "duration"), data = c(
    "entry_age duration", "duration entry_age", "age duration", "duration age", "age entry_age",
    "age duration year"
  )),
  ultimate = list(force = "age", by = c("entry_age", "duration"), ultimate = 3, data = c(
    "entry_age duration", "age duration"
  )),
  policy_ultimate = list(
    force = "policy", by = c("entry_age", "duration"), policy = "nearest", ultimate = 3,
    data = "entry_age duration"
  ),
  period = list(force = "trend", by = c("age", "year"), data = c(
    "age year", "year age", "age duration year", "entry_age duration year"
  )),
  generation = list(force = "trend", by = c("birth_year", "age"), data = c(
    "age year", "year age", "entry_age duration year"
  ))
)

# The first level of each is the plain path.
truth_features <- list(
  table = names(table_kinds),
  axes = unique(unlist(lapply(table_kinds, `[[`, "data"))),
  step = c("year", "quarter", "month"),
  basis = c("last", "nearest", "next"),
  bands = c("none", "regular", "unequal", "open"),
  banded = c("none", "age", "entry_age", "duration", "year"),
  form = c("none", "group_ages", "width", "labels", "cut"),
  source = c("counts", "dates", "numbers", "export"),
  strata = c(FALSE, TRUE),
  amounts = c(FALSE, TRUE)
)

# These have designs of their own (see `further_designs()`), and so leave the draw of pairs alone.
further_features <- list(
  jump = c("none", names(true_jumps)),
  declared = c(FALSE, TRUE),
  timing = c("even", names(true_timings)),
  exit_day = c("included", "excluded"),
  periods = c("all", "complete")
)

plain_path <- lapply(c(truth_features, further_features), `[`, 1)

# Scenarios with every feature, those that they lacked being on the plain path.
completed <- function(scenarios) {
  lacking <- setdiff(names(plain_path), names(scenarios))
  scenarios[lacking] <- lapply(plain_path[lacking], rep, nrow(scenarios))
  scenarios[names(plain_path)]
}

# These take scenarios, one or many.
has_axis <- function(s, axis) {
  layouts <- strsplit(truth_features$axes, " ")
  pairs <- unlist(Map(paste, truth_features$axes, layouts, sep = ":"))
  paste(s$axes, axis, sep = ":") %in% pairs
}
count_axes <- function(s) lengths(strsplit(s$axes, " "))
count_running <- function(s) count_axes(s) - has_axis(s, "entry_age")
has_records <- function(s) s$source != "counts"
is_policy <- function(s) startsWith(s$table, "policy")

is_possible <- function(s) {
  layouts <- unlist(Map(paste, names(table_kinds), lapply(table_kinds, `[[`, "data")))
  first_age <- ifelse(has_axis(s, "age"), "age", "entry_age")
  paste(s$table, s$axes) %in% layouts &
    (s$step == "year" | has_axis(s, "duration")) &
    # Select rates by year are not the true ones by month, unless the force is level in the year.
    (s$step == "year" | s$table != "ultimate") &
    # Its entry ages tie a select table to one basis; two stages of their own try the others.
    (s$basis == "nearest" | s$table != "policy_ultimate") &
    (s$basis == "last" | s$axes != "duration") &
    (s$bands == "none") == (s$banded == "none") & (s$bands == "none") == (s$form == "none") &
    (s$bands == "none" | has_axis(s, s$banded)) &
    (!s$form %in% c("group_ages", "width") | s$banded == first_age) &
    (s$bands != "open" | s$banded != "year") &
    # Possible, but slow, and every pair of these features meets elsewhere.
    (count_axes(s) < 3 | s$step == "year" | s$bands == "none")
}

# Features that go with all others join last, so that the impossible rows do not multiply.
possible_scenarios <- once(function() {
  cross <- function(features) expand.grid(features, stringsAsFactors = FALSE)
  free <- c("source", "strata", "amounts")
  bound <- cross(truth_features[setdiff(names(truth_features), free)])
  merge(bound[is_possible(bound), ], cross(truth_features[free]))
})

# Few rows of `scenarios` that still hold every combination of `strength` features, chosen greedily.
covering <- function(scenarios, strength) {
  withr::local_seed(1)
  scenarios <- scenarios[sample(nrow(scenarios)), ]
  levels <- lapply(scenarios, function(column) match(column, unique(column)))
  groups <- utils::combn(length(levels), strength, simplify = FALSE)
  codes <- unlist(lapply(seq_along(groups), function(i) {
    Reduce(function(code, level) code * 64 + level, levels[groups[[i]]], i)
  }))
  codes <- matrix(match(codes, unique(codes)), nrow(scenarios))
  wanted <- rep(1, max(codes))
  chosen <- integer()
  while (any(wanted > 0)) {
    best <- which.max(.rowSums(wanted[codes], nrow(codes), ncol(codes)))
    wanted[codes[best, ]] <- 0
    chosen <- c(chosen, best)
  }
  scenarios[chosen, ]
}

# The full cross of `features`, with the others on the plain path.
crossing <- function(scenarios, features) {
  for (other in setdiff(names(truth_features), features)) {
    scenarios <- scenarios[scenarios[[other]] == truth_features[[other]][1], ]
  }
  scenarios
}

# An export is dates by another road, and a slow one: `and_exported()` takes each stage down it.
pairwise_scenarios <- once(function() {
  covering(possible_scenarios()[possible_scenarios()$source != "export", ], 2)
})

and_exported <- function(scenarios) {
  exported <- utils::head(scenarios[scenarios$source == "dates", ], 1)
  exported$source <- rep("export", nrow(exported))
  unique(rbind(scenarios, exported))
}

# One scenario: the plain path, but for the features given.
scenario <- function(...) list2DF(utils::modifyList(plain_path, list(...)))

# The call that makes a scenario again.
scenario_call <- function(s) {
  differs <- unlist(Map(`!=`, s, plain_path[names(s)]))
  deparse1(as.call(c(quote(scenario), as.list(s)[differs])))
}
