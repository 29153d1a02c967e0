# What exposure() tells of the timing of its events. Events in the wrong period come first, as
# moving them changes every probability.

#' @param x A `lexi_experience`, just made.
#' @param profiles Named list of data frames from `add_profiles()`, by axis.
#' @return List from `new_doubt()`, after one warning on the timing of the events; or `NULL`.
#' @noRd
tell_timing <- function(x, profiles) {
  meta <- frame_meta(x)
  for (name in names(profiles)) {
    axis <- axis_records(meta)[[name]]
    pooled <- add_profiles(profiles[name])
    if (sum(pooled$.event) < 5) break
    heavier <- if (name == table_direction(meta)) amounts_earlier(x) else 0
    doubt <- tell_misplaced_events(pooled, axis, meta, heavier) %||%
      warn_far_periods(x, profiles[[name]], pooled, axis)
    if (length(doubt)) {
      return(doubt)
    }
  }
  NULL
}

#' @inheritParams tell_timing
#' @param profile,pooled Data frames from `add_profiles()`, with and without the strata.
#' @param axis Named list, the record of their axis.
#' @return List from `new_doubt()`, after a warning that some probabilities are wrong; or `NULL`.
#' @noRd
warn_far_periods <- function(x, profile, pooled, axis) {
  meta <- frame_meta(x)
  days <- period_days[[axis$unit]]
  rounded <- identical(meta[["clock"]], "numeric")
  periods <- profile_periods(profile, days, rounded)
  if (sum(periods$events[periods$lives < least_lives]) > sum(periods$events) / 2) {
    profile <- pooled
    periods <- profile_periods(profile, days, rounded)
  }
  bunch <- busiest_day(pooled, days)
  # Cut in two by another axis, a year has its events in one cell and its exposure in both.
  split <- sum(meta$by %in% running_axes) > 1L && axis$unit == "year" &&
    (axis$name == "duration" || !is.na(bunch))
  cells <- doubtful_periods(with_table_rates(periods, x, if (!split) axis$name, profile), bunch)
  if (nrow(cells)) {
    places <- take_rows(.subset(profile, c(profile_strata(profile), ".period")), cells$row)
    names(places)[length(places)] <- axis$name
    several <- split || axis$name != table_direction(meta)
    partial <- (cells$seen < least_seen & is.na(bunch)) | is.na(cells$kaplan_meier)
    remedy <- timing_remedy(meta, axis, several, !is.na(bunch), partial)
    warn_timing(places, cells[-1L], axis, remedy)
    new_doubt("timing", places, partial)
  }
}

#' @inheritParams warn_far_periods
#' @param days Number of days in a period.
#' @return Whole number, the day of the period that has a fifth of the events or more; or `NA`.
#' @noRd
busiest_day <- function(pooled, days) {
  events <- events_by_day(pooled, days)
  bunched <- max(events) >= sum(events) / 5 && is_bunched(max(events), mean(events))
  if (bunched) which.max(events) else NA_integer_
}

#' @inheritParams misses_bunch
#' @return Data frame of the periods whose probability is in doubt, the worst first: their `row`,
#'   `q`, `kaplan_meier` (`NA` if it misses the events too) and the share that is `seen`.
#' @noRd
doubtful_periods <- function(periods, bunch) {
  missed <- misses_bunch(periods, bunch)
  differs <- abs(periods$q - periods$km) > allowed_error(periods$km)
  doubtful <- missed | (differs & (is_far_from_curve(periods) | is_seen_aslant(periods)))
  worst <- order(-periods$lives * pmax(abs(periods$q - periods$km), missed))
  take_rows(list(
    row = periods$row, q = periods$q, kaplan_meier = replace(periods$km, missed, NA),
    seen = periods$covered
  ), worst[doubtful[worst]])
}

#' @param places Data frame, the strata and axis of each period.
#' @param cells Data frame from `doubtful_periods()`, without `row`.
#' @inheritParams warn_far_periods
#' @param remedy Character vector of sentences.
#' @return `NULL`, invisibly, after a warning.
#' @noRd
warn_timing <- function(places, cells, axis, remedy) {
  shown <- utils::head(cells, 3L)
  seen <- sprintf(" over the %s of it that is seen", format_share(shown$seen))
  seen[shown$seen >= least_seen] <- ""
  truth <- paste0("Kaplan-Meier gives ", signif(shown$kaplan_meier, 3L), seen)
  truth[is.na(shown$kaplan_meier)] <- "nobody in it is at risk on the day when events fall"
  labels <- label_rows(utils::head(places, 3L), names(places))
  lines <- c(sprintf("%s: q = %s, but %s.", labels, signif(shown$q, 3L), truth), remedy)
  marks <- rep(c("x", "i"), c(nrow(shown), length(remedy)))
  periods <- paste0(format_count(nrow(cells)), " ", axis$unit, if (nrow(cells) > 1L) "s")
  warn_lexi(c(
    "The force is far from constant within the {axis$unit}, and the counts misstate the probability
     of {periods}.",
    rlang::set_names(sprintf("{lines[%d]}", seq_along(lines)), marks)
  ), "timing", cells = new_frame(c(places, cells)))
}

#' @param meta Named list, the description of an experience.
#' @inheritParams warn_far_periods
#' @param several Flag: the other running axes are at fault.
#' @param bunched Flag: many events fall on one day of their periods.
#' @param partial Logical vector: each period in doubt is seen only in part.
#' @return Character vector of sentences.
#' @noRd
timing_remedy <- function(meta, axis, several, bunched, partial) {
  duration <- axis$name == "duration"
  if (several) {
    by <- c(if (duration && any(c("age", "entry_age") %in% meta$by)) "entry_age", axis$name)
    return(sprintf(
      "Let no other axis run with time: give `by = %s%s`.", deparse1(by),
      if (bunched) ', periods = "complete"' else ""
    ))
  }
  curve <- '`crude_rates(portfolio, "kaplan_meier", ...)` on these terms, which `graduate()` takes'
  if (!bunched) {
    shorter <- if (duration) "; or take a shorter `step`"
    return(c(
      if (any(partial)) paste0(partial_remedy, shorter, "."),
      if (!all(partial)) paste0("Use ", curve, shorter, ".")
    ))
  }
  c(
    if (has_complete_periods(meta)) {
      "If the window is wider than the observation, narrow it with `from` and `to`."
    } else {
      'If the window cuts periods, give `periods = "complete"`.'
    },
    paste0("If records enter or leave within periods for other reasons, use ", curve, ".")
  )
}
