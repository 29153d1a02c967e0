# A record that is set aside takes its event with it, and the rates may then be too low.

# A loss that may lower the rates by this share shows in an A/E ratio, and gets a warning.
serious_loss <- 0.01

#' @param portfolio A `lexi_portfolio`.
#' @param study Named list from `new_study()`.
#' @return Named numeric vector that adds up over pieces: the study's `events` in the rows set
#'   aside, and those of them in records of `no_length`; the rows set aside that were `exposed` for
#'   some time; the `records` studied, and the number `kept` before any subset was taken; and
#'   `unseen`, the events that the pass finds in records too short to be at risk.
#' @noRd
count_lost_events <- function(portfolio, study) {
  meta <- frame_meta(portfolio)
  lost <- lost_records(meta)
  counted <- logical()
  if (!is.null(lost)) {
    statuses <- unique(lost$status)
    events <- statuses[is_among_statuses(statuses, study$event)]
    counted <- lost$status %in% events & !is_outside_study(lost, study)
  }
  reasons <- meta$set_aside$reason
  c(
    events = sum(counted), no_length = sum(counted & reasons == "no length"),
    exposed = sum(!reasons %in% c("no length", "exit before entry")),
    records = nrow(portfolio), kept = sum(meta$rows_read, -NROW(lost)), unseen = 0
  )
}

#' @param lost Data frame from `lost_records()`.
#' @inheritParams count_lost_events
#' @return Logical vector: the exit is known, and the study would not have counted an event there.
#' @noRd
is_outside_study <- function(lost, study) {
  # Of an exit before its entry, either may be the right time.
  latest <- pmax(lost$exit, lost$entry, na.rm = TRUE) + 0 * lost$exit
  from <- unclass(study$from) %||% -Inf
  to <- (unclass(study$to) %||% Inf) + (study$exit_day == "excluded")
  outside <- latest < from - time_rounding | lost$exit > to + time_rounding
  if (!is.null(study[["start"]])) {
    elapsed <- latest - lost[[if (study$by == "age") "birth" else "origin"]]
    last_day <- study$clock == "date" && study$exit_day == "included"
    outside <- outside | curve_time(elapsed + last_day, study) <= study$start + time_rounding
  }
  outside %in% TRUE
}

#' @param elapsed Numeric vector of days or years, as the portfolio counts time.
#' @inheritParams count_lost_events
#' @return Numeric vector, the same on the time scale of the study's curves.
#' @noRd
curve_time <- function(elapsed, study) {
  if (study$clock == "date" && study$by == "age") elapsed / 365.25 else elapsed
}

#' @param lost Named numeric vector from `count_lost_events()`, of the whole portfolio.
#' @param counted Number of events that the study counts.
#' @return `NULL`, invisibly, after a message or a warning if events are lost.
#' @noRd
report_lost_events <- function(lost, counted) {
  events <- lost[["events"]] + lost[["unseen"]]
  if (!events) {
    return(invisible())
  }
  # The rows set aside are those of the whole source, and a subset bears its share of them.
  studied <- min(lost[["records"]] / lost[["kept"]], 1, na.rm = TRUE)
  borne <- lost[["events"]] * studied + lost[["unseen"]]
  share <- borne / (borne + counted)
  # Rows that are lost at random take as much of the exposure as of the events.
  shortfall <- 1 - (1 - share) * (1 + lost[["exposed"]] / max(lost[["kept"]], 1))
  serious <- shortfall >= serious_loss
  instant <- lost[["no_length"]] + lost[["unseen"]]
  signal_quickly(if (serious) "warning" else "message", c(
    sprintf(
      "%s event%s lost with rows that cannot be used%s: %s of all.",
      format_count(events), if (events > 1) "s are" else " is",
      if (studied < 1) ", in the data that these records were taken from" else "",
      format_share(share)
    ),
    if (serious) sprintf("The rates may be %s too low overall.", format_share(shortfall)),
    if (instant < events) "Correct the rows from `set_aside_rows()`, and make the portfolio again.",
    if (instant) {
      paste(
        "A record that ends as it enters is never at risk. To count its event, put its exit a",
        "little later, such as half a day (`entry + 0.5 / 365.25`), and make the portfolio again."
      )
    }
  ), "lost_events", events = events, share = share)
}

#' Signal what many studies must say, where cli would take longer than the study itself
#'
#' @param type String, `"warning"` or `"message"`.
#' @param lines Character vector of plain text.
#' @inheritParams stop_lexi
#' @return `NULL`, invisibly.
#' @noRd
signal_quickly <- function(type, lines, kind, ...) {
  text <- paste0(paste(lines, collapse = "\n"), if (type == "message") "\n")
  classes <- c(condition_class(type, kind), type, "condition")
  condition <- structure(list(message = text, call = NULL, ...), class = classes)
  if (type == "warning") warning(condition) else message(condition)
  invisible()
}
