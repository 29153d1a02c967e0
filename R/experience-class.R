max_experience_cells <- 5e6

count_measures <- c("events", "central", "initial")
amount_measures <- paste0(count_measures, "_amount")

#' @param columns Named list or data frame: strata, integer axes and measures, sorted, a row per
#'   cell.
#' @param meta Named list from `describe_axes()`, with those of the conventions `from`, `to`,
#'   `exit_day`, `event` and `clock` that are known.
#' @return A `lexi_experience`.
#' @noRd
new_experience <- function(columns, meta) {
  if (length(.subset2(columns, 1L)) > max_experience_cells) stop_cell_limit()
  new_frame(unclass(columns), "lexi_experience", meta)
}

#' @param x Any value.
#' @param arg String, the argument's name.
#' @return `x`, invisibly, if it is an experience.
#' @noRd
check_experience <- function(x, arg = deparse1(substitute(x))) {
  check_class(x, "lexi_experience", "exposure() or as_experience()", arg)
}

#' @param x Data frame with the columns of an experience.
#' @return Character vector, its columns that add up.
#' @noRd
experience_measures <- function(x) {
  c(count_measures, if (all(amount_measures %in% names(x))) amount_measures)
}

#' @param x A `lexi_experience`.
#' @return Flag: some cell is wider than one unit.
#' @noRd
has_bands <- function(x) {
  !all(unlist(.subset(x, width_columns(frame_meta(x)))) %in% 1)
}

#' Add up the rows that share their keys
#'
#' @param x Data frame.
#' @param keys,measures Character vectors of its columns.
#' @return Plain data frame of those columns, sorted by `keys`, a row per combination.
#' @noRd
sum_cells <- function(x, keys, measures) {
  if (!length(keys)) {
    return(new_frame(lapply(.subset(x, measures), sum)))
  }
  x <- c(lapply(.subset(x, keys), one_spelling), .subset(x, measures))
  sorted <- order_rows(x[keys])
  x <- if (is.unsorted(sorted)) take_rows(x, sorted) else new_frame(x)
  cell <- data.table::rleidv(x, keys)
  if (!is.unsorted(cell, strictly = TRUE)) {
    return(x)
  }
  totals <- lapply(.subset(x, measures), function(values) {
    as.vector(rowsum(as.numeric(values), cell, reorder = FALSE))
  })
  new_frame(c(take_rows(.subset(x, keys), !duplicated(cell)), totals))
}

#' @param labels Vector.
#' @return `labels`, in which equal values have equal bytes: one encoding, and no negative zero.
#' @noRd
one_spelling <- function(labels) {
  if (is.character(labels)) {
    enc2utf8(labels)
  } else if (is.double(labels) && !is.object(labels)) {
    labels + 0
  } else {
    labels
  }
}

#' @param result Any value, the outcome of a data frame operation.
#' @param template The `lexi_experience` that it started from.
#' @return `result`, as an experience if it still has the columns of one.
#' @noRd
restore_experience <- function(result, template) {
  restore_frame(result, template, c(cell_keys(frame_meta(template)), count_measures))
}

#' @export
`[.lexi_experience` <- function(x, ...) {
  restore_experience(NextMethod(), x)
}

#' @export
`names<-.lexi_experience` <- function(x, value) {
  restore_experience(NextMethod(), x)
}

#' @exportS3Method dplyr::dplyr_reconstruct
dplyr_reconstruct.lexi_experience <- function(data, template) { # nolint: object_name_linter.
  if (is_regrouped(data, template)) {
    return(remember_units(plain_frame(data), template))
  }
  if (nrow(data) > nrow(template)) {
    # dplyr shows only the first of the frames that it binds, and the others have their own windows.
    attr(template, "meta")[c("from", "to")] <- NULL
  }
  restore_experience(data, template)
}

#' @export
as.data.frame.lexi_experience <- function(x, ...) {
  plain_frame(x)
}

#' @param max_cells Number, the most cells allowed.
#' @return Does not return.
#' @noRd
stop_cell_limit <- function(max_cells = max_experience_cells) {
  stop_lexi(c(
    "This study has more than {format_count(max_cells)} cells, the limit of an experience.",
    i = "Use fewer strata or axes or a longer {.arg step}, or narrow it with {.arg from} and
         {.arg to}."
  ), "limit")
}

#' @param strata Any value.
#' @param taken Character vector, the names that the result needs for its own columns.
#' @return `strata`, if they can name columns of the result.
#' @noRd
check_strata_names <- function(strata, taken = c(count_measures, amount_measures)) {
  if (!is.null(strata) && (!is.character(strata) || anyNA(strata) || anyDuplicated(strata))) {
    stop_argument(strata, "distinct column names, as strings", "strata")
  }
  if (any(strata %in% taken)) {
    stop_argument(strata, "names that the result does not use", "strata", "Rename the column.")
  }
  strata
}

#' @param strata Any value.
#' @param data Data frame.
#' @return `strata`, if they are plain columns of `data`.
#' @noRd
check_strata <- function(strata, data) {
  for (name in check_columns(check_strata_names(strata), data, "strata")) {
    check_strata_column(.subset2(data, name), name)
  }
  strata
}
