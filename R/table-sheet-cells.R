# What one cell of a published table holds, whatever its place.

# A `whole` number is small enough to head a column, as a year or a duration does.
cell_kinds <- c(empty = 0L, mark = 1L, whole = 2L, number = 3L, text = 4L)

# What statistical offices print where they have no value, beside `missing_words`.
missing_marks <- "^(?:\\.{2,4}|-{2,3}|[\u2013\u2014\u2026\u00b7xX/*]|:(?: ?[a-z]{1,3})?|n\\.a\\.?)$"

# Signs that refer to a footnote. The letters left out are symbols or sexes, as in "q(x)".
footnote_marks <- paste0(
  "(?<=.)(?: ?[*\u2020\u2021\u00b9\u00b2\u00b3\u2070\u2074-\u2079\u207d\u207e]+",
  "| ?[[(](?:[a-eprs]|[Nn]ote [0-9]+)[])]| [[(]?[0-9][])])$"
)

# Letters after a number that say that it is estimated, provisional, revised and so on.
quality_flags <- "(?<=[0-9])(?: [bcdefnprsuzEP]{1,3}|[epr])$"

#' @param text Character vector.
#' @return `text` without the marks of footnotes.
#' @noRd
without_footnotes <- function(text) {
  sub(footnote_marks, "", text, perl = TRUE)
}

#' @param text Character vector, cells where numbers are expected.
#' @return `text` without flags and footnotes, and `""` for a missing value.
#' @noRd
bare_values <- function(text) {
  odd <- which(grepl("[^0-9.,]|^\\.+$", text, perl = TRUE, useBytes = TRUE))
  distinct <- unique(text[odd])
  bare <- sub(quality_flags, "", without_footnotes(distinct), perl = TRUE)
  bare[is_empty_cell(bare) | grepl(missing_marks, bare, perl = TRUE)] <- ""
  replace(text, odd, bare[match(text[odd], distinct)])
}

#' @param text Character vector or matrix.
#' @return Integer vector or matrix of `cell_kinds`.
#' @noRd
kind_of_cells <- function(text) {
  kinds <- number_kinds(text)
  open <- which(kinds == cell_kinds[["text"]])
  distinct <- unique(text[open])
  check_table_size(length(distinct), max_table_texts, "different texts")
  bare <- number_kinds(bare_values(distinct))
  kinds[open] <- pmax(bare, cell_kinds[["mark"]])[match(text[open], distinct)]
  dim(kinds) <- dim(text)
  kinds
}

#' @inheritParams kind_of_cells
#' @return Integer vector of `cell_kinds`, in which all but a bare number is text.
#' @noRd
number_kinds <- function(text) {
  kinds <- cell_kinds[["text"]] * as.vector(nzchar(text))
  for (mark in c(".", ",")) {
    open <- which(kinds == cell_kinds[["text"]])
    numbers <- parse_numbers_cpp(text[open], mark)
    found <- !is.na(numbers)
    kinds[open[found]] <- cell_kinds[["number"]] - numbers[found] %in% 0:2300
  }
  kinds
}

#' @param kinds Integer vector or matrix of `cell_kinds`.
#' @return Logical vector or matrix.
#' @noRd
is_number_kind <- function(kinds) {
  kinds == cell_kinds[["whole"]] | kinds == cell_kinds[["number"]]
}

#' @param text Character vector, the cells of an axis.
#' @return `text` without footnotes, nor the dots that lead the eye to the first value.
#' @noRd
bare_labels <- function(text) {
  distinct <- unique(text)
  without_footnotes(sub("(?: ?[.\u2026]){3,}$", "", distinct, perl = TRUE))[match(text, distinct)]
}

#' @inheritParams bare_labels
#' @return Numeric vector: the number that each is, or at which its band starts; otherwise `NA`.
#' @noRd
label_starts <- function(text) {
  distinct <- unique(text)
  starts <- under_either_mark(distinct)
  open <- which(is.na(starts) & nzchar(distinct) & nchar(distinct, "bytes") < 60L)
  open <- utils::head(open, max_sheet_words)
  if (length(open)) starts[open] <- pmax(match_band_labels(bare_labels(distinct[open]))$from, 0)
  starts[match(text, distinct)]
}

year_pattern <- paste0(
  "(?<![0-9])((?:1[6-9]|2[0-2])[0-9]{2})",
  "(?: ?(?:[-/\u2013\u2014]|to) ?([0-9]{4}|[0-9]{2}))?(?![0-9])[+pe]?(?![a-z])"
)

#' @param text Character vector.
#' @return Named list of character vectors: the one `year` or period that each holds, as `"2019"` or
#'   `"2022-2024"`, otherwise `NA`; and the `rest` of the text.
#' @noRd
split_years <- function(text) {
  rest <- sub(year_pattern, "", text, perl = TRUE)
  one <- which(rest != text & !grepl(year_pattern, rest, perl = TRUE))
  end <- function(group) sub(paste0("(?s)^.*?", year_pattern, ".*"), group, text[one], perl = TRUE)
  from <- as.integer(end("\\1"))
  to <- as.integer(end("\\2"))
  to <- ifelse(to < 100L, from + (to - from) %% 100L, to)
  year <- rep(NA_character_, length(text))
  year[one] <- ifelse(is.na(to), from, paste0(from, "-", to))
  list(year = year, rest = replace(text, one, trimws(rest[one], whitespace = "[-_.,;:/ ]")))
}

#' What each text says, as a header or a caption
#'
#' @param text Character vector.
#' @param columns Named character vector, the file's name for some of a table's columns; or `NULL`.
#' @return Data frame with a row per distinct `text`: the `column` that it stands for, with the
#'   `rank` of the evidence and the `name` to give it; its `sex`, `year` and `divisor`; and the
#'   `rest`, which is what it says besides a sex and a year.
#' @noRd
sheet_words <- function(text, columns = NULL) {
  text <- utils::head(unique(c("", text)), max_sheet_words)
  plain <- without_footnotes(gsub("[ \t\r\n]+", " ", substr(text, 1L, 300L), perl = TRUE))
  # As a unit, "no." is a number and not the Hungarian for a woman.
  sex <- sex_of(sub("^[Nn]o[.]?$", "", plain))
  rest <- without_sex(plain)
  rest[!is.na(sex) & rest == plain] <- ""
  dated <- split_years(rest)
  read <- read_unscaled(dated$rest)
  # In "VBT 2015" the year is part of a name.
  usual <- "^(|x|((period|complete|abridged) )?life tables?|calendar|born( in)?|sterbetafel)$"
  timed <- !is.na(dated$year) & (!is.na(read$column) | grepl(usual, tolower(dated$rest)))
  read$column[!is.na(dated$year) & tolower(dated$rest) == "x"] <- NA
  rest[timed] <- dated$rest[timed]
  words <- list(
    text = text, column = read$column, rank = read$rank, name = rest, sex = sex,
    year = replace(dated$year, !timed, NA), divisor = header_scales(plain)$divisor, rest = rest
  )
  own <- match(match_headers(as.character(columns), text), text)
  chosen <- as.character(names(columns))[!is.na(own)]
  own <- own[!is.na(own)]
  words$column[own] <- chosen
  words$name[own] <- with_scale(chosen, words$divisor[own])
  words$rank[own] <- 0L
  words$sex[own] <- words$year[own] <- NA
  new_frame(words)
}

#' @param headers Character vector.
#' @return As `read_headers()`, whatever scale they declare.
#' @noRd
read_unscaled <- function(headers) {
  read_headers(header_scales(headers)$headers)
}

#' @param words Data frame from `sheet_words()`.
#' @param text Character vector or matrix.
#' @return Named list: each column of `words` for `text`, in its shape.
#' @noRd
look_up <- function(words, text) {
  lapply(words, function(field) `dim<-`(field[match(text, words$text, 1L)], dim(text)))
}

#' @param column Character vector from `standard_column()`.
#' @return Logical vector: a table can be made from it.
#' @noRd
is_rate_column <- function(column) {
  column %in% c(names(measure_bounds), "px")
}

#' @param wanted Any value, column names as the user gave them.
#' @param headers Character vector.
#' @return `wanted`, spelt as `headers` does where they differ only in case or punctuation.
#' @noRd
match_headers <- function(wanted, headers) {
  if (!is.character(wanted)) {
    return(wanted)
  }
  found <- headers[match(bare_header(wanted), bare_header(headers))]
  ifelse(wanted %in% headers | is.na(found), wanted, found)
}

#' @param text Character vector.
#' @return Logical vector: it is one of the ways to write that there is no value.
#' @noRd
is_empty_cell <- function(text) {
  tolower(text) %in% c(missing_words, NA)
}
