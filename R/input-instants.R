#' Read counts of seconds, or of their fractions, as days
#'
#' Without a `date_origin` they are Unix times, and fall on their day in `tz`, in the zone of which
#' they are all midnights, or else in UTC. SAS, Stata and SPSS count local time, which has no zone.
#'
#' @param instants Named list of lists, for each column the `value`s and their `unit`, a name in
#'   `instant_units`.
#' @param reading Named list from `reading_options()`.
#' @return `instants`, each with its `days`.
#' @noRd
read_instants <- function(instants, reading) {
  origin <- reading$date_origin %||% 0L
  seconds <- lapply(instants, function(x) x$value / instant_units[[x$unit]] + 86400 * origin)
  all <- as.double(unlist(seconds, use.names = FALSE))
  # The ends of time are midnights nowhere.
  all <- all[abs(all) < 4e9 & all != 0]
  zone <- if (origin == 0L) reading$tz %||% if (length(all)) midnight_zone(all)
  Map(function(x, seconds) {
    c(x, list(days = typed_days(.POSIXct(seconds, zone %||% "UTC"))))
  }, instants, seconds)
}

#' Refuse counts that cannot be Unix times
#'
#' Seconds since 1960, taken as seconds since 1970, fall ten years late.
#'
#' @param days Integer vector, entries as they were read.
#' @param name,unit Strings, their column's name and unit.
#' @inheritParams read_instants
#' @return `NULL`, invisibly.
#' @noRd
check_unix_times <- function(days, name, unit, reading) {
  future <- days > as.integer(Sys.Date()) + 31L
  if (is.null(reading$date_origin) && isTRUE(mean(future, na.rm = TRUE) > 0.01)) {
    stop_lexi(c(
      "Column {.val {name}} seems to count {unit}, but from 1970 its entries lie in the future.",
      i = "Give their origin: {.code date_origin = \"1960-01-01\"} for SAS and Stata,
           {.code \"1582-10-14\"} for SPSS, {.code \"1970-01-01\"} for Unix times."
    ), "ambiguous")
  }
}
