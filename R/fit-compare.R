#' Compare graduations out of sample
#'
#' Sets fits of one experience study side by side, and ranks them by how well they predict events
#' that they have not seen. The deviance alone would always favour the roughest.
#'
#' The events of each cell are dealt at random into `folds` parts, each with an equal share of the
#' exposure; thinned Poisson counts are independent. Each method is run again without one part,
#' choosing anew whatever it chose from the data, and is scored on that part. `cv_deviance` is twice
#' the Poisson log-likelihood of the crude rates less that of these predictions, over the
#' dispersion: it is on the scale of the AIC, but needs no count of degrees of freedom. So it
#' charges in full for a radius or a `lambda` that was picked from the data, which `aic` does not.
#' It is right on average, but noisy: a fit that follows a chance feature of these very events can
#' come first, so heed the fits that are said to tie with it.
#'
#' Overdispersed counts thinned in that way would share their noise between parts, and so reward
#' following it. If any fit allows for overdispersion, the events are dealt by a
#' Dirichlet-multinomial law instead, with the least dispersion that such a fit found.
#'
#' Only the cells that have a positive weight in every fit are scored. A method that cannot be run
#' on some part gets no rank, with a warning.
#'
#' @param ... Two or more `lexi_fit`s of the same experience, or one list of them. Names label
#'   them; others are labelled by their variable or their method.
#' @param folds Whole number from 2 to 100, the parts. Each costs one refit of every method.
#' @param repeats Whole number, how many times the events are dealt; more steady the ranking.
#' @param seed Whole number, so that every run gives the same ranking and leaves the random numbers
#'   alone; or `NULL` to use the current ones.
#' @param object,x A `lexi_comparison`.
#' @param type String, the plot: the `"rates"` of every fit over the crude ones, or their
#'   `"scores"`. A surface is shown in slices.
#' @param at Numeric vector, the values of the other axis at which a surface is cut; or `NULL`.
#' @return A `lexi_comparison`: a data frame with a row per stratum and fit, the best first:
#'   * `fit`, `method`, `edf`, `deviance` and `aic`, as in [glance()] and [AIC()][fit_statistics];
#'   * `verdict`, from [validate_fit()];
#'   * `cv_deviance`, its `difference` from the best, the standard error `se` of that difference
#'     (from its spread over the cells), and `rank`. A difference below twice `se` proves little.
#'
#'   `tidy()` gives it as a plain data frame. The plots are ggplots.
#' @examples
#' cells <- exposure(simulate_portfolio(50000, seed = 1), event = "death")
#' comparison <- compare_graduations(
#'   rough = graduate_whittaker(cells, lambda = 1),
#'   smooth = graduate_whittaker(cells, lambda = 1e4)
#' )
#' comparison
#' plot(comparison)
#' @concept cross-validation
#' @concept experience study
#' @export
compare_graduations <- function(..., folds = 10, repeats = 1, seed = 1) {
  check_number(folds, 2, 100, whole = TRUE)
  check_number(repeats, 1, 1000, whole = TRUE)
  fits <- label_fits(list(...), as.list(substitute(list(...)))[-1L])
  x <- with_equivalent_exposure(fits[[1L]]$experience)
  meta <- fits[[1L]]$meta
  check_draw_count(folds * repeats * length(fits), nrow(x), "repeats")
  cells <- lapply(fits, experience_cells, x)
  dispersion <- thinning_dispersion(cells, x)
  losses <- with_seed(seed, {
    held <- lapply(seq_len(repeats), function(round) deal_events(x$events, dispersion, folds))
    held_out_losses(fits, x, unlist(held, recursive = FALSE), 1 / folds)
  })
  scored <- Reduce(`&`, lapply(cells, `[[`, "observed"))
  described <- lapply(fits, function(fit) {
    verdicts <- glance(validate_fit(fit))["verdict"]
    cbind(glance(fit), verdicts)
  })
  ranking <- stack_frames(lapply(group_rows(x, meta$strata), function(rows) {
    stratum <- take_rows(.subset(x, meta$strata), rows[1L])
    rows <- rows[scored[rows]]
    scores <- losses[rows, , drop = FALSE] / repeats / dispersion$ratio[rows]
    with_keys(stratum, rank_fits(scores, described, stratum))
  }))
  keys <- c(meta$strata, meta$by)
  scatter <- do.call(pmin, unname(lapply(described, `[[`, "pearson_dispersion")))
  dense <- described[[1L]]$events > 5 * described[[1L]]$cells
  new_result(ranking, "lexi_comparison", c(cell_description(meta), list(
    folds = folds, overdispersed = any(dispersion$ratio > 1),
    scattered = any(scatter > 1.5 & dense, na.rm = TRUE),
    rates = stack_frames(Map(function(fit, label) {
      cbind(as.data.frame(fit)[c(keys, "crude", "mu")], fit = label)
    }, fits, names(fits)))
  )))
}

#' @rdname compare_graduations
#' @export
tidy.lexi_comparison <- function(x, ...) {
  plain_frame(x)
}

#' @param fits List, the user's dots.
#' @param expressions List, what the user typed for each.
#' @return List of `lexi_fit`s of one experience, with distinct names.
#' @noRd
label_fits <- function(fits, expressions) {
  if (length(fits) == 1L && rlang::is_bare_list(fits[[1L]])) {
    fits <- fits[[1L]]
    expressions <- vector("list", length(fits))
  }
  if (length(fits) < 2L) {
    stop_lexi(c(
      "A comparison needs two fits or more, not {length(fits)}.",
      i = "To check one fit, use {.fn validate_fit}."
    ), "argument")
  }
  labels <- rlang::names2(fits)
  for (k in seq_along(fits)) {
    if (!nzchar(labels[k]) && is.name(expressions[[k]])) labels[k] <- as.character(expressions[[k]])
    check_fit(fits[[k]], if (nzchar(labels[k])) labels[k] else paste0("..", k))
    if (!nzchar(labels[k])) labels[k] <- fits[[k]]$title
    if (!is_same_experience(fits[[k]]$experience, fits[[1L]]$experience)) {
      stop_lexi(c(
        "{.val {labels[k]}} was not fitted to the same data as {.val {labels[1]}}.",
        i = "Scores compare only on the same cells: {.fn refit} it to that experience."
      ), "data")
    }
  }
  rlang::set_names(fits, make.unique(labels, sep = " "))
}

#' @param fit A `lexi_fit`.
#' @param x A `lexi_experience` with its cells.
#' @return Data frame, a row per row of `x`: `mu` (a band's mean), `observed`, `expected` events,
#'   the `ratio` of their variance to that, and whether the fit has estimated it, `flexible`.
#' @noRd
experience_cells <- function(fit, x) {
  cells <- stack_frames(lapply(fit$parts, function(stratum_fit) {
    sample <- own_sample(stratum_fit, fit$family)
    exposure <- given_exposure(stratum_fit$grid)
    list(
      mu = sample$mu * ifelse(exposure > 0, stratum_fit$grid$central / exposure, 1),
      observed = sample$observed, expected = sample$expected,
      ratio = ifelse(sample$observed, pmax(sample$variance / sample$expected, 1), 1),
      flexible = rep(is.finite(sample$dispersion_df), length(sample$mu))
    )
  }))
  rows <- match_rows(x, fit$experience, c(fit$meta$strata, fit$meta$by))
  take_rows(cells, experience_places(fit)[rows])
}

#' @param cells List of data frames from `experience_cells()`, one per fit.
#' @param x A `lexi_experience`.
#' @return Data frame of `expected` and `ratio`, a row per row of `x`. A fit that misses the shape
#'   overstates the dispersion, so each stratum takes the least that was estimated.
#' @noRd
thinning_dispersion <- function(cells, x) {
  chosen <- new_frame(list(expected = x$events, ratio = rep(1, nrow(x))))
  for (rows in group_rows(x, frame_meta(x)$strata)) {
    flexible <- Filter(function(fit) fit$flexible[rows[1L]], cells)
    if (length(flexible)) {
      least <- which.min(vapply(flexible, function(fit) mean(fit$ratio[rows]), 0))
      chosen[rows, ] <- flexible[[least]][rows, names(chosen)]
    }
  }
  chosen
}

#' Deal each cell's events into independent parts
#'
#' @param events Numeric vector; a fraction of an event goes whole to one part.
#' @param dispersion Data frame from `thinning_dispersion()`.
#' @param folds Integer, the number of parts.
#' @return List of `folds` numeric vectors that add up to `events`.
#' @noRd
deal_events <- function(events, dispersion, folds) {
  left <- floor(events)
  fraction <- events - left
  owner <- sample.int(folds, length(events), replace = TRUE)
  wide <- which(dispersion$ratio > 1)
  shape <- dispersion$expected[wide] / (dispersion$ratio[wide] - 1) / folds
  parts <- vector("list", folds)
  for (k in seq_len(folds)) {
    share <- rep(1 / (folds - k + 1), length(events))
    if (k < folds) share[wide] <- stats::rbeta(length(wide), shape, shape * (folds - k))
    dealt <- stats::rbinom(length(events), left, share)
    left <- left - dealt
    parts[[k]] <- dealt + fraction * (owner == k)
  }
  parts
}

#' @param fits Named list of `lexi_fit`s.
#' @param x Their `lexi_experience`.
#' @param held List of numeric vectors, the events of each part.
#' @param share Number, a part's share of the exposure.
#' @return Matrix with a row per cell and a column per fit: twice the log-likelihood that the
#'   predictions lose to the crude rates, summed over the parts; `NA` for a fit that failed.
#' @noRd
held_out_losses <- function(fits, x, held, share) {
  tasks <- expand.grid(fold = seq_along(held), fit = seq_along(fits))
  losses <- map_tasks(seq_len(nrow(tasks)), function(task) {
    events <- held[[tasks$fold[task]]]
    refitted <- try_refit(fits[[tasks$fit[task]]], without_fold(x, events, share))
    if (inherits(refitted, "error")) {
      return(conditionMessage(refitted))
    }
    expected <- x$central * experience_cells(refitted, x)$mu
    2 * (ifelse(events > 0, events * log(x$events / expected), 0) + share * expected - events)
  }, "Cross-validating")
  totals <- Map(function(own, label) {
    reasons <- unlist(Filter(is.character, own))
    if (!length(reasons)) {
      return(Reduce(`+`, own))
    }
    warn_lexi(c(
      "{.val {label}} has no rank: {length(reasons)} of its {length(own)} refits failed.",
      i = "The first said: {reasons[1]}"
    ), "refit")
    rep(NA_real_, nrow(x))
  }, split(losses, tasks$fit), names(fits))
  do.call(cbind, unname(totals))
}

#' @inheritParams held_out_losses
#' @param events Numeric vector, the events of one fold.
#' @return A `lexi_experience` of the other parts. Amounts are not dealt, so it has none.
#' @noRd
without_fold <- function(x, events, share) {
  cells <- .subset(x, setdiff(names(x), amount_measures))
  cells$events <- pmax(x$events - events, 0)
  cells$central <- (1 - share) * x$central
  cells$initial <- pmax((1 - share) * x$initial, cells$events)
  new_experience(cells, frame_meta(x))
}

#' @param scores Matrix of one stratum's losses, a row per cell and a column per fit.
#' @param described Named list of data frames: each fit's `glance()` and `verdict`.
#' @param stratum Data frame of one row.
#' @return Data frame, a row per fit, the best first.
#' @noRd
rank_fits <- function(scores, described, stratum) {
  rows <- stack_frames(lapply(described, function(fit) {
    row <- if (length(stratum)) match_rows(stratum, fit, names(stratum)) else 1L
    take_rows(fit[c("method", "edf", "deviance", "aic", "verdict")], row)
  }))
  totals <- if (nrow(scores)) colSums(scores) else rep(NA_real_, ncol(scores))
  best <- order(totals)[1L]
  gaps <- scores - scores[, best]
  take_rows(c(list(fit = names(described)), rows, list(
    cv_deviance = totals, difference = totals - totals[best],
    se = sqrt(nrow(gaps)) * apply(gaps, 2L, stats::sd),
    rank = rank(totals, na.last = "keep", ties.method = "min")
  )), order(totals))
}
