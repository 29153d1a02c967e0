#' Give a column of a file the type that all its values have
#'
#' Codes with leading zeros or more than 15 digits stay text, and so does whatever is ambiguous.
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
  text[text == "" | text == "NA"] <- NA
  plain <- is_plain_text(utils::head(text, 50L), reading)
  by_row(column, (if (!plain) guess_values(text, reading)) %||% compose_accents(text))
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
