# Which columns of a grid label its rows, and by what axis.

# The axes that may label the rows, in order of preference.
row_axes <- c("entry_age", "age", "duration", "birth_year", "year")

#' @inheritParams find_blocks
#' @return Named list: the `axis` of the rows; the columns `anchors` that hold it, and for each the
#'   row `top` after which its values start; and a flag `assumed`. `NULL` if there is none.
#' @noRd
find_axis_columns <- function(grid, columns, by) {
  rows <- seq_len(min(nrow(grid$cells), header_search))
  cells <- grid$cells[rows, , drop = FALSE]
  kinds <- grid$kinds[rows, , drop = FALSE]
  starts <- array(label_starts(cells), dim(cells))
  # A label has something beside it; a year that stands alone is a caption.
  starts[rowSums(kinds != cell_kinds[["empty"]]) < 2L, ] <- NA
  named <- named_axis_columns(cells, kinds, starts, columns)
  if (!is.null(named) && (length(by) || !named$axis %in% c("year", "birth_year"))) {
    return(named)
  }
  unnamed <- unnamed_axis_columns(cells, kinds, starts, by)
  # Ages that say what they are come before a column of years.
  if (is.null(named) || isFALSE(unnamed$assumed)) unnamed else named
}

#' @param cells,kinds Matrices, the first rows of a grid.
#' @param starts Numeric matrix, their `label_starts()`.
#' @inheritParams find_blocks
#' @return As `find_axis_columns()`.
#' @noRd
named_axis_columns <- function(cells, kinds, starts, columns) {
  labelled <- which(!is.na(starts))
  heads <- which(nzchar(cells) & is.na(starts))
  under <- labelled[findInterval(heads, labelled) + 1L]
  near <- which(under - heads <= 12L & col(cells)[under] == col(cells)[heads])
  heads <- heads[near]
  under <- under[near]
  # A corner may name both axes, as "Age/Year" does.
  corner <- sub(" ?[/\\\\].*", "", cells[heads])
  words <- sheet_words(c(cells[heads], corner), columns)
  said <- look_up(words, ifelse(is.na(look_up(words, cells[heads])$column), corner, cells[heads]))
  found <- new_frame(list(
    axis = said$column, rank = said$rank, text = bare_header(cells[heads]), sex = said$sex,
    row = row(cells)[heads], column = col(cells)[heads], first = starts[under], under = under
  ))
  found <- take_rows(found, found$axis %in% table_axes & is.na(said$year))
  # Of a title and a header in one column, the header is nearer to the labels.
  found <- take_rows(found, order(found$under, found$rank > 1L, -found$row))
  found <- take_rows(found, !duplicated(found$under))
  calendar <- found$axis %in% c("year", "birth_year")
  # A name that spans the headers of a wide table has values under its first label.
  after <- starts[found$under + (row(cells)[found$under] < nrow(cells))]
  odd <- (found$first %% 1 != 0 | (after %% 1 != 0) %in% TRUE) + (calendar != (found$first > 1000))
  others <- unique(found$column[found$axis %in% c("age", "entry_age") & found$text != "x"])
  counting <- length(others) > 0L & vapply(seq_along(odd), function(k) {
    rows <- which(seq_len(nrow(cells)) > found$row[k] & !is.na(starts[, found$column[k]]))
    column <- function(j) cells[rows, j]
    counts_rows(found$text[k], column(found$column[k]), lapply(others, column))
  }, NA)
  named <- found$axis %in% found$axis[found$rank == 0L]
  best <- order(
    odd, calendar, counting & found$rank > 0L, found$rank > 1L, found$rank > 0L & named,
    match(found$axis, row_axes), found$text == "x"
  )[1L]
  if (is.na(best) || (found$rank[best] > 1L && odd[best] > 0L)) {
    return(NULL)
  }
  blank <- c(FALSE, colSums(kinds != cell_kinds[["empty"]]) == 0L)[found$column]
  same <- found$axis == found$axis[best] & odd <= odd[best]
  # Each sex may have its own ages, before its own values.
  sexed <- !is.na(found$sex) & !is.na(found$sex[best]) & found$sex != found$sex[best] &
    abs(found$column - found$column[best]) > 1L
  found <- take_rows(found, same & (found$text == found$text[best] | blank | sexed))
  found <- take_rows(found, !duplicated(found$column))
  kept <- has_values_beside(found$column, kinds)
  list(axis = found$axis[1L], anchors = found$column[kept], top = found$row[kept])
}

#' A select table repeats its ages on the right, with nothing after them
#'
#' @param anchors Integer vector of columns, in order.
#' @inheritParams named_axis_columns
#' @return Logical vector: it is the first, or a column of numbers follows it before the next.
#' @noRd
has_values_beside <- function(anchors, kinds) {
  valued <- setdiff(which(colSums(is_number_kind(kinds)) > 0L), anchors)
  seq_along(anchors) %in% c(1L, findInterval(valued, anchors))
}

#' Ages need no header where they say that they are years of age, or run over a lifetime
#'
#' @inheritParams named_axis_columns
#' @inheritParams find_blocks
#' @return As `find_axis_columns()`.
#' @noRd
unnamed_axis_columns <- function(cells, kinds, starts, by) {
  starts[rowSums(is_number_kind(kinds)) - is_number_kind(kinds) < 1L] <- NA
  if (!any(by[1L] %in% c("year", "birth_year"))) starts[starts > 1000] <- NA
  candidates <- utils::head(which(colSums(starts %% 1 == 0, na.rm = TRUE) > 0L), max_sheet_blocks)
  first <- vapply(candidates, function(j) which(!is.na(starts[, j]))[1L], 0L)
  evidence <- vapply(seq_along(candidates), function(k) {
    rows <- which(!is.na(starts[, candidates[k]]))
    above <- utils::tail(cells[seq_len(first[k] - 1L), candidates[k]], 2L)
    age_evidence(cells[rows, candidates[k]], starts[rows, candidates[k]], above)
  }, 0L)
  kept <- if (length(by)) seq_along(candidates) == 1L else evidence >= max(evidence, 1L)
  kept <- which(kept)[has_values_beside(candidates[kept], kinds)]
  if (length(kept) && max(first[kept]) > 1L) {
    list(
      axis = c(by, "age")[1L], anchors = candidates[kept], top = first[kept] - 1L,
      assumed = !length(by) && max(evidence) == 1L
    )
  }
}

#' @param labels Character vector, the labels in a column.
#' @param starts Numeric vector, their `label_starts()`.
#' @param above Character vector, the cells just above them.
#' @return Integer: 2 if they say that they are ages, 1 if they run as ages do, otherwise 0.
#' @noRd
age_evidence <- function(labels, starts, above) {
  steps <- diff(starts)
  steps <- steps[steps != 0]
  rising <- length(steps) > 1L && mean(steps %in% 1:10) > 0.8 && max(starts) <= 130
  above <- if (rising) plain_words(substr(above, 1L, 300L))
  other <- "month|mois|week|day|quarter|durat|duree|polic|term|entry|issue|row|index|note|^no?\\b"
  other <- paste(other, upper_bound_words, sep = "|")
  if (!rising || any(grepl(other, above[nchar(above) < 30L], perl = TRUE))) {
    return(0L)
  }
  lifelong <- max(starts) >= 80
  worded <- mean(grepl("[^0-9]", labels)) > 0.5
  named <- any(grepl("\\bages?\\b", above[nchar(above) < 60L]))
  # Rows are numbered from 1.
  counted <- identical(labels[1:2], c("1", "2"))
  max(2L * (named || (lifelong && (worded || grepl("[^0-9]", labels[1L])))), lifelong && !counted)
}

#' @inheritParams sheet_table
#' @return `grid`, turned if its ages run along a row, above rows that are named and not labelled.
#' @noRd
with_ages_down <- function(grid) {
  rows <- seq_len(min(nrow(grid$cells) - 1L, header_search))
  corners <- substr(grid$cells[rows, 1L], 1L, 60L)
  aged <- bare_header(corners) %in% column_synonyms$age
  top <- c(rows[aged], rows[described_key(plain_words(corners)) %in% "sex"])[1L]
  if (is.na(top) || ncol(grid$cells) < 4L || nrow(grid$cells) > header_search) {
    return(grid)
  }
  rows <- which(seq_along(grid$lines) >= top & rowSums(grid$cells != "") > 1L)
  if (!runs_across(label_starts(grid$cells[top, -1L]), grid$cells[rows[-1L], 1L], any(aged))) {
    return(grid)
  }
  if (!any(aged)) grid$cells[top, 1L] <- "Age"
  lines <- seq_len(ncol(grid$cells))
  turned <- list(cells = t(grid$cells[rows, ]), lines = lines, places = paste("column", lines))
  utils::modifyList(grid, turned)
}

#' @param ages Numeric vector, the `label_starts()` of a row.
#' @param names Character vector, the first cells of the rows under it.
#' @param headed Flag: it is headed as ages. If not, only a run over a lifetime shows them.
#' @return Flag: they are ages, above rows that are named by a rate or by the sexes.
#' @noRd
runs_across <- function(ages, names, headed) {
  if (anyNA(ages) || is.unsorted(ages) || max(ages) > 130 || !length(names)) {
    return(FALSE)
  }
  sexed <- !anyNA(sex_of(names))
  if (headed) sexed || any(is_rate_column(standard_column(names))) else sexed && max(ages) >= 80
}
