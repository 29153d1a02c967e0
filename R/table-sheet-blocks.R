# Where the tables of a grid lie. A block is a run of rows under one header: a named list of its
# `rows` and `columns`; the column `anchor` that labels its rows, and its `axis`; the rows `above`
# it, back to the block before; and the `strip` of blocks, one under another, to which it belongs.

max_sheet_blocks <- 1000L

# The axes that may label the rows, in order of preference.
row_axes <- c("entry_age", "age", "duration", "birth_year", "year")

#' @inheritParams sheet_table
#' @param by Character vector, the user's axes; or `NULL`.
#' @return List of blocks, strip by strip.
#' @noRd
find_blocks <- function(grid, columns, by) {
  found <- find_axis_columns(grid, columns, by)
  if (is.null(found)) {
    first <- strtrim(utils::head(grid$cells[1L, ], 100L), 30L)
    stop_lexi(c(
      "No table was found: no row names an axis, such as {.val age}, above rows of values.",
      i = "At {grid$places[1L]} it has {first_few(dQuote(first, FALSE))}.",
      i = 'Name other headers in {.arg columns}, as in {.code c(age = "Years old", q = "Rate")}.'
    ), "file")
  }
  if (isTRUE(found$assumed)) {
    inform_lexi(c(
      "Column {found$anchors[1L]} is read as ages, though no header says so.",
      i = "Name its axis in {.arg by} to confirm it, or to change it."
    ), "column")
  }
  check_block_count(5L * length(found$anchors))
  starts <- strip_starts(grid, found$anchors, found$top)
  ends <- c(starts[-1L] - 1L, ncol(grid$cells))
  blocks <- list()
  for (k in seq_along(starts)) {
    strip <- list(
      strip = k, columns = starts[k]:ends[k], anchor = found$anchors[k], axis = found$axis
    )
    blocks <- c(blocks, strip_blocks(grid, strip, found$top[k]))
    check_block_count(length(blocks))
  }
  if (!length(blocks)) stop_faulty("There are no values under {grid$places[max(found$top, 1L)]}.")
  blocks
}

#' @param count Number of blocks.
#' @return `NULL`, invisibly.
#' @noRd
check_block_count <- function(count) {
  if (count > max_sheet_blocks) {
    stop_lexi(c(
      "The file has more than the limit of {format_count(max_sheet_blocks)} blocks of rows, or
       {max_sheet_blocks / 5} side by side.",
      i = "Check that it is a table of rates, and keep to the blocks that you need."
    ), "limit")
  }
}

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
  named_axis_columns(cells, kinds, starts, columns) %||%
    unnamed_axis_columns(cells, kinds, starts, by)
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
    axis = said$column, rank = said$rank, text = bare_header(cells[heads]),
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
  best <- order(odd, calendar, found$rank > 1L, match(found$axis, row_axes), found$text == "x")[1L]
  if (is.na(best) || (found$rank[best] > 1L && odd[best] > 0L)) {
    return(NULL)
  }
  blank <- c(FALSE, colSums(kinds != cell_kinds[["empty"]]) == 0L)[found$column]
  same <- found$axis == found$axis[best] & odd <= odd[best] & (found$text == found$text[best] | blank)
  found <- take_rows(found, same)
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
  kept <- if (length(by)) seq_along(candidates) == 1L else evidence > 0L & evidence == max(evidence, 0L)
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
  if (!rising || any(grepl(other, above[nchar(above) < 30L]))) {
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
#' @param anchors,top Integer vectors from `find_axis_columns()`.
#' @return Integer vector, the first column of each strip: its anchor, or the keys that precede it.
#' @noRd
strip_starts <- function(grid, anchors, top) {
  top <- pmax(top, 1L)
  keys <- grid$cells[top[1L], seq_len(anchors[1L] - 1L)]
  bare <- colSums(is_number_kind(utils::head(grid$kinds, header_search))) == 0L
  starts <- anchors
  for (k in seq_along(anchors)[-1L]) {
    left <- rev(seq_len(anchors[k] - 1L)[-seq_len(anchors[k - 1L] + 1L)])
    text <- grid$cells[top[k], left]
    starts[k] <- anchors[k] - sum(cumprod(ifelse(nzchar(text), text %in% keys, bare[left])))
  }
  replace(starts, 1L, 1L)
}

#' @inheritParams sheet_table
#' @param strip Named list, a block without its `rows` and those `above`.
#' @param top Integer, the row after which values may start.
#' @return List of blocks.
#' @noRd
strip_blocks <- function(grid, strip, top) {
  kinds <- grid$kinds[, strip$columns, drop = FALSE]
  body <- is_body_row(grid, strip, top)
  # Rules of dashes say nothing, but "x" heads the ages.
  said <- rowSums(kinds > cell_kinds[["mark"]]) > 0L | grid$cells[, strip$anchor] %in% c("x", "X")
  lone <- which(said & !body & rowSums(is_number_kind(kinds)) == 0L)
  ruled <- grepl("^[-_=*.]+$", grid$cells[lone, strip$anchor], perl = TRUE)
  firsts <- utils::head(which(body & !c(FALSE, utils::head(body, -1L))), max_sheet_blocks)
  firsts <- firsts[grid$cells[pmin(firsts + 1L, length(body)), strip$anchor] != "2"]
  counting <- Filter(function(row) counts_columns(grid$cells[row, strip$columns]), firsts)
  rows <- setdiff(which(said | body), c(lone[ruled & lone > top], counting))
  run <- cumsum(c(TRUE, diff(body[rows]) < 0))
  check_block_count(max(run) - 1L)
  blocks <- lapply(unname(split(rows, run)), function(rows) {
    c(strip, list(rows = without_infant_rows(rows[body[rows]], grid, strip), above = rows[!body[rows]]))
  })
  Filter(function(block) length(block$rows) > 0L, blocks)
}

#' Some offices give the first year by weeks and months, and then start again from age 0
#'
#' @param rows Integer vector, the rows of a block.
#' @inheritParams strip_blocks
#' @return `rows` from that second start.
#' @noRd
without_infant_rows <- function(rows, grid, strip) {
  labels <- grid$cells[utils::head(rows, 20L), strip$anchor]
  short <- grepl("(?i)^[0-9].*(day|week|month|[\u65e5\u9031\u6708])", labels, perl = TRUE)
  again <- if (any(short) && strip$axis == "age") {
    which(label_starts(labels) == 0 & seq_along(labels) > max(which(short)))
  }
  if (length(again)) rows[again[1L]:length(rows)] else rows
}
