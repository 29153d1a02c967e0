# Axes that advance with time. The first of them in `by` sets the unit of exposure and rates.
running_axes <- c("age", "duration", "year")

periods_per_year <- c(year = 1, quarter = 4, month = 12, week = 365.25 / 7, day = 365.25)

age_bases <- c("last", "nearest", "next")

#' Check and describe the axes of an experience or a table
#'
#' @param by Character vector of axes.
#' @param strata Character vector of column names, or `NULL`.
#' @param step String, the length of a duration period.
#' @param age_basis String, one of `age_bases`.
#' @param fixed Character vector, the axes allowed beside the running ones.
#' @return Named list: `by`, `strata`, `step`, `age_basis`, and `unit`, the period of every rate.
#' @noRd
describe_axes <- function(by, strata = NULL, step = "year", age_basis = "last",
                          fixed = "entry_age") {
  known <- c(running_axes, fixed)
  if (!is.character(by) || !all(by %in% known) || anyDuplicated(by)) {
    stop_argument(by, paste("distinct axes among", toString(dQuote(known, FALSE))), "by")
  }
  running <- by[by %in% running_axes]
  if (!length(running)) {
    stop_argument(by, "axes of which one runs with time", "by", 'Add "age", "duration" or "year".')
  }
  if (any(strata %in% by)) {
    stop_argument(strata, "columns that are not in `by`", "strata", "Name each in one place only.")
  }
  step <- check_choice(step, names(periods_per_year))
  list(
    by = unname(by), strata = as.character(strata), step = step,
    age_basis = check_choice(age_basis, age_bases),
    unit = if (running[1L] == "duration") step else "year"
  )
}

#' @param axis String, an axis.
#' @param meta Named list from `describe_axes()`.
#' @return String, the axis as a reader should see it.
#' @noRd
axis_title <- function(axis, meta) {
  switch(axis,
    age = "Age",
    entry_age = "Age at entry",
    year = "Calendar year",
    birth_year = "Year of birth",
    duration = sprintf("Duration (%ss)", meta$step),
    axis
  )
}

#' @param meta Named list from `describe_axes()`.
#' @return String such as "by entry_age and duration (months), for each sex".
#' @noRd
axes_phrase <- function(meta) {
  axes <- sub("^duration$", sprintf("duration (%ss)", meta$step), meta$by)
  strata <- if (length(meta$strata)) paste(", for each", paste(meta$strata, collapse = " and "))
  paste0("by ", paste(axes, collapse = " and "), strata)
}

#' @param values Any value, the column of an axis.
#' @param axis String, its name.
#' @return Integer vector.
#' @noRd
check_axis_values <- function(values, axis) {
  if (!is.numeric(values)) {
    stop_argument(values, "a numeric column", axis, "Convert its labels to whole numbers.")
  }
  check_rows(
    !is_within(values, -1e9, 1e9, whole = TRUE, open = FALSE),
    sprintf("`%s` is missing or not a whole number", axis),
    "Label each cell by the whole number at which it starts."
  )
  as.integer(values)
}

#' @param column Any value.
#' @param name String, its name.
#' @return `NULL`, invisibly, if it can serve as a stratum.
#' @noRd
check_strata_column <- function(column, name) {
  if (!typeof(column) %in% c("logical", "integer", "double", "character") || is.array(column)) {
    stop_argument(column, "a column of labels, numbers or dates to serve as a stratum", name)
  }
}
