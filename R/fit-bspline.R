#' Equally spaced knots of a cubic B-spline basis, running three knots past each end
#'
#' Differences of the coefficients are then proportional to derivatives, as P-splines need.
#'
#' @param x Numeric vector with at least two distinct values; its range gives the boundary knots.
#' @param segments Integer, the intervals between them. The basis has `segments + 3` functions.
#' @return Numeric vector of `segments + 7` knots.
#' @noRd
even_knots <- function(x, segments) {
  knots <- min(x) + (max(x) - min(x)) * seq(-3L, segments + 3L) / segments
  knots[segments + 4L] <- max(x)
  knots
}

#' Cubic B-splines, continued as straight lines beyond the boundary knots
#'
#' @param x Numeric vector of finite values.
#' @param knots Numeric vector, the whole rising sequence as [splines::splineDesign()] takes it:
#'   the fourth from each end are the boundary knots, and knots may repeat.
#' @param derivative Integer from 0 to 3.
#' @return Sparse rows: one per `x`, of four entries, in `length(knots) - 4` columns.
#' @noRd
bspline_rows <- function(x, knots, derivative = 0L) {
  size <- length(knots) - 4L
  inside <- pmin.int(pmax.int(x, knots[4L]), knots[size + 1L])
  span <- pmin.int(findInterval(inside, knots), sum(knots < knots[size + 1L]))
  values <- bspline_values(inside, knots, span, derivative)
  out <- which(x != inside)
  if (length(out) > 0L && derivative == 0L) {
    slope <- bspline_values(inside[out], knots, span[out], 1L)
    values[, out] <- values[, out] + slope * rep(x[out] - inside[out], each = 4L)
  } else if (derivative > 1L) {
    values[, out] <- 0
  }
  sparse_rows(span - 3L, values, size)
}

#' The Cox-de Boor recursion, whose last `derivative` stages differentiate
#'
#' @param x,knots Numeric vectors.
#' @param span Integer vector: each `x` lies between the distinct knots `span` and `span + 1`.
#' @param derivative Integer.
#' @return Numeric matrix with a column per `x`: the four B-splines that do not vanish there.
#' @noRd
bspline_values <- function(x, knots, span, derivative) {
  values <- matrix(0, 4L, length(x))
  values[1L, ] <- 1
  for (degree in 1:3) {
    differentiate <- degree > 3L - derivative
    carried <- 0
    for (k in seq_len(degree)) {
      left <- knots[span + k - degree]
      right <- knots[span + k]
      share <- values[k, ] / (right - left)
      values[k, ] <- carried + share * (if (differentiate) -degree else right - x)
      carried <- share * (if (differentiate) degree else x - left)
    }
    values[degree + 1L, ] <- carried
  }
  values
}
