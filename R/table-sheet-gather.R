# The pieces of one part, as a data frame with a row per cell or band.

#' @inheritParams sheet_pieces
#' @inheritParams told_apart
#' @return Data frame of text: the keys and the values of these pieces, with `.place`, and the
#'   `.sex`, `.year` and `.label` of each row.
#' @noRd
gather_pieces <- function(pieces, blocks, grid) {
  facets <- c("sex", "year", "label")
  frames <- lapply(unique(pieces$block), function(k) {
    block <- blocks[[k]]
    own <- take_rows(pieces, pieces$block == k)
    lines <- split(seq_len(nrow(block$lines)), block$lines$group)
    lines <- lines[as.character(own$line)]
    piece <- rep(seq_along(lines), lengths(lines))
    lines <- unlist(lines, use.names = FALSE)
    values <- piece_values(block, grid, lines, own$series[piece])
    marks <- rlang::set_names(lapply(own[facets], `[`, piece), paste0(".", facets))
    places <- list(.place = grid$places[block$lines$row[lines]])
    c(lapply(block$ids, `[`, lines), values[names(values) != ".place"], marks, places)
  })
  names <- lapply(frames, names)
  frame <- rep(seq_along(frames), lengths(names))
  slots <- column_slots(unlist(names), frame)
  data <- stack_frames(unname(Map(rlang::set_names, frames, split(as.character(slots), frame))))
  new_frame(rlang::set_names(as.list(data), unlist(names)[as.integer(names(data))]))
}

#' "qx" of one sex goes under "q(x)" of the other, but two columns of one table stay apart
#'
#' @param names Character vector of headers.
#' @param table Integer vector, the table that each is in.
#' @return Integer vector: for each, the first of `names` that is the same column.
#' @noRd
column_slots <- function(names, table) {
  column <- read_unscaled(names)$column
  key <- ifelse(is.na(column), names, paste(column, header_scales(names)$divisor))
  twice <- key[duplicated(key_codes(list(table, key)))]
  key <- ifelse(key %in% twice, names, key)
  key_codes(list(key, data.table::rowidv(list(table, key))))
}

#' @inheritParams block_pieces
#' @inheritParams sheet_table
#' @param lines,series Integer vectors of one length: lines of the block, and the first series of
#'   the piece that each is read for.
#' @return Named list of character vectors, one for each name among the series or indicators.
#' @noRd
piece_values <- function(block, grid, lines, series) {
  all <- block$series
  if (!is.null(block$indicator)) {
    places <- all$place[series]
    values <- lapply(block$sources, function(rows) grid$cells[cbind(rows[lines], places)])
    return(rlang::set_names(values, with_scale(names(values), all$divisor[series[1L]])))
  }
  group <- key_codes(as.list(all[c("sex", "year", "label")]))
  slot <- column_slots(all$name, group)
  slots <- split(seq_along(slot)[group %in% series], slot[group %in% series])
  values <- lapply(slots, function(own) {
    grid$cells[cbind(block$lines$row[lines], all$place[own][match(series, group[own])])]
  })
  rlang::set_names(values, all$name[as.integer(names(slots))])
}

#' @param data Data frame from `gather_pieces()`.
#' @inheritParams across_axis
#' @return Named list: `data`, with a column for each of sex, year and label that varies; and
#'   `given`, which names them.
#' @noRd
with_facets <- function(data, block, grid, given) {
  facets <- lapply(c(sex = ".sex", year = ".year", label = ".label"), function(name) data[[name]])
  varies <- vapply(facets, function(facet) length(unique(facet)) > 1L, NA)
  columns <- as.list(data)[!names(data) %in% c(".sex", ".year", ".label")]
  new <- setdiff(given[["strata"]], match_headers(names(columns), given[["strata"]]))
  sex <- c(new[bare_header(new) == "sex" | (!varies[["label"]] & !block$plain)], "sex")[1L]
  added <- list()
  if (varies[["sex"]] || (sex %in% new && !anyNA(facets$sex))) added[[sex]] <- facets$sex
  if (varies[["label"]]) added[[setdiff(new, names(added))[1L]]] <- facets$label
  if (length(added)) given$strata <- union(given[["strata"]], names(added))
  if (varies[["year"]] || (length(given[["by"]]) > 1L && !anyNA(facets$year) && !block$plain)) {
    axis <- across_axis(block, grid, given, varies[["sex"]])
    added[[axis]] <- facets$year
    if (length(given[["by"]])) given$by <- union(given$by, axis)
  }
  list(data = new_frame(c(columns[!names(columns) %in% names(added)], added)), given = given)
}

#' @inheritParams with_facets
#' @param valued Logical vector: the column holds values.
#' @param plain Flag: the file is one table, in which a blank row or a hole is a fault.
#' @return `data`, without flags after its values, and without the rows that have none.
#' @noRd
without_empty_rows <- function(data, valued, plain) {
  columns <- as.list(data)
  written <- lapply(columns[valued], function(text) !is.na(text) & nzchar(text))
  columns[valued] <- lapply(columns[valued], function(text) {
    bare_values(replace(text, is.na(text), ""))
  })
  names <- names(data)[valued]
  rates <- is_rate_column(read_unscaled(names)$column) | startsWith(names, "value")
  if (!any(rates) || (plain && any(grepl("[0-9]$", names[!rates])))) {
    return(new_frame(columns))
  }
  empty <- !Reduce(`|`, lapply(columns[valued][rates], nzchar))
  marked <- empty & Reduce(`|`, written[rates])
  # The force of an open age may be in another column.
  ages <- columns[standard_column(names(data)) %in% c("age", "duration")]
  if (any(empty) && length(ages)) {
    open <- match_band_labels(unique(ages[[1L]][empty]))$end %in% Inf
    others <- (plain & !c(FALSE, utils::head(empty, -1L))) |
      Reduce(`|`, lapply(columns[valued], nzchar))
    empty <- empty & !(others & ages[[1L]] %in% unique(ages[[1L]][empty])[open])
  }
  if (plain && any(empty)) empty <- empty & marked & !is_within_line(ages, !empty)
  if (all(empty)) stop_lexi(c("Every cell is empty.", i = "A table needs a rate."), "data")
  if (any(empty & marked)) {
    inform_lexi(
      "Cells marked as missing are left out: {first_few(unique(data$.place[empty & marked]), 3L)}.",
      "data"
    )
  }
  take_rows(columns, !empty)
}

#' @param ages List of character vectors, the first of which is the axis; or an empty one.
#' @param filled Logical vector: the row has a rate.
#' @return Logical vector: as the axis rises, there are rates both before and after the row.
#' @noRd
is_within_line <- function(ages, filled) {
  starts <- if (length(ages)) label_starts(ages[[1L]]) else seq_along(filled)
  line <- cumsum(c(TRUE, !(diff(starts) > 0) %in% TRUE))
  seen <- cumsum(filled)
  first <- match(line, line)
  seen > seen[first] - filled[first] & seen < seen[cumsum(tabulate(line))[line]]
}
