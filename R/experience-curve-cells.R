#' Cut Kaplan-Meier curves into periods
#'
#' @param x A `lexi_kaplan_meier`, perhaps with rows taken out.
#' @param step Any value, meant to be `NULL` or the length of a period.
#' @return A `lexi_experience` with more columns: `.mu`, the force that gives the curve's fall in
#'   the cell; `.greenwood`, its variance; and `.seen`, the share in which someone is at risk.
#' @noRd
curve_cells <- function(x, step) {
  about <- frame_meta(x)
  if (!nrow(x)) stop_lexi(c("The curves have no rows.", i = "Keep at least one."), "data")
  whole_ages <- is.integer(x[["entry_age"]]) && !anyNA(x$entry_age)
  fixed <- if (whole_ages) intersect("entry_age", about$strata)
  meta <- c(
    describe_axes(
      c(fixed, about$by), setdiff(about$strata, fixed), step %||% duration_step(about),
      age_basis_of(about)
    ),
    about[c("event", "from", "to", "exit_day", "clock")]
  )
  meta <- with_entry_centre(meta, axis_records(about)[["entry_age"]]$centre)
  if (about$by == "age" && !is.null(step) && step != "year") {
    stop_argument(step, '"year" for curves by age', "step")
  }
  in_days <- about$clock == "date" && about$by == "duration"
  per_year <- periods_per_year[[rate_unit(meta)]]
  period <- (if (in_days) 365.25 else 1) / per_year
  moves <- risk_intervals(x, about)
  moves$time <- moves$time / period - axis_records(meta)[[about$by]]$start
  close <- abs(moves$time - round(moves$time)) <= time_rounding * per_year
  moves$time[close] <- round(moves$time[close])
  if (about$clock == "date" && per_year <= 12) warn_straddled_bounds(moves, 365.25 / per_year)
  spans <- vapply(group_rows(moves, about$strata), function(rows) diff(range(moves$time[rows])), 0)
  if (sum(spans) > max_experience_cells) stop_cell_limit()
  cells <- summarise_strata(moves, about$strata, function(curve) {
    columns <- curve_periods(curve, if (in_days) period)
    names(columns)[1L] <- about$by
    columns
  })
  measures <- c(count_measures, ".mu", ".greenwood", ".seen")
  new_experience(sum_cells(cells, cell_keys(meta), measures), meta)
}

#' Curves have lost their dates, so their periods miss the anniversaries by a day or two
#'
#' @param moves Data frame from `risk_intervals()`, with `time` in periods.
#' @param days Number, the mean length of a period.
#' @return `NULL`, invisibly, after a warning if events crowd just after the bounds.
#' @noRd
warn_straddled_bounds <- function(moves, days) {
  after <- (moves$time - round(moves$time)) * days
  within <- function(low, high) sum(moves$n_event[moves$time > 0.5 & after > low & after <= high])
  total <- sum(moves$n_event)
  close <- within(0, 2)
  usual <- max((within(-9, -3) + within(3, 9)) / 6, 2 * total / days)
  if (close > 0.1 * total && is_bunched(close, usual)) {
    warn_lexi(c(
      "{format_share(close / total)} of the events fall as a period ends, and are counted in the
       next: curves are cut every {format_number(days, 5L)} days, and not on anniversaries.",
      i = 'Use {.code crude_rates(portfolio, "kaplan_meier", ...)}, which follows the calendar; for
           lapses on anniversaries, with {.code exit_day = "excluded"}.'
    ), "exit_day", events = close, share = close / total)
  }
}

#' @inheritParams curve_cells
#' @param about Named list, the description of `x`.
#' @return Data frame of strata, `time`, `n_event`, `n_risk`, and the number `present` since the row
#'   before. A row of `x` stands for the time since the exit before it; any other time is empty.
#' @noRd
risk_intervals <- function(x, about) {
  moves <- about$movements
  row <- match_rows(moves, x, c(about$strata, "time"))
  leaving <- moves$n_event + moves$n_censor
  exits <- which(leaving > 0)
  next_exit <- exits[findInterval(seq_along(row), exits, left.open = TRUE) + 1L]
  change <- moves$n_enter - leaving
  new_frame(c(.subset(moves, about$strata), list(
    time = pmax(moves$time, about[["start"]] %||% -Inf),
    present = (cumsum(change) - change) * !is.na(row[next_exit]),
    n_event = ifelse(is.na(row), 0, x$n_event[row]), n_risk = ifelse(is.na(row), 1, x$n_risk[row])
  )))
}

#' @param curve Data frame from `risk_intervals()`, for one stratum, with `time` in periods.
#' @param days Number of days in a period, if times are whole days; or `NULL`.
#' @return Named list of columns, the first the number of each period that has exposure.
#' @noRd
curve_periods <- function(curve, days = NULL) {
  time <- curve$time
  first <- floor(time[1L])
  periods <- seq(first, max(ceiling(time[length(time)]) - 1, first))
  bounds <- c(periods, periods[length(periods)] + 1)
  lived <- function(present, bounds) {
    area <- cumsum(present * diff(c(time[1L], time)))
    # Those present at a bound are the ones of the next row.
    next_row <- pmin(findInterval(bounds, time, left.open = TRUE) + 1L, length(time))
    diff(area[next_row] - present[next_row] * pmax(time[next_row] - bounds, 0))
  }
  central <- lived(curve$present, bounds)
  # A day's events fall at its end, so the day is seen by the period in which it ends.
  seen <- lived(curve$present > 0, if (length(days)) floor(bounds * days + 1e-6) / days else bounds)
  cell <- pmax(ceiling(time) - first, 1)
  total <- function(values) {
    as.vector(rowsum(c(values, 0 * periods), c(cell, seq_along(periods))))
  }
  events <- curve$n_event
  take_rows(list(
    period = as.integer(periods), events = total(events), central = central,
    initial = central + total(events * (ceiling(time) - time)),
    .seen = seen, .mu = total(-log1p(-events / curve$n_risk)),
    .greenwood = total(events / (curve$n_risk * (curve$n_risk - events)))
  ), central > 0)
}
