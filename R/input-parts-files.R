data_file_pattern <- "[.]((csv|tsv|psv)([.](gz|bz2|xz))?|parquet|pq)$"

#' @param source Any value: paths of files and folders, or patterns with `*`.
#' @return Character vector, the full path of each file.
#' @noRd
find_files <- function(source) {
  if (!is.character(source) || !length(source) || anyNA(source)) {
    stop_argument(
      class(source)[1L], "paths of files or folders, or a DBI connection", "source",
      "For a data frame, use as_portfolio()."
    )
  }
  if (any(!file.exists(source) & grepl("://|(password|pwd) *=", source, ignore.case = TRUE))) {
    stop_lexi(c(
      "{.arg source} looks like an address or a connection string, and is not repeated here.",
      i = "Give local files, or a connection from {.fn DBI::dbConnect}."
    ), "argument")
  }
  files <- unlist(lapply(unname(source), function(path) {
    if (dir.exists(path)) {
      return(folder_files(path))
    }
    matches <- if (!file.exists(path)) sort(Sys.glob(path), method = "radix")
    if (length(matches)) matches else path
  }))
  empty <- utils::file_test("-f", files) & !file.size(files)
  files[!empty] <- vapply(files[!empty], check_file, "")
  files <- normalizePath(files)
  twice <- duplicated(sub("[.](gz|bz2|xz)$", "", files))
  if (any(twice)) {
    stop_file(
      files[twice][1L], "is among the files twice, as it is or compressed",
      "Its records would count double. Name each file once."
    )
  }
  files
}

#' @param folder String.
#' @return Character vector, the paths of its files of records in a locale-free order.
#' @noRd
folder_files <- function(folder) {
  names <- sort(list.files(folder), method = "radix")
  names <- names[!grepl("^(_|~|readme)", names, ignore.case = TRUE)]
  paths <- file.path(folder, names)
  named <- function(pattern) grepl(pattern, names, ignore.case = TRUE) & !dir.exists(paths)
  taken <- named(data_file_pattern)
  likely <- named("[.](txt|dat|gz|bz2|xz|xlsx?)$")
  if (!any(taken)) taken <- likely
  if (!any(taken)) {
    stop_file(
      folder, "holds no CSV or Parquet file", "Folders inside it are not searched: name them."
    )
  }
  left <- names[!taken & (likely | dir.exists(paths) | named("[.]zip$"))]
  if (length(left)) {
    inform_lexi(c(
      "Passed over in {.file {folder}}: {first_few(left)}.",
      i = "If they hold records, name every file in {.arg source}."
    ), "file")
  }
  paths[taken]
}

#' @param file String from `find_files()`.
#' @param wanted Character vector of names that the header should have.
#' @param options Named list of the user's `sheet`, `sep`, `encoding` and `tz`.
#' @return A source, or `NULL` if the file is blank.
#' @noRd
describe_file <- function(file, wanted, options) {
  source <- list(
    file = file, label = file, size = file.size(file), changed = as.double(file.mtime(file)),
    format = check_format_options(file, NULL, NULL, NULL), tz = options$tz
  )
  if (!source$size) {
    return(NULL)
  }
  if (source$format == "text") {
    check_format_options(file, NULL, options$sep, options$encoding)
    text <- describe_text(file, wanted, options$sep, options$encoding)
    return(if (!is.null(text)) c(source, text, list(names = text$layout$names)))
  }
  if (source$format == "workbook") {
    source[c("sheet", "wanted")] <- list(options$sheet, wanted)
    return(c(source, list(names = input_names(read_input(file, wanted, options$sheet)))))
  }
  need_package("nanoparquet", "read a Parquet file")
  about <- reading_file(file, nanoparquet::read_parquet_metadata(file))
  column <- about$schema$r_col
  c(source, list(
    names = about$schema$name[!is.na(column) & !duplicated(column)],
    groups = as.double(about$row_groups$num_rows)
  ))
}

#' @inheritParams piece_bytes
#' @return List of parts from `new_part()`.
#' @noRd
file_parts <- function(source, rows) {
  if (source$format == "text") {
    return(text_parts(source, rows))
  }
  sizes <- source$groups
  if (length(sizes) < 2L || is.null(row_group_reader())) {
    return(list(new_part(source)))
  }
  rows <- min(rows, max_part_cells / length(source$names))
  runs <- split(seq_along(sizes) - 1L, (cumsum(sizes) - sizes / 2) %/% rows)
  lapply(unname(runs), function(groups) new_part(source, groups = groups))
}

#' nanoparquet has this function but does not export it; without it, each file is one part
#'
#' @return Function of a file and a row group, or `NULL`.
#' @noRd
row_group_reader <- function() {
  get0("read_parquet_row_group", asNamespace("nanoparquet"), inherits = FALSE)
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
#' @return As `read_text_range()` for a range of text; otherwise `NULL`.
#' @noRd
read_part <- function(part, rows, use) {
  source <- part$source
  if (source$format != "database") check_unchanged(source, timed = FALSE)
  if (source$format == "text") {
    if (source$ranged) {
      return(read_text_range(part, use))
    }
    return(read_text_stream(source, rows, use))
  }
  use(switch(source$format,
    database = frame_input(part$frame),
    workbook = read_input(source$file, source$wanted, source$sheet),
    parquet = if (is.null(part$groups)) {
      read_parquet_input(source$file, source$tz, max_file_bytes)
    } else {
      read_row_groups(source, part$groups)
    }
  ))
  NULL
}

#' @inheritParams piece_bytes
#' @param columns Character vector, those of a database to read.
#' @return An input of the source's first records, as `read_input()` describes it.
#' @noRd
sample_source <- function(source, columns, rows = 5000) {
  input <- NULL
  keep <- function(piece) input <<- piece
  switch(source$format,
    database = read_database(source, columns, rows, function(get) keep(frame_input(get())), TRUE),
    text = read_text_stream(source, rows, keep, once = TRUE),
    read_part(file_parts(source, rows)[[1L]], rows, keep)
  )
  input
}

#' @inheritParams piece_bytes
#' @param groups Integer vector of row groups, from 0.
#' @return An input, as `read_input()` describes it.
#' @noRd
read_row_groups <- function(source, groups) {
  file <- source$file
  rows <- sum(source$groups[groups + 1L])
  check_parquet_cells(file, rows * length(source$names))
  data <- stack_frames(reading_file(file, lapply(groups, row_group_reader(), file = file)))
  if (nrow(data) != rows) stop_damaged(file)
  parquet_input(data, file, source$tz)
}

#' @param sources List of sources.
#' @return Character vector: the names of the files, with their folders if they need them to differ.
#' @noRd
source_labels <- function(sources) {
  labels <- vapply(sources, `[[`, "", "label")
  if (anyDuplicated(basename(labels))) labels else basename(labels)
}
