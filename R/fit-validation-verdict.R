prudence_tests <- c("prudence_death", "prudence_annuity")

# What each test finds when it fails, if it sees too many events or too few changes of sign.
test_faults <- c(
  chi_square = "scatter", likelihood_ratio = "scatter", smr = "low",
  pearson_beyond_2 = "outliers", pearson_beyond_3 = "outliers", band = "outliers",
  stretch = "local", signs = "sides", sign_changes = "waves", runs = "waves",
  grouping_of_signs = "waves", serial_correlation = "waves", jumps = "jumps",
  overdispersion = "dispersion", step = "step"
)

#' @param checks Data frame of one stratum's `new_check()` rows.
#' @param size Number, the size of the tests.
#' @return `checks` with their final outcomes, and the `fault` of those that find one.
#' @noRd
judge_checks <- function(checks, size) {
  apart <- checks$test %in% prudence_tests
  p_value <- replace(checks$p_value, checks$test %in% dispersion_tests, NA)
  family <- ifelse(apart, 1, sum(!apart & !is.na(p_value)))
  checks$outcome[which(p_value < size)] <- "doubt"
  checks$outcome[which(p_value * family < size)] <- "fail"
  fault <- unname(test_faults[checks$test])
  # What is expected of a dispersion is the scatter between neighbours.
  bent <- checks$p_value < size | (checks$outcome == "fail" & checks$expected <= mild_dispersion)
  fault[which(checks$test == "overdispersion" & bent)] <- "misfit"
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
  failed <- checks$outcome == "fail"
  limit <- validation_limit(checks, sample, uncertainty)
  verdict <- if (any(failed & !checks$fault %in% c(NA, "zigzag"))) {
    "rejected"
  } else if (!all(is.na(checks$fault))) {
    "doubtful"
  } else if (!is.na(limit) && (!limit %in% harmless_limits || is_vague(sample, limit))) {
    "inconclusive"
  } else {
    "accepted"
  }
  c(list(
    verdict = verdict,
    prudent_for = c("annuity", "death", "neither")[
      c(prudence_tests %in% checks$test[failed], TRUE)
    ][1L],
    remedy = choose_remedy(checks$fault[failed | checks$fault %in% "dispersion"], sample),
    cells = sum(sample$observed), events = sum(sample$events), edf = sample$edf,
    dispersion = sample$dispersion, uncertainty = uncertainty
  ), dispersion_columns(sample), list(
    limit = limit, vague = name_places(covered_cells(sample, !is.na(limit) & vague_cells(sample)))
  ))
}

# The relative error up to which a rate is well determined: that of 100 events.
well_determined <- 0.1

# What limits the checks, but leaves no doubt about rates that are well determined.
harmless_limits <- c("uncertainty", "freedom", "cells")

#' @inheritParams stratum_verdict
#' @return Logical vector, a value per observed cell: its rate is not well determined.
#' @noRd
vague_cells <- function(sample) {
  error <- pmax(sqrt(sample$variance), sample$error / error_allowance) / sample$expected
  # A fit also draws on a cell's neighbours. Its errors are not taken below Poisson's.
  if (sample$own) error <- pmax(sample$se, error * sqrt(sample$leverage), na.rm = TRUE)
  (error > well_determined)[sample$observed]
}

#' Nearly every study ends in a thin cell or two, which must not decide for the others
#'
#' @inheritParams stratum_verdict
#' @param limit String from `validation_limit()`.
#' @return Flag: over a tenth of the events lie in cells whose rate is not well determined; or any
#'   do, where smoothing would have mended that.
#' @noRd
is_vague <- function(sample, limit) {
  expected <- sample$expected[sample$observed]
  allowed <- if (limit == "freedom" && could_smooth(sample$counts)) 0 else sum(expected) / 10
  sum(expected[vague_cells(sample)]) > allowed
}

#' @inheritParams main_cells
#' @return Flag: the cells are many, and no crude rate lies far from its neighbours'.
#' @noRd
could_smooth <- function(counts) {
  length(counts$events) >= 3L * least_signs && all(vapply(seq_along(counts$axes), function(k) {
    max(poisson_deviance(counts$events, neighbours_events(counts, k))) < lone_limit^2
  }, NA))
}

#' @inheritParams stratum_verdict
#' @return String, why the checks could show little: `"events"`, `"dispersion"`, `"uncertainty"`,
#'   `"noise"`, `"freedom"` or `"cells"`; `NA` if they could show much.
#' @noRd
validation_limit <- function(checks, sample, uncertainty) {
  thin <- "too_few" %in% checks$outcome[checks$test %in% c("chi_square", "signs")]
  leverage <- sample$counts$leverage
  rough <- sum(leverage) > length(leverage) / 2
  # Twice what the sequences need, in groups of five: with more, it is not events that are lacking.
  enough <- 10 * least_signs
  worth <- sum((sample$expected^2 / sample$variance)[sample$observed])
  limits <- c(
    events = thin && sum(sample$expected) < enough, dispersion = thin && worth < enough,
    uncertainty = uncertainty > 0.5, noise = rough && follows_scatter(sample), freedom = rough,
    cells = thin
  )
  names(which(limits))[1L]
}

#' @inheritParams stratum_verdict
#' @return Flag: the crude rates scatter far more than the fit allows for, so that one which
#'   follows them may be following noise.
#' @noRd
follows_scatter <- function(sample) {
  counts <- sample$counts
  # Across bands, the plain growth of steep rates would pass for scatter.
  steps <- lapply(seq_along(counts$axes), function(k) line_positions(counts, k)$step)
  log_rates <- log(counts$expected / counts$central)
  if (all(is.finite(log_rates))) {
    trend <- stats::lm.wfit(do.call(cbind, c(1, steps)), log_rates, counts$expected)
    counts$central <- counts$central * exp(trend$fitted.values)
  }
  local <- local_scatter(counts, "central")
  least <- if (!is.null(local)) local$scatter * local$df / stats::qchisq(0.99, local$df)
  isTRUE(least > mild_dispersion * sample$dispersion)
}

#' @param faults Character vector, those of the tests that failed.
#' @inheritParams stratum_verdict
#' @return String, the code of what to try first; `NA` if there is nothing to mend.
#' @noRd
choose_remedy <- function(faults, sample) {
  allowed <- is.finite(sample$dispersion_df)
  scattered <- if (allowed) "cells" else "scatter"
  remedies <- if (sample$own) {
    c(
      jumps = "jumps", step = "step", misfit = "shape", waves = "shape", zigzag = "data",
      scatter = scattered, outliers = scattered, local = "shape", sides = "shape", high = "shape",
      low = "shape", dispersion = "counts"
    )
  } else {
    c(
      jumps = "jumps", step = "step", high = "level", low = "level", zigzag = "data",
      if (!"misfit" %in% faults) c(dispersion = "counts")
    )
  }
  unname(remedies[names(remedies) %in% faults][1L])
}
