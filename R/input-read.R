#' Read a file of records as it comes: delimited text, compressed or not, a workbook, or Parquet
#'
#' @param file Any value, the path.
#' @param wanted Character vector of names that the header should have, which tell it from titles.
#' @param sheet String or whole number, or `NULL`.
#' @param sep,encoding,tz Strings, or `NULL` to detect them.
#' @param limit Number, the most bytes allowed after decompression.
#' @param packed Flag: columns may be packed, see `unpack()`.
#' @param widths Named numeric vector, the widths of fixed columns; or `NULL`.
#' @return An input, which is a named list:
#'   * `columns`, a named list of coded columns (see `as_coded()`), and the number of `rows`;
#'   * `lines` and `line_offset`, for `input_lines()`;
#'   * `misfits`, a data frame of the `row`, `reason` and `text` of records that do not fit the
#'     header and are empty in `columns`, or `NULL`;
#'   * `open_end`, `TRUE` if the last line of the `file` has no line end;
#'   * `likely_decimal` and `sheet_origin`, where the format tells them;
#'   * optionally `witnesses`, columns that serve only to show how the file is written;
#'   * `frame`, a data frame in place of `columns`, where the format has types.
#' @noRd
read_input <- function(file, wanted = character(), sheet = NULL, sep = NULL, encoding = NULL,
                       tz = NULL, limit = max_file_bytes, packed = FALSE, widths = NULL) {
  path <- check_file(file)
  format <- check_format_options(path, sheet, sep, encoding, widths)
  switch(format,
    parquet = read_parquet_input(path, tz, limit, wanted),
    workbook = read_sheet(path, sheet, wanted, limit),
    text = read_delimited(path, wanted, sep, encoding, limit, packed)
  )
}

#' @inheritParams read_input
#' @return An input, as `read_input()` describes it.
#' @noRd
read_delimited <- function(file, wanted, sep, encoding, limit, packed) {
  check_file_size(file, file.size(file), limit)
  top <- read_stored_bytes(file, min(file.size(file), header_bytes + 1))
  # Plain UTF-8 is split where it lies, without a copy.
  if (file_format(file) == "text" && is_utf8_file(file, top, encoding)) {
    bytes <- enc2native(file)
  } else {
    bytes <- top <- read_utf8(file, encoding, limit)
  }
  split_delimited(bytes, file, find_layout(top, file, wanted, sep), packed = packed)
}

#' Read every record of a small file whose shape is not known, such as a table under its notes
#'
#' @inheritParams read_input
#' @return Named list: `records`, a list of character vectors without empty records or trailing
#'   empty fields; the `line` of each; and for text `sep` and `open_end`.
#' @noRd
read_records <- function(file, wanted = character(), sheet = NULL, sep = NULL, encoding = NULL,
                         limit = 5e7) {
  path <- check_file(file)
  if (check_format_options(path, sheet, sep, encoding) == "workbook") {
    return(sheet_records(read_sheet_cells(path, choose_sheet(path, sheet, wanted, limit))))
  }
  bytes <- read_utf8(path, encoding, limit)
  sep <- find_layout(bytes, path, wanted, sep)$sep
  c(split_records(bytes, sep)[c("records", "line", "open_end")], list(sep = sep))
}

#' @inheritParams read_input
#' @return String, `"text"`, `"workbook"` or `"parquet"`, if the options given apply to it.
#' @noRd
check_format_options <- function(file, sheet, sep, encoding, widths = NULL) {
  format <- switch(file_format(file), xlsx = , xls = "workbook", parquet = "parquet", "text")
  check_string(encoding, null = TRUE)
  if (!is.null(check_string(sep, null = TRUE)) && !grepl("^[\t -!#-/:-@^`|~]$", sep, perl = TRUE)) {
    stop_argument(sep, "one punctuation mark, a space or a tab", "sep")
  }
  if (format != "workbook" && !is.null(sheet)) {
    stop_argument(sheet, "NULL for a file that is not a workbook", "sheet")
  }
  if (format != "text" && !is.null(sep %||% encoding)) {
    stop_file(file, "is not delimited text", "Leave out `sep` and `encoding`.", "argument")
  }
  format
}

#' Pass what an archive holds to a function that reads plain files
#'
#' @inheritParams read_input
#' @param use Function of a path and of what is left of `sheet`.
#' @return The value of `use`.
#' @noRd
with_unpacked <- function(file, sheet, limit, use) {
  use(file, sheet)
}
