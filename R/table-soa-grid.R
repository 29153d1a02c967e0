# One grid of a table of the Society of Actuaries, from text to numbers on known axes.

soa_axis_fields <- c(
  name = "AxisName", min = "MinScaleValue", max = "MaxScaleValue", increment = "Increment"
)

# Limits on one file, and the length at which its descriptions are cut.
max_soa_blocks <- 5000L
max_soa_cells <- 1.2e6
max_soa_text <- 10000L

#' @param count Number.
#' @param what String, what was counted.
#' @param limit Number, the most that there may be.
#' @return `NULL`, invisibly.
#' @noRd
check_soa_size <- function(count, what = "cells", limit = max_soa_cells) {
  if (count > limit) {
    stop_lexi(c(
      "The table has {format_count(count)} {what}, over this format's limit of
       {format_count(limit)}.",
      i = "Keep a table of that size as plain CSV, with a row per cell."
    ), "limit")
  }
}

#' @param count Integer, the number of axes that a block defines.
#' @param place String that names the block.
#' @return `NULL`, invisibly.
#' @noRd
check_soa_axes <- function(count, place) {
  if (!count %in% 1:2) stop_faulty("{place} defines {count} axes (AxisDef), not one or two.")
}

#' Read one block of a document
#'
#' XTbML and its export are both parsed into a document: a `name`, a `description`, `comments`, a
#' `content` type and `blocks`. A block is one grid, in text: its `place` in the file,
#' `description`, `scaling` and `axes`; for each cell, its `labels` on each axis, its `values` and
#' its `places`; `own`, what lexigrad added; and `unended`, if nothing marks its end.
#'
#' @param block,document Named lists, as described above.
#' @param by Character vector, the user's names for its axes; or `NULL`.
#' @return Named list: `data`, a row per cell that has a `.value`; `by`; `step`; `shift`, what was
#'   taken from the labels of durations; `stated`, whether the axes are beyond doubt; `scaled`; and
#'   the block's `description` and `own`. Later steps add `notes`, and perhaps `continuance`.
#' @noRd
soa_grid <- function(block, by, document) {
  ticks <- lapply(block$labels, soa_numbers, block$places)
  scaling <- soa_numbers(block$scaling, paste(block$place, "ScalingFactor"), empty = 0)
  if (!is_within(scaling, -12, 12, whole = TRUE, open = FALSE)) {
    stop_faulty("{block$place} has a ScalingFactor of {scaling}: it must be a small exponent.")
  }
  values <- soa_numbers(block$values, block$places, empty = NA) / 10^scaling
  if (all(is.na(values))) stop_faulty("{block$place} has only empty cells.")
  grid <- with_checked_rows(soa_axes(block, ticks, by, document), block, ticks[[1L]], values)
  data <- new_frame(c(list(.place = block$places, .value = values), grid$data))
  if (anyNA(values)) data <- take_rows(data, !is.na(values))
  own <- block[["own"]]
  if (any(own[["strata"]] %in% c(names(data), ".width", "", NA))) {
    stop_faulty("{block$place} names a stratum as it does an axis.")
  }
  for (i in seq_along(own[["strata"]])) data[[own$strata[i]]] <- own$labels[i]
  if (length(own[["lx"]]) == nrow(data)) data$lx <- suppressWarnings(as.numeric(own$lx))
  grid$data <- data
  grid$step <- grid[["step"]] %||% own[["step"]]
  c(grid, list(description = block$description, own = own, scaled = scaling != 0))
}

#' Many files declare the wrong ends, so only a gap, or an end that may be a cut, is a fault
#'
#' @inheritParams soa_grid
#' @inheritParams with_note
#' @param rows,values Numeric vectors: each cell's label on the first axis, and its value.
#' @return `grid`, with a note if its rows are not those that the block declares.
#' @noRd
with_checked_rows <- function(grid, block, rows, values) {
  axis <- block$axes[[1L]]
  limits <- soa_numbers(axis[-1L], paste(block$place, soa_axis_fields[-1L]))
  increment <- max(limits[3L], 1)
  rows <- sort(unique(rows))
  last <- rows[length(rows)]
  lacking <- rows[diff(c(rows, last)) > increment] + increment
  if (length(lacking)) {
    stop_faulty("{block$place} is incomplete: it lacks {axis[['name']]} {lacking[1L]}.")
  }
  if (isTRUE(block[["unended"]]) && last + increment <= limits[2L] &&
    !values[length(values)] %in% 1 && !last %in% described_end(block$description)) {
    stop_lexi(c(
      "{block$place} is incomplete: it lacks {axis[['name']]} {last + increment}.",
      i = "Export it again. If it is whole, set its MaxScaleValue to {last}, or read its XTbML."
    ), "file")
  }
  if (rows[1L] == limits[1L] && last <= limits[2L] && last + increment > limits[2L]) {
    return(grid)
  }
  with_note(grid, "message", "data", sprintf(
    "%s is declared from %s to %s, but its values run from %s to %s, and are read so.",
    axis[["name"]], limits[1L], limits[2L], rows[1L], last
  ))
}

#' @param description String.
#' @return Number, the last row that it speaks of; empty if it speaks of none.
#' @noRd
described_end <- function(description) {
  as.numeric(said(description, "(?:Maximum [a-z ]{1,20}:? *|Ages [0-9]+ *- *)([0-9]+)"))
}

#' @param text,places Character vectors of one length: numbers as XML writes them, and where.
#' @param empty Number to put for an empty text, or `NULL` to refuse one.
#' @return Numeric vector.
#' @noRd
soa_numbers <- function(text, places, empty = NULL) {
  distinct <- unique(text)
  blank <- is.na(distinct) | grepl("^\\s*+$", distinct, perl = TRUE)
  pattern <- "^\\s*+[-+]?([0-9]++[.]?[0-9]*+|[.][0-9]++)([eE][-+]?[0-9]{1,3})?\\s*+$"
  numbers <- as.numeric(replace(distinct, !grepl(pattern, distinct, perl = TRUE), NA))
  faulty <- which(!is.finite(numbers) & !(blank & !is.null(empty)))[1L]
  if (!is.na(faulty)) {
    found <- dQuote(trimws(substr(distinct[faulty], 1L, 40L)), FALSE)
    if (blank[faulty]) found <- "nothing"
    stop_faulty("A number is expected, but {places[match(distinct[faulty], text)]} has {found}.")
  }
  replace(numbers, blank, empty %||% NA)[match(text, distinct)]
}
