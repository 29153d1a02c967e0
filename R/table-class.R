# Axes that stay the same along a life.
fixed_table_axes <- c("entry_age", "birth_year")

# Tables that have the shape of a rate table, but whose `q` is no rate of exit.
other_contents <- c(
  improvement = "yearly rates of improvement", moves = "shares of entrants who move in each period"
)

#' @param cells Data frame with the columns `cell_keys(meta)`, a row per cell. A table's only bands
#'   are open ends: its widths are 1 or `NA`.
#' @param mu Numeric vector, the force in each; `Inf` where `q` is 1.
#' @param meta Named list from `describe_axes()`, with an optional `name`, and a `content` among
#'   `other_contents` where it holds no rates.
#' @param lx Numeric vector of survivors, or `NULL` to count them down from 100,000.
#' @return A `lexi_table`, sorted by strata and axes.
#' @noRd
new_rate_table <- function(cells, mu, meta, lx = NULL) {
  meta <- with_open_ends(meta, cells)
  keys <- .subset(cells, cell_keys(meta))
  if (!is.null(meta[["content"]])) lx <- rep(NA_real_, length(mu))
  lx <- lx %||% count_survivors(cells, mu, meta)
  sorted <- order_rows(keys)
  columns <- take_rows(c(keys, list(q = -expm1(-mu), mu = mu, lx = lx)), sorted)
  new_frame(unclass(columns), "lexi_table", meta)
}

#' @inheritParams new_rate_table
#' @return `meta`, with bands on those axes alone on which `cells` have an open end.
#' @noRd
with_open_ends <- function(meta, cells) {
  columns <- width_columns(meta)
  open <- vapply(columns, function(column) anyNA(.subset2(cells, column)), NA)
  if (all(open)) meta else Reduce(with_bands, names(columns)[open], without_bands(meta))
}

#' @param table A `lexi_table`.
#' @param axis String, one of its axes.
#' @return Logical vector: the row holds every later value of that axis.
#' @noRd
is_open_end <- function(table, axis) {
  column <- width_columns(frame_meta(table))[axis]
  if (is.na(column)) logical(nrow(table)) else is.na(.subset2(table, column))
}

#' @param meta Named list that describes a table.
#' @return String, the axis along which lives run out: a calendar year closes no life table.
#' @noRd
closing_axis <- function(meta) {
  c(intersect(meta$by, c("age", "duration")), "year")[1L]
}

#' @param table A `lexi_table`.
#' @return Logical vector, a value per line along its `closing_axis()`: no life outlasts it.
#' @noRd
closed_lines <- function(table) {
  along <- closing_axis(frame_meta(table))
  ends <- line_ends(table, along)
  open <- is_open_end(table, along)[ends]
  (table$mu[ends] == Inf | (open & table$mu[ends] > 0)) %in% TRUE
}

#' @inheritParams new_rate_table
#' @param radix Numeric vector, recycled to a value per cell: a line starts from its first cell's.
#' @return Numeric vector, the survivors at the start of each cell; unknown beyond a gap.
#' @noRd
count_survivors <- function(cells, mu, meta, radix = 1e5) {
  lx <- rep_len(radix, length(mu))
  along <- cells[[table_direction(meta)]]
  for (rows in table_lines(cells, meta)) {
    steps <- ifelse(diff(along[rows]) == 1L, mu[rows[-length(rows)]], NA)
    lx[rows] <- lx[rows[1L]] * exp(-cumsum(c(0, steps)))
  }
  lx
}

#' @inheritParams new_rate_table
#' @param along String, the axis that lines run along.
#' @return List of integer vectors: the rows of each line of survivors, in running order.
#' @noRd
table_lines <- function(cells, meta, along = table_direction(meta)) {
  lines <- group_rows(cells, c(meta$strata, setdiff(meta$by, along)))
  lapply(lines, function(rows) rows[order(cells[[along]][rows])])
}

#' @param table A `lexi_table`.
#' @inheritParams table_lines
#' @return Integer vector, the last row of each line of survivors.
#' @noRd
line_ends <- function(table, along = table_direction(frame_meta(table))) {
  vapply(table_lines(table, frame_meta(table), along), function(rows) rows[length(rows)], 0L)
}

#' @param table A `lexi_table`.
#' @return Data frame of the columns that name its cells.
#' @noRd
table_cells <- function(table) {
  new_frame(.subset(table, cell_keys(frame_meta(table))))
}

#' @param table A `lexi_table`.
#' @param keys Data frame or named list with its strata and axes, in whole units.
#' @return Integer vector, the row that holds each, which may be an open end; `NA` outside.
#' @noRd
table_rows <- function(table, keys) {
  meta <- frame_meta(table)
  columns <- c(meta$strata, meta$by)
  keys <- .subset(keys, columns)
  widths <- width_columns(meta)
  for (axis in names(widths)) {
    ends <- take_rows(.subset(table, columns), is.na(table[[widths[[axis]]]]))
    others <- setdiff(columns, names(widths))
    line <- if (length(others)) match_rows(keys, ends, others) else 1L
    keys[[axis]] <- pmin(keys[[axis]], ends[[axis]][line], na.rm = TRUE)
  }
  match_rows(keys, table, columns)
}

#' @param table A `lexi_table`.
#' @param ... Passed to `redescribe()`.
#' @return Named list that describes a table derived from it, without its ultimate rates.
#' @noRd
derived_meta <- function(table, ...) {
  meta <- redescribe(frame_meta(table), ...)
  meta[c("ultimate", "select_period")] <- NULL
  meta
}

#' @param x Any value.
#' @param arg String, the argument's name.
#' @return `x`, invisibly, if it is a sound table of any content.
#' @noRd
check_any_table <- function(x, arg = deparse1(substitute(x))) {
  check_class(x, "lexi_table", "as_rate_table()", arg)
  meta <- frame_meta(x)
  check_columns(c(cell_keys(meta), "q", "mu", "lx"), x, arg)
  if (!all(unlist(.subset(x, width_columns(meta))) %in% c(1L, NA))) {
    stop_lexi(c(
      "{.arg {arg}} was edited: a width is neither 1 nor {.code NA}.",
      i = "Rebuild it with {.fn as_rate_table}, and name the column to trust in {.arg measure}."
    ), "data")
  }
  if (!nrow(x)) {
    stop_lexi(c("{.arg {arg}} has no rows.", i = "A table needs a rate: widen the subset."), "data")
  }
  if (!is.numeric(x$q) || !is.numeric(x$mu) || !isTRUE(all(abs(x$q + expm1(-x$mu)) < 1e-12))) {
    stop_lexi(c(
      "{.arg {arg}} was edited: its {.field q} and {.field mu} are missing or no longer agree.",
      i = "Rebuild it with {.fn as_rate_table}, and name the column to trust in {.arg measure}."
    ), "data")
  }
  invisible(x)
}

#' @inheritParams check_any_table
#' @return `x`, invisibly, if it is a table of rates.
#' @noRd
check_rate_table <- function(x, arg = deparse1(substitute(x))) {
  content <- frame_meta(check_any_table(x, arg))[["content"]]
  if (!is.null(content)) {
    stop_lexi(c(
      "{.arg {arg}} holds {other_contents[[content]]}, not rates of exit.",
      i = if (content == "improvement") "Apply it to a table with {.fn improve_table}.",
      i = if (content == "moves") "Use the table of survivors that goes with it."
    ), "units")
  }
  invisible(x)
}

#' Is it a rate table, and is it closed?
#'
#' A table is closed when no life outlasts it: each of its lines (each stratum, and each value of
#' the other axes) ends with `q = 1`, or with an open age such as "85+" whose force is positive.
#' Values for the whole of life need a closed table; see [close_table()].
#'
#' @param x Any object.
#' @param table A rate table.
#' @return `TRUE` or `FALSE`.
#' @examples
#' open <- as_rate_table(data.frame(age = 100:102, q = c(0.4, 0.45, 0.5)))
#' is_rate_table(open)
#' is_closed(open)
#' is_closed(close_table(open, "last_age"))
#' @export
is_rate_table <- function(x) {
  inherits(x, "lexi_table")
}

#' @rdname is_rate_table
#' @export
is_closed <- function(table) {
  check_rate_table(table)
  all(closed_lines(table))
}

#' @export
`[.lexi_table` <- function(x, ...) {
  result <- restore_frame(NextMethod(), x, names(x))
  if (!is_rate_table(result) || nrow(result) == nrow(x)) {
    return(result)
  }
  # A table that has lost its open end loses the column that marked it.
  meta <- with_open_ends(frame_meta(x), result)
  lost <- setdiff(width_columns(frame_meta(x)), width_columns(meta))
  new_frame(.subset(result, !names(result) %in% lost), setdiff(class(result), "data.frame"), meta)
}

#' @export
as.data.frame.lexi_table <- function(x, ...) {
  plain_frame(x)
}

#' @param table A `lexi_table`.
#' @return Flag: its `q` is a rate of exit.
#' @noRd
holds_rates <- function(table) {
  is.null(frame_meta(table)[["content"]])
}
