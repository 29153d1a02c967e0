# 60.1 + 0.2 is not 60.3. Numeric times this close, in years, are one; as `kRounding` in C++.
time_rounding <- 1e-10

#' @param time,limit Numeric vectors of years.
#' @return `time`, moved back to `limit` where it is past it by rounding alone.
#' @noRd
no_later_than <- function(time, limit) {
  close <- nearly_equal_rows_cpp(time, limit, time_rounding)
  late <- close[time[close] > limit[close]]
  if (length(late)) time[late] <- limit[late]
  time
}

#' @param columns Named list with the time columns, on numeric times.
#' @return `columns`, in which no origin follows its entry, nor birth its origin, by rounding alone.
#' @noRd
order_rounded_starts <- function(columns) {
  columns$origin <- no_later_than(columns$origin, columns$entry)
  if (!is.null(columns[["birth"]])) columns$birth <- no_later_than(columns$birth, columns$origin)
  columns
}

#' @inheritParams order_rounded_starts
#' @return `columns`, in which an exit that differs from its entry by rounding alone is that entry.
#' @noRd
close_rounded_stays <- function(columns) {
  instant <- nearly_equal_rows_cpp(columns$exit, columns$entry, time_rounding)
  if (length(instant)) columns$exit[instant] <- columns$entry[instant]
  columns
}

#' Tie the times that `survival::survfit()` would, but never the two ends of one stay
#'
#' @param times Numeric vector of entries and exits.
#' @param shortest Positive number, the length of the shortest stay.
#' @return `times`, with each run of close ones moved to its first.
#' @noRd
tie_times <- function(times, shortest) {
  distinct <- sort(unique(times))
  gaps <- diff(distinct)
  reach <- sqrt(.Machine$double.eps) * max(1, mean(distinct))
  apart <- gaps > reach
  while (!all(apart)) {
    firsts <- distinct[c(TRUE, apart)]
    too_long <- distinct[c(apart, TRUE)] - firsts > shortest / 2
    if (!any(too_long)) {
      return(firsts[findInterval(times, firsts)])
    }
    reach <- reach / 4
    apart <- apart | (gaps > reach & too_long[cumsum(apart) + 1L])
  }
  times
}
