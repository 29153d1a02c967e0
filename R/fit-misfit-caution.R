#' Say so if a fit misses cells grossly, or has widened its errors to cover a few
#'
#' @inheritParams cell_discrepancies
#' @return String, or `NULL`.
#' @noRd
misfit_caution <- function(stratum_fit, family) {
  grid <- stratum_fit$grid
  expected <- fit_families[[family]]$expected(stratum_fit)
  far <- grid$observed & (grid$events - expected)^2 > 25 * (expected + 0.5)
  # Nearly every fit leaves here, within microseconds.
  if (!isTRUE(any(far)) && stratum_fit$dispersion <= mild_dispersion) {
    return(NULL)
  }
  gross <- far & abs(log(grid$events / expected)) > log(gross_ratio)
  widened <- stratum_fit$dispersion > 1 || family == "negative_binomial"
  if (widened || isTRUE(any(gross))) judge_misfit(new_counts(stratum_fit, family), gross, widened)
}

#' @inheritParams main_cells
#' @param gross Logical vector over the grid: the cells that would be grossly missed if the events
#'   were Poisson.
#' @param widened Flag: the fit's errors allow for a dispersion.
#' @return String, or `NULL`.
#' @noRd
judge_misfit <- function(counts, gross, widened) {
  misfit <- find_misfit(counts, 0.02)
  missed <- gross[counts$place] %in% TRUE & misfit$p_value < if (misfit$large) 1e-3 else 1e-5
  few <- all(misfit$cause %in% "cells", widened, misfit$large, misfit$share > 0.5)
  if (few || any(missed) || misfit$vast) describe_misfit(misfit, counts, missed, few)
}

#' @inheritParams test_misfit
#' @param missed Logical vector, the cells that are grossly missed.
#' @param few Flag: the errors were widened by a dispersion that the jumps cause.
#' @return String.
#' @noRd
describe_misfit <- function(misfit, counts, missed, few) {
  jumps <- few || (any(misfit$jump) && (any(misfit$jump & missed) || misfit$share > 0.5))
  picked <- if (jumps) misfit$jump else if (any(missed)) missed else misfit$worst
  named <- name_jumps(counts, picked)
  worst <- which.max(misfit$terms * (picked | jumps))
  dispersion <- format_number(misfit$dispersion, 3L)
  paste(c(
    sprintf("The rates miss the events at or around %s.", places_in_words(named$where)),
    fill_phrase(
      "stretch_worst",
      where = name_cells(counts, counts$place[worst]), actual = format_count(counts$events[worst]),
      expected = format_count(counts$expected[worst], 1L)
    ),
    if (few) fill_phrase("dispersion_cells", dispersion = dispersion),
    if (jumps) {
      jump_remedy(named$declared)
    } else if (any(missed)) {
      result_phrases[c("remedy_shape", "remedy_steps")]
    } else {
      c(fill_phrase("dispersion_vast", dispersion = dispersion), result_phrases["remedy_counts"])
    }
  ), collapse = " ")
}

#' @param declared String from `name_jumps()`.
#' @inheritParams fill_phrase
#' @return String.
#' @noRd
jump_remedy <- function(declared, words = result_phrases) {
  code <- if (is.na(declared)) "remedy_jumps" else "remedy_declared"
  fill_phrase(code, jumps = declared, words = words)
}
