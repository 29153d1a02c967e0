# Which rows of a strip hold values, and which are headers, captions and notes. A row in doubt is
# kept as values, where it is then refused by its line.

#' @inheritParams strip_blocks
#' @return Logical vector, for each row of the grid.
#' @noRd
is_body_row <- function(grid, strip, top) {
  kinds <- grid$kinds[, setdiff(strip$columns, strip$anchor), drop = FALSE]
  counts <- lapply(cell_kinds[-1L], function(kind) rowSums(kinds == kind))
  text <- grid$cells[, strip$anchor]
  starts <- label_starts(text)
  after <- seq_along(text) > top
  numbers <- counts$whole + counts$number
  body <- after & !is.na(starts)
  # A year among ages is a caption.
  dated <- starts > 1500 & !counts$number & (!numbers | strip$axis != "duration")
  if (!strip$axis %in% c("year", "birth_year")) body[dated] <- FALSE
  worded <- which(body & !numbers & counts$text == 1L & !counts$mark)
  body[worded] <- !is_numbered_note(grid, worded, strip)
  doubtful <- which(after & numbers > 0L & is.na(starts))
  sparse <- numbers[doubtful] < max(numbers[body], 0L)
  doubtful <- doubtful[!is_beside_table(grid, strip, doubtful, body, sparse)]
  # Under a label that is given once, a row has only its other keys.
  keyed <- after & !nzchar(text) & counts$text > 0L & counts$mark >= pmax(counts$text - 1L, 1L)
  body[doubtful] <- TRUE
  body | (keyed & c(FALSE, utils::head(body, -1L)) & !numbers)
}

#' @inheritParams strip_blocks
#' @param rows Integer vector, rows with a label and one text.
#' @return Logical vector: the text is a sentence, so the label is the number of a footnote.
#' @noRd
is_numbered_note <- function(grid, rows, strip) {
  cells <- grid$cells[rows, setdiff(strip$columns, seq_len(strip$anchor)), drop = FALSE]
  rowSums(array(grepl("\\p{L}{3}.* \\p{L}", cells, perl = TRUE), dim(cells))) > 0L
}

#' @param cells Character vector, a row.
#' @return Flag: it numbers the columns, as printed tables do under their headers.
#' @noRd
counts_columns <- function(cells) {
  cells <- gsub("[()]", "", cells[nzchar(cells)])
  length(cells) > 2L && identical(cells, as.character(seq_along(cells)))
}

#' @inheritParams strip_blocks
#' @param rows Integer vector, rows that have numbers but no label.
#' @param body Logical vector, the rows of the grid that have both.
#' @param sparse Logical vector: the row has fewer numbers than those of the table.
#' @return Logical vector: it is a header, a caption or a note.
#' @noRd
is_beside_table <- function(grid, strip, rows, body, sparse) {
  text <- grid$cells[rows, strip$anchor]
  seen <- cumsum(body)[rows]
  named <- look_up(sheet_words(text), text)$column %in% table_axes
  cells <- grid$cells[rows, setdiff(strip$columns, strip$anchor), drop = FALSE]
  years <- array(cells %in% 1600:2300, dim(cells))
  kinds <- grid$kinds[rows, setdiff(strip$columns, strip$anchor), drop = FALSE]
  valued <- rowSums(kinds == cell_kinds[["number"]]) > 0L
  dated <- rowSums(is_number_kind(kinds) & !years) == 0L
  follows <- c(FALSE, body)[rows] & c(0L, diff(grid$lines))[rows] == 1L
  precedes <- c(body[-1L], FALSE)[rows]
  wordy <- nzchar(text) & !grepl("[0-9]", text)
  heads <- !valued & seen < sum(body) & (seen == 0L | named | (!nzchar(text) & !follows) | dated)
  # Many rows of one word are totals, or labels that are not understood.
  alone <- !duplicated(text) & !duplicated(text, fromLast = TRUE)
  noted <- wordy & alone & ((dated & !follows) | (sparse & !follows & !precedes))
  heads | noted | grepl("(?i)^(sources?|notes?|quelle|fuente)\\b|\\p{L}:", text, perl = TRUE)
}
