# Limits on a table file: its bytes once decompressed, the fields of its rows and columns, and the
# cells of one XTbML grid. A table by 120 ages, 300 years and 10 strata is within all three.
max_table_bytes <- 5e7
max_table_fields <- 1e7
max_table_lines <- 1e6
max_table_cells <- 1e6

#' Read a life table or another rate table from a file
#'
#' Reads a table as actuaries exchange them. The format is told from the content, not the name.
#'
#' * **CSV** (also compressed) and **xlsx**, long or wide, laid out as [as_rate_table()] describes,
#'   or as [write_rate_table()] writes them. The encoding, the separator and the decimal mark are
#'   found; titles above the header, notes below the last row and empty rows are passed over.
#'   Ages may be bands, as `1-4` and `85+` are in an abridged life table.
#' * **The continuance tables of the BCAC** (Bureau commun d'assurances collectives), by `EntryAge`
#'   and `NbMthSpent0`, ... or `NbYrSpent0`, .... Zeros at the end of a row are past the end of
#'   cover, and give no rate. In a table of transitions, `q` is the share of the 10,000 entrants who
#'   move in each period; it is not taken as a rate of exit.
#' * **Generation tables** with a column of survivors per year of birth, `lx1900`, ....
#' * **XTbML** and **its export to CSV**, from the Society of Actuaries' table service: aggregate
#'   tables, select and ultimate ones, and projection scales for [improve_table()]. Values are
#'   divided by 10 to the power of the `ScalingFactor`, empty cells are left out, and durations are
#'   renumbered from 0. The age basis is the one that the description states, otherwise `"last"`.
#'   A table that states one counts its ages in policy years (`attained_age = "policy"`), unless it
#'   is a population's by age last birthday.
#'   XML with a document type is refused, so no entity is expanded and nothing else is opened.
#'
#' A damaged or foreign file is an error that names the line or the element.
#'
#' @section Limits:
#' A file may hold 50 MB once decompressed, and 10 million fields.
#'
#' @param file String, the path of a local file.
#' @param ... Named arguments of [as_rate_table()], for what the file does not say, or to overrule
#'   it: `by`, `step`, `strata`, `age_basis`, `attained_age`, `width`, `name` and `measure`.
#' @param columns Named character vector, the file's headers for columns whose names are not
#'   understood, as in `c(age = "Alter", q = "Rate")`; or `NULL`.
#' @param sheet String or whole number, the sheet of a workbook; `NULL` finds the one with a table.
#' @param part Whole number, which of the Society of Actuaries' tables in one file to read; `NULL`
#'   reads a select and an ultimate table as one.
#' @param sep,decimal,encoding Strings: the separator, the decimal mark and the encoding of a text
#'   file. `NULL` finds them.
#' @return A rate table.
#' @concept life table
#' @concept abridged life table
#' @concept policy year
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(c("Survivors", "x;lx", "108;9", "109;4", "110;1", "111;0"), file)
#' read_rate_table(file, name = "Oldest ages")
#' unlink(file)
#' @export
read_rate_table <- function(file, ..., columns = NULL, sheet = NULL, part = NULL, sep = NULL,
                            decimal = NULL, encoding = NULL) {
  given <- check_table_options(list(...), columns)
  reading <- reading_options(decimal = decimal)
  with_unpacked(check_file(file), sheet, max_table_bytes, function(path, sheet) {
    format <- check_format_options(path, sheet, sep, encoding)
    if (!format %in% c("text", "workbook")) {
      name <- sub("parquet", "Parquet", format)
      stop_file(path, sprintf("is a %s file", name), "Give CSV, xlsx or XTbML.")
    }
    bytes <- if (format == "text") table_bytes(path, encoding)
    xml <- markup_text(bytes)
    if (is.null(xml)) {
      grid <- if (format == "text") {
        text_grid(bytes, sep, reading, path)
      } else {
        workbook_grid(path, sheet, reading, columns, given)
      }
      if (!is_soa_export(grid)) {
        return(sheet_table(grid, columns, given, part))
      }
    }
    if (!is.null(columns)) stop_argument(columns, "NULL for this format", "columns")
    soa_table(if (is.null(xml)) soa_export_document(grid) else xtbml_document(xml), part, given)
  })
}

#' @param given List, the dots of `read_rate_table()`.
#' @param columns Any value.
#' @return `given` without `NULL`s, if it and `columns` are well named.
#' @noRd
check_table_options <- function(given, columns) {
  known <- c("by", "step", "strata", "age_basis", "name", "measure", "attained_age", "width")
  do.call(check_dots_empty, given[!rlang::names2(given) %in% known])
  if (!is.null(columns) && (!is.character(columns) ||
    !all(rlang::names2(columns) %in% names(column_synonyms)))) {
    stop_argument(columns, "headers, each named by an axis or by q, mu, mx or lx", "columns")
  }
  given <- given[!vapply(given, is.null, NA)]
  for (name in setdiff(names(given), "width")) {
    value <- given[[name]]
    if (!is.character(value) || anyNA(value)) stop_argument(value, "text", name)
  }
  given
}

#' @inheritParams read_utf8
#' @return As `read_utf8()`, but XML may declare its encoding.
#' @noRd
table_bytes <- function(file, encoding) {
  bytes <- read_bytes(file, max_table_bytes)
  start <- utils::head(bytes, 100L)
  start <- rawToChar(start[start %in% as.raw(32:126)])
  declared <- toupper(sub("^<[?]xml[^>]*encoding *= *.([-_[:alnum:]]+).*", "\\1", start))
  # Editors save anew without mending the declaration, so it counts only for what is not UTF-8.
  legacy <- byte_census_cpp(bytes)$invalid && !startsWith(declared, "UTF")
  known <- legacy && startsWith(start, "<?xml") &&
    !is.na(tryCatch(iconv("a", "UTF-8", declared), error = function(error) NA))
  decode_bytes(bytes, file, encoding %||% if (known) declared)
}

#' @param bytes Raw vector from `table_bytes()`, or `NULL`.
#' @return String, their text if it is markup; otherwise `NULL`.
#' @noRd
markup_text <- function(bytes) {
  start <- rawToChar(as.raw(utils::head(bytes, 4096L)))
  if (grepl("^(\\xef\\xbb\\xbf)?\\s*<[?!A-Za-z]", start, perl = TRUE, useBytes = TRUE)) {
    text <- rawToChar(utils::tail(bytes, length(bytes) - text_start(bytes)))
    Encoding(text) <- "UTF-8"
    text
  }
}
