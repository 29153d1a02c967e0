# Tables as rows and columns of text, from CSV files and spreadsheets alike. A grid is a named list:
# `cells`, a character matrix of trimmed text with no empty row; `places`, where each row is in the
# file; `numbers`, a function from columns of text to numbers as this file writes them; and a flag
# `guarded`, set where labels may have come through guard_text().

#' @param grid Named list, as described above.
#' @param columns Named character vector, the file's name for some of a table's columns; or `NULL`.
#' @param given Named list, the user's arguments for `as_rate_table()`.
#' @return A `lexi_table`.
#' @noRd
sheet_table <- function(grid, columns, given) {
  data <- sheet_columns(grid, columns, given[["by"]])
  if (any(bare_header(names(data)) %in% c("tableaxes", "tablestep"))) {
    return(own_sheet_table(data, grid, given))
  }
  widths <- unlist(Filter(is.character, as.list(given[["width"]])), use.names = FALSE)
  data <- spelt_as(data, c(given[["strata"]], widths))
  headers <- names(data)
  data <- with_standard_names(without_scales(data, given[["strata"]]), given[["strata"]])
  free <- setdiff(names(data), given[["strata"]])
  long <- is_long_table(data, given[["measure"]])
  measures <- intersect(names(measure_bounds), free)
  spare <- free[free %in% c("n", if (long) setdiff("mx", c(measures[1L], given[["measure"]])))]
  spare <- setdiff(c(spare, if (long) free[!is.na(life_table_columns(free))]), widths)
  known <- c(table_axes, measures, widths)
  numeric <- setdiff(if (long) intersect(free, c(known, usual_width_columns)) else free, spare)
  # Text under a header that could be a wide table's is a fault; other text is just not used.
  numeric <- Filter(function(name) name %in% known || has_numbers(data[[name]]), numeric)
  # Cells that carry their own sign are divided as they are read, and must not be again.
  signed <- vapply(data, function(text) any(grepl("%|\u2030", text)), NA)
  scaled <- header_scales(headers)$divisor > 1 & !signed
  data <- with_spare_numbers(data, spare, setdiff(measures, spare), grid)
  data <- with_numbers(data, setdiff(numeric, ".place"), grid)
  telling <- scaled | bare_header(headers) %in% band_headers
  names(data)[telling] <- headers[telling]
  rlang::exec(as_rate_table.data.frame, data, !!!given)
}

#' @inheritParams sheet_table
#' @param by Character vector, the user's axes; or `NULL`.
#' @return Data frame of the text under the header, without empty columns; with `.place`.
#' @noRd
sheet_columns <- function(grid, columns, by) {
  filled <- grid$cells != ""
  top <- header_row(grid, columns, by)
  below <- seq(top + 1L, last_value_row(grid$cells, top))
  used <- which(colSums(filled[c(top, below), , drop = FALSE]) > 0L)
  headers <- grid$cells[top, used]
  check_stray_scale(grid, c(top, below), headers)
  if (length(by) && !any(standard_column(headers) %in% table_axes) && !length(columns)) {
    headers[1L] <- by[1L]
  }
  renamed <- match_headers(unname(columns), headers)
  check_columns(renamed, rlang::set_names(as.list(headers)), "columns")
  divisor <- header_scales(as.character(renamed))$divisor
  headers[match(renamed, headers)] <- paste0(
    names(columns), ifelse(divisor > 1, paste(" per", format_count(divisor)), "")
  )
  # write.csv() puts row numbers in a first column with no name.
  named <- nzchar(headers)
  if (!all(named[-1L])) {
    stray <- below[rowSums(filled[below, used[-1L][!named[-1L]], drop = FALSE]) > 0L][1L]
    stop_faulty("At {grid$places[stray]}, a value is under no header.")
  }
  data <- lapply(rlang::set_names(used[named], headers[named]), function(j) grid$cells[below, j])
  new_frame(c(data, list(.place = grid$places[below])))
}

#' @param cells Character matrix.
#' @param top Integer, the row of headers.
#' @return Integer, the last row before any notes: lone words under a first column that is an axis.
#' @noRd
last_value_row <- function(cells, top) {
  first <- which(cells[top, ] != "")[1L]
  note <- rowSums(cells != "") == 1L & grepl("^[^0-9].*[[:alpha:]]", cells[, first])
  if (!standard_column(cells[top, first]) %in% table_axes) note[] <- FALSE
  max(which(!note), top + 1L)
}

#' @inheritParams sheet_columns
#' @return Integer, the row of headers: the first that names an axis and has a number under it.
#' @noRd
header_row <- function(grid, columns, by) {
  tops <- seq_len(min(nrow(grid$cells) - 1L, header_search))
  cells <- grid$cells[tops, , drop = FALSE]
  under <- grid$cells[tops + 1L, , drop = FALSE]
  wide <- rowSums(cells != "") + (cells[, 1L] == "") > 1L
  named <- standard_column(cells) %in% table_axes | bare_header(cells) %in% bare_header(columns)
  counted <- matrix(grepl("^[0-9]", under), nrow(under), ncol(under))
  candidates <- list(
    wide & rowSums(named & counted) > 0L,
    wide & rowSums(matrix(named, nrow(cells), ncol(cells))) > 0L,
    length(by) > 0L & rowSums(cells != "") > 1L & rowSums(counted) > 1L
  )
  top <- unlist(lapply(candidates, function(found) tops[found]))[1L]
  if (is.na(top)) {
    first <- grid$cells[1L, ]
    stop_lexi(c(
      "No table was found: no row names an axis, such as {.val age}, above rows of values.",
      i = "At {grid$places[1L]} it has {first_few(dQuote(strtrim(first, 30L), FALSE))}.",
      i = 'Name other headers in {.arg columns}, as in {.code c(age = "Alter", q = "Rate")}.'
    ), "file")
  }
  top
}
