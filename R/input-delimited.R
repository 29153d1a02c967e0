field_separators <- c(",", ";", "\t", "|")

# As wide as a spreadsheet.
max_file_columns <- 16384L

# How many records and bytes are searched for the header.
header_search <- 200L
header_bytes <- 2^20

#' @param bytes Raw vector from `read_utf8()`.
#' @param sep String, the separator.
#' @param most Integer, the most records to read.
#' @param whole Flag: `bytes` run to the end of the file.
#' @return Named list: `records`, a list of character vectors without empty records or trailing
#'   empty fields; for each its `width`, first `line`, `last_line` and `end` in bytes; `open_end`.
#' @noRd
split_records <- function(bytes, sep, most = .Machine$integer.max, whole = TRUE) {
  found <- split_records_cpp(bytes, text_start(bytes), sep, most, whole)
  found$records <- unname(split(found$fields, rep(seq_along(found$width), found$width)))
  found
}

#' @param widths Integer vector, the number of fields in each record.
#' @return Integer, the commonest; the widest of a tie.
#' @noRd
usual_width <- function(widths) {
  counts <- tabulate(widths)
  max(which(counts == max(counts)))
}

#' Find the header among title rows
#'
#' @param records List of character vectors, the first records of a file.
#' @param wanted Character vector of names that the header should have, perhaps empty.
#' @return Named list: `index` of the first record with the most of `wanted`, or without any of
#'   them the first that is as wide as most; and how many it `matched`.
#' @noRd
find_header <- function(records, wanted) {
  owner <- rep(seq_along(records), lengths(records))
  folded <- fold_text(as.character(unlist(records)))
  owners <- lapply(unique(fold_text(wanted)), function(name) unique(owner[folded == name]))
  matched <- tabulate(as.integer(unlist(owners)), length(records))
  wide <- lengths(records) >= usual_width(lengths(records))
  list(index = which.max(2L * matched + wide), matched = max(matched))
}

#' Find the separator and the header of delimited text
#'
#' @inheritParams split_records
#' @inheritParams find_header
#' @param file String, the file's name.
#' @param sep String, or `NULL` for the one that best reveals `wanted`, then splits most evenly.
#' @return Named list: `sep`, the header's `names`, the `line` on which it ends, its `end` in bytes.
#' @noRd
find_layout <- function(bytes, file, wanted = character(), sep = NULL, whole = TRUE) {
  # A sample of bounded size, however long the lines are.
  if (length(bytes) > header_bytes) {
    bytes <- readBin(bytes, "raw", header_bytes)
    whole <- FALSE
  }
  layouts <- lapply(sep %||% field_separators, function(sep) {
    top <- split_records(bytes, sep, header_search, whole)
    if (!length(top$records)) {
      return(list(score = -1))
    }
    header <- find_header(top$records, wanted)
    width <- usual_width(top$width)
    even <- if (width > 1L) mean(top$width == width) + 1e-6 * width else 0
    list(
      sep = sep, names = top$records[[header$index]], line = top$last_line[header$index],
      end = top$end[header$index], score = 2 * header$matched + even
    )
  })
  layout <- layouts[[which.max(vapply(layouts, `[[`, 0, "score"))]]
  if (is.null(layout$sep)) stop_file(file, "has no header", "Check that it is the right file.")
  check_file_width(file, length(layout$names))
  layout
}

#' @inheritParams find_layout
#' @param width Integer, the file's number of columns.
#' @return `NULL`, invisibly.
#' @noRd
check_file_width <- function(file, width) {
  if (width > max_file_columns) {
    stop_file(
      file, sprintf("has more than the limit of %s columns", format_count(max_file_columns)),
      "Check that it has a line for each record.", "limit"
    )
  }
}

#' Split delimited text into columns
#'
#' [data.table::fread()] stops at a ragged line or pads it, and does not say which line a row came
#' from. Here every record is accounted for.
#'
#' @inheritParams find_layout
#' @param layout Named list from `find_layout()`. To go on in a later piece of the file, set its
#'   `end` to 0, its `line` to the last result's, and `header_line` to what `line` was.
#' @param bytes Raw vector of UTF-8, or the path of a file that holds nothing else.
#' @param packed Flag: columns may be packed, see `unpack()`.
#' @return An input, as `read_input()` describes it, with the `end` and `line` reached.
#' @noRd
split_delimited <- function(bytes, file, layout, whole = TRUE, packed = FALSE) {
  width <- length(layout$names)
  found <- split_columns_cpp(bytes, layout$end, layout$sep, width, whole, thread_count())
  rows <- found$rows
  lines <- seq_len(rows)
  if (length(found$skips)) {
    lines <- lines + rep(c(0L, found$skips), diff(c(1L, found$skip_rows, rows + 1L)))
  }
  if (!packed) found$columns <- lapply(found$columns, unpack, rows)
  misfits <- found$misfits
  reason <- sprintf("%d fields instead of %d", misfits$fields, width)
  reason[misfits$fields == 0L] <- "quote not closed"
  input <- list(
    file = file, columns = rlang::set_names(found$columns, layout$names), rows = rows,
    lines = lines, line_offset = layout$line, open_end = found$open_end,
    misfits = new_frame(list(row = misfits$row, reason = reason, text = misfits$text)),
    likely_decimal = if (layout$sep == ",") ".",
    end = found$end, line = layout$line + found$line_count
  )
  if (found$abandoned || length(reason) > max(input$rows / 2, 1)) {
    stop_file(file, sprintf(
      "has lines that do not fit its header on line %d: line %s (%s) and most others",
      layout$header_line %||% layout$line, input_lines(input, misfits$row[1L]), reason[1L]
    ), "Give the header a name for each column, and quote fields that hold the separator.")
  }
  last <- if (input$open_end) column_text(found$columns[[width]], max(rows - 4999L, 1L):rows)
  if (input$open_end && (rows %in% misfits$row || is_cut_short(list(values = last)))) {
    stop_truncated(file, input)
  }
  input
}

#' Whether the last value of a file without a final line end looks like the start of a longer one
#'
#' @param column Coded column, the file's last, or its end.
#' @return Flag: no other row has the last value, and it is empty, or the start of a label that
#'   recurs, or lacks the length or the decimals that all the others have.
#' @noRd
is_cut_short <- function(column) {
  text <- by_row(column)
  last <- text[length(text)]
  others <- text[-length(text)]
  if (!length(others) || last %in% others) {
    return(FALSE)
  }
  many <- length(text) >= 20L
  if (!nzchar(last)) {
    return(many)
  }
  others <- others[nzchar(others)]
  lacks <- function(size) {
    sizes <- unique(size(others))
    length(sizes) == 1L && size(last) < sizes
  }
  if (!is.na(under_either_mark(last)) && !anyNA(under_either_mark(others))) {
    decimals <- function(x) nchar(sub("^[^.,]*$|^.*[.,]", "", x))
    return(many && (lacks(nchar) || lacks(decimals)))
  }
  again <- duplicated(others)
  labels <- others[again | 2L * sum(again) >= length(others)]
  dated <- all(grepl("^[0-9]{2,4}[-/.][0-9]{2}[-/.][0-9]{2}", others, perl = TRUE))
  any(startsWith(labels, last)) || ((many || dated) && lacks(nchar))
}

#' @param file String, the file's name.
#' @param input An input from `read_input()`.
#' @return Does not return.
#' @noRd
stop_truncated <- function(file, input) {
  stop_file(
    file,
    sprintf("seems truncated: it stops part-way through line %d", input_lines(input, input$rows)),
    "Copy or export it again. If it is whole, end its last line with a line break."
  )
}
