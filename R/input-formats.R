# A format is told from a file's first bytes, never from its name. Patterns see a zero as \x01.

format_bytes_seen <- 4096L

# Archives within archives.
max_nesting <- 3L

statistical_kinds <- c("SAS", "Stata", "SPSS")

known_formats <- c(
  xls = "^\\xd0\\xcf\\x11\\xe0", parquet = "^PAR1|^PARE.*[\\x01-\\x08]",
  sas7bdat = "^\\x01{12}\\xc2\\xea\\x81\\x60", xpt = "^HEADER RECORD[*]{7}LIB",
  dta = "^(<stata_dta>|[\\x66-\\x73][\\x01\\x02]\\x01\\x01)", sav = "^[$]FL[23]",
  por = "^.{40}ASCII SPSS PORT FILE|^.{456,475}SPSSPORT"
)

#' @param name String that follows "is".
#' @param remedy String.
#' @param pattern String, a regular expression.
#' @param place String, what it is matched to: the first `"bytes"`; the `"text"` that they hold in
#'   any encoding; or the names of the parts of a `"zip"` or an `"office"` file.
#' @return Named list of the arguments, a format that is known but not read.
#' @noRd
unread_format <- function(name, remedy, pattern, place = "bytes") {
  list(name = name, remedy = remedy, pattern = pattern, place = place)
}

unread_formats <- local({
  resave <- "Open it in a spreadsheet, and save it as xlsx or CSV."
  unpack <- "Unpack it, and read what it held."
  export <- "Get the data as CSV."
  load <- function(how) paste0("Read it with ", how, ", and give the data frame to as_portfolio().")
  connect <- function(how) paste0("Connect with ", how, ", and give that to open_portfolio().")
  list(
    unread_format("an OpenDocument file (ods)", resave, "(?m)^content[.]xml$", "zip"),
    unread_format("a binary workbook (xlsb)", resave, "(?m)^xl/workbook[.]bin$", "zip"),
    unread_format("an Apple Numbers file", resave, "(?m)^Index/Document[.]iwa$", "zip"),
    unread_format("a Word document", export, "(?m)^word/document[.]xml$", "zip"),
    unread_format("a Word document", export, "WordDocument", "office"),
    unread_format(
      "a workbook protected by a password", "Save a copy without the password.",
      "EncryptedPackage|EncryptionInfo|DataSpaces", "office"
    ),
    unread_format(
      "a workbook protected by a password", "Save a copy without the password.",
      "^\\xd0\\xcf.*\\x09\\x08\\x10\\x01\\x01\\x06\\x05\\x01.{12}(\\x86\\x01{3})?\\x2f\\x01"
    ),
    unread_format("a 7z archive", unpack, "^7z\\xbc\\xaf"),
    unread_format("a RAR archive", unpack, "^Rar!\\x1a"),
    unread_format("a tar archive", unpack, "^.{257}ustar[\\x01 ][0 ]"),
    unread_format("compressed by Zstandard (zstd)", unpack, "^\\x28\\xb5\\x2f\\xfd"),
    unread_format("compressed by LZ4", unpack, "^\\x04\\x22\\x4d\\x18"),
    unread_format("compressed by Unix's compress", unpack, "^\\x1f\\x9d"),
    unread_format("encrypted by PGP", "Decrypt it first.", "^-----BEGIN PGP MESSAGE"),
    unread_format("a PDF document", export, "^%PDF-"),
    unread_format("a picture", export, "^(\\x89PNG|\\xff\\xd8\\xff|GIF8[79]a)"),
    unread_format("an R object (RDS)", load("readRDS()"), "^([XB]\\n\\x01{3}|A\\n[23]\\n[0-9]{6})"),
    unread_format("an R workspace (RData)", load("load()"), "^RD[XAB][23]\\n"),
    unread_format("an Arrow (Feather) file", load("arrow::read_feather()"), "^(ARROW1|FEA1)\\x01"),
    unread_format("an Avro file", export, "^Obj\\x01"),
    unread_format("an HDF5 file", export, "^\\x89HDF"),
    unread_format("a dBase file", load("foreign::read.dbf()"), "^[\\x03\\x83].[\\x01-\\x0c]"),
    unread_format("an SQLite database", connect("RSQLite"), "^SQLite format 3\\x01"),
    unread_format("a DuckDB database", connect("duckdb"), "^.{8}DUCK.\\x01"),
    unread_format("an Access database", connect("odbc"), "^.{4}Standard (Jet|ACE) DB"),
    unread_format(
      "a SAS catalogue of formats", "Give the sas7bdat file.", "^\\x01{12}\\xc2\\xea\\x81\\x63"
    ),
    unread_format(
      "a SAS file made by PROC CPORT", "Restore it with PROC CIMPORT, and give the sas7bdat file.",
      "^([*][*]COMPRESSED[*][*] |LIB CONTROL )"
    ),
    unread_format(
      "a Git LFS pointer, and not the data", "Fetch them with `git lfs pull`.",
      "^version https://git-lfs", "text"
    ),
    unread_format("JSON", load("jsonlite"), '^([[]\\s*)*([{]\\s*"[^"]*"\\s*:|[[]\\s*[[])', "text"),
    unread_format("a document in RTF", export, "^[{]\\\\rtf", "text"),
    unread_format(
      "a web page (HTML)", "Download the data again, or open it in a spreadsheet and save it.",
      "(?i)^((<[?]xml[^>]*>|<!--.*?-->)\\s*)*<(!doctype html|html|head|body|meta|style|div)\\b",
      "text"
    ),
    unread_format("a web page (HTML)", resave, "^(?i:<table\\b.*<tr\\b)|^MIME-Version:", "text"),
    unread_format("an XML spreadsheet of 2003", resave, "^<.*:office:spreadsheet", "text")
  )
})

#' @inheritParams open_content
#' @param top Raw vector, the first bytes of the file or of its content.
#' @param ... Strings, what else `unread_format()` may match, named by their places.
#' @return String, one of `known_formats`, or `"text"`; others are refused by name.
#' @noRd
match_format <- function(file, top, ...) {
  text <- top[top >= 9 & top < 128]
  places <- list(
    bytes = rawToChar(replace(top, top == 0, as.raw(1L))),
    text = trimws(rawToChar(text), "left"), ...
  )
  matches <- function(pattern, place) {
    any(grepl(paste0("(?s)", pattern), places[[place]], perl = TRUE, useBytes = TRUE))
  }
  unread <- Find(function(format) matches(format$pattern, format$place), unread_formats)
  if (!is.null(unread)) {
    stop_file(file, paste0("is ", unread$name, ", which cannot be read"), unread$remedy)
  }
  Find(function(name) matches(known_formats[[name]], "bytes"), names(known_formats)) %||% "text"
}

#' @inheritParams open_content
#' @return String, the format of the file as it is stored: one of `compression_signatures` or of
#'   `known_formats`, `"xlsx"` or `"text"`.
#' @noRd
file_format <- function(file) {
  top <- read_stored_bytes(file, format_bytes_seen)
  compression <- find_signature(top, compression_signatures)
  if (identical(compression, "zip")) {
    names <- names(zip_members(file))
    if (any(grepl("^(mimetype|.Content_Types..xml|Index/Document.iwa)$", names))) {
      match_format(file, raw(), zip = names)
    }
    return(if (any(grepl("^xl/[^/]*[.]xml$", names))) "xlsx" else "zip")
  }
  compression %||% match_format(file, top, office = office_parts(file, top))
}

#' @inheritParams match_format
#' @return String that holds the names of the first parts of an old Office file; otherwise `NULL`.
#' @noRd
office_parts <- function(file, top) {
  if (identical(top[1:4], as.raw(c(0xd0, 0xcf, 0x11, 0xe0)))) {
    start <- (number_at(top, 48, 4) + 1) * 2^min(number_at(top, 30, 2), 12)
    entries <- read_stored_bytes(file, 512L, min(start, file.size(file)))
    rawToChar(entries[entries != 0])
  }
}

#' How a file is to be read
#'
#' @inheritParams open_content
#' @return String: `"text"`, compressed or not; `"parquet"`; or what can only be read whole:
#'   `"workbook"`, `"SAS"`, `"Stata"`, `"SPSS"`, or an `"archive"` of anything but text.
#' @noRd
file_kind <- function(file, sheet = NULL) {
  format <- file_format(file)
  if (format %in% names(compression_signatures)) {
    top <- read_top(file, format_bytes_seen, sheet)
    inner <- find_signature(top, compression_signatures) %||% match_format(file, top)
    return(if (inner == "text") "text" else "archive")
  }
  switch(format,
    xlsx = , xls = "workbook", sas7bdat = , xpt = "SAS", dta = "Stata", sav = , por = "SPSS", format
  )
}

#' Pass what an archive holds to a function that reads plain files
#'
#' @inheritParams open_content
#' @param use Function of a path, and of what is left of `sheet`. Its errors name `file`.
#' @param depth Integer, how many archives are open.
#' @return The value of `use`.
#' @noRd
with_unpacked <- function(file, sheet, limit, use, depth = 0L) {
  format <- file_format(file)
  if (!format %in% names(compression_signatures)) {
    return(use(file, sheet))
  }
  if (depth == max_nesting) {
    stop_file(file, "has too many archives one within another", "Unpack it first.", "limit")
  }
  copy <- tempfile()
  on.exit(unlink(copy))
  content <- open_content(file, sheet, limit)
  tryCatch(
    write_scratch(file, copy, function(write) for_each_piece(content$read, write)),
    finally = content$close()
  )
  if (!file.size(copy)) stop_file(file, "is empty", "Export it again.")
  if (format == "zip") sheet <- choose_member(file, sheet)$sheet
  copy <- normalizePath(copy)
  tryCatch(
    with_unpacked(copy, sheet, min(limit, inflation_limit(file)), use, depth + 1L),
    lexigrad_error = function(error) {
      error$message[] <- gsub(copy, file, error$message, fixed = TRUE)
      stop(error)
    }
  )
}
