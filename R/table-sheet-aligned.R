# Text whose columns are aligned by spaces, as in the Human Mortality Database and printed reports.

# The most lines whose cells are placed one by one: titles, headers, and rows with gaps.
max_placed_lines <- 20000L

# A space within a label, as in "100 and over", "1 - 4" and "under 1".
label_spaces <- paste0(
  "(?i)(?<=[0-9+]) (?=(?:years?|yrs|ans?|jahre?|and|or|et|ou|und|to)\\b|- [0-9]+ )|",
  "(?<=[~ ]and|[~ ]or|[~ ]et|[~ ]ou|[~ ]und|[~ ]to|under|years|year|ans|<) ",
  "(?=over|older|above|more|plus|mehr|and|or|et)|(?<=[0-9] -|[0-9] to|under|<) (?=[0-9]+ )"
)

#' @param bytes Raw vector of UTF-8.
#' @return Named list: `records`, `line` and `open_end`, as `split_records()` gives them.
#' @noRd
aligned_records <- function(bytes) {
  connection <- rawConnection(bytes)
  on.exit(close(connection))
  readBin(connection, "raw", text_start(bytes))
  lines <- readLines(connection, warn = FALSE, encoding = "UTF-8")
  open_end <- !bytes[length(bytes)] %in% charToRaw("\r\n")
  line <- which(grepl("[^-=_ \t\f]", lines, perl = TRUE, useBytes = TRUE))
  check_table_size(max(nchar(lines, "bytes"), 0), max_file_columns, "characters in a line")
  lines <- blank_leaders(gsub("[\t\f\u00a0]", " ", lines[line], perl = TRUE))
  valued <- is_value_line(lines)
  cells <- split_at_spaces(lines, valued)
  # A note may end in numbers too, but is not set in columns.
  worded <- grepl("[A-Za-z]{2}", lines, perl = TRUE, useBytes = TRUE)
  if (any(valued) && mean(worded[valued]) < 0.5) {
    odd <- which(worded & lengths(cells) != usual_width(lengths(cells)[valued]))
    valued[odd[!grepl("  .*  |^ *[0-9]+ [.0-9]", lines[odd])]] <- FALSE
  }
  width <- if (any(valued)) max(lengths(cells[valued])) else 0L
  odd <- which(!valued | lengths(cells) != width)
  if (any(valued)) {
    check_table_size(length(odd), max_placed_lines, "lines that do not fill every column")
    full <- utils::head(which(valued & lengths(cells) == width), header_search)
    spans <- lapply(full, function(row) text_spans(lines[row], cells[[row]]))
    columns <- list(
      from = do.call(pmin, lapply(spans, `[[`, "from")),
      to = do.call(pmax, lapply(spans, `[[`, "to")),
      padded = any(grepl("  ", lines[full], fixed = TRUE))
    )
    check_table_size(length(odd) * as.numeric(width), max_table_cells, "cells to align")
    cells[odd] <- Map(place_cells, lines[odd], cells[odd], valued[odd], list(columns), line[odd])
  }
  list(records = cells, line = line, open_end = open_end)
}

#' @param lines Character vector.
#' @return `lines`, with spaces for the dots that follow a label.
#' @noRd
blank_leaders <- function(lines) {
  gsub("\\.(?=\\.{3})|(?<=\\.{3})\\.|(?<=\\.)\\.(?=\\.{2})|(?<=\\.{2})\\.(?=\\.)", " ", lines,
    perl = TRUE
  )
}

#' @inheritParams blank_leaders
#' @return Logical vector: it starts with two numbers; or it ends in a label and a value, and is
#'   no sentence.
#' @noRd
is_value_line <- function(lines) {
  valued <- grepl('^ *"?[0-9][-+0-9]*"? +[-.]?[0-9][-+.,0-9eE]*( |$)', lines, perl = TRUE)
  ends <- substring(lines[!valued], nchar(lines[!valued]) - 200L)
  last <- "[0-9][^ ]*( [a-z]+){0,3} +[-.:0-9][-+.,0-9eE%]*( ?[a-z*])? *$"
  valued[!valued] <- grepl(last, ends, perl = TRUE) &
    !grepl("\\p{L}[,:]? (1[6-9]|2[0-2])[0-9]{2}( ?-? ?[0-9]{2,4})? *$", ends, perl = TRUE) &
    !grepl("(\\p{L}{2,}[,:;.]? ){4}|[0-9\\p{L}]:", ends, perl = TRUE)
  valued
}

#' @inheritParams blank_leaders
#' @param valued Logical vector from `is_value_line()`.
#' @return List of character vectors, the cells of each line.
#' @noRd
split_at_spaces <- function(lines, valued) {
  lines <- gsub("^ +|(?<! ) +$", "", lines, perl = TRUE)
  # One space groups thousands only where two or more always part the columns.
  apart <- "[0-9.] (?![0-9]{3}(?![0-9]))[-.0-9]|[.,][0-9]+ [0-9]|[0-9]{4} [0-9]"
  grouped <- all(grepl("  ", lines[valued], fixed = TRUE)) &&
    !any(grepl(apart, lines[valued], perl = TRUE))
  narrow <- !valued | !grouped
  lines[!narrow] <- gsub("  +", "\t", lines[!narrow], perl = TRUE)
  worded <- narrow & grepl("[<a-zA-Z]| - ", lines, perl = TRUE)
  lines[worded] <- gsub(label_spaces, "\f", lines[worded], perl = TRUE)
  lines[narrow] <- gsub('"[^"]*"(*SKIP)(*FAIL)| +', "\t", lines[narrow], perl = TRUE)
  lines[worded] <- gsub("\f", " ", lines[worded], fixed = TRUE)
  tabs <- nchar(lines, "bytes") - nchar(gsub("\t", "", lines, fixed = TRUE), "bytes")
  check_table_size(sum(tabs + 1), max_table_fields, "fields")
  strsplit(gsub('"', "", lines, fixed = TRUE), "\t", fixed = TRUE)
}

#' @param line String.
#' @param cells Character vector, its pieces in order.
#' @return Named list of integer vectors: the characters `from` and `to` which each runs.
#' @noRd
text_spans <- function(line, cells) {
  filled <- which(!utf8ToInt(line) %in% utf8ToInt(' "'))
  sizes <- nchar(gsub(" ", "", cells, fixed = TRUE))
  ends <- cumsum(sizes)
  list(from = filled[pmin(ends - sizes + 1L, length(filled))], to = filled[pmax(ends, 1L)])
}

#' Put the words of a header, or the values of a row with gaps, in the columns above or under them
#'
#' @inheritParams text_spans
#' @param valued Flag: it is a row of values.
#' @param columns Named list, as from `text_spans()`: where the columns are, and a flag
#'   `padded`, without which a value's place says nothing.
#' @param number Integer, the line's number.
#' @return Character vector, a cell for each column; or the whole line, if it is a title or a note.
#' @noRd
place_cells <- function(line, cells, valued, columns, number) {
  width <- length(columns$from)
  if (!valued) {
    cells <- header_phrases(line, cells, width)
    if (length(cells) == width || (length(cells) == 1L && !startsWith(line, "    "))) {
      return(cells)
    }
  }
  spans <- text_spans(line, cells)
  bounds <- (columns$to[-width] + columns$from[-1L]) / 2
  column <- findInterval((spans$from + spans$to) / 2, cummax(bounds)) + 1L
  if (valued && (anyDuplicated(column) || !columns$padded)) {
    stop_faulty("At line {number}, the values are not under the columns of the other lines.")
  }
  placed <- character(max(column))
  placed[unique(column)] <- vapply(split(cells, column), paste, "", collapse = " ")
  placed
}

#' @inheritParams text_spans
#' @param width Integer, the number of columns.
#' @return Character vector: its words if there is one for each column, else the phrases that wider
#'   spaces part; but a title stays whole.
#' @noRd
header_phrases <- function(line, cells, width) {
  phrases <- strsplit(trimws(line), "  +", perl = TRUE)[[1L]]
  titled <- nchar(phrases[1L]) > 30L && !startsWith(line, "    ")
  worded <- length(phrases) != width && length(cells) == width
  if (worded && (names_an_axis(cells) || (length(phrases) > 1L && !titled))) {
    return(cells)
  }
  if (titled) paste(phrases, collapse = " ") else phrases
}

#' @param words Character vector.
#' @return Flag: one of them is the name of an axis.
#' @noRd
names_an_axis <- function(words) {
  any(bare_header(words) %in% unlist(column_synonyms[table_axes]))
}
