candidate_criteria <- c("aic", "bic", "gcv")

#' Pick the best of some graduations of one grid, by their Poisson deviance and their freedom
#'
#' @param candidates List of estimates (see `fit_strata()`); a `lexigrad_error` stands for one that
#'   could not be made, and is raised if none could.
#' @param grid Named list from `stratum_grid()`.
#' @param criterion String, one of `candidate_criteria`.
#' @param what String that names what differs between them, to start a sentence.
#' @param overdispersed Flag: AIC and BIC divide the deviance by the dispersion of GCV's choice.
#' @return The best estimate, with its `search` and a note.
#' @noRd
best_candidate <- function(candidates, grid, criterion, what, overdispersed = FALSE) {
  failed <- vapply(candidates, inherits, NA, "error")
  if (all(failed)) stop(candidates[[1L]])
  candidates <- candidates[!failed]
  if (length(candidates) == 1L) {
    return(candidates[[1L]])
  }
  scores <- function(...) vapply(candidates, candidate_score, 0, grid, ...)
  dispersion <- if (overdispersed) count_dispersion(candidates[[which.min(scores("gcv"))]], grid)
  search <- list(vapply(candidates, `[[`, 0, "edf"), scores(criterion, dispersion %||% 1))
  best <- candidates[[which.min(search[[2L]])]]
  best$search <- new_frame(stats::setNames(search, c("edf", toupper(criterion))))
  best$notes <- c(best[["notes"]], sprintf("%s was chosen by %s.", what, toupper(criterion)))
  best
}

#' @param code Expression that makes an estimate.
#' @return Its value, or the error by which the data refused it.
#' @noRd
try_candidate <- function(code) {
  tryCatch(code, lexigrad_error_fit = identity)
}

#' @inheritParams best_candidate
#' @param estimate Named list with `log_mu` and `edf`.
#' @param dispersion Number.
#' @return Number, the criterion.
#' @noRd
candidate_score <- function(estimate, grid, criterion, dispersion = 1) {
  deviances <- grid$weights * poisson_deviance(grid$events, grid$central * exp(estimate$log_mu))
  deviance <- sum(deviances[grid$observed])
  cells <- sum(grid$observed)
  switch(criterion,
    aic = deviance / dispersion + 2 * estimate$edf,
    bic = deviance / dispersion + log(cells) * estimate$edf,
    gcv = if (cells - estimate$edf > 0.5) cells * deviance / (cells - estimate$edf)^2 else Inf
  )
}

#' @inheritParams candidate_score
#' @return Number, Pearson's dispersion, or 1 if no residual is left to measure it.
#' @noRd
count_dispersion <- function(estimate, grid) {
  if (sum(grid$observed) - estimate$edf < 0.5) {
    return(1)
  }
  estimate$grid <- grid
  max(pearson_dispersion(estimate), 1e-12, na.rm = TRUE)
}

#' @inheritParams candidate_score
#' @param extra Number, the parameters that were fitted outside the smoother.
#' @return `estimate`, whose `edf` and `leverage` count them.
#' @noRd
charge_freedom <- function(estimate, grid, extra) {
  edf <- min(estimate$edf + extra, sum(grid$observed))
  estimate$leverage <- estimate$leverage * edf / estimate$edf
  estimate$edf <- edf
  estimate
}
