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
    "closure by a reference"
  )
  by_table <- c(
    "look-up", "table through CSV", "values of the true table", "reserve of the true table",
    "cover of a portfolio"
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
  alive <- true_survival("age", moment_at(list(sex = "F", age = 72)), 120)
  expect_equal(alive[121], exp(-0.04 * (exp(0.9) - 1) / 0.09), tolerance = 1e-6)
})
