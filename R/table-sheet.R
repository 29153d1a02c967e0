# Tables as rows and columns of text, from text files and spreadsheets alike. The grid is cut into
# blocks, the blocks are sorted into parts, and one part goes to as_rate_table() as a data frame.

#' @param grid Named list from `records_grid()`.
#' @param columns Named character vector, the file's name for some of a table's columns; or `NULL`.
#' @param given Named list, the user's arguments for `as_rate_table()`.
#' @param part Any value, the user's choice among several tables.
#' @return A `lexi_table`.
#' @noRd
sheet_table <- function(grid, columns, given, part) {
  own <- own_sheet_columns(grid, columns)
  if (!is.null(own)) {
    check_one_part(part)
    return(own_sheet_table(own, grid, given))
  }
  grid$kinds <- kind_of_cells(grid$cells)
  blocks <- read_blocks(grid, columns, given)
  pieces <- chosen_pieces(sheet_pieces(blocks, grid), blocks, given, part)
  block <- blocks[[pieces$block[1L]]]
  data <- gather_pieces(pieces, blocks, grid)
  placed <- with_facets(data, block, grid, given)
  given <- placed$given
  widths <- unlist(Filter(is.character, as.list(given[["width"]])), use.names = FALSE)
  data <- spelt_as(placed$data, c(given[["strata"]], widths))
  valued <- !names(data) %in% c(given[["strata"]], widths, ".place") &
    names(data) %in% unlist(lapply(blocks[unique(pieces$block)], value_names))
  data <- without_empty_rows(data, valued, block$plain && length(blocks) == 1L)
  data <- with_sheet_numbers(data, valued, c(given[["strata"]], ".place"), widths, grid)
  titled <- with_titles(data, valued, block, grid, given)
  if (!titled$scaled) check_stray_scale(grid, blocks, names(data)[valued])
  rlang::exec(as_rate_table.data.frame, titled$data, !!!titled$given)
}

#' @inheritParams sheet_table
#' @return `NULL`, invisibly, if no part is asked for.
#' @noRd
check_one_part <- function(part) {
  if (!is.null(part)) stop_argument(part, "NULL for a file with one table", "part")
}

#' @inheritParams block_pieces
#' @return Character vector, the names that its values have in `gather_pieces()`.
#' @noRd
value_names <- function(block) {
  names <- names(block$sources)
  if (is.null(names)) block$series$name else outer(names, unique(block$series$divisor), with_scale)
}

#' @inheritParams gather_pieces
#' @inheritParams sheet_table
#' @return The `pieces` of the part that is meant; all, if a new name in `strata` is to part them.
#' @noRd
chosen_pieces <- function(pieces, blocks, given, part) {
  labels <- unique(pieces$label)
  headers <- c(names(blocks[[1L]]$ids), if (!anyNA(pieces$sex)) "sex")
  new <- setdiff(bare_header(given[["strata"]]), bare_header(headers))
  if (length(labels) == 1L) {
    check_one_part(part)
  } else if (!is.null(part) || length(new) != 1L || length(unique(pieces$shape)) > 1L) {
    pieces <- take_rows(pieces, pieces$label == labels[choose_part(part, labels)])
  }
  if (sum(as.numeric(pieces$size)) > max_table_lines) {
    stop_lexi(c(
      "The table has more than the limit of {format_count(max_table_lines)} cells.",
      i = "Keep to the years that you need."
    ), "limit")
  }
  pieces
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
  columns[valued] <- lapply(columns[valued], function(text) bare_values(replace(text, is.na(text), "")))
  rates <- is_rate_column(read_unscaled(names(data)[valued])$column) | startsWith(names(data)[valued], "value")
  if (!any(rates) || (plain && any(grepl("[0-9]$", names(data)[valued][!rates])))) {
    return(new_frame(columns))
  }
  empty <- !Reduce(`|`, lapply(columns[valued][rates], nzchar))
  marked <- empty & Reduce(`|`, written[rates])
  # The force of an open age may be in another column.
  ages <- columns[standard_column(names(data)) %in% c("age", "duration")]
  if (any(empty) && length(ages)) {
    open <- match_band_labels(unique(ages[[1L]][empty]))$end %in% Inf
    others <- plain | Reduce(`|`, lapply(columns[valued], nzchar))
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

#' @inheritParams without_empty_rows
#' @inheritParams across_axis
#' @return Named list: `data` and `given`, with what the titles say of the measure and the scale;
#'   and a flag `scaled`, if they gave the scale.
#' @noRd
with_titles <- function(data, valued, block, grid, given) {
  titles <- c(block$titles, grid$sheet)
  numeric <- valued & vapply(data, is.numeric, NA)
  known <- read_unscaled(names(data))$column
  rated <- any(is_rate_column(known[numeric]))
  read <- which(numeric & if (rated) known %in% c("q", "mx", "mu", "improvement") else is.na(known))
  divisor <- header_scales(names(data)[read])$divisor
  values <- unlist(Map(`/`, as.list(data)[read], divisor), use.names = FALSE)
  if (!length(values)) {
    return(list(data = data, given = given, scaled = FALSE))
  }
  line <- first_line(data, valued)
  counts <- !rated && (identical(given[["measure"]], "lx") || (is.null(given[["measure"]]) &&
    !any(titled_columns(titles) %in% c("q", "mx", "mu", "improvement"))))
  scale <- if (all(divisor == 1) && !counts) titled_divisor(titles, values) else 1
  if (scale > 1) {
    inform_lexi("Values are read as per {format_count(scale)}, as the title says.", "units")
    for (j in read) data[[j]] <- data[[j]] / scale
  }
  single <- !block$plain && length(read) == 1L
  if (!rated && (single || !any(grepl("^\\p{L}.*[0-9]$", names(data)[read], perl = TRUE)) ||
    !is.null(block$measure))) {
    guess <- single && (length(block$series$place) > 1L || !anyNA(c(block$sex, block$series$sex)[-1L]))
    measure <- given[["measure"]] %||% Find(Negate(is.na), block$measure) %||%
      titled_measure(titles, values / scale, values[line] / scale, guess)
    if (single && is.null(measure)) stop_unknown_measure(block)
    if (single) names(data)[read] <- with_scale(measure, divisor)
    if (!single && !identical(measure, "px")) given$measure <- measure
  }
  list(data = data, given = given, scaled = scale > 1)
}

#' @inheritParams without_empty_rows
#' @return Integer vector, the rows that differ from the first in the first axis alone.
#' @noRd
first_line <- function(data, valued) {
  known <- standard_column(names(data))
  along <- which(!valued)[order(match(known[!valued], row_axes))][1L]
  others <- setdiff(which(!valued & names(data) != ".place" & names(data) != "n"), along)
  rows <- which(key_codes(c(list(integer(nrow(data))), as.list(data)[others])) == 1L)
  rows[order(label_starts(as.character(data[[along]][rows])))]
}

#' @inheritParams block_pieces
#' @return Does not return.
#' @noRd
stop_unknown_measure <- function(block) {
  stop_lexi(c(
    "The headers {first_few(dQuote(unique(block$series$text), FALSE), 3L)} do not say what the
     values are.",
    i = "Give {.arg measure}: {.or {.val {c('q', 'mx', 'mu', 'lx', 'improvement')}}}."
  ), "column")
}
