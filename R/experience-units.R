# The units of aggregated counts: stated, remembered from the experience that they came from, or
# assumed.

#' @param data Data frame, which may remember the units of the experience that it came from.
#' @inheritParams describe_axes
#' @param stated Named list: those of `step`, `age_basis` and `attained_age` that the user gave.
#' @return Named list from `describe_axes()`.
#' @noRd
describe_counts <- function(data, by, strata, stated) {
  known <- remembered_cells(data)
  units <- if (!is.null(known)) {
    list(
      step = if (!isTRUE(known[["relabelled"]])) duration_step(known) else "year",
      age_basis = age_basis_of(known), attained_age = attained_age_of(known)
    )
  }
  units[names(stated)] <- stated
  meta <- rlang::exec(describe_axes, by, strata, !!!units)
  check_columns(by, data)
  if (is.null(stated[["step"]])) check_assumed_step(data, meta, known)
  with_entry_centre(meta, axis_records(known)[["entry_age"]]$centre %||% 0.5)
}

#' @inheritParams describe_counts
#' @param meta,known Named lists from `describe_axes()`: what `data` is taken to be, with no `step`
#'   given; and what it remembers, or `NULL`.
#' @return `NULL`, invisibly, after saying why that step may be wrong.
#' @noRd
check_assumed_step <- function(data, meta, known) {
  durations <- if ("duration" %in% meta$by && is.numeric(data[["duration"]])) data[["duration"]]
  entry_ages <- if (is.numeric(data[["entry_age"]])) data[["entry_age"]] else 0
  remedy <- "Give {.arg step}, in whose periods the exposure must be too if duration comes first."
  if (isTRUE(known[["relabelled"]]) && duration_step(known) != "year") {
    warn_lexi(c(
      "{.field duration} was in {duration_step(known)}s and was changed; it is taken as years.",
      i = remedy
    ), "units")
  } else if (!is.null(known)) {
    check_same_unit(known, meta, "If you converted it yourself, give `step`.")
  } else if (any(durations + entry_ages > 130, durations > 110, na.rm = TRUE)) {
    warn_lexi(c("Durations are taken as years, longer than anyone lives.", i = remedy), "units")
  } else if (length(durations) && all(count_measures %in% names(data))) {
    inform_lexi(c("Durations are taken as years, as the data do not say.", i = remedy), "units")
  }
}

#' @param old,new Named lists from `describe_axes()`.
#' @param remedy String or `NULL`, another way out.
#' @return `NULL`, invisibly, if exposure has one unit in both.
#' @noRd
check_same_unit <- function(old, new, remedy = NULL) {
  if (rate_unit(new) != rate_unit(old)) {
    stop_lexi(c(
      "Exposure in {rate_unit(old)}s cannot be turned into {rate_unit(new)}s.",
      i = "Keep {.val {table_direction(old)}} as the first running axis of {.arg by}.", i = remedy
    ), "argument")
  }
}
