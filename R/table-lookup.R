#' A table's force in the cells of an experience or a fit
#'
#' Units are reconciled under the table's constant force; what cannot be reconciled is refused.
#'
#' @param table A `lexi_table`.
#' @param cells Data frame with the strata and axes of `meta`.
#' @param meta Named list from `describe_axes()` that describes `cells`.
#' @param arg String, the name under which the user passed `table`.
#' @return Numeric vector, the force per `rate_unit(meta)` in each cell.
#' @noRd
table_force <- function(table, cells, meta, arg = "reference") {
  mu <- known_force(table, cells, meta, arg)
  if (anyNA(mu)) {
    keys <- table_keys(table, cells, meta, arg)
    stop_outside(take_rows(keys, is.na(mu)), names(keys), arg)
  }
  mu
}

#' @param cells Data frame of cells that a table lacks.
#' @param columns Character vector, the table's strata and axes.
#' @param arg String, the name under which the user passed the table.
#' @return Does not return.
#' @noRd
stop_outside <- function(cells, columns, arg) {
  absent <- unique(label_rows(cells, columns))
  stop_lexi(c(
    "{.arg {arg}} has no rate for {first_few(dQuote(absent, FALSE), 3L)}.",
    i = "Keep to the cells that it covers with {.fn subset}, or extend it with {.fn close_table}."
  ), "range")
}

#' @param own,meta Named lists from `describe_axes()`: of a table, and of what it is set against.
#' @param arg,other Strings that name the two.
#' @return `NULL`, invisibly, if their ages mean the same.
#' @noRd
check_same_basis <- function(own, meta, arg, other = "the data") {
  if (any(c("age", "entry_age") %in% own$by) && age_basis_of(own) != age_basis_of(meta)) {
    stop_lexi(c(
      "{.arg {arg}} is by age {age_basis_of(own)} birthday, {other} by age
       {age_basis_of(meta)} birthday.",
      i = "Put both on the same {.arg age_basis}; {.fn change_age_basis} converts a table."
    ), "units")
  }
}

#' @inheritParams table_force
#' @return Named list, the values of the table's strata and axes in each cell.
#' @noRd
table_keys <- function(table, cells, meta, arg) {
  own <- frame_meta(table)
  check_same_basis(own, meta, arg)
  lapply(rlang::set_names(c(own$strata, own$by)), table_key, table, cells, meta, arg)
}

#' @inheritParams table_force
#' @return As `table_force()`, with `NA` in the cells that the table lacks.
#' @noRd
known_force <- function(table, cells, meta, arg = "reference") {
  own <- frame_meta(check_rate_table(table, arg))
  keys <- table_keys(table, cells, meta, arg)
  rows <- match_rows(keys, table, names(keys))
  table$mu[rows] * periods_per_year[[rate_unit(own)]] / periods_per_year[[rate_unit(meta)]]
}

#' @param column String, a stratum or axis of the table.
#' @inheritParams table_force
#' @return Vector, the value of `column` in each cell.
#' @noRd
table_key <- function(column, table, cells, meta, arg) {
  own <- frame_meta(table)
  # A table cut down to one year, generation or stratum serves data that do not name it.
  labels <- c("year", "birth_year", own$strata)
  has <- function(...) all(c(...) %in% c(meta$by, meta$strata))
  if (column == "duration" && has("duration")) {
    coarser_duration(cells$duration, duration_step(meta), duration_step(own), arg)
  } else if (has(column)) {
    cells[[column]]
  } else if (column == "age" && has("entry_age", "duration")) {
    cells$entry_age + floor(cells$duration / periods_per_year[[duration_step(meta)]])
  } else if (column == "birth_year" && has("age", "year")) {
    cells$year - cells$age
  } else if (column == "year" && has("age", "birth_year")) {
    cells$birth_year + cells$age
  } else if (column %in% labels && length(unique(table[[column]])) == 1L) {
    rep(table[[column]][1L], length(cells[[1L]]))
  } else {
    stop_lexi(c(
      "{.arg {arg}} varies by {.val {column}}, but the data are {axes_phrase(meta)}.",
      i = "Add {.val {column}} to the data's axes or strata, or use a table without it.",
      i = if (!is.null(own[["ultimate"]])) "{.fn ultimate_table} gives its rates by age alone."
    ), "units")
  }
}

#' @param duration Integer vector of periods of length `from`.
#' @param from,to Strings, two steps.
#' @param arg String, the table's argument name.
#' @return Integer vector, the periods of length `to` that hold them.
#' @noRd
coarser_duration <- function(duration, from, to, arg) {
  ratio <- round(periods_per_year[[from]] / periods_per_year[[to]], 9L)
  if (ratio != trunc(ratio)) {
    stop_lexi(c(
      "{.arg {arg}} is by {to} of duration, and a {from} of the data does not fit in one.",
      i = "Compute the exposure with {.code step = \"{to}\"}."
    ), "units")
  }
  duration %/% ratio
}
