#' Read a validation
#'
#' `print()` gives each stratum's verdict in plain words, and `summary()` every check.
#'
#' @param x,object A `lexi_validation` from [validate_fit()].
#' @param ... Not used.
#' @return
#' * `glance()`: a data frame with a row per stratum: `verdict` (`"accepted"`, `"doubtful"`,
#'   `"rejected"` or `"inconclusive"`), `cells`, `events`, the `edf` spent on these data, and the
#'   `dispersion` allowed for.
#' * `augment()`: a data frame with a row per cell with exposure: strata, axes, `events`, `central`,
#'   `mu`; the `expected` events, their `variance` and their band from `lower` to `upper`; and the
#'   `response`, `pearson` and `deviance` residuals, the last two scaled as the tests see them.
#' * `summary()`: a data frame of strata, `check`, `statistic`, `df`, `p_value` and `outcome`, as
#'   text for a reader.
#' * `print()`: its argument, invisibly.
#' @examples
#' cells <- exposure(simulate_portfolio(50000, seed = 1), event = "death")
#' checks <- validate_fit(graduate_whittaker(cells, lambda = 1000))
#' glance(checks)
#' summary(checks)
#' head(augment(checks))
#' @name lexi_validation
NULL

#' @rdname lexi_validation
#' @export
print.lexi_validation <- function(x, ...) {
  print_result(x, function(meta) {
    print_lines(paste("<lexi_validation>", validation_heading(meta)))
    labels <- label_rows(meta$verdicts, meta$strata)
    verdicts <- verdict_sentences(x)
    for (k in seq_along(verdicts)) {
      print_lines(
        "", labels[k][nzchar(labels[k])], strwrap(verdicts[[k]][1L]),
        strwrap(paste("-", verdicts[[k]][-1L]), exdent = 2L)
      )
    }
    print_lines("", fill_phrase("validation_more"))
  })
}

#' @rdname lexi_validation
#' @export
summary.lexi_validation <- function(object, ...) {
  readable_checks(object)
}

#' @rdname lexi_validation
#' @export
glance.lexi_validation <- function(x, ...) {
  result_meta(x)$verdicts
}

#' @rdname lexi_validation
#' @export
augment.lexi_validation <- function(x, ...) {
  result_meta(x)$cells
}

#' @param meta Named list, the description of a validation.
#' @inheritParams fill_phrase
#' @return String that says what was checked against what.
#' @noRd
validation_heading <- function(meta, words = result_phrases) {
  code <- if (meta$own) "validation_own" else "validation_other"
  fill_phrase(code, title = meta$title, words = words)
}

#' @param x A `lexi_validation`.
#' @inheritParams fill_phrase
#' @return Data frame of text, a row per check.
#' @noRd
readable_checks <- function(x, words = result_phrases) {
  meta <- result_meta(x)
  text <- function(values, digits) ifelse(is.na(values), "", format_number(values, digits))
  new_frame(c(.subset(x, meta$strata), list(
    check = check_titles(x, meta, words), statistic = text(x$statistic, 4L), df = text(x$df, 3L),
    p_value = ifelse(is.na(x$p_value), "", format_p_value(x$p_value)),
    outcome = unname(words[paste0("outcome_", x$outcome)])
  )))
}

#' @param p Numeric vector.
#' @param equals String that leads a value which is not a bound.
#' @return Character vector.
#' @noRd
format_p_value <- function(p, equals = "") {
  ifelse(p < 0.001, "< 0.001", paste0(equals, format_count(p, 3L)))
}

#' @param checks Data frame of `new_check()` rows.
#' @inheritParams validation_heading
#' @return Character vector of their names, with the axis where there are two.
#' @noRd
check_titles <- function(checks, meta, words) {
  titles <- unname(words[sprintf("test_%s", checks$test)])
  along <- fill_phrase("along", test = titles, axis = checks$axis, words = words)
  ifelse(is.na(checks$axis) | length(meta$by) == 1L, titles, along)
}

#' The verdict in words
#'
#' @inheritParams readable_checks
#' @return List with a character vector per row of `glance(x)`: the verdict, then its reasons.
#' @noRd
verdict_sentences <- function(x, words = result_phrases) {
  meta <- result_meta(x)
  lapply(seq_len(nrow(meta$verdicts)), function(k) {
    verdict <- take_rows(meta$verdicts, k)
    own_rows <- function(frame) {
      if (!length(meta$strata)) {
        return(plain_frame(frame))
      }
      take_rows(frame, !is.na(match_rows(frame, verdict, meta$strata)))
    }
    checks <- own_rows(x)
    c(
      words[[paste0("verdict_", verdict$verdict)]],
      finding_sentences(checks, own_rows(meta$stretches), meta, words),
      level_sentences(checks, words), note_sentences(checks, verdict, meta, words)
    )
  })
}

# What each test finds when it fails.
test_faults <- c(
  chi_square = "scatter", likelihood_ratio = "scatter", smr = "level",
  pearson_beyond_2 = "outliers", pearson_beyond_3 = "outliers", band = "outliers",
  stretch = "local", signs = "sides", sign_changes = "waves", runs = "waves",
  grouping_of_signs = "waves", serial_correlation = "waves"
)

# The remedy for each fault; the first that applies is given.
fault_remedies <- c(
  waves = "remedy_shape", zigzag = "remedy_data", scatter = "remedy_scatter",
  outliers = "remedy_scatter", local = "remedy_shape", sides = "remedy_shape",
  level = "remedy_shape"
)

#' @inheritParams check_titles
#' @param stretches Data frame, the stratum's rows from `find_stretches()`.
#' @return Character vector: each fault of one stratum with its strongest test, where the rates are
#'   furthest from the data, and a remedy.
#' @noRd
finding_sentences <- function(checks, stretches, meta, words) {
  checks <- checks[checks$test %in% names(test_faults), ]
  failed <- "fail" %in% checks$outcome
  checks <- checks[checks$outcome == if (failed) "fail" else "doubt", ]
  checks <- checks[order(checks$p_value), ]
  faults <- test_faults[checks$test]
  faults[checks$test %in% c("sign_changes", "runs") & checks$observed > checks$expected] <- "zigzag"
  findings <- fill_phrase(
    "finding",
    fault = words[sprintf("fault_%s", faults)], test = check_titles(checks, meta, words),
    p = format_p_value(checks$p_value, "= "), words = words
  )
  c(
    findings[!duplicated(faults)],
    if (length(faults)) stretch_sentences(stretches, 1 - meta$level, words),
    if (failed && meta$own) words[[fault_remedies[names(fault_remedies) %in% faults][1L]]]
  )
}

#' @param stretches Data frame from `find_stretches()`.
#' @param size Number, the size of the test.
#' @inheritParams fill_phrase
#' @return Character vector, a sentence for each.
#' @noRd
stretch_sentences <- function(stretches, size, words) {
  side <- ifelse(stretches$actual > stretches$expected, "stretch_low", "stretch_high")
  unlist(Map(
    fill_phrase, ifelse(stretches$p_value < size, side, "stretch_worst"),
    where = stretches$where, actual = format_count(stretches$actual),
    expected = format_count(stretches$expected, 1L), MoreArgs = list(words = words)
  ), use.names = FALSE)
}

#' @inheritParams check_titles
#' @return Character vector: one stratum's totals, and the side on which they are prudent.
#' @noRd
level_sentences <- function(checks, words) {
  smr <- checks[checks$test == "smr", ]
  unsafe <- checks$test[checks$outcome == "fail"]
  safe <- c("annuity", "death", "neither")[c(prudence_tests %in% unsafe, TRUE)][1L]
  c(
    fill_phrase(
      "totals",
      actual = format_count(smr$observed), expected = format_count(smr$expected, 1L),
      ratio = format_ratio(smr$statistic), lower = format_ratio(smr$lower),
      upper = format_ratio(smr$upper), words = words
    ),
    words[[paste0("prudent_", safe)]]
  )
}

#' @inheritParams check_titles
#' @param verdict Data frame, the stratum's row of `glance()`.
#' @return Character vector of what limits the verdict.
#' @noRd
note_sentences <- function(checks, verdict, meta, words) {
  say <- function(...) fill_phrase(..., words = words)
  listed <- function(outcome) {
    titles <- check_titles(checks[checks$outcome == outcome, ], meta, words)
    if (length(titles)) say(paste0("note_", outcome), tests = toString(titles))
  }
  falls <- checks$where[checks$test == "falls" & checks$axis %in% "age" & checks$statistic > 0]
  c(
    if (verdict$dispersion > 1.05) {
      say("note_dispersion", dispersion = format_number(verdict$dispersion, 3L))
    },
    if (verdict$edf > 0.4 * verdict$cells) {
      say("note_rough", edf = format_number(verdict$edf, 3L), cells = format_count(verdict$cells))
    },
    say("note_falls", where = sub("^age ", "", falls)), listed("too_few"), listed("built_in")
  )
}
