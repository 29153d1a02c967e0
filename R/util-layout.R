# How cells on any number of axes go on a flat page. Plots and a report's tables all ask here.

#' Choose between a curve and a map
#'
#' @param meta Named list from `describe_axes()`.
#' @param cells Data frame with its axes, of which the longest are kept out of the panels; or `NULL`
#'   to take the axes in their order.
#' @param along String, the horizontal axis; `NULL` takes the one along which survivors run.
#' @return Named list: the `shape`, `"curve"` or `"map"`; the axis `along`; the axis `across`, which
#'   a curve lacks; the `further` axes; and `panels`, these after the strata.
#' @noRd
cell_layout <- function(meta, cells = NULL, along = NULL) {
  along <- along %||% c(intersect(meta$by, running_axes), meta$by)[1L]
  others <- setdiff(meta$by, along)
  sizes <- vapply(others, function(axis) length(unique(.subset2(cells, axis))), 0L)
  across <- others[which.max(sizes)]
  further <- setdiff(others, across)
  list(
    shape = if (length(across)) "map" else "curve", along = along, across = across,
    further = further, panels = c(meta$strata, further)
  )
}

#' @param cells Data frame. Without its column of widths, as in a fit's rates, an axis is unbanded.
#' @param axis String, one of its axes.
#' @inheritParams cell_layout
#' @return Numeric vector, each cell's width along `axis`; `NA` for an open end.
#' @noRd
axis_widths <- function(cells, axis, meta) {
  column <- width_columns(meta)[axis]
  if (column %in% names(cells)) .subset2(cells, column) else rep(1L, nrow(cells))
}

#' @inheritParams axis_widths
#' @return Character vector, each cell's place along `axis` as a reader should see it: "60",
#'   "60-64" or "85+".
#' @noRd
axis_labels <- function(cells, axis, meta) {
  from <- .subset2(cells, axis)
  width <- axis_widths(cells, axis, meta)
  paste0(from, ifelse(is.na(width), "+", ifelse(width > 1L, paste0("-", from + width - 1L), "")))
}

#' @inheritParams axis_widths
#' @return Factor of the `axis_labels()`, in the order of the axis.
#' @noRd
axis_factor <- function(cells, axis, meta) {
  labels <- axis_labels(cells, axis, meta)
  factor(labels, unique(labels[order(.subset2(cells, axis))]))
}

#' @inheritParams cell_layout
#' @return Character vector, each axis as a reader should see it.
#' @noRd
axis_titles <- function(meta) {
  vapply(meta$by, axis_title, "", meta, USE.NAMES = FALSE)
}

#' @inheritParams cell_layout
#' @return String; `NULL` unless the attained age moves on with the policy.
#' @noRd
policy_age_sentence <- function(meta) {
  if ("age" %in% meta$by && attained_age_of(meta) == "policy") {
    "Age is the age at entry plus the completed policy years."
  }
}

#' @inheritParams axis_widths
#' @return Character vector, a sentence for each axis that has an open end.
#' @noRd
open_end_notes <- function(cells, meta) {
  unlist(lapply(names(width_columns(meta)), function(axis) {
    open <- take_rows(cells, is.na(axis_widths(cells, axis, meta)))
    if (nrow(open)) {
      labels <- first_few(unique(axis_labels(open, axis, meta)))
      sprintf("%s: the last cell, %s, has no upper end.", axis_title(axis, meta), labels)
    }
  }))
}
