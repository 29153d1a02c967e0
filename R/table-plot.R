#' Plot a life table or other rate table, or its ratio to another
#'
#' Rates are drawn on a log scale. A rate of 0, an infinite force, or a rate far from all the others
#' is drawn at the edge of the scale, and the caption counts them. A band is drawn over its whole
#' width, and an open last age with an arrow.
#'
#' A table with two axes is a heat map, or curves for a few values of its second axis. Further axes
#' have panels. So have strata, unless up to eight curves can have a colour each.
#'
#' @param object,x A rate table.
#' @param reference A rate table, or `NULL`. If given, the ratio of the table's `q` to the
#'   reference's is drawn, over the same period and in the cells where both are above 0 and below 1.
#' @param type String: `"curves"`, or `"heatmap"` for two axes. `NULL` takes curves unless the
#'   second axis has more than eight values.
#' @param measure String, what to draw without a `reference`: `"q"`, `"mu"` or `"lx"`.
#' @param ... For `plot()`, the arguments of `autoplot()`; otherwise must be empty.
#' @inherit autoplot.lexi_fit return
#' @concept life table
#' @concept force of mortality
#' @examples
#' table <- as_rate_table(data.frame(age = 60:90, mu = 0.008 * exp(0.1 * 0:30)), name = "Own")
#' national <- as_rate_table(data.frame(age = 60:90, mu = 0.01 * exp(0.09 * 0:30)))
#' plot(table)
#' plot(table, reference = national)
#' @export
plot.lexi_table <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

#' @rdname plot.lexi_table
#' @export
autoplot.lexi_table <- function(object, reference = NULL, type = NULL,
                                measure = c("q", "mu", "lx"), ...) {
  check_dots_empty(...)
  meta <- frame_meta(check_any_table(object, "x"))
  measure <- check_choice(measure, c("q", "mu", "lx"))
  view <- if (is.null(reference)) measure_view(object, measure) else ratio_view(object, reference)
  plot_table_view(object, view, type) + ggplot2::labs(
    title = paste(strwrap(view$title, 60L), collapse = "\n"),
    subtitle = paste("By", paste(tolower(axis_titles(meta)), collapse = " and "))
  )
}

#' What to draw of a table
#'
#' @param values Numeric vector, one per cell; `NA` where there is none.
#' @param label,title Strings that name the values and the plot.
#' @param log Flag, for a log scale.
#' @param ratio Flag: the values are ratios, about 1.
#' @param at_start Flag: a value holds at the start of its cell, and not throughout.
#' @return Named list of these.
#' @noRd
new_table_view <- function(values, label, title, log = ratio, ratio = FALSE, at_start = FALSE) {
  list(
    values = values, label = label, title = title, log = log, ratio = ratio, at_start = at_start,
    labels = if (ratio) label_percent else label_plain
  )
}

#' @param table A `lexi_table`.
#' @param measure String, one of its columns.
#' @return Named list from `new_table_view()`.
#' @noRd
measure_view <- function(table, measure) {
  meta <- frame_meta(table)
  labels <- c(
    q = paste("Rate q per", rate_unit(meta)), mu = paste("Force per", rate_unit(meta)),
    lx = "Survivors",
    improvement = "Yearly improvement", moves = "Share of entrants"
  )
  new_table_view(
    table[[measure]], labels[[meta[["content"]] %||% measure]], meta[["name"]] %||% "Rate table",
    log = measure != "lx" && holds_rates(table), at_start = measure == "lx"
  )
}

#' @param table,reference Two `lexi_table`s.
#' @return As `measure_view()`.
#' @noRd
ratio_view <- function(table, reference) {
  meta <- frame_meta(check_rate_table(table, "x"))
  mu <- known_force(reference, table, meta)
  names <- c(meta[["name"]] %||% "The table", frame_meta(reference)[["name"]] %||% "the reference")
  ratios <- ifelse(is.finite(mu + table$mu) & mu > 0 & table$mu > 0, table$q / -expm1(-mu), NA)
  new_table_view(ratios, "Ratio of rates", paste(names, collapse = " over "), ratio = TRUE)
}

#' @param x Data frame with a description of its cells: a table, or reserves.
#' @param view Named list from `new_table_view()`.
#' @param type Any value, the user's argument.
#' @param crowded String, the type to take where there would be too many curves.
#' @return A ggplot.
#' @noRd
plot_table_view <- function(x, view, type, crowded = "heatmap") {
  cells <- plain_frame(x)
  cells$.value <- view$values
  if (!any(is.finite(cells$.value) & (!view$log | cells$.value > 0))) {
    stop_lexi(c("There is nothing to draw.", i = "No cell has a value above 0 to show."), "range")
  }
  sheet <- new_sheet(take_rows(cells, !is.na(cells$.value)), frame_meta(x))
  types <- switch(sheet$shape, curve = "curves", map = c("curves", "heatmap"))
  many <- length(unique(sheet$cells[[".across"]])) > max_coloured_lines
  switch(check_choice(type %||% if (many) crowded else "curves", types, "type"),
    curves = table_curves(sheet, view),
    heatmap = table_heatmap(sheet, view)
  )
}

#' @param values Numeric vector, those that are drawn.
#' @inheritParams plot_table_view
#' @return Numeric vector of two, the limits of their scale.
#' @noRd
view_limits <- function(values, view) {
  if (!view$log) {
    return(range(values, finite = TRUE))
  }
  limits <- rate_limits(values, if (view$ratio) 1, firm = !view$ratio)
  # What is drawn at the edge must stand clear of the curves.
  if (any(is_off_scale(values, limits))) limits * (limits[2L] / limits[1L])^c(-0.1, 0.1) else limits
}

#' @param sheet Named list from `new_sheet()`, whose cells have a `.value`.
#' @return `sheet`, with few enough lines to colour, a factor `.curve` that names them, and the
#'   title of their `legend`.
#' @noRd
with_curves <- function(sheet) {
  cells <- sheet$cells
  if (sheet$shape == "map") {
    values <- sort(unique(cells[[sheet$across]]))
    shown <- spread_values(values, max_coloured_lines)
    cells <- take_rows(cells, cells[[sheet$across]] %in% shown)
    cells$.curve <- axis_factor(cells, sheet$across, sheet$meta)
    sheet$notes <- c(sheet$notes, values_shown_note(sheet$across, sheet$meta, shown, values))
    sheet$legend <- axis_title(sheet$across, sheet$meta)
  } else if (nlevels(cells$.stratum) <= max_coloured_lines) {
    cells$.curve <- cells$.stratum
    sheet$panels <- character()
  } else {
    cells$.curve <- factor("")
  }
  sheet$cells <- cells
  sheet
}

#' @inheritParams with_curves
#' @inheritParams plot_table_view
#' @return A ggplot.
#' @noRd
table_curves <- function(sheet, view) {
  if (view$at_start) sheet$cells$.x <- sheet$cells[[sheet$along]]
  sheet <- with_curves(sheet)
  cells <- sheet$cells
  limits <- view_limits(cells$.value, view)
  within <- replace(cells$.value, is_off_scale(cells$.value, limits), NA)
  mapping <- ggplot2::aes(colour = .data$.curve)
  plot <- sheet_plot(sheet) +
    list(if (view$ratio) ggplot2::geom_hline(yintercept = 1, colour = "grey50", linetype = 2)) +
    curve_layers(cells, within, ".curve", mapping, linewidth = 0.5) +
    list(if (!view$at_start) band_layers(cells, within, mapping, show.legend = FALSE)) +
    ggplot2::scale_colour_manual(
      sheet[["legend"]], values = line_colours(nlevels(cells$.curve)),
      guide = if (any(nzchar(levels(cells$.curve)))) "legend" else "none"
    ) +
    if (view$log) {
      log_axis(view$label, limits, view$labels)
    } else {
      ggplot2::scale_y_continuous(view$label, labels = view$labels, guide = sparse_ticks())
    }
  shown <- clip_to(cells$.value, limits)
  add_points(plot, cells, cells$.value, shown, mapping, show.legend = FALSE, all = FALSE)
}

#' @inheritParams table_curves
#' @return A ggplot.
#' @noRd
table_heatmap <- function(sheet, view) {
  values <- sheet$cells$.value
  limits <- view_limits(values, view)
  sheet_map(sheet, values, new_fill(view$label, limits, view$log, if (view$ratio) 1, view$labels))
}
