#' Read counts of seconds, or of their fractions, as date-times
#'
#' Without a `date_origin` they are Unix times, and fall on their day in `tz`, in the zone of which
#' they are all midnights, or else in UTC. SAS, Stata and SPSS count local time, which has no zone.
#'
#' @param counts Numeric vector.
#' @param unit String, a name in `instant_units`.
#' @param reading Named list from `reading_options()`.
#' @return `POSIXct` vector.
#' @noRd
read_instants <- function(counts, unit, reading) {
  origin <- reading$date_origin %||% 0L
  seconds <- counts / instant_units[[unit]] + 86400 * origin
  # The ends of time are midnights nowhere.
  zone <- if (origin == 0L) reading$tz %||% midnight_zone(seconds[abs(seconds) < 4e9 & counts != 0])
  .POSIXct(seconds, zone %||% "UTC")
}

#' Refuse counts that cannot be Unix times
#'
#' Seconds since 1960, taken as seconds since 1970, fall ten years late.
#'
#' @param days Integer vector, entries as they were read.
#' @param name String, their column's name.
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
