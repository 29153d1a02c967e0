thinning_folds <- 5L

# The bootstrap draws around a fit with this many times the steps, and so with some 2.5 times the
# degrees of freedom: about what the intervals need to cover real tables.
rougher_truth <- 50

#' Boost other events on the same exposure, in threads
#'
#' @inheritParams run_boosting
#' @param samples List of named lists from `boost_data()`.
#' @return Numeric matrix of coefficients: a column for each mark of each sample in turn.
#' @noRd
boost_samples <- function(request, samples, marks) {
  coefficients <- boost_samples_cpp(request$learner, samples, marks, thread_count())
  matrix(coefficients, request$spline$design$size)
}

#' @param spline Named list from `boost_spline()`.
#' @return Function of a numeric vector of coefficients that returns the spline at its cells.
#' @noRd
spline_evaluator <- function(spline) {
  bases <- lapply(spline$bases, function(rows) t(dense_rows(rows)))
  function(values) {
    # Each turn evaluates the slowest axis and makes it the fastest.
    for (basis in bases) values <- t(matrix(values, ncol = nrow(basis)) %*% basis)
    c(values)
  }
}

#' The same smoothing in at most 100 steps
#'
#' Once the unpenalised trend is fitted, only the steps' total length over the penalty matters.
#'
#' @inheritParams boost_errors
#' @return `request` with another learner, and its `steps`.
#' @noRd
hasten_boosting <- function(request, steps) {
  total <- steps * request$learner$shrinkage
  shorter <- min(total, 25)
  request$steps <- min(steps, ceiling(4 * shorter))
  request$learner$lambda <- request$learner$lambda * shorter / total
  request$learner$shrinkage <- shorter / request$steps
  request
}

#' Errors of boosting, from events drawn around a rougher fit
#'
#' Draws around the fit itself would hide what smoothing misses.
#'
#' @inheritParams run_boosting
#' @param steps Number, the steps of the fit.
#' @param resamples Number of draws, possibly 0.
#' @return Numeric vector, the standard error of each cell's log force; `NA` without draws.
#' @noRd
boost_errors <- function(request, steps, resamples) {
  grid <- request$grid
  if (!resamples) {
    return(rep(NA_real_, length(grid$events)))
  }
  longer <- max(rougher_truth * max(steps, request$guide$steps), 10 / request$learner$shrinkage)
  rougher <- hasten_boosting(request, longer)
  truth <- boost_log_rates(request, run_boosting(rougher, rougher$steps)$predictor)
  request <- hasten_boosting(request, steps)
  expected <- grid$central * exp(truth)
  evaluate <- spline_evaluator(request$spline)
  # A batch takes little memory, and so little time that an interrupt is soon heard.
  batch <- max(thread_count(), 5e5 %/% length(truth))
  squares <- solved <- 0
  for (draws in split(seq_len(resamples), (seq_len(resamples) - 1L) %/% batch)) {
    samples <- lapply(draws, function(draw) {
      drawn <- redraw_grid(grid, expected, request$dispersion)
      boost_data(drawn, request$spline, request$data$poisson, request$scheme)
    })
    fits <- boost_samples(request, samples, request$steps)
    for (k in which(!is.na(fits[1L, ]))) {
      squares <- squares + (boost_log_rates(request, evaluate(fits[, k])) - truth)^2
      solved <- solved + 1
    }
  }
  check_boosting(solved >= 0.9 * resamples)
  sqrt(squares / solved)
}

#' Cross-validation on thinned counts
#'
#' @inheritParams run_boosting
#' @return Numeric vector: at each mark, the Poisson deviance of the events that were held out.
#' @noRd
thinned_loss <- function(request, marks) {
  grid <- request$grid
  expected <- grid$central * exp(request$free$log_mu)
  dispersion <- list(expected = expected, ratio = ifelse(expected > 0, request$dispersion, 1))
  folds <- deal_events(grid$events, dispersion, thinning_folds)
  # Scaling the rest up to the whole keeps the learner as stiff as it is on the data.
  samples <- lapply(folds, function(fold) {
    grid$events <- pmax(grid$events - fold, 0) / (1 - 1 / thinning_folds)
    boost_data(grid, request$spline, request$data$poisson, request$scheme)
  })
  fits <- boost_samples(request, samples, marks)
  evaluate <- spline_evaluator(request$spline)
  seen <- grid$observed
  losses <- vapply(seq_len(ncol(fits)), function(k) {
    expected <- grid$central * exp(boost_log_rates(request, evaluate(fits[, k]))) / thinning_folds
    held_out <- folds[[(k - 1L) %/% length(marks) + 1L]]
    sum(grid$weights[seen] * poisson_deviance(held_out[seen], expected[seen]))
  }, 0)
  losses <- rowSums(matrix(losses, length(marks)))
  check_boosting(any(is.finite(losses)))
  losses
}
