#' Change the age basis of a table
#'
#' The rate at age `x` covers the exact ages from `x` at the last birthday, from `x - 1/2` at the
#' nearest and from `x - 1` at the next. Between last and next, ages are only relabelled. To or from
#' nearest, a new year of age joins the second half of one old year to the first half of the next.
#' Under uniform deaths this is the usual `(q[x] + (1 - q[x]) q[x + 1]) / (2 - q[x])`.
#'
#' Along `entry_age` the new rate is the mean of those of the two entry ages, at the same duration.
#' A cell that lacks one of its two halves is left out, so the table loses its last age unless
#' it is closed. Ages that are entry ages plus policy years stay so.
#'
#' @param table A rate table by `age` or by `entry_age`.
#' @param to String: `"last"`, `"nearest"` or `"next"`.
#' @param assumption String, how deaths fall within a year of age: `"uniform"`, `"constant"` or
#'   `"balducci"`. See [survival_probability()].
#' @return A rate table.
#' @examples
#' rates <- data.frame(age = 60:63, q = 10:13 / 1000)
#' table <- as_rate_table(rates, age_basis = "nearest", attained_age = "policy")
#' change_age_basis(table, "last")
#' @concept age nearest birthday
#' @concept life table
#' @export
change_age_basis <- function(table, to, assumption = c("uniform", "constant", "balducci")) {
  meta <- frame_meta(check_rate_table(table))
  to <- check_choice(to, age_bases)
  assumption <- check_choice(assumption, c("uniform", "constant", "balducci"))
  shift <- basis_starts[[age_basis_of(meta)]] - basis_starts[[to]]
  age_axis(table)
  if (shift == 0) {
    return(table)
  }
  change_by_parts(table, function(part) {
    mu <- if (shift %% 1 == 0) part$mu else straddling_force(part, assumption)
    meta <- derived_meta(part, age_basis = to)
    # The mean of two entry ages is of lives spread over both.
    if (shift %% 1 != 0) meta <- with_entry_centre(meta, 0.5)
    relabel_ages(part, mu, ceiling(shift), meta)
  })
}

#' @param table A `lexi_table`.
#' @return String, its one axis that is an age.
#' @noRd
age_axis <- function(table) {
  axis <- intersect(c("age", "entry_age"), frame_meta(table)$by)
  if (length(axis) != 1L) {
    stop_lexi(c(
      "{.arg table} is {axes_phrase(frame_meta(table))}.",
      i = "This needs a table with one axis of age: {.val age} or {.val entry_age}."
    ), "units")
  }
  axis
}

#' @inheritParams change_age_basis
#' @return Numeric vector, the force from the middle of each age to the middle of the next; `NA`
#'   where the next is unknown.
#' @noRd
straddling_force <- function(table, assumption) {
  axis <- age_axis(table)
  older <- table_cells(table)
  older[[axis]] <- older[[axis]] + 1L
  after <- table_rows(table, older)
  survival <- if (axis == "age") {
    half <- survive_within(table$mu, 0.5, assumption)
    exp(-table$mu) / half * half[after]
  } else {
    1 - (table$q + table$q[after]) / 2
  }
  # A certain exit stays one, unless the older entry age goes on and so gives a mean.
  ifelse(table$mu == Inf & (axis == "age" | is.na(after)), Inf, -log(survival))
}

#' @param table A `lexi_table`.
#' @param mu Numeric vector, a new force for each of its rows; `NA` leaves the row out.
#' @param years Whole number to add to every age; cells that lie below age 0 are left out.
#' @param meta Named list that describes the result.
#' @return A `lexi_table`.
#' @noRd
relabel_ages <- function(table, mu, years, meta) {
  cells <- table_cells(table)
  axis <- age_axis(table)
  cells[[axis]] <- cells[[axis]] + as.integer(years)
  open <- is_open_end(table, axis)
  cells[[axis]][open] <- pmax(cells[[axis]][open], 0L)
  kept <- !is.na(mu) & cells[[axis]] >= 0L
  if (!any(kept)) {
    stop_lexi(c("No age of {.arg table} is left.", i = "It needs more consecutive ages."), "range")
  }
  new_rate_table(take_rows(cells, kept), mu[kept], meta)
}

#' Load a table for prudence
#'
#' Each rate becomes `q * (1 + proportion) + addition`, taken from the age `age_shift` years older.
#' Positive loadings are prudent for death cover, negative ones for annuities and for claims in
#' payment. A rate of 1 stays 1, and an open last age stays open, so a closed table stays closed.
#' Rates that would leave the range from 0 to 1 are held at its ends, with a warning.
#'
#' @param table A rate table.
#' @param proportion Number above -1: 0.1 adds 10% to each rate. Or a vector, one for each row.
#' @param addition Number added to each rate. Or a vector, one for each row.
#' @param age_shift Whole number of years: 2 rates every life as two years older.
#' @return A rate table.
#' @examples
#' table <- as_rate_table(data.frame(age = 60:63, q = 10:13 / 1000))
#' add_loading(table, 0.2)
#' add_loading(table, age_shift = -3)
#' @concept margin
#' @concept life table
#' @export
add_loading <- function(table, proportion = 0, addition = 0, age_shift = 0) {
  check_rate_table(table)
  check_number(proportion, -1, open = TRUE, size = c(1L, nrow(table)))
  check_number(addition, -1, 1, size = c(1L, nrow(table)))
  check_number(age_shift, -150, 150, whole = TRUE)
  load <- function(part) {
    q <- ifelse(part$mu == Inf, 1, part$q * (1 + proportion) + addition)
    held <- sum(q < 0 | q > 1)
    if (held) warn_lexi("{held} loaded rate{?s} had to be held between 0 and 1.", "range")
    mu <- -log1p(-pmin(pmax(q, 0), 1))
    if (age_shift == 0) {
      new_rate_table(table_cells(part), mu, derived_meta(part))
    } else {
      relabel_ages(part, mu, -age_shift, derived_meta(part))
    }
  }
  if (length(proportion) + length(addition) > 2L) load(table) else change_by_parts(table, load)
}
