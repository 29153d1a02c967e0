#' A data frame of results whose description holds only for all of its rows
#'
#' @param columns Named list or data frame.
#' @param class String, a class of ours.
#' @param meta Named list of plain data.
#' @return Data frame that `[` turns into a plain one.
#' @noRd
new_result <- function(columns, class, meta) {
  clash <- unique(names(columns)[duplicated(names(columns))])
  if (length(clash)) {
    stop_lexi(c(
      "The result needs the name{?s} {.val {clash}} for its own columns.",
      i = "Rename {cli::qty(clash)}{?this column/these columns} of the data."
    ), "column")
  }
  meta$layout <- list(rows = length(columns[[1L]]), names = names(columns))
  new_frame(unclass(columns), c(class, "lexi_result"), meta)
}

#' @param x Data frame from `new_result()`.
#' @return Flag: no row was added or taken away since, and no column lost.
#' @noRd
is_whole_result <- function(x) {
  layout <- attr(x, "meta", exact = TRUE)[["layout"]]
  identical(nrow(x), layout$rows) && all(layout$names %in% names(x))
}

#' @inheritParams is_whole_result
#' @return Named list, its description, if that still holds.
#' @noRd
result_meta <- function(x) {
  if (!is_whole_result(x)) {
    stop_lexi(c(
      "This result has lost or gained rows or columns since it was made.",
      i = "Use it as it was returned, or as a plain data frame."
    ), "format")
  }
  frame_meta(x)
}

#' @inheritParams is_whole_result
#' @param show Function of its description that prints it.
#' @return `x`, invisibly. One that is no longer whole prints as a plain data frame.
#' @noRd
print_result <- function(x, show) {
  if (is_whole_result(x)) show(frame_meta(x)) else print(plain_frame(x))
  invisible(x)
}

#' @export
`[.lexi_result` <- function(x, ...) {
  result <- NextMethod()
  if (is.data.frame(result)) plain_frame(result) else result
}

#' @export
as.data.frame.lexi_result <- function(x, ...) {
  plain_frame(x)
}

#' @param keys Data frame of one row and any number of columns.
#' @param columns Data frame or named list of columns.
#' @return Plain data frame: `columns`, each row led by `keys`.
#' @noRd
with_keys <- function(keys, columns) {
  new_frame(c(take_rows(keys, rep(1L, length(columns[[1L]]))), columns))
}
