# What a cell means has one home: the description from `describe_axes()`, with a record per axis.

# Axes that advance with time. The first of them in `by` sets the unit of exposure and rates.
running_axes <- c("age", "duration", "year")

# What each axis is counted from.
axis_origins <- c(
  age = "birth", entry_age = "birth", duration = "origin", year = "calendar",
  birth_year = "calendar"
)

table_axes <- names(axis_origins)

periods_per_year <- c(year = 1, quarter = 4, month = 12, week = 365.25 / 7, day = 365.25)

# The exact age at which the cell labelled 0 starts.
basis_starts <- c(last = 0, nearest = -0.5, "next" = -1)

age_bases <- names(basis_starts)

attained_ages <- c("exact", "policy")

#' The record of one axis
#'
#' @param name String among `names(axis_origins)`.
#' @param step String, the length of a duration period.
#' @param age_basis String among `age_bases`.
#' @param attained_age String. An `"exact"` age follows from the date of birth. A `"policy"` age is
#'   the entry age plus the completed years since, so it moves on half a year later on average.
#' @param width String, the column that holds each cell's width in units, `NA` for an open end;
#'   `NULL` if every cell is one unit wide; or `NA` for bands whose widths are lost.
#' @return Named list: `name`; `unit`, the length of one step; `origin`; `runs`, a flag: it advances
#'   with time; `basis` and `attained`, for ages alone; `start`, the time in units since the origin
#'   at which the cell labelled 0 starts; `centre`, where in a cell its lives are on average, from 0
#'   to 1; and `width`.
#' @noRd
new_axis <- function(name, step = "year", age_basis = "last", attained_age = "exact",
                     width = NULL) {
  is_age <- axis_origins[[name]] == "birth"
  late <- name == "age" && attained_age == "policy"
  list(
    name = name, unit = if (name == "duration") step else "year", origin = axis_origins[[name]],
    runs = name %in% running_axes, basis = if (is_age) age_basis,
    attained = if (is_age) attained_age,
    start = if (is_age) basis_starts[[age_basis]] + late / 2 else 0, centre = 0.5,
    width = width
  )
}

#' Check and describe the cells of an experience, a fit or a table
#'
#' @param by Character vector of axes.
#' @param strata Character vector of column names, or `NULL`.
#' @inheritParams new_axis
#' @param fixed Character vector, the axes allowed beside the running ones.
#' @return Named list: `by`, the axes that span the cells, in order; `strata`; and `axes`, the
#'   record from `new_axis()` of each of these columns that is an axis.
#' @noRd
describe_axes <- function(by, strata = NULL, step = "year", age_basis = "last",
                          fixed = "entry_age", attained_age = "exact") {
  check_by(by, strata, c(running_axes, fixed))
  list(by = unname(by), strata = as.character(strata), axes = new_axes(
    c(by, strata), check_choice(step, names(periods_per_year)), check_choice(age_basis, age_bases),
    check_choice(attained_age, attained_ages)
  ))
}

#' @param columns Character vector of names, some of which are axes.
#' @inheritParams new_axis
#' @return Named list, the record of each axis among them.
#' @noRd
new_axes <- function(columns, step, age_basis, attained_age) {
  # Arguments are checked even where no axis needs them.
  force(c(step, age_basis, attained_age))
  names <- unname(columns[columns %in% names(axis_origins)])
  lapply(stats::setNames(nm = names), new_axis, step, age_basis, attained_age)
}

#' @inheritParams describe_axes
#' @param known Character vector, the axes allowed.
#' @return `NULL`, invisibly, if `by` names axes that can span cells.
#' @noRd
check_by <- function(by, strata, known) {
  if (!is.character(by) || !all(by %in% known) || anyDuplicated(by)) {
    others <- if (is.character(by)) setdiff(by, c(names(axis_origins), NA))
    stop_argument(
      by, paste("distinct axes among", toString(dQuote(known, FALSE))), "by",
      if (length(others)) {
        sprintf("Groups are no axes: name them as `strata = %s`.", deparse1(others))
      }
    )
  }
  if (!any(by %in% running_axes)) {
    stop_argument(by, "axes of which one runs with time", "by", 'Add "age", "duration" or "year".')
  }
  if (any(strata %in% by)) {
    stop_argument(strata, "columns that are not in `by`", "strata", "Name each in one place only.")
  }
}

#' Give a description of format 1 its axis records
#'
#' That format held one `step`, `unit` and `age_basis`, and a flag for bands of the first age.
#'
#' @param meta Named list, a description of any format.
#' @return `meta` in the current format.
#' @noRd
upgrade_axes <- function(meta) {
  if (is.null(meta[["step"]]) || !is.null(meta[["axes"]])) {
    return(meta)
  }
  columns <- c(meta[["by"]], meta[["strata"]], meta[["groups"]], meta[["keys"]])
  # Only results made from a table by duration named no column.
  if (!length(columns)) columns <- "duration"
  axes <- new_axes(columns, meta[["step"]], meta[["age_basis"]] %||% "last", "exact")
  first_age <- intersect(c("age", "entry_age"), meta[["by"]])[1L]
  if (isTRUE(meta[["banded"]])) axes[[first_age]]$width <- "width"
  meta[c("step", "unit", "age_basis", "banded")] <- NULL
  c(meta, list(axes = axes))
}

#' The one way to the axes, since a stored fit holds descriptions at several depths
#'
#' @param meta Named list from `describe_axes()`, of any format.
#' @return Named list of records from `new_axis()`.
#' @noRd
axis_records <- function(meta) {
  meta[["axes"]] %||% upgrade_axes(meta)[["axes"]]
}

#' @inheritParams axis_records
#' @return Named list, as from `describe_axes()`: `meta` without whatever else it says.
#' @noRd
cell_description <- function(meta) {
  list(by = meta$by, strata = meta$strata, axes = axis_records(meta))
}

#' Describe other cells in the same terms
#'
#' @inheritParams axis_records
#' @inheritParams describe_axes
#' @return `meta` with these columns. An axis that stays keeps its bands and its centre.
#' @noRd
redescribe <- function(meta, by = meta$by, strata = meta$strata, age_basis = age_basis_of(meta),
                       attained_age = attained_age_of(meta)) {
  axes <- new_axes(c(by, strata), duration_step(meta), age_basis, attained_age)
  meta <- upgrade_axes(meta)
  for (name in intersect(names(axes), names(meta$axes))) {
    axes[[name]]$centre <- meta$axes[[name]]$centre
    width <- meta$axes[[name]]$width
    # A stratum is named by one column, so its widths cannot follow it.
    axes[[name]]["width"] <- list(if (name %in% by || is.null(width)) width else NA_character_)
  }
  meta[c("by", "strata", "axes")] <- list(unname(by), as.character(strata), axes)
  meta
}

#' @inheritParams axis_records
#' @return String, the axis along which survivors run.
#' @noRd
table_direction <- function(meta) {
  meta$by[meta$by %in% running_axes][1L]
}

#' @inheritParams axis_records
#' @return String, the period of exposure and of every rate.
#' @noRd
rate_unit <- function(meta) {
  axis_records(meta)[[table_direction(meta)]]$unit
}

#' @inheritParams axis_records
#' @return Flag: only the periods that lie wholly inside the window were counted.
#' @noRd
has_complete_periods <- function(meta) {
  identical(meta[["periods"]], "complete")
}

#' @inheritParams axis_records
#' @return String, the length of a duration period; a year where there is no duration.
#' @noRd
duration_step <- function(meta) {
  axis_records(meta)[["duration"]]$unit %||% "year"
}

#' @inheritParams axis_records
#' @return Named list, the record of an axis that is an age; `NULL` if there is none.
#' @noRd
age_record <- function(meta) {
  axes <- axis_records(meta)
  axes[["age"]] %||% axes[["entry_age"]]
}

#' @inheritParams axis_records
#' @return String among `age_bases`.
#' @noRd
age_basis_of <- function(meta) {
  age_record(meta)$basis %||% "last"
}

#' @inheritParams axis_records
#' @return String among `attained_ages`.
#' @noRd
attained_age_of <- function(meta) {
  age_record(meta)$attained %||% "exact"
}

#' @inheritParams axis_records
#' @return Named character vector: for each axis of `by` that is in bands, its column of widths.
#' @noRd
width_columns <- function(meta) {
  unlist(lapply(axis_records(meta)[meta$by], `[[`, "width")) %||% character()
}

#' @inheritParams axis_records
#' @return Character vector, the columns that name a cell: widths follow the axis that they extend.
#' @noRd
cell_keys <- function(meta) {
  spans <- lapply(axis_records(meta)[meta$by], function(axis) c(axis$name, axis$width))
  c(meta$strata, unlist(spans, use.names = FALSE))
}

#' @inheritParams axis_records
#' @param axis String, one of its axes.
#' @return String, the column for that axis's widths: `"width"` for the first age.
#' @noRd
width_name <- function(meta, axis) {
  first_age <- identical(axis, intersect(c("age", "entry_age"), meta$by)[1L])
  axis_records(meta)[[axis]]$width %||% if (first_age) "width" else paste0(axis, "_width")
}

#' @inheritParams width_name
#' @return `meta`, in which that axis has a column of widths.
#' @noRd
with_bands <- function(meta, axis) {
  meta <- upgrade_axes(meta)
  meta$axes[[axis]]$width <- width_name(meta, axis)
  meta
}

#' Pensioners may all enter on a birthday, and then stay at one age through each year of duration
#'
#' @inheritParams axis_records
#' @param centre Number from 0 to 1, the mean place of the origins within their year of entry age.
#' @param records Number of records that it is the mean of.
#' @return `meta`, whose entry ages have that centre if it is clearly not the middle.
#' @noRd
with_entry_centre <- function(meta, centre, records = Inf) {
  meta <- upgrade_axes(meta)
  chance <- min(3 * sqrt(1 / (12 * records)), 0.25)
  even <- !isTRUE(abs(centre - 0.5) > max(chance, 0.03))
  if (!is.null(meta$axes[["entry_age"]])) {
    meta$axes$entry_age$centre <- if (even) 0.5 else round(centre, 2L)
  }
  meta
}

#' @inheritParams axis_records
#' @return `meta`, in which every cell of `by` is one unit wide.
#' @noRd
without_bands <- function(meta) {
  meta <- upgrade_axes(meta)
  for (axis in meta$by) meta$axes[[axis]]["width"] <- list(NULL)
  meta
}

#' @param axis String, an axis.
#' @param meta Named list from `describe_axes()`.
#' @return String, the axis as a reader should see it.
#' @noRd
axis_title <- function(axis, meta) {
  switch(axis,
    age = "Age",
    entry_age = "Age at entry",
    year = "Calendar year",
    birth_year = "Year of birth",
    duration = sprintf("Duration (%ss)", duration_step(meta)),
    axis
  )
}

#' @param meta Named list from `describe_axes()`.
#' @return String such as "by entry_age and duration (months), for each sex".
#' @noRd
axes_phrase <- function(meta) {
  axes <- sub("^duration$", sprintf("duration (%ss)", duration_step(meta)), meta$by)
  strata <- if (length(meta$strata)) paste(", for each", paste(meta$strata, collapse = " and "))
  paste0("by ", paste(axes, collapse = " and "), strata)
}

#' @param axes Character vector of running axes.
#' @return Integer vector, their codes in the compiled code.
#' @noRd
axis_codes <- function(axes) {
  match(axes, running_axes) - 1L
}

#' @param step String, the length of a duration period.
#' @return Integer, its code in the compiled code.
#' @noRd
step_code <- function(step) {
  match(step, names(periods_per_year)) - 1L
}

#' @param values Any value, the column of an axis.
#' @param axis String, its name.
#' @return Integer vector.
#' @noRd
check_axis_values <- function(values, axis) {
  if (!is.numeric(values)) {
    stop_argument(values, "a numeric column", axis, "Convert its labels to whole numbers.")
  }
  check_rows(
    !is_within(values, -1e9, 1e9, whole = TRUE, open = FALSE),
    sprintf("`%s` is missing or not a whole number", axis),
    "Label each cell by the whole number at which it starts."
  )
  as.integer(values)
}

#' @param column Any value.
#' @param name String, its name.
#' @return `NULL`, invisibly, if it can serve as a stratum.
#' @noRd
check_strata_column <- function(column, name) {
  if (!typeof(column) %in% c("logical", "integer", "double", "character") || is.array(column)) {
    stop_argument(column, "a column of labels, numbers or dates to serve as a stratum", name)
  }
}
