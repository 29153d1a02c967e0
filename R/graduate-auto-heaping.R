# Ages and dates that were rounded also make peaks. They are a fault of the data, and can be told
# from jumps where they come at every round age, or where the cells beside them fall short.

#' @inheritParams find_line_jumps
#' @return Named list: the `places` of the round ages, and a `caution`; `NULL` without heaping.
#' @noRd
find_heaping <- function(line, name, log_mu) {
  if (!name %in% c("age", "entry_age")) {
    return(NULL)
  }
  ages <- line$axes[[1L]]
  strength <- vapply(heaping_tuning$periods, function(period) {
    abs(recurring_strength(line, log_mu, ages %% period == 0L))
  }, 0)
  if (!any(strength > 0)) {
    return(NULL)
  }
  period <- heaping_tuning$periods[which.max(strength)]
  list(places = which(ages %% period == 0L), caution = sprintf(paste(
    "Ages look heaped on multiples of %d: that is a fault of the data, and was not taken for real",
    "peaks. Check the dates of birth, or group the ages in bands around those values. If the peaks",
    "are real, declare them in `jumps`."
  ), period))
}

#' @param estimate Named list, a fit of `grid` with its `jumps`.
#' @param grid Named list from `stratum_grid()`.
#' @return String that names the peaks whose events are missing from the cells beside them, or
#'   `NULL`.
#' @noRd
displacement_caution <- function(estimate, grid) {
  expected <- grid$weights * grid$central * exp(without_peaks(estimate))
  excess <- grid$weights * grid$events - expected
  displaced <- Filter(function(site) {
    # Real cohort effects come in opposite pairs, as the births of 1919 and 1920 do.
    along <- intersect(names(site$from), names(grid$axes))
    if (site$kind == "step" || site$estimate <= 0 || length(along) != 1L) {
      return(FALSE)
    }
    values <- grid_cells(grid$axes)[[along]]
    beside <- values %in% c(site$from - 1L, site$to + 1L)
    shortfall <- -sum(excess[beside])
    noise <- sqrt(estimate$dispersion * sum(expected[beside]))
    shortfall > max(heaping_tuning$shortfall_errors * noise, sum(excess[site$places]) / 2)
  }, estimate$jumps)
  if (length(displaced)) {
    sprintf(paste(
      "The extra events at %s are missing from the cells beside it, as when ages or dates are",
      "heaped. Check the data: if so, this is no real jump, and `jumps = FALSE` smooths it away."
    ), name_sites(displaced))
  }
}

#' @inheritParams displacement_caution
#' @return Numeric vector, the log force with its steps and no other jump.
#' @noRd
without_peaks <- function(estimate) {
  peaks <- Filter(function(site) site$kind != "step", estimate$jumps)
  estimate$log_mu - jump_effect(peaks, length(estimate$log_mu))
}
