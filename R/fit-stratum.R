cell_fields <- c("log_mu", "se", "leverage", "mu_lower", "mu_upper")
required_fields <- c("log_mu", "se", "edf")

#' The record of one stratum's fit, a `stratum_fit`; a `lexi_fit` keeps a list of them in `parts`
#'
#' @param grid Named list from `stratum_grid()`.
#' @param estimate Named list, what a method makes of the grid. It must have:
#'   * `log_mu`, `se`: numeric vectors, one per cell; `edf`: number.
#'
#'   It may have:
#'   * `leverage`: numeric vector, each cell's share of `edf`; by default equal shares;
#'   * `mu_lower`, `mu_upper`: numeric vectors, an interval that `se` does not give;
#'   * `columns`: named list of more vectors with a value per cell;
#'   * `dispersion`: number by which the variance of events was scaled; by default 1;
#'   * `jumps`: list of fitted `new_site()`s, whose effects `log_mu` includes; `suspects`: list of
#'     those that are likely, but were not kept;
#'   * `decided`: any value, which a grid in bands hands back under that name as its rates settle;
#'   * `size`: number, of a negative binomial;
#'   * `parameters`, `parameter_se`: named numeric vectors;
#'   * `search`: data frame of `edf`, a score named after the criterion, and optionally `group`;
#'   * `notes`: sentences on what was done;
#'   * `cautions`: sentences on why a number may be wrong, each of which also warns;
#'   * `model`: classed plain data for `extend_fit()` and `model_plots()`.
#' @return `estimate` with its `grid`, and defaults for what it left out.
#' @noRd
new_stratum_fit <- function(grid, estimate) {
  check_estimate(estimate, length(grid$events))
  mu <- exp(estimate$log_mu)
  unusable <- !is.finite(mu) | mu <= 0
  if (any(unusable)) {
    stop_lexi(c(
      "The method gives no finite, positive rate at {name_cells(grid, unusable)}.",
      i = "Smooth more, or keep to the cells that have events with {.fn subset}."
    ), "fit")
  }
  estimate$grid <- grid
  estimate$cautions <- c(bridging_caution(grid), estimate[["cautions"]])
  estimate$dispersion <- estimate[["dispersion"]] %||% 1
  if (is.null(estimate[["leverage"]])) {
    estimate$leverage <- grid$observed * estimate$edf / sum(grid$observed)
  }
  estimate
}

#' Catch a method that breaks the contract, before R recycles its values over the wrong cells
#'
#' @inheritParams new_stratum_fit
#' @param cells Integer, the number of cells of the grid.
#' @return `NULL`, invisibly.
#' @noRd
check_estimate <- function(estimate, cells) {
  sizes <- lengths(c(estimate[cell_fields], estimate[["columns"]]))
  faulty <- c(
    required_fields[lengths(estimate[required_fields]) == 0L],
    names(sizes)[sizes > 0L & sizes != cells], if (length(estimate[["edf"]]) > 1L) "edf"
  )
  if (length(faulty)) {
    stop_lexi(c(
      "The method's estimate has {.field {faulty}} missing or of the wrong length.",
      i = "This is a fault in the method, not in the data: please report it."
    ), "fit")
  }
}

#' @param log_mu Numeric vector, one per cell.
#' @param grid Named list from `stratum_grid()`.
#' @return `log_mu`, shifted so that it expects as many events as were seen.
#' @noRd
keep_total <- function(log_mu, grid) {
  log_mu + log(sum(grid$weights * grid$events) / sum(grid$weights * grid$central * exp(log_mu)))
}

#' @param stratum_fit Named list from `new_stratum_fit()`.
#' @param sentences Character vector.
#' @return `sentences`, each led by the stratum's label.
#' @noRd
label_sentences <- function(stratum_fit, sentences) {
  stratum <- stratum_fit$grid$stratum
  if (!length(stratum) || !length(sentences)) {
    return(sentences)
  }
  paste0(label_rows(stratum, names(stratum)), ": ", sentences)
}

#' @inheritParams label_sentences
#' @return `NULL`, invisibly.
#' @noRd
warn_cautions <- function(stratum_fit) {
  # Base conditions, because formatting with cli would cost more than a small fit does.
  for (caution in label_sentences(stratum_fit, stratum_fit[["cautions"]])) {
    warning(warningCondition(caution, class = condition_class("warning", "fit")))
  }
}

#' @param estimate Named list with `log_mu`, `se`, and optionally `mu_lower`, `mu_upper`, `columns`.
#' @param events,central Numeric vectors.
#' @param level Number, the confidence level.
#' @return Named list, the columns of a fit after its strata and axes.
#' @noRd
rate_columns <- function(estimate, events, central, level) {
  mu <- exp(estimate$log_mu)
  margin <- exp(stats::qnorm((1 + level) / 2) * estimate$se)
  lower <- estimate[["mu_lower"]] %||% (mu / margin)
  upper <- estimate[["mu_upper"]] %||% (mu * margin)
  c(list(
    events = events, central = central, crude = ifelse(central > 0, events / central, NA_real_),
    mu = mu, q = -expm1(-mu), se = estimate$se, mu_lower = lower, mu_upper = upper,
    q_lower = -expm1(-lower), q_upper = -expm1(-upper)
  ), estimate[["columns"]])
}
