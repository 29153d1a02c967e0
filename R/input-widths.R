# Fixed-width text whose columns the user gives.

max_line_width <- 1e6

#' @param widths,sep Any values.
#' @return `NULL`, invisibly, if `widths` is `NULL` or can cut a line.
#' @noRd
check_widths <- function(widths, sep) {
  if (is.null(widths)) {
    return(invisible())
  }
  sound <- is.numeric(widths) && !anyNA(widths) && all(widths == round(widths), widths != 0)
  if (!sound || !any(widths > 0) || sum(abs(widths)) > max_line_width ||
    length(widths) > max_file_columns) {
    stop_argument(
      widths, "the whole number of characters in each column, up to a million in all", "widths",
      "Write it as in c(id = 8, born = 10). A negative width is passed over."
    )
  }
  if (!is.null(sep)) stop_argument(sep, "NULL for text that has `widths`", "sep")
}

#' @inheritParams new_printout
#' @inheritParams text_layout
#' @return A layout from `printed_layout()`.
#' @noRd
given_layout <- function(page, file, wanted, widths) {
  to <- cumsum(as.double(abs(widths)))
  kept <- widths > 0
  from <- (to - abs(widths))[kept]
  size <- max(to)
  to <- to[kept]
  names <- clean_text(rlang::names2(widths)[kept])
  cut <- function(line) clean_text(substring(line, from + 1, to))
  header <- named_header(page, lapply(utils::head(page$lines, header_search), function(line) {
    c(cut(line)[from < nchar(line)], strsplit(line, "[ \t]+")[[1L]])
  }), if (any(nzchar(names))) names[nzchar(names)] else wanted)
  if (!any(nzchar(names))) {
    if (!length(header)) {
      stop_argument(widths, "named, as the file has no header", "widths", widths_remedy(wanted))
    }
    names <- cut(page$lines[header])
  }
  lines <- page_body(page, header)$lines
  full <- c(characters = mean(nchar(lines) == size), bytes = mean(nchar(lines, "bytes") == size))
  # A program that counts bytes leaves a line with accents short of characters.
  by_bytes <- isTRUE(full[["bytes"]] > 0.99 && full[["bytes"]] >= full[["characters"]])
  printed_layout(
    page, header, names, "widths", from, to, measures[[1L + by_bytes]], size,
    padded = isTRUE(max(full) > 0.9 && mean(endsWith(lines, " ")) > 0.1)
  )
}

#' @inheritParams new_printout
#' @param records List of character vectors, the fields and words of its first lines.
#' @param names Character vector, those that a header would have.
#' @return Integer, the place of the line that has most of them, or else that is over a rule; empty
#'   if there is none.
#' @noRd
named_header <- function(page, records, names) {
  records <- utils::head(records, sum(cumsum(lengths(records)) <= 1e5))
  if (!length(records)) {
    return(integer())
  }
  found <- find_header(records, utils::head(names, 100L))
  if (found$matched > min(length(names), 100L) / 2) {
    return(found$index)
  }
  top <- page$lines[seq_along(records)]
  utils::head(which(is_rule(c(top[-1L], "")) & !is_rule(top) & !grepl("[0-9]{2}", top)), 1L)
}

#' @inheritParams find_layout
#' @return String, the remedy for a layout that was not found.
#' @noRd
widths_remedy <- function(wanted) {
  names <- utils::head(c(unname(wanted), "id", "entry"), 2L)
  names <- ifelse(make.names(names) == names, names, sprintf("`%s`", names))
  sprintf(
    "Give the name and width of every column in order, as in `widths = c(%s = 10, %s = 8, ...)`.",
    names[1L], names[2L]
  )
}
