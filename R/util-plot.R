#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot

# Distinguishable in grey print and to colour-blind readers.
plot_colours <- c(
  line = "#1B4F8A", accent = "#C8551B", green = "#1B8A6B", purple = "#8A4F9E", gold = "#C99A06",
  point = "#4A4A4A", bar = "#A9B7C6"
)

# The most lines that can be told apart by their colours.
max_coloured_lines <- 8L

#' @return The ggplot2 theme of every plot.
#' @noRd
theme_lexi <- function() {
  ggplot2::theme_minimal(base_size = 11) +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      panel.spacing = ggplot2::unit(0.7, "lines"),
      plot.background = ggplot2::element_rect(fill = "white", colour = NA),
      plot.title = ggplot2::element_text(face = "bold"),
      plot.title.position = "plot",
      plot.caption = ggplot2::element_text(colour = "grey40", hjust = 0),
      plot.caption.position = "plot",
      legend.box.spacing = ggplot2::unit(2, "pt"),
      strip.text.y = ggplot2::element_text(angle = 0, margin = ggplot2::margin(0, 8, 0, 8)),
      strip.text.x = ggplot2::element_text(face = "bold", margin = ggplot2::margin(1, 0, 2, 0))
    )
}

#' Draw at once, so that `plot()` also works in a loop, a function or a script
#'
#' @param plot A ggplot.
#' @return `plot`, invisibly.
#' @noRd
draw_plot <- function(plot) {
  print(plot)
  invisible(plot)
}

#' @param x Numeric vector of axis breaks.
#' @return Character vector of labels without exponents or padding zeros.
#' @noRd
label_plain <- function(x) {
  format(x, scientific = FALSE, drop0trailing = TRUE, big.mark = ",", trim = TRUE)
}

#' @param data Data frame to be plotted.
#' @param strata Character vector of its strata.
#' @return `data` as a plain data frame with a factor `.stratum`, for `facet_strata()`.
#' @noRd
with_stratum <- function(data, strata) {
  data <- plain_frame(data)
  labels <- label_rows(data, strata)
  first <- vapply(group_rows(data, strata), `[`, 0L, 1L)
  data$.stratum <- factor(labels, unique(labels[first]))
  data
}

#' @param strata Character vector.
#' @param ... Passed to [ggplot2::facet_wrap()].
#' @return A ggplot2 facet that wraps strata into rows, or `NULL` without strata.
#' @noRd
facet_strata <- function(strata, ...) {
  if (length(strata)) ggplot2::facet_wrap(".stratum", ...)
}

#' @return A ggplot2 guide that drops the labels for which a small panel has no room.
#' @noRd
sparse_ticks <- function() {
  ggplot2::guide_axis(check.overlap = TRUE)
}

#' @param count Integer.
#' @return Character vector of that many colours for lines.
#' @noRd
line_colours <- function(count) {
  colours <- if (count <= 5L) unname(plot_colours) else grDevices::hcl.colors(count + 1L)
  colours[seq_len(count)]
}

#' @param plot A ggplot.
#' @param ... Character vectors of sentences.
#' @return `plot`, with a line more in its caption for each.
#' @noRd
add_notes <- function(plot, ...) {
  if (!length(c(...))) {
    return(plot)
  }
  plot + ggplot2::labs(caption = paste(c(plot$labels$caption, ...), collapse = "\n"))
}

#' @param x Numeric vector of axis breaks.
#' @return Character vector of percentages.
#' @noRd
label_percent <- function(x) {
  paste0(label_plain(100 * x), "%")
}

#' @param cells Data frame with `.stratum`.
#' @return Flag: the panels are so many that they need smaller points and fewer ticks.
#' @noRd
has_small_panels <- function(cells) {
  nlevels(cells$.stratum) > 9L
}
