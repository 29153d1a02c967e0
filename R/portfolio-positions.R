# Where records are on the axes of a table.

#' @param axis Named list from `new_axis()`.
#' @param records Data frame or named list with `birth` and `origin`, as far as the axis needs them.
#' @param now Numeric vector, a time for each record.
#' @param months Integer vector from `month_starts()` if times are days; `NULL` if they are years.
#' @return Named list as from `period_on()`, with `days` and `end` in the units of `now`. An axis
#'   that does not run stays in the period of the origin, or of the birth.
#' @noRd
record_period <- function(axis, records, now, months) {
  time <- as.numeric(switch(axis$name,
    entry_age = records$origin,
    birth_year = records$birth,
    now
  ))
  calendar <- axis$origin == "calendar"
  anchor <- if (calendar) months[1L] %||% 0 else as.numeric(records[[axis$origin]])
  period <- if (is.null(months)) {
    span <- 1 / periods_per_year[[axis$unit]]
    index <- floor((time - anchor - axis$start) / span + time_tolerance)
    list(index = index, days = span, end = anchor + axis$start + (index + 1) * span)
  } else {
    start <- if (calendar) -year_of(anchor) else axis$start
    period_on(time, anchor, axis$unit, months, 12 * start)
  }
  # On average a policy age 0 starts after birth, but no life is younger.
  if (axis$start > 0) period$index <- pmax(period$index, 0)
  period
}
