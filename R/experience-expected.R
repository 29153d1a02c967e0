# The events that a table leads one to expect of an experience, for A/E, credibility and tests.

# The expected events of a closed band are uncertain by this multiple of the variance of the log
# rate within it: 0.5% for five years of age, 2% for ten and 8% for twenty.
closed_band_doubt <- 0.25

# The error in expected events from which the user is told, if chance does not hide it.
max_band_doubt <- 0.02

#' @param x A `lexi_experience`.
#' @param reference A `lexi_table`.
#' @param amounts Flag: weigh by amounts.
#' @param arg String, the name under which the user passed `reference`.
#' @param central Numeric vector, the exposure that the force applies to.
#' @return Named list: the `pieces` from `table_pieces()`, with the `expected` events of each; and
#'   the `expected` events of each cell.
#' @noRd
expect_events <- function(x, reference, amounts = FALSE, arg = "reference",
                          central = equivalent_exposure(x, amounts)$central) {
  meta <- frame_meta(x)
  exposure <- function(name) .subset2(x, paste0(name, if (amounts) "_amount"))
  cells <- new_frame(c(.subset(x, cell_keys(meta)), list(central = exposure("central"))))
  pieces <- covered_pieces(reference, cells, meta, arg)
  if (!amounts) {
    check_open_force(reference, cells, meta, arg)
    check_even_steps(x, reference, pieces, arg)
  }
  # Where the force is infinite, all who enter are expected.
  pieces$expected <- pieces$share * ifelse(
    is.finite(pieces$mu), pieces$mu * central[pieces$cell], exposure("initial")[pieces$cell]
  )
  list(pieces = pieces, expected = sum_by(pieces$expected, pieces$cell))
}

#' @inheritParams expect_events
#' @param pieces Named list from `table_pieces()`.
#' @return Numeric vector, the table's probability for a life that starts a period in each cell.
#' @noRd
expected_probability <- function(x, pieces) {
  force <- mean_force(pieces)
  if (!has_bands(x)) {
    return(-expm1(-force))
  }
  # A band holds several periods, each started by this many lives for a unit of central exposure.
  lives <- ifelse(pieces$mu > 0, pieces$mu / -expm1(-pieces$mu), 1)
  ifelse(is.finite(force), force / sum_by(pieces$share * lives, pieces$cell), 1)
}

#' A yearly table is spread evenly over months, which misleads if events fall in the last of them
#'
#' @inheritParams expected_probability
#' @return `NULL`, invisibly, after a warning if that moves the expected events.
#' @noRd
check_even_steps <- function(x, reference, pieces, arg) {
  meta <- frame_meta(x)
  own <- frame_meta(reference)
  steps <- periods_per_year[[rate_unit(meta)]] / periods_per_year[[rate_unit(own)]]
  if (steps <= 1 || !"duration" %in% own$by || "duration" %in% names(width_columns(meta))) {
    return(invisible())
  }
  force <- mean_force(pieces)
  place <- (x$duration + 0.5) %% steps / steps
  period <- match(x$duration %/% steps, unique(x$duration %/% steps))
  expected <- x$central * force
  late <- x$events * (place - group_total(expected * place, period) / group_total(expected, period))
  error <- sum(late * force * steps, na.rm = TRUE)
  chance <- sqrt(sum(x$events * (force * steps)^2, na.rm = TRUE) / 12)
  if (isTRUE(abs(error) > max(timing_z * chance, max_exposure_error * sum(x$events)))) {
    warn_lexi(c(
      "Expected events are off: {.arg {arg}} is spread evenly over the {rate_unit(meta)}s of each
       {rate_unit(own)}, and the events are not.",
      i = 'Compute the exposure with {.code step = "{rate_unit(own)}"}.'
    ), "timing")
  }
}

#' @inheritParams expected_probability
#' @return Numeric vector, the relative error of each cell's force that comes from not knowing where
#'   its exposure lies.
#' @noRd
band_doubt <- function(x, pieces) {
  meta <- frame_meta(x)
  force <- mean_force(pieces)
  spread <- sqrt(sum_by(pieces$share * (pieces$mu / force[pieces$cell] - 1)^2, pieces$cell))
  empty <- do.call(pmax, lapply(names(width_columns(meta)), end_shortfall, x))
  closed <- closed_band_doubt * spread^2 + empty * spread
  # On national populations, an open band's force is inferred to within about half its own spread.
  doubt <- ifelse(is_open_cell(x, meta), pmin(spread / 2, open_band_doubt), closed)
  replace(doubt, !is.finite(doubt), 0)
}

#' Exposure may stop at a limit of age within the first or the last band, and leave it part empty
#'
#' @param axis String, an axis in bands.
#' @inheritParams expect_events
#' @return Numeric vector, a value per cell: in an end band, the share by which its exposure falls
#'   short of what the bands before it foretell; otherwise 0.
#' @noRd
end_shortfall <- function(axis, x) {
  meta <- frame_meta(x)
  keys <- c(meta$strata, axis, width_name(meta, axis))
  bands <- sum_cells(x, keys, "central")
  width <- bands[[keys[length(keys)]]]
  middle <- bands[[axis]] + width / 2
  height <- log(bands$central / width)
  shortfall <- numeric(nrow(bands))
  for (line in group_rows(bands, meta$strata)) {
    for (inward in list(line, rev(line))) {
      end <- inward[1L]
      inner <- utils::head(inward[-1L][is.finite(height[inward[-1L]])], 3L)
      if (length(inner) && is.finite(height[end])) {
        powers <- outer(middle[inner] - middle[end], seq_along(inner) - 1L, `^`)
        foretold <- stats::lm.fit(powers, height[inner])$coefficients[[1L]]
        shortfall[end] <- max(-expm1(height[end] - foretold), 0)
      }
    }
  }
  shortfall[match_rows(x, bands, keys)]
}

#' @inheritParams expect_events
#' @param counts Named list from `expect_events()`.
#' @param by Character vector, the columns of `x` by which ratios are given.
#' @return Numeric vector, the variance that bands add to each group's events, over their mean. It
#'   is 0 unless it blurs the ratio by more than chance does, which also gets a warning.
#' @noRd
warn_band_doubt <- function(x, counts, by) {
  if (!has_bands(x)) {
    return(0)
  }
  keys <- union(by, names(width_columns(frame_meta(x))))
  sums <- list(.expected = counts$expected)
  sums$.doubt <- counts$expected * band_doubt(x, counts$pieces)
  # One band errs alike in every stratum and duration; different bands do not.
  bands <- sum_cells(new_frame(c(.subset(x, keys), sums)), keys, names(sums))
  bands$.doubt <- bands$.doubt^2
  groups <- sum_cells(bands, by, names(sums))
  error <- sqrt(groups$.doubt) / groups$.expected
  blurred <- which(error > max_band_doubt & groups$.doubt > groups$.expected)
  if (length(blurred)) {
    warn_lexi(c(
      "Expected events may be off by {format_percent(round(max(error[blurred]), 2L))}: the table
       varies within open or wide bands, where the spread of the exposure is only inferred.",
      i = "Use single ages or narrower bands, or leave the widest out with {.fn subset}."
    ), "bands")
  }
  replace(numeric(length(error)), blurred, (groups$.doubt / groups$.expected)[blurred])
}
