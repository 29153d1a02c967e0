# A file as a source: its description, its parts, and the reading of one.

#' @param found Named list, one file from `find_files()`.
#' @param wanted Character vector of names that the header should have.
#' @param options Named list of the user's `sheet`, `sep`, `encoding`, `widths` and `tz`.
#' @return A source, or `NULL` if the file is blank. Its `names` end with the keys of its path.
#' @noRd
describe_file <- function(found, wanted, options) {
  file <- found$file
  if (!file.size(file)) {
    return(NULL)
  }
  source <- c(found, list(
    label = file, size = file.size(file), changed = as.double(file.mtime(file)),
    format = file_kind(file, options$sheet), tz = options$tz,
    wanted = own_columns(wanted, found$keys)
  ))
  own <- options_for(source$format, options)
  about <- switch(source$format,
    text = {
      check_text_options(own$sep, own$encoding, own$widths)
      text <- describe_text(file, source$wanted, own$sep, own$encoding, own$sheet, own$widths)
      if (!is.null(text)) c(text, list(names = text$layout$names))
    },
    parquet = describe_parquet(file, wanted),
    {
      input <- read_input(file, source$wanted, own$sheet, NULL, own$encoding, source$tz)
      list(
        sheet = own$sheet, encoding = own$encoding, names = input_names(input),
        codebook = input_codebook(input)
      )
    }
  )
  if (!is.null(about)) {
    about$names <- c(about$names, added_keys(found$keys, about$names))
    c(source, about)
  }
}

#' @inheritParams describe_file
#' @inheritParams added_keys
#' @return Those of `wanted` that the path does not give.
#' @noRd
own_columns <- function(wanted, keys) {
  wanted[!lengths(find_names(wanted, as.character(names(keys))))]
}

#' @param format String from `file_kind()`.
#' @inheritParams describe_file
#' @return Those of `options` that are for such a file, in a set that may have others.
#' @noRd
options_for <- function(format, options) {
  options[c(
    if (format %in% c("text", "workbook", "archive")) "sheet",
    if (format == "text") c("sep", "encoding", "widths"),
    if (format %in% statistical_kinds) "encoding"
  )]
}

#' @inheritParams read_parquet_input
#' @return Named list, as from `parquet_names()`, with the number of rows in each of its `groups`.
#' @noRd
describe_parquet <- function(file, wanted) {
  footer <- parquet_footer(file)
  columns <- parquet_names(footer)
  check_not_nested(wanted, columns, file)
  check_codecs(footer, footer$flat[unlist(find_names(wanted, columns$names))])
  check_parquet_cells(file, sum(footer$rows) * length(footer$flat), "in_parts")
  c(columns, list(groups = footer$rows))
}

#' @inheritParams piece_bytes
#' @return List of parts from `new_part()`.
#' @noRd
file_parts <- function(source, rows) {
  if (source$format == "text") {
    return(text_parts(source, rows))
  }
  sizes <- source$groups
  if (length(sizes) < 2L) {
    return(list(new_part(source)))
  }
  rows <- min(rows, max_part_cells / length(source$names))
  runs <- split(seq_along(sizes) - 1L, (cumsum(sizes) - sizes / 2) %/% rows)
  lapply(unname(runs), function(groups) new_part(source, groups = groups))
}

#' @inheritParams piece_bytes
#' @param timed Flag: compare the time of the last change too, which a worker's copy need not keep.
#' @return `NULL`, invisibly, if the file is as it was when it was opened.
#' @noRd
check_unchanged <- function(source, timed = TRUE) {
  file <- source$file
  size <- file.size(file)
  if (is.na(size)) {
    stop_file(file, "cannot be found", "Put it back, or open the portfolio again.", "source")
  }
  if (size != source$size || (timed && as.double(file.mtime(file)) != source$changed)) {
    stop_file(file, "has changed since it was opened", "Call open_portfolio() again.", "source")
  }
}

#' Pass the records of a part to a function, in one input or several
#'
#' @inheritParams read_text_range
#' @inheritParams piece_bytes
#' @param columns Character vector, those that are needed. Only Parquet leaves the others unread.
#' @return As `read_text_range()` for a range of text; otherwise `NULL`.
#' @noRd
read_part <- function(part, rows, use, columns = part$source$names) {
  source <- part$source
  if (source$format != "database") check_unchanged(source, timed = FALSE)
  keyed <- function(input) {
    use(with_codebook(with_partitions(input, source[["keys"]]), source[["shared_codebook"]]))
  }
  if (source$format == "text") {
    if (source$ranged) {
      return(read_text_range(part, keyed))
    }
    return(read_text_stream(source, rows, keyed))
  }
  keyed(switch(source$format,
    database = frame_input(part$frame),
    parquet = read_row_groups(source, part$groups, columns),
    read_input(source$file, source$wanted, source$sheet, NULL, source$encoding, source$tz)
  ))
  NULL
}

#' @inheritParams piece_bytes
#' @inheritParams read_part
#' @return An input of the source's first records, as `read_input()` describes it.
#' @noRd
sample_source <- function(source, columns, rows = 5000) {
  input <- NULL
  keep <- function(piece) input <<- piece
  keyed <- function(piece) keep(with_partitions(piece, source[["keys"]]))
  switch(source$format,
    database = read_database(source, columns, rows, function(get) keep(frame_input(get())), TRUE),
    text = read_text_stream(source, rows, keyed, once = TRUE),
    read_part(file_parts(source, rows)[[1L]], rows, keep, columns)
  )
  input
}

#' @inheritParams sample_source
#' @param groups Integer vector of row groups, from 0; or `NULL` for all.
#' @return An input, as `read_input()` describes it.
#' @noRd
read_row_groups <- function(source, groups, columns) {
  footer <- parquet_footer(source$file)
  if (!identical(footer$rows, source$groups)) stop_damaged(source$file)
  fields <- footer$flat[footer$name[footer$flat] %in% columns]
  groups <- (groups %||% (seq_along(footer$rows) - 1L)) + 1L
  parquet_input(footer, fields, groups, source$tz, source[["wanted"]])
}

#' @param sources List of sources, or from `find_files()`.
#' @return Character vector: the names of the files, with their folders if they need them to differ.
#' @noRd
source_labels <- function(sources) {
  labels <- vapply(sources, function(source) source[["label"]] %||% source$file, "")
  if (anyDuplicated(basename(labels))) labels else basename(labels)
}
