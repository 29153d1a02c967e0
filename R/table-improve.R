#' Project a table with an improvement scale
#'
#' The rate at age `x` in year `y` is the base rate times the product of `1 - s(x, t)` over the
#' years `t` from `base_year + 1` to `y`, where `s` is the scale; before `base_year` it is divided
#' likewise. A rate of 1 stays 1, and none goes above it.
#'
#' A scale by age and year keeps its last year's values in later years. A scale whose last age has
#' no improvement has none at older ages; any other cell that it lacks is an error. Its ages are
#' taken as the table's, whatever their basis: improvement barely changes in half a year of age.
#'
#' A table for one `year` is a period life table, whose rates serve every year. For the values of a
#' cohort, ask for its `birth_year`, or for every `year` that it reaches.
#'
#' @param table A rate table by age, for `base_year`; or one by age and year, cut to that year.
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
#' @concept mortality improvement
#' @concept life table
#' @export
improve_table <- function(table, scale, base_year, year = NULL, birth_year = NULL) {
  table <- base_table(check_rate_table(table), check_number(base_year, 1000, 3000, whole = TRUE))
  if (is.null(year) == is.null(birth_year)) {
    stop_lexi("Give one of {.arg year} and {.arg birth_year}.", "argument")
  }
  axis <- if (is.null(year)) "birth_year" else "year"
  values <- check_number(year %||% birth_year, 1000, 3000, whole = TRUE, size = NULL, arg = axis)
  values <- unique(as.integer(values))
  open <- is_final_row(table)
  if (axis == "birth_year" || length(values) > 1L) warn_open_force(table, which(open), "table")
  # A generation goes on improving while it is in an open last age.
  copies <- 1L + open * (axis == "birth_year") * pmax(oldest_age - table$age, 0L)
  rows <- rep(rep(seq_len(nrow(table)), copies), length(values))
  later <- rep(sequence(copies) - 1L, length(values))
  cells <- take_rows(table_cells(table), rows)
  cells$age <- cells$age + later
  cells[[axis]] <- rep(values, each = sum(copies))
  open <- open[rows] & later == copies[rows] - 1L
  years <- if (axis == "year") cells$year else cells$birth_year + cells$age
  kept <- axis == "year" | years >= base_year
  if (!any(kept)) stop_argument(values, "years of birth of lives that reach `base_year`", axis)
  rows <- rows[kept]
  factor <- improvement_factors(table, as_scale(scale, table), base_year, rows, years[kept])
  q <- ifelse(table$mu[rows] == Inf, 1, pmin(table$q[rows] * factor, 1))
  meta <- derived_meta(table, by = c("age", axis))
  table_with_ends(take_rows(cells, kept), -log1p(-q), meta, "age", open[kept])
}

#' @inheritParams improve_table
#' @return `table` by age alone, if it holds the rates of one year.
#' @noRd
base_table <- function(table, base_year) {
  meta <- frame_meta(table)
  years <- unique(table[["year"]])
  if (!identical(setdiff(meta$by, "year"), "age") || length(years) > 1L) {
    stop_lexi(c(
      "{.arg table} is {axes_phrase(meta)}.",
      i = "Give the rates of one year, by age alone.",
      i = if (length(years)) "Cut it to the base year: {.code subset(table, year == {base_year})}.",
      i = if (!is.null(meta[["ultimate"]])) {
        "For lives past the select period, {.fn ultimate_table} gives its rates by age."
      }
    ), "units")
  }
  if (!length(years)) {
    return(table)
  }
  if (as.character(years) != base_year) {
    warn_lexi(c(
      "{.arg table} is for {years}, but its rates are taken as those of {base_year}.",
      i = "To improve them from their own year, give {.code base_year = {years}}."
    ), "units")
  }
  meta <- derived_meta(table, by = "age", strata = setdiff(meta$strata, "year"))
  new_rate_table(table, table$mu, meta)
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
  own <- frame_meta(scale)
  meta <- derived_meta(
    table,
    by = c("age", "year"), age_basis = age_basis_of(own), attained_age = attained_age_of(own)
  )
  keys <- table_keys(scale, cells, meta, "scale")
  falls <- scale$mu[table_rows(scale, keys)]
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
