# Verbs such as transform(), merge() and group_by() give a data frame that is no longer an
# experience or a table. It remembers their units, as a `lexi_cells`, so that months are never read
# back as years.

#' @param x Any value.
#' @return Named list, the description of cells that it carries; `NULL` if it has none.
#' @noRd
remembered_cells <- function(x) {
  meta <- attr(x, "meta", exact = TRUE)
  if (is.list(meta) && !is.null(meta[["format_version"]]) && !is.null(meta[["by"]])) frame_meta(x)
}

#' @param meta Named list, the description of an experience.
#' @return String, the exposure that was measured and not derived: `"both"`, as from records,
#'   `"initial"` or `"central"`. Aggregated counts only say so where it matters.
#' @noRd
measured_exposure <- function(meta) {
  meta[["measured"]] %||% if (is.null(meta[["event"]])) "central" else "both"
}

#' @param result Any value, the outcome of a data frame operation.
#' @param source Data frame that it started from.
#' @return `result`, as a `lexi_cells` if it has units to lose: a duration, or ages that are not
#'   exact ages last birthday. Where its durations were regrouped on the way, the description's
#'   `regrouped` is the central exposure that `source` had.
#' @noRd
remember_units <- function(result, source) {
  meta <- remembered_cells(source)
  described <- inherits(result, c("lexi_experience", "lexi_crude_rates", "lexi_table"))
  if (is.null(meta) || !is.data.frame(result) || described) {
    return(result)
  }
  if (is.null(meta$axes[["duration"]]) && !length(unusual_axes(meta))) {
    return(result)
  }
  regrouped <- meta[["regrouped"]] %||% if (is_regrouped(result, source)) sum(source[["central"]])
  kept <- c(cell_description(meta), list(regrouped = regrouped, format_version = format_version))
  if (inherits(source, "lexi_experience") || !is.null(meta[["measured"]])) {
    kept$measured <- measured_exposure(meta)
  }
  structure(result, class = union("lexi_cells", class(result)), meta = kept)
}

#' @param meta Named list from `describe_axes()`.
#' @return Character vector, the axes that a plain data frame would not give back as they are.
#' @noRd
unusual_axes <- function(meta) {
  names(Filter(function(axis) {
    attained <- if (axis$runs) "exact" else axis$attained %||% "exact"
    !identical(axis, new_axis(axis$name, attained_age = attained, width = axis$width))
  }, axis_records(meta)))
}

#' @param x Data frame.
#' @return Flag: it has exposure or rates, whose meaning rests on their units.
#' @noRd
has_measures <- function(x) {
  any(c("central", "initial", "q", "mu", "lx") %in% names(x))
}

#' @param result,source Data frames, after and before an operation.
#' @return Flag: it put their durations on another scale, row by row, as from months into years.
#' @noRd
is_regrouped <- function(result, source) {
  after <- .subset2(result, "duration")
  before <- .subset2(source, "duration")
  is.numeric(after) && is.numeric(before) && length(after) == length(before) &&
    length(unique(after - before)) > 1L && !is.unsorted(after[order(before)])
}

#' Give the result of a data frame operation its class back, if it still deserves it
#'
#' @param result Any value.
#' @param template Data frame of one of our classes, that the operation started from.
#' @param required Character vector, the columns without which the class makes no sense.
#' @return `result` with the class and description of `template`; or through `remember_units()`.
#' @noRd
restore_frame <- function(result, template, required) {
  if (!is.data.frame(result)) {
    result
  } else if (all(required %in% names(result))) {
    new_frame(unclass(result), setdiff(class(template), "data.frame"), frame_meta(template))
  } else {
    # A choice of columns stays a bare data frame unless it could be misread.
    meta <- remembered_cells(template)
    misread <- !is.null(meta) && any(unusual_axes(meta) %in% names(result)) &&
      has_measures(result)
    if (misread) remember_units(plain_frame(result), template) else plain_frame(result)
  }
}

#' @param generic String, a generic of base R or, as `"dplyr::name"`, of dplyr.
#' @param method String, the function that serves it.
#' @param classes Character vector.
#' @return Character vector, their lines in NAMESPACE.
#' @noRd
reshaping_methods <- function(generic, method,
                              classes = c("cells", "crude_rates", "experience", "table")) {
  sprintf("S3method(%s,lexi_%s,%s)", generic, classes, method)
}

#' The methods differ only in what each generic calls its data
#'
#' @param x,_data,.data,data,template Data frames.
#' @param ...,value Passed on.
#' @return What the next method gives, through `remember_units()`.
#' @evalNamespace reshaping_methods("aggregate", "reshape_x")
#' @evalNamespace reshaping_methods("merge", "reshape_x")
#' @evalNamespace reshaping_methods("tibble::as_tibble", "reshape_x")
#' @evalNamespace reshaping_methods(c('"["', "dplyr::ungroup"), "reshape_x", "cells")
#' @importFrom stats aggregate
#' @noRd
reshape_x <- function(x, ...) {
  remember_units(NextMethod(), x)
}

#' @rdname reshape_x
#' @evalNamespace reshaping_methods("transform", "reshape_transformed")
#' @noRd
reshape_transformed <- function(`_data`, ...) { # nolint: object_name_linter.
  remember_units(NextMethod(), `_data`)
}

#' @rdname reshape_x
#' @evalNamespace reshaping_methods("dplyr::group_by", "reshape_dplyr")
#' @evalNamespace reshaping_methods("dplyr::summarise", "reshape_dplyr")
#' @noRd
reshape_dplyr <- function(.data, ...) {
  remember_units(NextMethod(), .data)
}

#' @rdname reshape_x
#' @evalNamespace reshaping_methods("dplyr::rowwise", "reshape_rows")
#' @evalNamespace reshaping_methods("dplyr::dplyr_row_slice", "reshape_rows", "cells")
#' @evalNamespace reshaping_methods("dplyr::dplyr_col_modify", "reshape_rows", "cells")
#' @noRd
reshape_rows <- function(data, ...) {
  remember_units(NextMethod(), data)
}

#' @rdname reshape_x
#' @evalNamespace reshaping_methods("dplyr::dplyr_reconstruct", "reshape_like", "cells")
#' @noRd
reshape_like <- function(data, template) {
  remember_units(NextMethod(), template)
}

#' @rdname reshape_x
#' @evalNamespace reshaping_methods("cbind", "reshape_columns")
#' @noRd
reshape_columns <- function(...) {
  remember_units(cbind.data.frame(...), Find(is.data.frame, list(...)))
}

#' @export
`names<-.lexi_cells` <- function(x, value) {
  remember_units(NextMethod(), x)
}

#' @export
as.data.frame.lexi_cells <- function(x, ...) {
  plain_frame(x)
}
