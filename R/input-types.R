# A column with more distinct values than this is of quantities, however they are spelt.
most_codes <- 1000L

#' Give a column of a file the type that all its values have
#'
#' Codes that only look like numbers stay text, and so does whatever is ambiguous.
#'
#' @param column Coded column.
#' @param reading Named list from `reading_options()`, with what the other columns have settled.
#' @return Vector, an element for each row: logical, integer, double, `Date` or character.
#' @noRd
guess_column <- function(column, reading) {
  text <- column$values
  if (!is.character(text)) {
    return(by_row(column))
  }
  text <- without_missing(text)
  plain <- is_plain_text(utils::head(text, 50L), reading)
  by_row(column, (if (!plain) guess_values(text, reading)) %||% compose_accents(text))
}

#' @param text Character vector, the values of a file's column.
#' @return `text`, with `NA` where it is empty; and where it is "NA", unless that is one more code
#'   among the likes of EU, or of LATAM and EMEA, or missing codes are left empty.
#' @noRd
without_missing <- function(text) {
  if (length(text) <= most_codes && "NA" %in% text) {
    others <- setdiff(text, c("", "NA", NA))
    regions <- all(nchar(others) == 2L) || any(c("", "EU", "EMEA", "APAC", "LATAM") %in% text)
    capitals <- grepl("^[A-Z]{2,5}$", others, perl = TRUE) & !others %in% c("TRUE", "FALSE")
    if (length(others) && all(capitals) && regions) {
      return(without_empty(text))
    }
  }
  replace(text, which(text == "" | text == "NA"), NA)
}

#' @inheritParams without_missing
#' @return `text`, with `NA` where it is empty.
#' @noRd
without_empty <- function(text) {
  replace(text, !nzchar(text), NA)
}

#' @param text Character vector, all of which can be read as numbers.
#' @param numbers Numeric vector, those numbers.
#' @inheritParams guess_column
#' @return Flag: as numbers they would lose a spelling that matters, or two would become one.
#' @noRd
is_coded <- function(text, numbers, reading) {
  has <- function(pattern) any(grepl(pattern, text, perl = TRUE))
  if (has("^[0-9]+[eE][0-9]+$|^[A-Z]{3}[0-9]+$|^[0-9]+[A-Z]{3}$") ||
    (has("^[+][0-9]+$") && !has("^-[0-9]")) || length(mixed_currencies(currencies_cpp(text)))) {
    return(TRUE)
  }
  if (length(text) > most_codes) {
    return(FALSE)
  }
  # Programs write whole numbers as 1.0 in a column that has a gap, and as 1 elsewhere.
  spelt <- !is.na(numbers) & !duplicated(sub("[.,]0{1,2}$", "", text, perl = TRUE))
  points <- identical(reading$shown_decimal %||% reading$likely_decimal, ".")
  anyDuplicated(numbers[spelt]) > 0L ||
    has("^[-+]?0[0-9]|^[-+]?[0-9]{16,}([.,]0+)?$|^[(][0-9][)]$") ||
    (points && is.null(reading$stated_decimal) && has("^[0-9]{1,2},[0-9]{1,2}$"))
}

#' @param first Character vector, a few values of a column.
#' @inheritParams guess_column
#' @return Flag: they rule out every other type, so that the rest need not be looked at.
#' @noRd
is_plain_text <- function(first, reading) {
  !all(is.na(first) | tolower(first) %in% missing_words) &&
    is.null(guess_values(first, reading, sample = TRUE))
}

#' @param text Character vector.
#' @inheritParams guess_column
#' @param sample Flag: `text` is only part of the column, so that ambiguity rules nothing out.
#' @return Vector of another type, or `NULL` if `text` is to stay text.
#' @noRd
guess_values <- function(text, reading, sample = FALSE) {
  if (all(text %in% c("TRUE", "FALSE", "true", "false", "True", "False", NA))) {
    return(as.logical(text))
  }
  whole <- function(parsed) !all(is.na(parsed)) && !any(is_unreadable(text, parsed))
  settled <- function(code) {
    tryCatch(code, lexigrad_error_ambiguous = function(error) if (sample) seq_along(text))
  }
  if (any(grepl("^0[0-9]+$|^[0-9]{16,}$", text, perl = TRUE))) {
    return(NULL)
  }
  numbers <- settled(parse_numbers(list(text), reading)$numbers[[1L]])
  if (whole(numbers)) {
    if (!sample && is_coded(text, numbers, reading)) {
      return(NULL)
    }
    small <- all(numbers == trunc(numbers) & abs(numbers) < 2^31, na.rm = TRUE)
    return(if (small) as.integer(numbers) else numbers)
  }
  # Without a year of four digits, 1.2.10 is as likely a code as a date.
  if (!is.null(reading$last_year) || any(grepl("[0-9]{4}", text, perl = TRUE))) {
    days <- settled(parse_written_dates(list(text), reading)$days[[1L]])
    if (whole(days)) new_date(days)
  }
}

#' @param column Coded column of text.
#' @return Integer vector if all are plain whole numbers, otherwise character; `NA` where empty.
#' @noRd
identifiers <- function(column) {
  text <- column$values
  absent <- which(text == "" | text == "NA")
  if (length(absent)) text[absent] <- NA
  plain <- function(x) all(is.na(x) | grepl("^(0|[1-9][0-9]{0,8})$", x, perl = TRUE))
  by_row(column, if (plain(utils::head(text, 50L)) && plain(text)) as.integer(text) else text)
}
