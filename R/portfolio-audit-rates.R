# What chance must give less often than this to be reported. A check tries several spans or ages.
audit_p_value <- 1e-4

# Findings whose count is of events.
rate_checks <- c("late_reporting", "early_gap", "trend", "falling_with_age", "duration_peak")

#' @inheritParams extract_findings
#' @return List of findings on how the rate of each event moves with time, age and duration.
#' @noRd
rate_findings <- function(tally, terms, window) {
  starts <- audit_months()
  months <- which(starts[-length(starts)] >= window[1L] & starts[-1L] - 1L <= window[2L])
  if (!length(months)) {
    return(NULL)
  }
  grids <- lapply(c(birth = "birth", origin = "origin"), flow_grid, tally$counts, months)
  findings <- lapply(audited_events(tally$counts$exits, terms$event), function(event) {
    name <- paste(dQuote(event, FALSE), collapse = " or ")
    cells <- lapply(Filter(length, grids), event_cells, event)
    timeline <- if (length(cells)) cells[[which.max(vapply(cells, band_information, 0))]]
    c(
      if (sum(timeline$events)) timeline_findings(timeline, name, starts[months]),
      list(age_finding(cells$birth, name), peak_finding(tally$counts$durations, event, name))
    )
  })
  unlist(findings, recursive = FALSE)
}

#' @param exits Data frame from `count_times()`.
#' @param event Character vector or `NULL`, as the user gave it.
#' @return List of character vectors, the statuses of each rate to be checked.
#' @noRd
audited_events <- function(exits, event) {
  exits <- take_rows(exits, !is.na(exits$time) & !is.na(exits$status))
  daily <- split(exits$n, factor(exits$status, unique(exits$status)))
  if (!is.null(event)) {
    statuses <- as.character(names(daily))
    return(Filter(length, list(statuses[fold_text(statuses) %in% fold_text(event)])))
  }
  totals <- vapply(daily, sum, 0)
  spread <- totals[vapply(daily, max, 0) < 0.2 * totals]
  as.list(utils::head(names(sort(spread, decreasing = TRUE)), 10L))
}

#' Days at risk by cohort and calendar month
#'
#' @param role String, `"birth"` or `"origin"`.
#' @param counts Named list of the tally's data frames.
#' @param months Integer vector of consecutive indices into `audit_months()`.
#' @return Named list, or `NULL`: matrices `days` and `band` (of age or duration) with a row per
#'   month and a column per cohort; `exits`, those counts, with the `cell` of each.
#' @noRd
flow_grid <- function(role, counts, months) {
  flows <- lapply(counts[paste0(role, c("_entries", "_exits"))], function(flow) {
    if (!is.null(flow)) take_rows(flow, which(!is.na(flow$cohort) & flow$month <= max(months)))
  })
  cohorts <- unique(flows[[1L]]$cohort)
  if (!length(cohorts)) {
    return(NULL)
  }
  size <- c(length(months) + 1L, length(cohorts))
  # The first row gathers all that came before the window.
  flows <- lapply(flows, function(flow) {
    row <- pmax(flow$month - months[1L] + 2L, 1L)
    flow$cell <- row + size[1L] * (match(flow$cohort, cohorts) - 1L)
    flow
  })
  net <- function(column) Reduce(`-`, lapply(flows, sum_in_cells, column, size))
  present <- apply(net("n"), 2L, cumsum)[-1L, , drop = FALSE]
  elapsed <- outer(months, cohorts, `-`)
  band <- if (role == "birth") elapsed %/% 60L else duration_band(elapsed)
  list(
    days = present * diff(audit_months())[months] - net("days")[-1L, , drop = FALSE],
    band = pmax(band, 0L), exits = flows[[2L]]
  )
}

#' Durations go by months, then by years. Lapses crowd in the months about an anniversary, so those
#' stay apart: their share of a year's exposure moves with time, and would pass for a trend.
#'
#' @param months Integer matrix of calendar months since the origin.
#' @return Integer matrix, the number of each one's band.
#' @noRd
duration_band <- function(months) {
  ifelse(months < 36L | (months + 1L) %% 12L < 4L, months, months %/% 12L * 12L + 3L)
}

#' @param flow Data frame with a column `cell`.
#' @param column String, the column to add up.
#' @param size Two integers, the dimensions of the result.
#' @return Numeric matrix.
#' @noRd
sum_in_cells <- function(flow, column, size) {
  sums <- count_by(list(cell = flow$cell), list(n = flow[[column]]))
  replace(matrix(0, size[1L], size[2L]), sums$cell, sums$n)
}

#' @param grid Named list from `flow_grid()`.
#' @param event Character vector of statuses.
#' @return Named list of matrices `events` and `days`, with a row per month and a column per band,
#'   and the number of each `band`.
#' @noRd
event_cells <- function(grid, event) {
  exits <- take_rows(grid$exits, grid$exits$status %in% event)
  events <- sum_in_cells(exits, "n", dim(grid$days) + 1:0)[-1L, , drop = FALSE]
  live <- which(grid$days > 0)
  bands <- sort(unique(grid$band[live]))
  size <- c(nrow(events), length(bands))
  cells <- list(
    cell = row(events)[live] + size[1L] * (match(grid$band[live], bands) - 1L),
    events = events[live], days = grid$days[live]
  )
  list(
    events = sum_in_cells(cells, "events", size), days = sum_in_cells(cells, "days", size),
    band = bands
  )
}

#' @param cells Named list from `event_cells()`.
#' @return Number, the log-likelihood of a rate per band, less one for each band.
#' @noRd
band_information <- function(cells) {
  events <- colSums(cells$events)
  sum((events * log(events / colSums(cells$days)) - 1)[events > 0])
}

#' Compare the rate in some months with that in others, band by band (Mantel and Haenszel)
#'
#' @inheritParams band_information
#' @param these,others Integer vectors of months.
#' @return Named list: `events` in these months, the `ratio` of the rates, and the `p_value` of so
#'   few events.
#' @noRd
compare_months <- function(cells, these, others) {
  total <- function(x, months) colSums(x[months, , drop = FALSE])
  here <- total(cells$events, these)
  there <- total(cells$events, others)
  days <- total(cells$days, these)
  share <- days / pmax(days + total(cells$days, others), 1)
  shared <- share > 0 & share < 1
  events <- sum((here + there)[shared])
  expected <- sum(((here + there) * share)[shared])
  list(
    events = sum(here), ratio = sum(here * (1 - share)) / sum(there * share),
    p_value = stats::pbinom(sum(here[shared]), events, expected / max(events, 1))
  )
}

#' @inheritParams band_information
#' @param name String, the event as a reader should see it.
#' @param starts Integer vector, the first day of each of the window's months.
#' @return List of findings: late reporting, an early gap, and a trend in the months between.
#' @noRd
timeline_findings <- function(cells, name, starts) {
  months <- seq_along(starts)
  month_of <- function(month) format(new_date(starts[month]), "%Y-%m")
  late <- deepest_shortfall(cells, 0.8, lapply(c(1:4, 6L, 9L, 12L), function(size) {
    list(these = utils::tail(months, size), others = utils::tail(utils::head(months, -size), 36L))
  }))
  months <- setdiff(months, late$these)
  # The gap may end with any calendar year.
  decembers <- months[endsWith(month_of(months), "-12")]
  early <- deepest_shortfall(cells, 0.5, lapply(decembers, function(end) {
    list(these = months[months <= end], others = months[months > end])
  }))
  list(
    if (length(late)) {
      new_finding("late_reporting", "warning", late$events, sprintf(
        "From %s to the window's end, the rate of %s is %s of that before.",
        month_of(late$these[1L]), name, format_share(late$ratio)
      ), "Recent events are probably unreported, so rates are too low. End the window earlier.")
    },
    if (length(early)) {
      new_finding("early_gap", "warning", early$events, sprintf(
        "Up to %s, the rate of %s is %s of that afterwards.",
        month_of(max(early$these)), name, format_share(early$ratio)
      ), "Old events are probably missing, so the rates are too low. Start the window later.")
    },
    trend_finding(cells, setdiff(months, early$these), name, month_of)
  )
}

#' @inheritParams band_information
#' @param bound Number, the ratio of rates below which a shortfall matters.
#' @param splits List of lists of `these` and `others`, integer vectors of months.
#' @return The split with the clearest shortfall and its `compare_months()`, or `NULL`.
#' @noRd
deepest_shortfall <- function(cells, bound, splits) {
  splits <- Filter(function(split) length(split$others) >= 6L, splits)
  found <- lapply(splits, function(x) c(x, compare_months(cells, x$these, x$others)))
  found <- Filter(function(x) isTRUE(x$ratio < bound && x$p_value < audit_p_value), found)
  # The gain in likelihood ranks them where p-values have all reached zero.
  gain <- vapply(found, function(x) {
    fit <- function(...) band_information(month_cells(cells, c(...)))
    fit(x$these) + fit(x$others) - fit(x$these, x$others)
  }, 0)
  if (length(found)) found[[which.max(gain)]]
}

#' @inheritParams band_information
#' @param months Integer vector.
#' @return `cells` in those months alone.
#' @noRd
month_cells <- function(cells, months) {
  lapply(cells[c("events", "days")], function(x) x[months, , drop = FALSE])
}

#' @inheritParams timeline_findings
#' @param months Integer vector of consecutive months, of which the last whole years are used.
#' @param month_of Function that names a month.
#' @return A finding, or `NULL`.
#' @noRd
trend_finding <- function(cells, months, name, month_of) {
  months <- utils::tail(months, length(months) %/% 12L * 12L)
  if (length(months) < 24L) {
    return(NULL)
  }
  yearly <- lapply(month_cells(cells, months), rowsum, (seq_along(months) - 1L) %/% 12L)
  events <- colSums(yearly$events)
  year <- seq_len(nrow(yearly$events))
  # The Poisson likelihood of a slope, with each band's level profiled out.
  likelihood <- function(slope) {
    weights <- colSums(yearly$days * exp(slope * year))
    slope * sum(year * yearly$events) - sum((events * log(weights))[events > 0])
  }
  best <- stats::optimize(likelihood, c(-1.5, 1.5), maximum = TRUE)
  by_chance <- stats::pchisq(2 * (best$objective - likelihood(0)), 1, lower.tail = FALSE)
  change <- expm1(best$maximum)
  if (abs(change) > 0.02 && by_chance < 10 * audit_p_value) {
    new_finding("trend", "warning", sum(events), sprintf(
      "From %s to %s, the rate of %s %s by %s a year.", month_of(months[1L]), month_of(max(months)),
      name, if (change > 0) "rises" else "falls", format_share(abs(change))
    ), "Pooled rates describe the window's middle, not its end. Study by year, or shorten it.")
  }
}

#' @param cells Named list from `event_cells()` by age, or `NULL`.
#' @inheritParams timeline_findings
#' @return A finding, or `NULL`.
#' @noRd
age_finding <- function(cells, name) {
  if (is.null(cells)) {
    return(NULL)
  }
  adult <- cells$band >= 4L & cells$band < 24L
  events <- colSums(cells$events)[adult]
  days <- colSums(cells$days)[adult]
  # The peak is the highest rate that is sure, so that a thin band cannot be it.
  peak <- which.max(stats::qgamma(0.025, events) / days)
  if (!length(peak)) {
    return(NULL)
  }
  lower <- function(bands) {
    found <- sum(events[bands])
    share <- sum(days[bands]) / sum(days[c(bands, peak)])
    found < 0.7 * sum(days[bands]) * events[peak] / days[peak] &&
      stats::pbinom(found, found + events[peak], share) < audit_p_value
  }
  tails <- lapply(seq_along(events)[-seq_len(peak)], seq, length(events))
  older <- Find(lower, tails)
  if (length(older) && lower(seq_len(peak - 1L))) {
    age <- 5L * cells$band[adult][c(peak, older[1L])]
    new_finding("falling_with_age", "warning", sum(events[older]), sprintf(
      "The rate of %s peaks at ages %d to %d, and from age %d is %s of that.",
      name, age[1L], age[1L] + 4L, age[2L],
      format_share(sum(events[older]) / sum(days[older]) / (events[peak] / days[peak]))
    ), "Old-age events may go unrecorded, as when cover ends first. A rising curve will not fit.")
  }
}

#' @param durations Data frame from `count_durations()`.
#' @inheritParams event_cells
#' @inheritParams timeline_findings
#' @return A finding, or `NULL`.
#' @noRd
peak_finding <- function(durations, event, name) {
  by_month <- function(rows) {
    cell <- pmin(durations$month[rows], 120L, na.rm = TRUE) + 1L
    sum_in_cells(list(cell = cell, n = durations$n[rows]), "n", c(121L, 1L))[, 1L]
  }
  exits <- by_month(which(durations$status %in% event & !is.na(durations$month)))
  remaining <- rev(cumsum(rev(by_month(seq_len(nrow(durations))))))
  rate <- exits / remaining
  inner <- 2:119
  excess <- rate[inner] / sqrt(rate[inner - 1L] * rate[inner + 1L])
  error <- sqrt(1 / exits[inner] + 0.25 / exits[inner - 1L] + 0.25 / exits[inner + 1L])
  highest <- rate[inner] > pmax(rate[inner - 1L], rate[inner + 1L])
  peaks <- inner[which(highest & excess > 1.2 & log(excess) > 4.5 * error)]
  if (length(peaks)) {
    new_finding("duration_peak", "note", sum(exits[peaks]), sprintf(
      "Exits as %s peak in month%s %s of duration.", name, if (length(peaks) > 1L) "s" else "",
      first_few(peaks - 1L)
    ), "A rule of the contract may cause this: if so, graduate without flattening it.")
  }
}
