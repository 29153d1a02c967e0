#' Give a day to the births of which only the month or the year is known
#'
#' Each is the middle of the days that it may be, which are none after its origin or entry.
#'
#' @param columns Named list of the time columns, in which such a birth is its first possible day.
#' @param last Integer vector, the last possible day of each; `NA` for the other births.
#' @return Named list: the `birth` column, and the `rows` known to the `month` and to the `year`.
#' @noRd
complete_births <- function(columns, last) {
  rows <- which(!is.na(last))
  birth <- unclass(columns$birth)
  first <- birth[rows]
  latest <- pmin(last, unclass(columns$origin), unclass(columns$entry), na.rm = TRUE)[rows]
  birth[rows] <- first + pmax(latest - first, 0L) %/% 2L
  yearly <- last[rows] - first > 31L
  list(birth = new_date(birth), rows = list(month = rows[!yearly], year = rows[yearly]))
}

#' @param portfolio A `lexi_portfolio`.
#' @return Named list of integer vectors, its rows whose birth is known to the `month` or `year`.
#' @noRd
partial_birth_rows <- function(portfolio) {
  rows <- if (!is.null(portfolio$birth)) frame_meta(portfolio)$partial_births
  lapply(rows, function(source_rows) which(portfolio$.row %in% source_rows))
}
