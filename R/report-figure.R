# A plot as a picture in a report's language.

#' @param plot A ggplot, made for this figure alone: its scales are changed in place.
#' @param height Number of inches.
#' @param translate Function of a character vector, from `translator()`.
#' @return List of one block, which holds the bytes of a PNG.
#' @noRd
figure_block <- function(plot, height, translate) {
  description <- translate(c(plot$labels$title, plot$labels$subtitle, "Figure")[1L])
  draw <- function(path) {
    current <- grDevices::dev.cur()
    grDevices::png(gsub("%", "%%", path, fixed = TRUE), 8, height, units = "in", res = 150)
    tryCatch(grid::grid.draw(translate_plot(plot, translate)), finally = {
      grDevices::dev.off()
      if (current > 1L) grDevices::dev.set(current)
    })
  }
  png <- written_bytes(draw, function(bytes, path) ends_with_mark(bytes, "IEND"), ".png")
  list(list(kind = "figure", text = description, png = png))
}

#' Lay a plot out in another language
#'
#' Titles are translated first, so that the layout makes room for them. Ticks and panels' labels
#' exist only afterwards.
#'
#' @inheritParams figure_block
#' @return A grob.
#' @noRd
translate_plot <- function(plot, translate) {
  kept <- plotted_names(plot)
  reword <- function(text, width) {
    if (!rlang::is_string(text) || text %in% kept) {
      return(text)
    }
    # A caption has a sentence on each line.
    lines <- translate(strsplit(text, "\n", fixed = TRUE)[[1L]])
    lines <- gsub(sprintf("(?=.{%d})(.{1,%d}) ", width + 1L, width), "\\1\n", lines, perl = TRUE)
    text <- paste(lines, collapse = "\n")
    kept <<- c(kept, text)
    text
  }
  widths <- c(title = 75L, subtitle = 100L, caption = 120L, x = 90L, y = 45L, fill = 16L)
  for (name in intersect(names(widths), names(plot$labels))) {
    # A label that was never set is code, such as the name of a column, and is not drawn.
    label <- plot$labels[[name]]
    if (rlang::is_string(label) && !grepl("^[.]|[(][.]|^\\w+[(]|^(mu|crude)$", label)) {
      plot$labels[[name]] <- reword(label, widths[[name]])
    }
  }
  for (scale in plot$scales$scales) {
    scale$name <- reword(scale$name, if (any(c("x", "y") %in% scale$aesthetics)) 45L else 16L)
  }
  translate_drawing(ggplot2::ggplotGrob(plot), function(text) {
    replace(text, !text %in% kept, translate(text[!text %in% kept]))
  })
}

#' @param plot A ggplot.
#' @return Character vector, the text in it that comes from the data: strata, statuses and fits.
#' @noRd
plotted_names <- function(plot) {
  frames <- Filter(is.data.frame, c(list(plot$data), lapply(plot$layers, function(x) x$data)))
  names <- lapply(frames, function(frame) {
    columns <- .subset(frame, intersect(c(".stratum", ".x", "status", "fit"), names(frame)))
    labels <- lapply(Filter(Negate(is.numeric), columns), function(x) as.character(unique(x)))
    c(unlist(labels), intersect(plot$labels$x, names(frame)))
  })
  setdiff(unlist(names), c("(no status)", "(all others)"))
}

#' @param drawing A grob, such as that of a ggplot.
#' @inheritParams figure_block
#' @return `drawing`, with all its text translated.
#' @noRd
translate_drawing <- function(drawing, translate) {
  if (inherits(drawing, "text") && is.character(drawing$label)) {
    drawing$label <- translate(drawing$label)
  }
  for (field in intersect(c("grobs", "children"), names(drawing))) {
    for (k in seq_along(drawing[[field]])) {
      drawing[[field]][[k]] <- translate_drawing(drawing[[field]][[k]], translate)
    }
  }
  drawing
}
