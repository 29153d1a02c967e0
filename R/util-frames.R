# The version of the stored layout of every object. Raise it only together with a migration.
format_version <- 2L

#' Make a data frame without the cost of `data.frame()`
#'
#' @param columns Named list of vectors of one length.
#' @param class String or `NULL`, a class of ours.
#' @param meta Named list of plain data that describes the rows, or `NULL`.
#' @return Data frame.
#' @noRd
new_frame <- function(columns, class = NULL, meta = NULL) {
  if (!is.null(meta)) meta$format_version <- format_version
  rows <- if (length(columns)) NROW(.subset2(columns, 1L)) else 0L
  attributes(columns) <- list(
    names = names(columns) %||% character(), class = c(class, "data.frame"),
    row.names = .set_row_names(rows), meta = meta
  )
  columns
}

#' @param x Data frame made by `new_frame()`.
#' @return Named list, its description.
#' @noRd
frame_meta <- function(x) {
  upgrade_axes(check_format(attr(x, "meta", exact = TRUE)))
}

#' @param meta Named list with a `format_version`, or `NULL` where it was stripped.
#' @return `meta`, if this release can read it.
#' @noRd
check_format <- function(meta) {
  if (is.null(meta$format_version)) {
    stop_lexi(c(
      "This object has lost the attributes that describe it.",
      i = "Make it again with the {.code as_*()} function of its class."
    ), "format")
  }
  if (meta$format_version > format_version) {
    stop_lexi(c("This object comes from a later lexigrad.", i = "Update the package."), "format")
  }
  meta
}

#' @param x Data frame of any class.
#' @return Its columns as a plain data frame.
#' @noRd
plain_frame <- function(x) {
  new_frame(unclass(x))
}

#' @param x Data frame or named list of columns.
#' @param rows Integer or logical vector.
#' @return Plain data frame of those rows.
#' @noRd
take_rows <- function(x, rows) {
  new_frame(lapply(unclass(x), `[`, rows))
}

#' @param frames List of data frames or lists with the same columns; `NULL`s are skipped.
#' @return Plain data frame, one under the other.
#' @noRd
stack_frames <- function(frames) {
  if (length(frames) == 1L && is.data.frame(frames[[1L]])) {
    return(plain_frame(frames[[1L]]))
  }
  plain_frame(data.table::rbindlist(frames, use.names = TRUE, fill = TRUE))
}

#' The order of rows, which is the same in every locale
#'
#' R's radix sort refuses accented text in the native encoding, such as `read.csv()` gives.
#'
#' @param keys List of vectors of one length.
#' @return Integer vector.
#' @noRd
order_rows <- function(keys) {
  keys <- lapply(unname(keys), function(key) if (is.character(key)) enc2utf8(key) else key)
  do.call(order, c(keys, method = "radix"))
}

#' Row numbers of each distinct combination of some columns
#'
#' @param x Data frame.
#' @param columns Character vector; with none, all rows are one group.
#' @return List of integer vectors, in the locale-free order of the columns; `NA` is a value.
#' @noRd
group_rows <- function(x, columns) {
  if (!length(columns)) {
    return(list(seq_len(nrow(x))))
  }
  keys <- unname(.subset(x, columns))
  sorted <- order_rows(keys)
  unname(split(sorted, data.table::rleidv(lapply(keys, `[`, sorted))))
}

#' Find rows of one data frame in another
#'
#' @param x,table Data frames or named lists of columns.
#' @param columns Character vector of one or more key columns. Factors match their labels.
#' @return Integer vector: for each row of `x` its first row in `table`, or `NA`.
#' @noRd
match_rows <- function(x, table, columns) {
  wanted <- known <- 1
  for (column in columns) {
    values <- unique(.subset2(table, column))
    wanted <- (wanted - 1) * length(values) + match(.subset2(x, column), values)
    known <- (known - 1) * length(values) + match(.subset2(table, column), values)
    # Renumbering keeps the codes exact however many columns there are.
    wanted <- match(wanted, known)
    known <- match(known, known)
  }
  wanted
}

#' @param x Data frame.
#' @param columns Character vector, usually strata or axes.
#' @return Character vector, a label per row such as "sex = F, age = 40".
#' @noRd
label_rows <- function(x, columns) {
  if (!length(columns)) {
    return(character(nrow(x)))
  }
  parts <- lapply(columns, function(column) paste(column, "=", .subset2(x, column)))
  do.call(paste, c(parts, sep = ", "))
}

#' @param column Any value.
#' @return Flag: it is a plain vector or a factor.
#' @noRd
is_labels <- function(column) {
  is.atomic(column) && is.null(dim(column))
}

#' @param values Numeric vector.
#' @param group Integer vector that rises from 1 in steps of 0 or 1, as long as `values`.
#' @return Numeric vector, the sum of each group.
#' @noRd
sum_by <- function(values, group) {
  if (length(group) == max(group, 0L)) values else as.vector(rowsum(values, group, reorder = FALSE))
}

#' @param values Numeric vector.
#' @param group Integer vector that numbers groups from 1.
#' @return Numeric vector: for each value, the total of its group.
#' @noRd
group_total <- function(values, group) {
  as.vector(rowsum(values, group))[group]
}
