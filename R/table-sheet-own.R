# The layout in which write_rate_table() writes CSV files and spreadsheets.

describing_columns <- paste0("table_", c("axes", "step", "age_basis", "strata", "name", "content"))

# Select and ultimate rows may differ in this one. Without it, ages are exact.
attained_column <- "table_attained_age"

#' @param table A `lexi_table`.
#' @param guard Flag: keep labels from being run as formulas.
#' @return Data frame, the table as it is written.
#' @noRd
table_sheet <- function(table, guard) {
  meta <- frame_meta(table)
  protect <- if (guard) guard_text else identity
  parts <- select_parts(table) %||% list(table)
  widths <- unlist(lapply(parts, function(part) width_columns(frame_meta(part))))
  rows <- stack_frames(lapply(parts, function(part) {
    part <- plain_frame(part)
    # An empty width is an open end, so none is left to be filled.
    part[setdiff(widths, names(part))] <- 1L
    part
  }))
  values <- if (holds_rates(table)) c("q", "mu", "lx") else "q"
  rows <- rows[c(setdiff(names(rows), c("q", "mu", "lx")), values)]
  types <- vapply(rows[meta$strata], label_type, "")
  for (stratum in meta$strata[!types %in% c("integer", "numeric")]) {
    rows[[stratum]] <- protect(label_text(rows[[stratum]]))
  }
  names(rows) <- protect(enc2utf8(names(rows)))
  described <- list(
    paste(meta$by, collapse = " "), duration_step(meta), age_basis_of(meta),
    if (length(types)) paste0(types, ":", encode_field(meta$strata), collapse = " "),
    protect(enc2utf8(as.character(meta[["name"]]))), meta[["content"]]
  )
  given <- lengths(described) > 0L
  rows[describing_columns[given]] <- described[given]
  attained <- vapply(parts, function(part) attained_age_of(frame_meta(part)), "")
  if (any(attained != "exact")) rows[[attained_column]] <- rep(attained, vapply(parts, nrow, 0L))
  rows
}

#' @inheritParams sheet_table
#' @return Data frame of the text under the header, with `.place`, if `write_rate_table()` wrote the
#'   file; otherwise `NULL`.
#' @noRd
own_sheet_columns <- function(grid, columns) {
  cells <- utils::head(grid$cells, header_search)
  marked <- which(grepl("^\\W*table\\W?_?(axes|step)\\W*$", cells, ignore.case = TRUE, perl = TRUE))
  if (!length(marked)) {
    return(NULL)
  }
  top <- min(row(cells)[marked])
  headers <- grid$cells[top, ]
  # Notes may have been added under the table, and row numbers before it.
  last <- max(which(rowSums(grid$cells != "") > 1L | grepl("^[0-9]", grid$cells[, 1L])), top)
  rows <- seq_len(last)[-seq_len(top)]
  stray <- rows[rowSums(grid$cells[rows, -c(1L, which(nzchar(headers))), drop = FALSE] != "") > 0L]
  if (length(stray)) stop_faulty("At {grid$places[stray[1L]]}, a value is under no header.")
  used <- rlang::set_names(seq_along(headers), headers)[nzchar(headers)]
  renamed <- match_headers(as.character(columns), headers)
  if (length(columns)) check_columns(renamed, as.list(used), "columns")
  names(used)[match(renamed, names(used))] <- as.character(names(columns))
  new_frame(c(lapply(used, function(j) grid$cells[rows, j]), list(.place = grid$places[rows])))
}

#' @param data Data frame from `own_sheet_columns()`.
#' @inheritParams sheet_table
#' @return A `lexi_table`.
#' @noRd
own_sheet_table <- function(data, grid, given) {
  restore <- if (grid$guarded) unguard_text else identity
  own <- lapply(rlang::set_names(describing_columns), described_value, data)
  types <- described_strata(own$table_strata)
  strata <- names(types)
  names(data) <- restore(names(data))
  data <- with_standard_names(spelt_as(data, strata), strata)
  check_columns(strata, data, "table_strata")
  axes <- setdiff(intersect(names(data), table_axes), strata)
  values <- intersect(setdiff(names(data), strata), c("q", "mu", "lx", usual_width_columns))
  data <- with_numbers(data, match(c(axes, values), names(data)), grid)
  data[strata] <- Map(function(text, type, name) {
    restore_labels(restore(replace(text, text == "", NA)), type, name)
  }, data[strata], types, strata)
  arguments <- utils::modifyList(list(
    by = if (length(own$table_axes)) strsplit(own$table_axes, " +")[[1L]], strata = strata,
    step = own$table_step, age_basis = own$table_age_basis %||% "last",
    name = if (length(own$table_name)) restore(own$table_name), measure = own$table_content,
    width = 1
  ), given)
  make <- function(rows, ...) {
    part <- data[rows, ]
    arguments$attained_age <- given[["attained_age"]] %||%
      described_value(attained_column, part) %||% "exact"
    rlang::exec(as_rate_table.data.frame, part, !!!utils::modifyList(arguments, list(...)))
  }
  if (setequal(axes, c("entry_age", "duration", "age")) && anyNA(data$age)) {
    join_ultimate(make(is.na(data$age)), make(!is.na(data$age), by = "age"))
  } else {
    make(TRUE)
  }
}

#' @param column String, a column that describes the table.
#' @param data Data frame of text, with `.place`.
#' @return String, the one value of that column; `NULL` if there is none.
#' @noRd
described_value <- function(column, data) {
  found <- match(bare_header(column), bare_header(names(data)))
  text <- if (is.na(found)) "" else data[[found]]
  if (!column %in% c("table_name", "table_strata")) text <- tolower(text)
  other <- which(text != text[1L])[1L]
  if (!is.na(other)) {
    stop_faulty("{.field {column}} differs between {data$.place[1L]} and {data$.place[other]}.")
  }
  if (length(text) && nzchar(text[1L])) text[1L]
}

#' @param text String such as `"factor:sex integer:band"`, or `NULL`.
#' @return Named character vector, the type of each stratum.
#' @noRd
described_strata <- function(text) {
  entries <- strsplit(text %||% "", " +")[[1L]]
  strata <- decode_field(sub("^[^:]*:", "", entries))
  if (is.null(strata) || anyNA(strata)) stop_faulty("{.field table_strata} cannot be read.")
  rlang::set_names(sub(":.*", "", entries), strata)
}
