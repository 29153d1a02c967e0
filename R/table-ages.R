# Several columns may be headed as ages, and only one is read.

#' read.csv() gives the name X to a column of row numbers
#'
#' @param header String from `bare_header()`.
#' @param values Vector, its column.
#' @param others List of vectors as long, the other columns that are headed as ages.
#' @return Flag: it counts from 1, and none of `others` shows that these are ages.
#' @noRd
counts_rows <- function(header, values, others = list()) {
  header %in% "x" && identical(label_starts(as.character(values)), as.numeric(seq_along(values))) &&
    !any(vapply(others, ages_agree, NA, values))
}

#' @param one,other Vectors of one length: ages, or labels of bands.
#' @return Flag: on most rows they are the same, or one is a band that holds the other.
#' @noRd
ages_agree <- function(one, other) {
  bounds <- lapply(list(one, other), function(ages) {
    ages <- as.character(ages)
    lapply(match_band_labels(bare_labels(unique(ages))), `[`, match(ages, unique(ages)))
  })
  holds <- function(band, age) age$from >= band$from & age$from < band$end
  agree <- holds(bounds[[1L]], bounds[[2L]]) | holds(bounds[[2L]], bounds[[1L]])
  mean(agree %in% FALSE) <= 0.5
}

#' @param columns Named list of vectors that are headed as ages, the one that is read first.
#' @return `NULL`, invisibly, if that one is plainly named, or the others agree or count rows.
#' @noRd
check_ages_agree <- function(columns) {
  headers <- bare_header(names(columns))
  if (headers[1L] %in% setdiff(column_synonyms$age, "x")) {
    return(invisible())
  }
  for (k in seq_along(columns)[-1L]) {
    if (!ages_agree(columns[[1L]], columns[[k]]) && !counts_rows(headers[k], columns[[k]])) {
      stop_lexi(c(
        "{.val {names(columns)[c(1L, k)]}} are both headed as ages, and they differ.",
        i = "If each sex has its own ages, put each column of ages before its own rates.",
        i = 'Otherwise head the one that is meant {.val age}; for a file, give
             {.code columns = c(age = "{names(columns)[k]}")} or the other.'
      ), "column")
    }
  }
}
