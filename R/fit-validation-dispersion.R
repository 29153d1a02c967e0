# The checks on jumps and a dispersion, which decide for themselves how much evidence is enough.
dispersion_tests <- c("jumps", "overdispersion", "step")

#' @param sample Named list from `new_sample()`.
#' @param size Number, the size of the tests.
#' @return List of `new_check()` rows: the cells that stand out, and the dispersion's other causes.
#' @noRd
dispersion_checks <- function(sample, size) {
  misfit <- sample$misfit
  cause <- misfit$cause
  untested <- if (sum(1 - sample$counts$leverage) < 1) "built_in" else "too_few"
  outcome <- function(p_value, fails, doubts = FALSE) {
    grades <- c(fails, doubts || isTRUE(p_value < size), !is.na(p_value), TRUE)
    c("fail", "doubt", "pass", untested)[grades][1L]
  }
  jumps <- outcome(misfit$p_jumps, cause %in% "cells")
  # On other data, a dispersion that the fit brings with it would excuse as much.
  large <- misfit$large || (!sample$own && sample$dispersion > mild_dispersion)
  bent <- cause %in% "shape" || isTRUE(misfit$p_shape < size / 10)
  rest <- outcome(misfit$p_shape, bent || (misfit$vast && jumps != "fail"), large)
  worst <- which(sample$observed) %in% sample$counts$place[misfit$worst]
  list(
    new_check(
      "jumps", sum(misfit$jump), misfit$p_jumps,
      df = misfit$df, outcome = jumps,
      where = if (any(misfit$jump)) name_jumps(sample$counts, misfit$jump)$where else NA_character_
    ),
    new_check(
      "overdispersion", misfit$dispersion, misfit$p_shape,
      df = misfit$df, outcome = rest, observed = misfit$dispersion, expected = misfit$scatter,
      where = if (rest %in% c("doubt", "fail")) {
        name_places(covered_cells(sample, worst))
      } else {
        NA_character_
      }
    )
  )
}

#' @inheritParams dispersion_checks
#' @return Named list, the columns of `glance()` on the dispersion.
#' @noRd
dispersion_columns <- function(sample) {
  misfit <- sample$misfit
  picked <- if (misfit$cause %in% "cells") misfit$jump else misfit$peak
  named <- if (any(picked)) name_jumps(sample$counts, picked)
  single <- identical(sample$holder, seq_along(sample$holder))
  list(
    measured_dispersion = misfit$dispersion, dispersion_cause = misfit$cause,
    peaks = if (any(misfit$peak)) named$where else NA_character_,
    declare = if (any(picked) && single) named$declared else NA_character_
  )
}

#' @inheritParams note_sentences
#' @return Character vector: the cells that stand out, and what a dispersion comes from.
#' @noRd
dispersion_sentences <- function(checks, verdict, words) {
  found <- function(test) checks[checks$test == test & !is.na(checks$fault), ]
  jumps <- found("jumps")
  rest <- found("overdispersion")
  say <- function(code, dispersion = rest$statistic, where = rest$where) {
    fill_phrase(
      code,
      dispersion = format_number(dispersion, 3L), where = places_in_words(where, words),
      scatter = format_number(rest$expected, 2L), words = words
    )
  }
  c(
    fill_phrase("jumps_found", where = places_in_words(jumps$where, words), words = words),
    if (!nrow(rest)) {
      NULL
    } else if ("fail" %in% jumps$outcome) {
      say(if (rest$fault == "misfit") "dispersion_bent" else "dispersion_inflated")
    } else if (rest$fault == "misfit") {
      c(say("dispersion_shape"), say("dispersion_where"))
    } else if (!is.na(verdict[["peaks"]] %||% NA)) {
      c(say("dispersion_peaks", where = verdict$peaks), jump_remedy(verdict$declare, words))
    } else if (isTRUE(rest$statistic > mild_dispersion)) {
      code <- if (rest$outcome == "fail") "dispersion_vast" else "dispersion_scatter"
      c(say(code), say("dispersion_where"))
    } else {
      say("dispersion_brought", verdict$dispersion)
    }
  )
}
