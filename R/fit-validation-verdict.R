prudence_tests <- c("prudence_death", "prudence_annuity")

# What each test finds when it fails, if it sees too many events or too few changes of sign.
test_faults <- c(
  chi_square = "scatter", likelihood_ratio = "scatter", smr = "low",
  pearson_beyond_2 = "outliers", pearson_beyond_3 = "outliers", band = "outliers",
  stretch = "local", signs = "sides", sign_changes = "waves", runs = "waves",
  grouping_of_signs = "waves", serial_correlation = "waves"
)

#' @param checks Data frame of one stratum's `new_check()` rows.
#' @param size Number, the size of the tests.
#' @return `checks` with their final outcomes, and the `fault` of those that find one.
#' @noRd
judge_checks <- function(checks, size) {
  apart <- checks$test %in% prudence_tests
  family <- ifelse(apart, 1, sum(!apart & !is.na(checks$p_value)))
  checks$outcome[which(checks$p_value < size)] <- "doubt"
  checks$outcome[which(checks$p_value * family < size)] <- "fail"
  fault <- unname(test_faults[checks$test])
  fault[checks$test %in% c("sign_changes", "runs") & checks$observed > checks$expected] <- "zigzag"
  fault[checks$test == "smr" & checks$observed < checks$expected] <- "high"
  checks$fault <- replace(fault, !checks$outcome %in% c("doubt", "fail"), NA)
  checks
}

#' @param checks Data frame from `judge_checks()`.
#' @param sample Named list from `new_sample()`.
#' @param uncertainty Number, the share of the variance that is the fit's own error.
#' @return Named list, the stratum's row of `glance()`.
#' @noRd
stratum_verdict <- function(checks, sample, uncertainty) {
  cells <- sum(sample$observed)
  failed <- checks$outcome == "fail"
  thin <- "too_few" %in% checks$outcome[checks$test %in% c("chi_square", "signs")]
  verdict <- if (any(failed & !checks$fault %in% c(NA, "zigzag"))) {
    "rejected"
  } else if (!all(is.na(checks$fault))) {
    "doubtful"
  } else if (thin || sample$edf > cells / 2 || uncertainty > 0.5) {
    "inconclusive"
  } else {
    "accepted"
  }
  list(
    verdict = verdict,
    prudent_for = c("annuity", "death", "neither")[
      c(prudence_tests %in% checks$test[failed], TRUE)
    ][1L],
    remedy = choose_remedy(checks$fault[failed], sample), cells = cells,
    events = sum(sample$events), edf = sample$edf, dispersion = sample$dispersion,
    uncertainty = uncertainty
  )
}

#' @param faults Character vector, those of the tests that failed.
#' @inheritParams stratum_verdict
#' @return String, the code of what to try first; `NA` if there is nothing to mend.
#' @noRd
choose_remedy <- function(faults, sample) {
  scattered <- if (is.finite(sample$dispersion_df)) "cells" else "scatter"
  remedies <- if (sample$own) {
    c(
      waves = "shape", zigzag = "data", scatter = scattered, outliers = scattered, local = "shape",
      sides = "shape", high = "shape", low = "shape"
    )
  } else {
    c(high = "level", low = "level", zigzag = "data")
  }
  unname(remedies[names(remedies) %in% faults][1L])
}
