# A table holds the probability of each period, and not where in it the events fall. One made from
# a fit remembers, as `uneven`, the periods in which they did not fall evenly.

#' @param table A `lexi_table`.
#' @param start,end Numeric vectors: where each value starts and ends, on the table's direction.
#' @param whole Logical vector: that value needs survivors only at the bounds of periods.
#' @return `NULL`, invisibly, after a warning if a value looks inside an uneven period.
#' @noRd
warn_within_periods <- function(table, start, end, whole) {
  meta <- frame_meta(table)
  uneven <- meta[["uneven"]]
  if (is.null(uneven)) {
    return(invisible())
  }
  inside <- !(whole & is_whole_period(start))
  met <- uneven[vapply(uneven, function(period) {
    any(inside & start < period + 1 & end > period, na.rm = TRUE)
  }, NA)]
  if (length(met)) {
    unit <- rate_unit(meta)
    warn_lexi(c(
      "This value spreads events evenly within each {unit}, but in the data they fell unevenly at
       {table_direction(meta)} {first_few(met)}.",
      i = "The table is right from one whole {unit} to another: value at those, or study a shorter
           {.arg step}."
    ), "timing")
  }
}

#' @param periods Numeric vector, which may be infinite.
#' @return Logical vector: it ends on the bound of a period.
#' @noRd
is_whole_period <- function(periods) {
  is.infinite(periods) | abs(periods - round(periods)) < 1e-6
}

#' @param paths List from `table_paths()`.
#' @param years Numeric vector, how far ahead each value looks.
#' @param steps List of numeric vectors, the other lengths of time in it, in years.
#' @param continuous Flag: it needs survivors at every moment.
#' @return `NULL`, invisibly, as from `warn_within_periods()`.
#' @noRd
warn_within_paths <- function(paths, years, steps = list(), continuous = FALSE) {
  if (!length(paths) || is.null(frame_meta(paths[[1L]]$table)[["uneven"]])) {
    return(invisible())
  }
  table <- paths[[1L]]$table
  meta <- frame_meta(table)
  per_year <- periods_per_year[[rate_unit(meta)]]
  start <- paths[[1L]]$lives[[table_direction(meta)]][vapply(paths, `[[`, 0L, "life")]
  whole <- lapply(c(list(years), steps), function(time) is_whole_period(time * per_year))
  warn_within_periods(table, start, start + years * per_year, Reduce(`&`, whole, !continuous))
}
