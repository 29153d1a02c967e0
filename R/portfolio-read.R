#' Read a portfolio from a file
#'
#' Reads delimited text, a workbook or a Parquet file as it comes, and makes a portfolio of it as
#' [as_portfolio()] does. The format is told from the file's content.
#'
#' @section Files:
#' * **Text** may be compressed by gzip, bzip2 or xz; be in UTF-8, UTF-16 or Windows-1252; have any
#'   line ends; and be separated by commas, semicolons, tabs or bars, with or without quotes.
#'   Numbers may have a decimal comma, thousands separators and a currency sign.
#' * **Workbooks** (xlsx and xls, in either date system) need the readxl package. A column whose
#'   dates the spreadsheet converted only where it could swap day and month is an error.
#' * **Parquet** needs the nanoparquet package. Date-times are read in the time zone that the file
#'   records. If it records none and all are midnights of one zone, that zone is taken, with a
#'   message; otherwise UTC.
#'
#' The header is the first row that has the columns named in the roles. Titles above it, empty rows,
#' trailing separators and spaces around values are passed over. Other columns become numbers,
#' dates or logical values where all their values are such; empty fields and `NA` are missing, and
#' codes with leading zeros stay text.
#'
#' A line with too few or too many fields, or with a quote that is not closed, is set aside with its
#' line number. A truncated file is an error: an archive or a workbook cut anywhere, or text that
#' stops inside a line. Plain text cut exactly at a line's end, or inside a last value that could be
#' whole, cannot be told from a whole file: compare the number of rows with the source's.
#'
#' @section Limits:
#' A file may hold 2 GB after decompression and 16,384 columns, and a Parquet file a billion
#' values. The header must be among the first 200 rows that are not empty, and in the first
#' megabyte. Dates lie in the years 1 to 9999. Larger sources are for `open_portfolio()`. Large text
#' files are split by `getOption("lexigrad.threads", 2)` threads.
#'
#' @inheritSection as_portfolio Times
#' @inheritSection as_portfolio Rows set aside
#' @param file String, the path of a local file.
#' @inheritParams as_portfolio
#' @param sheet String or whole number, a workbook's sheet; or `NULL` for the only one that has the
#'   columns.
#' @param sep String, the character between fields, or `NULL` to detect it.
#' @param encoding String, one of [iconvlist()], for text without a byte-order mark. `NULL` takes
#'   UTF-8 or UTF-16 where the text is such, and otherwise Windows-1252.
#' @return A `lexi_portfolio`, as [as_portfolio()] describes it. `.row` counts the records below the
#'   header, without the empty ones.
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "Extract of 31 December 2019",
#'   "Born;In;Out;Status;Capital",
#'   "13/04/1961;01/01/2015;15/07/2017;death;150 000,00",
#'   "29/02/1960;01/01/2016;31/12/9999;active;82 500,50"
#' ), file)
#' read_portfolio(file, "In", "Out", "Status", birth = "Born", amount = "Capital")
#' unlink(file)
#' @concept experience study
#' @concept seriatim data
#' @export
read_portfolio <- function(file, entry, exit, status, birth = NULL, origin = NULL, id = NULL,
                           amount = NULL, ..., invalid = c("set_aside", "error"), in_force = NULL,
                           date_order = NULL, last_year = NULL, date_origin = NULL, tz = NULL,
                           decimal = NULL, sheet = NULL, sep = NULL, encoding = NULL) {
  check_dots_empty(...)
  roles <- check_roles(entry, exit, status, birth, origin, id, amount)
  invalid <- check_choice(invalid, c("set_aside", "error"))
  reading <- reading_options(date_order, last_year, date_origin, tz, decimal)
  input <- read_input(file, roles, sheet, sep, encoding, tz, packed = TRUE)
  portfolio <- build_portfolio(input, roles, reading, in_force)
  attr(portfolio, "meta")[c("file", "file_stamp")] <- list(normalizePath(file), file_stamp(file))
  announce_set_aside(portfolio, invalid)
}

#' @param file String, a path.
#' @return Numeric vector, its size and time, which tell at no cost that it has not changed.
#' @noRd
file_stamp <- function(file) {
  c(file.size(file), as.double(file.mtime(file)))
}
