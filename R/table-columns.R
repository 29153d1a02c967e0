# The columns of a table, and what they may hold.

# What a column of values can hold, with the bounds of each, in order of preference.
measure_bounds <- list(
  mu = c(0, Inf), q = c(0, 1), lx = c(0, .Machine$double.xmax), improvement = c(-1, 1),
  moves = c(0, 1), mx = c(0, Inf), px = c(0, 1)
)

usual_width_columns <- c(
  "width", "age_width", "entry_age_width", "duration_width", "year_width", "birth_year_width"
)

# Headers that say that each rate is for a band of `n` values.
band_headers <- c("nqx", "nmx")

#' @param headers Character vector.
#' @return Logical vector: it says that its rates are for bands, as `nqx` and `q(x,n)` do.
#' @noRd
says_bands <- function(headers) {
  grepl("(?i)\\b[n5][ _.]?[qmp][ _.(]?x|x ?[+,] ?n\\b", headers, perl = TRUE)
}

#' @param column Character vector, what each column of a data frame stands for, or `NA`.
#' @param measure String among `names(measure_bounds)`, or `NULL`.
#' @return String, the column of values to read; `NA` if there is none.
#' @noRd
chosen_measure <- function(column, measure) {
  measure %||% intersect(names(measure_bounds), column)[1L]
}

#' @param x Data frame with standard names.
#' @param measure String among `names(measure_bounds)`, or `NULL`.
#' @return Flag: it has a row per cell. Beside another `measure`, `mx` may be the column of males.
#' @noRd
is_long_table <- function(x, measure) {
  unasked <- c(if (!all(measure == "mx")) "mx", if (!all(measure %in% c("px", "q"))) "px")
  any(setdiff(names(measure_bounds), unasked) %in% names(x))
}

#' @param x Data frame with standard names.
#' @param by Any value, the axes asked for.
#' @return `x`, whose column of ages is of entry ages if `by` says so, as continuance tables are
#'   often headed just "Age".
#' @noRd
with_entry_age <- function(x, by) {
  if (is.character(by) && "entry_age" %in% setdiff(by, names(x)) && !"age" %in% by) {
    names(x)[names(x) == "age"] <- "entry_age"
  }
  x
}

#' Stop if any cell is at fault, naming the first few
#'
#' @param x Data frame, a row per cell. A column `.place` says where each came from.
#' @inheritParams check_rows
#' @return `NULL`, invisibly.
#' @noRd
check_table_rows <- function(x, faulty, problem, remedy) {
  if (is.null(x[[".place"]])) {
    check_rows(faulty, problem, remedy)
  } else if (any(faulty, na.rm = TRUE)) {
    places <- first_few(unique(x$.place[which(faulty)]), 3L)
    stop_lexi(c("{problem}: {places}.", i = "{remedy}"), "data")
  }
}

#' @param x Data frame.
#' @param measure String among `names(measure_bounds)`.
#' @return Numeric vector, that column.
#' @noRd
check_table_values <- function(x, measure) {
  check_columns(measure, x, "measure")
  values <- x[[measure]]
  if (!is.numeric(values)) stop_argument(values, "a numeric column", measure)
  bounds <- measure_bounds[[measure]]
  check_table_rows(
    x, is.na(values) | values < bounds[1L] | values > bounds[2L],
    sprintf("`%s` is missing, negative or too large", measure),
    "Correct or drop these rows. Head percentages `q (%)`, and rates per thousand `q per 1000`."
  )
  as.numeric(values)
}
