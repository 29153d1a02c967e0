# What places each row of a block: its axes, the indicator that it holds, and as many of its other
# columns as it takes to tell the rows apart.

# The most columns that are tried as keys.
max_key_columns <- 30L

#' @inheritParams split_above
#' @inheritParams take_header
#' @inheritParams sheet_words
#' @return Named list: the `place` of the column that says what each row holds, as "qx" or "Life
#'   expectancy", and the `words` in it; `NULL` if there is none.
#' @noRd
find_indicator <- function(block, header, grid, columns) {
  if (any(is_rate_column(header$column[header$place %in% block$valued]))) {
    return(NULL)
  }
  worded <- setdiff(header$place, c(block$valued, block$anchor))
  for (place in utils::head(worded, max_key_columns)) {
    text <- unique(grid$cells[block$rows, place])
    words <- if (length(text) <= 100L && any(nzchar(text))) sheet_words(text, columns)
    if (any(is_rate_column(words$column))) {
      return(list(place = place, words = words))
    }
  }
}

#' @param text Character vector, a column of keys.
#' @return `text`, where an empty cell repeats the one above.
#' @noRd
filled_down <- function(text) {
  text[pmax(cummax(seq_along(text) * nzchar(text)), 1L)]
}

#' @inheritParams read_columns
#' @return `block`, with its `lines`, a data frame of the `sex`, `year`, `label`, `start`, `row` and
#'   `group` of each distinct row of the table; what is `fixed` and `constant` in them; `ids`, their
#'   other keys; and `sources`, for each indicator the row of the grid that holds each line.
#' @noRd
read_rows <- function(block, grid, given) {
  keys <- block$keys
  text <- lapply(keys$place, function(j) grid$cells[block$rows, j])
  anchor <- keys$place == block$anchor
  stratum <- bare_header(keys$text) %in% bare_header(given[["strata"]])
  text <- with_dittos(text, anchor, keys$place < block$anchor & !stratum)
  text[anchor] <- lapply(text[anchor], bare_labels)
  ages <- c(which(anchor), which(!anchor & !stratum & keys$column %in% "age"))
  if (block$axis == "age" && !keys$rank[anchor] %in% 0L) {
    check_ages_agree(rlang::set_names(text, keys$text)[ages])
  }
  axis <- keys$column %in% table_axes & keys$rank <= 1L & !stratum
  axis <- anchor | (axis & !vapply(text, is_loose_period, NA))
  held <- keys$place %in% block$indicator$place
  base <- key_codes(text[axis | stratum | held])
  free <- which(!(axis | stratum | held))
  spare <- if (block$plain && anyDuplicated(base)) {
    unknown <- is.na(block$series$column) & is_long_block(block)
    utils::head(block$series$place[unknown], max_key_columns)
  }
  found <- row_keys(
    base, c(text[free], lapply(spare, function(j) grid$cells[block$rows, j])),
    c(keys$text[free], block$series$text[match(spare, block$series$place)])
  )
  used <- c(keys$place[free], spare)[found$used]
  block$series <- take_header(block$series, !block$series$place %in% used)
  block$across <- block$across %||% found$across
  widths <- keys$place %in% block$valued & is.na(keys$column) & keys$place > block$anchor
  timed <- keys$column %in% c("year", "birth_year")
  unused <- is.na(keys$column) & !keys$place %in% block$valued
  constant <- !keys$place %in% block$valued & vapply(text, function(key) all(key == key[1L]), NA)
  block$constant <- keys$place[constant & !axis & !stratum & !held]
  kept <- axis | stratum | widths | (block$plain & !timed & !unused)
  kept <- kept & !keys$place %in% c(used, block$constant)
  names <- ifelse(anchor | (axis & keys$rank %in% 0L), keys$column, keys$text)
  # Another column may have the axis's own name.
  names[anchor & block$plain & keys$rank %in% 1L] <- keys$text[anchor]
  lines <- c(found$facets, list(start = label_starts(text[anchor][[1L]])))
  line <- if (any(held)) key_codes(c(text[axis | stratum], found$facets))
  block$fixed <- toString(vapply(text[(axis | stratum) & !anchor], `[`, "", 1L))
  with_sources(block, lines, rlang::set_names(text, names)[kept], line, text[held])
}

#' @param block Named list from `read_columns()`.
#' @return Flag: a header names its rates, so columns that are not understood hold none.
#' @noRd
is_long_block <- function(block) {
  any(is_rate_column(block$series$column))
}

#' A key may be given on the first of its rows alone
#'
#' @param text List of character vectors, the keys of a block.
#' @param anchor,outer Logical vectors: the key labels the rows; it stands to the left of that one.
#' @return `text`, filled downwards where the rows would otherwise repeat.
#' @noRd
with_dittos <- function(text, anchor, outer) {
  labels <- text[anchor][[1L]]
  gaps <- !nzchar(labels)
  inner <- Filter(function(key) all(nzchar(key)) && anyDuplicated(key), text[!anchor & !outer])
  if (length(inner) && mean(gaps) >= 0.5) text[anchor] <- list(filled_down(labels))
  if (anyDuplicated(text[anchor][[1L]])) {
    sparse <- outer & vapply(text, function(key) nzchar(key[1L]) && !all(nzchar(key[1:2])), NA)
    text[sparse] <- lapply(text[sparse], filled_down)
  }
  text
}

#' @param text Character vector, a column of keys.
#' @return Flag: it holds periods that make no axis as they are written, as `2022/24` and
#'   `2017-2019` beside `2018-2020`.
#' @noRd
is_loose_period <- function(text) {
  if (!grepl("^[0-9]{4} ?[-/\u2013]", text[1L])) {
    return(FALSE)
  }
  text <- utils::head(unique(text), max_sheet_words)
  years <- split_years(text)$year
  !anyNA(years) && (any(grepl("/", text, fixed = TRUE)) || any(period_gaps(years) < -1))
}

#' @param years Character vector of years and periods from `split_years()`.
#' @return Numeric vector, the years left out between each and the next; negative if they overlap.
#' @noRd
period_gaps <- function(years) {
  years <- sort(unique(years))
  as.numeric(substr(years[-1L], 1L, 4L)) - as.numeric(sub(".*-", "", years[-length(years)])) - 1
}

#' @param base Integer vector from `key_codes()`, for the axes and the strata.
#' @param text List of character vectors, the other columns.
#' @param headers Character vector, their headers.
#' @return Named list: the columns `used` to tell the rows apart; the `facets` that they give, a
#'   `sex`, a `year` and a `label` for each row; and the axis `across` of those years, if known.
#' @noRd
row_keys <- function(base, text, headers) {
  none <- rep(NA_character_, length(base))
  facets <- list(sex = none, year = none, label = character(length(base)))
  found <- list(used = integer(), facets = facets)
  if (!anyDuplicated(base)) {
    return(found)
  }
  levels <- lapply(utils::head(text, max_key_columns), unique)
  # Words are preferred to the codes that stand for them; flags and notes leave cells empty.
  tried <- which(lengths(levels) > 1L & lengths(levels) <= min(length(base) / 2, max_sheet_words))
  tried <- tried[vapply(levels[tried], function(level) all(nzchar(level)), NA)]
  said <- lapply(levels[tried], key_meaning)
  plain <- vapply(said, function(key) is.null(key$sex) && is.null(key$year), NA)
  wordy <- vapply(levels[tried], function(level) mean(nchar(gsub("[0-9]", "", level))), 0)
  ranked <- order(plain, lengths(levels[tried]), -wordy)
  chosen <- sort(ranked[telling_keys(base, text[tried[ranked]])])
  for (k in chosen) {
    column <- text[[tried[k]]]
    facet <- c(Filter(function(name) anyNA(found$facets[[name]]), names(said[[k]])), "label")[1L]
    if (facet == "label") {
      if (!wordy[k]) column <- paste(headers[tried[k]], column)
      found$facets$label <- stack_text(rbind(found$facets$label, column), ", ")
    } else {
      found$facets[[facet]] <- said[[k]][[facet]][match(column, levels[[tried[k]]])]
    }
    if (facet == "year") found$across <- year_axis(headers[tried[k]]) %||% "year"
  }
  found$used <- tried[chosen]
  found
}

#' @param levels Character vector, the distinct values of a key.
#' @return Named list: the `sex` or the `year` that each is, if all are one; otherwise empty.
#' @noRd
key_meaning <- function(levels) {
  if (length(levels) <= 3L) {
    sex <- sex_of(levels)
    rest <- without_sex(levels)
    if (!anyNA(sex) && !anyDuplicated(sex) && length(unique(rest[rest != levels])) < 2L) {
      return(list(sex = sex))
    }
  }
  years <- split_years(without_footnotes(levels))
  if (!anyNA(years$year) && !any(nzchar(years$rest))) list(year = years$year) else list()
}

#' @inheritParams read_columns
#' @param lines,ids Named lists of vectors, with an element for each of the block's rows.
#' @param line Integer vector from `key_codes()`, equal for the indicators of one line; or `NULL`.
#' @param held List of the column of indicators, or an empty one.
#' @return As `read_rows()`.
#' @noRd
with_sources <- function(block, lines, ids, line, held) {
  first <- seq_along(block$rows)
  block$sources <- list(block$rows)
  if (length(held)) {
    said <- look_up(block$indicator$words, held[[1L]])
    read <- !said$column %in% c(NA, "other", table_axes)
    # A row that is given twice makes a second line, which is then refused.
    line <- key_codes(list(line, data.table::rowidv(list(line, held[[1L]]))))
    first <- which(read)[!duplicated(line[read])]
    names <- factor(said$name[read], unique(said$name[read]))
    block$sources <- lapply(split(which(read), names), function(rows) {
      block$rows[rows][match(line[first], line[rows])]
    })
  }
  block$lines <- take_rows(c(lines, list(row = block$rows)), first)
  block$lines$group <- key_codes(as.list(block$lines)[c("sex", "year", "label")])
  block$ids <- lapply(ids, `[`, first)
  block
}
