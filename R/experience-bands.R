#' @param data Data frame.
#' @param width Any value, meant to be a column's name or one whole number.
#' @param meta Named list from `describe_axes()`.
#' @return Integer vector, the width of each row's band; `NA` for an open one.
#' @noRd
read_widths <- function(data, width, meta) {
  if (is.na(banded_axis(meta)) || "width" %in% meta$strata) {
    stop_lexi(c(
      "Bands need an age in {.arg by}, and no stratum named {.val width}.",
      i = "Add {.val age} or {.val entry_age}, or drop {.arg width} and any column of that name."
    ), "argument")
  }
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
    "Give the number of ages in each band, and NA for an open last band."
  )
  as.integer(values)
}

#' @param cells Data frame, a row per cell of an experience.
#' @param meta Named list, its description.
#' @return `cells`, if no band runs into the next.
#' @noRd
check_bands <- function(cells, meta) {
  if (!isTRUE(meta$banded)) {
    return(cells)
  }
  axis <- banded_axis(meta)
  for (rows in group_rows(cells, c(meta$strata, setdiff(meta$by, axis)))) {
    rows <- rows[order(cells[[axis]][rows])]
    width <- cells$width[rows[-length(rows)]]
    clash <- rows[which(is.na(width) | width > diff(cells[[axis]][rows]))]
    if (length(clash)) {
      band <- label_rows(take_rows(cells, clash[1L]), experience_keys(meta))
      stop_lexi(c(
        "Age bands overlap: the band of {band} runs into the next.",
        i = "Each age belongs to one band, and only the last band may be open."
      ), "data")
    }
  }
  cells
}
