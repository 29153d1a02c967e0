# The bands of a table as it is given: from labels, from `width`, or from columns of widths.

#' A table before its bands are split
#'
#' @param cells Data frame with the columns `cell_keys(meta)`, a row per band.
#' @param meta Named list from `describe_axes()`, with its bands.
#' @param row Integer vector, the row of the user's data that each came from.
#' @param mu Numeric vector, the mean force per period in each; `NULL` until it is known.
#' @return Named list of these.
#' @noRd
table_bands <- function(cells, meta, row = seq_len(nrow(cells)), mu = NULL) {
  list(cells = cells, meta = meta, row = row, mu = mu)
}

#' @param bands Named list from `table_bands()`.
#' @param kept Integer or logical vector.
#' @return `bands`, with these alone.
#' @noRd
take_bands <- function(bands, kept) {
  table_bands(take_rows(bands$cells, kept), bands$meta, bands$row[kept], bands$mu[kept])
}

#' What is known of the spacing of a table's rows
#'
#' @param width Named list: for each axis, or for `any`, one number or the name of a column.
#' @param known Named list, the description that the data carry; or `NULL`.
#' @param abridged Flag: the headers say that the rates are for bands.
#' @return Named list of `width` and of flags: `abridged`; `single`, values in steps are meant as
#'   single ones; and `per_period`, `q` is for one period even in a band.
#' @noRd
new_spacing <- function(width, known, abridged) {
  ones <- vapply(width, function(width) is.numeric(width) && width == 1, NA)
  ones <- any(ones & names(width) %in% c("any", "age", "duration"))
  banded <- !length(width) && !is.null(known) && length(width_columns(known)) > 0L
  list(
    width = width, abridged = abridged, single = ones || (!is.null(known) && !length(width)),
    per_period = ones || banded
  )
}

#' @param width Any value, the user's argument.
#' @param x Data frame.
#' @param strata Any value, columns that are not widths.
#' @return Named list: `width`, as `new_spacing()` takes it; `x`, with the columns that it names;
#'   and `columns`, all those that hold widths.
#' @noRd
place_widths <- function(width, x, strata) {
  counted <- if (is.null(width) && !"n" %in% strata) widths_in_n(x)
  width <- width %||% counted
  width <- if (is.null(width) || any(names(width) %in% table_axes)) {
    as.list(width)
  } else {
    list(any = width)
  }
  for (axis in names(width)) {
    widths <- row_widths(width[[axis]], x)
    if (!is.null(widths)) {
      width[[axis]] <- paste0(".", axis, "_width")
      x[[width[[axis]]]] <- widths
    }
  }
  columns <- c(usual_width_columns, unlist(Filter(is.character, width)), if (length(counted)) "n")
  list(x = x, width = width, columns = intersect(names(x), columns))
}

#' @param width Any value, meant as the widths of one axis.
#' @param x Data frame.
#' @return Integer vector, if it has a value per row; `NULL` for one number or a column's name.
#' @noRd
row_widths <- function(width, x) {
  if (length(width) == 1L && !identical(is.na(width), TRUE)) {
    read_widths(x, width)
    return(NULL)
  }
  if (length(width) != nrow(x) || !(is.numeric(width) || all(is.na(width)))) {
    stop_argument(width, "one whole number, the name of a column, or a number per row", "width")
  }
  read_widths(list(width = width), "width")
}

#' Life tables head their widths `n`, but so do others their numbers of lives
#'
#' @param x Data frame with standard names.
#' @return Numeric vector, the column `n` if each band ends where the next starts; otherwise `NULL`.
#' @noRd
widths_in_n <- function(x) {
  n <- x[["n"]] %||% x[[c(grep("(\\(n\\)|Span)$", names(x), value = TRUE), "n")[1L]]]
  from <- x[["duration"]] %||% x[["age"]]
  if (is.numeric(n) && is.numeric(from)) {
    gaps <- gaps_to_next(from)
    if (any(gaps > 1, na.rm = TRUE) && isTRUE(all((n == gaps)[!is.na(gaps)]))) {
      replace(n, !is_within(n, 1, 1000, whole = TRUE, open = FALSE), NA)
    }
  }
}

#' @param from Numeric vector.
#' @return Numeric vector, the distance from each to the next distinct value; `NA` for the last.
#' @noRd
gaps_to_next <- function(from) {
  starts <- sort(unique(from))
  c(diff(starts), NA)[match(from, starts)]
}

#' @param meta Named list from `describe_axes()`.
#' @return String, the axis along which a life crosses a band, and so a band's `q` runs.
#' @noRd
span_axis <- function(meta) {
  intersect(c("duration", "age", "year"), meta$by)[1L]
}

#' @inheritParams take_bands
#' @param axis String, one of their axes.
#' @return Integer vector, the width of each along it; `NA` for an open end.
#' @noRd
band_widths <- function(bands, axis = span_axis(bands$meta)) {
  column <- width_columns(bands$meta)[axis]
  if (is.na(column)) rep(1L, length(bands$row)) else bands$cells[[column]]
}

#' @inheritParams take_bands
#' @return Numeric vector, the periods that the `q` of each is for: one for an open end, and for a
#'   band of calendar years, whose rate is that of each year.
#' @noRd
band_periods <- function(bands) {
  axis <- span_axis(bands$meta)
  widths <- band_widths(bands)
  unit <- axis_records(bands$meta)[[axis]]$unit
  periods <- widths * periods_per_year[[rate_unit(bands$meta)]] / periods_per_year[[unit]]
  replace(periods, is.na(widths) | axis == "year" | all(widths %in% c(1L, NA)), 1)
}

#' @inheritParams band_widths
#' @return List of integer vectors: the bands that differ only along `axis`, in its order.
#' @noRd
band_lines <- function(bands, axis = span_axis(bands$meta)) {
  others <- setdiff(cell_keys(bands$meta), c(axis, width_columns(bands$meta)[axis]))
  lapply(group_rows(bands$cells, others), function(rows) rows[order(bands$cells[[axis]][rows])])
}

#' @param x Data frame, a row per cell or band.
#' @param meta Named list from `describe_axes()`, without bands.
#' @param measure String among `names(measure_bounds)`.
#' @param spacing Named list from `new_spacing()`.
#' @return Named list from `table_bands()`, if none repeats or overlaps.
#' @noRd
read_table_bands <- function(x, meta, measure, spacing) {
  bounds <- lapply(rlang::set_names(meta$by), read_table_axis, x)
  cells <- new_frame(c(.subset(x, meta$strata), lapply(bounds, `[[`, "from")))
  check_table_rows(
    x, match_rows(cells, cells, names(cells)) != seq_len(nrow(cells)), "Cells are repeated",
    "Keep one row per cell, or name the column that tells them apart in `strata`."
  )
  given <- table_widths(x, cells, meta, spacing$width)
  for (axis in meta$by) {
    widths <- with_given_widths(x, axis, bounds[[axis]], given[[axis]])
    spaced <- axis == span_axis(meta) && axis != "year" && all(widths %in% c(1L, NA))
    if (spaced && !spacing$single) widths <- spaced_widths(cells, widths, meta, measure, spacing)
    if (!all(widths %in% 1L)) {
      meta <- with_bands(meta, axis)
      column <- width_name(meta, axis)
      if (column %in% meta$strata) {
        stop_argument(column, "names that bands do not use", "strata", "Rename the column.")
      }
      cells[[column]] <- widths
    }
  }
  table_bands(check_bands(cells, meta), meta)
}

#' @param axis String, a column of `x`.
#' @inheritParams read_table_bands
#' @return Named list of integer vectors: each row's first value `from`, and its `width`.
#' @noRd
read_table_axis <- function(axis, x) {
  values <- x[[axis]]
  if (is.character(values) || is.factor(values)) {
    return(read_band_labels(values, axis, function(...) check_table_rows(x, ...)))
  }
  if (is.numeric(values)) {
    check_table_rows(
      x, !is_within(values, 0, 1e6, whole = TRUE, open = FALSE),
      sprintf("`%s` is missing or not a whole number from 0 to a million", axis),
      "Label each cell by the whole number at which it starts."
    )
  }
  list(from = check_axis_values(values, axis), width = rep(1L, length(values)))
}

#' @inheritParams read_table_bands
#' @param cells Data frame of the axes, as whole numbers.
#' @inheritParams new_spacing
#' @return Named list: for each axis whose widths are given, one number or a column's name.
#' @noRd
table_widths <- function(x, cells, meta, width) {
  if (!all(names(width) %in% c("any", meta$by))) {
    stop_argument(names(width), paste("named after the axes,", toString(meta$by)), "width")
  }
  free <- Filter(function(name) is.numeric(x[[name]]) || all(is.na(x[[name]])), names(x))
  free <- setdiff(free, meta$strata)
  columns <- vapply(meta$by, width_name, "", meta = meta)
  given <- as.list(columns[columns %in% free])
  unplaced <- width[["any"]] %||% if ("width" %in% setdiff(free, columns)) "width"
  if (identical(as.vector(unplaced) == 1, TRUE) || any(unplaced %in% given)) unplaced <- NULL
  if (!is.null(unplaced)) {
    # They are those of the first axis that leaves room for them.
    axes <- union(intersect(c("duration", "age", "entry_age"), meta$by), meta$by)
    wide <- any(read_widths(x, unplaced) > 1L, na.rm = TRUE)
    roomy <- Filter(function(axis) wide && any(gaps_to_next(cells[[axis]]) > 1, na.rm = TRUE), axes)
    given[[c(roomy, axes)[1L]]] <- unplaced
  }
  utils::modifyList(given, width[names(width) != "any"])
}

#' @inheritParams read_table_axis
#' @param bounds Named list from `read_table_axis()`.
#' @param width One number, a column's name, or `NULL`.
#' @return Integer vector, the width of each row.
#' @noRd
with_given_widths <- function(x, axis, bounds, width) {
  if (is.null(width) || identical(as.vector(width) == 1, TRUE)) {
    return(bounds$width)
  }
  widths <- read_widths(x, width)
  gaps <- gaps_to_next(bounds$from)
  # The first band of a life table is cut finer, as in 0, 1, 5, 10.
  finer <- which(bounds$from < min(bounds$from) + widths & gaps < widths)
  if (is.numeric(width) && width %in% gaps) widths[finer] <- as.integer(gaps[finer])
  if (all(bounds$width %in% c(1L, NA))) {
    return(replace(widths, is.na(bounds$width), NA))
  }
  check_table_rows(
    x, widths != bounds$width, sprintf("`width` contradicts the labels of `%s`", axis),
    "The labels are enough: leave `width` out, and drop any column of that name."
  )
  bounds$width
}

#' Survivors at values in steps can only bound bands; rates there may be samples
#'
#' @inheritParams table_widths
#' @param widths Integer vector: 1, or `NA` for an open end.
#' @inheritParams read_table_bands
#' @return Integer vector of widths along the `span_axis()`, after a warning if they are in doubt.
#' @noRd
spaced_widths <- function(cells, widths, meta, measure, spacing) {
  axis <- span_axis(meta)
  from <- cells[[axis]]
  step <- band_step(from)
  if (is.null(step)) {
    return(widths)
  }
  if (measure == "lx" || spacing$abridged) {
    gaps <- gaps_to_next(from)
    return(replace(as.integer(replace(gaps, is.na(gaps), step)), is.na(widths), NA))
  }
  if (measure %in% c("q", "mx")) {
    even <- all(gaps_to_next(from[from >= min(from) + step]) %in% c(step, NA)) &&
      all(gaps_to_next(from) <= step, na.rm = TRUE)
    warn_lexi(c(
      "{.field {axis}} goes in steps ({first_few(sort(unique(from)), 4L)}), yet each {measure} is
       taken as that of a single {axis}.",
      i = if (even) "If it is over the whole band, give {.code width = {step}}.",
      i = if (!even) "If it is over the whole band, give each row's width in {.arg width}.",
      i = "If these are the rates of sample values of {axis}, give {.code width = 1}.",
      i = if (measure == "q") {
        "If it is the rate per {rate_unit(meta)} throughout the band, give {.arg width} and, in its
         place, {.code mu = -log(1 - q)}."
      }
    ), "bands")
  }
  widths
}
