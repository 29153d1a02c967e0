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

#' Settle the century and the day of births
#'
#' One that a two-digit year has put over a year after its entry goes back by a century.
#'
#' @inheritParams complete_births
#' @param coded Coded column of births, or `NULL`.
#' @param dates Named list from `read_role_dates()`.
#' @param reading Named list from `reading_options()`.
#' @param read Function of such a list that gives `dates` anew.
#' @return Named list, as from `complete_births()`, with the rows that were `moved`.
#' @noRd
settle_births <- function(columns, coded, dates, reading, read) {
  last <- if (!is.null(dates$last_birth)) by_row(coded, dates$last_birth)
  moved <- if (!is.null(reading$last_year) && !is.null(dates$days$birth)) {
    which(unclass(columns$birth) > unclass(columns$entry) + 366L)
  }
  if (length(moved)) {
    reading[c("last_year", "date_order")] <- list(reading$last_year - 100L, dates$date_order)
    dates <- read(reading)
    birth <- unclass(columns$birth)
    sooner <- by_row(coded, dates$days$birth)
    moved <- moved[which(sooner[moved] < birth[moved])]
    columns$birth <- new_date(replace(birth, moved, sooner[moved]))
    if (!is.null(last)) last[moved] <- by_row(coded, dates$last_birth)[moved]
  }
  births <- if (is.null(last)) list(birth = columns$birth) else complete_births(columns, last)
  c(births, list(moved = moved))
}

#' Count what would show that births are not the days that they were read as
#'
#' Days since 1960, months such as 6104 and years all fall soon after 1900 as a spreadsheet's days.
#'
#' @param columns Named list, the columns of the rows that were kept.
#' @param serial Flag: the births alone were read as serial numbers, from no stated origin.
#' @return Named numeric vector, or `NULL`: the births that are `serial`, and the `aged` among them;
#'   those that are `years` as serial numbers, in 1905, and their `neighbours` from 1903 to 1907.
#' @noRd
count_doubtful_births <- function(columns, serial) {
  birth <- columns$birth
  if (!inherits(birth, "Date")) {
    return(NULL)
  }
  early <- if (min(birth, .Date(0), na.rm = TRUE) < spreadsheet_origin + 2900L) {
    unclass(birth) - spreadsheet_origin
  }
  years <- sum(early >= 1900L & early <= 2030L)
  counts <- c(years = years, neighbours = sum(early > 1100L & early < 2900L) - years)
  if (serial) {
    aged <- sum(unclass(columns$entry) - unclass(birth) > 87 * 365.25)
    counts <- c(counts, serial = length(birth), aged = aged)
  }
  counts[counts > 0]
}

#' @param counts Named numeric vector from `count_doubtful_births()`, perhaps added up over parts.
#' @param name String, the column of births.
#' @return `NULL`, invisibly, after the message or the warning that they call for.
#' @noRd
announce_doubtful_births <- function(counts, name) {
  count <- function(label) sum(counts[label], na.rm = TRUE)
  if (count("serial")) {
    aged <- count("aged") > count("serial") / 2
    (if (aged) warn_lexi else inform_lexi)(c(
      paste0(
        "Numbers among the births in column {.val {name}} were read as serial numbers of days",
        if (aged) ", which makes most lives over 87 at entry." else ", unlike the entries."
      ),
      i = "If they count days, give day 0: {.code date_origin = \"1899-12-30\"} for a spreadsheet's,
           {.code \"1960-01-01\"} for SAS's, {.code \"1970-01-01\"} for R's.",
      i = "If they are months, such as 6104, write their years in full: 1961-04."
    ), "dates")
  }
  if (count("years") >= 3 && count("years") > 2 * count("neighbours")) {
    warn_lexi(c(
      "{format_count(count('years'))} births in column {.val {name}} fall in the middle of 1905,
       where a spreadsheet puts a bare year that it takes for a date.",
      i = "If they are years, write them as text, such as 1961: those are taken at mid-year."
    ), "dates")
  }
}

#' @param serial Character vector, the columns that had serial numbers; or `NULL`.
#' @inheritParams build_portfolio
#' @return Flag: the births had some and the entries none, and no origin was given.
#' @noRd
has_serial_births <- function(serial, roles, reading) {
  is.null(reading$date_origin) && roles["birth"] %in% serial && !roles[["entry"]] %in% serial
}
