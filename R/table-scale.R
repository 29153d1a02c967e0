# Rates per hundred or per thousand, as a header declares them: "q (%)", "qx per 1000", "1000qx".

# What each power of ten is called. The longer numbers come first, as they hold the shorter.
scale_marks <- gsub("PER", "(?<![a-z])(per|pour)[ _]*", fixed = TRUE, c(
  "1e5" = "PER100[ ,.]?000(?![0-9])", "1e4" = "PER10[ ,.]?000(?![0-9])",
  "1e3" = "\u2030|PER(1[ ,.]?000(?![ ,.]?[0-9])|mille?\\b|thousand)|^1[ ,]?000 *[*x]? *(?=q|mu)",
  "1e2" = "%|PER(100(?![ ,.]?[0-9])|cent(age)?\\b)"
))

#' @param headers Character vector.
#' @return Named list: the `divisor` that each header declares, 1 for none; and the `headers`
#'   without those words.
#' @noRd
header_scales <- function(headers) {
  divisor <- rep(1, length(headers))
  # No pattern can be matched against a header that is not valid text.
  open <- which(validEnc(headers))
  for (power in names(scale_marks)) {
    pattern <- sprintf("(?i)[ _,]*[[(]? *(\\b(in|en) +)?(%s) *[])]?", scale_marks[[power]])
    found <- open[grepl(pattern, headers[open], perl = TRUE)]
    divisor[found] <- as.numeric(power)
    headers[found] <- trimws(sub(pattern, "", headers[found], perl = TRUE))
    open <- setdiff(open, found)
  }
  list(divisor = divisor, headers = headers)
}

#' @param x Data frame.
#' @param strata Any value, the columns to leave as they are.
#' @return Plain data frame whose rates are per 1, and whose headers no longer say otherwise.
#' @noRd
without_scales <- function(x, strata) {
  x <- plain_frame(x)
  scales <- header_scales(names(x))
  for (j in which(scales$divisor > 1 & !names(x) %in% strata)) {
    # Survivors per 1,000 are still survivors, and keep their radix.
    counted <- standard_column(scales$headers[j]) %in% c("lx", table_axes)
    if (is.numeric(x[[j]]) && !counted) x[[j]] <- x[[j]] / scales$divisor[j]
    names(x)[j] <- if (nzchar(scales$headers[j])) scales$headers[j] else "value"
  }
  x
}

#' A title or a note may speak of another table, so its scale is pointed out and not applied
#'
#' @inheritParams sheet_table
#' @param rows Integer vector, the rows of the header and the values.
#' @param headers Character vector.
#' @return `NULL`, invisibly, after a warning if only the text around the table gives a scale.
#' @noRd
check_stray_scale <- function(grid, rows, headers) {
  around <- grid$cells[-rows, , drop = FALSE]
  # "3%" is a figure, not a unit.
  found <- which(header_scales(gsub("[0-9] *%", "", around))$divisor > 1)[1L]
  if (is.na(found) || any(header_scales(headers)$divisor > 1)) {
    return(invisible())
  }
  survivors <- all(grepl("^(lx|nb)", bare_header(headers[-1L])))
  if (!survivors && !any(grepl("%", grid$cells[rows, ], fixed = TRUE))) {
    warn_lexi(c(
      "At {grid$places[-rows][row(around)[found]]}, {.val {strtrim(around[found], 60L)}} gives a
       scale, but rates are read as they stand.",
      i = "If it applies, put it in the header, as in {.val q per 1000}."
    ), "units")
  }
}
