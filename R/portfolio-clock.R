# Whether a portfolio's times are dates, or numbers in years.

#' @param times Named list of vectors, the values of the time columns.
#' @inheritParams build_portfolio
#' @return String, `"date"` or `"numeric"`.
#' @noRd
find_clock <- function(times, roles, reading) {
  if (!is.null(reading$date_origin) || any(vapply(times, inherits, NA, c("Date", "POSIXt")))) {
    return("date")
  }
  entry <- times$entry
  if (is.character(entry)) {
    text <- utils::head(entry, 5000L)
    entry <- if (may_be_grouped_serials(text, times, reading)) {
      parse_numbers(rlang::set_names(list(text), roles[["entry"]]), list(
        decimal = reading$stated_decimal
      ))$numbers[[1L]]
    } else {
      under_either_mark(text)
    }
    if (sum(is_unreadable(text, entry)) > sum(!is.na(entry))) {
      return("date")
    }
  }
  entry <- as.double(entry)
  large <- max(entry, 0, na.rm = TRUE) >= least_serial &&
    stats::median(entry, na.rm = TRUE) >= least_serial
  # Beside exits that are dates, entries that are mere years or empty are the ones at fault.
  vague <- is_written_dates(times$exit) && all(entry %in% c(NA, 1850:2099))
  if (large || vague) "date" else "numeric"
}

#' Whether entries such as 42,005 are as likely a spreadsheet's days as they are ages
#'
#' @param text Character vector of entries.
#' @inheritParams find_clock
#' @return Flag.
#' @noRd
may_be_grouped_serials <- function(text, times, reading) {
  grouped <- function(text, pattern) {
    text <- text[is_unreadable(text, rep(NA, length(text)))]
    fits <- grepl(paste0(pattern, "[.,][0-9]{3}$"), text, perl = TRUE)
    if (length(text) && mean(fits) > 0.9) text[fits]
  }
  entries <- grouped(text, "^[1-4][0-9]")
  if (!any(as.integer(substr(entries, 1L, 2L)) >= 36L)) {
    return(FALSE)
  }
  # Ages are written with the format's own mark, and need no birth.
  !identical(substr(entries[1L], 3L, 3L), reading$likely_decimal) ||
    (is.character(times$birth) && length(grouped(utils::head(times$birth, 5000L), "^[1-9][0-9]?")))
}

#' @param values Vector, the values of a column.
#' @return Flag: most of those that it has are written dates.
#' @noRd
is_written_dates <- function(values) {
  if (!is.character(values)) {
    return(FALSE)
  }
  text <- utils::head(values, 200L)
  read <- parse_dates_cpp(text, 2099L)
  days <- pmin(read$dmy, read$mdy, na.rm = TRUE)
  sum(!is.na(days)) > sum(is_unreadable(text, days))
}
