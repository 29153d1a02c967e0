#' Actual against expected events (A/E, SMR)
#'
#' Compares an experience study with a life table or a table of any other decrement, in total or by
#' any of its axes and strata. For deaths, this A/E ratio is the standardised mortality ratio (SMR).
#'
#' A cell expects its central exposure times the table's force; where the table has `q = 1`, its
#' initial exposure. The table is taken as exact. The interval is Liddell's and the two-sided test
#' is Byar's, both for Poisson counts.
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
                            amount_cv = NULL) {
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
  counts <- expect_events(x, reference)
  cells <- list(.actual = x$events, .expected = counts$expected)
  has_amounts <- all(amount_measures %in% names(x))
  if (has_amounts) {
    amount_cv <- amount_cv %||% amount_variation(x)
    cells$.actual_amount <- x$events_amount
    cells$.expected_amount <- expect_events(x, reference, amounts = TRUE)$expected
    cells$.square_amount <- cells$.expected_amount * mean_amount(x) * (1 + amount_cv^2)
  } else if (!is.null(amount_cv)) {
    stop_argument(amount_cv, "NULL for an experience without amounts", "amount_cv")
  }
  widths <- width_columns(frame_meta(x))
  keys <- unique(unlist(lapply(by, function(column) c(column, widths[names(widths) == column]))))
  sums <- sum_cells(new_frame(c(.subset(x, keys), cells)), keys, names(cells))
  dispersion <- dispersion + warn_band_doubt(x, counts, keys)
  columns <- c(.subset(sums, keys), count_ratio(sums$.actual, sums$.expected, level, dispersion))
  if (has_amounts) {
    scale <- ifelse(sums$.expected_amount > 0, sums$.square_amount / sums$.expected_amount, 1)
    amounts <- count_ratio(sums$.actual_amount, sums$.expected_amount, level, dispersion * scale)
    columns <- c(columns, rlang::set_names(amounts, paste0, "_amount"))
  }
  new_result(columns, "lexi_actual_expected", list(
    groups = as.character(by), axes = axis_records(frame_meta(x)), level = level,
    amount_cv = amount_cv, reference = frame_meta(reference)[["name"]]
  ))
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
#' @return Numeric vector, the mean amount at risk in each cell.
#' @noRd
mean_amount <- function(x) {
  ifelse(x$central > 0, x$central_amount / x$central, 0)
}

#' Given its count, a cell's amount of events has variance count x (mean amount x cv)^2
#'
#' @inheritParams mean_amount
#' @return Number, the coefficient of variation of the amounts within a cell; `NA` unless two
#'   cells have events.
#' @noRd
amount_variation <- function(x) {
  used <- x$events > 0 & mean_amount(x) > 0
  if (sum(used) < 2L) {
    return(NA_real_)
  }
  events <- x$events[used]
  units <- x$events_amount[used] / mean_amount(x)[used]
  # That the events' amounts are higher or lower as a whole is what is tested, and no variation.
  level <- sum(units) / sum(events)
  sqrt(sum((units / level - events)^2 / events) / (length(events) - 1))
}

#' @export
print.lexi_actual_expected <- function(x, ...) {
  print_result(x, function(meta) {
    print_lines(paste("<lexi_actual_expected>", actual_expected_heading(meta)), "")
    shown <- plain_frame(x)
    shared <- function(names) intersect(c(names, paste0(names, "_amount")), names(x))
    ratios <- shared(c("ratio", "lower", "upper"))
    shown[ratios] <- lapply(shown[ratios], format_ratio)
    for (column in shared("p_value")) shown[[column]] <- format_p_value(x[[column]])
    for (column in shared("actual")) shown[[column]] <- format_count(x[[column]])
    for (column in shared("expected")) shown[[column]] <- format_count(x[[column]], 1L)
    print_rows(shown, 30L)
    print_notes(fill_phrase("actual_expected_amounts", cv = format_number(meta[["amount_cv"]], 2L)))
  })
}

#' @param meta Named list, the description of a `lexi_actual_expected`.
#' @inheritParams fill_phrase
#' @return String.
#' @noRd
actual_expected_heading <- function(meta, words = result_phrases) {
  fill_phrase(
    "actual_expected",
    reference = meta[["reference"]] %||% words[["reference"]], level = format_percent(meta$level),
    words = words
  )
}

#' @rdname actual_expected
#' @export
tidy.lexi_actual_expected <- function(x, ...) {
  check_dots_empty(...)
  plain_frame(x)
}

#' @rdname actual_expected
#' @export
autoplot.lexi_actual_expected <- function(object, ..., amounts = FALSE) {
  check_dots_empty(...)
  meta <- result_meta(object)
  if (check_flag(amounts) && is.null(meta[["amount_cv"]])) {
    stop_argument(amounts, "FALSE for an experience without amounts", "amounts")
  }
  # The column with the most values goes across, and the others make the panels.
  sizes <- vapply(.subset(object, meta$groups), function(values) length(unique(values)), 0L)
  along <- meta$groups[which.max(sizes)]
  panels <- setdiff(meta$groups, along)
  groups <- plain_frame(object)
  meta$by <- intersect(meta$groups, names(axis_records(meta)))
  for (axis in names(width_columns(meta))) groups[[axis]] <- axis_factor(groups, axis, meta)
  groups <- with_stratum(groups, panels)
  groups$.x <- if (length(along)) groups[[along]] else "All"
  shown <- c("ratio", "lower", "upper", "p_value")
  if (amounts) groups[shown] <- groups[paste0(shown, "_amount")]
  groups <- groups[!is.na(groups$p_value + groups$ratio), ]
  groups$.differs <- groups$p_value < 1 - meta$level
  colours <- c("FALSE" = plot_colours[["line"]], "TRUE" = plot_colours[["accent"]])
  # A thin group's vast interval must not flatten the others.
  top <- min(max(groups$upper, 1), 2 * max(stats::quantile(groups$ratio, 0.9), 1, na.rm = TRUE))
  plot <- ggplot2::ggplot(groups, ggplot2::aes(.data$.x, .data$ratio, colour = .data$.differs)) +
    ggplot2::geom_hline(yintercept = 1, colour = "grey40") +
    ggplot2::geom_linerange(ggplot2::aes(ymin = .data$lower, ymax = .data$upper), alpha = 0.6) +
    ggplot2::scale_colour_manual(values = colours, guide = "none") +
    ggplot2::scale_y_continuous(labels = format_percent) +
    ggplot2::coord_cartesian(ylim = c(min(groups$lower, 1), top)) +
    facet_strata(panels) +
    ggplot2::labs(
      x = if (length(along)) axis_title(along, meta), y = "Actual over expected",
      title = paste("Actual to expected, in", if (amounts) "amounts" else "counts"),
      subtitle = actual_expected_heading(meta),
      caption = "Orange: differs from 100% by more than chance explains."
    ) +
    theme_lexi()
  add_points(plot, groups, groups$ratio, pmin(groups$ratio, top), size = 1.6)
}

#' @rdname actual_expected
#' @export
plot.lexi_actual_expected <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}
