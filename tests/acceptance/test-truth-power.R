# The matrix is worth only the faults that it would catch.

outcome <- function(name, study, ...) judge(name, study, ...)$outcome

# The plain path, or as near to it as the stage goes.
plainest_study <- function(name) {
  scenarios <- possible_scenarios()
  scenarios <- scenarios[truth_stages[[name]]$takes(scenarios), ]
  plain <- Map(`==`, scenarios, lapply(truth_features, `[`, 1)[names(scenarios)])
  truth_study(scenarios[which.max(Reduce(`+`, plain)), names(truth_features)])
}

# What the package is given is off by `bias`, and the truth stays as it was.
biased_counts <- function(study, bias) {
  study$x$central <- study$x$central / bias
  study
}

biased_table <- function(study, bias) {
  table <- study$table
  study$table <- function(level = 1, ...) table(level * bias, ...)
  study
}

test_that("a bias of 2% either way is caught at each kind of stage", {
  by_counts <- c(
    "crude rates", "graduate", "graduate_whittaker with a reference", "table of a fit",
    "table of crude rates", "A/E", "A/E by cell", "validation", "credibility", "values of a fit",
    "closure by a reference", "graduate_local with untuned ICI",
    "graduate_whittaker with full intervals"
  )
  by_table <- c(
    "look-up", "table through CSV", "values of the true table", "reserve of the true table",
    "cover of a portfolio", "A/E on initial exposure"
  )
  for (name in c(by_counts, by_table)) {
    expect_identical(outcome(name, plainest_study(name)), "agrees", label = name)
    for (bias in c(0.98, 1.02)) {
      study <- plainest_study(name)
      study <- if (name %in% by_counts) biased_counts(study, bias) else biased_table(study, bias)
      expect_identical(outcome(name, study), "wrong", label = paste(name, bias))
    }
  }
})

test_that("a bias of 2% is caught away from the plain path", {
  scenarios <- list(
    scenario(source = "dates", basis = "nearest"),
    scenario(source = "numbers", bands = "regular", banded = "age", form = "group_ages"),
    scenario(table = "select", axes = "duration entry_age", step = "quarter", strata = TRUE),
    scenario(table = "generation", axes = "age year", basis = "next")
  )
  for (s in scenarios) {
    first <- if (has_records(s)) "deaths and exposure" else "crude rates"
    expect_identical(outcome(first, biased_counts(truth_study(s), 1.02)), "wrong")
    expect_identical(outcome("look-up", biased_table(truth_study(s), 1.02)), "wrong")
  }
})

by_duration <- function(...) truth_study(scenario(table = "duration", axes = "duration", ...))

test_that("a bias of 2% is caught beside jumps and fixed dates", {
  studies <- list(
    function() by_duration(jump = "shock"),
    function() truth_study(scenario(jump = "retirement", declared = TRUE)),
    function() by_duration(jump = "shock", timing = "anniversaries", strata = TRUE),
    function() {
      by_duration(source = "numbers", timing = "mixed", periods = "complete", strata = TRUE)
    }
  )
  for (make in studies) {
    for (bias in c(1, 0.98, 1.02)) {
      study <- make()
      study$x[c("central", "initial")] <- lapply(study$x[c("central", "initial")], `/`, bias)
      ratio <- if (is_timed(study$s)) "A/E on initial exposure" else "A/E by cell"
      for (name in c("table of a fit", "fit through CSV", ratio)) {
        expect_identical(outcome(name, study), if (bias == 1) "agrees" else "wrong", label = name)
      }
    }
  }
})

test_that("a jump that is smoothed away, misplaced or carried on is caught", {
  study <- by_duration(jump = "shock")
  for (jumps in list(FALSE, list(duration = 6))) {
    study$fit <- suppressWarnings(graduate(study$x, jumps = jumps))
    for (name in c("jumps named", "validation of a fit")) {
      expect_identical(outcome(name, study), "wrong", label = name)
    }
  }
  study <- truth_study(scenario(table = "period", axes = "age year", jump = "pandemic"))
  expect_identical(outcome("prediction", study), "agrees")
  study$fit <- suppressWarnings(graduate(study$x, jumps = FALSE))
  expect_identical(outcome("prediction", study), "wrong")
})

test_that("lapses that are taken for a constant force, or put in the next year, are caught", {
  study <- by_duration(source = "numbers", timing = "anniversaries", periods = "complete")
  study$x <- as_experience(as.data.frame(study$x)[c("duration", "events", "central")], "duration")
  expect_identical(outcome("table of a fit", study), "wrong")
  study <- by_duration(source = "dates", timing = "anniversaries", periods = "complete")
  expect_identical(outcome("table of a fit", study), "told")
  silent <- stage(function(study) suppressWarnings(truth_stages$`table of a fit`$run(study)))
  expect_identical(outcome("table of a fit", study, silent), "wrong")
})

test_that("a bias that cancels in the total is caught", {
  study <- truth_study(scenario())
  study$x$central <- study$x$central * ifelse(study$x$age < 77, 1.02, 0.98)
  expect_identical(outcome("crude rates", study), "wrong")
})

test_that("right numbers pass only in silence, or with their own excuse", {
  study <- truth_study(scenario())
  after <- function(signal, class, excuses = may_be_told) {
    planted <- stage(function(study) {
      signal("Planted.", class = class)
      truth_stages$`A/E`$run(study)
    })
    outcome("A/E", study, planted, excuses)
  }
  bands <- c("lexigrad_warning_bands", "lexigrad_warning")
  expect_identical(after(rlang::warn, bands), "needless")
  expect_identical(after(rlang::abort, c("lexigrad_error_units", "lexigrad_error")), "needless")
  excuses <- list(planted = excuse("A/E", function(s) TRUE, "_bands|rlang"))
  expect_identical(after(rlang::warn, bands, excuses), "told")
  expect_identical(after(rlang::warn, c("lexigrad_warning_fit", bands[2]), excuses), "needless")
  expect_identical(after(rlang::abort, NULL, excuses), "unclassed")
  expect_identical(after(rlang::warn, NULL, excuses), "unclassed")
})

test_that("a missing number, or no number, does not pass", {
  study <- truth_study(scenario())
  expect_identical(outcome("A/E", study, stage(function(study) claim("A/E", NA, 1))), "wrong")
  expect_identical(outcome("A/E", study, stage(function(study) NULL)), "wrong")
  study$x <- subset(study$x, age != 70)
  expect_identical(outcome("crude rates", study), "wrong")
})

test_that("the design holds every pair of features that can occur", {
  paired <- subset(possible_scenarios(), source != "export")
  for (pair in utils::combn(names(truth_features), 2, simplify = FALSE)) {
    levels <- function(scenarios) unique(do.call(paste, scenarios[pair]))
    expect_setequal(levels(pairwise_scenarios()), levels(paired))
  }
})

test_that("the simulator agrees with sums by hand", {
  born <- as.Date(c("2000-01-31", "2000-01-31", "2000-02-29", "2000-03-15"))
  then <- as.Date(c("2000-02-28", "2000-02-29", "2001-02-28", "2001-03-14"))
  expect_equal(months_between(born, then), c(0, 1, 12, 11))
  expect_equal(months_later(born[2:3], c(1, 12)), as.Date(c("2000-02-29", "2001-02-28")))
  expect_equal(jump_ratio(true_jumps$shock, list(duration = c(2.5, 3.5, 9))), c(1, 3, 1.5))
  alive <- true_survival("age", moment_at(list(sex = "F", age = 72)), 120)
  expect_equal(alive[121], exp(-0.04 * (exp(0.9) - 1) / 0.09), tolerance = 1e-6)
})
