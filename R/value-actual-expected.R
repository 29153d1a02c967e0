#' Actual against expected events (A/E, SMR)
#'
#' Compares an experience study with a life table or a table of any other decrement, in total or by
#' any of its axes and strata. For deaths, this A/E ratio is the standardised mortality ratio (SMR).
#'
#' | `exposure` | A cell expects | Interval and two-sided test |
#' | --- | --- | --- |
#' | `"central"` | Its central exposure times the force | Poisson: Liddell's and Byar's |
#' | `"initial"` | Its initial exposure times `q` | Binomial: Clopper and Pearson's |
#'
#' The first gives a ratio of forces and the second one of probabilities. Lapses on anniversaries
#' need `"initial"`, and high rates with a waiting period `"central"`; a warning says when the other
#' is needed (see [lexi_timing]). Cells of several probabilities are taken as the one binomial that
#' has their mean and variance. Where the table has `q = 1`, a cell expects its initial exposure.
#' The table is taken as exact.
#'
#' @section From the table to the cells:
#' References, [validate_fit()] and [credibility()] take a table to the data in the same way.
#'
#' | Data | Table | A cell takes |
#' | --- | --- | --- |
#' | Entry age `x`, policy year `d` | By age | The mean of ages `x + d` and `x + d + 1` |
#' | The same | With `attained_age = "policy"` | Age `x + d` |
#' | Age `x`, year `y` | By generation | The mean of births in `y - x - 1` and `y - x` |
#' | Age and duration | Select | The mean of the two entry ages |
#' | Age, on any basis | With `attained_age = "policy"` | The mean over the exact ages it covers |
#' | Months of duration | By year | The force per month, in the ages of that month |
#' | Bands | Any | The mean over the band, weighted by its exposure |
#'
#' Lives are taken to lie evenly within a year of age, unless [exposure()] found that they enter
#' near one point of it, such as a birthday. A cell that straddles the table's edge follows its last
#' slope. A band's exposure is spread along a smooth curve through all the bands; a warning says
#' when open or wide bands leave the expected events uncertain by more than 2%, and the interval
#' then allows for that.
#'
#' A table by month of duration is refused for data by year of duration, and so is a cell that the
#' table lacks, or exact ages on another basis.
#'
#' @section Amounts:
#' An experience with amounts is also compared in amounts. A few large amounts make that ratio less
#' certain than the count's, by how much depends on `amount_cv`. An experience does not record it,
#' so by default it is estimated from how the amounts of the events vary about each cell's mean.
#' That estimate is rough with few events or a long tail: give the portfolio's own if you can.
#'
#' @param x A `lexi_experience`; for `plot()` and `tidy()`, a `lexi_actual_expected`.
#' @param reference A rate table, or a fit. One cut down to a single year or stratum by [subset()]
#'   serves data that do not have that column. The sexes may be named otherwise in each, as
#'   `"female"` and `"F"` are.
#' @param by Character vector of columns of `x` (axes, strata, or groups that you added), or `NULL`
#'   for one total.
#' @param ... Must be empty.
#' @param level Number, the confidence level.
#' @param dispersion Number of at least 1, the ratio of the counts' variance to their mean, as with
#'   several policies on one life.
#' @param amount_cv Number, the coefficient of variation of the amounts within a cell, or `NULL`.
#' @param exposure String: `"central"` or `"initial"`.
#' @param object A `lexi_actual_expected`.
#' @param amounts Flag: plot the ratio in amounts.
#' @return A `lexi_actual_expected`: a data frame of the columns in `by`, the widths of any bands
#'   among them, `actual`, `expected`, `ratio`, `lower`, `upper` and `p_value`; with amounts, also
#'   the same six ending in `_amount`. `tidy()` gives it as a plain data frame. `plot()` draws, and
#'   returns its ggplot invisibly; `autoplot()` returns it undrawn.
#' @concept A/E
#' @concept SMR
#' @concept experience study
#' @examples
#' portfolio <- simulate_portfolio(20000, seed = 1)
#' cells <- exposure(portfolio, event = "death", strata = "sex")
#' table <- as_rate_table(data.frame(age = 0:120, mu = 5e-4 + 2e-5 * exp(0.1 * 0:120)))
#' actual_expected(cells, table, by = "sex")
#'
#' cells$decade <- 10 * (cells$age %/% 10)
#' plot(actual_expected(cells, table, by = c("sex", "decade")))
#' @export
actual_expected <- function(x, reference, by = NULL, ..., level = 0.95, dispersion = 1,
                            amount_cv = NULL, exposure = "central") {
  check_dots_empty(...)
  x <- as_comparable(x)
  reference <- as_reference(reference, x)
  check_columns(by, x)
  for (column in by) {
    if (!is_labels(x[[column]]) || column %in% experience_measures(x)) {
      stop_argument(column, "an axis, a stratum or a column of labels", "by")
    }
  }
  check_level(level)
  check_number(dispersion, min = 1)
  check_number(amount_cv, min = 0, null = TRUE)
  exposure <- check_choice(exposure, exposure_estimators)
  counts <- expect_on(x, reference, exposure)
  cells <- list(.actual = x$events, .expected = counts$expected)
  cells$.certain <- counts$expected * counts$q
  has_amounts <- all(amount_measures %in% names(x))
  if (has_amounts) {
    amount_cv <- amount_cv %||% amount_variation(x, exposure)
    cells$.actual_amount <- x$events_amount
    cells$.expected_amount <- expect_on(x, reference, exposure, amounts = TRUE)$expected
    cells$.square_amount <- cells$.expected_amount * mean_amount(x, exposure) * (1 + amount_cv^2)
    cells$.certain_amount <- cells$.square_amount * counts$q
  } else if (!is.null(amount_cv)) {
    stop_argument(amount_cv, "NULL for an experience without amounts", "amount_cv")
  }
  widths <- width_columns(frame_meta(x))
  keys <- unique(unlist(lapply(by, function(column) c(column, widths[names(widths) == column]))))
  sums <- sum_cells(new_frame(c(.subset(x, keys), cells)), keys, names(cells))
  dispersion <- dispersion + warn_band_doubt(x, counts, keys)
  warn_exposure(x, exposure, keys, "exposure")
  q <- sums$.certain / sums$.expected
  columns <- c(.subset(sums, keys), event_ratio(sums$.actual, sums$.expected, q, level, dispersion))
  if (has_amounts) {
    scale <- ifelse(sums$.expected_amount > 0, sums$.square_amount / sums$.expected_amount, 1)
    q <- sums$.certain_amount / sums$.square_amount
    amounts <- event_ratio(sums$.actual_amount, sums$.expected_amount, q, level, dispersion * scale)
    columns <- c(columns, rlang::set_names(amounts, paste0, "_amount"))
  }
  new_result(columns, "lexi_actual_expected", list(
    groups = as.character(by), axes = axis_records(frame_meta(x)), level = level,
    amount_cv = amount_cv, reference = frame_meta(reference)[["name"]], exposure = exposure
  ))
}

#' @inheritParams expect_events
#' @param exposure String: `"central"` or `"initial"`.
#' @return Named list, as from `expect_events()`, with the probability `q` by which each cell's
#'   variance falls short of Poisson: 0 on the central exposure.
#' @noRd
expect_on <- function(x, reference, exposure, amounts = FALSE) {
  measure <- function(name) .subset2(x, paste0(name, if (amounts) "_amount"))
  counts <- expect_events(x, reference, amounts, central = measure("central"))
  counts$q <- 0
  if (exposure == "initial") {
    counts$q <- expected_probability(x, counts$pieces)
    counts$expected <- measure("initial") * counts$q
  }
  counts
}

#' @inheritParams count_ratio
#' @param q Numeric vector, the probability of binomial events; 0 for Poisson ones.
#' @return Named list, as from `count_ratio()`.
#' @noRd
event_ratio <- function(actual, expected, q, level, dispersion) {
  ratio <- count_ratio(actual, expected, level, dispersion)
  # More events than lives leave the wider interval of Poisson.
  rows <- which(q > 0 & actual * q <= expected * (1 + 1e-9) & !is.na(dispersion))
  events <- (actual / dispersion)[rows]
  survivors <- pmax((expected / q - actual) / dispersion, 0)[rows]
  q <- q[rows]
  ratio$lower[rows] <- stats::qbeta((1 - level) / 2, events, survivors + 1) / q
  ratio$upper[rows] <- stats::qbeta((1 + level) / 2, events + 1, survivors) / q
  more <- ifelse(events > 0, stats::pbeta(q, events, survivors + 1), 1)
  fewer <- ifelse(survivors > 0, stats::pbeta(q, events + 1, survivors, lower.tail = FALSE), 1)
  ratio$p_value[rows] <- pmin(2 * more, 2 * fewer, 1)
  ratio
}

#' @param x Any value, the user's experience.
#' @return A `lexi_experience` of sound cells on any number of axes.
#' @noRd
as_comparable <- function(x) {
  x <- as_graduable(x, seq_along(table_axes), bands = TRUE)
  meta <- frame_meta(x)
  check_bands(unique(new_frame(.subset(x, cell_keys(meta)))), meta)
  x
}

#' @param x A `lexi_experience` with amounts.
#' @inheritParams expect_on
#' @return Numeric vector, the mean amount at risk in each cell.
#' @noRd
mean_amount <- function(x, exposure) {
  ifelse(x[[exposure]] > 0, x[[paste0(exposure, "_amount")]] / x[[exposure]], 0)
}

#' Given its count, a cell's amount of events has variance count x (mean amount x cv)^2
#'
#' @inheritParams mean_amount
#' @return Number, the coefficient of variation of the amounts within a cell; `NA` unless two
#'   cells have events.
#' @noRd
amount_variation <- function(x, exposure) {
  typical <- mean_amount(x, exposure)
  # Events drawn from the lives that start a period vary less, as those lives run out.
  left <- 1 - (exposure == "initial") * x$events / x$initial
  used <- x$events > 0 & typical > 0 & left > 0
  if (sum(used) < 2L) {
    return(NA_real_)
  }
  events <- x$events[used]
  units <- x$events_amount[used] / typical[used]
  # That the events' amounts are higher or lower as a whole is what is tested, and no variation.
  level <- sum(units) / sum(events)
  sqrt(sum((units / level - events)^2 / events) / (length(events) - 1) / mean(left[used]))
}
