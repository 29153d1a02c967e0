#' @importFrom generics refit
#' @export
generics::refit

#' Graduate other data the same way, or draw new events from a fit
#'
#' `refit()` calls the fit's method again with the arguments that it was given. What was chosen
#' from the data is chosen again, under the method's `seed` if it was given one. `simulate()` draws
#' events around the graduated rates on the same exposure, with the fit's family and overdispersion.
#' Together they make a parametric bootstrap.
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
  with_seed(seed, lapply(seq_len(nsim), function(draw) {
    events <- unlist(Map(family$draw, object$parts, expected))[rows]
    new_experience(with_events(columns, events, object$family), meta)
  }))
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
