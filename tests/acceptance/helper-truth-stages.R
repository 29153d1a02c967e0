# The stages of the truth matrix. To add one, give `truth_stages` a function from a study (see
# `truth_study()`) to claims (see `claim()`).

# Designs: from the scenarios that a stage `takes` to those on which it is run.
# Every pair of features.
every_pair <- function(takes) pairwise_scenarios()[takes(pairwise_scenarios()), ]

# For costly stages: every level of every feature, so the stage is one of each pair.
every_level <- function(takes) covering(every_pair(takes), 1)

# For stages that start from the records, and so never meet bands.
every_level_unbanded <- function(takes) {
  scenarios <- every_pair(takes)
  scenarios[c("bands", "banded", "form")] <- "none"
  covering(scenarios, 1)
}

# A `design`, and the full cross of some features among the scenarios that are `cheap`.
and_crossed <- function(design, features, cheap = function(s) TRUE) {
  function(takes) {
    crossed <- crossing(possible_scenarios(), features)
    unique(rbind(design(takes), crossed[takes(crossed) & cheap(crossed), ]))
  }
}

# For stages that only `further_designs()` reach.
no_pair <- function(takes) pairwise_scenarios()[0, ]

# For stages that see no experience, to which other features are nothing.
only_crossed <- function(features) {
  function(takes) {
    scenarios <- possible_scenarios()
    scenarios <- scenarios[takes(scenarios) & scenarios$bands == "none", ]
    scenarios[!duplicated(scenarios[features]), ]
  }
}

stage <- function(run, takes = function(s) TRUE, design = every_pair) {
  list(run = run, takes = function(s) rep_len(takes(s), nrow(s)), design = design)
}

# Fits and tables have two axes at most. Rates by policy year are steps on other axes, not curves.
# A surface with an open band of months has hundreds of durations, and takes too long.
is_smooth <- function(s) {
  long <- count_axes(s) > 1 & s$bands == "open" & s$banded == "duration" & s$step != "year"
  count_axes(s) < 3 & (!is_policy(s) | s$axes == "age" | s$step == "year") & !long
}

# The truth in single cells, short of an open band.
closed_truth <- function(study) {
  study$single[in_study(study$single, replace(study$s, "bands", "none"), study$axes), ]
}

# Records leave nothing to chance here: only days blur the exposure.
deaths_and_exposure <- function(study, x = study$x) {
  s <- study$s
  deaths <- label_cells(true_deaths(study$force, s$source), study$axes, s$step, s$basis)
  deaths$events <- 1
  kept <- in_study(deaths, s, study$axes) & deaths$sex %in% study_sexes(s$strata)
  truth <- in_bands(rows_of(deaths, which(kept)), s, study$keys, "events")
  x <- as.data.frame(x)
  found <- x$events[match(cell_code(truth, study$keys), cell_code(x, study$keys))]
  bounds <- sapply(study$axes, simplify = FALSE, function(axis) {
    cell_start(axis, s$basis) + study_bounds(s, axis) * cell_length(axis, s$step)
  })
  lives <- true_lives(study$force)
  years <- sum(years_within(lives, bounds)[lives$sex %in% study_sexes(s$strata)])
  rbind(
    claim("exposure", sum(x$central), years / study$unit, 0, allowances[["exact"]]),
    claim(do.call(paste, truth[study$keys]), found, truth$events),
    claim("all deaths", sum(x$events), sum(truth$events))
  )
}

in_parts <- function(open) {
  run <- function(study) {
    records <- true_records(true_lives(study$force), study$s$source)
    deaths_and_exposure(study, from_records(study, exposure, open(records)))
  }
  stage(run, function(s) has_records(s) & s$strata, only_crossed("source"))
}

crude_from_records <- function(method) {
  run <- function(study) {
    rate_claims(study, from_records(study, crude_rates, trimmed_portfolio(study), method))
  }
  stage(run, function(s) has_records(s) & count_running(s) == 1, every_level_unbanded)
}

product_limit <- function(study) {
  s <- study$s
  curves <- kaplan_meier(
    trimmed_portfolio(study), "death", study$axes, study$strata,
    age_basis = s$basis, start = if (s$axes == "age") 60
  )
  rate_claims(study, crude_rates(curves, step = s$step))
}

# Arguments without which a method would be the wrong model for the true rates.
method_arguments <- list(
  graduate_boost = function(study) {
    slopes <- c(age = "increasing", entry_age = "increasing")
    shape <- if (study$s$table == "duration") c(duration = "decreasing") else slopes
    axis <- intersect(study$axes, names(shape))[1]
    list(shape = as.list(shape[axis]), resamples = 20)
  }
)

# A method that smooths a jump away has told the user if the verdict on its fit is no.
unless_rejected <- function(study, fit, claims = fit_claims(study, fit)) {
  missed <- study$s$jump != "none" && judge_claims(claims)$outcome == "wrong"
  if (missed && all(glance(validate_fit(fit))$verdict == "rejected")) {
    rlang::warn("Rejected.", c("verdict", "lexigrad_warning"))
  }
  claims
}

# Months are tried on curves; on surfaces, by the stages that use the default graduation.
suits_any_method <- function(s) is_smooth(s) & (count_axes(s) == 1 | s$step != "month")

graduation <- function(name, with_reference) {
  force(name)
  run <- function(study) {
    withr::local_seed(1)
    own <- if (name %in% names(method_arguments)) method_arguments[[name]](study)
    reference <- if (with_reference) list(reference = study$table(0.8))
    fit <- do.call(name, c(list(study$x), own, reference))
    if (name == "graduate") fit_claims(study, fit) else unless_rejected(study, fit)
  }
  one_axis <- function(s) count_axes(s) == 1 & s$form %in% c("none", "labels")
  features <- c("table", "axes", "bands", "banded", "form")
  stage(run, suits_any_method, and_crossed(every_level, features, one_axis))
}

# Every export named graduate*, with and without a reference as far as it allows.
graduations <- function() {
  stages <- list()
  for (name in sort(grep("^graduate", getNamespaceExports("lexigrad"), value = TRUE))) {
    arguments <- as.character(formals(name))[names(formals(name)) == "reference"]
    if (!identical(arguments, "")) stages[[name]] <- graduation(name, FALSE)
    if (length(arguments)) stages[[paste(name, "with a reference")]] <- graduation(name, TRUE)
  }
  stages
}

untuned_ici <- function(study) {
  unless_rejected(study, graduate_local(study$x, adapt = "ici"))
}

# The truth must lie within the fit's own errors, and those must be no larger than a crude rate's.
full_intervals <- function(study) {
  fit <- graduate_whittaker(study$x, intervals = "full")
  found <- as.data.frame(fit)
  truth <- closed_truth(study)
  truth <- truth[truth$expected >= 50, ]
  own <- found[match(cell_code(truth, study$keys), cell_code(found, study$keys)), ]
  se <- interval_error(own$mu_lower, own$mu_upper)
  cells <- do.call(paste, c("interval at", truth[study$keys]))
  unless_rejected(study, fit, rbind(
    fit_claims(study, fit),
    claim(cells, own$mu, truth$expected / truth$central, se, allowances[["part"]]),
    claim_that("narrow intervals", study$s$bands != "none" || median(se^2 * truth$expected) < 1.5)
  ))
}

# Claims that the experience is `ratio` times what `reference` expects, cell by cell.
ratio_claims <- function(study, reference, ratio = 1, ...) {
  found <- as.data.frame(actual_expected(study$x, reference, by = study$keys, ...))
  truth <- study$cells
  rows <- match(cell_code(found, study$keys), cell_code(truth, study$keys))
  as_rates <- function(ratios) {
    cbind(found[study$keys], mu = ratios / ratio * (truth$expected / truth$central)[rows])
  }
  rbind(
    rate_claims(study, as_rates(found$ratio)),
    if (study$s$amounts) rate_claims(study, as_rates(found$ratio_amount), variance = 1.25)
  )
}

# The events that a table expects are free of the noise in those that occurred.
expected_claims <- function(study, table) {
  found <- as.data.frame(actual_expected(study$x, table, by = study$keys))
  x <- as.data.frame(study$x)
  rows <- match(cell_code(found, study$keys), cell_code(x, study$keys))
  found$mu <- found$expected / x$central[rows]
  rate_claims(study, found, variance = 0.1)
}

total_ratio <- function(study) {
  found <- actual_expected(study$x, study$table(0.8))
  se <- 1 / sqrt(found$actual)
  rbind(
    claim("A/E", found$ratio, 1.25, se, allowances[["total"]]),
    if (study$s$amounts) {
      per_death <- c(found$actual_amount / found$actual, found$expected_amount / found$expected)
      claim(c("actual amount", "expected amount"), per_death, mean_amount, se, 0.002)
    }
  )
}

other_basis <- function(s) c(last = "nearest", nearest = "next", "next" = "last")[[s$basis]]
has_exact_ages <- function(s) !is_policy(s) & s$table != "duration"

validation <- function(study) {
  checks <- validate_fit(study$table(), study$x, level = 1 - 1e-5)
  smr <- checks[checks$test == "smr", ]
  failed <- checks$test[checks$outcome == "fail"]
  rbind(
    claim(rep("SMR", nrow(smr)), smr$statistic, 1, 1 / sqrt(smr$observed), allowances[["total"]]),
    claim_that(paste("passing", toString(unique(failed))), !length(failed))
  )
}

# So many events earn all but full credibility, which takes a wrong level back to the truth.
blending <- function(method) {
  function(study) {
    blend <- credibility(study$x, study$table(0.8), method)
    workings <- tidy(blend)
    se <- 1 / sqrt(workings$actual)
    rbind(
      claim(rep("blend", length(se)), workings$blended, 1.25, se, allowances[["total"]]),
      ratio_claims(study, blend, exposure = fitting_exposure(study$s))
    )
  }
}

# Over each band, a table of crude rates must lose as many lives as the band's own rate does.
crude_table <- function(study) {
  cells <- as.data.frame(as_rate_table(crude_rates(study$x)))
  cells <- cells[in_study(cells, study$s, study$axes), ]
  cells$count <- 1
  bands <- in_bands(cells, study$s, study$keys, c("mu", "count"))
  truth <- closed_truth(study)
  rbind(
    rate_claims(study, transform(bands, mu = mu / count), in_bands(
      truth, study$s, study$keys, c("central", "expected")
    )),
    claim_that("a rate in every single cell", all(
      cell_code(truth[truth$expected > 5, ], study$keys) %in% cell_code(cells, study$keys)
    ))
  )
}

truth_stages <- c(
  list(
    "deaths and exposure" = stage(deaths_and_exposure, has_records),
    "deaths and exposure from partitions" = in_parts(open_partitions),
    "deaths and exposure from a database" = in_parts(open_database),
    "crude rates" = stage(function(study) rate_claims(study, crude_rates(study$x))),
    "crude rates on initial exposure" = stage(function(study) {
      rate_claims(study, crude_rates(study$x, "initial"))
    }),
    "crude rates by likelihood" = crude_from_records("likelihood"),
    "crude rates by product limit" = crude_from_records("kaplan_meier"),
    "Kaplan-Meier" = stage(product_limit, function(s) {
      has_records(s) & s$axes %in% c("age", "duration", "entry_age duration")
    }, every_level_unbanded)
  ),
  graduations(),
  list(
    "graduate_local with untuned ICI" = stage(untuned_ici, function(s) {
      suits_any_method(s) & s$bands == "none"
    }, every_level),
    "graduate_whittaker with full intervals" = stage(full_intervals, suits_any_method, every_level),
    "graduation with a fit as reference" = stage(function(study) {
      rate_claims(study, as.data.frame(graduate(study$x, study$fit)), closed_truth(study))
    }, is_smooth, every_level),
    "table of a fit" = stage(function(study) {
      rate_claims(study, as.data.frame(as_rate_table(study$fit)), closed_truth(study))
    }, is_smooth),
    "table of crude rates" = stage(crude_table, function(s) count_axes(s) < 3),
    "table through CSV" = stage(through_file(".csv"), design = every_level),
    "table through XTbML" = stage(through_file(".xml"), design = every_level),
    "table through a statistical office's layout" = stage(
      through_file(".csv", write_as_office), function(s) s$table %in% c("age", "period"),
      only_crossed(c("table", "basis", "strata"))
    ),
    "table through XTbML by attained age" = stage(
      through_file(".xml", write_by_attained_age), function(s) s$table == "ultimate" & !s$strata,
      only_crossed(c("axes", "basis"))
    ),
    "look-up" = stage(
      function(study) expected_claims(study, study$table()),
      design = and_crossed(every_pair, c("table", "axes", "step", "basis"))
    ),
    "look-up on another age basis" = stage(function(study) {
      expected_claims(study, study$table(basis = other_basis(study$s)))
    }, has_exact_ages, every_level),
    "look-up after change_age_basis()" = stage(function(study) {
      table <- study$table(basis = other_basis(study$s))
      expected_claims(study, change_age_basis(table, study$s$basis))
    }, has_exact_ages, every_level),
    "A/E" = stage(total_ratio),
    "A/E by cell" = stage(function(study) ratio_claims(study, study$table(0.8), 1.25)),
    "A/E on initial exposure" = stage(function(study) {
      ratio_claims(study, study$table(), exposure = "initial")
    }),
    "A/E against a fit" = stage(function(study) {
      ratio_claims(study, study$fit, exposure = fitting_exposure(study$s))
    }, is_smooth),
    "validation" = stage(validation),
    "credibility" = stage(blending("limited_fluctuation")),
    "credibility of Buhlmann-Straub" = stage(
      blending("buhlmann_straub"), function(s) s$strata, every_level
    )
  ),
  fit_stages(),
  value_stages()
)
