#' Make an experience from the results of other packages
#'
#' @section survival:
#' Call `survival::pyears()` with a `Surv()` response, so that it counts events, and leave
#' `data.frame = FALSE`. Its `scale` must give exposure in years, or in steps when `"duration"` is
#' the first running axis. Dimensions are matched to `by` and then `strata` in the formula's order,
#' except those whose term has the very name of one. An axis is labelled by whole numbers, or as
#' `tcut()` labels it; ages in wider classes become bands.
#'
#' @section actxps:
#' The events are the `target_status` of the exposures. `initial` is their `exposure`, and `central`
#' stops each event on its `term_date`. `"duration"` is the policy period less 1, `"year"` the
#' calendar year in which the period starts, and any other axis is the column of that name: `age`
#' must then be the attained age, and an issue age be named `entry_age`. In calendar periods actxps
#' gives an event a whole period even if the policy was issued during it, so `initial` can be a
#' little above that of [exposure()].
#'
#' @inheritParams as_experience
#' @param data A `pyears` object of the survival package, or an `exposed_df` of actxps.
#' @param by Character vector of axes, as in [as_experience()]. For actxps, `NULL` is `"duration"`
#'   for policy periods and `"year"` for calendar ones.
#' @param scale Positive numbers, one or one per axis, that divide the bounds in the labels of
#'   `tcut()`: 365.25 when they are in days and the axis in years.
#' @param ... `age_basis`; for survival also `step` and `width`. See [as_experience()].
#' @return A `lexi_experience`.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' years <- survival::pyears(
#'   survival::Surv(futime, death) ~ survival::tcut(age * 365.25, 50:110 * 365.25) + sex,
#'   data = survival::flchain[survival::flchain$futime > 0, ]
#' )
#' as_experience(years, by = "age", strata = "sex", scale = 365.25)
#' @export
as_experience.pyears <- function(data, by = "age", strata = NULL, # nolint: object_name_linter.
                                 scale = 1, ...) {
  meta <- describe_axes(by, check_strata_names(strata))
  scale <- rep_len(check_number(scale, 0, open = TRUE, size = c(1L, length(by))), length(by))
  if (is.null(data[["event"]]) || is.null(data[["pyears"]])) {
    stop_lexi(c(
      "{.arg data} has no arrays of events and person-years.",
      i = "Call {.fun pyears} with a {.fun Surv} response and {.code data.frame = FALSE}."
    ), "argument")
  }
  cells <- array_cells(data[["event"]], c(by, strata))
  cells$central <- as.vector(data[["pyears"]])
  for (i in seq_along(by)) {
    classes <- read_tcut_labels(cells[[by[i]]], scale[i], by[i], "width" %in% ...names())
    cells[[by[i]]] <- classes$lower
    if (any(classes$width != 1)) cells[[width_name(meta, by[i])]] <- classes$width
  }
  if (isTRUE(data[["offtable"]] > 1e-8 * sum(cells$central))) {
    inform_lexi(
      "{.fun pyears} left {format_number(data$offtable)} of exposure outside its cut points.",
      "set_aside"
    )
  }
  as_experience(cells, by, strata = strata, ...)
}

#' @param labels Character vector: whole numbers, or such as "60+ thru 65".
#' @param scale Number that divides the bounds of the second kind.
#' @param axis String, the axis that they label.
#' @param spaced Flag: the user has said how wide the classes are.
#' @return Named list of numeric vectors: each class's `lower` bound and `width`.
#' @noRd
read_tcut_labels <- function(labels, scale, axis, spaced) {
  number <- function(text) suppressWarnings(as.numeric(text))
  if (all(grepl("+ thru ", labels, fixed = TRUE))) {
    lower <- number(sub("\\+ thru .*", "", labels)) / scale
    upper <- number(sub(".* thru ", "", labels)) / scale
  } else {
    lower <- number(labels)
    upper <- lower + 1
    if (!spaced && any(diff(sort(unique(lower))) != 1)) lower[] <- NA
  }
  # The labels are rounded to seven digits.
  bounds <- c(lower, upper[upper < Inf])
  too_old <- axis %in% c("age", "entry_age") & lower > 200
  if (anyNA(bounds) || !all(is.finite(lower)) || any(abs(bounds - round(bounds)) > 1e-3, too_old)) {
    stop_lexi(c(
      "The classes of {.val {axis}} do not start at whole periods:
       {first_few(unique(labels), 3L)}.",
      i = "Check the order of {.arg by}. Give {.arg scale} for bounds in days, or {.arg width} for
           bands labelled by their lowest age."
    ), "data")
  }
  list(lower = round(lower), width = round(upper) - round(lower))
}

#' @rdname as_experience.pyears
#' @export
as_experience.exposed_df <- function(data, by = NULL, # nolint: object_name_linter.
                                     strata = NULL, ...) {
  type <- exposed_type(data)
  rows <- plain_frame(data)
  dates <- attr(data, "date_cols", exact = TRUE)
  check_columns(c("status", "exposure", dates), rows, "data")
  by <- by %||% if (type$basis == "policy") "duration" else "year"
  meta <- describe_axes(by, check_strata(strata, rows), type$step)
  if ("year" %in% by) rows$year <- as.POSIXlt(rows[[dates[1L]]])$year + 1900L
  if ("duration" %in% by) {
    counter <- c(year = "pol_yr", quarter = "pol_qtr", month = "pol_mth", week = "pol_wk")
    rows$duration <- rows[[check_columns(counter[[type$step]], rows, "by")]] - 1L
  }
  check_columns(by, rows)
  cells <- .subset(rows, c(strata, by))
  cells$events <- as.numeric(rows$status %in% attr(data, "target_status", exact = TRUE))
  cells$central <- ifelse(cells$events > 0, exposed_until_event(data, dates), rows$exposure)
  if (rate_unit(meta) == type$step) {
    cells$initial <- rows$exposure
  } else {
    cells$central <- cells$central / periods_per_year[[type$step]]
  }
  keys <- c(strata, by)
  cells <- sum_cells(new_frame(cells), keys, setdiff(names(cells), keys))
  as_experience(cells, by, strata = strata, step = type$step, ...)
}

#' @param data An `exposed_df`.
#' @return Named list of strings: its `basis`, `"policy"` or `"calendar"`, and its `step`.
#' @noRd
exposed_type <- function(data) {
  type <- unlist(strsplit(as.character(attr(data, "exposure_type", exact = TRUE)), "_"))
  if (!isTRUE(type[1L] %in% c("policy", "calendar")) || !length(attr(data, "target_status"))) {
    stop_lexi(c(
      "{.arg data} must hold policy or calendar exposures that have a target status.",
      i = "Give {.arg target_status} to {.fun expose}, and do not split the result."
    ), "argument")
  }
  list(basis = type[1L], step = check_choice(type[2L], names(periods_per_year)[1:4], "expo_length"))
}

#' @param data An `exposed_df`.
#' @param dates Character vector, its columns of each period's first and last day.
#' @return Numeric vector: the share of its period for which each row that ends in an event is at
#'   risk. Without the date of the event, half of its exposure.
#' @noRd
exposed_until_event <- function(data, dates) {
  day <- function(name) as.numeric(.subset2(data, name) %||% NA)
  start <- day(dates[1L])
  first <- pmax(
    start, day("issue_date"), as.numeric(attr(data, "start_date") %||% NA), na.rm = TRUE
  )
  share <- (day("term_date") - first + 1) / (day(dates[2L]) - start + 1)
  ifelse(is.na(share), .subset2(data, "exposure") / 2, share)
}
