average_graduation <- new_graduation_method(
  "average", axes = 1:2, bands = FALSE,
  titles = c(
    bcac = "BCAC moving average", stats::setNames(sprintf("Minimum-R%d moving average", 0:4), 0:4)
  ),
  account = c(
    "Each rate is a weighted average of the crude rates around it.",
    "This is simple to check by hand, and suits ample data."
  )
)

#' Graduation by weighted moving averages
#'
#' Replaces each crude rate by a weighted average of its neighbours.
#'
#' On one axis the weights leave any cubic unchanged and, among those that do, make the variance
#' of the graduated rates' differences of order `order` least. Order 0 is the minimum-R0 formula,
#' whose five terms are `(-3, 12, 17, 12, -3) / 35`; order 3 is Henderson's. These textbook weights
#' assume equal variances, as `weights = "equal"` does. By default the variance of a crude rate is
#' inversely proportional to its exposure. Next to a gap, the window takes the nearest cells that
#' have exposure.
#'
#' On two axes the average is that of the BCAC (Bureau commun d'assurances collectives): a half for
#' the cell and a sixteenth for each of its eight neighbours, rescaled over those that have
#' exposure. A cell with none copies the nearest average. `terms`, `order`, `degree` and `ends` do
#' not apply.
#'
#' Some weights are negative and some windows hold no event, so an average may not be positive. It
#' is then raised to the least positive rate, with a warning that names the cells. The errors are
#' those of the weighted sum, and leave out its bias; `edf` adds up each cell's weight on itself.
#'
#' @inheritParams graduate_whittaker
#' @param x A `lexi_experience` on one or two axes.
#' @param terms Odd whole number from 3 to 201, the cells in the window; `NULL` chooses up to 61.
#' @param order Whole number from 0 to 4, the `z` of the minimum-Rz formula.
#' @param degree Whole number from 0 to 3, the degree of the polynomials that are left unchanged.
#' @param ends String, the rule where the window would pass an end: `"shift"` moves it inside and
#'   keeps `degree`; `"linear"` cuts it and keeps only straight lines, which is steadier but
#'   biased where the rates curve; `"crude"` keeps the crude rates.
#' @param criterion String, how `terms` is chosen: `"aic"`, `"bic"` or `"gcv"`.
#' @param family String, the variance of the events: `"poisson"` or `"quasipoisson"`.
#' @param weights String, the precision of the crude rates: `"exposure"` (the default on one axis),
#'   `"equal"` (on two) or `"inverse_variance"`. Or a numeric vector with one per row of `x`, or a
#'   string that names such a column; 0 leaves a cell out.
#' @param response String, the crude rate that is averaged: `"mu"` (events over central exposure)
#'   or `"q"` (events over initial exposure).
#' @return A [`lexi_fit`][lexi_fit].
#' @references
#' Henderson, R. (1916). Note on graduation by adjusted average. *Transactions of the Actuarial
#' Society of America*, 17, 43-48.
#'
#' Planchet, F. (2023-2024). *Modèles de durée: méthodes de lissage et d'ajustement*. Course notes,
#' ressources-actuarielles.net. They give the BCAC's average.
#' @concept graduation
#' @concept BCAC
#' @examples
#' cells <- exposure(simulate_portfolio(50000, seed = 1), event = "death")
#' cells <- subset(cells, age %in% 45:75)
#' graduate_average(cells)
#' plot(graduate_average(cells, terms = 13, order = 3, weights = "equal"))
#' @export
graduate_average <- function(x, terms = NULL, order = 0, ..., degree = 3, ends = "shift",
                             criterion = "aic", family = "poisson", reference = NULL,
                             weights = NULL, response = "mu", level = 0.95) {
  check_dots_empty(...)
  recipe <- fit_recipe(average_graduation)
  check_number(order, 0, 4, whole = TRUE)
  check_number(degree, 0, 3, whole = TRUE)
  check_number(terms, max(3, degree + 1), 201, whole = TRUE, null = TRUE)
  if (isTRUE(terms %% 2 == 0)) stop_argument(terms, "odd", "terms", "The window is centred.")
  rule <- list(
    order = order, degree = degree, ends = check_choice(ends, c("shift", "linear", "crude"))
  )
  criterion <- check_criterion(criterion, candidate_criteria)
  overdispersed <- check_choice(family, c("poisson", "quasipoisson")) == "quasipoisson"
  response <- check_response(response, TRUE)
  x <- method_experience(x, average_graduation)
  surface <- length(frame_meta(x)$by) > 1L
  if (surface) check_bcac_arguments(terms, rule)
  weights <- split_weights(weights %||% if (surface) "equal", TRUE)
  graduate_grid <- function(grid) {
    precision <- least_squares_data(grid, weights$scheme, response)$size
    if (surface) {
      return(linear_estimate(bcac_rows(grid, precision), grid, response, overdispersed))
    }
    check_enough_cells(grid, terms %||% 5L, "Widen the range, or lower `terms`.")
    candidates <- lapply(terms %||% average_ladder(grid, degree), function(terms) {
      smoother <- average_rows(precision, terms, rule)
      try_candidate(c(
        linear_estimate(smoother, grid, response, overdispersed),
        list(parameters = c(terms = terms, order = order))
      ))
    })
    best_candidate(candidates, grid, criterion, "The number of terms", overdispersed)
  }
  fit_strata(x, recipe, graduate_grid, family, weights$cells, if (surface) "bcac" else paste(order))
}

#' @param terms Number or `NULL`.
#' @param rule Named list: `order`, `degree` and `ends`.
#' @return `NULL`, invisibly, if all are at their defaults.
#' @noRd
check_bcac_arguments <- function(terms, rule) {
  if (!is.null(terms) || rule$order != 0 || rule$degree != 3 || rule$ends != "shift") {
    stop_lexi(c(
      "On two axes the average is the BCAC's, which has no {.arg terms}, {.arg order},
       {.arg degree} or {.arg ends}.",
      i = "Leave them out, or move one axis to {.arg strata}."
    ), "argument")
  }
}

#' @param grid Named list from `stratum_grid()`.
#' @param degree Number.
#' @return Numeric vector, the windows worth trying.
#' @noRd
average_ladder <- function(grid, degree) {
  ladder <- c(3, 5, 7, 9, 11, 13, 15, 19, 23, 29, 37, 47, 61)
  ladder[ladder > degree + 1 & ladder <= sum(grid$observed)]
}

#' @param precision Numeric vector, one per cell; 0 marks an empty one.
#' @inheritParams check_bcac_arguments
#' @return Sparse rows, the weights of each cell's average.
#' @noRd
average_rows <- function(precision, terms, rule) {
  seen <- which(precision > 0)
  cells <- seq_along(precision)
  check_band(length(cells), 4 * terms)
  half <- (terms - 1) / 2
  # A window slides on once the cell that it would gain is nearer than the one that it would lose.
  turns <- (utils::head(seen, -terms) + utils::tail(seen, -terms)) / 2
  columns <- matrix(seen[outer(seq_len(terms), findInterval(cells, turns), "+")], terms)
  at_end <- cells - half < min(seen) | cells + half > max(seen)
  values <- vapply(cells, function(cell) {
    offsets <- columns[, cell] - cell
    used <- rep(TRUE, terms)
    degree <- rule$degree
    if (at_end[cell] && rule$ends == "crude" && any(offsets == 0)) {
      return(as.numeric(offsets == 0))
    }
    if (at_end[cell] && rule$ends != "shift") {
      used <- abs(offsets) <= max(half, sort(abs(offsets))[2L])
      degree <- min(degree, 1)
    }
    variance <- 1 / precision[columns[used, cell]]
    replace(numeric(terms), used, minimum_rz_weights(offsets[used], variance, rule$order, degree))
  }, numeric(terms))
  list(columns = columns, values = values, size = length(cells))
}

#' The weights that keep polynomials and give the least variance to differences of some order
#'
#' @param offsets Integer vector, the rising places of the window's cells from its target.
#' @param variance Numeric vector, that of each crude rate, up to a factor.
#' @param order,degree Whole numbers.
#' @return Numeric vector, a weight per offset.
#' @noRd
minimum_rz_weights <- function(offsets, variance, order, degree) {
  size <- length(offsets)
  spread <- sqrt(variance / min(variance))
  root <- if (order == 0) {
    diag(spread, size)
  } else {
    padding <- matrix(0, order, size)
    differences <- diff(rbind(padding, diag(size), padding), differences = order)
    middle <- pmin(pmax(seq_len(size + order) - order / 2, 1), size)
    qr.R(qr(differences * (spread[floor(middle)] + spread[ceiling(middle)]), tol = 0))
  }
  powers <- outer(offsets / max(abs(offsets)), 0:degree, "^")
  moments <- qr(backsolve(root, powers, transpose = TRUE), tol = 0)
  shortest <- backsolve(moments$qr, c(1, numeric(degree)), degree + 1L, transpose = TRUE)
  backsolve(root, qr.qy(moments, c(shortest, numeric(size - degree - 1L))))
}

#' @param grid Named list from `stratum_grid()`, on two axes.
#' @inheritParams average_rows
#' @return Sparse rows, the weights of each cell's average.
#' @noRd
bcac_rows <- function(grid, precision) {
  cells <- grid_cells(grid$axes)
  steps <- grid_cells(list(first = -1:1, second = -1:1))
  neighbours <- do.call(rbind, lapply(seq_len(9L), function(k) {
    cell_places(grid$axes, Map(`+`, cells, take_rows(steps, k)))
  }))
  inside <- !is.na(neighbours)
  columns <- neighbours <- replace(neighbours, !inside, 1L)
  values <- inside * c(1, 1, 1, 1, 8, 1, 1, 1, 1) * precision[c(columns)]
  # Cells with nothing around them copy a neighbour's average, working outwards from the data.
  done <- colSums(values) > 0
  while (!all(done)) {
    lone <- which(!done)
    ready <- inside[, lone, drop = FALSE] & done[c(neighbours[, lone])]
    source <- neighbours[cbind(max.col(t(ready), "first"), lone)][colSums(ready) > 0]
    lone <- lone[colSums(ready) > 0]
    columns[, lone] <- columns[, source]
    values[, lone] <- values[, source]
    done[lone] <- TRUE
  }
  list(columns = columns, values = values / rep(colSums(values), each = 9L), size = nrow(cells))
}
