#' Plot a rate table, or its ratio to another
#'
#' Rates are drawn on a log scale, which leaves out those that are 0. A table with two axes is
#' drawn as a heat map, or as curves for a few values of its second axis.
#'
#' @param object,x A rate table.
#' @param reference A rate table, or `NULL`. If given, the ratio of the table's `q` to the
#'   reference's is drawn, over the same period and in the cells where both are above 0 and below 1.
#' @param type String: `"curves"`, or `"heatmap"` for two axes. `NULL` takes curves unless the
#'   second axis has more than eight values.
#' @param measure String, what to draw without a `reference`: `"q"`, `"mu"` or `"lx"`.
#' @param ... For `plot()`, the arguments of `autoplot()`; otherwise must be empty.
#' @return A ggplot.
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
  across <- setdiff(meta$by, table_direction(meta))
  types <- c("curves", if (length(across)) "heatmap")
  crowded <- length(across) && length(unique(object[[across]])) > 8L
  type <- check_choice(type %||% types[1L + crowded], types, "type")
  view <- if (is.null(reference)) measure_view(object, measure) else ratio_view(object, reference)
  data <- with_stratum(object, meta$strata)
  data$.value <- view$values
  data <- data[is.finite(data$.value) & (!view$log | data$.value > 0), ]
  if (!nrow(data)) {
    stop_lexi(c("There is nothing to draw.", i = "No cell has a value above 0 to show."), "range")
  }
  draw <- if (type == "curves") table_curves else table_heatmap
  draw(data, meta, view) +
    ggplot2::labs(
      title = view$title, subtitle = sub("^b", "B", axes_titles(meta)),
      x = axis_title(table_direction(meta), meta)
    ) +
    theme_lexi()
}

#' @param meta Named list from `describe_axes()`.
#' @return Character vector of its axes as every map draws them: survivors run along the first, the
#'   horizontal one.
#' @noRd
map_axes <- function(meta) {
  union(table_direction(meta), meta$by)
}

#' @param meta Named list from `describe_axes()`.
#' @return String such as "by age at entry and duration (months)".
#' @noRd
axes_titles <- function(meta) {
  paste("by", paste(tolower(vapply(meta$by, axis_title, "", meta)), collapse = " and "))
}

#' @param table A `lexi_table`.
#' @param measure String, one of its columns.
#' @return Named list: the `values` to draw, their `label`, a `title`, and flags `log` and `ratio`.
#' @noRd
measure_view <- function(table, measure) {
  meta <- frame_meta(table)
  labels <- c(
    q = paste("Rate q per", rate_unit(meta)), mu = paste("Force per", rate_unit(meta)),
    lx = "Survivors",
    improvement = "Yearly improvement", moves = "Share of entrants"
  )
  list(
    values = table[[measure]], label = labels[[meta[["content"]] %||% measure]],
    title = meta[["name"]] %||% "Rate table", log = measure != "lx" && holds_rates(table),
    ratio = FALSE
  )
}

#' @param table,reference Two `lexi_table`s.
#' @return As `measure_view()`.
#' @noRd
ratio_view <- function(table, reference) {
  meta <- frame_meta(check_rate_table(table, "x"))
  mu <- known_force(reference, table, meta)
  names <- c(meta[["name"]] %||% "The table", frame_meta(reference)[["name"]] %||% "the reference")
  list(
    values = ifelse(is.finite(mu + table$mu), table$q / -expm1(-mu), NA), label = "Ratio of rates",
    title = paste(names, collapse = " over "), log = TRUE, ratio = TRUE
  )
}

#' @param view Named list from `measure_view()`.
#' @return Function from breaks to their labels.
#' @noRd
view_labels <- function(view) {
  if (view$ratio) function(x) paste0(label_plain(100 * x), "%") else label_plain
}

#' @param data Data frame of the cells to draw, with `.value` and `.stratum`.
#' @param meta Named list that describes the table.
#' @inheritParams view_labels
#' @return A ggplot.
#' @noRd
table_curves <- function(data, meta, view) {
  along <- table_direction(meta)
  across <- setdiff(meta$by, along)
  data$.curve <- data$.stratum
  if (length(across)) {
    values <- sort(unique(data[[across]]))
    shown <- values[unique(round(seq(1, length(values), length.out = 8L)))]
    data <- data[data[[across]] %in% shown, ]
    data$.curve <- factor(data[[across]])
  }
  curves <- length(unique(data$.curve))
  colours <- if (length(across) || curves > 5L) {
    grDevices::hcl.colors(curves + 1L)[seq_len(curves)]
  } else {
    unname(plot_colours)
  }
  scale_y <- if (view$log) ggplot2::scale_y_log10 else ggplot2::scale_y_continuous
  geom <- if (length(unique(data[[along]])) > 1L) ggplot2::geom_line else ggplot2::geom_point
  ggplot2::ggplot(data, ggplot2::aes(.data[[along]], .data$.value, colour = .data$.curve)) +
    list(if (view$ratio) ggplot2::geom_hline(yintercept = 1, colour = "grey50", linetype = 2)) +
    geom() +
    scale_y(view$label, labels = view_labels(view)) +
    ggplot2::scale_colour_manual(
      name = if (length(across)) axis_title(across, meta), values = colours,
      guide = if (length(c(across, meta$strata))) "legend" else "none"
    ) +
    facet_strata(if (length(across)) meta$strata)
}

#' @inheritParams table_curves
#' @return A ggplot.
#' @noRd
table_heatmap <- function(data, meta, view) {
  along <- table_direction(meta)
  across <- setdiff(meta$by, along)
  # The colours are mapped from logs here, as ggplot2's releases disagree on how to ask for that.
  data$.fill <- if (view$log) log10(data$.value) else data$.value
  breaks <- grDevices::axisTicks(range(data$.fill) + c(-1e-3, 1e-3), log = view$log, nint = 4L)
  legend <- list(
    name = view$label, breaks = if (view$log) log10(breaks) else breaks,
    labels = view_labels(view)(breaks)
  )
  poles <- list(low = plot_colours[["line"]], mid = "grey95", high = plot_colours[["accent"]])
  fill <- if (view$ratio) {
    do.call(ggplot2::scale_fill_gradient2, c(legend, poles))
  } else {
    do.call(ggplot2::scale_fill_viridis_c, legend)
  }
  ggplot2::ggplot(data, ggplot2::aes(.data[[along]], .data[[across]], fill = .data$.fill)) +
    ggplot2::geom_tile() +
    fill +
    ggplot2::labs(y = axis_title(across, meta)) +
    facet_strata(meta$strata)
}
