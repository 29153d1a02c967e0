# Bands become single values that keep each band's survival.

max_split_cells <- 1e7

#' @param bands Named list from `table_bands()`, with their force.
#' @param central Flag: the forces are central rates, so means weighted by the survivors.
#' @return Named list from `table_bands()`, whose widths are 1 or `NA`.
#' @noRd
split_bands <- function(bands, central = FALSE) {
  columns <- width_columns(bands$meta)
  if (!any(unlist(bands$cells[columns]) > 1L, na.rm = TRUE)) {
    return(bands)
  }
  sizes <- lapply(bands$cells[columns], function(width) replace(as.numeric(width), is.na(width), 1))
  if (sum(Reduce(`*`, sizes)) > max_split_cells) {
    stop_lexi(c(
      "The bands hold over {format_count(max_split_cells)} single cells.", i = "Check their widths."
    ), "limit")
  }
  span <- span_axis(bands$meta)
  for (axis in union(intersect(span, names(columns)), names(columns))) {
    bands <- split_axis(bands, axis, central && axis == span)
  }
  keys <- c(bands$meta$strata, bands$meta$by)
  twice <- which(match_rows(bands$cells, bands$cells, keys) != seq_along(bands$mu))[1L]
  if (!is.na(twice)) {
    stop_lexi(c(
      "Bands overlap: more than one holds {label_rows(take_rows(bands$cells, twice), keys)}.",
      i = "Each value belongs to one band."
    ), "data")
  }
  bands
}

#' @inheritParams split_bands
#' @param axis String, an axis that is in bands.
#' @return `bands`, split along that axis.
#' @noRd
split_axis <- function(bands, axis, central) {
  widths <- band_widths(bands, axis)
  size <- replace(widths, is.na(widths), 1L)
  band <- rep(seq_along(size), size)
  units <- take_bands(bands, band)
  units$cells[[axis]] <- units$cells[[axis]] + sequence(size) - 1L
  units$cells[[width_name(bands$meta, axis)]] <- pmin(widths, 1L)[band]
  if (!axis %in% c("age", "duration") || !is.null(bands$meta[["content"]])) {
    return(units)
  }
  lines <- band_lines(bands, axis)
  target <- bands$mu
  for (round in seq_len(if (central) 40L else 1L)) {
    # The slopes settle early, and are then held so that the levels converge.
    if (round <= 10L) shape <- band_shapes(bands$cells[[axis]], widths, bands$mu, lines)
    units$mu <- bands$mu[band] * shape
    if (central) {
      ratio <- target / central_rates(units$mu, size)
      bands$mu <- bands$mu * replace(ratio, !is.finite(ratio), 1)
    }
  }
  units
}

#' @param mu Numeric vector, the force of each single value, band after band.
#' @param size Integer vector, the number of values in each band.
#' @return Numeric vector, each band's exits over the time lived in it.
#' @noRd
central_rates <- function(mu, size) {
  band <- rep(seq_along(size), size)
  exits <- exp(mu - stats::ave(mu, band, FUN = cumsum)) * -expm1(-mu)
  sum_by(exits, band) / sum_by(exits / mu, band)
}

#' @param from,widths,mu Numeric vectors: each band's first value, width and mean force.
#' @param lines List from `band_lines()`.
#' @return Numeric vector, the force of each single value over the mean of its band.
#' @noRd
band_shapes <- function(from, widths, mu, lines) {
  size <- replace(widths, is.na(widths), 1L)
  band <- rep(seq_along(size), size)
  offset <- sequence(size) - (size[band] + 1) / 2
  # An open end has no middle, and a certain exit no finite rate, to give a slope.
  lines <- lapply(lines, function(rows) rows[!is.na(widths[rows]) & mu[rows] < Inf])
  rows <- unlist(lines)
  line <- rep(seq_along(lines), lengths(lines))
  slope <- numeric(length(mu))
  lift <- rep(1, length(mu))
  # A band's mean is above the force at its middle, by more the wider and steeper it is.
  for (round in seq_len(4L)) {
    slope[rows] <- limited_slopes(from[rows], size[rows], log(mu[rows]), log(lift[rows]), line)
    shape <- exp(slope[band] * offset)
    lift <- sum_by(shape, band) / size
  }
  shape / lift[band]
}

#' The slope through a band's neighbours, cut so that no two bands cross where they meet
#'
#' @param from,size Numeric vectors: each band's first value and width, line after line.
#' @param level Numeric vector, the log of its mean force.
#' @param lift Numeric vector, by how much that exceeds the log force at its middle.
#' @param line Integer vector, the line that it is on.
#' @return Numeric vector of slopes of the log force: 0 at a peak, at a trough and beside a zero.
#' @noRd
limited_slopes <- function(from, size, level, lift, line) {
  later <- function(x) c(x[-1L], NA)[seq_along(x)]
  earlier <- function(x) c(NA, x)[seq_along(x)]
  run <- later(from + size / 2) - (from + size / 2)
  after <- (later(level - lift) - (level - lift)) / run
  after[!is.finite(after) | sign(after) != sign(later(level) - level)] <- 0
  after[!(later(line) == line) %in% TRUE] <- NA
  before <- earlier(after)
  through <- (before * run + after * earlier(run)) / (run + earlier(run))
  first <- is.na(before)
  last <- is.na(after)
  through[first] <- after[first]
  through[last] <- before[last]
  # The first and last bands are held in check by the next slope inwards.
  left <- ifelse(first, later(after), before)
  right <- ifelse(last, earlier(before), after)
  room <- function(side) {
    ifelse(is.na(side), Inf, pmax(side * sign(through), 0) * size / pmax(size - 1, 1))
  }
  slope <- sign(through) * pmin(abs(through), room(left), room(right))
  replace(slope, is.na(slope), 0)
}
