# The audit of values that were completed in reading, or that look alike.

# A column with more distinct labels than this is of names or references, and no stratum.
most_audited_labels <- 500L

#' @param portfolio A `lexi_portfolio`.
#' @return Data frame from `count_by()`, by `column` and `label`, of its other columns of text; one
#'   with too many labels has the one label `NA`. `NULL` if there is no such column.
#' @noRd
count_column_labels <- function(portfolio) {
  names <- folded_columns(portfolio, names(portfolio))
  names <- names[vapply(.subset(portfolio, names), is_text, NA)]
  counts <- stack_frames(lapply(names, function(name) {
    x <- .subset2(portfolio, name)
    counts <- if (length(unique(utils::head(x, 5000L))) <= most_audited_labels) count_labels(x)
    if (is.null(counts) || nrow(counts) > most_audited_labels) counts <- list(label = NA, n = 0)
    labels <- replace(valid_labels(counts$label), is.na(counts$label), NA)
    list(column = rep(name, length(counts$n)), label = labels[seq_along(counts$n)], n = counts$n)
  }))
  if (nrow(counts)) count_by(.subset(counts, c("column", "label")), .subset(counts, "n"))
}

#' @inheritParams count_column_labels
#' @return Data frame from `count_by()`, by `topic` and `label`: the currencies `written` with the
#'   amounts, and those in a `column` beside them. `NULL` if there is none.
#' @noRd
count_amount_currencies <- function(portfolio) {
  if (is.null(portfolio$amount)) {
    return(NULL)
  }
  meta <- frame_meta(portfolio)
  name <- currency_column(names(portfolio), meta$roles["amount"])
  beside <- if (length(name)) count_labels(as.character(portfolio[[name]]))
  counts <- stack_frames(list(
    new_remarks("written", remark_counts(meta$remarks, "currency")),
    if (length(name)) new_remarks("column", rlang::set_names(beside$n, clean_text(beside$label)))
  ))
  if (nrow(counts)) count_by(.subset(counts, c("topic", "label")), .subset(counts, "n"))
}

#' @param tally Named list from `audit_tally()`.
#' @return List of findings, one for each column with labels that differ by letter case or spaces.
#' @noRd
label_findings <- function(tally) {
  counts <- tally$counts$labels
  lapply(unique(counts$column), function(name) {
    own <- take_rows(counts, counts$column == name)
    spellings <- if (!anyNA(own$label) && nrow(own) <= most_audited_labels) stray_spellings(own)
    if (length(spellings)) {
      new_finding(
        "label_spelling", "warning", sum(own$n[own$label %in% names(spellings)]),
        sprintf(
          "Labels of %s that differ only in letter case or spaces: %s.", name,
          first_few(describe_spellings(spellings), 3L)
        ),
        "As strata they count as one. If they are different codes, name the column in `as_is`."
      )
    }
  })
}

#' @inheritParams label_findings
#' @return List of findings on amounts in several currencies.
#' @noRd
currency_findings <- function(tally) {
  wording <- list(
    written = c("problem", "The amounts are in several currencies: %s."),
    column = c("warning", "A column beside the amounts has several currencies: %s.")
  )
  lapply(names(wording), function(topic) {
    counts <- remark_counts(tally$counts$currencies, topic)
    currencies <- mixed_currencies(names(counts))
    if (length(currencies)) {
      totals <- tapply(counts, name_currencies(names(counts)), sum)
      new_finding(
        "mixed_currencies", wording[[topic]][1L], sum(totals) - max(totals),
        sprintf(wording[[topic]][2L], toString(currencies)),
        "Unless they are converted or studied apart, their sums and rates by amount mean nothing."
      )
    }
  })
}
