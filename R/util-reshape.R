# Verbs such as transform(), merge() and group_by() give a data frame that is no longer an
# experience or a table. Where its units are not the default ones it remembers them, as a
# `lexi_cells`, so that months are never read back as years.

#' @param x Any value.
#' @return Named list, the description of cells that it carries; `NULL` if it has none.
#' @noRd
remembered_cells <- function(x) {
  meta <- attr(x, "meta", exact = TRUE)
  if (is.list(meta) && !is.null(meta[["format_version"]]) && !is.null(meta[["by"]])) frame_meta(x)
}

#' @param result Any value, the outcome of a data frame operation.
#' @param source Data frame that it started from.
#' @return `result`, as a `lexi_cells` if it has an axis whose units would otherwise be lost. The
#'   description's flag `relabelled` says that its durations were changed on the way.
#' @noRd
remember_units <- function(result, source) {
  meta <- remembered_cells(source)
  described <- inherits(result, c("lexi_experience", "lexi_crude_rates", "lexi_table"))
  if (is.null(meta) || !is.data.frame(result) || described) {
    return(result)
  }
  unusual <- Filter(function(axis) {
    usual <- new_axis(axis$name, attained_age = axis$attained %||% "exact", width = axis$width)
    !identical(axis, usual) || (axis$runs && identical(axis$attained, "policy"))
  }, meta$axes)
  measured <- any(c("central", "initial", "q", "mu", "lx") %in% names(result))
  if (!inherits(source, "lexi_cells") && !(measured && any(names(unusual) %in% names(result)))) {
    return(result)
  }
  durations <- lapply(list(result, source), function(x) unique(.subset2(x, "duration")))
  changed <- nrow(result) == nrow(source) && all(lengths(durations)) &&
    !setequal(durations[[1L]], durations[[2L]])
  structure(result, class = union("lexi_cells", class(result)), meta = c(
    cell_description(meta),
    list(relabelled = changed || isTRUE(meta[["relabelled"]]), format_version = format_version)
  ))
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
    remember_units(plain_frame(result), template)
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
