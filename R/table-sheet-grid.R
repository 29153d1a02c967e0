# From a file to a grid, which is a named list: `cells`, a character matrix of trimmed text with no
# empty row; `lines` and `places`, where each row is in the file, as a number and in words;
# `numbers`, a function from columns of text to numbers as this file writes them; a flag `guarded`,
# set where labels may have come through guard_text(); and the name of its `sheet`, if any.

# The most sheets that are searched for a table.
max_searched_sheets <- 200L

#' @param records Named list: `records` and `line`, as from `split_records()`; for text also `sep`
#'   and `open_end`.
#' @param reading Named list from `reading_options()`.
#' @param file String, the file's name.
#' @return Named list, a grid.
#' @noRd
records_grid <- function(records, reading, file) {
  widths <- lengths(records$records)
  if (!length(widths)) stop_file(file, "has no rows", "Check that it is the right file or sheet.")
  check_table_size(length(widths) * as.numeric(max(widths)), max_table_fields, "fields")
  check_file_width(file, max(widths))
  cells <- matrix("", length(widths), max(widths))
  cells[sequence(widths, seq_along(widths), length(widths))] <- unlist(records$records)
  if (isTRUE(records$open_end) && ends_abruptly(cells, widths)) {
    stop_truncated(file, list(lines = records$line, line_offset = 0L, rows = length(widths)))
  }
  text <- !is.null(records[["sep"]])
  if (!text || records$sep == ",") reading$likely_decimal <- "."
  list(
    cells = with_first_unpacked(cells), lines = records$line, guarded = text,
    places = sprintf(if (text) "line %d" else "row %d", records$line),
    numbers = number_reader(reading)
  )
}

#' @inheritParams records_grid
#' @return Function from a named list of character vectors to one of numeric vectors.
#' @noRd
number_reader <- function(reading) {
  force(reading)
  function(columns) parse_numbers(columns, reading)$numbers
}

#' @param cells Character matrix, the fields of a file whose last line has no line end.
#' @param widths Integer vector, the number of fields in each row.
#' @return Flag: the last row is no note, and is narrower than those before it or looks cut.
#' @noRd
ends_abruptly <- function(cells, widths) {
  last <- length(widths)
  ends <- kind_of_cells(cells[c(max(last - 1L, 1L), last), , drop = FALSE])
  numbered <- rowSums(ends == cell_kinds[["number"]]) > 0L
  if (nzchar(cells[last, 1L]) && !numbered[2L] && is.na(label_starts(cells[last, 1L]))) {
    # A label that is cut short starts as the one above does.
    return(numbered[1L] && startsWith(cells[last - 1L, 1L], cells[last, 1L]))
  }
  before <- utils::tail(widths[-last], 3L)
  values <- utils::tail(cells[, widths[last]], 21L)
  (length(unique(before)) == 1L && widths[last] < before[1L]) ||
    (!values[length(values)] %in% "1" && is_cut_short(as_coded(values)))
}

#' Eurostat packs the keys of a row in one field, under a header such as `sex,age,geo\time`
#'
#' @param cells Character matrix.
#' @return `cells`, with a column for each key.
#' @noRd
with_first_unpacked <- function(cells) {
  if (!grepl("^\\w+(,\\w+)+\\\\\\w+$", cells[1L, 1L], perl = TRUE)) {
    return(cells)
  }
  cells[1L, 1L] <- sub("\\\\.*", "", cells[1L, 1L])
  commas <- nchar(cells[, 1L]) - nchar(gsub(",", "", cells[, 1L], fixed = TRUE))
  if (any(commas != commas[1L]) || commas[1L] * as.numeric(nrow(cells)) > max_table_fields / 2) {
    return(cells)
  }
  keys <- unlist(strsplit(paste0(cells[, 1L], ","), ",", fixed = TRUE))
  cbind(matrix(keys, nrow(cells), byrow = TRUE), cells[, -1L, drop = FALSE])
}

#' @param bytes Raw vector of UTF-8.
#' @param sep String, or `NULL` to find it.
#' @inheritParams records_grid
#' @return Named list, a grid.
#' @noRd
text_grid <- function(bytes, sep, reading, file) {
  counts <- byte_counts(bytes)
  check_table_size(max(counts[c("\n", "\r")]), max_table_lines, "lines")
  sep <- sep %||% table_separator(bytes, file)
  records <- if (sep == " ") {
    check_table_size(max(counts[c("\n", "\r")]), max_aligned_lines, "lines aligned by spaces")
    aligned_records(bytes)
  } else {
    check_table_size(counts[[sep]], max_table_fields, "fields")
    split_records(bytes, sep)
  }
  records_grid(c(records, list(sep = sep)), reading, file)
}

#' @inheritParams text_grid
#' @return Named numeric vector, how often each ASCII character occurs.
#' @noRd
byte_counts <- function(bytes) {
  counts <- numeric(127L)
  for (from in seq(1, length(bytes), 2^22)) {
    counts <- counts + tabulate(as.integer(bytes[from:min(from + 2^22 - 1, length(bytes))]), 127L)
  }
  rlang::set_names(counts, intToUtf8(1:127, multiple = TRUE))
}

#' Titles and notes hold any mark, so the separator is the one that sets most digits apart
#'
#' @inheritParams text_grid
#' @return String, `" "` for columns that are aligned by spaces.
#' @noRd
table_separator <- function(bytes, file) {
  top <- utils::head(bytes, header_bytes / 4)
  # A comma and a space come last, as they are also found within numbers.
  separators <- c(setdiff(field_separators, ","), ",", " ")
  scores <- vapply(separators, function(sep) {
    records <- split_records(top, sep, header_search, length(top) == length(bytes))$records
    fields <- as.character(unlist(records[lengths(records) > 1L]))
    numbers <- fields[is_number_kind(kind_of_cells(fields)) & !grepl("\t", fields, fixed = TRUE)]
    c(sum(nchar(gsub("[^0-9]", "", numbers, perl = TRUE))), names_an_axis(unique(fields)))
  }, numeric(2L))
  # Spaces part the words of any text, and so count only if nothing else makes a table.
  headed <- any(scores[1L, -length(separators)] > 0 & scores[2L, -length(separators)] > 0)
  scores <- scores[1L, !headed | separators != " "]
  if (max(scores) > 0) separators[which.max(scores)] else find_layout(top, file)$sep
}

#' @param file String, the path of a workbook.
#' @param sheet String or whole number, or `NULL` to find it.
#' @inheritParams records_grid
#' @inheritParams sheet_table
#' @return Named list, a grid.
#' @noRd
workbook_grid <- function(file, sheet, reading, columns, given) {
  sheets <- workbook_sheets(file, sheet, max_table_bytes)
  if (length(sheets) > 1L) sheets <- table_sheet_name(file, sheets, columns, given[["by"]])
  c(records_grid(sheet_records(read_sheet_cells(file, sheets)), reading, file), sheet = sheets)
}

#' @inheritParams workbook_grid
#' @inheritParams find_blocks
#' @param sheets Character vector, the names of all its sheets.
#' @return String, the one that holds a table; among several, the only one with plain headers.
#' @noRd
table_sheet_name <- function(file, sheets, columns, by) {
  wanted <- c(unname(columns), unlist(column_synonyms, use.names = FALSE), "Row\\Column")
  scores <- rep(1, length(sheets))
  searched <- 0
  if (length(sheets) <= max_searched_sheets) {
    scores <- vapply(sheets, function(name) {
      cells <- read_sheet_cells(file, name, header_search)
      searched <<- searched + length(cells)
      if (searched > max_searched_columns) {
        stop_file(file, "has too many sheets to search", "Choose one with `sheet`.", "limit")
      }
      records <- sheet_records(cells)
      if (!length(records$line)) {
        return(0)
      }
      grid <- with_ages_down(records_grid(records, reading_options(), file))
      grid$kinds <- kind_of_cells(grid$cells)
      matched <- find_header(records$records, wanted)$matched
      tabled <- is_soa_export(grid) || !is.null(find_axis_columns(grid, columns, by))
      if (tabled) max(matched, 1) else 0
    }, 0)
  }
  if (!any(scores > 0)) {
    stop_file(
      file, paste("has no sheet with a table among", first_few(dQuote(sheets, FALSE), 10L)),
      "Choose one with `sheet` to see what it lacks."
    )
  }
  tables <- sheets[scores > 0]
  best <- sheets[scores == max(scores)]
  listed <- function(names) first_few(dQuote(names, FALSE), max_listed_parts)
  if (length(best) > 1L) {
    stop_file(
      file, paste("has several sheets that could be meant:", listed(tables)),
      "Choose one with `sheet`.", "ambiguous",
      choices = tables
    )
  }
  if (length(tables) > 1L) {
    inform_lexi(c(
      "The sheet {.val {best}} is read.",
      i = "There are also tables on {listed(setdiff(tables, best))}: choose with {.arg sheet}."
    ), "file")
  }
  best
}
