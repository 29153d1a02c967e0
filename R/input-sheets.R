#' @param file String from `check_file()`, an xlsx or xls workbook.
#' @param sheet String or whole number, or `NULL` for all.
#' @param limit Number, the most bytes allowed after decompression.
#' @return Character vector of the names of sheets.
#' @noRd
workbook_sheets <- function(file, sheet = NULL, limit = max_file_bytes) {
  check_file_size(file, file.size(file), limit)
  if (file_format(file) == "xlsx") {
    parts <- reading_file(file, utils::unzip(file, list = TRUE))
    if (!any(startsWith(parts$Name, "xl/"))) {
      stop_file(file, "is a zip archive but not an xlsx workbook", "Unzip it, or save it as xlsx.")
    }
    check_file_size(file, sum(parts$Length), limit)
  }
  need_package("readxl", "read a workbook")
  sheets <- reading_file(file, readxl::excel_sheets(file))
  if (is.null(sheet)) {
    return(sheets)
  }
  place <- if (rlang::is_string(sheet)) find_names(sheet, sheets)[[1L]] else sheet
  if (!is.numeric(place) || length(place) != 1L || !place %in% seq_along(sheets)) {
    stop_argument(
      sheet, paste("the number or name of one of", toString(dQuote(sheets, FALSE))), "sheet"
    )
  }
  sheets[place]
}

#' Read the cells of a sheet as text, dates as 2020-01-31 under either date system
#'
#' @inheritParams workbook_sheets
#' @param sheet String, its name.
#' @param rows Integer, the most rows to read, or `NA` for all.
#' @return List of character vectors, a column each from the cell A1; `""` where a cell is empty.
#' @noRd
read_sheet_cells <- function(file, sheet, rows = NA) {
  # Its one warning is of the 29 February 1900 of spreadsheets, which comes out as unreadable text.
  cells <- suppressWarnings(reading_file(file, readxl::read_excel(
    file, sheet, readxl::cell_limits(c(1L, 1L), c(rows, NA)),
    col_names = FALSE, col_types = "list", progress = FALSE, .name_repair = "minimal"
  )))
  unname(lapply(cells, cell_text))
}

#' @param cells List of single values, as readxl gives them.
#' @return Character vector.
#' @noRd
cell_text <- function(cells) {
  text <- character(length(cells))
  dated <- vapply(cells, is.object, NA)
  number <- vapply(cells, is.double, NA) & !dated
  other <- !dated & !number
  seconds <- as.double(unlist(cells[dated]))
  days <- floor(round(seconds) / 86400)
  parts <- as.POSIXlt(.Date(days))
  text[dated] <- sprintf("%04d-%02d-%02d", parts$year + 1900L, parts$mon + 1L, parts$mday)
  text[number] <- number_text(unlist(cells[number]))
  text[other] <- vapply(cells[other], as.character, "")
  clean_text(replace(text, is.na(text), ""))
}

#' @param columns List of character vectors from `read_sheet_cells()`.
#' @return Named list: `records`, as `split_records()` gives them, and the `line` of each.
#' @noRd
sheet_records <- function(columns) {
  cells <- matrix(as.character(unlist(columns)), ncol = length(columns))
  line <- which(rowSums(cells != "") > 0)
  records <- lapply(line, function(row) cells[row, seq_len(max(which(cells[row, ] != "")))])
  list(records = records, line = line)
}

#' @inheritParams workbook_sheets
#' @param wanted Character vector of names that the header should have.
#' @return String: the sheet asked for, or else the one sheet whose header has the most of `wanted`.
#' @noRd
choose_sheet <- function(file, sheet, wanted, limit) {
  sheets <- workbook_sheets(file, sheet, limit)
  if (length(sheets) == 1L) {
    return(sheets)
  }
  matched <- vapply(sheets, function(name) {
    records <- sheet_records(read_sheet_cells(file, name, header_search))$records
    if (length(records)) find_header(records, wanted)$matched else -1
  }, 0)
  best <- sheets[matched == max(matched)]
  if (length(best) > 1L) {
    stop_file(
      file, paste("has several sheets that could be meant:", toString(dQuote(best, FALSE))),
      "Choose one with `sheet`.", "ambiguous"
    )
  }
  best
}

#' @inheritParams choose_sheet
#' @return An input, as `read_input()` describes it.
#' @noRd
read_sheet <- function(file, sheet, wanted, limit) {
  cells <- read_sheet_cells(file, choose_sheet(file, sheet, wanted, limit))
  top <- sheet_records(lapply(cells, utils::head, header_search))
  if (!length(top$line)) stop_file(file, "has an empty sheet", "Choose another with `sheet`.")
  header <- top$line[find_header(top$records, wanted)$index]
  lines <- which(Reduce(`|`, lapply(cells, nzchar)))
  lines <- lines[lines > header]
  columns <- lapply(cells, function(column) as_coded(column[lines]))
  names(columns) <- vapply(cells, `[`, "", header)
  for (place in unlist(find_names(wanted, names(columns)))) {
    check_half_converted(file, columns[[place]]$values, names(columns)[place])
  }
  list(
    columns = columns, rows = length(lines), lines = lines, line_offset = 0L,
    sheet_origin = if (counts_from_1904(file)) check_day("1904-01-01")
  )
}

#' Refuse dates that a spreadsheet took in the wrong order
#'
#' It converts those whose day could be a month, swapping the two, and leaves the rest as text.
#'
#' @inheritParams workbook_sheets
#' @param text Character vector, the distinct values of a column.
#' @param name String, the column's name.
#' @return `NULL`, invisibly.
#' @noRd
check_half_converted <- function(file, text, name) {
  read <- parse_dates_cpp(text, 2099L)
  left <- text[is.na(read$dmy) != is.na(read$mdy)]
  both <- which(!is.na(read$dmy) & !is.na(read$mdy))
  if (length(left) < 3L || !all(grepl("^[0-9]{4}-", text[both]))) {
    return(invisible())
  }
  days <- data.table::mday(new_date(read$dmy[both]))
  if (sum(days > 1L) >= 5L && all(days <= 12L)) {
    stop_file(
      file, sprintf('seems to have day and month swapped in part of column "%s"', name),
      sprintf(
        'Dates such as "%s" stayed text, and those that could be misread did not. %s', left[1L],
        "Read the file that the workbook was made from."
      ), "ambiguous"
    )
  }
}

#' @inheritParams workbook_sheets
#' @return Flag: the workbook's serial numbers count from 1904, also in cells not shown as dates.
#' @noRd
counts_from_1904 <- function(file) {
  if (file_format(file) != "xlsx" || !"xl/workbook.xml" %in% utils::unzip(file, list = TRUE)$Name) {
    return(FALSE)
  }
  connection <- unz(file, "xl/workbook.xml", "rb")
  on.exit(close(connection))
  length(grepRaw("date1904 *= *[\"'](1|true)", readBin(connection, "raw", 2^16))) > 0L
}
