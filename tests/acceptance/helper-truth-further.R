# The designs for `further_features`. They stand apart from the pairs of `truth_features`, whose
# rows would all be drawn anew with each level added.

# Takes the `stages` that match through those `scenarios` that it will `choose`.
further_design <- function(scenarios, stages, choose = identity) {
  pattern <- paste0("^(", paste(stages, collapse = "|"), ")$")
  list(scenarios = scenarios, stages = pattern, choose = choose)
}

# Each level of `feature` meets every level of the others.
within_each <- function(scenarios, feature) {
  do.call(rbind, unname(lapply(split(scenarios, scenarios[[feature]]), covering, 1)))
}

# For costly stages: each level of `feature` once, on as few axes as it allows.
one_of_each <- function(feature) {
  function(s) {
    s <- s[order(count_axes(s)), ]
    s[!duplicated(s[[feature]]), ]
  }
}

further_designs <- once(function() {
  jumps <- within_each(jump_scenarios(), "jump")
  timed <- timed_scenarios()
  advised <- within_each(timed[is_as_advised(timed), ], "timing")
  otherwise <- within_each(timed[!is_as_advised(timed), ], "timing")
  by_duration <- function(...) scenario(table = "duration", axes = "duration", ...)
  for_methods <- rbind(
    by_duration(jump = "shock"), scenario(jump = "retirement"),
    scenario(table = "period", axes = "age year", jump = "pandemic"),
    by_duration(source = "numbers", timing = "anniversaries", periods = "complete"),
    by_duration(timing = "anniversaries")
  )
  cheap <- c(
    "crude rates", "A/E.*", "validation.*", "credibility", "jumps named", "prediction",
    "fit through.*", "(table|values|reserve) of a fit"
  )
  costly <- c("refit.*", "estimation risk", "graduate with a reference")
  list(
    further_design(jumps, c(cheap, "look-up", "deaths and exposure", "closure by a reference")),
    further_design(jumps, costly, one_of_each("jump")),
    further_design(jumps[jumps$jump %in% c("shock", "pandemic"), ], "report", one_of_each("jump")),
    further_design(for_methods, "graduate_[a-z]+( with (untuned|full).*)?|graduate_relational.*"),
    further_design(advised, c(cheap, "crude rates on initial exposure")),
    further_design(advised, costly, one_of_each("timing")),
    further_design(advised[advised$timing != "mixed", ], "report", one_of_each("timing")),
    further_design(otherwise, "table of a fit"),
    further_design(otherwise[!in_next_period(otherwise), ], "product limit on fixed dates")
  )
})
