# Every real surface has an odd corner, up to this share of it, which is for validate_fit() to name.
odd_share <- 0.009

# A miss by this factor is enough where jumps or a step have spoilt the fit as a whole.
notable_ratio <- 1.2

# From this many cells, seeking the cause of a miss takes longer than most fits do.
large_surface <- 2000L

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
  gap <- abs(log(grid$events / expected))
  gross <- far & gap > log(gross_ratio)
  swings <- sum(far & gap > log(notable_ratio), na.rm = TRUE) > odd_share * sum(grid$observed)
  widened <- stratum_fit$dispersion > 1 || family == "negative_binomial"
  if ((widened || swings || isTRUE(any(gross))) && !is_plain_scatter(stratum_fit, expected)) {
    judge_misfit(new_counts(stratum_fit, family), widened, swings)
  }
}

#' A quick look that spares most overdispersed fits the search for a cause
#'
#' @inheritParams log_likelihood
#' @return Flag: the fit is smooth, no residual stands out, and neighbours differ about as much as
#'   any two cells do.
#' @noRd
is_plain_scatter <- function(stratum_fit, expected) {
  grid <- stratum_fit$grid
  expected <- expected[grid$observed]
  cells <- length(expected)
  if (cells < 20L || stratum_fit$edf > cells / 4) {
    return(FALSE)
  }
  residuals <- (grid$events[grid$observed] - expected) / sqrt(expected + 0.5)
  steps <- residuals[-1L] - residuals[-cells]
  bends <- steps[-1L] - steps[1L - cells]
  quartile <- function(x) sort.int(x^2, partial = cells %/% 4L)[cells %/% 4L]
  scatter <- min(quartile(steps) / 2, quartile(bends) / 6) / stats::qchisq(0.25, 1)
  dispersion <- sum(residuals^2) / cells
  limit <- min(4 * scatter, max(vast_dispersion, sum(expected) / cells / 10))
  isTRUE(dispersion < limit && max(residuals^2) < 14 * dispersion)
}

#' @inheritParams main_cells
#' @param widened Flag: the fit's errors allow for a dispersion.
#' @param swings Flag: it misses some cells notably, and by five times a count's error.
#' @return String, or `NULL`.
#' @noRd
judge_misfit <- function(counts, widened, swings) {
  gap <- abs(log(counts$events / counts$expected))
  if (length(gap) >= large_surface) {
    misfit <- measure_misfit(counts)
    flagrant <- flagrant_misses(misfit, counts, gap)
    if (length(flagrant)) {
      return(if (any(flagrant)) describe_misfit(misfit, counts, flagrant, FALSE, widened))
    }
  }
  misfit <- find_misfit(counts, 0.02)
  certain <- misfit$p_value < if (misfit$large) 1e-3 else 1e-5
  # Less is enough where the miss has also widened every interval, as a step does.
  missed <- certain & gap > log(if (widened && misfit$large) notable_ratio else gross_ratio)
  if (mean(missed) < odd_share) missed <- certain & gap > log(2 * gross_ratio)
  few <- all(misfit$cause %in% "cells", widened || swings, misfit$large, misfit$share > 0.5)
  if (few || any(missed) || misfit$vast) describe_misfit(misfit, counts, missed, few, widened)
}

#' What can be said of a large surface without knowing the cause of its dispersion
#'
#' @inheritParams test_misfit
#' @param gap Numeric vector, the absolute log of each cell's events over those expected.
#' @return Logical vector, the cells that are grossly missed; `NULL` if that depends on the cause.
#' @noRd
flagrant_misses <- function(misfit, counts, gap) {
  gross <- gap > log(gross_ratio)
  least <- pmin(misfit$terms, counts$events, counts$expected)
  flagrant <- gross & least > 12 * max(misfit$dispersion, 1, na.rm = TRUE)
  possible <- gross & misfit$terms > 20 * pmax(1 - counts$leverage, 0.2)
  slight <- mean(possible) < odd_share && all(gap[possible] <= log(2 * gross_ratio))
  if (mean(flagrant) >= odd_share) flagrant else if (slight && !misfit$large) FALSE
}

#' @inheritParams test_misfit
#' @param missed Logical vector, the cells that are grossly missed.
#' @param few Flag: the jumps cause a large dispersion.
#' @inheritParams judge_misfit
#' @return String.
#' @noRd
describe_misfit <- function(misfit, counts, missed, few, widened) {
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
    if (few && widened) fill_phrase("dispersion_cells", dispersion = dispersion),
    if (jumps) {
      jump_remedy(named$declared)
    } else if (any(missed)) {
      result_phrases[c("remedy_shape", "remedy_steps")]
    } else {
      c(
        fill_phrase("dispersion_vast", dispersion = dispersion), result_phrases["remedy_counts"],
        if (any(misfit$peak)) jump_remedy(name_jumps(counts, misfit$peak)$declared)
      )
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
