# What a study does with the labels of its cells, once the whole portfolio is tallied.

#' Give one spelling to the labels of a stratum that differ only in letter case or spaces
#'
#' @param cells Data frame, a tally's.
#' @param strata Character vector of its columns.
#' @param counts Function of a stratum's name that gives `count_labels()` of all the records.
#' @return `cells`, after a message if any was changed. They are not yet added up.
#' @noRd
merge_spellings <- function(cells, strata, counts) {
  for (name in strata[vapply(.subset(cells, strata), is_text, NA)]) {
    labels <- as.character(unique(cells[[name]]))
    if (!anyDuplicated(fold_text(labels))) next
    all <- counts(name)
    spellings <- stray_spellings(take_rows(all, all$label %in% labels))
    if (!length(spellings)) next
    cells[[name]] <- respell(cells[[name]], spellings)
    inform_lexi(c(
      "In {.val {name}}, labels that differ only in letter case or spaces count as one:
       {first_few(describe_spellings(spellings), 3L)}.",
      i = "If they are different codes, make the portfolio with {.code as_is = \"{name}\"}."
    ), "labels", spellings = spellings)
  }
  cells
}

#' @param cells Data frame, a tally's.
#' @param currency String, its column of currencies.
#' @param strata Character vector, the columns within which amounts will be added.
#' @return `NULL`, invisibly, after a warning if that adds different currencies.
#' @noRd
warn_added_currencies <- function(cells, currency, strata) {
  currencies <- mixed_currencies(cells[[currency]])
  if (!length(currencies)) {
    return(invisible())
  }
  written <- unique(cells[[currency]])
  named <- name_currencies(written)[match(cells[[currency]], written)]
  kinds <- vapply(group_rows(cells, strata), function(rows) length(setdiff(named[rows], NA)), 0L)
  if (any(kinds > 1L)) {
    warn_lexi(c(
      "Amounts are added whatever their currency, of which column {.val {currency}} has several:
       {first_few(currencies)}.",
      i = "Add it to {.arg strata}, or convert the amounts. If they are converted already, say so
           in their column's name, as in {.val amount_eur}."
    ), "data", currencies = currencies)
  }
}
