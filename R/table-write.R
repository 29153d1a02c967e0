#' Write a rate table to a file
#'
#' [read_rate_table()] gives the table back whole from each format: its rates to 15 digits, its
#' axes, units, age basis, kind of attained age, open ends, name, strata and survivors.
#'
#' * **CSV** (UTF-8) and **xlsx** have a row per cell: strata, axes, `q`, `mu` and `lx`, then
#'   columns named `table_*` that describe the table. A select and ultimate table has its select
#'   rows first, then ultimate rows with an `age` in place of `entry_age` and `duration`. So that no
#'   spreadsheet runs a label as a formula, one that starts with `=`, `+`, `-` or `@` gets an
#'   apostrophe before it in a CSV file, which reading removes. In xlsx a label is always text,
#'   and is read back without spaces at its ends. An open end is a row whose `width` is empty.
#' * **XTbML**, the format of the Society of Actuaries' tables, holds `q`, with durations numbered
#'   from 1. Each stratum, and the ultimate rates of each, is a `Table` of its own. What the format
#'   has no element for goes in processing instructions, which other readers pass over. It holds
#'   one or two axes, within the limits in [soa_tables].
#'
#' @section If writing fails:
#' The new content is made whole beside the file, flushed to the disk, and only then put in its
#' place. After an error, such as a full disk, the old file is as it was, and the message says so.
#' Symbolic and hard links are kept. So are the file's mode and, where the system allows it, its
#' owner; on Windows it takes the permissions of its folder. A file with hard links has to be
#' written over where it lies: if that fails the old content is put back, and failing that the error
#' names a whole copy of the new.
#'
#' @param table A rate table.
#' @param file String, the path. A file that is there is replaced.
#' @param format String: `"csv"`, `"xlsx"` or `"xtbml"`. `NULL` goes by the extension: `.csv`,
#'   `.xlsx`, and `.xml` or `.xtbml`.
#' @param ... Must be empty.
#' @return `table`, invisibly.
#' @concept life table
#' @examples
#' table <- as_rate_table(data.frame(age = 60:62, q = c(0.010, 0.011, 0.013)), name = "Example")
#' file <- tempfile(fileext = ".csv")
#' write_rate_table(table, file)
#' read_rate_table(file)
#' unlink(file)
#' @export
write_rate_table <- function(table, file, format = NULL, ...) {
  check_dots_empty(...)
  check_any_table(table)
  check_string(file)
  formats <- c(csv = "csv", xlsx = "xlsx", xml = "xtbml", xtbml = "xtbml")
  format <- format %||% unname(formats[tolower(tools::file_ext(file))])
  if (identical(format, NA_character_)) {
    stop_argument(file, "a path that ends in .csv, .xlsx or .xml", "file", "Or give `format`.")
  }
  format <- check_choice(format, unique(formats))
  if (format == "xlsx") need_package("writexl", "write xlsx files")
  content <- if (format == "xtbml") xtbml_lines(table) else table_sheet(table, format == "csv")
  replace_file(file, switch(format,
    csv = csv_bytes(content),
    xlsx = written_bytes(
      function(path) writexl::write_xlsx(list(table = content), path), is_whole_office_file
    ),
    xtbml = line_bytes(content)
  ))
  invisible(table)
}

#' @param sheet Data frame from `table_sheet()`.
#' @return Raw vector, the CSV file.
#' @noRd
csv_bytes <- function(sheet) {
  count_ends <- function(bytes) sum(bytes == charToRaw("\n"))
  text <- c(names(sheet), unlist(lapply(Filter(Negate(is.numeric), sheet), as.character)))
  lines <- nrow(sheet) + 1 + count_ends(charToRaw(paste(text, collapse = "")))
  written_bytes(
    function(path) {
      data.table::fwrite(sheet, path, quote = "auto", scipen = 10L, dec = ".", sep = ",")
    },
    function(bytes, path) count_ends(bytes) == lines
  )
}
