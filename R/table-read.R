# Limits on a table file: its bytes once decompressed, the fields of its rows and columns, and the
# cells of one XTbML grid. A table by 120 ages, 300 years and 10 strata is within all three.
max_table_bytes <- 5e7
max_table_fields <- 1e7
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
  path <- check_file(file)
  format <- check_format_options(path, sheet, sep, encoding)
  if (format == "parquet") stop_file(file, "is a Parquet file", "Give CSV, xlsx or XTbML.")
  xml <- if (format == "text") xml_content(path, encoding)
  if (is.null(xml)) {
    wanted <- c(unname(columns), unlist(column_synonyms, use.names = FALSE), "Row\\Column")
    records <- read_records(path, wanted, sheet, sep, encoding, max_table_bytes)
    grid <- records_grid(records, reading, file)
    if (!is_soa_export(grid)) {
      if (!is.null(part)) stop_argument(part, "NULL for a file with one table", "part")
      return(sheet_table(grid, columns, given))
    }
  }
  if (!is.null(columns)) stop_argument(columns, "NULL for this format", "columns")
  soa_table(if (is.null(xml)) soa_export_document(grid) else xtbml_document(xml), part, given)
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
#' @return String, the file's text if it is markup; otherwise `NULL`.
#' @noRd
xml_content <- function(file, encoding) {
  bytes <- read_bytes(file, max_table_bytes)
  start <- utils::head(bytes, 100L)
  start <- rawToChar(start[start %in% as.raw(32:126)])
  declared <- toupper(sub("^<[?]xml[^>]*encoding *= *.([-_[:alnum:]]+).*", "\\1", start))
  # Editors save anew without mending the declaration, so it counts only for what is not UTF-8.
  legacy <- byte_census_cpp(bytes)$invalid && !startsWith(declared, "UTF")
  if (legacy && declared %in% iconvlist()) {
    encoding <- encoding %||% declared
  }
  bytes <- decode_bytes(bytes, file, encoding)
  text <- rawToChar(utils::tail(bytes, length(bytes) - text_start(bytes)))
  Encoding(text) <- "UTF-8"
  if (grepl("^\\s*<[?!A-Za-z]", text, perl = TRUE)) text
}

#' @param records Named list from `read_records()`.
#' @param reading Named list from `reading_options()`.
#' @param file String, the file's name.
#' @return Named list, a grid as `sheet_table()` takes it.
#' @noRd
records_grid <- function(records, reading, file) {
  widths <- lengths(records$records)
  if (!length(widths)) stop_file(file, "has no rows", "Check that it is the right file or sheet.")
  if (length(widths) * as.numeric(max(widths)) > max_table_fields) {
    stop_file(
      file, sprintf("has more than the limit of %s fields", format_count(max_table_fields)),
      "Check that it is a table of rates, and not a file of records.", "limit"
    )
  }
  cells <- matrix("", length(widths), max(widths))
  cells[cbind(rep(seq_along(widths), widths), sequence(widths))] <- unlist(records$records)
  if (isTRUE(records$open_end) && ends_abruptly(cells, widths)) {
    stop_truncated(file, list(lines = records$line, line_offset = 0L, rows = length(widths)))
  }
  text <- !is.null(records[["sep"]])
  if (!text || records$sep == ",") reading$likely_decimal <- "."
  list(
    cells = cells, places = paste(if (text) "line" else "row", records$line), guarded = text,
    numbers = function(columns) parse_numbers(columns, reading)$numbers
  )
}

#' @param cells Character matrix, the fields of a file whose last line has no line end.
#' @param widths Integer vector, the number of fields in each row.
#' @return Flag: the last row is narrower than those before it, or its last value looks cut.
#' @noRd
ends_abruptly <- function(cells, widths) {
  last <- length(widths)
  before <- utils::tail(widths[-last], 3L)
  values <- utils::tail(cells[, widths[last]], 21L)
  (length(unique(before)) == 1L && widths[last] < before[1L]) ||
    (!values[length(values)] %in% "1" && is_cut_short(as_coded(values)))
}
