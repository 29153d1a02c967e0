#' Set a fit against its own data or against others
#'
#' @inheritParams validate_fit
#' @param size Number, the size of the tests.
#' @return Named list: `title`, `meta`, and `samples`, one from `new_sample()` per stratum. On
#'   a fit's own data, each has the flag `searched`: the fit has sought its own jumps.
#' @noRd
fit_trial <- function(fit, x, estimation_error, size) {
  meta <- check_fit(fit)$meta
  if (!is.null(x)) x <- on_axes_of(x, meta)
  samples <- if (is.null(x) || is_same_experience(x, fit$experience)) {
    searched <- fit$method == "automatic" && is.null(fit$recipe$arguments[["jumps"]])
    lapply(fit$parts, function(part) c(own_sample(part, fit$family, size), searched = searched))
  } else {
    parts <- match_strata(fit, x)
    timing <- equivalent_exposure(x)
    lapply(group_rows(x, meta$strata), function(rows) {
      grid <- grid_for_family(new_grid(x, rows, timing = timing), fit$family)
      other_sample(fit, fit$parts[[parts[rows[1L]]]], grid, estimation_error, size)
    })
  }
  list(title = fit$title, meta = meta, samples = samples)
}

#' @param table A `lexi_table`.
#' @param x Any value, the user's experience.
#' @inheritParams fit_trial
#' @return Named list, as from `fit_trial()`.
#' @noRd
table_trial <- function(table, x, size) {
  meta <- frame_meta(as_graduable(x, seq_along(table_axes), bands = TRUE))
  x <- on_axes_of(x, meta)
  counts <- expect_events(x, table, arg = "fit")
  warn_band_doubt(x, counts, meta$strata)
  force <- mean_force(counts$pieces)
  doubts <- if (has_bands(x)) band_doubt(x, counts$pieces) else numeric(nrow(x))
  timing <- equivalent_exposure(x)
  samples <- lapply(group_rows(x, meta$strata), function(rows) {
    grid <- new_grid(x, rows, timing = timing)
    cells <- with_keys(grid$stratum, grid_cells(grid$axes))
    seen <- grid$observed[cell_holders(grid)] %in% TRUE
    log_mu <- log(known_force(table, cells, meta, "fit"))
    # Where a band runs past the end of a closed table, it keeps its mean force.
    bands <- grid[["bands"]]
    past <- which(!is.finite(exp(log_mu[bands$place])))
    log_mu[bands$place[past]] <- log(force[bands$row[bands$band[past]]])
    impossible <- seen & !is.finite(log_mu)
    if (any(impossible)) {
      stop_lexi(c(
        "The table has {.code q} of 0 or 1 at {name_cells(grid, impossible)}.",
        i = "No test applies there: leave these cells out of {.arg x} with {.fn subset}."
      ), "range")
    }
    doubt <- replace(numeric(length(log_mu)), bands$holder, doubts[bands$row])
    sample <- new_sample(list(grid = grid, log_mu = log_mu), "poisson", doubt = doubt)
    with_misfit(sample, size)
  })
  list(title = frame_meta(table)[["name"]] %||% "Rate table", meta = meta, samples = samples)
}

#' @param x Any value, the user's experience.
#' @param meta Named list, the description of a fit.
#' @return A `lexi_experience` added up to the fit's axes and strata, if its units are the fit's.
#' @noRd
on_axes_of <- function(x, meta) {
  x <- as_graduable(x, seq_along(table_axes), bands = TRUE)
  own <- frame_meta(x)
  check_columns(c(meta$strata, meta$by), x, "fit")
  units <- function(meta) {
    c(cell_terms(meta)[c("step", "age basis", "attained age")], unit = rate_unit(meta))
  }
  check_same_terms(
    units(meta), units(own), "The fit cannot be set against `x`",
    "Compute the exposure with the fit's `by`, `step` and `age_basis`.", "units"
  )
  exposed <- x[x$central > 0, ]
  if (!nrow(exposed)) stop_lexi(c("{.arg x} has no exposure.", i = "Check its cells."), "data")
  as_experience(exposed, by = meta$by, strata = meta$strata)
}

#' @param x,y Two `lexi_experience`s.
#' @return Flag: they have the same cells, events and exposure, in any order.
#' @noRd
is_same_experience <- function(x, y) {
  if (nrow(x) != nrow(y) ||
    !is.null(differing_term(cell_terms(frame_meta(x)), cell_terms(frame_meta(y))))) {
    return(FALSE)
  }
  rows <- match_rows(x, y, cell_keys(frame_meta(x)))
  close <- function(measure) abs(x[[measure]] - y[[measure]][rows]) <= 1e-9 * x[[measure]]
  isTRUE(all(close("events") & close("central")))
}

#' @param grid Named list from `stratum_grid()`.
#' @return Integer vector: for each cell, the one that holds its events. That is itself, or in age
#'   bands the centre of its band; `NA` between bands.
#' @noRd
cell_holders <- function(grid) {
  places <- seq_along(grid$events)
  bands <- grid[["bands"]]
  if (is.null(bands)) places else bands$holder[bands$band][match(places, bands$place)]
}

#' @param sample Named list from `new_sample()`.
#' @param picked Logical vector, a value per observed cell.
#' @return Data frame of the axes of those cells; in age bands, of every age that they stand for.
#' @noRd
covered_cells <- function(sample, picked) {
  take_rows(grid_cells(sample$axes), sample$holder %in% which(sample$observed)[picked])
}

#' The events of one stratum, and what the rates lead one to expect of them
#'
#' @param stratum_fit Named list with a `grid`, `log_mu` and what `family` needs.
#' @param family String, a name in `fit_families`.
#' @param scale Numeric vector, by which each cell's variance exceeds the family's.
#' @param doubt Numeric vector, the relative error of each cell's expected events, from its band.
#' @return Named list. For the stratum: `stratum`, `axes`, `own` (the rates were fitted to these
#'   events), `edf`, `dispersion`, `dispersion_df` (`Inf` unless estimated), `counts` from
#'   `new_counts()`, the weighted `deviance` and Pearson's dispersion `pearson`. For each cell of
#'   the grid: `observed`, `tested` (it has a residual), `holder`, `mu`, `jump_effect`, and, 0 where
#'   unobserved, `events`, `central`, `crude` (of a band, carried to its centre), `expected`,
#'   `variance`, `unit_deviance` (scaled), `leverage`, `error` (the standard error of `expected`)
#'   and `spread` (its share in the variance of a sum of them).
#' @noRd
new_sample <- function(stratum_fit, family, scale = 1, doubt = 0) {
  bands <- stratum_fit$grid[["bands"]]
  if (!is.null(bands)) {
    factors <- band_factors(stratum_fit$grid, stratum_fit$log_mu)
    stratum_fit$grid <- scale_band_exposure(stratum_fit$grid, factors)
  }
  grid <- stratum_fit$grid
  gaps <- cell_discrepancies(stratum_fit, family)
  seen <- function(values) ifelse(grid$observed, values, 0)
  # Rates that underflow would otherwise give 0 / 0.
  positive <- function(values) seen(pmax(values, 1e-100))
  open <- seq_along(grid$events) %in% bands$holder[is.na(bands$width)]
  dispersion <- sum(seen(gaps$variance * scale)[!open]) / sum(positive(gaps$expected)[!open])
  banded <- 1 + seen(gaps$expected) * pmax(doubt, open * open_band_doubt)^2
  scale <- pmax(scale, banded) / cell_information(grid)
  counts <- new_counts(stratum_fit, family, pmin(grid$weights, max(grid$weights) / banded))
  list(
    counts = counts, tested = seq_along(open) %in% counts$place[counts$tested],
    jump_effect = jump_effect(stratum_fit[["jumps"]], length(open)),
    stratum = grid$stratum, axes = grid$axes, own = FALSE, edf = 0, dispersion_df = Inf,
    dispersion = max(dispersion, 1, na.rm = TRUE), holder = cell_holders(grid),
    deviance = sum(seen(gaps$deviance^2)), pearson = pearson_dispersion(stratum_fit, family),
    observed = grid$observed, mu = exp(stratum_fit$log_mu), events = seen(grid$events),
    central = seen(given_exposure(grid)), crude = seen(grid$events / grid$central),
    expected = positive(gaps$expected), variance = positive(gaps$variance * scale),
    unit_deviance = seen(gaps$deviance^2 / grid$weights / scale),
    leverage = seen(0), error = seen(0), spread = seen(0)
  )
}

#' @param stratum_fit Named list, one stratum of a fit.
#' @return Numeric vector, each cell's quasi-Poisson dispersion, never below 1.
#' @noRd
cell_dispersion <- function(stratum_fit) {
  weights <- stratum_fit$grid$weights / cell_information(stratum_fit$grid)
  if (stratum_fit$dispersion == 1) 1 else pmax(stratum_fit$dispersion / weights, 1)
}

#' @param sample Named list from `new_sample()`.
#' @inheritParams fit_trial
#' @return `sample`, with its `misfit` from `find_misfit()`. A dispersion that comes from a misfit
#'   is no longer allowed for: only the scatter between neighbours is.
#' @noRd
with_misfit <- function(sample, size) {
  counts <- sample$counts
  misfit <- sample$misfit <- find_misfit(counts, size)
  if (misfit$cause %in% c("cells", "shape") && misfit$scatter < sample$dispersion) {
    place <- counts$place
    variance <- pmin(sample$variance[place], counts$variance * misfit$scale)
    sample$unit_deviance[place] <- poisson_deviance(counts$events, counts$expected) *
      counts$expected / variance
    sample$variance[place] <- variance
    sample$dispersion <- misfit$scatter
    sample$dispersion_df <- misfit$df
  }
  sample
}

#' @inheritParams cell_discrepancies
#' @inheritParams fit_trial
#' @return Named list, as from `with_misfit()`, with the fit's `se` and the `excused` dispersion by
#'   which it widened them.
#' @noRd
own_sample <- function(stratum_fit, family, size = 0.05) {
  sample <- new_sample(stratum_fit, family, cell_dispersion(stratum_fit))
  sample$own <- TRUE
  sample[c("edf", "se", "excused")] <- c(stratum_fit[c("edf", "se")], sample$dispersion)
  sample$leverage <- cell_leverage(stratum_fit)
  if (stratum_fit$dispersion != 1 || family == "negative_binomial") {
    sample$dispersion_df <- max(sum(sample$observed) - stratum_fit$edf, 1)
  }
  with_misfit(sample, size)
}

# Standard errors miss part of a smoother's bias. Taken as they are, the tests of scatter reject up
# to 14% of true models on other data (inst/bench/calibration.R).
error_allowance <- 1.4

#' @inheritParams validate_fit
#' @inheritParams fit_trial
#' @param stratum_fit Named list, one stratum of `fit`.
#' @param grid Named list from `new_grid()`, the same stratum in other data.
#' @return Named list, as from `new_sample()`.
#' @noRd
other_sample <- function(fit, stratum_fit, grid, estimation_error, size) {
  cells <- grid_cells(grid$axes)
  rates <- predict_stratum(fit, stratum_fit, cells)
  old <- own_sample(stratum_fit, fit$family, size)
  scale <- stats::median(rep_len(cell_dispersion(stratum_fit), length(old$mu))[old$observed])
  there <- list(grid = grid, log_mu = log(rates$mu), size = stratum_fit[["size"]])
  # What a misfit added to the dispersion, and so to the errors, excuses nothing here either.
  if (old$dispersion < old$excused) {
    scale <- old$dispersion
    there$size <- max_binomial_size
    rates$se <- rates$se * sqrt(old$dispersion / old$excused)
  }
  places <- cell_places(stratum_fit$grid$axes, cells)
  sample <- new_sample(there, fit$family, scale)
  sample$jump_effect <- old$jump_effect[places]
  if (!estimation_error) {
    return(with_misfit(sample, size))
  }
  # Smoothing moves errors between neighbours without adding to their sum: a sum of expected
  # events is at worst as uncertain as if each came from its own crude rate.
  crude <- sample$expected^2 / covered_information(old, sample, places)
  error <- sample$expected * rates$se
  error <- ifelse(is.finite(error), error, sqrt(crude * old$leverage[old$holder[places]]))
  error <- ifelse(is.finite(error), error, 0)
  sample$error <- error * error_allowance
  shared <- pmin(crude, sample$error * sum(sample$error), na.rm = TRUE)
  sample$spread <- pmax(shared, error^2)
  sample$dispersion_df <- old$dispersion_df
  # A cell's own crude rate makes the part of its error that its neighbours do not share.
  own <- sample$error * sqrt(pmin(old$leverage[old$holder[places]], 1, na.rm = TRUE))
  sample$counts$error <- sample$error[sample$counts$place]
  sample$counts$own_error <- own[sample$counts$place]
  with_misfit(sample, size)
}

#' @param old,new Named lists from `new_sample()`: a fit's own data, and others.
#' @param places Integer vector, the place in `old` of each cell of `new`.
#' @return Numeric vector: for each cell of `new`, the Poisson events that the old data are worth
#'   in the ages that it stands for; `NA` where there were none.
#' @noRd
covered_information <- function(old, new, places) {
  size <- length(old$mu)
  worth <- (old$expected^2 / old$variance / tabulate(old$holder, size))[old$holder][places]
  known <- which(!is.na(worth + new$holder))
  totals <- rowsum(worth[known], new$holder[known])
  replace(rep(NA_real_, length(places)), as.integer(rownames(totals)), totals)
}
