# The first lines of text that was laid out for a printer or a terminal.

# How many lines show where the columns are.
page_lines <- 5000L

# What a writer may have counted as it padded, in the order of the core's `Measure`.
measures <- c(characters = 0L, bytes = 1L, cells = 2L, unknown = 3L)

#' Describe how the core is to read printed lines
#'
#' @param page Named list from `read_page()`.
#' @param header Integer vector, the places in it of the header's lines; perhaps empty.
#' @param cut String: at each `"separator"`, in the `"gaps"`, between `"words"`, or by `"widths"`.
#' @param from,to Numeric vectors: the places before the start and the end of each gap, or for
#'   `"widths"` of each field.
#' @param measure Integer, one of `measures`.
#' @param length Number: for `"widths"` that of a line, for `"words"` the least blanks between two.
#' @param padded Flag: lines keep their last blanks, so that a short one does not fit.
#' @return Named list of the arguments, and of the lines to pass over: `titles` and `headers`.
#' @noRd
new_printout <- function(page, header, cut = "separator", from = numeric(), to = numeric(),
                         measure = 0L, length = 0, padded = FALSE) {
  titles <- page$lines[seq_len(first_record(page, header) - 1L)]
  list(
    cut = cut, from = from, to = to, measure = measure, length = length, padded = padded,
    controls = page$controls, headers = page$lines[header],
    titles = utils::tail(grep("[A-Za-z]", setdiff(titles, page$lines[header]), value = TRUE), 20L)
  )
}

#' @inheritParams find_layout
#' @return Named list: the first `lines` that are not blank, the `number` of each and its `end` in
#'   bytes; the bytes before the `start`; and whether lines had a printer's `controls` before them.
#' @noRd
read_page <- function(bytes, whole) {
  start <- text_start(bytes)
  whole <- whole && length(bytes) <= header_bytes
  bytes <- slice_bytes_cpp(bytes, start, min(length(bytes), header_bytes))
  returns <- bytes == 13 & c(bytes[-1L], raw(1L)) != 10
  ends <- which(bytes == 10 | returns)
  if (whole) ends <- union(ends, length(bytes))
  bytes[returns] <- as.raw(10L)
  text <- rawToChar(bytes[bytes != 13])
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1L]][seq_along(ends)]
  number <- utils::head(which(grepl("[^ \t\f]", lines, useBytes = TRUE)), page_lines)
  lines <- lines[number]
  Encoding(lines) <- "UTF-8"
  lines <- sub("^\f+", "", lines, perl = TRUE)
  # A mainframe's listing starts with a 1 for a new page, and its other lines mostly with a space.
  controls <- grepl("^1($|[^0-9])", lines[1L]) && all(grepl("^[ 01+-]", lines)) &&
    any(startsWith(lines, " "))
  if (controls) lines <- substring(lines, 2L, .Machine$integer.max)
  end <- start + ends[number]
  list(lines = lines, number = number, end = end, start = start, controls = controls)
}

#' A report may have lost its first header, and the records above the second are no titles
#'
#' @inheritParams new_printout
#' @return Integer, the place in `page` of the first line to read as a record.
#' @noRd
first_record <- function(page, header) {
  after <- max(header, 0L) + 1L
  lines <- substr(utils::head(page$lines, after + 5L), 1L, 1000L)
  words <- find_words_cpp(lines, 0L)
  numeric <- grepl("[0-9]{2}", words$text, perl = TRUE)
  below <- numeric & words$line >= after
  # Such a line has numbers, and nearly all where the lines under the header have theirs.
  placed <- numeric & (words$from %in% words$from[below] | words$to %in% words$to[below])
  count <- function(kept) tabulate(words$line[kept], length(lines))
  usual <- max(stats::median(count(below)[count(below) > 0L]), 1, na.rm = TRUE)
  min(which(count(placed) >= 0.75 * pmax(count(numeric), usual) & count(placed) > 1L), after)
}

#' @inheritParams new_printout
#' @param names Character vector, the names of the columns.
#' @param ... Passed to `new_printout()`.
#' @return Named list, a layout as from `find_layout()`, with its `printout`.
#' @noRd
printed_layout <- function(page, header, names, ...) {
  first <- first_record(page, header)
  list(
    sep = " ", names = names, line = c(0L, page$number)[first],
    end = c(page$start, page$end)[first], printout = new_printout(page, header, ...)
  )
}

#' @inheritParams new_printout
#' @return Named list: the `lines` under the header that are not titles, rules or footers; and
#'   the number of the line where the header first `moved`, or `NA`.
#' @noRd
page_body <- function(page, header) {
  lines <- page$lines[seq_along(page$lines) > max(header, 0L)]
  kinds <- line_kinds_cpp(lines, new_printout(page, header, "gaps"))
  list(lines = lines[kinds == 0L], moved = page$number[max(header, 0L) + match(2L, kinds)])
}

#' @param line String.
#' @return Flag: it is a rule, such as is drawn under a header.
#' @noRd
is_rule <- function(line) {
  grepl("^(?=.*(--|==|__))[-=_+|,;: \t]+$", line, perl = TRUE, useBytes = TRUE)
}
