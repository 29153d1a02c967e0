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
  heading <- fill_phrase(
    "actual_expected",
    reference = meta[["reference"]] %||% words[["reference"]], level = format_percent(meta$level),
    words = words
  )
  paste0(heading, if (identical(meta[["exposure"]], "initial")) ", on initial exposure")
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
