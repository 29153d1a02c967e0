# 0001-01-01 and 9999-12-31, in days since 1970.
day_limits <- c(-719162L, 2932896L)

#' @param days Numeric vector of days since 1970.
#' @return Integer-backed `Date`.
#' @noRd
new_date <- function(days) {
  days <- as.integer(days)
  class(days) <- "Date"
  days
}

#' @param x Any value: a date, a date-time, or text that can be only one date.
#' @param arg String, the argument's name.
#' @return Integer, days since 1970.
#' @noRd
check_day <- function(x, arg = deparse1(substitute(x))) {
  day <- if (length(x) == 1L && (is.character(x) || inherits(x, c("Date", "POSIXt")))) {
    tryCatch(
      if (is.character(x)) parse_written_dates(list(clean_text(x)))$days[[1L]] else typed_days(x),
      lexigrad_error_ambiguous = function(error) NULL
    )
  }
  if (is.null(day) || is.na(day)) stop_argument(x, 'one date, such as "2020-01-31"', arg)
  day
}

#' @param text,name Strings, a value and its column.
#' @return String that says where the value is.
#' @noRd
describe_date <- function(text, name) {
  sprintf('"%s" in column "%s"', strtrim(text, 40L), name %||% "")
}

#' @param example String from `describe_date()`.
#' @return Does not return.
#' @noRd
stop_short_year <- function(example) {
  stop_lexi(c(
    "The date {example} has a two-digit year, which leaves its century open.",
    i = "Give the latest year that these can mean, such as that of the extract:
         {.code last_year = {data.table::year(Sys.Date())}}."
  ), "ambiguous")
}

#' @param x Numeric or logical vector.
#' @return Character vector that `parse_numbers()` reads back exactly and without ambiguity.
#' @noRd
number_text <- function(x) {
  x <- as.double(x)
  text <- sprintf("%.15g", x)
  inexact <- which(as.double(replace(text, is.na(x), NA)) != x)
  text[inexact] <- sprintf("%.17g", x[inexact])
  # Whole numbers that a double still holds exactly may be ids.
  long <- which(abs(x) >= 1e15 & abs(x) < 2^53 & x == trunc(x))
  text[long] <- sprintf("%.0f", x[long])
  sub("^(-?[0-9]{1,3}[.][0-9]{3})$", "\\10", text, perl = TRUE)
}

#' @param x `Date` or date-time vector. A date-time falls on the day that it prints as.
#' @param tz String, a time zone to use instead of that of `x`, or `NULL`.
#' @return Integer vector of days; `NA` outside `day_limits`, but for infinity, which is their end.
#' @noRd
typed_days <- function(x, tz = NULL) {
  if (inherits(x, "POSIXt")) {
    if (is.null(tz) && inherits(x, "POSIXlt")) {
      return(typed_days(as.Date(x)))
    }
    x <- as.POSIXct(x)
    tz <- tz %||% attr(x, "tzone")[1L] %||% ""
    # as.POSIXct() of a date is midnight UTC without a zone, and prints a day early in the west.
    if (!nzchar(tz) && all(unclass(x) %% 86400 == 0, na.rm = TRUE)) tz <- "UTC"
    # The last second of 9999 is in the next year further east.
    x <- as.Date(x, tz = tz)
    x[which(unclass(x) == day_limits[2L] + 1L)] <- new_date(day_limits[2L])
  }
  days <- as.vector(unclass(x))
  if (is.double(days)) days <- replace(floor(days), days == Inf, day_limits[2L])
  span <- c(min(days, 0L, na.rm = TRUE), max(days, 0L, na.rm = TRUE))
  if (span[1L] < day_limits[1L] || span[2L] > day_limits[2L]) {
    days[days < day_limits[1L] | days > day_limits[2L]] <- NA
  }
  as.integer(days)
}

#' Read written dates, settling the order of day and month from all columns together
#'
#' @param columns Named list of character vectors.
#' @param reading Named list from `reading_options()`; an empty one settles all from the data.
#' @return Named list: `days`, a list of integer vectors; `date_order`, or `NULL` if none is needed.
#' @noRd
parse_written_dates <- function(columns, reading = list()) {
  text <- as.character(unlist(columns, use.names = FALSE))
  column <- rep(seq_along(columns), lengths(columns))
  example <- function(i) describe_date(text[i], names(columns)[column[i]])
  read <- parse_dates_cpp(text, reading$last_year %||% 2099L)
  possible <- !is.na(read$dmy) | !is.na(read$mdy) | !is.na(read$ymd)
  short <- read$short_year & possible
  # One such value among many is a slip, and is left unread.
  if (is.null(reading$last_year) && sum(short) > 0.01 * sum(possible)) {
    stop_short_year(example(which(short)[1L]))
  }
  read <- read[c("dmy", "mdy", "ymd")]
  if (is.null(reading$last_year)) read <- lapply(read, replace, short, NA)
  order <- reading$date_order %||% settle_date_order(read, example)
  days <- read[[order %||% "dmy"]]
  days <- lapply(seq_along(columns), function(i) days[column == i])
  list(days = rlang::set_names(days, names(columns)), date_order = order)
}

#' @param read Named list of integer vectors, the same text read in each order.
#' @param example Function of an index that describes the text there.
#' @return String, the one order that fits; `NULL` if the text reads the same in all that do.
#' @noRd
settle_date_order <- function(read, example) {
  counts <- vapply(read, function(days) sum(!is.na(days)), 0)
  best <- read[[which.max(counts)]]
  remedy <- "Settle it with {.code date_order = \"dmy\"}, {.code \"mdy\"} or {.code \"ymd\"}."
  for (order in names(read)[-which.max(counts)]) {
    other <- read[[order]]
    against <- which(is.na(best) & !is.na(other))
    favour <- which(!is.na(best) & is.na(other))
    # A rare exception is a slip, and is left unread. More show a mixture.
    if (length(against) > 0.01 * length(favour)) {
      stop_lexi(c(
        "The dates {example(favour[1L])} and {example(against[1L])} are in different orders.",
        i = remedy, i = "Dates that do not fit that order are then not read."
      ), "ambiguous")
    }
    open <- which(best != other)
    if (!length(favour) && length(open)) {
      stop_lexi(c(
        "The order of day and month is ambiguous in all dates, such as {example(open[1L])}.",
        i = remedy
      ), "ambiguous")
    }
  }
  if (sum(counts == max(counts)) == 1L) names(which.max(counts))
}
