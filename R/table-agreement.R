# A life table gives its rates several times over. One column is read, and the others check it.

# Publishers round, smooth and interpolate, so columns may differ by this share beyond rounding.
agreement_slack <- 0.01

# A force at an exact age is this close to that of the year which follows it.
point_force_slack <- 0.12

#' @param values Numeric vector.
#' @return Number, the unit of the last digit that any of them shows.
#' @noRd
rounding_unit <- function(values) {
  values <- values[is.finite(values)]
  for (digits in 0:11) {
    if (all(abs(values - round(values, digits)) < 1e-13 * pmax(abs(values), 1))) break
  }
  10^-digits
}

#' Tables print the force at the exact age, or rounded, so `q` is read in its place
#'
#' @param x Data frame with standard names.
#' @param headers Character vector, the headers that it had, by these names.
#' @param measure String among `names(measure_bounds)`, or `NULL`.
#' @return `x`, without such a `mu`. The columns `q` and `mu` of our own tables must agree exactly.
#' @noRd
without_point_force <- function(x, headers, measure) {
  if (!is.null(measure) || !is.numeric(x[["q"]]) || !is.numeric(x[["mu"]])) {
    return(x)
  }
  gap <- abs(x$q + expm1(-x$mu))
  rounding <- (rounding_unit(x$q) + rounding_unit(x$mu)) / 2
  near <- if (identical(unname(headers[c("q", "mu")]), c("q", "mu"))) {
    rounding < 1e-3 && isTRUE(all(gap <= rounding))
  } else {
    isTRUE(mean(gap <= min(rounding, 1e-3) + point_force_slack * x$q, na.rm = TRUE) >= 0.8)
  }
  if (near && any(gap > 1e-8, is.na(x$mu), na.rm = TRUE)) x$mu <- NULL
  x
}

#' @param x Data frame with standard names.
#' @param bands Named list from `table_bands()`, with their force.
#' @param measure String, the column that was read.
#' @return String, a column to read in its place; or `NULL`, after a warning if `lx`, `px` or `mx`
#'   tell of other rates than `q`.
#' @noRd
check_other_measures <- function(x, bands, measure) {
  if (measure == "mu" && is.null(x[["q"]])) {
    return(better_than_force(x, bands))
  }
  for (name in if (measure == "q") intersect(c("lx", "px", "mx"), names(x))) {
    off <- which(contradicts(x, name, bands, rounding_unit(x$q), agreement_slack))
    if (length(off)) {
      where <- label_rows(take_rows(bands$cells, off), c(bands$meta$strata, bands$meta$by))
      warn_lexi(c(
        "{.field q} is read, but {.field {name}} gives other rates, beyond its rounding, at
         {first_few(dQuote(where, FALSE), 2L)}.",
        i = "Check the scale of each, then name the column to trust in {.arg measure}."
      ), "data")
      break
    }
  }
  NULL
}

#' Textbooks print the force at each exact age, which is not that of the year which follows
#'
#' @inheritParams check_other_measures
#' @return `"px"` or `"lx"`, after a message or a warning, if it contradicts `mu`; otherwise `NULL`.
#' @noRd
better_than_force <- function(x, bands) {
  name <- Find(function(name) is.numeric(x[[name]]) && !anyNA(x[[name]]), c("px", "lx"))
  off <- function(share) contradicts(x, name, bands, rounding_unit(x$mu) / 2, share)
  if (is.null(name) || !any(off(agreement_slack), na.rm = TRUE)) {
    return(NULL)
  }
  remedy <- c(i = "Name the column to trust in {.arg measure}.")
  if (mean(off(point_force_slack), na.rm = TRUE) > 0.2) {
    warn_lexi(c("{.field {name}} is read, but {.field mu} gives other rates.", remedy), "data")
  } else {
    inform_lexi(c("{.field {name}} is read: {.field mu} seems to be at exact age.", remedy), "data")
  }
  name
}

#' @inheritParams check_other_measures
#' @param name String: `"lx"`, `"px"` or `"mx"`.
#' @param rounding,share Numbers: by how much, and by what share besides, the rates may be off.
#' @return Logical vector, for each band: that column gives another rate; `NA` if it gives none.
#' @noRd
contradicts <- function(x, name, bands, rounding, share) {
  if (!is.numeric(x[[name]])) {
    return(NA)
  }
  periods <- band_periods(bands)
  q <- -expm1(-bands$mu * periods)
  slack <- rounding + share * q
  values <- x[[name]][bands$row]
  unit <- rounding_unit(values)
  range <- switch(name,
    lx = survivors_range(values, unit, bands),
    px = list(1 - values - unit, 1 - values + unit),
    # Whether those who die live through the band or not at all.
    mx = list(1 - 1 / (1 + periods * (values - unit)), periods * (values + unit))
  )
  (q + slack < range[[1L]] | q - slack > range[[2L]]) & q < 1 & !is.na(band_widths(bands))
}

#' @param lx Numeric vector, the survivors at the start of each band.
#' @param unit Number, their rounding.
#' @inheritParams check_other_measures
#' @return List of two numeric vectors, the least and the greatest `q` that they allow; `NA` on a
#'   line where they rise, as numbers of lives observed do.
#' @noRd
survivors_range <- function(lx, unit, bands) {
  axis <- span_axis(bands$meta)
  ends <- bands$cells[[axis]] + band_widths(bands)
  after <- rep(NA_real_, length(lx))
  for (rows in band_lines(bands)) {
    following <- rows[match(ends[rows], bands$cells[[axis]][rows])]
    if (!any(lx[following] > lx[rows], na.rm = TRUE)) after[rows] <- lx[following]
  }
  lx[lx <= unit] <- NA
  list(1 - (after + unit) / (lx - unit), 1 - (after - unit) / (lx + unit))
}

#' @param x Data frame with standard names.
#' @return Flag: its ages go in steps, and its survivors show that each `q` is over a whole step.
#' @noRd
survivors_show_bands <- function(x) {
  if (!all(vapply(c("age", "q", "lx"), function(name) is.numeric(x[[name]]), NA))) {
    return(FALSE)
  }
  rows <- which(diff(x$age) > 1)
  gap <- abs(1 - x$lx[rows + 1L] / x$lx[rows] - x$q[rows])
  length(rows) > 0L && isTRUE(mean(gap < 0.1 * x$q[rows], na.rm = TRUE) > 0.8)
}

#' @param mx Numeric vector, the central rates that were read.
#' @inheritParams check_other_measures
#' @return `NULL`, invisibly, after a warning if they are too large to be per life.
#' @noRd
check_central_scale <- function(mx, bands) {
  if (!"duration" %in% bands$meta$by && any(mx > 2 & bands$cells[["age"]] < 90)) {
    warn_lexi(c(
      "{.field mx} is above 2 before age 90, so it may be per 1,000 or per 100,000.",
      i = "If so, say it in the header, as in {.val mx per 1000}."
    ), "units")
  }
}
