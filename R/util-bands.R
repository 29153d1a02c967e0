# Cells wider than one unit, and how their exposure is taken to lie within them.

# The standard error of an open band's log rate that comes from not knowing the ages within it.
open_band_doubt <- 0.2

#' Cut the bands of every axis into cells of one unit
#'
#' @param cells Data frame with the columns `cell_keys(meta)`, and `central` if it is known.
#' @param meta Named list from `describe_axes()`.
#' @return Named list: `cells`, a data frame of the strata and axes of the unit cells; and for each
#'   of these the `row` that it is part of, and its `share` of that row's exposure.
#' @noRd
spread_bands <- function(cells, meta) {
  units <- new_frame(.subset(cells, c(meta$strata, meta$by)))
  row <- seq_len(nrow(units))
  share <- rep(1, length(row))
  widths <- width_columns(meta)
  for (axis in names(widths)) {
    shares <- band_shares(cells, axis, meta)[row]
    part <- rep(seq_along(row), lengths(shares))
    units <- take_rows(units, part)
    units[[axis]] <- units[[axis]] + sequence(lengths(shares)) - 1L
    share <- share[part] * unlist(shares)
    row <- row[part]
  }
  if (length(widths) && has_both_ages(meta)) {
    share <- share * pmax(cell_room(units, meta), 1e-9)
    share <- share / as.vector(rowsum(share, row))[row]
  }
  list(cells = units, row = row, share = share)
}

#' @inheritParams spread_bands
#' @return Flag: the cells are named by both the attained age and the age at entry.
#' @noRd
has_both_ages <- function(meta) {
  all(c("age", "entry_age") %in% c(meta$strata, meta$by))
}

#' Nobody is younger than at entry, and half the year of age at entry has passed by then
#'
#' @param cells Named list of numeric vectors with `age` and `entry_age`, of cells one unit wide.
#' @inheritParams spread_bands
#' @return Numeric vector, the share of each cell that a life can be in.
#' @noRd
cell_room <- function(cells, meta) {
  first <- if (attained_age_of(meta) == "policy") 1 else 0.5
  pmin(pmax(cells$age - cells$entry_age + first, 0), 1)
}

#' @inheritParams spread_bands
#' @param axis String, an axis in bands.
#' @return List with a numeric vector per row: the shares of its exposure along `axis`.
#' @noRd
band_shares <- function(cells, axis, meta) {
  width <- width_columns(meta)[[axis]]
  from <- .subset2(cells, axis)
  width_of <- .subset2(cells, width)
  central <- .subset2(cells, "central") %||% replace(width_of, is.na(width_of), 1)
  shares <- vector("list", length(from))
  for (line in group_rows(cells, setdiff(cell_keys(meta), c(axis, width)))) {
    line <- line[order(from[line])]
    room <- function(values) {
      if (!has_both_ages(meta) || axis_origins[[axis]] != "birth") {
        return(rep(1, length(values)))
      }
      pmax(cell_room(replace(as.list(take_rows(cells, line[1L])), axis, list(values)), meta), 1e-9)
    }
    shares[line] <- exposure_shares(from[line], width_of[line], central[line], axis, room)
  }
  shares
}

#' Do the values of an axis look like the first values of bands?
#'
#' They do if no two are neighbours, but for 0 and 1; or if they end in three or more wide steps.
#'
#' @param values Numeric vector of whole numbers.
#' @return Number, the commonest step; `NULL` if they look like single values, some perhaps missing.
#' @noRd
band_step <- function(values) {
  values <- sort(unique(values))
  steps <- diff(if (all(0:1 %in% values)) values[values != 0] else values)
  wide <- utils::tail(steps, 3L)
  spaced <- length(steps) > 1L && all(steps > 1)
  if (spaced || (length(wide) == 3L && all(wide %% 5 == 0))) {
    steps <- steps[steps > 1]
    steps[which.max(tabulate(match(steps, steps)))]
  }
}

#' @inheritParams spread_bands
#' @return Logical vector: the row has an open end on some axis.
#' @noRd
is_open_cell <- function(cells, meta) {
  widths <- .subset(cells, intersect(width_columns(meta), names(cells)))
  Reduce(`|`, lapply(widths, is.na), logical(length(.subset2(cells, 1L))))
}

#' Spread each band's exposure over its ages, along a smooth curve through all the bands
#'
#' @param from,width,central Numeric vectors, one per band in rising order; an open width is `NA`.
#' @param axis String, the axis that they are bands of.
#' @param room Function of values of the axis: the share of each cell that a life can be in.
#' @return List of numeric vectors, each adding up to one: the shares if every cell were whole.
#' @noRd
exposure_shares <- function(from, width, central, axis, room = function(x) rep(1, length(x))) {
  known <- which(!is.na(width) & central > 0)
  shares <- lapply(width, function(width) if (!is.na(width)) rep(1 / width, width))
  last <- length(from)
  span <- 5
  if (length(known) > 1L) {
    band <- rep(seq_along(known), width[known])
    ages <- from[known][band] + sequence(width[known]) - 1
    free <- room(ages)
    span_of <- as.vector(rowsum(free, band))
    middles <- as.vector(rowsum(free * ages, band)) / span_of
    heights <- log(central[known] / span_of)
    for (round in seq_len(8L)) {
      curve <- stats::splinefun(middles, heights, "natural")
      density <- exp(pmin(pmax(curve(ages) - heights[band], -20), 20))
      heights <- log(central[known] / as.vector(rowsum(free * density, band)))
    }
    shares[known] <- split(density / as.vector(rowsum(density, band))[band], band)
    span <- central[last] / max(exp(curve(from[last])), 1e-300)
  }
  if (is.na(width[last])) shares[[last]] <- open_band_shares(from[last], span, axis)
  shares
}

#' The exposure of an open band starts where the earlier bands lead, and dies out so as to add up
#'
#' @param from Number, its first age.
#' @param span Number, its exposure over that of its first age.
#' @inheritParams exposure_shares
#' @return Numeric vector of shares, up to the age by which 99.9% is reached.
#' @noRd
open_band_shares <- function(from, span, axis) {
  # Lives end by 110, but nothing bounds a count of months.
  reach <- if (axis_origins[[axis]] == "birth") 110 - from else ceiling(min(6 * span, 1000))
  steps <- 0:max(reach, 10)
  shape <- function(scale) exp(-steps / scale - (steps / scale)^2)
  span <- min(max(span, 1.05), 0.5 * length(steps))
  widest <- if (reach > 110) 5 * reach else 500
  density <- shape(stats::uniroot(function(scale) sum(shape(scale)) - span, c(0.1, widest))$root)
  density <- density[seq_len(which.max(cumsum(density) >= 0.999 * sum(density)))]
  density / sum(density)
}
