# The checks on a dispersion, which decide for themselves how much evidence is enough.
dispersion_tests <- c("jumps", "overdispersion")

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
  jumps <- misfit$cause %in% "cells" && identical(sample$holder, seq_along(sample$holder))
  list(
    measured_dispersion = misfit$dispersion, dispersion_cause = misfit$cause,
    declare = if (jumps) name_jumps(sample$counts, misfit$jump)$declared else NA_character_
  )
}

#' @inheritParams note_sentences
#' @return Character vector: the cells that stand out, and what a dispersion comes from.
#' @noRd
dispersion_sentences <- function(checks, verdict, words) {
  found <- function(test) checks[checks$test == test & !is.na(checks$fault), ]
  jumps <- found("jumps")
  rest <- found("overdispersion")
  say <- function(code, dispersion = rest$statistic) {
    fill_phrase(
      code,
      dispersion = format_number(dispersion, 3L), where = places_in_words(rest$where, words),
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
    } else if (isTRUE(rest$statistic > mild_dispersion)) {
      code <- if (rest$outcome == "fail") "dispersion_vast" else "dispersion_scatter"
      c(say(code), say("dispersion_where"))
    } else {
      say("dispersion_brought", verdict$dispersion)
    }
  )
}
