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
#'   one or two axes.
#'
#' @param table A rate table.
#' @param file String, the path. A file that is there is replaced, once the new one is whole.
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
  replace_file(file, function(path) {
    switch(format,
      csv = data.table::fwrite(content, path, quote = "auto", scipen = 10L, dec = ".", sep = ","),
      xlsx = writexl::write_xlsx(list(table = content), path),
      xtbml = writeLines(enc2utf8(content), path, useBytes = TRUE)
    )
  })
  invisible(table)
}

#' Write beside a file and then rename, so that a failure never leaves half a table
#'
#' @param file String, a path.
#' @param write Function of a path.
#' @return `NULL`, invisibly.
#' @noRd
replace_file <- function(file, write) {
  path <- path.expand(file)
  draft <- tempfile(".lexigrad", dirname(path))
  on.exit(unlink(draft))
  failure <- tryCatch(
    {
      write(draft)
      file.rename(draft, path)
      NULL
    },
    error = identity,
    warning = identity
  )
  if (!is.null(failure)) {
    stop_lexi(c(
      "{.file {file}} cannot be written.",
      i = "Check that its folder exists and can be written to, and that the file is not open."
    ), "file", parent = failure)
  }
}
