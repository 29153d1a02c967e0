# A profile counts entries and exits by period and by day within it. It adds up over parts, and
# shows what the cells cannot: when in their periods the events fall, and who was at risk then.

# The most days that a period has. Shorter ones are stretched to it.
period_days <- c(year = 366L, quarter = 92L, month = 31L, week = 7L, day = 1L)

profile_counts <- c(".enter", ".censor", ".event", ".closing", ".closing_event", ".mid_month")

# What a profile shows must be this many standard errors from chance, as many periods are tried.
profile_z <- 4.5

# The least error in a probability that is worth a warning, as a share of it.
least_error <- 0.03

# A period is seen in part if someone is at risk for less than this share of it.
least_seen <- 0.95

# Fewer lives or events tell nothing of one period.
least_lives <- 20

# Beyond this many rows a profile pools its strata.
max_profile_rows <- 3e5

#' The axes to follow by the day, whatever the cells show
#'
#' `initial` betrays uneven events on the first running axis alone, and not all that matters for a
#' duration.
#'
#' @param study Named list from `new_study()`.
#' @return Character vector of running axes.
#' @noRd
traced_axes <- function(study) {
  traced <- c(
    if (duration_step(study) != "day") "duration", if (table_direction(study) != "age") "age"
  )
  intersect(study$by, traced)
}

#' A screen that costs a study by age nothing
#'
#' @param x A `lexi_experience`.
#' @return Flag: in one period or in all, events lie further from a constant force's place than
#'   lives who come and go would put them.
#' @noRd
has_displaced_events <- function(x) {
  axis <- .subset2(x, table_direction(frame_meta(x)))
  sums <- rowsum(cbind(x$events, x$central, x$initial), axis, reorder = FALSE)
  events <- sums[, 1L]
  early <- sums[, 3L] - sums[, 2L] - events * (1 - time_before_event(events / sums[, 2L]))
  beyond <- function(early, events, shift) {
    any(abs(early) > pmax(shift * events, profile_z * sqrt(events / 12)), na.rm = TRUE)
  }
  beyond(early, events, 0.25) || beyond(sum(early), sum(events), 0.05)
}

#' @param axis String, a running axis.
#' @param records Named list from `study_records()`.
#' @inheritParams traced_axes
#' @param max_rows Number of rows beyond which the strata are pooled.
#' @return Data frame of the strata that are columns, `.period`, `.day` and the `profile_counts`.
#' @noRd
tally_profile <- function(axis, records, study, max_rows = max_profile_rows) {
  records$by_entry_age <- FALSE
  trace <- function(limit) {
    days <- period_days[[axis_records(study)[[axis]]$unit]]
    profile_cpp(records, axis_codes(axis), step_code(duration_step(study)), days, limit)
  }
  found <- trace(max_rows)
  if (found$too_many_cells) {
    records$strata <- list()
    found <- trace(2^52)
  }
  new_frame(c(lapply(records$strata, `[`, found$row), found$columns))
}

#' @param profile Data frame from `tally_profile()`.
#' @return Character vector, the strata that it has kept.
#' @noRd
profile_strata <- function(profile) {
  setdiff(names(profile), c(".period", ".day", profile_counts))
}

#' @param profiles List of data frames from `tally_profile()`, of one axis.
#' @param keys Character vector, the columns that may stay strata.
#' @inheritParams tally_profile
#' @return Their sum, sorted.
#' @noRd
add_profiles <- function(profiles, keys = NULL, max_rows = max_profile_rows) {
  strata <- Reduce(intersect, lapply(profiles, profile_strata), keys)
  total <- sum_cells(stack_frames(profiles), c(strata, ".period", ".day"), profile_counts)
  if (length(strata) && nrow(total) > max_rows) add_profiles(list(total)) else total
}

#' @param tally Named list from `new_tally()`.
#' @param cells Data frame: its cells, row for row, with other labels.
#' @return `tally` with those cells, and the same labels in its profiles.
#' @noRd
relabel_tally <- function(tally, cells) {
  tally$profiles <- lapply(tally$profiles, function(profile) {
    strata <- profile_strata(profile)
    if (length(strata) && !identical(.subset(cells, strata), .subset(tally$cells, strata))) {
      profile[strata] <- take_rows(.subset(cells, strata), match_rows(profile, tally$cells, strata))
    }
    profile
  })
  tally$cells <- cells
  tally
}

#' @param profile Data frame from `add_profiles()`.
#' @return Numeric vector: for each row, the records at risk on its day, and on those since the row
#'   before.
#' @noRd
profile_at_risk <- function(profile) {
  change <- profile$.enter - profile$.censor - profile$.event
  cumsum(change) - change
}

#' @inheritParams profile_at_risk
#' @param days Number of days in a period.
#' @param rows Logical vector, the rows that count.
#' @return Numeric vector, the events on each day of a period.
#' @noRd
events_by_day <- function(profile, days, rows = TRUE) {
  rows <- rows & profile$.event > 0
  as.vector(rowsum(c(profile$.event[rows], numeric(days)), c(profile$.day[rows], seq_len(days))))
}
