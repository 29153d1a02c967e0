# Delimited text in pieces that end where records do. A plain file is cut into ranges of bytes that
# workers read on their own; one that is compressed or in UTF-16 can only be read from its start.

# How far beyond a cut the end of its record is looked for.
max_record_bytes <- 2^20

max_piece_bytes <- 2^26

#' Read the top of a text file
#'
#' @param file String from `check_file()`.
#' @param wanted Character vector of names that the header should have.
#' @param sep,encoding Strings, or `NULL` to detect them.
#' @inheritParams read_input
#' @return Named list, or `NULL` if the file is blank: the `layout`; the `encoding`, if it is known;
#'   `wide`, the name of UTF-16 or UTF-32; `start`, the bytes before the first record (of UTF-8, if
#'   it is wide); `ranged`, whether it can be read from anywhere; `line_bytes`, a line's mean size;
#'   and `sheet`.
#' @noRd
describe_text <- function(file, wanted, sep, encoding, sheet = NULL, widths = NULL) {
  content <- open_content(file, sheet, needed = header_bytes + 2)
  on.exit(content$close())
  bytes <- content$read(header_bytes)
  whole <- length(bytes) < header_bytes
  encoding <- marked_encoding(bytes) %||% encoding
  wide <- if (isTRUE(grepl("^(UTF-?(16|32)|UCS)", toupper(encoding)))) encoding
  if (!is.null(wide)) {
    bytes <- to_utf8(finish_character(bytes, content$read, wide), wide, file)
    encoding <- "UTF-8"
  }
  if (whole && !length(grepRaw("[^\t\r\n ]", bytes, offset = text_start(bytes) + 1))) {
    return(NULL)
  }
  if (!whole) bytes <- slice_bytes_cpp(bytes, 0, line_start_cpp(bytes, length(bytes) - 2^16))
  layout <- text_layout(decode_bytes(bytes, file, encoding), file, wanted, sep, widths, whole)
  start <- 0
  for (line in seq_len(layout$line)) start <- line_start_cpp(bytes, start + 1)
  lines <- count_lines(bytes) - layout$line
  list(
    layout = layout, encoding = encoding, wide = wide, start = start, sheet = sheet,
    ranged = is.null(file_compression(file)) && is.null(wide),
    line_bytes = max(length(bytes) - start, 1) / max(lines, 1)
  )
}

#' @param bytes Raw vector of UTF-16 or UTF-32, just given by `read`.
#' @inheritParams for_each_piece
#' @param wide String, the encoding.
#' @return `bytes`, with the second half of a surrogate pair if they end in its first.
#' @noRd
finish_character <- function(bytes, read, wide) {
  high <- as.integer(bytes[max(length(bytes) - endsWith(toupper(wide), "BE"), 0)])
  paired <- !grepl("32", wide, fixed = TRUE) && isTRUE(high %in% 0xd8:0xdb)
  if (paired) c(bytes, read(2L)) else bytes
}

#' @param source Named list from `describe_file()`.
#' @param rows Number of rows wanted in a piece.
#' @return Number of bytes that hold about as many.
#' @noRd
piece_bytes <- function(source, rows) {
  min(ceiling(rows * source$line_bytes), max_piece_bytes)
}

#' @inheritParams piece_bytes
#' @return List of parts from `new_part()`: ranges of bytes, if the text can be read from anywhere.
#' @noRd
text_parts <- function(source, rows) {
  if (!source$ranged) {
    return(list(new_part(source)))
  }
  count <- max(round((source$size - source$start) / piece_bytes(source, rows)), 1)
  cuts <- round(seq(source$start, source$size, length.out = count + 1))
  lapply(seq_len(count), function(k) new_part(source, cuts[k], cuts[k + 1L], placed = k == 1L))
}

#' @param part Named list from `new_part()`.
#' @param use Function of an input from `text_input()`.
#' @return Two numbers: the bytes before the part's first record, and before the next part's.
#' @noRd
read_text_range <- function(part, use) {
  source <- part$source
  from <- part$from
  if (!part$placed) {
    from <- from - 1 + line_start_cpp(read_stored_bytes(source$file, max_record_bytes, from - 1), 1)
  }
  least <- max(part$to - from, 0)
  bytes <- read_stored_bytes(source$file, min(least + max_record_bytes, source$size - from), from)
  end <- find_cut(bytes, least, source, from + length(bytes) == source$size)
  bytes <- slice_bytes_cpp(bytes, 0, end)
  use(text_input(bytes, source, part$line))
  from + c(0, end)
}

#' @inheritParams read_text_range
#' @inheritParams piece_bytes
#' @param once Flag: stop after the first piece.
#' @return `NULL`.
#' @noRd
read_text_stream <- function(source, rows, use, once = FALSE) {
  file <- source$file
  size <- piece_bytes(source, rows)
  # Reading ahead keeps the last piece large enough to show whether it was cut short.
  ahead <- 1.5 * size + max_record_bytes
  needed <- if (once) 4 * (source$start + ahead) else Inf
  content <- open_content(file, source$sheet, needed = needed)
  on.exit(content$close())
  left <- most_rows(Inf, length(source$layout$names), inflation_limit(file))
  wide <- source$wide
  line <- source$layout$line
  skip <- source$start
  bytes <- raw()
  ended <- FALSE
  repeat {
    while (!ended && length(bytes) < skip + ahead) {
      more <- content$read(4 * ceiling((skip + ahead - length(bytes)) / 4))
      if (!is.null(wide)) more <- finish_character(more, content$read, wide)
      ended <- !length(more)
      if (!is.null(wide)) more <- to_utf8(more, wide, file, line * (skip == 0) + count_lines(bytes))
      bytes <- c(bytes, more)
    }
    if (skip) bytes <- slice_bytes_cpp(bytes, skip, length(bytes))
    skip <- 0
    # A short rest goes with the piece before it.
    end <- find_cut(bytes, ifelse(length(bytes) < 1.5 * size, length(bytes), size), source, ended)
    input <- text_input(slice_bytes_cpp(bytes, 0, end), source, line)
    bytes <- slice_bytes_cpp(bytes, end, length(bytes))
    line <- input$line
    left <- left - input$rows
    if (left < 0) stop_inflated(file)
    use(input)
    if (once || (ended && !length(bytes))) break
  }
}

#' @param bytes Raw vector that starts with a record.
#' @param least Number of bytes that the piece should have.
#' @inheritParams piece_bytes
#' @param ended Flag: `bytes` run to the end of the file.
#' @return Number of bytes in the piece.
#' @noRd
find_cut <- function(bytes, least, source, ended) {
  layout <- source$layout
  end <- if (is_fixed(layout) && least > 0) {
    line_start_cpp(bytes, least)
  } else {
    record_start_cpp(bytes, least, layout$sep, length(layout$names))
  }
  if (end == length(bytes) && !ended) {
    stop_file(
      source$file, "has a record longer than the limit of 1 MB",
      "Check that it has a line for each record.", "limit"
    )
  }
  end
}

#' @param bytes Raw vector of whole records, as the file encodes them.
#' @inheritParams piece_bytes
#' @param line Number of lines before them.
#' @return An input from `split_delimited()`, with the counts of `wide` and `invalid` characters
#'   from which the encoding of the whole file follows.
#' @noRd
text_input <- function(bytes, source, line) {
  census <- if (is.null(source$encoding)) byte_census_cpp(bytes)
  if (is.null(census) || census$invalid || census$first_zero < length(bytes)) {
    bytes <- decode_bytes(bytes, source$file, source$encoding, line)
  }
  layout <- source$layout
  layout[c("header_line", "line", "end")] <- list(layout$line, as.double(line), 0)
  c(split_delimited(bytes, source$file, layout, packed = TRUE), census[c("wide", "invalid")])
}
