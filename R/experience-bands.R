#' Group the ages of an experience into bands
#'
#' Bands are regular (`width`), given (`breaks`), or with neither, as narrow as Cochran's rule
#' allows: from the youngest age up, a band closes once it has 5 events and 5 survivors of its
#' initial exposure, and the oldest ages that fall short join the band before them. Each stratum,
#' and each value of another axis, then has its own bands.
#'
#' @param x A `lexi_experience` by `age`, or failing that by `entry_age`. If it is already in bands,
#'   each must fit inside a new one.
#' @param width Whole number or `NULL`: bands start at its multiples.
#' @param breaks Increasing whole numbers or `NULL`: the lowest age of each band. The last is open.
#' @return A `lexi_experience` in which the age is the lowest of its band, and the integer column
#'   `width` beside it is the number of ages in the band, `NA` for an open one.
#' @examples
#' cells <- exposure(simulate_portfolio(20000, seed = 1), "death", to = "2019-12-31")
#' group_ages(cells, width = 5)
#' group_ages(cells, breaks = c(0, 40, 60, 80))
#' group_ages(cells)
#' @export
group_ages <- function(x, width = NULL, breaks = NULL) {
  meta <- frame_meta(check_experience(x))
  axis <- grouped_age(meta)
  check_number(width, 1, 1000, whole = TRUE, null = TRUE)
  check_number(breaks, -1e6, 1e6, whole = TRUE, null = TRUE, size = NULL)
  if (!is.null(width) && !is.null(breaks)) stop_argument(width, "NULL with `breaks`", "width")
  meta <- with_bands(meta, axis)
  column <- width_name(meta, axis)
  cells <- plain_frame(x)
  lower <- cells[[axis]]
  widths <- if (axis %in% names(width_columns(frame_meta(x)))) cells[[column]] else 1
  end <- lower + replace(widths, is.na(widths), Inf)
  bands <- if (!is.null(width)) {
    list(lower = lower %/% width * width, end = (lower %/% width + 1) * width)
  } else if (!is.null(breaks)) {
    bands_from_breaks(lower, breaks)
  } else {
    cochran_bands(cells, setdiff(cell_keys(meta), c(axis, column)), lower, end)
  }
  check_rows(end > bands$end, "A band would be cut in two", "Choose bounds among its present ones.")
  cells[[axis]] <- as.integer(bands$lower)
  cells[[column]] <- as.integer(ifelse(is.finite(bands$end), bands$end - bands$lower, NA))
  new_experience(sum_cells(cells, cell_keys(meta), experience_measures(x)), meta)
}

#' @param ages Integer vector.
#' @param breaks Numeric vector of whole numbers.
#' @return Named list of numeric vectors: the `lower` age of each age's band, and the `end`, the
#'   first age beyond it.
#' @noRd
bands_from_breaks <- function(ages, breaks) {
  if (is.unsorted(breaks, strictly = TRUE) || any(ages < breaks[1L])) {
    stop_argument(breaks, sprintf("increasing, from age %s or below", min(ages, breaks)), "breaks")
  }
  band <- findInterval(ages, breaks)
  list(lower = breaks[band], end = c(breaks, Inf)[band + 1L])
}

#' @param events,initial Numeric vectors.
#' @return Logical vector: there are 5 events and 5 survivors.
#' @noRd
meets_cochran <- function(events, initial) {
  events >= 5 & initial - events >= 5
}

#' @param cells Data frame, an experience.
#' @param others Character vector, its strata and axes other than the age.
#' @param lower,end Numeric vectors, each row's lowest age and the first age beyond it.
#' @return Named list of the same two vectors for the band that each row joins.
#' @noRd
cochran_bands <- function(cells, others, lower, end) {
  for (rows in group_rows(cells, others)) {
    rows <- rows[order(lower[rows])]
    band <- integer(length(rows))
    closed <- events <- initial <- 0
    for (i in seq_along(rows)) {
      band[i] <- closed + 1
      events <- events + cells$events[rows[i]]
      initial <- initial + cells$initial[rows[i]]
      if (meets_cochran(events, initial)) {
        closed <- closed + 1
        events <- initial <- 0
      }
    }
    band <- pmin(band, max(closed, 1))
    lower[rows] <- lower[rows][match(band, band)]
    end[rows] <- end[rows][findInterval(band, band)]
  }
  list(lower = lower, end = end)
}

#' @param cells A sorted `lexi_experience` of single ages.
#' @param bands The same, after `group_ages()`.
#' @return Integer vector: for each cell, the row of its band.
#' @noRd
band_rows <- function(cells, bands) {
  meta <- frame_meta(cells)
  axis <- grouped_age(meta)
  found <- match_rows(cells, bands, cell_keys(meta))
  for (rows in group_rows(cells, c(meta$strata, setdiff(meta$by, axis)))) {
    found[rows] <- data.table::nafill(found[rows], "locf")
  }
  found
}

#' @param meta Named list from `describe_axes()`.
#' @return String, the age that `group_ages()` puts in bands.
#' @noRd
grouped_age <- function(meta) {
  axis <- intersect(c("age", "entry_age"), meta$by)[1L]
  if (is.na(axis) || width_name(meta, axis) %in% meta$strata) {
    stop_lexi(c(
      "Bands need an age in {.arg by}, and no stratum named {.val width}.",
      i = "Add {.val age} or {.val entry_age}, or rename that stratum."
    ), "argument")
  }
  axis
}
