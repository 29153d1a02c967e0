# The learner is this many times stiffer than the spline that REML would choose, so that a few
# hundred steps reach a good fit whatever the amount of data.
learner_stiffness <- 30

# See `guiding_lambda()`. A ratio to a reference bends less than rates do.
least_guiding_df <- 3.5
stiffest_guide <- c(rates = 1e4, ratio = 1e5)

# Squared loss keeps the rate above this share of its flat start.
least_rate_share <- 1e-3

# By the number of axes, the most intervals between knots along the main one.
most_boost_segments <- c(100, 40)

#' The spline that boosting adds up
#'
#' @param grid Named list from `stratum_grid()`.
#' @return Named list, with axes and cells in the order of `narrow_layout()`: `cells`; by axis,
#'   `centres` (where each coefficient acts) and `bases`; and the `design`, `penalties` and
#'   `spectrum` that `solve_penalised()` takes.
#' @noRd
boost_spline <- function(grid) {
  axes <- grid$axes
  events <- grid$events * grid$weights
  most <- min(max(ceiling(2.5 * sum(events)^0.25), 12), most_boost_segments[length(axes)])
  # On a surface, the axis along which rates change most gets the finer knots.
  rank <- match(names(axes), c("duration", "age", "entry_age"), 4L)
  main <- which.min(rank + 4L * (lengths(axes) <= 13L))
  knots <- lapply(seq_along(axes), function(k) {
    boost_knots(axes, k, if (k == main) most else 12L, events)
  })
  names(knots) <- names(axes)
  layout <- narrow_layout(lengths(axes), lengths(knots))
  knots <- knots[layout$axes]
  centres <- lapply(knots, function(knots) {
    first <- seq_len(length(knots) - 4L)
    (knots[first + 1L] + knots[first + 2L] + knots[first + 3L]) / 3
  })
  bases <- Map(bspline_rows, axes[layout$axes], knots)
  c(
    list(cells = layout$cells, centres = centres, bases = bases),
    list(design = Reduce(kronecker_rows, bases)), boost_penalties(centres)
  )
}

#' Knots are evenly spaced, except where rates are known to change fast: in infancy, and among the
#' early crowd of events along a duration
#'
#' @param axes Named list of a grid's axes.
#' @param k Integer, the axis.
#' @param segments Number of intervals between knots, before those of infancy.
#' @param events Numeric vector, one per cell.
#' @return Numeric vector, as from `even_knots()`.
#' @noRd
boost_knots <- function(axes, k, segments, events) {
  x <- axes[[k]]
  last <- x[length(x)]
  if (segments >= length(x) - 1L) {
    return(even_knots(x, length(x) - 1L))
  }
  if (names(axes)[k] == "duration") {
    counts <- c(rowsum(events, grid_cells(axes)[[k]]))
    share <- cumsum(counts / sum(counts) + 1 / length(x))
    even <- seq(share[1L], share[length(x)], length.out = segments + 1L)
    inner <- unique(round(stats::approx(share, x, even, rule = 2L)$y))
  } else if (names(axes)[k] == "age" && x[1L] == 0L) {
    inner <- c(0, 0.5, 1, 2, seq(4, last, length.out = segments))
  } else {
    return(even_knots(x, segments))
  }
  gaps <- diff(inner)
  c(x[1L] - gaps[1L] * 3:1, inner, last + gaps[length(gaps)] * 1:3)
}

#' @param centres List of numeric vectors: by axis, where each coefficient acts.
#' @return Named list: the `penalties` and their `spectrum`, as `solve_penalised()` takes them.
#' @noRd
boost_penalties <- function(centres) {
  rows <- lapply(centres, uneven_difference_rows, 2L)
  eigenvalues <- function(rows) c(0, 0, svd(dense_rows(rows), 0L, 0L)$d^2)
  list(penalties = tensor_rows(rows), spectrum = tensor_spectrum(rows, lapply(rows, eigenvalues)))
}

#' What the loss compares with the spline
#'
#' @inheritParams least_squares_data
#' @param spline Named list from `boost_spline()`.
#' @param poisson Flag: Poisson loss, or else squared.
#' @return Named list: `poisson`, and `response` and `size` in the spline's order of cells.
#' @noRd
boost_data <- function(grid, spline, poisson, scheme = "exposure") {
  data <- if (poisson) poisson_data(grid) else least_squares_data(grid, scheme)
  list(poisson = poisson, response = data$response[spline$cells], size = data$size[spline$cells])
}

#' Fit the spline in one go and without a shape
#'
#' @param spline Named list from `boost_spline()`.
#' @param data Named list from `boost_data()`.
#' @param family String.
#' @param df Number, the degrees of freedom to reach; `NULL` leaves them to REML.
#' @param lenient Flag: return `NULL` in place of an error.
#' @return Named list, as from `solve_penalised()`.
#' @noRd
boost_pilot <- function(spline, data, family, df = NULL, lenient = FALSE) {
  request <- smoothing_request(data, rep(NA, length(spline$bases)), family, edf = df)
  pilot <- solve_penalised(spline$design, spline$penalties, spline$spectrum, request)
  if (lenient && pilot$status > 1L) {
    return(NULL)
  }
  if (pilot$status == 4L) {
    stop_lexi(c(
      "No learner has a {.arg df} of {df}.",
      i = "It must lie between {2^length(spline$bases)} and the number of splines that the data
           determine, at most {spline$design$size}."
    ), "argument")
  }
  if (pilot$status > 1L) {
    stop_lexi(c(
      "The data do not determine finite rates.",
      i = "The events are too few, or all lie at one edge: pool strata, or widen the study."
    ), "fit")
  }
  pilot
}

#' The weak learner, as the compiled code takes it
#'
#' @inheritParams boost_pilot
#' @param grid Named list from `stratum_grid()`.
#' @param shape Named list from `parse_shape()`.
#' @param lambda Numeric vector, the weight of each penalty.
#' @param shrinkage Number.
#' @return Named list.
#' @noRd
boost_learner <- function(grid, spline, data, shape, lambda, shrinkage) {
  bases <- spline$bases
  total <- if (data$poisson) sum(data$response) else sum(data$size * data$response)
  start <- if (data$poisson) log(total / sum(data$size)) else total / sum(data$size)
  log_base <- if (grid$has_reference) grid$log_reference
  list(
    slow = Reduce(kronecker_rows, bases[-length(bases)], difference_rows(1L, 0L)),
    fast = bases[[length(bases)]], penalties = spline$penalties, lambda = lambda,
    unpenalised = 2L^length(bases), shrinkage = shrinkage, start = start,
    constraints = c(
      boost_constraints(spline, data, shape, log_base, start),
      if (!data$poisson) spline_floor(bases, least_rate_share * start)
    )
  )
}

#' Constraints that keep a spline above a floor
#'
#' The outermost coefficients lie beyond the data, and a steep edge needs them negative: along the
#' first axis, the values at its ends stand in for them.
#'
#' @param bases List of sparse rows, one per axis.
#' @param floor Number.
#' @return List, as from `shape_constraints()`.
#' @noRd
spline_floor <- function(bases, floor) {
  size <- bases[[1L]]$size
  values <- bases[[1L]]$values
  blocks <- list(
    sparse_rows(2:(size - 1L), 1, size),
    sparse_rows(c(1L, size - 2L), cbind(values[1:3, 1L], values[2:4, ncol(values)]), size)
  )
  lapply(blocks, function(rows) {
    rows <- Reduce(kronecker_rows, lapply(bases[-1L], identity_rows), rows)
    c(rows, list(bounds = rep(floor, ncol(rows$values))))
  })
}

#' The shape as constraints on the spline's coefficients
#'
#' A spline has the shape of its coefficients. With a reference they bear on the spline together
#' with the reference's smooth trend, and never rule out the start, a constant ratio to it.
#'
#' @inheritParams boost_pilot
#' @param shape Named list from `parse_shape()`.
#' @param log_base Numeric vector per cell, the logarithm of the reference; or `NULL`.
#' @param start Number, the flat predictor.
#' @return List, as from `shape_constraints()`.
#' @noRd
boost_constraints <- function(spline, data, shape, log_base, start) {
  constraints <- shape_constraints(shape[names(spline$centres)], spline$centres)
  if (is.null(log_base) || !length(constraints)) {
    return(constraints)
  }
  stiffness <- rep(3 * length(log_base) / spline$design$size, length(spline$bases))
  even <- list(response = log_base[spline$cells], size = rep(1, length(log_base)))
  request <- smoothing_request(even, stiffness, "gaussian", dispersion = 1)
  trend <- check_smoothing(
    solve_penalised(spline$design, spline$penalties, spline$spectrum, request)
  )$coefficients
  lapply(constraints, function(rows) {
    if (data$poisson) {
      rows$bounds <- pmin(-multiply_rows(rows, trend), 0)
    } else {
      base <- matrix(trend[rows$columns], nrow(rows$columns))
      rows$values <- rows$values * exp(base - rep(colMeans(base), each = nrow(base)))
      rows$bounds <- pmin(start * colSums(rows$values), 0)
    }
    rows
  })
}

#' @param rows Sparse rows.
#' @param x Numeric vector, one per column.
#' @return Numeric vector, their product.
#' @noRd
multiply_rows <- function(rows, x) {
  .colSums(rows$values * x[c(rows$columns)], nrow(rows$values), ncol(rows$values))
}

#' The penalties of the single spline that guides boosting
#'
#' On thin data REML often settles on a straight line, which no real table is. So a penalty is
#' lowered until its axis has a few degrees of freedom, unless that would allow more bending than
#' tables show.
#'
#' @param spline Named list from `boost_spline()`.
#' @param pilot Named list from `boost_pilot()`.
#' @param stiffest Number, the penalty on the second differences of cells that tables allow.
#' @return Numeric vector, one per axis.
#' @noRd
guiding_lambda <- function(spline, pilot, stiffest) {
  bases <- spline$bases
  cells <- lapply(bases, function(rows) seq_len(ncol(rows$values)))
  limits <- vapply(seq_along(bases), function(k) {
    margin <- rowSums(lines_along(pilot$weight, cells, names(cells)[k]))
    shares <- crossprod(dense_rows(bases[[k]]), margin)
    # With weights w, second differences leave about 1 + sum((w / lambda)^(1/4)) / sqrt(8) df.
    by_freedom <- (sum(shares^0.25) / sqrt(8) / (least_guiding_df - 1))^4
    spacing <- diff(range(spline$centres[[k]])) / (length(shares) - 1)
    max(by_freedom, stiffest / spacing^3) * length(shares) / spline$design$size
  }, 0)
  pmin.int(pilot$lambda, limits)
}
