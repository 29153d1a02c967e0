# An input is what every reader gives, whatever the format: `read_input()` lists its fields.

#' @param data Data frame.
#' @return An input, as `read_input()` describes it, but with `frame` in place of `columns`.
#' @noRd
frame_input <- function(data) {
  list(frame = data, rows = nrow(data), likely_decimal = ".")
}

#' @param input An input from `read_input()`.
#' @param rows Integer vector.
#' @return Integer vector, the line of the file or row of the sheet of each; `NA` if there is none.
#' @noRd
input_lines <- function(input, rows) {
  (input[["lines"]] %||% integer())[rows] + (input$line_offset %||% 0L)
}

#' @param input An input from `read_input()`.
#' @return Character vector, the names of its columns.
#' @noRd
input_names <- function(input) {
  names(input$frame %||% input$columns)
}
