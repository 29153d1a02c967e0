#' Project a table with an improvement scale
#'
#' The rate at age `x` in year `y` is the base rate times the product of `1 - s(x, t)` over the
#' years `t` from `base_year + 1` to `y`, where `s` is the scale; before `base_year` it is divided
#' likewise. A rate of 1 stays 1, and none goes above it.
#'
#' A scale by age and year keeps its last year's values in later years. A scale whose last age has
#' no improvement has none at older ages; any other cell that it lacks is an error.
#'
#' @param table A rate table by age, for `base_year`.
#' @param scale The yearly improvement: one number; a data frame with `age`, perhaps `year` and the
#'   table's strata, and `improvement`; or such a scale from [as_rate_table()] or
#'   [read_rate_table()].
#' @param base_year Whole number.
#' @param year,birth_year Vector of whole numbers; give one of the two. Generations start in
#'   `base_year`, at the age that they then have.
#' @return A rate table by `age` and `year`, or by `age` and `birth_year`.
#' @examples
#' table <- as_rate_table(data.frame(age = 60:63, q = 10:13 / 1000))
#' improve_table(table, 0.015, base_year = 2020, year = c(2020, 2030))
#' improve_table(table, 0.015, base_year = 2020, birth_year = 1965)
#' @export
improve_table <- function(table, scale, base_year, year = NULL, birth_year = NULL) {
  meta <- frame_meta(check_rate_table(table))
  if (!identical(meta$by, "age")) {
    stop_lexi(c("{.arg table} is {axes_phrase(meta)}.", i = "Give a table by age alone."), "units")
  }
  check_number(base_year, 1000, 3000, whole = TRUE)
  if (is.null(year) == is.null(birth_year)) {
    stop_lexi("Give one of {.arg year} and {.arg birth_year}.", "argument")
  }
  axis <- if (is.null(year)) "birth_year" else "year"
  values <- check_number(year %||% birth_year, 1000, 3000, whole = TRUE, size = NULL, arg = axis)
  values <- unique(as.integer(values))
  rows <- rep(seq_len(nrow(table)), length(values))
  cells <- take_rows(table_cells(table), rows)
  cells[[axis]] <- rep(values, each = nrow(table))
  years <- if (axis == "year") cells$year else cells$birth_year + cells$age
  kept <- axis == "year" | years >= base_year
  if (!any(kept)) stop_argument(values, "years of birth of lives that reach `base_year`", axis)
  rows <- rows[kept]
  factor <- improvement_factors(table, as_scale(scale, table), base_year, rows, years[kept])
  q <- ifelse(table$mu[rows] == Inf, 1, pmin(table$q[rows] * factor, 1))
  new_rate_table(take_rows(cells, kept), -log1p(-q), derived_meta(table, by = c("age", axis)))
}

#' @inheritParams improve_table
#' @return A `lexi_table` of improvements by age, and perhaps by year.
#' @noRd
as_scale <- function(scale, table) {
  if (!is.data.frame(scale)) {
    check_number(scale, -1, 1, open = TRUE)
    scale <- data.frame(age = unique(table$age), improvement = scale)
  }
  scale <- as_companion(scale, frame_meta(table), measure = "improvement")
  own <- frame_meta(check_any_table(scale))
  if (!identical(own[["content"]], "improvement") || !setequal(setdiff(own$by, "year"), "age")) {
    stop_lexi(c(
      "{.arg scale} must hold improvements by age, or by age and year.",
      i = 'Make one with {.code as_rate_table(measure = "improvement")}.'
    ), "units")
  }
  scale
}

#' @param table,scale Two `lexi_table`s: rates by age, and improvements.
#' @param base_year Whole number.
#' @param rows,years Integer vectors of one length: rows of `table`, and the years to take them to.
#' @return Numeric vector, the factor by which each of these rates changes.
#' @noRd
improvement_factors <- function(table, scale, base_year, rows, years) {
  span <- seq(min(years, base_year), max(years, base_year))
  cells <- take_rows(table_cells(table), rep(seq_len(nrow(table)), each = length(span)))
  cells$year <- rep(pmin(span, max(scale[["year"]] %||% Inf)), nrow(table))
  oldest <- max(scale$age)
  if (all(scale$q[scale$age == oldest] == 0)) cells$age <- pmin(cells$age, oldest)
  keys <- table_keys(scale, cells, derived_meta(table, by = c("age", "year")), "scale")
  falls <- scale$mu[match_rows(keys, scale, names(keys))]
  # Nothing is improved into the first year, nor where the rate is 1, so the scale may lack these.
  falls[span == span[1L] | rep(table$mu == Inf, each = length(span))] <- 0
  if (anyNA(falls)) {
    absent <- unique(label_rows(take_rows(keys, is.na(falls)), names(keys)))
    stop_lexi(c(
      "{.arg scale} has no value for {first_few(dQuote(absent, FALSE), 3L)}.",
      i = "Add them, or keep {.arg table} to the cells that it covers with {.fn subset}."
    ), "range")
  }
  fallen <- matrix(apply(matrix(falls, length(span)), 2L, cumsum), length(span))
  exp(fallen[cbind(match(base_year, span), rows)] - fallen[cbind(match(years, span), rows)])
}
