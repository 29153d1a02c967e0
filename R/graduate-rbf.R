# The design is dense: limits on its columns, and on its size.
max_rbf_centres <- 400
max_rbf_entries <- 2e7

# By the number of axes, the centres that are tried along each.
rbf_ladders <- list(c(4, 6, 9, 13, 19, 28, 40), c(4, 7, 10, 14))

rbf_graduation <- new_graduation_method(
  "rbf", "Radial-basis network", axes = seq_along(rbf_ladders), bands = TRUE,
  account = c(
    "The rates are built from a sum of bell-shaped curves.",
    "This assumes no formula, and gives rates between cells too."
  )
)

#' Graduation by a radial-basis network
#'
#' Fits the log force as a straight line in each axis plus a weighted sum of Gaussian bells,
#' `exp(-(x - centre)^2 / (2 * sigma^2))`. On two axes the centres form a lattice and each bell is
#' the product of one per axis.
#'
#' The centres run from one end of an axis to the other, closer where events are many and where the
#' crude rates clearly bend. Each `sigma` is `width` times the mean distance to the neighbouring
#' centres. The bells' weights are shrunk by `lambda` times the sum of their squares, so the fit is
#' a penalised regression: it needs no training by gradient and no random start. REML chooses
#' `lambda` and the number of centres, up to 40 on one axis and 14 by 14 on two; the errors take
#' both as known.
#'
#' [predict()][predict.lexi_fit] also works between cells. Beyond the data the fit continues in a
#' straight line along each axis, at its mean slope over the last fifth of that axis.
#'
#' @param centres Whole number of at least 2, or one per axis, or `NULL` to choose. There may be 400
#'   bells in all, and 20 million bells times cells.
#' @param width Number from 0.25 to 4, the bells' width in distances between centres.
#' @param lambda Positive number, or `NULL` to choose it.
#' @inheritParams graduate_whittaker
#' @return A [`lexi_fit`][lexi_fit].
#' @references
#' Broomhead, D. S. and Lowe, D. (1988). Multivariable functional interpolation and adaptive
#' networks. *Complex Systems*, 2, 321-355.
#' @concept graduation
#' @examples
#' cells <- exposure(simulate_portfolio(50000, seed = 1), event = "death")
#' fit <- graduate_rbf(cells, centres = 6, lambda = 10)
#' predict(fit, data.frame(age = c(60, 60.5, 85)))
#' @export
graduate_rbf <- function(x, centres = NULL, width = 1, lambda = NULL, ..., family = "poisson",
                         reference = NULL, weights = NULL, response = "mu", level = 0.95) {
  check_dots_empty(...)
  recipe <- fit_recipe(rbf_graduation)
  check_number(centres, 2, max_rbf_centres, whole = TRUE, null = TRUE, size = rbf_graduation$axes)
  check_number(width, 0.25, 4)
  check_number(lambda, 0, open = TRUE, null = TRUE)
  family <- check_choice(family, c("poisson", "quasipoisson", "gaussian"))
  response <- check_response(response, family == "gaussian")
  weights <- split_weights(weights, family == "gaussian")
  graduate_grid <- function(grid) {
    check_enough_cells(grid, 3L)
    request <- grid_smoothing_request(
      grid, NULL, family, "reml", NULL, weights$scheme, response,
      covariance = TRUE
    )
    request$lambda <- as.numeric(lambda %||% NA)
    ladder <- rbf_ladder(grid, per_axis(centres, grid))
    network <- best_network(grid, ladder, width, request)
    model <- structure(network[c("bells", "coefficients", "covariance")], class = "lexi_rbf")
    estimate <- penalised_estimate(network, request, grid, response, model)
    counts <- vapply(network$bells, function(bells) length(bells$centre), 0)
    estimate$parameters <- c(estimate$parameters, name_per_axis(counts, "centres", grid))
    if (is.null(centres)) {
      estimate$notes <- c(estimate[["notes"]], "REML chose `centres`.")
      largest <- all(counts == ladder[[length(ladder)]]) && any(counts < lengths(grid$axes))
      if (largest && estimate$edf > 0.7 * prod(counts)) {
        estimate$cautions <- c(estimate[["cautions"]], paste(
          "The fit uses most of the largest network that is tried. Raise `centres`, or allow for",
          "overdispersion with `family`."
        ))
      }
    }
    # Least squares has already warned of the rates that it had to raise.
    if (family == "gaussian") estimate else judge_rates(estimate, grid)
  }
  fit_strata(x, recipe, graduate_grid, family, weights$cells)
}

#' @param grid Named list from `stratum_grid()`.
#' @param centres Numeric vector, one per axis, or `NULL`.
#' @return List of the numbers of centres to try, the fewest first.
#' @noRd
rbf_ladder <- function(grid, centres) {
  sizes <- unname(lengths(grid$axes))
  if (any(centres > sizes)) stop_argument(centres, "no more than the cells of the axis", "centres")
  ladder <- rbf_ladders[[length(sizes)]]
  ladder <- if (is.null(centres)) unique(lapply(ladder, pmin, sizes)) else list(centres)
  bells <- vapply(ladder, prod, 0)
  allowed <- bells <= max_rbf_centres & bells * prod(sizes) <= max_rbf_entries
  if (!any(allowed)) {
    stop_lexi(c(
      "{bells[1L]} bells on {format_count(prod(sizes))} cells are beyond the limit of
       {max_rbf_centres} bells and {format_count(max_rbf_entries)} bells times cells.",
      i = "Lower {.arg centres}, or use {.fn graduate_spline}."
    ), "limit")
  }
  ladder[allowed]
}

#' @inheritParams rbf_ladder
#' @param ladder List from `rbf_ladder()`.
#' @param width Number.
#' @param request Named list from `smoothing_request()`.
#' @return Named list, as from `solve_penalised()`, with the `bells` of each axis.
#' @noRd
best_network <- function(grid, ladder, width, request) {
  cells <- grid_cells(grid$axes)
  free <- length(cells) + 1L
  best <- NULL
  for (counts in ladder) {
    bells <- lapply(spread_knots(grid, counts), function(centre) {
      gaps <- diff(centre)
      list(centre = centre, sigma = width * (c(gaps[1L], gaps) + c(gaps, gaps[length(gaps)])) / 2)
    })
    design <- rbf_design(bells, cells)
    size <- ncol(design)
    network <- solve_penalised(
      sparse_rows(rep(1L, nrow(design)), t(design), size),
      list(sparse_rows(seq(free + 1L, size), 1, size)), list(rep(1, size - free)), request
    )
    # Each network has its own estimate of the dispersion, which the comparison must pay for.
    score <- network$reml + (sum(grid$observed) - free) * log(network$dispersion)
    network[c("bells", "score")] <- list(bells, if (network$status < 2L) score else Inf)
    if (is.null(best) || network$score < best$score - 1e-3) best <- network
    if (network$score > best$score + 20) break
  }
  best
}

#' @param bells Named list with, for each axis, the numeric vectors `centre` and `sigma`.
#' @param cells Data frame of axes.
#' @return Numeric matrix with a row per cell: a constant, each axis, then the bells.
#' @noRd
rbf_design <- function(bells, cells) {
  lines <- matrix(1, nrow(cells), 1L)
  product <- lines
  for (axis in names(bells)) {
    ends <- range(bells[[axis]]$centre)
    inside <- pmin(pmax(cells[[axis]], ends[1L]), ends[2L])
    own <- bell_heights(inside, bells[[axis]])
    # The last bells ripple, so a chord is a safer guide than the tangent.
    beyond <- cells[[axis]] - inside
    span <- diff(ends) / 5
    inner <- bell_heights(inside - sign(beyond) * span, bells[[axis]])
    own <- own + abs(beyond) / span * (own - inner)
    product <- product[, rep(seq_len(ncol(product)), each = ncol(own)), drop = FALSE] * c(own)
    lines <- cbind(lines, (cells[[axis]] - mean(ends)) / diff(ends))
  }
  cbind(lines, product)
}

#' @param values Numeric vector, places on an axis.
#' @param bells Named list of numeric vectors: `centre` and `sigma`.
#' @return Numeric matrix with a row per value and a column per bell.
#' @noRd
bell_heights <- function(values, bells) {
  distance <- outer(values, bells$centre, `-`) / rep(bells$sigma, each = length(values))
  # Far tails change nothing, and arithmetic on their tiny products is very slow.
  exp(-distance^2 / 2) * (abs(distance) < 9)
}

#' @export
extend_fit.lexi_rbf <- function(model, stratum_fit, cells, # nolint: object_name_linter.
                                log_reference) {
  design <- rbf_design(model$bells, cells)
  covariance <- diag(ncol(design))
  covariance[] <- model$covariance[cbind(
    c(abs(row(covariance) - col(covariance))) + 1L, c(pmin(row(covariance), col(covariance)))
  )]
  solution <- list(
    predictor = drop(design %*% model$coefficients),
    variance = rowSums((design %*% covariance) * design)
  )
  penalised_extension(solution, model, stratum_fit, cells, log_reference)
}
