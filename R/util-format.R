#' @param x Vector.
#' @param n Integer, how many values to show.
#' @return String such as "3, 8, 9 and 12 more".
#' @noRd
first_few <- function(x, n = 5L) {
  shown <- toString(utils::head(x, n))
  if (length(x) > n) paste(shown, "and", format_count(length(x) - n), "more") else shown
}

#' @param x Numeric vector.
#' @param digits Integer, decimals to keep.
#' @return Character vector with thousands separated by commas.
#' @noRd
format_count <- function(x, digits = 0L) {
  x <- as.numeric(x)
  # formatC() is slow enough to show in a study of a few milliseconds.
  if (isTRUE(all(abs(x) < 999))) {
    return(sprintf("%.*f", as.integer(digits), x))
  }
  formatC(x, format = "f", digits = digits, big.mark = ",", decimal.mark = ".")
}

#' @param x Numeric vector.
#' @param digits Integer, significant digits.
#' @return Character vector, each number formatted on its own.
#' @noRd
format_number <- function(x, digits = 4L) {
  vapply(x, format, "", digits = digits, big.mark = ",", decimal.mark = ".", scientific = 3L)
}

# All printing goes through the next two functions, so that knit_print() can take it over.

#' @param ... Character vectors, printed an element to a line.
#' @return `NULL`, invisibly.
#' @noRd
print_lines <- function(...) {
  getOption("lexigrad.printer", writeLines)(as.character(c(...)))
}

#' Print the top of a data frame and say how much is left
#'
#' @param x Data frame.
#' @param n Number of rows to show.
#' @return `NULL`, invisibly.
#' @noRd
print_rows <- function(x, n = 10L) {
  show <- getOption("lexigrad.printer", function(rows) print(rows, row.names = FALSE, digits = 5L))
  show(utils::head(plain_frame(x), n))
  if (nrow(x) > n) print_lines(sprintf("... and %s more rows", format_count(nrow(x) - n)))
}

#' @param share Numeric vector.
#' @return Character vector of percentages to two figures.
#' @noRd
format_share <- function(share) {
  percent <- ifelse(share >= 0.1, sprintf("%.0f%%", 100 * share), sprintf("%.2g%%", 100 * share))
  ifelse(share > 0 & share < 1e-4, "under 0.01%", percent)
}

#' @param bytes Numeric vector, positive.
#' @return Character vector such as "1.25 GB".
#' @noRd
format_bytes <- function(bytes) {
  power <- pmin(floor(log10(bytes) / 3), 4)
  paste(format_number(signif(bytes / 1000^power, 3L)), c("B", "kB", "MB", "GB", "TB")[power + 1])
}
