max_everett_cells <- 2000L

# The share of a pivot's events that the rates may miss, beyond chance, without a warning.
max_pivot_error <- 0.01

everett_graduation <- new_graduation_method(
  "everett", axes = 1L, bands = TRUE,
  titles = c(karup_king = "Karup-King interpolation", everett = "Everett interpolation"),
  account = c(
    "Rates at single ages are interpolated between those of the bands.",
    "This is the classical treatment of grouped ages, and suits ample data."
  )
)

#' Everett's and Karup-King's interpolation of grouped ages
#'
#' Passes from the crude rates of age bands to single ages by Everett's four-point formula, whose
#' cubic arcs join with equal slopes.
#'
#' Each band's crude rate is a pivot at its middle age; an open band's stands at the centre of its
#' exposure. With `s` the position between two pivots and `d2` a pivot's central second difference,
#' each of the two contributes `s * rate + ((3 l - 1/2) s^2 + (1/2 - 2 l) s^3) * d2`, where `l` is
#' `smoothing`. At `l = 0`, Karup-King's formula, the curve passes through the pivots and keeps any
#' quadratic. Slopes and differences come from the parabola through three neighbouring pivots,
#' which also serves for bands of unequal width, and is continued past the first and last.
#'
#' This fills in ages and hardly smooths: Karup-King spends a degree of freedom on every band. A
#' rate that is not positive is raised to the least positive one, with a warning.
#' Another warning says where the rates miss a band's events by more than chance and 1%.
#' [graduate_whittaker()] and [graduate_spline()] take bands too, and allow for how rates and
#' exposure vary within them.
#'
#' @inheritParams graduate_average
#' @param x A `lexi_experience` on one axis, of at most 2,000 cells, in bands or not.
#' @param smoothing Number from 0 to 0.25, Everett's `l`.
#' @param width Whole number, the cells pooled into each pivot, counted from the first, when `x` is
#'   not in bands; `NULL` pools five.
#' @param weights Numeric vector with a weight per row of `x`, a string that names such a column,
#'   or `NULL`. They weigh the cells that are pooled, and 0 leaves a cell or a band out.
#' @return A [`lexi_fit`][lexi_fit].
#' @references
#' Planchet, F. (2023-2024). *Modèles de durée: méthodes de lissage et d'ajustement*. Course notes,
#' ressources-actuarielles.net. Section 2.2.1 gives both formulas.
#' @concept graduation
#' @concept abridged life table
#' @examples
#' bands <- data.frame(
#'   age = seq(50, 75, 5), events = c(40, 61, 85, 110, 128, 119),
#'   central = c(9800, 9100, 7900, 6200, 4300, 2400)
#' )
#' fit <- graduate_everett(as_experience(bands, "age", width = 5))
#' head(as.data.frame(fit))
#' @export
graduate_everett <- function(x, smoothing = 0, ..., width = NULL, reference = NULL, weights = NULL,
                             response = "mu", level = 0.95) {
  check_dots_empty(...)
  recipe <- fit_recipe(everett_graduation)
  check_number(smoothing, 0, 0.25)
  check_number(width, 1, max_everett_cells, whole = TRUE, null = TRUE)
  x <- method_experience(x, everett_graduation)
  if (has_bands(x) && !is.null(width)) {
    stop_argument(width, "NULL when `x` is in bands", "width")
  }
  response <- check_response(response, TRUE)
  graduate_grid <- function(grid) {
    if (length(grid$events) > max_everett_cells) {
      stop_lexi(c(
        "Interpolation takes at most {format_count(max_everett_cells)} cells.",
        i = "Use {.fn graduate_spline}."
      ), "limit")
    }
    # A pivot is its band's plain crude rate, whatever the curve does within the band.
    if (has_bands(x)) grid <- scale_band_exposure(grid, band_factors(grid, grid$log_reference))
    pivots <- everett_pivots(grid, width %||% 5, response)
    weights <- everett_weights(pivots$at, seq_along(grid$events), smoothing) %*% pivots$pooling
    smoother <- sparse_rows(rep(1L, nrow(weights)), t(weights), ncol(weights))
    estimate <- linear_estimate(smoother, grid, response)
    estimate$cautions <- c(estimate[["cautions"]], pivot_caution(estimate$log_mu, grid, pivots))
    c(estimate, list(parameters = c(smoothing = smoothing)))
  }
  variant <- if (smoothing == 0) "karup_king" else "everett"
  fit_strata(x, recipe, graduate_grid, "poisson", weights, variant)
}

#' @param grid Named list from `stratum_grid()`.
#' @param width Number, the cells to pool if there are no bands.
#' @param response String, a name in `rate_scales`.
#' @return Named list: `at`, the rising places of the pivots among the cells, and `pooling`, a
#'   matrix with a row per pivot of the weights of the crude rates in it.
#' @noRd
everett_pivots <- function(grid, width, response) {
  seen <- which(grid$observed)
  bands <- grid[["bands"]]
  if (is.null(bands)) {
    group <- (seen - 1L) %/% width
    at <- as.vector(tapply(seen, group, mean))
  } else {
    group <- seen
    share <- ifelse(is.na(bands$width[bands$band]), bands$share, 1 / bands$width[bands$band])
    at <- rowsum(share * bands$place, bands$band)[match(seen, bands$holder)]
  }
  if (length(at) < 3L) {
    stop_lexi(c(
      "Too few cells: they make {length(at)} pivot{?s}, and interpolation needs 3.",
      i = "Widen the range, or use narrower bands or a smaller {.arg width}."
    ), "data")
  }
  data <- least_squares_data(grid, "exposure", response)
  pooling <- matrix(0, length(at), length(grid$events))
  pooling[cbind(match(group, unique(group)), seen)] <- (data$size * data$base)[seen]
  list(at = at, pooling = pooling / rowSums(pooling))
}

#' A crude rate is not the rate at the middle of a wide band, or of one whose exposure falls away
#'
#' @param log_mu Numeric vector, the interpolated log force.
#' @inheritParams everett_pivots
#' @param pivots Named list from `everett_pivots()`.
#' @return String if the rates clearly miss the events of a closed band or group, or `NULL`.
#' @noRd
pivot_caution <- function(log_mu, grid, pivots) {
  pooled <- pivots$pooling > 0
  bands <- grid[["bands"]]
  if (!is.null(bands)) {
    grid <- scale_band_exposure(grid, band_factors(grid, log_mu))
    pooled[, bands$holder[is.na(bands$width)]] <- FALSE
  }
  events <- drop(pooled %*% grid$events)
  expected <- drop(pooled %*% (grid$central * exp(log_mu)))
  missed <- abs(expected - events) > pmax(max_pivot_error * events, 4 * sqrt(expected + 1))
  if (any(missed)) {
    sprintf(paste(
      "The interpolated rates miss the events around %s by more than chance. Use",
      "graduate_spline(), which allows for how rates and exposure vary within a band."
    ), name_cells(grid, round(pivots$at[missed])))
  }
}

#' Everett's formula in its Hermite form, which also holds for unequal steps
#'
#' @param at Numeric vector, the rising places of three or more pivots.
#' @param places Numeric vector, where values are wanted.
#' @param smoothing Number, Everett's `l`.
#' @return Numeric matrix with a row per place and a column per pivot.
#' @noRd
everett_weights <- function(at, places, smoothing) {
  count <- length(at)
  steps <- diff(at)
  chords <- diff(diag(count)) / steps
  left <- pmin(pmax(seq_len(count) - 1L, 1L), count - 2L)
  bends <- (diff(chords) / diff(at, 2L))[left, , drop = FALSE]
  slopes <- chords[left, ] + bends * (2 * at - at[left] - at[left + 1L])
  values <- diag(count) + 2 * smoothing * steps[left] * steps[left + 1L] * bends
  inside <- pmin(pmax(places, at[1L]), at[count])
  k <- findInterval(inside, at, all.inside = TRUE)
  s <- (inside - at[k]) / steps[k]
  end <- ifelse(places < at[1L], 1L, count)
  beyond <- places - inside
  (1 - s)^2 * ((1 + 2 * s) * values[k, ] + s * steps[k] * slopes[k, ]) +
    s^2 * ((3 - 2 * s) * values[k + 1L, ] - (1 - s) * steps[k] * slopes[k + 1L, ]) +
    beyond * (slopes[end, ] + beyond * bends[end, ])
}
