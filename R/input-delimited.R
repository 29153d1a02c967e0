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
#' @param fields Number of fields after which no further record is read.
#' @return Named list: `records`, a list of character vectors without empty records or trailing
#'   empty fields; for each its `width`, first `line`, `last_line` and `end` in bytes; `open_end`.
#' @noRd
split_records <- function(bytes, sep, most = .Machine$integer.max, whole = TRUE, fields = Inf) {
  found <- split_records_cpp(bytes, text_start(bytes), sep, most, whole, fields)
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
#' @return Named list: `sep`, the header's `names`, the `line` on which it ends, its `end` in bytes,
#'   and how many of `wanted` it `matched`.
#' @noRd
find_layout <- function(bytes, file, wanted = character(), sep = NULL, whole = TRUE) {
  # A sample of bounded size, however long the lines are.
  if (length(bytes) > header_bytes) {
    bytes <- readBin(bytes, "raw", header_bytes)
    whole <- FALSE
  }
  layouts <- lapply(sep %||% field_separators, function(sep) {
    top <- split_records(bytes, sep, header_search, whole, 1e5)
    if (!length(top$records)) {
      return(list(score = -1))
    }
    header <- find_header(top$records, wanted)
    width <- usual_width(top$width)
    even <- if (width > 1L) mean(top$width == width) + 1e-6 * width else 0
    list(
      sep = sep, names = top$records[[header$index]], line = top$last_line[header$index],
      end = top$end[header$index], matched = header$matched, score = 2 * header$matched + even
    )
  })
  layout <- layouts[[which.max(vapply(layouts, `[[`, 0, "score"))]]
  if (is.null(layout$sep)) {
    where <- if (!whole) " in its first megabyte"
    stop_file(file, paste0("has no header", where), "Check that it is the right file.")
  }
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
