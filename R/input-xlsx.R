# What readxl does not tell of an xlsx file, and must be known before it is asked to read one: it
# holds a sheet's XML in memory, and then the whole rectangle from A1 to the last cell.

# Workbooks inflate 5 to 30 times. One that is both large and far beyond that is not made of data.
max_xlsx_inflation <- c(times = 100, bytes = 2e7)
# A rectangle of more cells than this must have at least this share of them filled.
max_empty_sheet <- c(cells = 2.5e7, share = 0.02)

#' @inheritParams workbook_sheets
#' @return Data frame, the `Name` and `Length` of each part of the archive.
#' @noRd
xlsx_parts <- function(file) {
  reading_file(file, utils::unzip(file, list = TRUE))
}

#' @inheritParams workbook_sheets
#' @param name String, the path of a part within the archive.
#' @return Raw vector, empty if there is no such part.
#' @noRd
xlsx_part <- function(file, name) {
  parts <- xlsx_parts(file)
  if (!name %in% parts$Name) {
    return(raw())
  }
  connection <- unz(file, name, "rb")
  on.exit(close(connection))
  read_piece(connection, file, parts$Length[match(name, parts$Name)])
}

#' @inheritParams workbook_sheets
#' @return `NULL`, invisibly.
#' @noRd
check_xlsx_size <- function(file, limit) {
  parts <- xlsx_parts(file)
  size <- sum(parts$Length)
  check_file_size(file, size, limit)
  times <- size / file.size(file)
  if (all(c(times, size) > max_xlsx_inflation)) {
    stop_file(
      file, sprintf("inflates to %s times its size, as no real workbook does", round(times)),
      "Check that it is the right file, or save its sheet as CSV.", "limit"
    )
  }
}

#' @param xml Raw vector.
#' @param element,attribute Strings, names without their prefix.
#' @return Character vector, that attribute of each such element.
#' @noRd
xlsx_attributes <- function(xml, element, attribute) {
  text <- rawToChar(xml[xml != as.raw(0L)])
  Encoding(text) <- "bytes"
  tag <- sprintf("<(\\w+:)?%s\\s(?:[^<>\"']++|\"[^\"<]*+\"|'[^'<]*+')*+", element)
  tags <- regmatches(text, gregexpr(tag, text, perl = TRUE, useBytes = TRUE))[[1L]]
  value <- sprintf("(?s)^.*?[\\s:]%s\\s*=\\s*([\"'])(.*?)\\1.*", attribute)
  clean_text(`Encoding<-`(sub(value, "\\2", tags, perl = TRUE, useBytes = TRUE), "unknown"))
}

#' @inheritParams read_sheet_cells
#' @return String, the path of the sheet's XML within the archive.
#' @noRd
xlsx_sheet_path <- function(file, sheet) {
  book <- xlsx_attributes(xlsx_part(file, "_rels/.rels"), "Relationship", "Target")
  book <- c(sub("^/", "", grep("^/?xl/", book, value = TRUE)), "xl/workbook.xml")[1L]
  id <- xlsx_attributes(xlsx_part(file, book), "sheet", "id")
  id <- id[match(sheet, reading_file(file, readxl::excel_sheets(file)))]
  links <- xlsx_part(file, paste0("xl/_rels/", basename(book), ".rels"))
  target <- xlsx_attributes(links, "Relationship", "Target")
  target <- target[match(id, xlsx_attributes(links, "Relationship", "Id"))]
  paste0("xl/", sub("^/?(xl/)?", "", target))
}

#' Refuse a sheet that a stray cell makes too large to read
#'
#' @inheritParams read_sheet_cells
#' @return Named list: the `row`, `column` and `text` of each cell that shows an error, or whose
#'   formula has no value.
#' @noRd
check_xlsx_sheet <- function(file, sheet) {
  census <- sheet_census_cpp(xlsx_part(file, xlsx_sheet_path(file, sheet)))
  corner <- c(census$lowest[1L], census$rightmost[2L])
  if (any(corner > c(2^20, 2^14))) stop_damaged(file)
  if (prod(corner) > max(max_empty_sheet[["cells"]], census$cells / max_empty_sheet[["share"]])) {
    strays <- unique(c(cell_name(census$lowest), cell_name(census$rightmost)))
    stop_file(
      file, sprintf(
        'has a stray cell in sheet "%s": its %s values reach as far as %s', sheet,
        format_count(census$cells), paste(strays, collapse = " and ")
      ),
      "Clear what lies far from the data, or save the data as CSV.", "limit"
    )
  }
  census$faulty
}

#' @param place Numeric vector, a row and a column.
#' @return String such as `"AB12"`.
#' @noRd
cell_name <- function(place) {
  column <- place[2L]
  name <- sprintf("%.0f", place[1L])
  while (column > 0) {
    name <- paste0(LETTERS[(column - 1) %% 26 + 1], name)
    column <- (column - 1) %/% 26
  }
  name
}

#' @inheritParams workbook_sheets
#' @return Flag: the workbook's serial numbers count from 1904, also in cells not shown as dates.
#' @noRd
counts_from_1904 <- function(file) {
  book <- if (file_format(file) == "xlsx") xlsx_part(file, "xl/workbook.xml") else raw()
  any(xlsx_attributes(book, "workbookPr", "date1904") %in% c("1", "true"))
}
