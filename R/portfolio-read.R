#' Read a portfolio from a file or a folder
#'
#' Reads a file of records as it comes, or a set of such files, and makes a portfolio of it as
#' [as_portfolio()] does. The format is told from the content: [lexi_files] lists the formats and
#' their limits. Larger sources are for [open_portfolio()].
#'
#' The header is the first row that has the columns named in the roles. Titles above it, empty rows,
#' trailing separators and spaces around values are passed over. Other columns become numbers,
#' dates or logical values where all their values are such.
#'
#' A line with too few or too many fields, or with a quote that is not closed, is set aside with its
#' line number. So is a header that recurs where files were joined; one with its columns in another
#' order is an error.
#'
#' Dates, numbers and types are settled from all the files of a set together, and a column that
#' some lack is missing in their rows, with a message. A set may hold 2 GB on disk, and as many
#' values as one Parquet file of its size.
#'
#' @section Sets of files:
#' A folder gives its CSV, TSV, Parquet, SAS, Stata and SPSS files; failing those, its other text
#' files, zip archives and workbooks. A message names whatever else it holds, apart from hidden
#' files, a README and markers such as `_SUCCESS`. A blank file gets a warning, and so do files that
#' a job left in `_temporary`.
#'
#' **Partitions.** Folders named as in `sex=F/year=2019` give their files those columns, which may
#' play a role, whether you give the top folder, a pattern or the files. They are the only folders
#' that are searched, and only if the top one has no records of its own. Escapes such as `%20` are
#' decoded; `__HIVE_DEFAULT_PARTITION__` and `NULL` are missing values. A file that has such a
#' column itself keeps its values, with a warning if they differ and are not dates.
#'
#' **Delta Lake.** Of the files of a table, only those of its latest version are read, which needs
#' the jsonlite package. A table that uses deletion vectors or column mapping, or has files outside
#' its folder, is refused. So are Iceberg, Hudi and Spark streaming tables. One file given to
#' [read_portfolio()] is read as it is.
#'
#' **Copies.** It is an error to reach a file twice, by a link or another spelling, or to give two
#' that start with the same records under names such as `a.csv`, `a.parquet` and `a (1).csv`. Other
#' files of one partition get a warning if they have the same bytes or, from ten rows on, the same
#' totals. Files that only overlap are not found so, and what they share counts twice.
#' [audit_portfolio()] finds it after [read_portfolio()]. Between the parts of an open portfolio it
#' finds only the events, and needs an `id`.
#'
#' **Codes.** The labels of a SAS, Stata or SPSS file also name the same codes in files that have no
#' label for them. A file's own labels always stand, so an `event` whose code the files label
#' differently gets a message, a warning or an error. Files that count days from a spreadsheet's
#' origin beside others that count from 1960 or 1970 are refused. A mixture within one file, or of
#' 1960 with 1970, is not found.
#'
#' @inheritSection as_portfolio Times
#' @inheritSection as_portfolio Codes and labels
#' @inheritSection as_portfolio Amounts
#' @inheritSection as_portfolio Rows set aside
#' @param file Character vector: the path of a local file; or paths of files or folders, or patterns
#'   such as `"extracts/*.csv"`.
#' @inheritParams as_portfolio
#' @param sheet String or whole number: a workbook's sheet, or the file to read in a zip archive; or
#'   `NULL` for the only one that fits.
#' @param sep String, the character between fields, or `NULL` to detect it.
#' @param encoding String, one of [iconvlist()], for text without a byte-order mark. `NULL` takes
#'   UTF-8 or UTF-16 where the text is such, and otherwise Windows-1252.
#' @param widths Named numeric vector, the width in characters of each column of fixed-width text
#'   that has no header or no gaps, as in `c(id = 8, born = 10)`; or `NULL`. See [lexi_files].
#' @return A `lexi_portfolio`, as [as_portfolio()] describes it. `.row` counts the records below the
#'   header, without the empty ones, through all the files in their order.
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
                           decimal = NULL, sheet = NULL, sep = NULL, encoding = NULL, widths = NULL,
                           as_is = NULL) {
  check_dots_empty(...)
  roles <- check_roles(entry, exit, status, birth, origin, id, amount)
  invalid <- check_choice(invalid, c("set_aside", "error"))
  reading <- reading_options(date_order, last_year, date_origin, tz, decimal, as_is)
  if (is_file_set(file)) {
    return(read_file_set(
      find_files(file, "file"), list(roles = roles, reading = reading, in_force = in_force),
      list(sheet = sheet, sep = sep, encoding = encoding, widths = widths, tz = tz), invalid
    ))
  }
  check_file(file)
  keys <- typed_keys(path_keys(forward_slashes(path.expand(file))))[[1L]]
  input <- with_partitions(keys = keys, read_input(
    file, own_columns(roles, keys), sheet, sep, encoding, tz, packed = TRUE, widths = widths
  ))
  tell_nested(input[["nested"]])
  warn_clashes(input[["clashes"]])
  portfolio <- mark_headers(build_portfolio(input, roles, reading, in_force), input)
  attr(portfolio, "meta")[c("file", "file_stamp")] <- list(normalizePath(file), file_stamp(file))
  announce_set_aside(portfolio, invalid)
}

#' @param file Any value.
#' @return Flag: it is several paths, a folder, or a pattern that fits something.
#' @noRd
is_file_set <- function(file) {
  if (!is.character(file) || !length(file) || anyNA(file)) {
    return(FALSE)
  }
  length(file) > 1L || dir.exists(file) ||
    (!file.exists(file) && length(Sys.glob(forward_slashes(file))) > 0L)
}
