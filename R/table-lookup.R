#' A table's force in the cells of an experience or a fit
#'
#' Units are reconciled under the table's constant force; what cannot be reconciled is refused.
#'
#' @param table A `lexi_table`.
#' @param cells Data frame with the strata and axes of `meta`.
#' @param meta Named list from `describe_axes()` that describes `cells`.
#' @param arg String, the name under which the user passed `table`.
#' @return Numeric vector, the force per `meta$unit` in each cell.
#' @noRd
table_force <- function(table, cells, meta, arg = "reference") {
  check_rate_table(table, arg)
  own <- frame_meta(table)
  if (any(c("age", "entry_age") %in% own$by) && own$age_basis != meta$age_basis) {
    stop_lexi(c(
      "{.arg {arg}} is by age {own$age_basis} birthday, the data by age {meta$age_basis} birthday.",
      i = "Put both on the same {.arg age_basis}."
    ), "units")
  }
  columns <- c(own$strata, own$by)
  keys <- lapply(rlang::set_names(columns), table_key, cells, meta, own, arg)
  rows <- match_rows(keys, table, columns)
  if (anyNA(rows)) {
    absent <- unique(label_rows(take_rows(keys, is.na(rows)), columns))
    stop_lexi(c(
      "{.arg {arg}} has no rate for {first_few(dQuote(absent, FALSE), 3L)}.",
      i = "Keep to the cells that it covers with {.fn subset}, or extend it with {.fn close_table}."
    ), "range")
  }
  table$mu[rows] * periods_per_year[[own$unit]] / periods_per_year[[meta$unit]]
}

#' @param column String, a stratum or axis of the table.
#' @param own Named list from `describe_axes()` that describes the table.
#' @inheritParams table_force
#' @return Vector, the value of `column` in each cell.
#' @noRd
table_key <- function(column, cells, meta, own, arg) {
  has <- function(...) all(c(...) %in% c(meta$by, meta$strata))
  if (column == "duration" && has("duration")) {
    coarser_duration(cells$duration, meta$step, own$step, arg)
  } else if (has(column)) {
    cells[[column]]
  } else if (column == "age" && has("entry_age", "duration")) {
    cells$entry_age + floor(cells$duration / periods_per_year[[meta$step]])
  } else if (column == "birth_year" && has("age", "year")) {
    cells$year - cells$age
  } else {
    stop_lexi(c(
      "{.arg {arg}} varies by {.val {column}}, but the data are {axes_phrase(meta)}.",
      i = "Add {.val {column}} to the data's axes or strata, or use a table without it."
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
