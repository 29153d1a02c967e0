# An open last age, such as "85+", keeps its force for ever. Life tables print its q as 1.

# An open end that so few lives reach, or at so great an age, changes no value that matters.
negligible_share <- 0.005
negligible_age <- 110

#' @param x Data frame, the user's rows.
#' @param bands Named list from `table_bands()`, with their force.
#' @param measure String, the column that the force came from.
#' @return `bands`, in which each open end has the force that `x` tells, or closes its line.
#' @noRd
settle_open_ends <- function(x, bands, measure) {
  axis <- span_axis(bands$meta)
  if (axis == "age" && measure == "q") bands <- open_outlived_ages(x, bands)
  if (axis == "year" || !axis %in% names(width_columns(bands$meta))) {
    return(bands)
  }
  bands <- open_certain_bands(bands)
  open <- which(is.na(band_widths(bands)))
  bands$mu[open] <- open_force(take_rows(x, bands$row[open]), bands$mu[open], measure)
  closing <- open[bands$mu[open] == Inf]
  check_closing_ends(bands, closing)
  bands$cells[[width_name(bands$meta, axis)]][closing] <- 1L
  bands
}

#' A last age may have lost its "+", but those who die within a year cannot expect to live longer
#'
#' @inheritParams settle_open_ends
#' @return `bands`, where such an age is an open end, after a message.
#' @noRd
open_outlived_ages <- function(x, bands) {
  if (!any(c("ex", "mx", "Lx", "Tx") %in% names(x))) {
    return(bands)
  }
  widths <- band_widths(bands)
  last <- vapply(band_lines(bands), function(rows) rows[length(rows)], 0L)
  last <- last[bands$cells$age[last] < negligible_age]
  last <- last[bands$mu[last] == Inf & widths[last] %in% 1L]
  rows <- take_rows(x[names(x) != "mu"], bands$row[last])
  expects <- function(rows) 1 / open_force(rows, bands$mu[last], "q")
  # A table that is closed by decree may keep the central rate of its curve.
  lived <- expects(rows[names(rows) != "mx"])
  open <- last[lived > 1.05 | (lived == 0 & expects(rows) > 2)]
  if (length(open)) {
    inform_lexi(c(
      "The last age, {unique(bands$cells$age[open])}, is read as open: its {.field q} is 1, but
       other columns show that lives go on beyond a year.",
      i = "Label it with a {.val +} to confirm."
    ), "open_end")
    bands$meta <- with_bands(bands$meta, "age")
    bands$cells[[width_name(bands$meta, "age")]] <- replace(widths, open, NA)
  }
  bands
}

#' @inheritParams settle_open_ends
#' @return `bands`, where a wide one that nobody outlives is the open end of its line.
#' @noRd
open_certain_bands <- function(bands) {
  widths <- band_widths(bands)
  kept <- rep(TRUE, length(widths))
  for (rows in band_lines(bands)) {
    certain <- rows[seq_along(rows) > max(which(bands$mu[rows] < Inf), 0L)]
    if (isTRUE(widths[certain[1L]] > 1L)) {
      widths[certain[1L]] <- NA
      kept[certain[-1L]] <- FALSE
    }
  }
  bands$cells[[width_name(bands$meta, span_axis(bands$meta))]] <- widths
  take_bands(bands, kept)
}

#' @param x Data frame, the user's rows for the open ends.
#' @param mu Numeric vector, their force by the column `measure`.
#' @inheritParams settle_open_ends
#' @return Numeric vector, their force from the best column that gives one.
#' @noRd
open_force <- function(x, mu, measure) {
  x <- Filter(is.numeric, as.list(x))
  # An `Lx` that was taken for `lx` equals `Tx`.
  per_life <- function(lived) if (!is.null(x[["lx"]])) ifelse(x$lx == lived, NA, x$lx / lived)
  # A `mu` that the user chose not to trust yields to a `q` that gives a force.
  stated <- if (measure %in% c("mu", "mx")) mu else ifelse(mu < Inf, NA, x[["mu"]] %||% NA)
  sources <- c(
    list(stated, x[["mx"]], 1 / x[["ex"]]), lapply(x[names(x) %in% c("Lx", "Tx")], per_life)
  )
  for (force in rev(Filter(length, sources))) {
    usable <- is.finite(force) & force > 0
    mu[usable] <- force[usable]
  }
  mu
}

#' @inheritParams settle_open_ends
#' @param closing Integer vector, the open ends that have no force.
#' @return `NULL`, invisibly, after a warning if many lives reach one.
#' @noRd
check_closing_ends <- function(bands, closing) {
  axis <- span_axis(bands$meta)
  if (axis == "age") closing <- closing[bands$cells$age[closing] < negligible_age]
  if (!length(closing)) {
    return(invisible())
  }
  hazard <- bands$mu * band_periods(bands)
  share <- numeric(length(hazard))
  for (rows in band_lines(bands)) share[rows] <- exp(-cumsum(c(0, hazard[rows[-length(rows)]])))
  worst <- closing[which.max(share[closing])]
  if (share[worst] > negligible_share) {
    warn_lexi(c(
      "{round(100 * share[worst], 1)}% of lives reach the open {axis}
       {bands$cells[[axis]][worst]}+, which has no force. The table ends them all there, so
       expectancies and annuities are too low.",
      i = "Give its central rate in a column {.field mx}, or its expectancy in {.field ex}.",
      i = "Or drop it with {.code subset(table, q < 1)}, and use {.fn close_table} on the rest."
    ), "open_end")
  }
}
