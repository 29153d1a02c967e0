# Files of one set that count days from different origins. A spreadsheet's day 0 is 60 or 70 years
# before that of SAS or R, so under one origin some files lie that far from the others.

least_origin_gap <- 45 * 365.25

#' @param portfolio A `lexi_portfolio`, or a named list of its columns as numbers; or `NULL`.
#' @param serial Flag: its entries were read from counts of days.
#' @return Named list of counts that add up over pieces: the records that are `counted` in days, and
#'   those of them that are `recent`, with an entry or an exit from 1970 on.
#' @noRd
serial_totals <- function(portfolio, serial) {
  last <- if (serial) pmax(unclass(portfolio$entry), unclass(portfolio$exit), na.rm = TRUE)
  list(counted = as.double(length(last)), recent = as.double(sum(last >= 0)))
}

#' @param notes Named list, the description of a portfolio; or `NULL`.
#' @return Flag: some of its entries were read from counts of days.
#' @noRd
has_serial_entries <- function(notes) {
  isTRUE(notes$roles[["entry"]] %in% notes$serial)
}

#' Refuse files that lie far from the rest, and wholly before 1970 or in the future
#'
#' @param totals Data frame with the columns of `record_totals()` and `serial_totals()`.
#' @inheritParams warn_same_totals
#' @return `NULL`, invisibly.
#' @noRd
check_one_origin <- function(totals, source, sources) {
  wanted <- c("total_rows", "total_entry", "counted", "recent")
  sums <- rowsum(do.call(cbind, .subset(totals, wanted)), source)
  sums <- sums[sums[, "total_rows"] >= least_telling_rows, , drop = FALSE]
  means <- sort(rlang::set_names(sums[, "total_entry"] / sums[, "total_rows"], rownames(sums)))
  for (k in which(diff(means) > least_origin_gap)) {
    pair <- sums[names(means)[k + 0:1], ]
    early <- pair[1L, "recent"] < 0.01 * pair[1L, "counted"] && means[k + 1L] > 0
    future <- pair[2L, "counted"] > 0 && means[k + 1L] > as.double(Sys.Date())
    if (early || future) {
      files <- source_labels(sources)[as.integer(rownames(pair))]
      years <- format(new_date(means[k + 0:1]), "%Y")
      stop_lexi(c(
        "The files seem to count days from different origins: entries lie around {years[1L]} in
         {files[1L]}, and around {years[2L]} in {files[2L]}.",
        i = "Read each kind apart with its own {.arg date_origin}: {.code \"1899-12-30\"} for a
             spreadsheet's, {.code \"1960-01-01\"} for SAS's, {.code \"1970-01-01\"} for R's.",
        i = "Then join them with {.fn rbind}, or write them out again with their dates."
      ), "ambiguous")
    }
  }
}
