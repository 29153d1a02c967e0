#' Print and summarise an experience
#'
#' @param x,object A `lexi_experience`.
#' @param n Whole number, how many cells to print.
#' @param ... Must be empty in `summary()`; `print()` ignores it.
#' @return `print()` returns `x`, invisibly. `summary()` returns a data frame with a row per
#'   stratum: the number of `cells`, the lowest and highest value of each axis, the totals of events
#'   and exposure, and the `crude` rate, `events / central`.
#' @examples
#' cells <- exposure(simulate_portfolio(5000, seed = 1), "death", to = "2019-12-31")
#' print(cells, n = 3)
#' summary(cells)
#' @export
print.lexi_experience <- function(x, n = 10, ...) {
  meta <- frame_meta(x)
  print_lines(
    paste0("<lexi_experience> ", axes_phrase(meta), bands_phrase(meta)),
    study_lines(meta),
    sprintf(
      "Cells: %s. Events: %s. Central exposure: %s %ss.", format_count(nrow(x)),
      format_number(sum(x$events), 7L), format_number(sum(x$central), 7L), rate_unit(meta)
    ),
    left_out_sentence(meta), doubt_lines(x)
  )
  print_rows(x, check_number(n, 0, whole = TRUE))
  invisible(x)
}

#' @rdname print.lexi_experience
#' @export
summary.lexi_experience <- function(object, ...) {
  check_dots_empty(...)
  meta <- frame_meta(object)
  summarise_strata(object, meta$strata, function(cells) {
    ranges <- as.list(unlist(lapply(.subset(cells, meta$by), range), use.names = FALSE))
    names(ranges) <- paste0(rep(meta$by, each = 2L), c("_min", "_max"))
    totals <- lapply(.subset(cells, experience_measures(cells)), sum)
    c(list(cells = nrow(cells)), ranges, totals, list(crude = totals$events / totals$central))
  })
}

#' @param x Data frame.
#' @param strata Character vector of its columns.
#' @param summarise Function of one stratum's rows that returns a named list of columns.
#' @return Plain data frame of the strata and those columns.
#' @noRd
summarise_strata <- function(x, strata, summarise) {
  if (!nrow(x)) {
    return(new_frame(.subset(x, strata)))
  }
  stack_frames(lapply(group_rows(x, strata), function(rows) {
    columns <- summarise(take_rows(x, rows))
    labels <- take_rows(.subset(x, strata), rep(rows[1L], length(columns[[1L]])))
    new_frame(c(labels, columns))
  }))
}

#' @param meta Named list from `describe_axes()`.
#' @return String such as ", in age bands"; `NULL` without bands.
#' @noRd
bands_phrase <- function(meta) {
  axes <- unique(sub("entry_", "", names(width_columns(meta))))
  if (length(axes)) sprintf(", in %s bands", paste(axes, collapse = " and "))
}

#' @param meta Named list, the description of a study.
#' @return Character vector, a line on those of its conventions that are known, if any are.
#' @noRd
study_lines <- function(meta) {
  window <- c(
    if (length(meta[["from"]])) paste("from", format(meta[["from"]])),
    if (length(meta[["to"]])) paste("to", format(meta[["to"]]))
  )
  parts <- c(
    if (length(meta[["event"]])) paste("Event:", paste(meta[["event"]], collapse = " or ")),
    if (length(window)) paste(c("Window:", window), collapse = " "),
    if (identical(meta$exit_day, "excluded")) "Exit day excluded",
    if (has_complete_periods(meta)) sprintf("Complete %ss only", rate_unit(meta)),
    if (age_basis_of(meta) != "last") paste("Age", age_basis_of(meta), "birthday"),
    if (identical(axis_records(meta)[["age"]]$attained, "policy")) "Issue age plus policy years"
  )
  if (length(parts)) paste0(parts, ".", collapse = " ")
}

#' Print and summarise Kaplan-Meier curves
#'
#' @param x,object A `lexi_kaplan_meier`.
#' @param n Whole number, how many rows to print.
#' @param times Numeric vector of times at which to read the curves, or `NULL`.
#' @param ... Must be empty in `summary()`; `print()` ignores it.
#' @return `print()` returns `x`, invisibly. `summary()` returns a data frame. Without `times` it
#'   has a row per stratum: `exits`, `events`, and the `median` time with its bounds `median_lower`
#'   and `median_upper` (`NA` where a curve stays above a half). With `times` it has a row per
#'   stratum and time: `survival`, `se`, `lower`, `upper` and `cumhaz` (`NA` past a curve's end,
#'   unless it ended at 0).
#' @examples
#' lives <- simulate_portfolio(2000, seed = 1)
#' curve <- kaplan_meier(lives, c("death", "lapse"), to = "2019-12-31")
#' summary(curve)
#' summary(curve, times = 365 * 1:3)
#' @export
print.lexi_kaplan_meier <- function(x, n = 10, ...) {
  meta <- frame_meta(x)
  strata <- if (length(meta$strata)) paste(", for each", paste(meta$strata, collapse = " and "))
  print_lines(
    paste0("<lexi_kaplan_meier> by ", tolower(curve_time_title(meta)), strata),
    study_lines(meta),
    sprintf(
      "Exits: %s. Events: %s. Intervals: %s%%, %s.", format_count(sum(x$n_event, x$n_censor)),
      format_count(sum(x$n_event)), format_number(100 * meta$level), meta$interval
    )
  )
  print_rows(plain_frame(x)[setdiff(names(x), "cumhaz_se")], check_number(n, 0, whole = TRUE))
  invisible(x)
}

#' @rdname print.lexi_kaplan_meier
#' @export
summary.lexi_kaplan_meier <- function(object, times = NULL, ...) {
  check_dots_empty(...)
  check_number(times, null = TRUE, size = NULL)
  summarise_strata(object, frame_meta(object)$strata, function(curve) {
    curve <- take_rows(curve, order(curve$time))
    if (is.null(times)) curve_medians(curve) else curve_at(curve, times)
  })
}

#' @param curve Data frame, one Kaplan-Meier curve in order of time.
#' @return Named list of numbers: its totals, and when it and its bounds first reach a half.
#' @noRd
curve_medians <- function(curve) {
  half <- function(values) curve$time[which(values <= 0.5 + 1e-12)[1L]]
  list(
    exits = sum(curve$n_event, curve$n_censor), events = sum(curve$n_event),
    median = half(curve$survival),
    median_lower = half(pmin(curve$lower, curve$survival, na.rm = TRUE)),
    median_upper = half(curve$upper)
  )
}

#' @inheritParams curve_medians
#' @param times Numeric vector.
#' @return Named list of numeric vectors: `time`, and the curve's values there.
#' @noRd
curve_at <- function(curve, times) {
  last <- nrow(curve)
  rows <- findInterval(times + time_rounding, curve$time) + 1L
  rows[times > curve$time[last] + time_rounding & curve$survival[last] > 0] <- NA
  origin <- list(survival = 1, se = 0, lower = 1, upper = 1, cumhaz = 0)
  c(list(time = times), Map(function(one, rest) c(one, rest)[rows], origin, curve[names(origin)]))
}

#' @param meta Named list, the description of Kaplan-Meier curves.
#' @return String, their time scale as a reader should see it.
#' @noRd
curve_time_title <- function(meta) {
  if (meta$by == "duration" && meta$clock == "numeric") "Duration" else axis_title(meta$by, meta)
}

#' @export
print.lexi_crude_rates <- function(x, n = 10, ...) {
  meta <- frame_meta(x)
  print_lines(
    paste0("<lexi_crude_rates> ", axes_phrase(meta), bands_phrase(meta)),
    study_lines(meta),
    sprintf(
      "Estimator: %s. Intervals: %s%%, %s.", meta$estimator, format_number(100 * meta$level),
      meta$interval
    ),
    sprintf(
      "Cochran's rule holds in %s of %s cells.", format_count(sum(x$cochran)), format_count(nrow(x))
    ),
    doubt_lines(x)
  )
  shown <- setdiff(names(x), c("mu_lower", "mu_upper"))
  print_rows(plain_frame(x)[shown], check_number(n, 0, whole = TRUE))
  invisible(x)
}
