# A column of a large text file whose values are mostly distinct comes as `packed`, the text of each
# row followed by a zero. Making a million R strings costs more than all the rest of reading, so
# numbers never become strings, and text does so once.

# No age or calendar year is this large, and every serial number from March 1908 on is.
least_serial <- 3000

#' @param column Coded or packed column of text.
#' @param rows Increasing integer vector.
#' @return Character vector, the text of those rows.
#' @noRd
column_text <- function(column, rows) {
  if (is.null(column$packed)) {
    column$values[column$codes[rows]]
  } else {
    unpack_text_cpp(column$packed, rows, FALSE)
  }
}

#' @inheritParams column_text
#' @param rows Integer, its number of rows.
#' @return Coded column.
#' @noRd
unpack <- function(column, rows) {
  if (is.null(column$packed)) {
    return(column)
  }
  list(values = column_text(column, seq_len(rows)), codes = seq_len(rows))
}

#' @inheritParams column_text
#' @param n Integer, at most the 4,096 rows that a packed column is sure to have.
#' @return Character vector, the first of the column's values.
#' @noRd
first_values <- function(column, n = 2000L) {
  if (is.null(column$packed)) utils::head(column$values, n) else column_text(column, seq_len(n))
}

#' Read a packed column as `parse_numbers()` would, if it holds nothing but numbers
#'
#' @inheritParams unpack
#' @param reading Named list from `reading_options()`.
#' @return Named list: `numbers`, the `largest` in size, whether all are `whole` and written
#'   with `digits_only`, and their `currency`. `NULL` if the column is not packed, or needs a
#'   closer look.
#' @noRd
packed_numbers <- function(column, rows, reading) {
  if (is.null(column$packed)) {
    return(NULL)
  }
  text <- first_values(column)
  # Text that shows itself in the first rows is spared a vector of numbers.
  if (any(is_unreadable(text[1:50], under_either_mark(text[1:50])))) {
    return(NULL)
  }
  mark <- reading$decimal %||% shown_decimal(under_both_marks(text))
  if (is.null(mark) && identical(reading$likely_decimal, ".") && !any(grepl(",", text))) mark <- "."
  found <- unpack_numbers_cpp(column$packed, rows, mark %||% ".", thread_count())
  if (!is.null(mark) || isFALSE(found$marked)) found
}

#' @inheritParams packed_numbers
#' @param role String, the role that the column plays.
#' @return Coded column: numbers for an amount or a time in years that is plainly such, or text.
#' @noRd
unpack_role <- function(column, role, rows, reading) {
  doubtful <- role == "amount" && is.null(reading$decimal) &&
    has_three_digit_ends(first_values(column), "[.]")
  found <- if (role != "status" && !doubtful) packed_numbers(column, rows, reading)
  years <- isTRUE(found$largest < least_serial) && is.null(reading$date_origin)
  if (!is.null(found) && (role == "amount" || years)) {
    list(values = found$numbers, currency = found$currency)
  } else if (is.null(column$packed)) {
    column
  } else {
    as_coded(column_text(column, seq_len(rows)))
  }
}

#' Give some rows of a file's column their type
#'
#' @inheritParams packed_numbers
#' @param kept Increasing integer vector of rows.
#' @param is_id Flag: the column identifies, so that only plain whole numbers are numbers.
#' @return Vector, as `guess_column()` or `identifiers()` gives it.
#' @noRd
type_column <- function(column, kept, rows, reading, is_id = FALSE) {
  keep <- function(x) if (length(kept) < rows) x[kept] else x
  typed <- function(column) if (is_id) identifiers(column) else guess_column(column, reading)
  if (is.null(column$packed)) {
    # What a row set aside holds must not decide the type.
    codes <- keep(column$codes)
    unused <- if (length(kept) < rows) tabulate(codes, length(column$values)) == 0L
    return(typed(list(values = replace(column$values, unused, NA), codes = codes)))
  }
  found <- packed_numbers(column, rows, reading)
  if (any(grepl("^[A-Z]{3}$", found$currency))) found <- NULL
  whole <- if (is_id) found$digits_only else found$whole
  if (isTRUE(whole) && found$largest < if (is_id) 1e9 else 2^31) {
    return(keep(as.integer(found$numbers)))
  }
  if (!is_id && !is.null(found)) {
    return(keep(found$numbers))
  }
  text <- unpack_text_cpp(column$packed, kept, TRUE)
  first <- utils::head(text, 50L)
  plain <- if (is_id) is.character(typed(list(values = first))) else is_plain_text(first, reading)
  if (plain) text else typed(list(values = text))
}
