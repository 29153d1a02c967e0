#' Read a validation
#'
#' `print()` gives each stratum's verdict in plain words, and `summary()` every check.
#'
#' @param x,object A `lexi_validation` from [validate_fit()].
#' @param ... Not used.
#' @return
#' * `glance()`: a data frame with a row per stratum:
#'   * `verdict`: `"accepted"`, `"doubtful"`, `"rejected"` or `"inconclusive"`;
#'   * `prudent_for`: `"death"` if in total the rates are on the high side, `"annuity"` if on the
#'     low side, or `"neither"`;
#'   * `remedy`, what to look at first: `"jumps"`, `"step"`, `"shape"`, `"scatter"`, `"cells"`,
#'     `"counts"`, `"data"`, `"level"` or `NA`;
#'   * `cells`, `events`, the `edf` spent on these data, and the `dispersion` allowed for;
#'   * `uncertainty`: on other data, the share of the variance that is the fit's own error;
#'   * `measured_dispersion`, against Poisson or binomial counts, and its `dispersion_cause`;
#'   * `peaks`, a few cells that make most of a large dispersion, but are not proven jumps;
#'   * `declare`: as text, the `jumps` of [graduate()] that would keep those, or the cells that
#'     stand out;
#'   * `limit`, why the checks could show little, and `vague`, the cells whose rate then has a
#'     standard error above 10%.
#' * `tidy()`: the checks of [validate_fit()], as a plain data frame.
#' * `augment()`: a data frame with a row per cell with exposure: strata, axes, `events`, `central`,
#'   `mu`; the `expected` events, their `variance` and their band from `lower` to `upper`; the
#'   `response`, `pearson` and `deviance` residuals, the last two scaled as the tests see them; and
#'   `stands_out`, true for a jump that the rates do not keep.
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
tidy.lexi_validation <- function(x, ...) {
  plain_frame(x)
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
  owner <- if (length(meta$strata)) match_rows(x, meta$verdicts, meta$strata) else 1L
  untested <- x$outcome == "too_few" & !lacks_events(meta$verdicts)[owner]
  new_frame(c(.subset(x, meta$strata), list(
    check = check_titles(x, meta, words), statistic = text(x$statistic, 4L), df = text(x$df, 3L),
    p_value = ifelse(is.na(x$p_value), "", format_p_value(x$p_value)),
    outcome = unname(words[paste0("outcome_", replace(x$outcome, untested, "untested"))])
  )))
}

#' @param p Numeric vector.
#' @param equals String that leads a value which is not a bound.
#' @return Character vector.
#' @noRd
format_p_value <- function(p, equals = "") {
  ifelse(p < 0.001, "< 0.001", paste0(equals, format_count(p, 3L)))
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
      dispersion_sentences(checks, verdict, words),
      finding_sentences(checks, own_rows(meta$stretches), meta, words),
      step_sentences(checks, words), remedy_sentences(verdict, words),
      level_sentences(checks, verdict, words), note_sentences(checks, verdict, meta, words)
    )
  })
}

#' @inheritParams check_titles
#' @param stretches Data frame, the stratum's rows from `find_stretches()`.
#' @return Character vector: each fault of one stratum with its strongest test, and where the rates
#'   are furthest from the data.
#' @noRd
finding_sentences <- function(checks, stretches, meta, words) {
  checks <- checks[!is.na(checks$fault), ]
  if ("fail" %in% checks$outcome) checks <- checks[checks$outcome == "fail", ]
  jumps <- "jumps" %in% checks$test
  checks <- checks[!checks$test %in% dispersion_tests, ]
  checks <- checks[order(checks$p_value), ]
  # Jumps bend the whole fit, and every other test then says the same.
  if (jumps) {
    checks <- utils::head(checks, 1L)
    stretches <- utils::head(stretches, 3L)
  }
  checks <- checks[!duplicated(checks$fault), ]
  c(
    fill_phrase(
      "finding",
      fault = words[sprintf("fault_%s", checks$fault)], test = check_titles(checks, meta, words),
      p = format_p_value(checks$p_value, "= "), words = words
    ),
    if (nrow(checks) || jumps) stretch_sentences(stretches, 1 - meta$level, words)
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

#' @inheritParams note_sentences
#' @return Character vector, what to try first.
#' @noRd
remedy_sentences <- function(verdict, words) {
  if (verdict$remedy %in% "jumps") {
    return(jump_remedy(verdict$declare, words))
  }
  # The sentences on a step have their own remedy.
  if (verdict$remedy %in% "step") {
    return(NULL)
  }
  steps <- verdict$remedy %in% "shape" && identical(verdict[["dispersion_cause"]], "shape")
  unname(words[sprintf("remedy_%s", c(stats::na.omit(verdict$remedy), if (steps) "steps"))])
}

#' @inheritParams note_sentences
#' @return Character vector: one stratum's totals, and the side on which they are prudent.
#' @noRd
level_sentences <- function(checks, verdict, words) {
  smr <- checks[checks$test == "smr", ]
  totals <- fill_phrase(
    if (smr$outcome == "built_in") "totals_built_in" else "totals",
    actual = format_count(smr$observed), expected = format_count(smr$expected, 1L),
    ratio = format_ratio(smr$statistic), lower = format_ratio(smr$lower),
    upper = format_ratio(smr$upper), words = words
  )
  c(totals, words[[paste0("prudent_", verdict$prudent_for)]])
}
