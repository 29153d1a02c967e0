# From blocks to the one table that is read. A piece is the lines of a block that share a sex, a
# year and a label, under the series that do too. A part is pieces that differ only in sex or year.

# What is printed where a table goes on to another page.
page_words <- "(?i)\\b(continued|cont|suite|page|fortsetzung)\\b|\\bcon\\."

#' @inheritParams sheet_table
#' @return List of blocks, each with its columns, its rows and its `titles` read.
#' @noRd
read_blocks <- function(grid, columns, given) {
  blocks <- find_blocks(grid, columns, given[["by"]])
  above <- lapply(blocks, function(block) {
    grid$cells[rev(utils::tail(block$above, max_header_rows + max_caption_rows)), block$columns]
  })
  firsts <- lapply(blocks, function(block) grid$cells[block$rows[1L], block$columns])
  words <- structure(sheet_words(unlist(c(above, firsts)), columns), columns = columns)
  for (k in seq_along(blocks)) {
    same <- k > 1L && blocks[[k - 1L]]$strip == blocks[[k]]$strip
    before <- if (same) blocks[[k - 1L]]
    block <- split_above(blocks[[k]], grid, words, before)
    block <- read_rows(read_columns(block, grid, words, given), grid, given)
    blocks[[k]] <- with_captions(block, before %||% if (k > 1L) blocks[[1L]], grid, words)
    if (block$inherits) check_starts_again(block, before, grid)
  }
  headers <- c(words$text, blocks[[1L]]$indicator$words$text)
  named <- rlang::set_names(as.list(headers))
  check_columns(match_headers(unname(columns), headers), named, "columns")
  rated <- vapply(blocks, function(block) is_long_block(block) || !is.null(block$indicator), NA)
  other <- vapply(blocks, function(block) !anyNA(block$series$column), NA)
  blocks[rated | !other | !any(rated)]
}

#' A caption replaces the lowest of those before it, so that "Females" keeps the year above "Males"
#'
#' @inheritParams split_above
#' @return `block`, with its `titles`, a text for each row, nearest first; what they say besides a
#'   sex and a year, `topics`; and that `sex` and `year`.
#' @noRd
with_captions <- function(block, before, grid, words) {
  text <- t(grid$cells[rev(block$captions), block$columns, drop = FALSE])
  # A key that is the same on every row is a caption too, and so is a sex in the corner.
  constant <- grid$cells[block$rows[1L], block$columns]
  constant[!block$columns %in% block$constant] <- ""
  corner <- block$keys$place == block$anchor & !is.na(block$keys$sex) & !block$inherits
  if (any(corner)) constant[block$columns == block$anchor] <- block$keys$text[corner]
  said <- look_up(words, cbind(if (any(nzchar(constant))) constant, text))
  # "Females (for males see below)" is not for both, and means nothing without its sexes.
  aside <- said$sex %in% "both" & sex_of(sub("[(].*", "", said$text)) %in% c("female", "male")
  said$rest[aside] <- said$text[aside]
  own <- list(
    titles = gsub("(?<=[0-9]), (?=000)", ",", stack_text(said$text, ", "), perl = TRUE),
    sexes = lowest_said(said$sex), years = lowest_said(said$year),
    topics = stack_text(replace(said$rest, said$column %in% c("sex", "year"), ""), ", ")
  )
  mixed <- colSums(said$sex != rep(own$sexes, each = nrow(said$sex)), na.rm = TRUE) > 0L
  own$sexes[mixed] <- "both"
  # "Females, continued" still names its sex.
  paged <- grepl(page_words, own$titles, perl = TRUE)
  own <- lapply(own, `[`, !paged | !is.na(own$sexes) | !is.na(own$years))
  for (name in names(own)) {
    block[[name]] <- c(own[[name]], before[[name]][seq_along(before[[name]]) > length(own$titles)])
  }
  block$sex <- c(stats::na.omit(block$sexes), NA_character_)[1L]
  block$year <- c(stats::na.omit(block$years), NA_character_)[1L]
  block
}

#' @inheritParams split_above
#' @return `NULL`, invisibly, unless words break into the rows of one table.
#' @noRd
check_starts_again <- function(block, before, grid) {
  goes_on <- isTRUE(block$lines$start[1L] > max(before$lines$start, -Inf, na.rm = TRUE))
  row <- block$above[1L]
  text <- grid$cells[row, block$columns]
  if (goes_on && !any(grepl(page_words, grid$cells[block$above, ], perl = TRUE))) {
    stop_faulty(paste(
      "At {grid$places[row]}, {.val {strtrim(text[nzchar(text)][1L], 40L)}} stands among the rows",
      "of a table, where a value of {block$axis} is expected."
    ))
  }
}

#' @param block Named list from `read_blocks()`.
#' @param number Integer, its place among the blocks.
#' @return Data frame, a row per piece: its `block`; the first of its lines and of its series,
#'   `line` and `series`; its `size` in lines; its `sex`, `year` and `label`; the `low` and `high`
#'   end of its axis; the other axes that are `fixed` on its first line; and its `shape`, equal
#'   where it may be stacked.
#' @noRd
block_pieces <- function(block, number) {
  facets <- c("sex", "year", "label")
  lines <- unique(block$lines$group)
  series <- if (nrow(block$series)) unique(key_codes(as.list(block$series[facets]))) else 1L
  check_table_size(length(lines) * as.numeric(length(series)), max_sheet_pieces, "series")
  line <- rep(lines, each = length(series))
  series <- rep(series, length(lines))
  said <- function(name) {
    data.table::fcoalesce(block$lines[[name]][line], block$series[[name]][series], block[[name]])
  }
  labels <- rbind(block$lines$label[line], c(block$series$label, "")[series])
  # Years in the rows and in the columns are not of one axis.
  twice <- !is.na(block$lines$year[line]) & !is.na(block$series$year[series])
  labels <- rbind(labels, ifelse(twice, block$series$year[series], ""))
  names <- standard_column(c(names(block$ids), names(block$sources), block$series$name))
  shape <- sort(unique(names[names %in% table_axes | is_rate_column(names)]))
  new_frame(list(
    block = rep(number, length(line)), line = line, series = series,
    size = tabulate(block$lines$group)[line], sex = said("sex"),
    year = replace(said("year"), "year" %in% shape && !identical(block$across, "age"), NA),
    label = stack_text(labels, ", "),
    low = rep(min(block$lines$start, Inf, na.rm = TRUE), length(line)),
    high = rep(max(block$lines$start, -Inf, na.rm = TRUE), length(line)),
    fixed = rep(block$fixed, length(line)), shape = rep(toString(shape), length(line))
  ))
}

#' @param blocks List from `read_blocks()`.
#' @inheritParams sheet_table
#' @return Data frame of all the pieces, whose `label` names their part.
#' @noRd
sheet_pieces <- function(blocks, grid) {
  pieces <- list()
  count <- 0
  for (k in seq_along(blocks)) {
    pieces[[k]] <- block_pieces(blocks[[k]], k)
    count <- count + nrow(pieces[[k]])
    check_table_size(count, max_sheet_pieces, "series")
  }
  pieces <- stack_frames(pieces)
  if (!identical(blocks[[1L]]$across, "age") && !makes_an_axis(pieces$year)) {
    years <- replace(pieces$year, is.na(pieces$year), "")
    pieces$label <- stack_text(rbind(pieces$label, years), ", ")
    pieces$year <- NA_character_
  }
  pieces$shape <- paste(pieces$shape, is.na(pieces$sex), is.na(pieces$year))
  level <- function(k) vapply(blocks, function(block) c(block$topics, character(k))[k], "")
  place <- vapply(blocks, function(block) {
    sprintf("from %s, column %d", grid$places[block$rows[1L]], block$anchor)
  }, "")
  if (length(blocks) > 1L) pieces <- told_apart(pieces, c(lapply(1:5, level), list(place)))
  title <- vapply(blocks, function(block) c(block$titles, "")[1L], "")[pieces$block]
  with_distinct_labels(pieces, title, place[pieces$block])
}

#' Years and periods make an axis, even with gaps; but periods that overlap are tables of their own
#'
#' @inheritParams period_gaps
#' @return Flag.
#' @noRd
makes_an_axis <- function(years) {
  years <- unique(years[!is.na(years)])
  gaps <- period_gaps(years)
  # "1950-1955" ends where "1955-1960" starts.
  all(gaps >= 0) || (all(gaps == -1) && all(grepl("^...[05]-...[05]$", years)))
}

#' @param pieces Data frame from `block_pieces()`.
#' @param levels List of character vectors, each with a text for each block; the nearest first.
#' @return `pieces`, whose labels have those of `levels` that part blocks for the same cells.
#' @noRd
told_apart <- function(pieces, levels) {
  cells <- function(label) key_codes(c(list(label), pieces[c("sex", "year", "shape", "fixed")]))
  clashes <- function(label) {
    key <- cells(label)
    sorted <- order(key, pieces$low)
    after <- sorted[-1L]
    before <- sorted[-length(sorted)]
    sum(key[after] == key[before] & pieces$low[after] <= pieces$high[before])
  }
  for (k in seq_along(levels)) {
    label <- stack_text(rbind(levels[[k]][pieces$block], pieces$label), ", ")
    # Captions that differ also part tables whose ages happen to follow each other.
    differs <- k == 1L && all(nzchar(levels[[k]])) && !identical(cells(label), cells(pieces$label))
    if (differs || clashes(label) < clashes(pieces$label)) pieces$label <- label
  }
  pieces
}

#' @inheritParams told_apart
#' @param title,place Character vectors: each piece's nearest caption, and where it starts.
#' @return `pieces`, with a `label` for each part and no other.
#' @noRd
with_distinct_labels <- function(pieces, title, place) {
  part <- key_codes(list(pieces$label, pieces$shape))
  label <- ifelse(nzchar(pieces$label), pieces$label, title)[part]
  extras <- list(ifelse(is.na(pieces$sex), "", "by sex"), ifelse(is.na(pieces$year), "", "by year"))
  for (extra in c(extras, list(place, paste("table", part)))) {
    firsts <- label[!duplicated(part)]
    unclear <- !nzchar(label) | label %in% firsts[duplicated(firsts)]
    label[unclear] <- stack_text(rbind(label, extra[part]), ", ")[unclear]
  }
  pieces$label <- label
  pieces
}
