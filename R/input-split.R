# Text is split into columns under its layout, and every record is accounted for.

# Rows times columns. Text has a byte for each value, unless lines stop short; and a value costs
# memory however little it adds to an archive.
max_text_values <- c(always = 1e7, per_byte = 2, per_allowed_byte = 0.2)

# Why a record does not fit, by minus the number that the core gives for its fields.
record_faults <- c("quote not closed", "not aligned with the columns", "header moved")

#' @param size Number of bytes of text.
#' @param width Integer, its number of columns.
#' @param limit Number, the most bytes that its file was allowed to inflate to.
#' @return Number of rows that it may have. A row costs as much as eight values.
#' @noRd
most_rows <- function(size, width, limit = Inf) {
  min(
    max(max_text_values[["always"]], max_text_values[["per_byte"]] * size) / width,
    max_text_values[["per_allowed_byte"]] * limit / max(width, 8)
  )
}

#' @param layout Named list from `text_layout()`.
#' @return Flag: its fields have no separator.
#' @noRd
is_fixed <- function(layout) {
  !is.null(layout$printout) && layout$printout$cut != "separator"
}

#' Split text into columns
#'
#' [data.table::fread()] stops at a ragged line or pads it, and does not say which line a row came
#' from. Here every record is accounted for.
#'
#' @inheritParams find_layout
#' @param layout Named list from `text_layout()`. To go on in a later piece of the file, set its
#'   `end` to 0, its `line` to the last result's, and `header_line` to what `line` was.
#' @param bytes Raw vector of UTF-8, or the path of a file that holds nothing else.
#' @param packed Flag: columns may be packed, see `unpack()`.
#' @inheritParams most_rows
#' @return An input, as `read_input()` describes it, with the `end` and `line` reached.
#' @noRd
split_delimited <- function(bytes, file, layout, whole = TRUE, packed = FALSE, limit = Inf) {
  width <- length(layout$names)
  most <- most_rows(if (is.raw(bytes)) length(bytes) else file.size(file), width, limit)
  found <- split_columns_cpp(
    bytes, layout$end, layout$sep, width, whole, thread_count(), layout$printout, min(most, 2e9)
  )
  rows <- found$rows
  if (rows > most_rows(Inf, width, limit)) stop_inflated(file)
  lines <- seq_len(rows)
  if (length(found$skips)) {
    lines <- lines + rep(c(0L, found$skips), diff(c(1L, found$skip_rows, rows + 1L)))
  }
  if (!packed && !found$abandoned) found$columns <- lapply(found$columns, unpack, rows)
  misfits <- found$misfits
  counts <- unique(misfits$fields)
  reason <- sprintf("%d fields instead of %d", counts, width)
  reason[counts <= 0L] <- record_faults[1L - counts[counts <= 0L]]
  reason <- reason[match(misfits$fields, counts)]
  input <- list(
    file = file, columns = rlang::set_names(found$columns, layout$names), rows = rows,
    lines = lines, line_offset = layout$line, open_end = found$open_end,
    misfits = new_frame(list(row = misfits$row, reason = reason, text = misfits$text)),
    likely_decimal = if (layout$sep == ",") ".",
    end = found$end, line = layout$line + found$line_count
  )
  check_split(input, layout, found)
  if (input$open_end) check_last_row(input, is_fixed(layout))
  input
}

#' @param input An input from `split_delimited()`.
#' @inheritParams split_delimited
#' @param found Named list from `split_columns_cpp()`.
#' @return `NULL`, invisibly, unless reading was given up or the layout is plainly wrong.
#' @noRd
check_split <- function(input, layout, found) {
  file <- input$file
  reason <- input$misfits$reason
  line <- function(misfit) input_lines(input, input$misfits$row[misfit])
  if (found$too_long) {
    stop_file(
      file, sprintf("has a record beyond the limit of 10 MB on line %s", line(length(reason))),
      "Check that it has a line for each record.", "limit"
    )
  }
  moved <- match(record_faults[3L], reason)
  if (!is.na(moved)) stop_moved(file, line(moved))
  if (found$abandoned && !length(reason)) {
    stop_file(
      file, sprintf("has short lines under %s columns", format_count(length(layout$names))),
      "Check that it is the right file, or export it as CSV.", "limit"
    )
  }
  if (found$abandoned || length(reason) > max(input$rows / 2, 1)) {
    given <- identical(layout$printout$cut, "widths")
    header <- paste("its header on line", layout$header_line %||% layout$line)
    stop_file(file, sprintf(
      "has lines that do not fit %s: line %s (%s) and most others",
      if (given) "`widths`" else header, line(1L), reason[1L]
    ), if (is_fixed(layout)) {
      "Give `widths`, the width of every column to the end of the line."
    } else {
      "Give the header a name for each column, and quote fields that hold the separator."
    })
  }
}

#' @param input An input from `split_delimited()` whose last line has no line end.
#' @param fixed Flag: its lines may stop before their last column.
#' @return `NULL`, invisibly, unless that line looks cut short.
#' @noRd
check_last_row <- function(input, fixed) {
  rows <- input$rows
  columns <- input$columns
  places <- length(columns)
  if (fixed) places <- c(places, max(which(nzchar(vapply(columns, column_text, "", rows))), 1L))
  cut <- function(column) {
    is_cut_short(list(values = column_text(column, max(rows - 4999L, 1L):rows)))
  }
  if (rows %in% input$misfits$row || any(vapply(columns[places], cut, NA))) {
    stop_truncated(input$file, input)
  }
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

#' @inheritParams stop_truncated
#' @param line Number of the line on which the header comes again.
#' @return Does not return.
#' @noRd
stop_moved <- function(file, line) {
  stop_file(
    file, sprintf("moves its columns on line %d, where its header comes again", line),
    "Print every page alike (UNIFORM, in SAS), or export it as CSV."
  )
}
