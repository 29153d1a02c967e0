#' @importFrom generics refit
#' @export
generics::refit

#' Graduate other data the same way, or draw new events from a fit
#'
#' `refit()` calls the fit's method again with the arguments that it was given. What was chosen
#' from the data is chosen again, under the method's `seed` if it was given one. `simulate()` draws
#' events around the graduated rates on the same exposure, with the fit's family and overdispersion.
#' Where events bunch within their periods (see [lexi_timing]) they are binomial on the same initial
#' exposure. Together the two make a parametric bootstrap.
#'
#' @param object A `lexi_fit`.
#' @param x A `lexi_experience`, or `NULL` for the fit's own.
#' @param ... For `refit()`, named arguments of the method that replace the original ones.
#' @param nsim Whole number of draws.
#' @param seed Whole number, or `NULL` to use the current random numbers.
#' @return `refit()` returns a `lexi_fit`. `simulate()` returns a list of `nsim` experiences.
#' @examples
#' cells <- exposure(simulate_portfolio(20000, seed = 1), event = "death")
#' fit <- graduate_whittaker(cells, lambda = 1000)
#' refit(fit, simulate(fit, seed = 1)[[1]])
#' refit(fit, lambda = 10)
#' @export
refit.lexi_fit <- function(object, x = NULL, ...) {
  arguments <- check_fit(object)$recipe$arguments
  x <- x %||% object$experience
  changes <- list(...)
  if (length(changes) && !rlang::is_named(changes)) {
    stop_lexi(c("Arguments after {.arg x} need names.", i = "Write {.code order = 3}."), "argument")
  }
  if (is.numeric(arguments[["weights"]]) && !"weights" %in% names(changes)) {
    cells <- method_experience(x, graduation_method(object$method))
    arguments$weights <- carry_weights(arguments$weights, object$experience, cells)
  }
  arguments[names(changes)] <- changes
  # Passing names keeps the data out of the call that an error shows.
  arguments <- c(list(x = x), arguments)
  call <- rlang::call2(object$recipe$fun, !!!rlang::syms(rlang::set_names(names(arguments))))
  eval(call, arguments, environment(refit.lexi_fit))
}

#' @param weights Numeric vector, one per row of `old`.
#' @param old,new Two `lexi_experience`s.
#' @return Numeric vector, the weight of the same cell for each row of `new`.
#' @noRd
carry_weights <- function(weights, old, new) {
  meta <- frame_meta(old)
  rows <- match_rows(new, old, check_columns(c(meta$strata, meta$by), new, "x"))
  check_rows(is.na(rows), "The fit has no weight for cells of `x`", "Pass `weights` again.")
  weights[rows]
}

#' @rdname refit.lexi_fit
#' @importFrom stats simulate
#' @export
simulate.lexi_fit <- function(object, nsim = 1, seed = NULL, ...) {
  check_dots_empty(...)
  check_number(nsim, 1, 1e6, whole = TRUE)
  meta <- check_fit(object)$meta
  family <- fit_families[[object$family]]
  expected <- lapply(object$parts, family$expected)
  x <- object$experience
  rows <- experience_places(object)
  # Amounts are not modelled, so a draw has none.
  columns <- .subset(x, setdiff(names(x), amount_measures))
  redraw_uneven <- uneven_sampler(object, rows)
  with_seed(seed, lapply(seq_len(nsim), function(draw) {
    events <- unlist(Map(family$draw, object$parts, expected))[rows]
    new_experience(redraw_uneven(with_events(columns, events, object$family)), meta)
  }))
}

#' In an uneven cell each life has its event or not, and events keep their place in the period
#'
#' @param fit A `lexi_fit`.
#' @param rows Integer vector from `experience_places()`.
#' @return Function of the columns of a simulated experience, that draws those cells again.
#' @noRd
uneven_sampler <- function(fit, rows) {
  family <- fit_families[[fit$family]]
  cells <- take_rows(stack_frames(lapply(fit$parts, function(stratum_fit) {
    grid <- stratum_fit$grid
    expected <- poisson_family$expected(stratum_fit)
    scatter <- pmax(family$variance(stratum_fit, expected) / expected, 1)
    list(
      uneven = grid[["uneven"]] %||% logical(length(expected)),
      q = -expm1(-expected / given_exposure(grid)),
      scatter = rep_len(scatter * stratum_fit$dispersion, length(expected))
    )
  })), rows)
  uneven <- which(cells$uneven)
  if (!length(uneven)) {
    return(identity)
  }
  x <- take_rows(.subset(fit$experience, count_measures), uneven)
  left <- x$initial - x$central
  left <- ifelse(x$events > 0, left / x$events, sum(left) / sum(x$events))
  function(columns) {
    events <- draw_binomial(x$initial, cells$q[uneven], cells$scatter[uneven])
    columns$events[uneven] <- events
    columns$initial[uneven] <- x$initial
    columns$central[uneven] <- pmax(x$initial - events * left, x$initial / 1000)
    columns
  }
}

#' @param initial,q Numeric vectors: the lives, whole or not, and their probability.
#' @param scatter Numeric vector, the ratio of the variance to the binomial one.
#' @return Numeric vector of random counts, beta-binomial where `scatter` is above 1.
#' @noRd
draw_binomial <- function(initial, q, scatter) {
  lives <- ceiling(initial - 1e-9)
  q <- q * pmin(initial / lives, 1)
  size <- (lives - 1) / (scatter - 1) - 1
  wide <- which(scatter > 1 & size > 0)
  q[wide] <- stats::rbeta(length(wide), (q * size)[wide], ((1 - q) * size)[wide])
  as.numeric(stats::rbinom(length(q), lives, q))
}

#' Draw a grid's events again
#'
#' @param grid Named list from `stratum_grid()`.
#' @inheritParams draw_counts
#' @return `grid` with other events, which in uneven cells vary as their information says.
#' @noRd
redraw_grid <- function(grid, expected, dispersion = 1) {
  information <- cell_information(grid)
  drawn <- with_events(grid, draw_counts(expected * information, dispersion) / information)
  uneven <- which(grid[["uneven"]] %||% FALSE)
  mu <- pmax(drawn$events / drawn$central, 1e-9)[uneven]
  drawn$initial[uneven] <- drawn$central[uneven] * mu / -expm1(-mu)
  drawn
}

#' Put other events on the same exposure
#'
#' @param cells Named list with `events`, `central` and `initial`: a grid or an experience.
#' @param events Numeric vector.
#' @param family String. A binomial keeps its initial exposure, and the others their central one.
#' @return `cells`, with initial exposure still above central by what the events carry forward.
#' @noRd
with_events <- function(cells, events, family = "poisson") {
  if (family != "binomial") {
    carried <- (cells$initial - cells$central) / cells$events
    cells$initial <- cells$central + events * ifelse(cells$events > 0, carried, 0.5)
  }
  cells$initial <- pmax(cells$initial, events)
  cells$events <- events
  cells
}

#' Refit for the rates alone, as resampling does many times
#'
#' @param fit A `lexi_fit`.
#' @param x A `lexi_experience`.
#' @return A `lexi_fit` without resampled intervals, or the `lexigrad_error` that refused one. The
#'   method's cautions are not repeated.
#' @noRd
try_refit <- function(fit, x) {
  # The fit's own seed would give every resample the same random numbers.
  changes <- list(level = NULL, seed = NULL)
  changes <- changes[names(changes) %in% names(fit$recipe$arguments)]
  tryCatch(
    suppressMessages(
      suppressWarnings(rlang::exec(refit, fit, x, !!!changes), classes = "lexigrad_warning"),
      classes = "lexigrad_message"
    ),
    lexigrad_error = identity
  )
}
