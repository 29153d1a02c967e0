# The text under the headers of a sheet, as names, numbers and labels of bands.

#' @param data Data frame.
#' @param wanted Character vector of column names.
#' @return `data`, with these columns spelt as they are wanted.
#' @noRd
spelt_as <- function(data, wanted) {
  found <- match(match_headers(wanted, names(data)), names(data))
  names(data)[found[!is.na(found)]] <- wanted[!is.na(found)]
  data
}

#' @param text Character vector.
#' @return Flag: some of it is numbers, or all of it is empty.
#' @noRd
has_numbers <- function(text) {
  all(is_empty_cell(text)) || any(grepl("^-?[.,]?[0-9]", text))
}

#' @inheritParams without_empty_rows
#' @param labels,widths Character vectors: the columns that stay text, and those named in `width`.
#' @inheritParams sheet_table
#' @return `data`, with numbers in every column that has them.
#' @noRd
with_sheet_numbers <- function(data, valued, labels, widths, grid) {
  known <- read_unscaled(names(data))
  free <- !names(data) %in% labels
  rates <- free & valued & is_rate_column(known$column)
  # Of a life table's many rates, a fault in one that is not read must not stop the others.
  best <- rates & known$rank == min(known$rank[rates], 3L)
  spare <- known$column %in% c("mx", "px")
  needed <- best & (!spare | all(spare[best]))
  # Text under a header that could be a wide table's is a fault; other text is just not used.
  if (!any(rates)) needed <- free & valued & vapply(data, has_numbers, NA)
  axes <- known$column %in% table_axes & known$rank == 1L & !valued
  needed <- needed | (free & (axes | names(data) %in% c(widths, usual_width_columns)))
  # Cells that carry their own sign are divided as they are read, and must not be again.
  scaled <- which(header_scales(names(data))$divisor > 1 & free)
  signed <- scaled[vapply(scaled, function(j) any(grepl("%|\u2030", data[[j]])), NA)]
  beside <- lapply(as.list(data)[utils::head(which(needed & valued), 2L)], utils::head, 1000L)
  data <- with_spare_numbers(data, which(free & !needed), beside, grid)
  data <- with_numbers(data, which(needed), grid)
  bare <- header_scales(names(data)[signed])$headers
  names(data)[signed] <- replace(bare, !nzchar(bare), "value")
  data
}

#' @param data Data frame of text, with `.place`.
#' @param columns Integer vector, those that must be numbers.
#' @inheritParams sheet_table
#' @return `data` with these columns numeric, but for axes in bands; empty cells are `NA`.
#' @noRd
with_numbers <- function(data, columns, grid) {
  axis <- standard_column(names(data)) %in% table_axes
  data <- as.list(data)
  columns <- Filter(function(j) !axis[j] || !has_band_labels(data[[j]]), columns)
  text <- data[columns]
  per_mille <- lapply(text, endsWith, "\u2030")
  for (k in which(vapply(per_mille, any, NA, na.rm = TRUE))) {
    text[[k]] <- sub(" ?\u2030$", "", text[[k]])
  }
  numbers <- tryCatch(
    grid$numbers(text),
    lexigrad_error_ambiguous = function(error) {
      if (!holds_head_counts(text[!axis[columns]])) stop(error)
      grid$numbers(lapply(text, sub, pattern = "[.,]([0-9]{3})$", replacement = "\\1"))
    }
  )
  for (k in seq_along(columns)) {
    signed <- which(per_mille[[k]])
    if (length(signed)) numbers[[k]][signed] <- numbers[[k]][signed] / 1000
    unread <- which(is.na(numbers[[k]]))
    infinite <- tolower(text[[k]][unread]) %in% "inf"
    data[[columns[k]]] <- replace(numbers[[k]], unread[infinite], Inf)
    faulty <- unread[!infinite & !is_empty_cell(text[[k]][unread])][1L]
    if (!is.na(faulty)) {
      stop_faulty(paste(
        "At {data$.place[faulty]}, column {.val {names(text)[k]}} has",
        "{.val {strtrim(text[[k]][faulty], 40L)}} where a number is expected."
      ))
    }
  }
  new_frame(data)
}

#' Whether `9,511` can only be thousands: in the BCAC's tables, or in survivors that fall to `838`
#'
#' @param columns Named list of character vectors, a table's values.
#' @return Flag.
#' @noRd
holds_head_counts <- function(columns) {
  headers <- bare_header(names(columns))
  text <- unlist(columns, use.names = FALSE)
  leading <- as.numeric(sub("[.,].*", "", grep("^[0-9]{1,3}[.,][0-9]{3}$", text, value = TRUE)))
  plain <- as.numeric(grep("^[0-9]{1,3}$", text, value = TRUE))
  all(grepl("^nb(mth|yr)spent", headers)) ||
    (all(startsWith(headers, "lx")) && max(plain, 0) > max(leading, 0) + 1)
}

#' @param text Character vector, the column of an axis.
#' @return Flag: some of it names a band, as "60-64" and "85+" do.
#' @noRd
has_band_labels <- function(text) {
  text <- utils::head(unique(text[!grepl("^[0-9.,]*$", text, perl = TRUE)]), max_sheet_words)
  length(text) > 0L && any(!is.na(match_band_labels(text)$form) | is_total_label(text))
}

#' Columns that are seldom needed, such as `ex`, must not stop a file from being read
#'
#' @inheritParams with_numbers
#' @param beside Named list of character vectors, values that show the decimal mark.
#' @return `data` with those of these columns numeric that are mostly numbers, `NA` where not.
#' @noRd
with_spare_numbers <- function(data, columns, beside, grid) {
  data <- as.list(data)
  for (j in columns) {
    text <- data[[j]]
    numbers <- tryCatch(
      grid$numbers(c(data[j], beside))[[1L]],
      lexigrad_error = function(error) rep(NA_real_, length(text))
    )
    if (sum(is.na(numbers) & nzchar(text)) <= sum(!is.na(numbers)) / 10 + 1) data[[j]] <- numbers
  }
  new_frame(data)
}
