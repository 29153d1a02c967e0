# Runs a folder of tests on the installed package: test.R FOLDER [FILTER].
# The last line counts expectations; an error counts as a failure.
arguments <- commandArgs(trailingOnly = TRUE)
filter <- if (isTRUE(nzchar(arguments[2], keepNA = TRUE))) arguments[2]

results <- testthat::test_dir(
  arguments[1],
  filter = filter, package = "lexigrad", load_package = "installed",
  reporter = testthat::SummaryReporter$new(show_praise = FALSE, omit_dots = TRUE),
  stop_on_failure = FALSE
)
outcomes <- unlist(lapply(results, `[[`, "results"), recursive = FALSE)
passed <- sum(vapply(outcomes, inherits, NA, "expectation_success"))
failed <- sum(vapply(outcomes, inherits, NA, c("expectation_failure", "expectation_error")))

cat(sprintf("\n%d passed, %d failed\n", passed, failed))
quit(status = as.integer(failed > 0 || passed == 0))
