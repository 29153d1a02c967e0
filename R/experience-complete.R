# A study of complete periods needs both ends of its window, and says what it left out.

#' @param study Named list from `new_study()`.
#' @param portfolio A `lexi_portfolio` or a `lexi_open_portfolio`.
#' @return `study`, whose window begins and ends with the data where the user gave no bound.
#' @noRd
with_data_window <- function(study, portfolio) {
  if (length(study$from) && length(study$to)) {
    return(study)
  }
  span <- if (is_open_portfolio(portfolio)) {
    # The study's own pass tells of the rows and the files.
    suppressMessages(suppressWarnings(read_parts(portfolio, span_job(study$clock))))$tally
  } else {
    observed_span(portfolio, study$clock)
  }
  bound <- function(time) {
    # A record in force leaves `to` unknown, and a time out of range is refused by the pass.
    if (isTRUE(abs(time) < 1e8)) if (study$clock == "date") new_date(time) else time
  }
  study["from"] <- list(study$from %||% bound(span[1L]))
  if (is.null(study$to) && length(bound(span[2L]))) {
    study$to <- bound(span[2L] - (study$exit_day == "excluded"))
    inform_lexi(c(
      "Periods are taken as complete up to {format(bound(span[2L]))}, the latest exit.",
      i = "If observation ended at another time, give it as {.arg to}."
    ), "dates")
  }
  study
}

#' @param portfolio A `lexi_portfolio`.
#' @param clock String, `"date"` or `"numeric"`.
#' @return Two numbers: the earliest entry, and the latest exit or `NA` if a record has none.
#' @noRd
observed_span <- function(portfolio, clock) {
  times <- function(role) unclass(restore_time(portfolio[[role]], role, clock))
  c(min(times("entry"), Inf), max(times("exit"), -Inf))
}

#' @inheritParams observed_span
#' @return A job for `read_parts()`, whose tally is the `observed_span()` of the whole.
#' @noRd
span_job <- function(clock) {
  force(clock)
  list(
    label = "Finding the window", strata = character(),
    reduce = function(portfolio) observed_span(portfolio, clock),
    add = function(first, second, rows) c(min(first[1L], second[1L]), max(first[2L], second[2L]))
  )
}

#' @inheritParams report_tally
#' @return `study`. If it is of complete periods, it has `left_out`: the `events` and `central`
#'   exposure of the others, and that exposure's `share` of all in the window.
#' @noRd
with_left_out <- function(study, tally) {
  if (has_complete_periods(study)) {
    cut <- tally$cut / c(1, positions_per_year)
    share <- cut[["central"]] / (cut[["central"]] + sum(tally$cells$central))
    study$left_out <- c(cut, share = share)
  }
  study
}

#' @param meta Named list, the description of an experience.
#' @return String, a sentence on the incomplete periods; `NULL` if none is known to be left out.
#' @noRd
left_out_sentence <- function(meta) {
  left <- meta[["left_out"]]
  if (any(left > 0)) {
    sprintf(
      "Left out with incomplete periods: %s of the exposure, and %s of the events.",
      format_share(left[["share"]]), format_count(left[["events"]])
    )
  }
}
