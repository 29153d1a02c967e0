# Where the tables of a grid lie. A block is a run of rows under one header: a named list of its
# `rows` and `columns`; the column `anchor` that labels its rows, and its `axis`; the rows `above`
# it, back to the block before; and the `strip` of blocks, one under another, to which it belongs.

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
  check_table_size(length(found$anchors), max_sheet_blocks / 5, "blocks side by side")
  starts <- strip_starts(grid, found$anchors, found$top)
  ends <- c(starts[-1L] - 1L, ncol(grid$cells))
  blocks <- list()
  for (k in seq_along(starts)) {
    strip <- list(
      strip = k, columns = starts[k]:ends[k], anchor = found$anchors[k], axis = found$axis
    )
    blocks <- c(blocks, strip_blocks(grid, strip, found$top[k]))
    check_table_size(length(blocks), max_sheet_blocks, "blocks of rows")
  }
  if (!length(blocks)) stop_faulty("There are no values under {grid$places[max(found$top, 1L)]}.")
  blocks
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
  check_table_size(max(run) - 1L, max_sheet_blocks, "blocks of rows")
  blocks <- lapply(unname(split(rows, run)), function(rows) {
    values <- without_infant_rows(rows[body[rows]], grid, strip)
    c(strip, list(rows = values, above = rows[!body[rows]]))
  })
  Filter(function(block) length(block$rows) > 0L, with_captions_above(blocks, grid))
}

#' Captions stand under their blocks if one follows the last block and none precedes the first
#'
#' @param blocks List of the blocks of a strip; the last has no rows if text follows the table.
#' @inheritParams sheet_table
#' @return `blocks`, each with its own caption among the rows `above` it.
#' @noRd
with_captions_above <- function(blocks, grid) {
  count <- length(blocks)
  if (count < 3L || length(blocks[[count]]$rows)) {
    return(blocks)
  }
  text <- function(rows) stack_text(t(grid$cells[rows, blocks[[1L]]$columns, drop = FALSE]))
  under <- vapply(blocks[-1L], function(block) block$above[1L], 0L)
  captions <- substr(text(under), 1L, 300L)
  first <- substr(text(utils::tail(blocks[[1L]]$above, max_caption_rows)), 1L, 300L)
  tells <- function(read) !anyNA(read(captions)) && all(is.na(read(first)))
  noted <- grepl("(?i)^\\W*(sources?|notes?|quelle|fuente)\\b", captions, perl = TRUE)
  if (!any(noted) && (tells(sex_of) || tells(function(text) split_years(text)$year))) {
    for (k in seq_along(under)) {
      above <- setdiff(blocks[[k]]$above, under)
      filled <- rowSums(grid$cells[above, blocks[[k]]$columns, drop = FALSE] != "")
      blocks[[k]]$above <- append(above, under[k], sum(cumsum(filled > 1L) == 0L))
    }
  }
  blocks
}

#' Some offices give the first year by weeks and months, and then start again from age 0
#'
#' @param rows Integer vector, the rows of a block.
#' @inheritParams strip_blocks
#' @return `rows` from that second start.
#' @noRd
without_infant_rows <- function(rows, grid, strip) {
  first <- utils::head(rows, 20L)
  labels <- grid$cells[first, strip$anchor]
  units <- paste(labels, grid$cells[first, min(strip$anchor + 1L, ncol(grid$cells))])
  pattern <- "(?i)^[0-9]+ ?(days?|weeks?|months?|w|[\u65e5\u9031\u6708])( |$)"
  short <- grepl(pattern, units, perl = TRUE)
  again <- if (any(short) && strip$axis == "age") {
    which(label_starts(labels) == 0 & seq_along(labels) > max(which(short)))
  }
  if (length(again)) rows[again[1L]:length(rows)] else rows
}
