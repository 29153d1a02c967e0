# What several sections of a report say or draw alike.

#' @param dossier Named list from `new_dossier()`.
#' @param draw_page Function of a `lexi_fit` with a few strata that returns a list of blocks.
#' @return List of blocks.
#' @noRd
draw_pages <- function(dossier, draw_page) {
  do.call(c, lapply(dossier$pages, draw_page))
}

#' @inheritParams draw_pages
#' @param draw Function of a ggplot and a height that returns a list of one block.
#' @return List of blocks: the graduated rates, and slices where these are a map.
#' @noRd
draw_graduated_rates <- function(dossier, draw) {
  draw_pages(dossier, function(fit) {
    slices <- switch(cell_layout(fit$meta)$shape, map = draw(autoplot(fit, "slices"), 6))
    c(draw(autoplot(fit), 5), slices)
  })
}

#' @param stratum Data frame of one row and any number of columns.
#' @param kind String, as in `text_block()`.
#' @return List of one block; `NULL` without strata.
#' @noRd
stratum_heading <- function(stratum, kind = "subheading") {
  if (length(stratum)) text_block(label_rows(stratum, names(stratum)), kind = kind, verbatim = TRUE)
}

#' @param cells Data frame.
#' @param strata Character vector of its columns.
#' @param describe Function of one stratum's rows, a plain data frame, that returns blocks.
#' @return List of blocks, each stratum's under its label.
#' @noRd
stratum_blocks <- function(cells, strata, describe) {
  do.call(c, lapply(group_rows(cells, strata), function(rows) {
    stratum <- take_rows(.subset(cells, strata), rows[1L])
    c(stratum_heading(stratum, "strong"), describe(take_rows(cells, rows)))
  }))
}

#' @param q Numeric vector.
#' @return Integer, the decimals that show three figures of the least rate; from 6 to 10.
#' @noRd
rate_decimals <- function(q) {
  as.integer(min(max(2 - floor(log10(min(q[q > 0], 1))), 6), 10))
}

#' @param values Integer vector.
#' @param most Number.
#' @return Integer vector of at most about that many of `values`: the first, and round ones.
#' @noRd
round_values <- function(values, most) {
  values <- sort(unique(values))
  steps <- outer(c(1, 2, 5), 10^(0:9))
  step <- steps[vapply(steps, function(step) sum(values %% step == 0) <= most, NA)][1L]
  values[values %% step == 0 | values == values[1L]]
}

#' @param reference A `lexi_table`, or `NULL`.
#' @return Character vector: a sentence, if the table has a name.
#' @noRd
reference_sentence <- function(reference) {
  name <- if (!is.null(reference)) frame_meta(reference)[["name"]]
  sprintf("The reference is %s.", dQuote(name, FALSE))
}

#' @param meta Named list, the description of an experience.
#' @return String; `NULL` if the counts came already aggregated.
#' @noRd
event_sentence <- function(meta) {
  if (length(meta[["event"]])) {
    events <- paste(dQuote(meta$event, FALSE), collapse = " or ")
    sprintf("An event is an exit with the status %s. Any other exit is a censoring.", events)
  }
}
