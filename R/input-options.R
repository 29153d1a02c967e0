#' Check the arguments that say how dates and numbers are written
#'
#' @param date_order String, `"dmy"`, `"mdy"` or `"ymd"`, or `NULL`.
#' @param last_year Whole number, the latest that a two-digit year can mean, or `NULL`.
#' @param date_origin Date or string, day 0 of serial numbers, or `NULL`.
#' @param tz String, the time zone in which date-times fall on their day, or `NULL`.
#' @param decimal String, `"."` or `","`, or `NULL`.
#' @param as_is Character vector of columns whose labels are kept as written, or `NULL`.
#' @return Named list of them, and the `stated_decimal`, which stays the user's when `decimal` is
#'   settled. A reader may add `likely_decimal` and `shown_decimal`, the marks that the format and
#'   other columns suggest, and `sheet_origin`, a workbook's day 0. A piece of a portfolio has its
#'   `clock`, perhaps the `shapes` of its whole source (see `count_shapes()`), and is `lenient` to a
#'   column that is mostly unreadable there.
#' @noRd
reading_options <- function(date_order = NULL, last_year = NULL, date_origin = NULL, tz = NULL,
                            decimal = NULL, as_is = NULL) {
  if (!is.null(as_is) && (!is.character(as_is) || anyNA(as_is))) {
    stop_argument(as_is, "column names, as strings", "as_is")
  }
  check_number(last_year, 100, 9999, whole = TRUE, null = TRUE)
  if (!is.null(check_string(tz, null = TRUE)) && !tz %in% c("UTC", OlsonNames())) {
    stop_argument(tz, "a time zone in OlsonNames()", "tz")
  }
  list(
    date_order = if (!is.null(date_order)) check_choice(date_order, c("dmy", "mdy", "ymd")),
    last_year = last_year, date_origin = if (!is.null(date_origin)) check_day(date_origin), tz = tz,
    decimal = if (!is.null(decimal)) check_choice(decimal, c(".", ",")), as_is = as_is,
    stated_decimal = decimal
  )
}
