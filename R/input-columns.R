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
    pairs <- paste0(accents$letter, accents$mark)
    for (i in seq_along(pairs)) x[apart] <- gsub(pairs[i], accents$both[i], x[apart], fixed = TRUE)
  }
  x
}

#' @param x Character vector.
#' @return Character vector that is equal where `x` differs only in letter case, in spaces, and in
#'   the curled apostrophes that office software puts for typed ones.
#' @noRd
fold_text <- function(x) {
  # Tidy ASCII is the usual case, and the rest would show in a study of a few milliseconds.
  if (!any(grepl("[^ -~]|^ | $|  ", x, perl = TRUE, useBytes = TRUE))) {
    return(tolower(x))
  }
  x <- tolower(gsub("[ \t\r\n\u00a0\u202f]+", " ", clean_text(x), perl = TRUE))
  x <- gsub("\u2019", "'", x, fixed = TRUE)
  # In the C locale tolower() knows no accent.
  if (l10n_info()[["UTF-8"]]) x else chartr(accents$capitals, accents$smalls, x)
}

#' The one spelling of labels that differ only in letter case and spaces
#'
#' @param labels Character vector.
#' @param n Numeric vector, how many records have each.
#' @return Character vector named by `labels`: the commonest of the spellings of each, cleaned. It
#'   is sorted in an order that no locale changes.
#' @noRd
label_spellings <- function(labels, n) {
  text <- clean_text(as.character(labels))
  spelling <- match(text, unique(text))
  counts <- rowsum(as.double(n), spelling)[spelling]
  folded <- fold_text(text)
  sorted <- order(folded, -counts, text, method = "radix")
  rlang::set_names(text[sorted][match(folded[sorted], folded[sorted])], labels[sorted])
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

#' @param x A column of a data frame, which may be a matrix or a data frame.
#' @param rows Integer vector.
#' @return Those rows of `x`.
#' @noRd
slice_column <- function(x, rows) {
  if (length(dim(x)) == 2L) {
    return(x[rows, , drop = FALSE])
  }
  # The method for dates makes a second copy.
  if (identical(class(x), "Date")) `class<-`(.subset(x, rows), "Date") else x[rows]
}

#' @param columns Named list.
#' @param reserved Character vector of names that they may not have.
#' @return `columns` under distinct names; those that had no conflict keep theirs.
#' @noRd
rename_clashes <- function(columns, reserved) {
  given <- as.character(names(columns))
  given[is.na(given)] <- ""
  changed <- given %in% c(reserved, "")
  given[changed] <- paste0("data_", sub("^$", "unnamed", sub("^[.]", "", given[changed])))
  first <- order(changed)
  given[first] <- make.unique(given[first], "_")
  rlang::set_names(columns, given)
}
