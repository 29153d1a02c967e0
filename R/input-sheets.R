# Looking for the sheet that is meant stops at this many columns in all. A sheet counts for at least
# 200, as opening it costs as much.
max_searched_columns <- 1e5

#' @param file String from `check_file()`, an xlsx or xls workbook.
#' @param sheet String or whole number, or `NULL` for all.
#' @param limit Number, the most bytes allowed after decompression.
#' @return Character vector of the names of sheets.
#' @noRd
workbook_sheets <- function(file, sheet = NULL, limit = max_file_bytes) {
  check_file_size(file, file.size(file), limit)
  if (file_format(file) == "xlsx") check_xlsx_size(file, limit)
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
#' @param faults_in Function of the cells, which gives the columns in which a spreadsheet's errors
#'   are spelt out. In the others they are empty, as `#N/A` always is.
#' @return List of character vectors, a column each from the cell A1; `""` where a cell is empty.
#' @noRd
read_sheet_cells <- function(file, sheet, rows = NA, faults_in = seq_along) {
  force(sheet)
  faulty <- if (is.na(rows) && file_format(file) == "xlsx") check_xlsx_sheet(file, sheet)
  # Its one warning is of the 29 February 1900 of spreadsheets, which comes out as unreadable text.
  cells <- unclass(suppressWarnings(reading_file(file, readxl::read_excel(
    file, sheet, readxl::cell_limits(c(1L, 1L), c(rows, NA)),
    col_names = FALSE, col_types = "list", progress = FALSE, .name_repair = "minimal"
  ))))
  # Empty columns share one vector, and the others take the place of their cells one by one.
  blank <- character(max(lengths(cells), 0L))
  for (k in seq_along(cells)) {
    filled <- which(!is.na(cells[[k]]))
    if (length(filled)) cells[[k]] <- replace(blank, filled, cell_text(cells[[k]][filled]))
    if (!length(filled)) cells[[k]] <- blank
  }
  # readxl leaves these empty, and an empty exit would mean a life still in force.
  inside <- which(faulty$text != "#N/A" & faulty$row <= length(blank))
  if (length(inside)) inside <- inside[faulty$column[inside] %in% faults_in(cells)]
  for (same in split(inside, faulty$column[inside])) {
    cells[[faulty$column[same[1L]]]][faulty$row[same]] <- clean_text(faulty$text[same])
  }
  unname(c(cells))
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
  filled <- lapply(columns, function(column) which(nzchar(column)))
  rows <- as.integer(unlist(filled))
  line <- sort(unique(rows))
  places <- rep(seq_along(columns), lengths(filled))
  text <- as.character(unlist(Map(`[`, columns, filled)))
  records <- lapply(split(seq_along(rows), match(rows, line)), function(same) {
    replace(character(max(places[same])), places[same], text[same])
  })
  list(records = unname(records), line = line)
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
  searched <- 0
  headers <- lapply(sheets, function(name) {
    cells <- read_sheet_cells(file, name, header_search)
    searched <<- searched + max(length(cells) - 200, 0)
    if (searched + 200 * length(sheets) > max_searched_columns) {
      stop_file(file, "has too many sheets to search", "Choose one with `sheet`.", "limit")
    }
    records <- sheet_records(cells)$records
    if (!length(records)) {
      return(list(matched = -1, filled = FALSE))
    }
    header <- find_header(records, wanted)
    c(header, list(names = records[[header$index]], filled = length(records) > header$index))
  })
  names(headers) <- sheets
  matched <- vapply(headers, `[[`, 0, "matched")
  best <- sheets[matched == max(matched)]
  if (length(best) > 1L) {
    stop_file(
      file, paste("has several sheets that could be meant:", toString(dQuote(best, FALSE))),
      "Choose one with `sheet`.", "ambiguous"
    )
  }
  close <- matched > length(unique(wanted)) / 2 & vapply(headers, `[[`, NA, "filled")
  tell_other_sheets(file, headers[best], headers[close & sheets != best], wanted)
  best
}

#' Sheets that have most of the columns are named; with a warning if they seem to have the rest too
#'
#' @inheritParams choose_sheet
#' @param chosen,others Lists named by sheet, each with the `names` of its header.
#' @return `NULL`, invisibly.
#' @noRd
tell_other_sheets <- function(file, chosen, others, wanted) {
  if (!length(others)) {
    return(invisible())
  }
  own <- fold_text(chosen[[1L]]$names)
  renamed <- vapply(others, function(other) {
    names <- fold_text(other$names)
    lacking <- setdiff(fold_text(wanted), names)
    new <- setdiff(names, c(own, ""))
    in_place <- length(names) == length(own) && all(names == own | names %in% new)
    in_place || all(vapply(lacking, function(name) any(grepl(name, new, fixed = TRUE)), NA))
  }, NA)
  tell <- if (any(renamed)) warn_lexi else inform_lexi
  tell(c(
    "Only sheet {.val {names(chosen)}} of {.file {file}} is read, though {.val {names(others)}}
     {?has/have} most of the columns too.",
    i = "If records are there too, put them all in one sheet, under one header. If not, give
         {.code sheet = {encodeString(names(chosen), quote = '\"')}}."
  ), "file")
}

#' @inheritParams choose_sheet
#' @return An input, as `read_input()` describes it.
#' @noRd
read_sheet <- function(file, sheet, wanted, limit) {
  header_of <- function(cells) {
    top <- sheet_records(lapply(cells, utils::head, header_search))
    if (!length(top$line)) stop_file(file, "has an empty sheet", "Choose another with `sheet`.")
    top$line[find_header(top$records, wanted)$index]
  }
  used <- function(cells) unlist(find_names(wanted, vapply(cells, `[`, "", header_of(cells))))
  cells <- read_sheet_cells(file, choose_sheet(file, sheet, wanted, limit), faults_in = used)
  header <- header_of(cells)
  lines <- which(Reduce(function(used, column) used | nzchar(column), cells, FALSE))
  lines <- lines[lines > header]
  columns <- lapply(cells, function(column) as_coded(column[lines]))
  names(columns) <- vapply(cells, `[`, "", header)
  for (place in used(cells)) {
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
