# What a new table's cells mean: from the arguments, the headers, and what the data remember.

#' @param long Named list, as from `lengthen_table()`.
#' @inheritParams describe_axes
#' @param stated Named list: those of `step`, `age_basis` and `attained_age` that the user gave.
#' @param known Named list, the description that the data carry; or `NULL`.
#' @return Named list from `describe_axes()`, if the data have these columns and they suit a table.
#' @noRd
describe_table <- function(long, strata, stated, known) {
  x <- long$data
  check_columns(strata, x)
  if (!length(long$by)) {
    stop_lexi(c(
      "No column is an axis: the columns are {.val {setdiff(names(x), '.place')}}.",
      i = "Name one {.or {.val {table_axes}}}."
    ), "column")
  }
  # Survivors run along the first running axis, and a life table's never run along the years.
  if (is.null(known) && is.character(long$by) && chosen_measure(names(x), long$measure) == "lx" &&
    identical(table_direction(long), "year")) {
    long$by <- long$by[order(long$by %in% "year")]
  }
  attained <- age_record(known)$attained %||%
    if (any(c(long$by, strata) %in% "entry_age")) "policy" else "exact"
  step <- stated$step %||% remembered_step(known) %||% long$step %||% "year"
  meta <- describe_axes(
    long$by, strata, step, stated$age_basis %||% age_basis_of(known), fixed_table_axes,
    stated$attained_age %||% attained
  )
  check_columns(long$by, x, "by")
  if (any(strata %in% c(setdiff(names(measure_bounds), c("mx", "px")), long$measure)) ||
    !all(vapply(.subset(x, strata), is_labels, NA))) {
    stop_argument(strata, "columns of labels, and not of rates", "strata")
  }
  check_step_used(stated$step, meta)
  with_entry_centre(meta, axis_records(known)[["entry_age"]]$centre %||% 0.5)
}

#' @inheritParams describe_table
#' @return String, the step of the durations that the data remember; `NULL` if there is none.
#' @noRd
remembered_step <- function(known) {
  step <- axis_records(known)[["duration"]]$unit
  if (!is.null(known[["regrouped"]]) && any(step != "year")) {
    stop_lexi(c(
      "{.field duration} was in {step}s, and has been changed.",
      i = "Give {.arg step}: the length of a duration, which the rates must be for."
    ), "units")
  }
  step
}

#' @param step String or `NULL`, as the user gave it.
#' @param meta Named list from `describe_axes()`.
#' @return `NULL`, invisibly, after a warning if the rates are not for the period that was named.
#' @noRd
check_step_used <- function(step, meta) {
  if (!is.null(step) && step != "year" && !"duration" %in% meta$by) {
    warn_lexi(c(
      "The table has no duration, so its rates are taken as yearly, not as per {step}.",
      i = "Convert them first: {.code 1 - (1 - q)^{round(periods_per_year[[step]], 2)}}."
    ), "units")
  }
}
