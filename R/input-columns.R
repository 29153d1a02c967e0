# A coded column is a list of `values` and, unless there is one value per row, integer `codes` into
# them. Parsing works on the values, so a date is read once however many rows have it.

# What databases and statistical programs write for a missing date or number, in lower case.
missing_words <- c("", "na", "n/a", "null", "nan", "nat", "none", "-", ".", "\\n")

# The letters of Latin-1 that have an accent, small then capital.
accents <- local({
  small <- c(0xe0:0xe5, 0xe7:0xef, 0xf1:0xf6, 0xf9:0xfd)
  letter <- utf8ToInt("aaaaaaceeeeiiiinooooouuuuy")
  mark <- 0x300 + c(0:3, 8, 10, 39, 0:2, 8, 0:2, 8, 3, 0:3, 8, 0:2, 8, 1)
  codes <- list(both = c(small, small - 32), letter = c(letter, letter - 32), mark = c(mark, mark))
  cases <- list(smalls = intToUtf8(small), capitals = intToUtf8(small - 32))
  c(lapply(codes, intToUtf8, multiple = TRUE), cases)
})

#' @param x Character vector.
#' @return `x` in valid UTF-8, without spaces at either end, and with its accents composed.
#' @noRd
clean_text <- function(x) {
  invalid <- which(!validUTF8(x))
  x[invalid] <- iconv(x[invalid], "CP1252", "UTF-8", sub = "byte")
  # In the C locale enc2utf8() would spell out the bytes of text that is already UTF-8.
  if (!l10n_info()[["UTF-8"]] && length(x)) Encoding(x)[Encoding(x) == "unknown"] <- "UTF-8"
  compose_accents(trim_text_cpp(enc2utf8(x)))
}

#' @param x Character vector in UTF-8.
#' @return `x`, with each Western letter that macOS stores apart from its accent as one character.
#' @noRd
compose_accents <- function(x) {
  apart <- which(grepl("\\xcc[\\x80-\\xa7]", x, perl = TRUE, useBytes = TRUE))
  if (length(apart)) {
    parts <- paste0(accents$letter, accents$mark)
    for (i in seq_along(parts)) x[apart] <- gsub(parts[i], accents$both[i], x[apart], fixed = TRUE)
  }
  x
}

#' @param x Character vector.
#' @return Character vector that is equal where `x` differs only in letter case, in spaces, and in
#'   the curled apostrophes that office software puts for typed ones.
#' @noRd
fold_text <- function(x) {
  x <- tolower(gsub("[ \t\r\n\u00a0\u202f]+", " ", clean_text(x), perl = TRUE))
  x <- gsub("\u2019", "'", x, fixed = TRUE)
  # In the C locale tolower() knows no accent.
  if (l10n_info()[["UTF-8"]]) x else chartr(accents$capitals, accents$smalls, x)
}

#' @param x Vector.
#' @return Coded column; its text is cleaned.
#' @noRd
as_coded <- function(x) {
  if (is.factor(x)) {
    used <- tabulate(x, nlevels(x)) > 0L
    list(values = clean_text(levels(x)[used]), codes = cumsum(used)[x])
  } else if (is.character(x)) {
    x <- as.character(x)
    values <- unique(x)
    list(values = clean_text(values), codes = match(x, values))
  } else {
    list(values = x)
  }
}

#' @param x A column of a data frame.
#' @return `x`; but 64-bit integers as ordinary ones if all fit, else as doubles if those are exact,
#'   else as text.
#' @noRd
narrow_integers <- function(x) {
  if (!inherits(x, "integer64")) {
    return(x)
  }
  # Without its package's methods such a column passes for doubles near zero.
  need_package("bit64", "read a column of 64-bit integers")
  numbers <- suppressWarnings(as.double(x))
  largest <- max(abs(numbers), 0, na.rm = TRUE)
  if (largest < 2^31) as.integer(numbers) else if (largest < 2^53) numbers else as.character(x)
}

#' @param column Coded column.
#' @param values Vector, an element for each of the column's values.
#' @return Vector, an element for each row.
#' @noRd
by_row <- function(column, values = column$values) {
  if (is.null(column$codes)) values else values[column$codes]
}

#' @inheritParams by_row
#' @param marked Logical vector, an element for each of the column's values.
#' @return Integer vector, the rows that have a marked value.
#' @noRd
marked_rows <- function(column, marked) {
  if (any(marked, na.rm = TRUE)) which(by_row(column, marked)) else integer()
}

#' @param text Character vector.
#' @param parsed Vector, what each was read as.
#' @return Logical vector: the text was not read, and does not stand for a missing value.
#' @noRd
is_unreadable <- function(text, parsed) {
  failed <- is.na(parsed) & !is.na(text)
  failed[failed] <- !tolower(text[failed]) %in% missing_words
  failed
}

#' Find columns by name: exactly if possible, otherwise whatever their letter case and spaces
#'
#' @param wanted,names Character vectors.
#' @return List of integer vectors, the places in `names` of each of `wanted`.
#' @noRd
find_names <- function(wanted, names) {
  folded <- fold_text(names)
  lapply(wanted, function(name) {
    exact <- which(names == name)
    if (length(exact)) exact else which(folded == fold_text(name))
  })
}

#' @param name String, a column that an argument asks for.
#' @param names Character vector, the columns there are.
#' @param arg String, the argument's name.
#' @return Integer, the place of the one column of that name.
#' @noRd
locate_column <- function(name, names, arg) {
  place <- find_names(name, names)[[1L]]
  if (!length(place)) check_columns(name, rlang::set_names(names), arg)
  if (length(place) > 1L) {
    stop_lexi(c(
      "{.arg {arg}} names {.val {name}}, but columns {place} all have that name.",
      i = "Rename all but one of them."
    ), "column")
  }
  place
}

#' @param data Data frame.
#' @param wanted Character vector, or `NULL`.
#' @return Named list of its columns, and again of those that `find_names()` takes for `wanted`.
#' @noRd
named_as <- function(data, wanted) {
  columns <- unclass(data)
  for (name in setdiff(wanted, names(data))) {
    place <- find_names(name, names(data))[[1L]]
    if (length(place) == 1L) columns[[name]] <- columns[[place]]
  }
  columns
}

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
