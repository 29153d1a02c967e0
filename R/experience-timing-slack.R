# How far the events of a constant force may lie from their usual place in a period. Lives that
# leave within it can only have early events, and those that enter late ones. Both show in how the
# survivors of one period differ from the lives of the next.

# Where the entries into a period cannot be seen, only events at its very end are beyond doubt.
unseen_entry_slack <- 0.35

#' @param periods Named list from `period_totals()`.
#' @param meta Named list, the description of their experience.
#' @return Named list of numeric vectors, in shares of a period: `early` and `late`.
#' @noRd
timing_slack <- function(periods, meta) {
  count <- length(periods$start)
  before <- function(values, first) c(first, values[-count])
  after <- function(values, last) c(values[-1L], last)
  joined <- after(periods$stratum, 0L) == periods$stratum &
    (after(periods$start, NA) == periods$start + periods$width) %in% TRUE
  follows <- before(joined, FALSE)
  growth <- lives_growth(periods, after(periods$initial / periods$width, 0) * joined)
  entering <- pmax(growth - 1, 0) / 2
  leaving <- pmax(1 / growth - 1, 0) / 4
  axis <- axis_records(meta)[[table_direction(meta)]]
  # No life is there before duration 0, but exits as in the next period may hide late entries.
  hidden <- ifelse(joined, (growth / pmin(after(growth, 1), 1) - 1) / 2, Inf)
  hidden[axis$name != "duration" | periods$start != 0] <- Inf
  earlier <- ifelse(follows, before(entering, 0), pmin(hidden, unseen_entry_slack))
  # The exit day is at risk to its end.
  half_day <- if (identical(meta[["clock"]], "numeric") || axis$unit == "day") 0 else 0.5 / 365.25
  early <- ifelse(joined, leaving, Inf) + follows * before(leaving, 0) + window_slack(meta)
  late <- pmax(entering, earlier) + window_slack(meta) + half_day * periods_per_year[[axis$unit]]
  list(early = early, late = if (is_at_period_end(periods)) 0 * periods$events else late)
}

#' Lives may enter in the last moments of one period, but not of nearly all
#'
#' @inheritParams timing_slack
#' @return Flag: in most periods, and two at least, events fall at the very end.
#' @noRd
is_at_period_end <- function(periods) {
  sums <- rowsum(cbind(periods$events, periods$initial - periods$central), periods$period)
  at_end <- (sums[, 2L] <= 0.02 * sums[, 1L])[sums[, 1L] > 0]
  sum(at_end) >= max(2, 0.75 * length(at_end))
}

#' @inheritParams timing_slack
#' @param lives Numeric vector, the initial exposure of the period after each; 0 if there is none.
#' @return Numeric vector, those lives over each period's survivors. A thin stratum leans on the
#'   others, and an open band, whose lives cannot be counted, has 1.
#' @noRd
lives_growth <- function(periods, lives) {
  total <- function(values) group_total(values, periods$period)
  survivors <- (periods$initial - periods$events) / periods$width
  following <- match(periods$start + periods$width, periods$start)
  all_lives <- total(periods$initial / periods$width)[following]
  overall <- (replace(all_lives, is.na(following), 0) + 1) / (pmax(total(survivors), 0) + 1)
  growth <- (lives + 20 * overall) / (pmax(survivors, 0) + 20)
  replace(growth, is.na(growth), 1)
}

#' A window that is no whole number of periods sees one part of each more often, if lives share
#' their anniversary
#'
#' @inheritParams timing_slack
#' @return Number, the most by which that moves the mean event, as a share of a period.
#' @noRd
window_slack <- function(meta) {
  years <- as.numeric(meta[["to"]] %||% NA) - as.numeric(meta[["from"]] %||% NA)
  if (inherits(meta[["to"]], "Date")) years <- (years + 1) / 365.25
  span <- years * periods_per_year[[rate_unit(meta)]]
  if (is.finite(span) && span > 0) span %% 1 * (1 - span %% 1) / (2 * span) else 0
}
