#' Reserves for claims in payment
#'
#' The reserve for a benefit of 1 a period (a step of the table) while a claim lasts, at each entry
#' age and duration of a continuance table.
#'
#' With survivors `L`, the reserve at duration `y` is the sum over `k >= 0` of `L(y + k) / L(y)`,
#' discounted for `k` periods. In `"arrears"` the sum starts at `k = 1`; `"continuous"` takes the
#' integral, with a constant force in each period. `interest` is always yearly: a year is 12 months,
#' 4 quarters or 365.25 days. Published survivors that rise slightly are used as published.
#'
#' **Benefits stop at the table's end**, which is taken for the end of cover, unless
#' `max_duration` stops them sooner. A table with rates for months 0 to 35 has survivors up to month
#' 36, and that is its last payment. The result says so when it prints. For a benefit that has no
#' end use [life_annuity()], which refuses a table that is not closed. An open last duration, such
#' as "36+", keeps its force, and pays for as long as the claim lasts.
#'
#' @param table A rate table by `duration`, alone or with `entry_age`.
#' @inheritParams life_annuity
#' @param timing String: `"due"` (or `"advance"`), `"arrears"` (or `"immediate"`), or
#'   `"continuous"`.
#' @param ... Must be empty.
#' @param reference A rate table with the same step to compare with, such as that of the BCAC
#'   (Bureau commun d'assurances collectives); or `NULL`. If its cover ends at another duration,
#'   there is a warning.
#' @param max_duration Whole number of periods after which nothing is paid; the table must reach it
#'   or be closed. `NULL` is the table's end.
#' @return A `lexi_reserve`: a data frame with the table's strata and axes, the `reserve`, and the
#'   residual `expectancy` in periods, which is the reserve at no interest. With a `reference`,
#'   also its reserve, `reference`, and the relative `difference`, `reference / reserve - 1`; both
#'   are `NA` in the cells that it lacks.
#' @inheritSection life_annuity Interest
#' @seealso [plot.lexi_reserve()], [portfolio_reserve()]
#' @examples
#' cells <- expand.grid(entry_age = 30:50, duration = 0:35)
#' cells$mu <- 0.04 + exp(-cells$duration / 4 - cells$entry_age / 60)
#' table <- as_rate_table(cells, step = "month")
#' disability_reserve(table, interest = 0.03)
#'
#' market <- as_rate_table(data.frame(duration = 0:35, mu = 0.07), step = "month")
#' plot(disability_reserve(table, 0.03, timing = "continuous", reference = market))
#' @concept continuance table
#' @concept disabled life reserve
#' @export
disability_reserve <- function(table, interest, timing = "due", ..., reference = NULL,
                               max_duration = NULL) {
  check_dots_empty(...)
  meta <- frame_meta(check_continuance(table, "table"))
  plan <- reserve_plan(as_interest(interest), timing, max_duration, duration_step(meta))
  cells <- table_cells(table)
  cells <- take_rows(cells, cells$duration < (max_duration %||% Inf))
  if (!nrow(cells)) stop_argument(max_duration, "above the table's first duration", "max_duration")
  own <- claim_reserves(table, cells, plan, "table")
  check_curve_covers(plan$curve, (own$end - cells$duration) / plan$per_year)
  compared <- if (!is.null(reference)) compare_reserves(own, cells, meta, reference, plan)
  new_frame(
    c(cells, own[c("reserve", "expectancy")], compared), "lexi_reserve",
    describe_reserves(meta, plan, own$end, reference)
  )
}

#' @param meta Named list that describes the table.
#' @param plan Named list from `reserve_plan()`.
#' @param end Numeric vector, the durations at which cover ends.
#' @param reference A `lexi_table` or `NULL`.
#' @return Named list that describes reserves worked from them.
#' @noRd
describe_reserves <- function(meta, plan, end, reference) {
  c(cell_description(meta), list(
    name = meta[["name"]], timing = plan$timing, curve = plan$curve, ends = range(end),
    reference = if (!is.null(reference)) frame_meta(reference)[["name"]] %||% "the reference"
  ))
}

#' @param table Any value.
#' @param arg String, the argument's name.
#' @return `table`, invisibly, if a claim stays on one of its lines.
#' @noRd
check_continuance <- function(table, arg) {
  meta <- frame_meta(check_rate_table(table, arg))
  if (!identical(intersect(meta$by, running_axes), "duration")) {
    stop_lexi(c(
      "{.arg {arg}} must be by duration, alone or with entry_age, but is {axes_phrase(meta)}.",
      i = 'Study claims with {.code by = c("entry_age", "duration")}, or use {.fn life_annuity}.'
    ), "units")
  }
  invisible(table)
}

#' @param curve Named list from `as_interest()`.
#' @param step String, the table's step.
#' @inheritParams disability_reserve
#' @return Named list: `curve`, `timing`, `max_duration` and `per_year`, the periods in a year.
#' @noRd
reserve_plan <- function(curve, timing, max_duration, step) {
  list(
    curve = curve, timing = check_annuity_timing(timing), per_year = periods_per_year[[step]],
    max_duration = check_number(max_duration, 1, whole = TRUE, null = TRUE)
  )
}

#' @param reference Any value.
#' @param meta Named list that describes a continuance table.
#' @return `reference`, if its reserves are in the same units.
#' @noRd
check_comparable <- function(reference, meta) {
  theirs <- frame_meta(check_continuance(reference, "reference"))
  if (duration_step(theirs) != duration_step(meta)) {
    stop_lexi(c(
      "{.arg reference} pays 1 a {duration_step(theirs)}, and {.arg table} 1 a
       {duration_step(meta)}.",
      i = "Compute the exposure with {.code step = \"{duration_step(theirs)}\"}."
    ), "units")
  }
  check_same_basis(theirs, meta, "reference", "the table")
  reference
}

#' @param own,other Numeric vectors, the durations at which cover ends in a table and its reference.
#' @param step String, their step.
#' @return `NULL`, invisibly, after a warning if they differ.
#' @noRd
check_same_cover <- function(own, other, step) {
  uneven <- which(own != other)[1L]
  if (!is.na(uneven)) {
    warn_lexi(c(
      "Cover ends at {step} {own[uneven]} in {.arg table} and {other[uneven]} in {.arg reference}.",
      i = "That is part of their difference: set {.arg max_duration} to compare the same periods."
    ), "range", uneven_cover = TRUE)
  }
}

#' @param own Named list from `claim_reserves()`.
#' @param cells Data frame, the cells that it is for.
#' @param meta Named list that describes their table.
#' @param reference Any value.
#' @inheritParams claim_lines
#' @return Named list of the columns `reference` and `difference`.
#' @noRd
compare_reserves <- function(own, cells, meta, reference, plan) {
  check_comparable(reference, meta)
  keys <- new_frame(table_keys(reference, cells, meta, "reference"))
  other <- claim_reserves(reference, keys, plan, "reference")
  shared <- which(keys$duration < other$end)
  if (!length(shared)) stop_outside(keys, names(keys), "reference")
  check_same_cover(own$end[shared], other$end[shared], duration_step(meta))
  reserve <- replace(other$reserve, -shared, NA)
  list(reference = reserve, difference = replace(reserve / own$reserve - 1, own$reserve == 0, NA))
}
