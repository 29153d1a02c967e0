#' One row of a validation
#'
#' @param test String, the check's code.
#' @param statistic,p_value,df,observed,expected,lower,upper Numbers.
#' @param outcome String, the outcome unless the p-value is small.
#' @param axis,where Strings.
#' @return Named list.
#' @noRd
new_check <- function(test, statistic, p_value = NA_real_, df = NA_real_,
                      outcome = if (is.na(p_value)) "too_few" else "pass", axis = NA_character_,
                      observed = NA_real_, expected = NA_real_, lower = NA_real_, upper = NA_real_,
                      where = NA_character_) {
  list(
    test = test, axis = axis, statistic = if (is.nan(statistic)) NA_real_ else statistic, df = df,
    p_value = if (is.na(p_value)) NA_real_ else p_value, outcome = outcome, observed = observed,
    expected = expected, lower = lower, upper = upper, where = where
  )
}

#' @inheritParams new_check
#' @param ... Passed to `new_check()`.
#' @return A `new_check()` row without a p-value.
#' @noRd
new_measure <- function(test, statistic, ...) {
  new_check(test, statistic, outcome = "measure", ...)
}

#' @param cells Data frame of axes, sorted.
#' @return String such as "age 40-43, 50", or `NA` without a cell; the same in any language.
#' @noRd
name_places <- function(cells) {
  if (!nrow(cells)) {
    return(NA_character_)
  }
  # Only on a line do neighbours in the list make a range.
  starts <- c(TRUE, diff(cells[[1L]]) != 1L) | length(cells) > 1L
  places <- format_tuples(lapply(cells, function(x) name_range(x[starts], x[c(starts[-1L], TRUE)])))
  shown <- c(utils::head(places, 8L), if (length(places) > 8L) "...")
  paste(format_tuples(names(cells)), toString(shown))
}

#' @param from,to Integer vectors.
#' @return Character vector such as "40-43" or "50".
#' @noRd
name_range <- function(from, to) {
  ifelse(from == to, as.character(from), paste0(from, "-", to))
}
