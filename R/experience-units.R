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
      step = if (is.null(known[["regrouped"]])) duration_step(known) else "year",
      age_basis = age_basis_of(known),
      attained_age = stated$attained_age %||% derived_age(known, by)
    )
  }
  units[names(stated)] <- stated
  meta <- rlang::exec(describe_axes, by, strata, !!!units)
  check_columns(by, data)
  if (!is.null(known[["regrouped"]])) {
    check_regrouped(data, meta, known, stated[["step"]])
  } else if (is.null(stated[["step"]])) {
    check_assumed_step(data, meta, known)
  }
  if (is.null(known)) tell_first_duration(data, meta)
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
  if (!is.null(known)) {
    check_same_unit(known, meta, "If you converted it yourself, give `step`.")
  } else if (any(durations + entry_ages > 130, durations > 110, na.rm = TRUE)) {
    warn_lexi(c("Durations are taken as years, longer than anyone lives.", i = remedy), "units")
  } else if (may_have_lost_step(data, durations)) {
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

#' @inheritParams check_assumed_step
#' @param step String or `NULL`, as the user gave it.
#' @return `NULL`, invisibly, after a warning unless the new step is named and exposure is in it.
#' @noRd
check_regrouped <- function(data, meta, known, step) {
  old <- duration_step(known)
  unconverted <- rate_unit(meta) != rate_unit(known) && sum(data[["central"]]) > known$regrouped / 2
  if (unconverted || (is.null(step) && old != "year" && "duration" %in% meta$by)) {
    ratio <- format_number(periods_per_year[[old]] / periods_per_year[[duration_step(meta)]])
    warn_lexi(c(
      "{.field duration} was in {old}s and was regrouped; it is taken as {duration_step(meta)}s.",
      x = if (unconverted) "The exposure is still in {old}s: divide it by {ratio}.",
      i = "Name the new {.arg step}, or compute the exposure again with it."
    ), "units")
  }
}

#' An age that is added to cells by entry age and duration can only be their sum
#'
#' @param known Named list from `describe_axes()`, of the cells that data came from.
#' @param by Any value, the axes asked for.
#' @return String among `attained_ages`, with a message if it is not that of `known`.
#' @noRd
derived_age <- function(known, by) {
  axes <- names(axis_records(known))
  if (!"age" %in% setdiff(by, axes) || !all(c("entry_age", "duration") %in% axes)) {
    return(attained_age_of(known))
  }
  inform_lexi(c(
    "{.field age} is taken as the entry age plus the completed policy years.",
    i = 'For exact ages, give {.fn exposure} {.code by = "age"}.'
  ), "attained_age")
  "policy"
}

#' @inheritParams check_assumed_step
#' @return `NULL`, invisibly, after a message if durations seem to be numbered from 1.
#' @noRd
tell_first_duration <- function(data, meta) {
  durations <- if ("duration" %in% meta$by) data[["duration"]]
  if (is.numeric(durations) && isTRUE(min(durations, Inf) == 1)) {
    inform_lexi(c(
      "Durations start at 1, which is the second {duration_step(meta)}: the first is 0.",
      i = "If they are policy {duration_step(meta)}s numbered from 1, take 1 off."
    ), "units")
  }
}

#' @inheritParams describe_counts
#' @param durations Numeric vector, or `NULL`.
#' @return Flag: `data` has the columns of an experience, all of them or with many durations.
#' @noRd
may_have_lost_step <- function(data, durations) {
  ours <- count_measures %in% names(data)
  length(durations) && (all(ours) || (all(ours[1:2]) && any(durations >= 20, na.rm = TRUE)))
}
