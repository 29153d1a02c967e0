# The most that is read of a file whose shape is not known.
max_loose_records <- c(lines = 5e5, fields = 5e6)

#' Read a file of records as it comes, in any format of ?lexi_files
#'
#' @param file Any value, the path.
#' @param wanted Character vector of names that the header should have, which tell it from titles.
#' @param sheet String or whole number, or `NULL`.
#' @param sep,encoding,tz Strings, or `NULL` to detect them.
#' @param limit Number, the most bytes allowed after decompression.
#' @param packed Flag: columns may be packed, see `unpack()`.
#' @param widths Named numeric vector, the widths of fixed columns; or `NULL`.
#' @return An input, which is a named list:
#'   * `columns`, a named list of coded columns (see `as_coded()`), and the number of `rows`;
#'   * `lines` and `line_offset`, for `input_lines()`;
#'   * `misfits`, a data frame of the `row`, `reason` and `text` of records that do not fit the
#'     header and are empty in `columns`, or `NULL`;
#'   * `open_end`, `TRUE` if the last line of the `file` has no line end;
#'   * `likely_decimal` and `sheet_origin`, where the format tells them;
#'   * optionally `witnesses`, columns that serve only to show how the file is written;
#'   * `frame`, a data frame in place of `columns`, where the format has types.
#' @noRd
read_input <- function(file, wanted = character(), sheet = NULL, sep = NULL, encoding = NULL,
                       tz = NULL, limit = max_file_bytes, packed = FALSE, widths = NULL) {
  path <- check_file(file)
  switch(check_format_options(path, sheet, sep, encoding, widths),
    parquet = read_parquet_input(path, tz, limit, wanted),
    workbook = read_sheet(path, sheet, wanted, limit),
    text = read_text(path, wanted, sheet, sep, encoding, widths, limit, packed),
    archive = with_unpacked(path, sheet, limit, function(copy, sheet) {
      limit <- min(limit, inflation_limit(path))
      input <- read_input(copy, wanted, sheet, sep, encoding, tz, limit, packed, widths)
      replace(input, "file", path)
    }),
    read_statistical(path, encoding, limit)
  )
}

#' @inheritParams read_input
#' @return An input, as `read_input()` describes it.
#' @noRd
read_text <- function(file, wanted, sheet, sep, encoding, widths, limit, packed) {
  plain <- is.null(file_compression(file))
  if (plain) check_file_size(file, file.size(file), limit)
  top <- if (plain) read_stored_bytes(file, min(file.size(file), header_bytes + 1))
  # Plain UTF-8 is split where it lies, without a copy.
  if (plain && is_utf8_file(file, top, encoding)) {
    bytes <- system_path(file)
  } else {
    bytes <- top <- read_utf8(file, encoding, limit, sheet)
  }
  if (!plain) limit <- min(limit, inflation_limit(file))
  layout <- text_layout(top, file, wanted, sep, widths)
  if (limit >= max_file_bytes) limit <- Inf
  split_delimited(bytes, file, layout, packed = packed, limit = limit)
}

#' Read every record of a small file whose shape is not known, such as a table under its notes
#'
#' @inheritParams read_input
#' @return Named list: `records`, a list of character vectors without empty records or trailing
#'   empty fields; the `line` of each; and for text `sep` and `open_end`.
#' @noRd
read_records <- function(file, wanted = character(), sheet = NULL, sep = NULL, encoding = NULL,
                         limit = 5e7) {
  with_unpacked(check_file(file), sheet, limit, function(path, sheet) {
    format <- check_format_options(path, sheet, sep, encoding)
    if (format == "workbook") {
      return(sheet_records(read_sheet_cells(path, choose_sheet(path, sheet, wanted, limit))))
    }
    if (format != "text") {
      stop_file(path, sprintf("is a %s file", sub("^p", "P", format)), "Give text or a workbook.")
    }
    bytes <- read_utf8(path, encoding, limit)
    sep <- find_layout(bytes, path, wanted, sep)$sep
    most <- max_loose_records
    found <- split_records(bytes, sep, most[["lines"]] + 1, fields = most[["fields"]])
    passed <- which(c(length(found$line), length(found$fields)) > most)[1L]
    if (!is.na(passed)) {
      stop_file(
        path, paste("has more than the limit of", format_count(most[passed]), names(most)[passed]),
        "Check that it is a table, and not a file of records.", "limit"
      )
    }
    c(found[c("records", "line", "open_end")], list(sep = sep))
  })
}

#' @inheritParams read_input
#' @return String from `file_kind()`, if the options given apply to it.
#' @noRd
check_format_options <- function(file, sheet, sep, encoding, widths = NULL) {
  check_text_options(sep, encoding, widths)
  kind <- file_kind(file, sheet)
  if (kind == "archive") {
    return(kind)
  }
  if (kind != "workbook") check_no_sheet(file, sheet)
  if (kind %in% statistical_kinds) encoding <- NULL
  given <- names(Filter(Negate(is.null), list(sep = sep, encoding = encoding, widths = widths)))
  if (kind != "text" && length(given)) {
    remedy <- paste0("Leave out ", paste0("`", given, "`", collapse = " and "), ".")
    stop_file(file, "is not delimited or fixed-width text", remedy, "argument")
  }
  kind
}

#' @inheritParams read_input
#' @return `NULL`, invisibly, unless `sheet` does more than choose a file in an archive.
#' @noRd
check_no_sheet <- function(file, sheet) {
  if (is.null(sheet)) {
    return(invisible())
  }
  if (!identical(file_compression(file), "zip")) {
    stop_argument(sheet, "NULL for a file that is not a workbook or a zip archive", "sheet")
  }
  member <- choose_member(file, sheet)
  if (!is.null(member$sheet)) {
    stop_argument(sheet, sprintf('NULL or "%s", the file in the archive', member$name), "sheet")
  }
}

#' @inheritParams read_input
#' @return `NULL`, invisibly, if they could describe some text.
#' @noRd
check_text_options <- function(sep, encoding, widths) {
  check_string(encoding, null = TRUE)
  if (!is.null(check_string(sep, null = TRUE)) && !grepl("^[\t -!#-/:-@^`|~]$", sep, perl = TRUE)) {
    stop_argument(sep, "one punctuation mark, a space or a tab", "sep")
  }
  check_widths(widths, sep)
}
