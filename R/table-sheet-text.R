# The text under the headers of a sheet, as names, numbers and labels of bands.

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

#' @param data Data frame.
#' @param wanted Character vector of column names.
#' @return `data`, with these columns spelt as they are wanted.
#' @noRd
spelt_as <- function(data, wanted) {
  found <- match(match_headers(wanted, names(data)), names(data))
  names(data)[found[!is.na(found)]] <- wanted[!is.na(found)]
  data
}

#' @param text Character vector.
#' @return Flag: some of it is numbers, or all of it is empty.
#' @noRd
has_numbers <- function(text) {
  all(is_empty_cell(text)) || any(grepl("^-?[.,]?[0-9]", text))
}

#' @param text Character vector.
#' @return Logical vector: it is one of the ways to write that there is no value.
#' @noRd
is_empty_cell <- function(text) {
  tolower(text) %in% c(missing_words, NA)
}

#' @param data Data frame of text, with `.place`.
#' @param columns Character vector, those that must be numbers.
#' @inheritParams sheet_table
#' @return `data` with these columns numeric, but for axes in bands; empty cells are `NA`.
#' @noRd
with_numbers <- function(data, columns, grid) {
  columns <- Filter(function(name) !name %in% table_axes || !has_band_labels(data[[name]]), columns)
  text <- as.list(data[columns])
  numbers <- tryCatch(
    grid$numbers(text),
    lexigrad_error_ambiguous = function(error) {
      if (!holds_head_counts(text[!columns %in% table_axes])) stop(error)
      grid$numbers(lapply(text, sub, pattern = "[.,]([0-9]{3})$", replacement = "\\1"))
    }
  )
  for (column in columns) {
    data[[column]] <- replace(numbers[[column]], tolower(text[[column]]) == "inf", Inf)
    faulty <- which(is.na(data[[column]]) & !is_empty_cell(text[[column]]))[1L]
    if (!is.na(faulty)) {
      stop_faulty(paste(
        "At {data$.place[faulty]}, column {.val {column}} has",
        "{.val {strtrim(text[[column]][faulty], 40L)}} where a number is expected."
      ))
    }
  }
  data
}

#' Whether `9,511` can only be thousands: in the BCAC's tables, or in survivors that fall to `838`
#'
#' @param columns Named list of character vectors, a table's values.
#' @return Flag.
#' @noRd
holds_head_counts <- function(columns) {
  headers <- bare_header(names(columns))
  text <- unlist(columns, use.names = FALSE)
  leading <- as.numeric(sub("[.,].*", "", grep("^[0-9]{1,3}[.,][0-9]{3}$", text, value = TRUE)))
  plain <- as.numeric(grep("^[0-9]{1,3}$", text, value = TRUE))
  all(grepl("^nb(mth|yr)spent", headers)) ||
    (all(startsWith(headers, "lx")) && max(plain, 0) > max(leading, 0) + 1)
}

#' @param text Character vector, the column of an axis.
#' @return Flag: some of it names a band, as "60-64" and "85+" do.
#' @noRd
has_band_labels <- function(text) {
  text <- unique(text)
  !all(is.na(match_band_labels(text[!grepl("^[0-9.,]*$", text)])$form))
}

#' Columns that are seldom needed, such as `ex`, must not stop a file from being read
#'
#' @inheritParams with_numbers
#' @param beside Character vector, the columns of values, which show the decimal mark.
#' @return `data` with these columns numeric, `NA` wherever that fails.
#' @noRd
with_spare_numbers <- function(data, columns, beside, grid) {
  for (column in columns) {
    data[[column]] <- tryCatch(
      grid$numbers(as.list(data[c(column, beside)]))[[column]],
      lexigrad_error = function(error) NA_real_
    )
  }
  data
}
