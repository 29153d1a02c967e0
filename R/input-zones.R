# The time zone of instants that are stored in UTC.

#' The time zone that Arrow notes beside the instants that it stores in UTC
#'
#' @param schema String, Arrow's notes in base 64.
#' @return String, or `NULL` unless exactly one zone other than UTC is named.
#' @noRd
recorded_zone <- function(schema) {
  alphabet <- charToRaw(paste(c(LETTERS, letters, 0:9, "+/"), collapse = ""))
  digits <- match(charToRaw(schema), alphabet)
  bits <- matrix(intToBits(digits[!is.na(digits)] - 1L), 32L)[6:1, ]
  bytes <- packBits(c(matrix(bits[seq_len(length(bits) %/% 8L * 8L)], 8L)[8:1, ]))
  named <- grepRaw("[A-Za-z]+/[A-Za-z0-9_/+-]+", bytes, all = TRUE, value = TRUE)
  zones <- if (length(named)) intersect(vapply(named, rawToChar, ""), OlsonNames())
  if (length(zones) == 1L) zones
}

#' The time zone of dates that were stored as local midnights, and have lost it
#'
#' @param seconds Numeric vector of instants.
#' @return String: `"UTC"`, unless all are midnight in a zone where that is another day.
#' @noRd
midnight_zone <- function(seconds) {
  seconds <- unique(seconds[is.finite(seconds)])
  times <- unique(seconds %% 86400)
  if (length(times) > 12L || all(times < 36000)) {
    return("UTC")
  }
  at_midnight <- function(zone, seconds) {
    local <- as.POSIXlt(.POSIXct(seconds, zone))
    mean(local$hour + local$min + local$sec == 0)
  }
  likely <- Filter(function(zone) at_midnight(zone, utils::head(seconds, 20L)) > 0.9, OlsonNames())
  shares <- vapply(likely, at_midnight, 0, seconds)
  # Where summer time starts at midnight, a day may begin at one o'clock. Noon UTC is as usual a
  # stand-in for a date as midnight is.
  if (max(shares, 0) < 0.99 || identical(times, 43200)) {
    return("UTC")
  }
  zone <- likely[which.max(shares)]
  inform_lexi(c(
    "The file's date-times are midnights in a time zone such as {.val {zone}}, and are read so.",
    i = "Give {.arg tz} to choose the zone yourself."
  ), "zone")
  zone
}
