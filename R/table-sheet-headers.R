# What the rows above a block say: which are headers and which captions, and for each column of
# values its name, its sex, its year, and the label that tells it from others like it.

max_header_rows <- 10L
max_caption_rows <- 20L

#' @inheritParams sheet_table
#' @param block Named list, a block.
#' @param words Data frame from `sheet_words()`.
#' @param before Named list: the block above it, as this function gives it; or `NULL`.
#' @return `block`, with the rows of its `header` and of its `captions`, and its `valued` columns.
#' @noRd
split_above <- function(block, grid, words, before) {
  numbered <- colSums(is_number_kind(grid$kinds[block$rows, block$columns, drop = FALSE])) > 0L
  block$valued <- setdiff(block$columns[numbered], block$anchor)
  above <- utils::tail(block$above, max_header_rows + max_caption_rows)
  text <- grid$cells[above, block$columns, drop = FALSE]
  said <- look_up(words, text)
  over <- block$columns %in% block$valued
  corner <- block$columns == block$anchor
  filled <- rowSums(text[, over, drop = FALSE] != "")
  lone <- vapply(seq_along(above), function(row) sum(nzchar(unique(text[row, ]))) == 1L, NA)
  named <- is.na(said$year[, corner]) & (said$column[, corner] %in% block$axis |
    (said$column[, corner] %in% table_axes & said$rank[, corner] < 2L))
  marked <- rowSums(!is.na(said$sex) | !is.na(said$year)) > 0L
  caption <- !named & (!filled | (lone & marked))
  measured <- rowSums(array(is_rate_column(said$column), dim(text))) > 0L
  # A note that happens to hold commas is no new header.
  likely <- !caption & (is.null(before) | measured | (filled > 1L & filled == sum(over)))
  start <- utils::tail(c(which(likely), which(named)), 1L)
  header <- which(!caption & seq_along(above) >= min(start, Inf))
  # A lone word over the values may name their axis.
  spans <- array(said$column %in% table_axes & is.na(said$year), dim(text))[, over, drop = FALSE]
  header <- with_upper_rows(header, text, over, lone & !rowSums(spans))
  block$captions <- above[setdiff(seq_along(above), header)]
  block$inherits <- !any(filled[header] > 0L) && !is.null(before)
  block$header <- if (block$inherits) before$header else above[header]
  block
}

#' Rows further up are headers as long as columns are left without a name of their own
#'
#' @param header Integer vector, the rows of `text` that are known to be headers.
#' @param text Character matrix, the rows above a block.
#' @param over Logical vector: the column holds values.
#' @param lone Logical vector: the row has one text.
#' @return `header`, with those rows.
#' @noRd
with_upper_rows <- function(header, text, over, lone) {
  while (length(header) && header[1L] > 1L && length(header) < max_header_rows) {
    row <- header[1L] - 1L
    stacks <- stack_text(spread_headers(text[header, , drop = FALSE], over)[, over, drop = FALSE])
    own <- stack_text(text[header, over, drop = FALSE])
    unclear <- anyDuplicated(stacks) || !all(nzchar(own))
    spans <- !lone[row] && !any(nzchar(text[row, seq_len(which.max(over) - 1L)]))
    if (!any(nzchar(text[row, over])) || !(unclear || spans)) break
    header <- c(row, header)
  }
  header
}

#' @param text Character matrix.
#' @param sep String.
#' @return Character vector: the texts of each column, joined from top to bottom.
#' @noRd
stack_text <- function(text, sep = " ") {
  joined <- character(ncol(text))
  for (row in seq_len(nrow(text))) {
    joined <- paste0(joined, ifelse(nzchar(joined) & nzchar(text[row, ]), sep, ""), text[row, ])
  }
  joined
}

#' A merged cell leaves its text in one column: the first, or one in the middle if it was centred
#'
#' @param text Character matrix, the header of a block.
#' @param over Logical vector: the column holds values.
#' @param keyed Logical matrix: the cell may head values even from a column of keys.
#' @return `text`, with each upper cell repeated over the columns of values that it spans.
#' @noRd
spread_headers <- function(text, over, keyed = array(FALSE, dim(text))) {
  place <- seq_along(over)
  for (row in rev(seq_len(max(nrow(text) - 1L, 0L)))) {
    given <- which(nzchar(text[row, ]) & (place >= which.max(over) | keyed[row, ]))
    run <- repeating_runs(stack_text(text[-seq_len(row), over, drop = FALSE]))
    ends <- place[over][!duplicated(run, fromLast = TRUE)]
    if (length(ends) > 1L && identical(findInterval(given - 1L, ends) + 1L, seq_along(ends))) {
      text[row, over] <- text[row, given][run]
    } else if (length(given)) {
      stops <- sort(union(given, which(colSums(text[seq_len(row), , drop = FALSE] != "") > 0L)))
      source <- c(NA, stops)[findInterval(place[over], stops) + 1L]
      text[row, over] <- ifelse(source %in% given, text[row, source], "")
    }
  }
  text
}

#' @param names Character vector.
#' @return Integer vector, which rises by 1 each time that the first name comes again.
#' @noRd
repeating_runs <- function(names) {
  cumsum(names == names[1L])
}

#' @param values Matrix, `NA` where a cell says nothing.
#' @return Vector, the lowest value in each column.
#' @noRd
lowest_said <- function(values) {
  lowest <- values[rep(NA_integer_, ncol(values))]
  for (row in seq_len(nrow(values))) lowest <- ifelse(is.na(values[row, ]), lowest, values[row, ])
  lowest
}

#' @inheritParams split_above
#' @return Data frame, a row for each of the block's columns: its `place` in the grid; its lowest
#'   header `text`; the `column` that it stands for, the `rank` of the evidence, and the `name` to
#'   give it; its `divisor`, `sex` and `year`; and `rest`, a matrix of what else each row says.
#' @noRd
read_header <- function(block, grid, words) {
  text <- grid$cells[block$header, block$columns, drop = FALSE]
  if (!nrow(text)) text <- matrix("", 1L, length(block$columns))
  over <- block$columns %in% block$valued
  own <- look_up(words, text)
  spread <- look_up(words, spread_headers(text, over, !is.na(own$sex) | !is.na(own$year)))
  # A unit such as "Years" is no axis, and a symbol counts for more than a description.
  keys <- spread$column %in% c(table_axes, "sex")
  measured <- !is.na(own$column) & !keys
  shared <- row(text) == max(row(text)[measured], 0L) & !is.na(spread$column) & !keys
  score <- ifelse(measured, own$rank, ifelse(shared, 4L, own$rank + 5L)) - row(text) / 100
  best <- cbind(max.col(-t(replace(score, is.na(score), 99)), "last"), seq_along(over))
  known <- !is.na(score[best])
  scaled <- spread$divisor > 1 & (nzchar(text) | rep(!measured[best], each = nrow(text)))
  sexes <- column_sexes(spread, over)
  rest <- header_scales(sexes$rest)$headers
  rest[best[known, , drop = FALSE]] <- ""
  new_frame(list(
    place = block$columns, text = lowest_said(replace(text, !nzchar(text), NA)),
    column = replace(spread$column[best], !known, NA), rank = spread$rank[best],
    name = replace(spread$name[best], !known, NA),
    divisor = lowest_said(replace(spread$divisor, !scaled, NA)), sex = sexes$sex,
    year = lowest_said(spread$year), rest = t(rest), whole = stack_text(text)
  ))
}

#' "Total" means both sexes only beside one of them, and not under one
#'
#' @param said Named list of matrices from `look_up()`, for a header.
#' @param over Logical vector: the column holds values.
#' @return Named list: the `sex` of each column, and the matrix of the `rest`.
#' @noRd
column_sexes <- function(said, over) {
  total <- said$sex %in% "both"
  sex <- lowest_said(replace(said$sex, total, NA))
  plain <- total & rep(!is.na(sex) | all(is.na(sex[over])), each = nrow(said$sex))
  both <- lowest_said(replace(said$sex, plain, NA))
  list(sex = ifelse(is.na(sex), both, sex), rest = replace(said$rest, plain, said$text[plain]))
}

#' @param keys List of vectors of one length.
#' @return Integer vector, the first place at which all of `keys` are as they are at each.
#' @noRd
key_codes <- function(keys) {
  if (!length(keys[[1L]])) {
    return(integer())
  }
  ranks <- data.table::frankv(unname(keys), ties.method = "dense")
  match(ranks, ranks)
}

#' @param key Integer vector from `key_codes()`.
#' @param candidates List of vectors as long, in order of preference.
#' @param counted Logical vector, the elements that must be told apart.
#' @return Integer vector, the candidates that do so as far as any can, with none to spare.
#' @noRd
telling_keys <- function(key, candidates, counted = TRUE) {
  count <- function(used) sum(!duplicated(key_codes(c(list(key), candidates[used]))[counted]))
  used <- integer()
  reached <- count(used)
  for (k in seq_along(candidates)) {
    if (reached == length(key[counted])) break
    further <- count(c(used, k))
    if (further > reached) used <- c(used, k)
    reached <- further
  }
  for (k in utils::head(used, -1L)) if (count(setdiff(used, k)) == reached) used <- setdiff(used, k)
  used
}

#' @param header Data frame from `read_header()`.
#' @param kept Logical or integer vector.
#' @return `header`, with these rows.
#' @noRd
take_header <- function(header, kept) {
  header[kept, , drop = FALSE]
}
