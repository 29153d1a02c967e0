# A single cell of a surface is a jump if it stands out from its neighbours in every direction. One
# that lies on an odd line does not, as its neighbours along that line are odd too.

#' @param grid Named list from `stratum_grid()`, on two axes.
#' @param coordinates Data frame from `jump_coordinates()`.
#' @param request Named list from `read_jumps()`.
#' @return List of `new_site()`s, those found or declared.
#' @noRd
single_cell_sites <- function(grid, coordinates, request) {
  cells <- coordinates[names(grid$axes)]
  bands <- grid[["bands"]]
  if (request$search) {
    # A large jump distorts its row and column, so look again without the first suspects.
    places <- standing_out(grid, coordinates, integer())
    if (length(places)) places <- intersect(places, standing_out(grid, coordinates, places))
  } else {
    places <- if (length(request[["cells"]])) cell_places(grid$axes, request$cells)
    if (!is.null(bands)) places <- bands$holder[bands$band[match(places, bands$place)]]
    places <- intersect(places, which(grid$observed))
  }
  lapply(places, function(place) {
    if (!is.null(bands)) place <- bands$place[bands$holder[bands$band] == place]
    extent <- vapply(take_rows(cells, place), range, c(0, 0))
    new_site("cell", extent[1L, ], extent[2L, ])
  })
}

#' @inheritParams single_cell_sites
#' @param suspects Integer vector, places that serve as no cell's neighbour.
#' @return Integer vector, the places of the cells that stand out.
#' @noRd
standing_out <- function(grid, coordinates, suspects) {
  seen <- which(grid$observed)
  events <- grid$weights * grid$events
  exposure <- grid$weights * grid$central
  trusted <- replace(rep(1, length(events)), suspects, 0)
  raw <- raw_margins(trusted * events, trusted * exposure, coordinates[names(grid$axes)])
  expected <- (exposure * exp(raw[[1L]] + raw[[2L]]))[seen]
  events <- events[seen]
  scores <- lapply(coordinates, function(values) {
    beside <- function(x) sum_neighbours(trusted[seen] * x, values[seen], jump_tuning$neighbours)
    neighbour_scores(events, expected, beside(events), beside(expected))
  })
  highest <- do.call(pmax, c(unname(scores), na.rm = TRUE))
  lowest <- do.call(pmin, c(unname(scores), na.rm = TRUE))
  # Along one axis alone, a cell cannot be told from a line.
  crossed <- !is.na(scores[[1L]]) & !is.na(scores[[2L]])
  threshold <- -stats::qnorm(jump_tuning$single_level / length(seen) / 2)
  seen[which(crossed & pmax(lowest, -highest) > threshold)]
}

#' @param x Numeric vector, in the order of a grid's cells.
#' @param lines Integer vector, the line of each.
#' @param reach Integer, how many count on each side.
#' @return Numeric vector, the sum of `x` over each cell's nearest others on its line.
#' @noRd
sum_neighbours <- function(x, lines, reach) {
  sorted <- order(lines)
  lines <- lines[sorted]
  x <- x[sorted]
  total <- numeric(length(x))
  for (lag in seq_len(min(reach, length(x) - 1L))) {
    early <- seq_len(length(x) - lag)
    same <- lines[early] == lines[early + lag]
    total[early] <- total[early] + same * x[early + lag]
    total[early + lag] <- total[early + lag] + same * x[early]
  }
  replace(total, sorted, total)
}

#' @param events,expected Numeric vectors, of each cell.
#' @param near_events,near_expected Numeric vectors, of its neighbours.
#' @return Numeric vector, by how many standard errors its ratio exceeds theirs, allowing for the
#'   scatter among cells of its size; 0 for a small or thin jump, `NA` without neighbours.
#' @noRd
neighbour_scores <- function(events, expected, near_events, near_expected) {
  deviance <- split_deviance(events, expected, near_events, near_expected)
  sizes <- ceiling(rank(expected, ties.method = "first") / length(events) *
                     max(length(events) %/% jump_tuning$scatter_cells, 1L))
  scatter <- stats::ave(deviance, sizes, FUN = function(squares) {
    # The mean of all but the largest, over what that is for the squares of normal scores.
    kept <- sort(squares)[seq_len(floor(0.95 * length(squares)))]
    mean(kept) / (stats::pchisq(stats::qchisq(0.95, 1), 3) / 0.95)
  })
  # Overdispersed counts have longer tails than their variance implies.
  scatter <- pmax(scatter, 1)
  scatter <- scatter * pmin(scatter, jump_tuning$long_tails)
  foretold <- expected * near_events / near_expected
  plain <- pmax(events, foretold) >= jump_tuning$least_events * scatter &
    abs(log(events / foretold)) > jump_tuning$least_deviation
  scores <- ifelse(plain %in% TRUE, sign(events - foretold) * sqrt(deviance / scatter), 0)
  replace(scores, near_expected <= 0, NA)
}

#' @inheritParams neighbour_scores
#' @return Numeric vector, the deviance of one ratio for both a cell and its neighbours.
#' @noRd
split_deviance <- function(events, expected, near_events, near_expected) {
  pooled <- (events + near_events) / (expected + near_expected)
  poisson_deviance(events, pooled * expected) +
    poisson_deviance(near_events, pooled * near_expected)
}

#' @inheritParams neighbour_scores
#' @inheritParams sum_neighbours
#' @return Named list of two dispersions of at least 1, which no trend moves: the `mean`, which
#'   holds in thin cells too, and the `median`, which no jump moves.
#' @noRd
neighbour_scatter <- function(events, expected, lines) {
  seen <- expected > 0
  beside <- function(x) sum_neighbours(x[seen], lines[seen], 1L)
  deviance <- split_deviance(events[seen], expected[seen], beside(events), beside(expected))
  share <- expected[seen] / (expected[seen] + beside(expected))
  total <- events[seen] + beside(events)
  mean <- sum((events[seen] - share * total)^2) / sum(total * share * (1 - share))
  median <- stats::median(deviance) / stats::qchisq(0.5, 1)
  lapply(list(mean = mean, median = median), max, 1, na.rm = TRUE)
}
