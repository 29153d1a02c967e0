# Rates per hundred or per thousand, as a header declares them: "q (%)", "qx per 1000", "1000qx".

# What each power of ten is called. The longer numbers come first, as they hold the shorter.
scale_marks <- local({
  per <- "((?<![a-z])(per|pour|je|por|pro|x)[ _.]*|[*/\u00d7] *)"
  power <- function(digits, n) {
    after <- sprintf("%s(%s(?![ ,.]?[0-9])|10 ?\\^ ?%d)", per, digits, n)
    sprintf("%s|^x?(%s|10 ?\\^ ?%d)[ .]*[*x]?[ .]*(?=n?q|mu|n?m.?x)", after, digits, n)
  }
  c(
    "1e6" = power("1[ ,.']?000[ ,.']?000", 6L), "1e5" = power("100[ ,.']?000", 5L),
    "1e4" = power("10[ ,.']?000", 4L),
    "1e3" = paste0(power("1[ ,.']?000", 3L), "|\u2030|", per, "(mil(le?)?\\b|thousand)"),
    "1e2" = paste0("%|", per, "(100(?![ ,.]?[0-9])|cent(age)?\\b)")
  )
})

#' @param headers Character vector.
#' @return Named list: the `divisor` that each header declares, 1 for none; and the `headers`
#'   without those words.
#' @noRd
header_scales <- function(headers) {
  divisor <- rep(1, length(headers))
  # No pattern can be matched against a header that is not valid text.
  open <- which(validEnc(headers) & !is.na(headers))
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
    counted <- standard_column(scales$headers[j]) %in% c("lx", "Lx", "Tx", "dx", table_axes)
    if (is.numeric(x[[j]]) && !counted) x[[j]] <- x[[j]] / scales$divisor[j]
    names(x)[j] <- if (nzchar(scales$headers[j])) scales$headers[j] else "value"
  }
  if (any(scales$divisor > 1)) with_halves_joined(x) else x
}

#' Each sex of a file may have its own scale, and so a column that is empty for the other
#'
#' @param x Plain data frame whose rates are per 1.
#' @return `x`, with one column for those that hold one measure on different rows.
#' @noRd
with_halves_joined <- function(x) {
  column <- standard_column(names(x))
  column[!column %in% names(measure_bounds) | !vapply(x, is.numeric, NA)] <- NA
  key <- paste(column, bare_header(names(x)))
  kept <- rep(TRUE, length(x))
  for (j in which(duplicated(key) & !is.na(column))) {
    first <- match(key[j], key)
    kept[j] <- any(!is.na(x[[first]]) & !is.na(x[[j]]))
    if (!kept[j]) x[[first]] <- ifelse(is.na(x[[first]]), x[[j]], x[[first]])
  }
  new_frame(.subset(x, kept))
}

#' @param names Character vector of headers.
#' @param divisor Numeric vector, the scale of each; 1 or `NA` for none.
#' @return `names`, each of which declares its scale.
#' @noRd
with_scale <- function(names, divisor) {
  divisor <- rep_len(divisor, length(names))
  lacking <- which(divisor > 1 & header_scales(names)$divisor == 1)
  replace(names, lacking, sprintf("%s per %.0f", names[lacking], divisor[lacking]))
}

#' @param text Character vector of titles or notes.
#' @return Numeric vector, the divisor that each speaks of; 1 for none.
#' @noRd
title_scales <- function(text) {
  # "3%" is a figure, not a unit.
  header_scales(gsub("[0-9] *(%|per ?cent)", "", substr(text, 1L, 1000L)))$divisor
}

#' A title or a note may speak of another table, so its scale is pointed out and not applied
#'
#' @inheritParams sheet_pieces
#' @param headers Character vector, the names of the values that are read.
#' @return `NULL`, invisibly, after a warning if only the text around the table gives a scale.
#' @noRd
check_stray_scale <- function(grid, blocks, headers) {
  rows <- unlist(lapply(blocks, function(block) c(block$header, block$rows)))
  around <- grid$cells[-rows, , drop = FALSE]
  written <- utils::head(which(nzchar(around)), max_sheet_words)
  found <- written[title_scales(around[written]) > 1][1L]
  if (is.na(found) || any(header_scales(headers)$divisor > 1)) {
    return(invisible())
  }
  survivors <- all(grepl("^(lx|nb)", bare_header(headers)))
  if (!survivors && !any(grepl("%", grid$cells[rows, ], fixed = TRUE))) {
    warn_lexi(c(
      "At {grid$places[-rows][row(around)[found]]}, {.val {strtrim(around[found], 60L)}} gives a
       scale, but rates are read as they stand.",
      i = "If it applies, put it in the header, as in {.val q per 1000}."
    ), "units")
  }
}
