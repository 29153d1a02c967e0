# What the titles around a table say of its values, where its headers do not. A title may speak of
# something else, so it counts only where the values bear it out.

#' @param text Character vector: headers, or the name of a sheet, or titles.
#' @return `"birth_year"` or `"year"`, the axis of years that they speak of; `NULL` for neither, and
#'   `NA` for both.
#' @noRd
year_axis <- function(text) {
  words <- plain_words(substr(text, 1L, 300L))
  born <- "cohort|generation|years? of birth|birth.?year|\\bborn\\b|de naissance|geburtsjahr|jahrgang"
  said <- c(birth_year = any(grepl(born, words)), year = any(grepl("\\bperiod\\b|calendar", words)))
  if (all(said)) NA_character_ else if (any(said)) names(which(said))
}

#' @inheritParams block_pieces
#' @inheritParams sheet_table
#' @param sexed Flag: the sexes stand under each year, as they do in period tables.
#' @return String, the axis of the years that head the block or its columns.
#' @noRd
across_axis <- function(block, grid, given, sexed) {
  asked <- setdiff(intersect(given[["by"]], c("year", "birth_year")), block$axis)
  axis <- c(
    asked, block$across, year_axis(grid$cells[block$header, block$columns]), year_axis(grid$sheet),
    unlist(lapply(block$titles, year_axis))
  )
  if (anyNA(utils::head(axis, 1L))) {
    stop_lexi(c(
      "The titles do not say whether the years are calendar years or years of birth.",
      i = 'Give {.code by = c("{block$axis}", "year")} or {.code c("{block$axis}", "birth_year")}.'
    ), "column")
  }
  measures <- c(given[["measure"]], titled_columns(c(block$titles, grid$sheet)))
  if (!length(axis) && !sexed && !"improvement" %in% measures) {
    inform_lexi(c(
      "The years are read as calendar years.",
      i = 'If they are years of birth, give {.code by = c("{block$axis}", "birth_year")}.'
    ), "column")
  }
  c(axis, "year")[1L]
}

#' @param titles Character vector.
#' @return Character vector, the functions of a life table that they name.
#' @noRd
titled_columns <- function(titles) {
  titles <- substr(as.character(titles), 1L, 300L)
  phrases <- unlist(strsplit(gsub("[0-9]+", "", header_scales(titles)$headers), "[,;:.]| - "))
  improved <- "improvement|projection scale|\\bscale (mp|aa|bb|g)|amelioration"
  found <- c(if (any(grepl(improved, plain_words(titles)))) "improvement", standard_column(phrases))
  setdiff(found, c(NA, table_axes, "sex", "other"))
}

#' @param values Numeric vector, a table's values line by line.
#' @param first Numeric vector, those of its first line, in the order of its axis.
#' @return Character vector, the measures that they could be.
#' @noRd
possible_measures <- function(values, first) {
  first <- first[!is.na(first)]
  ends <- first[c(ceiling(length(first) / 4), length(first))]
  low <- min(values, Inf, na.rm = TRUE)
  high <- max(abs(values), 0, na.rm = TRUE)
  falls <- all(diff(first[cumsum(first) > 0]) <= 0)
  possible <- c(
    improvement = high < 0.25 && (low <= 0 || !isTRUE(ends[2L] > 3 * ends[1L])),
    q = low >= 0 && high <= 1, mx = low >= 0 && high < 10, mu = low >= 0 && high < 10,
    px = low >= 0 && high <= 1, lx = low >= 0 && falls,
    # What the values show by themselves.
    rising = low >= 0 && low < 0.2 && high <= 1 && isTRUE(ends[2L] > ends[1L]),
    radix = low >= 0 && falls && high %in% 10^(3:7)
  )
  names(which(possible))
}

#' @inheritParams possible_measures
#' @inheritParams titled_columns
#' @param guess Flag: the values alone may decide, with a message.
#' @return String, the column that the values are; `NULL` if that is not known.
#' @noRd
titled_measure <- function(titles, values, first, guess) {
  possible <- possible_measures(values, first)
  named <- titled_columns(titles)
  found <- intersect(named, possible)
  if ("improvement" %in% found || length(found) == 1L) {
    return(found[1L])
  }
  if (!guess || (length(named) && !any(is_rate_column(named)))) {
    return(NULL)
  }
  if ("rising" %in% possible) {
    inform_lexi(c(
      "No header says what the values are: they are read as probabilities {.field q}.",
      i = 'Give {.code measure = "q"} to confirm it, {.val mx} for central rates, or {.val mu}.'
    ), "column")
    return("q")
  }
  if ("radix" %in% possible) "lx"
}

#' @inheritParams titled_columns
#' @param values Numeric vector, a table's values as they stand.
#' @return Number: the one scale that the titles give, if the values cannot be rates without it.
#' @noRd
titled_divisor <- function(titles, values) {
  divisor <- setdiff(title_scales(titles), 1)
  high <- max(values, 0, na.rm = TRUE)
  if (length(divisor) == 1L && high > 1.5 && high <= 1.5 * divisor) divisor else 1
}
