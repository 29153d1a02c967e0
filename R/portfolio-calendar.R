month_lengths <- c(31L, 28L, 31L, 30L, 31L, 30L, 31L, 31L, 30L, 31L, 30L, 31L)

#' @param day,anchor Numeric vectors of days: where to look, and where periods are counted from.
#' @param step String, the length of a period.
#' @param months Integer vector from `month_starts()`.
#' @param shift Number of months from `anchor` to the start of period 0.
#' @return Named list: the period's `index`, its length in `days`, and `end`, the day after it.
#' @noRd
period_on <- function(day, anchor, step, months, shift = 0) {
  if (step %in% c("week", "day")) {
    days <- if (step == "week") 7 else 1
    index <- (day - anchor) %/% days
    return(list(index = index, days = days, end = anchor + (index + 1) * days))
  }
  size <- 12 / periods_per_year[[step]]
  month <- findInterval(anchor, months)
  offset <- anchor - months[month]
  start <- function(index) {
    target <- month + shift + index * size
    pmin(months[target] + offset, months[target + 1] - 1)
  }
  index <- floor((findInterval(day, months) - month - shift) / size)
  index <- index - (start(index) > day)
  end <- start(index + 1)
  list(index = index, days = end - start(index), end = end)
}

#' @param days Numeric vector of days since 1970.
#' @return Integer vector of calendar years.
#' @noRd
year_of <- function(days) {
  data.table::year(new_date(days))
}

#' @param first,last Numbers, days since 1970.
#' @return Integer vector, the first day of each month from January of `first`'s year to `last`.
#' @noRd
month_starts <- function(first, last) {
  january <- first - as.POSIXlt(new_date(first))$yday
  as.integer(seq(new_date(january), new_date(last), by = "month"))
}
