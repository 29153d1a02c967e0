#' Make a rate table
#'
#' A rate table holds a rate for each cell of one or two axes, and of any strata. It serves as the
#' `reference` of a graduation and as the source of values.
#'
#' The force `mu` is constant in a cell, and `q = 1 - exp(-mu)` is the probability of the event in
#' one period: a `step` of duration when that is the first running axis, otherwise a year.
#'
#' @param x A data frame with the axes and one of the columns `q`, `mu` or `lx`; or a fit.
#' @param by Character vector of one or two axes, named as their columns: `"age"`, `"duration"`,
#'   `"year"`, `"entry_age"` or `"birth_year"`. `NULL` takes those that `x` has.
#' @param step String, the length of a duration period: `"year"`, `"quarter"`, `"month"`, `"week"`
#'   or `"day"`.
#' @param strata Character vector of the columns that tell several tables apart, or `NULL`.
#' @param age_basis String: ages are at the `"last"`, `"nearest"` or `"next"` birthday.
#' @param name String that names the table in print and in plots, or `NULL`.
#' @param ... Must be empty.
#' @return A `lexi_table`: a data frame of strata, axes, `q`, `mu` and `lx`. Survivors `lx` run
#'   along the first running axis, from 100,000 unless they were given.
#' @examples
#' table <- as_rate_table(data.frame(age = 60:64, q = c(0.010, 0.011, 0.013, 0.014, 0.016)))
#' table
#' as.data.frame(table)
#' @export
as_rate_table <- function(x, ...) {
  UseMethod("as_rate_table")
}

#' @export
as_rate_table.default <- function(x, ...) {
  stop_argument(x, "a fit or a data frame of rates", "x")
}

#' @export
as_rate_table.lexi_table <- function(x, ...) {
  check_dots_empty(...)
  x
}

#' @rdname as_rate_table
#' @export
as_rate_table.data.frame <- function(x, by = NULL, step = "year", strata = NULL,
                                     age_basis = "last", name = NULL, ...) {
  check_dots_empty(...)
  check_string(name, null = TRUE)
  fixed <- c("entry_age", "birth_year")
  by <- by %||% setdiff(intersect(names(x), c(running_axes, fixed)), strata)
  check_columns(strata, x)
  meta <- c(describe_axes(by, strata, step, age_basis, fixed), list(name = name))
  check_columns(by, x)
  if (length(by) > 2L) stop_argument(by, "one or two axes", "by", "Move the others to `strata`.")
  cells <- check_table_cells(x, meta)
  measure <- intersect(c("mu", "q", "lx"), names(x))[1L]
  if (is.na(measure)) {
    stop_lexi(c(
      "{.arg x} needs a column {.val q}, {.val mu} or {.val lx}.",
      i = "Its columns are {.val {names(x)}}: rename the one that holds the rates."
    ), "column")
  }
  values <- check_table_values(x[[measure]], measure)
  switch(measure,
    mu = new_rate_table(cells, values, meta),
    q = new_rate_table(cells, -log1p(-values), meta),
    lx = table_from_survivors(cells, values, meta)
  )
}

#' @param cells Data frame with the strata and axes, a row per cell.
#' @param mu Numeric vector, the force in each; `Inf` where `q` is 1.
#' @param meta Named list from `describe_axes()`, with an optional `name`.
#' @param lx Numeric vector of survivors, or `NULL` to count them down from 100,000.
#' @return A `lexi_table`, sorted by strata and axes.
#' @noRd
new_rate_table <- function(cells, mu, meta, lx = NULL) {
  keys <- .subset(cells, c(meta$strata, meta$by))
  if (is.null(lx)) {
    lx <- numeric(length(mu))
    for (rows in table_lines(cells, meta)) {
      # Survivors are unknown beyond a gap in the axis.
      steps <- ifelse(diff(cells[[table_direction(meta)]][rows]) == 1L, mu[rows[-length(rows)]], NA)
      lx[rows] <- 1e5 * exp(-cumsum(c(0, steps)))
    }
  }
  sorted <- do.call(order, c(unname(keys), method = "radix"))
  columns <- take_rows(c(keys, list(q = -expm1(-mu), mu = mu, lx = lx)), sorted)
  new_frame(unclass(columns), "lexi_table", meta)
}

#' @param meta Named list from `describe_axes()`.
#' @return String, the axis along which survivors run.
#' @noRd
table_direction <- function(meta) {
  meta$by[meta$by %in% running_axes][1L]
}

#' @inheritParams new_rate_table
#' @return List of integer vectors: the rows of each line of survivors, in running order.
#' @noRd
table_lines <- function(cells, meta) {
  along <- table_direction(meta)
  lines <- group_rows(cells, c(meta$strata, setdiff(meta$by, along)))
  lapply(lines, function(rows) rows[order(cells[[along]][rows])])
}

#' @inheritParams new_rate_table
#' @return A `lexi_table`. A cell has a rate when it has survivors and the next cell is given.
#' @noRd
table_from_survivors <- function(cells, lx, meta) {
  following <- cells
  following[[table_direction(meta)]] <- following[[table_direction(meta)]] + 1L
  after <- lx[match_rows(following, cells, names(cells))]
  check_rows(lx > 0 & after > lx, "Survivors `lx` rise after a cell", "Survivors can only fall.")
  kept <- which(lx > 0 & !is.na(after))
  if (!length(kept)) {
    stop_lexi(c(
      "Survivors {.val lx} give no rate.",
      i = "A rate needs survivors at two consecutive values of {table_direction(meta)}."
    ), "data")
  }
  new_rate_table(take_rows(cells, kept), log(lx[kept] / after[kept]), meta, lx[kept])
}

#' @param x Data frame.
#' @param meta Named list from `describe_axes()`.
#' @return Data frame of the strata and the axes as integers, if no cell repeats.
#' @noRd
check_table_cells <- function(x, meta) {
  if (!nrow(x)) stop_lexi(c("{.arg x} has no rows.", i = "A table needs a rate."), "data")
  cells <- new_frame(.subset(x, c(meta$strata, meta$by)))
  for (axis in meta$by) cells[[axis]] <- check_axis_values(cells[[axis]], axis)
  check_rows(
    match_rows(cells, cells, names(cells)) != seq_len(nrow(cells)), "Cells are repeated",
    "Keep one row per cell, or name the column that tells them apart in `strata`."
  )
  cells
}

#' @param values Any value, a column of rates or survivors.
#' @param measure String: `"q"`, `"mu"` or `"lx"`.
#' @return Numeric vector.
#' @noRd
check_table_values <- function(values, measure) {
  if (!is.numeric(values)) stop_argument(values, "a numeric column", measure)
  top <- c(q = 1, mu = Inf, lx = .Machine$double.xmax)[[measure]]
  check_rows(
    is.na(values) | values < 0 | values > top,
    sprintf("`%s` is missing, negative or too large", measure),
    "Correct or drop these rows; `q` is a probability, not a percentage or a rate per thousand."
  )
  as.numeric(values)
}

#' @param x Any value.
#' @param arg String, the argument's name.
#' @return `x`, invisibly, if it is a rate table.
#' @noRd
check_rate_table <- function(x, arg = deparse1(substitute(x))) {
  check_class(x, "lexi_table", "as_rate_table()", arg)
}

#' @export
`[.lexi_table` <- function(x, ...) {
  restore_frame(NextMethod(), x, names(x))
}

#' @export
as.data.frame.lexi_table <- function(x, ...) {
  plain_frame(x)
}
