# The bounds of the cells of a data frame: from labels, from `width`, or from columns of widths.

#' @param data Data frame.
#' @param meta Named list from `describe_axes()`, without bands.
#' @param width Any value, the user's argument.
#' @return Named list: `cells`, a named list of the columns that name a cell; and their `meta`.
#' @noRd
read_cell_bounds <- function(data, meta, width) {
  given <- widths_by_axis(width, data, meta)
  cells <- .subset(data, c(meta$strata, meta$by))
  for (axis in meta$by) {
    bounds <- read_axis_bounds(data, axis, given[[axis]])
    cells[[axis]] <- bounds$from
    if (!is.null(bounds[["width"]])) {
      meta <- with_bands(meta, axis)
      column <- width_name(meta, axis)
      if (column %in% meta$strata) {
        stop_argument(column, "names that bands do not use", "strata", "Rename the column.")
      }
      cells[[column]] <- bounds$width
    }
  }
  list(cells = cells, meta = meta)
}

#' @inheritParams read_cell_bounds
#' @return Named list: for each axis whose widths are known, their column or their one value.
#' @noRd
widths_by_axis <- function(width, data, meta) {
  first <- c(intersect(c("age", "entry_age"), meta$by), meta$by)[1L]
  columns <- vapply(meta$by, width_name, "", meta = meta)
  free <- setdiff(names(data), meta$strata)
  if (!columns[[first]] %in% free) columns[[first]] <- "width"
  if (!is.null(width) && !any(names(width) %in% table_axes)) {
    width <- stats::setNames(list(width), first)
  }
  if (!all(names(width) %in% meta$by)) {
    stop_argument(names(width), paste("named after the axes,", toString(meta$by)), "width")
  }
  utils::modifyList(as.list(columns[columns %in% free]), as.list(width))
}

#' @inheritParams read_cell_bounds
#' @param axis String, a column of `data`.
#' @param width Any value, meant to be `NULL`, a column's name or one whole number.
#' @return Named list of integer vectors: each cell's first value `from`, and its `width`, which is
#'   `NULL` for single values.
#' @noRd
read_axis_bounds <- function(data, axis, width) {
  values <- .subset2(data, axis)
  labelled <- is.character(values) || is.factor(values)
  bounds <- if (labelled) {
    read_band_labels(values, axis)
  } else {
    list(from = check_axis_values(values, axis))
  }
  if (all(bounds[["width"]] %in% 1L)) bounds$width <- NULL
  if (is.null(width)) {
    if (is.null(bounds[["width"]])) warn_spaced(bounds$from, axis)
    return(bounds)
  }
  widths <- read_widths(data, width)
  check_rows(
    widths != bounds[["width"]], sprintf("`width` contradicts the labels of `%s`", axis),
    "The labels are enough: leave `width` out, and drop any column of that name."
  )
  if (is.character(width) || width > 1) bounds$width <- bounds[["width"]] %||% widths
  bounds
}

#' @param values Integer vector, the values of an axis that has no widths.
#' @param axis String, its name.
#' @return `NULL`, invisibly, after a warning if they look like the first values of bands.
#' @noRd
warn_spaced <- function(values, axis) {
  step <- band_step(values)
  if (!is.null(step)) {
    warn_lexi(c(
      "{.field {axis}} goes in steps ({first_few(sort(unique(values)), 4L)}), yet each row is taken
       as that one value. If the rows are bands, the rates will be misplaced.",
      i = "For bands labelled by their lowest value, give {.code width = c({axis} = {step})}, a
           column of widths, or labels such as {.val 60-64}.",
      i = "For single values, give {.code width = c({axis} = 1)}."
    ), "bands")
  }
}

#' @param data Data frame.
#' @param width Any value, meant to be a column's name or one whole number.
#' @return Integer vector, the width of each row's band; `NA` for an open one.
#' @noRd
read_widths <- function(data, width) {
  if (!is.character(width)) {
    return(rep(as.integer(check_number(width, 1, 1000, whole = TRUE)), nrow(data)))
  }
  values <- .subset2(data, check_columns(check_string(width), data, "width"))
  if (!is.numeric(values) && !all(is.na(values))) stop_argument(values, "a numeric column", width)
  values <- as.numeric(values)
  values[values == Inf] <- NA
  check_rows(
    !is.na(values) & !is_within(values, 1, 1000, whole = TRUE, open = FALSE),
    sprintf("`%s` is not a whole number from 1 to 1000", width),
    "Give the number of values in each band, and NA for an open last band."
  )
  as.integer(values)
}

#' @param cells Data frame, a row per cell of an experience; its widths may have been edited.
#' @param meta Named list, its description.
#' @return `cells`, if the widths are sound and no band runs into the next.
#' @noRd
check_bands <- function(cells, meta) {
  columns <- width_columns(meta)
  for (axis in names(columns)) {
    from <- check_axis_values(.subset2(cells, axis), axis)
    widths <- read_widths(cells, columns[[axis]])
    for (rows in group_rows(cells, setdiff(cell_keys(meta), c(axis, columns[[axis]])))) {
      rows <- rows[order(from[rows])]
      width <- widths[rows[-length(rows)]]
      clash <- rows[which(is.na(width) | width > diff(from[rows]))]
      if (length(clash)) {
        band <- label_rows(take_rows(cells, clash[1L]), cell_keys(meta))
        stop_lexi(c(
          "Bands overlap: the band of {band} runs into the next.",
          i = "Each value belongs to one band, and only the last band may be open."
        ), "data")
      }
    }
  }
  cells
}
