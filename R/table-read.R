#' Read a life table or another rate table from a file
#'
#' Reads a table as it is published or exchanged. The format is told from the content, not the name.
#'
#' * **Text** (delimited or aligned by spaces) and **workbooks**, long or wide, with the headers and
#'   labels that [as_rate_table()] understands, or as [write_rate_table()] writes them. See
#'   [lexi_files] for encodings and archives.
#' * **The continuance tables of the BCAC** (Bureau commun d'assurances collectives), by `EntryAge`
#'   and `NbMthSpent0`, ... or `NbYrSpent0`, .... Zeros at the end of a row are past the end of
#'   cover, and give no rate. In a table of transitions, `q` is the share of the 10,000 entrants who
#'   move in each period; it is not taken as a rate of exit.
#' * **Generation tables** with a column of survivors per year of birth, `lx1900`, ....
#' * **XTbML** and **its export to CSV**, from the Society of Actuaries' table service: see
#'   [soa_tables].
#'
#' A damaged or foreign file is an error that names the line or the element.
#'
#' @section Published layouts:
#' Headers may take several rows, blocks may stand side by side or one under another, and a column
#' may say which function each row holds. Titles, notes, totals, quality flags and unused columns
#' are passed over. Cells marked as missing (`.`, `..`, `:`, `-`, `x`) are left out, with a message.
#'
#' | Columns, rows or blocks that differ by | Become |
#' | --- | --- |
#' | Sex | The stratum `sex`: `"female"`, `"male"`, and `"both"` for a total |
#' | Years or periods that do not overlap, even with gaps | The axis `year` |
#' | The same, where the titles speak of cohorts | The axis `birth_year` |
#' | Anything else, such as regions or overlapping periods | A choice of `part` |
#'
#' A sex or a year that is the same throughout makes no stratum or axis. To read all the parts at
#' once, give `strata` their column, or a new name.
#'
#' Where no header says what the values are, the titles and the sheet's name do, if the values
#' agree: so an improvement scale is read for [improve_table()]. Failing that, rates by sex or year
#' that rise with age are read as `q`, with a message. A scale that only a title gives, such as "per
#' 100,000", is applied if the values are too large without it, and otherwise gets a warning.
#' Probabilities above 1 are divided by the power of ten that survivors beside them show.
#'
#' @section Limits:
#' A file may hold 50 MB once decompressed, a million lines (200,000 if aligned by spaces), 10
#' million fields, 500,000 different texts and 1,000 blocks. A table has at most a million cells,
#' and starts within the first 200 rows. Captions stand above their blocks, or under all of them if
#' they name a sex or a year. Blocks one under another have their ages in the same column. One sheet
#' is read at a time.
#'
#' @param file String, the path of a local file.
#' @param ... Named arguments of [as_rate_table()], for what the file does not say, or to overrule
#'   it: `by`, `step`, `strata`, `age_basis`, `attained_age`, `width`, `name` and `measure`.
#' @param columns Named character vector, the file's headers for columns whose names are not
#'   understood, as in `c(age = "Years old", q = "Rate")`; or `NULL`.
#' @param sheet String or whole number, the sheet of a workbook; `NULL` finds the one with a table.
#' @param part Which of several tables to read: its number, its name or some words of it. With
#'   `NULL`, the error lists them.
#' @param sep,decimal,encoding Strings: the separator, the decimal mark and the encoding of a text
#'   file. `NULL` finds them. A `sep` of `" "` stands for any run of spaces.
#' @return A rate table.
#' @concept life table
#' @concept abridged life table
#' @concept policy year
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(c("Survivors", "x;lx", "108;9", "109;4", "110;1", "111;0"), file)
#' read_rate_table(file, name = "Oldest ages")
#'
#' writeLines(c(",Males,,Females", "Age,qx,ex,qx,ex", "65,0.012,18.5,0.008,21.0"), file)
#' read_rate_table(file)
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
