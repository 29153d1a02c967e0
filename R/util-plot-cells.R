# What all plots of cells share: where each cell goes, the panels, maps and slices.

# The most panels that further axes, or slices, may make of a plot.
max_plot_panels <- 36L

#' Lay cells out for a plot
#'
#' @inheritParams cell_layout
#' @param cells Data frame with the strata and axes of `meta`, and the widths of any bands.
#' @return Named list, a sheet: all that `cell_layout()` gives; `meta`; `notes`, sentences for the
#'   caption; and `cells`. These have their panel as `.stratum`; their centres and spans as `.x`,
#'   `.x_span`, `.across` and `.across_span`; and along `.x` their edges `.left` and `.right`, and
#'   the flag `.open` for no upper end.
#' @noRd
new_sheet <- function(cells, meta, along = NULL) {
  if (!nrow(cells)) stop_lexi(c("There are no rows to plot.", i = "Keep at least one."), "data")
  layout <- cell_layout(meta, cells, along)
  cells <- plain_frame(cells)
  notes <- c(open_end_notes(cells, meta), policy_age_sentence(meta))
  room <- max_plot_panels / 2 / length(group_rows(cells, meta$strata))
  for (axis in layout$further) {
    values <- sort(unique(cells[[axis]]))
    shown <- spread_values(values, max(floor(room^(1 / length(layout$further))), 1L))
    cells <- take_rows(cells, cells[[axis]] %in% shown)
    notes <- c(notes, values_shown_note(axis, meta, shown, values))
  }
  drawn <- c(.x = layout$along, .across = layout$across)
  for (name in names(drawn)) {
    span <- drawn_spans(cells[[drawn[[name]]]], axis_widths(cells, drawn[[name]], meta))
    cells[paste0(name, c("", "_span"))] <- list(cells[[drawn[[name]]]] + (span - 1) / 2, span)
  }
  cells[c(".left", ".right")] <- list(cells$.x - cells$.x_span / 2, cells$.x + cells$.x_span / 2)
  cells$.open <- is.na(axis_widths(cells, layout$along, meta))
  c(layout, list(meta = meta, notes = notes, cells = with_panels(cells, meta, layout$further)))
}

#' @inheritParams new_sheet
#' @param further Character vector of axes.
#' @return `cells` with a factor `.stratum` that names the strata and the bands of those axes.
#' @noRd
with_panels <- function(cells, meta, further) {
  keys <- new_frame(.subset(cells, c(meta$strata, further)))
  if (!length(keys)) {
    return(with_stratum(cells, NULL))
  }
  for (axis in further) keys[[axis]] <- axis_factor(cells, axis, meta)
  cells$.stratum <- with_stratum(keys, names(keys))$.stratum
  cells
}

#' @param from,width Numeric vectors, the starts and widths of cells.
#' @return `width`, in which an open end is as wide as the last band that has an end, and
#'   reaches the last cell.
#' @noRd
drawn_spans <- function(from, width) {
  closed <- which(!is.na(width))
  last <- c(width[closed][which.max(from[closed])], 1L)[1L]
  ifelse(is.na(width), pmax(last, max(from) - from + 1L), width)
}

#' @param values Vector of distinct values, in order.
#' @param most Number.
#' @return At most that many of `values`, evenly spread from the first.
#' @noRd
spread_values <- function(values, most) {
  values[unique(round(seq(1, length(values), length.out = most)))]
}

#' @param axis String, an axis of `meta`.
#' @inheritParams new_sheet
#' @param shown,values Vectors: the values of it that are drawn, and all of them.
#' @return String; `NULL` if all are drawn.
#' @noRd
values_shown_note <- function(axis, meta, shown, values) {
  if (length(shown) < length(values)) {
    sprintf(
      "%s: %d of %d values are drawn. Pick others with subset().", axis_title(axis, meta),
      length(shown), length(values)
    )
  }
}

#' @param range Numeric vector of two.
#' @param count Integer, about how many are wanted.
#' @return Numeric vector of round whole numbers, as no cell is named by a fraction.
#' @noRd
whole_breaks <- function(range, count = 5L) {
  breaks <- round(pretty(range, count), 6L)
  breaks[breaks == round(breaks)]
}

#' @param sheet Named list from `new_sheet()`.
#' @param facet A ggplot2 facet, or `NULL` for one panel.
#' @return A ggplot without layers: its horizontal axis, panels, notes and theme.
#' @noRd
sheet_plot <- function(sheet, facet = facet_strata(sheet$panels)) {
  count <- if (has_small_panels(sheet$cells)) 3L else 5L
  breaks <- function(range) whole_breaks(range, count)
  plot <- ggplot2::ggplot(sheet$cells, ggplot2::aes(.data$.x)) +
    ggplot2::scale_x_continuous(breaks = breaks, guide = sparse_ticks()) +
    facet +
    ggplot2::labs(x = axis_title(sheet$along, sheet$meta)) +
    theme_lexi()
  add_notes(plot, sheet$notes)
}

#' @inheritParams sheet_plot
#' @param values Numeric vector, one per cell.
#' @param fill Named list from `new_fill()`.
#' @return A ggplot, a heat map. Values beyond the scale take the colour of its end.
#' @noRd
sheet_map <- function(sheet, values, fill) {
  sheet$cells$.fill <- fill$place(clip_to(values, fill$limits))
  off <- sum(is_off_scale(values, fill$limits))
  plot <- sheet_plot(sheet) +
    ggplot2::geom_tile(ggplot2::aes(
      y = .data$.across, width = .data$.x_span, height = .data$.across_span, fill = .data$.fill
    )) +
    fill$scale +
    ggplot2::scale_y_continuous(breaks = whole_breaks, guide = sparse_ticks()) +
    ggplot2::coord_cartesian(expand = FALSE) +
    ggplot2::labs(y = axis_title(sheet$across, sheet$meta))
  add_notes(plot, if (off) {
    sprintf("Cells off the scale, which take the colour of its end: %s.", format_count(off))
  })
}

#' @inheritParams sheet_plot
#' @param at Any value: the user's values of the axis `across`, or `NULL` for a few spread over it.
#' @param panels Flag: each slice will have a panel, so that many strata leave room for few.
#' @return Numeric vector, where to cut; `NULL` for a curve.
#' @noRd
slice_places <- function(sheet, at, panels = TRUE) {
  if (sheet$shape == "curve") {
    if (!is.null(at)) stop_argument(at, "NULL for rates on one axis", "at")
    return(NULL)
  }
  values <- unique(sheet$cells[[sheet$across]])
  count <- if (panels) min(max_plot_panels %/% nlevels(sheet$cells$.stratum), 4L) else 4L
  shares <- if (count > 1L) seq(0.1, 0.9, length.out = count) else 0.5
  at <- at %||% stats::quantile(values, shares, type = 1L, names = FALSE)
  sort(unique(check_number(at, min(values), max(values), whole = TRUE, size = NULL)))
}

#' @inheritParams sheet_plot
#' @param at Numeric vector from `slice_places()`.
#' @return `sheet` with the cells that hold those values, and a factor `.slice`. A band is in each
#'   slice that crosses it, and a curve is one slice.
#' @noRd
cut_slices <- function(sheet, at) {
  cells <- sheet$cells
  if (is.null(at)) {
    sheet$cells$.slice <- factor(character(nrow(cells)))
    return(sheet)
  }
  from <- cells[[sheet$across]]
  end <- from + axis_widths(cells, sheet$across, sheet$meta)
  rows <- lapply(at, function(value) which(from <= value & (is.na(end) | value < end)))
  sheet$cells <- take_rows(cells, unlist(rows))
  labels <- paste(axis_title(sheet$across, sheet$meta), at)
  sheet$cells$.slice <- factor(rep(labels, lengths(rows)), labels)
  sheet
}

#' @param sheet Named list from `cut_slices()`.
#' @return A ggplot2 facet with a panel for each slice of each stratum, or `NULL` for one panel.
#' @noRd
facet_slices <- function(sheet) {
  panels <- c(if (length(sheet$panels)) ".stratum", if (length(sheet$across)) ".slice")
  if (length(panels) > 1L && nlevels(sheet$cells$.stratum) <= 4L) {
    ggplot2::facet_grid(.slice ~ .stratum)
  } else if (length(panels)) {
    ggplot2::facet_wrap(panels)
  }
}
