# What limits a verdict, in words.

#' @param checks Data frame of `new_check()` rows.
#' @inheritParams validation_heading
#' @return Character vector of their names, with the axis where there are several.
#' @noRd
check_titles <- function(checks, meta, words) {
  titles <- unname(words[sprintf("test_%s", checks$test)])
  along <- fill_phrase("along", test = titles, axis = checks$axis, words = words)
  ifelse(is.na(checks$axis) | length(meta$by) == 1L, titles, along)
}

#' @inheritParams check_titles
#' @param verdict Data frame, the stratum's row of `glance()`.
#' @return Character vector of what limits the verdict.
#' @noRd
note_sentences <- function(checks, verdict, meta, words) {
  say <- function(...) fill_phrase(..., words = words)
  chi_square <- checks[checks$test == "chi_square", ]
  falls <- checks$where[checks$test == "falls" & checks$axis %in% "age" & checks$statistic > 0]
  c(
    if (verdict$dispersion > 1.05) {
      say("note_dispersion", dispersion = format_number(verdict$dispersion, 3L))
    },
    if (verdict$edf > 0.4 * verdict$cells) {
      say("note_rough", edf = format_number(verdict$edf, 3L), cells = format_count(verdict$cells))
    },
    if (verdict$uncertainty > 0.25) {
      say("note_uncertain", share = format_percent(round(verdict$uncertainty, 2L)))
    },
    if (chi_square$outcome == "built_in") {
      say(if (is.na(chi_square$p_value)) "note_followed" else "note_built_in")
    },
    say("note_falls", where = sub("^age ", "", falls)),
    limit_sentences(checks, verdict, meta, words)
  )
}

#' @param verdicts Data frame, rows of `glance()`.
#' @return Logical vector: the tests that could not be run lacked events, and not cells.
#' @noRd
lacks_events <- function(verdicts) {
  (verdicts[["limit"]] %||% NA) %in% "events" | verdicts$events < 100
}

#' @inheritParams note_sentences
#' @return Character vector: what could not be tested and why, and what the verdict then rests on.
#' @noRd
limit_sentences <- function(checks, verdict, meta, words) {
  limit <- verdict[["limit"]] %||% NA
  tests <- check_titles(checks[checks$outcome == "too_few", ], meta, words)
  untested <- if (lacks_events(verdict)) {
    "note_too_few"
  } else if (isTRUE(verdict$events / verdict$dispersion < 100)) {
    "note_too_scattered"
  } else if (limit %in% c("freedom", "noise")) {
    "note_few_residuals"
  } else {
    "note_few_cells"
  }
  rests <- limit %in% harmless_limits && verdict$verdict %in% c("accepted", "inconclusive")
  c(
    if (length(tests)) fill_phrase(untested, tests = toString(tests), words = words),
    if (limit %in% "noise") words[["note_noise"]],
    if (rests) {
      thin <- if (verdict$verdict == "accepted") "note_thin" else "note_vague"
      code <- if (is.na(verdict$vague)) "note_determined" else thin
      fill_phrase(code, where = places_in_words(verdict$vague, words), words = words)
    }
  )
}
