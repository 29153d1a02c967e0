# The methods that model the rate at every age, and so can be fitted to bands; and interpolation.
band_graduators <- c(
  "graduate_whittaker", "graduate_spline", "graduate_law", "graduate_relational",
  "graduate_gam", "graduate_rbf", "graduate_bayes", "graduate_everett", "graduate"
)

#' @param x A `lexi_experience`.
#' @return `NULL`, invisibly, if its ages are not in bands.
#' @noRd
check_single_ages <- function(x) {
  if (has_bands(x)) {
    stop_lexi(c(
      "{.arg x} is in age bands, and this needs single ages.",
      i = "{.fn graduate_whittaker}, {.fn graduate_spline} and {.fn graduate_everett} take bands to
           single ages."
    ), "axes")
  }
}

#' Lay one stratum of a banded experience on a grid of single ages
#'
#' Each band is one observation, held by the cell at the centre of its exposure. Its other cells
#' are empty, so that residuals and degrees of freedom count bands.
#'
#' @inheritParams stratum_grid
#' @return Named list as from `stratum_grid()`, with `bands`: for each band its `row` in `x`, the
#'   `holder` cell, `from`, `width`, `central` and `initial`; and for each age in a band its `band`,
#'   `place` and `share` of the exposure.
#' @noRd
band_grid <- function(x, rows, meta, reference, weights) {
  axis <- banded_axis(meta)
  bands <- check_bands(take_rows(x, rows), meta)
  for (by in meta$by) bands[[by]] <- check_axis_values(bands[[by]], by)
  shares <- vector("list", length(rows))
  for (line in group_rows(bands, setdiff(meta$by, axis))) {
    line <- line[order(bands[[axis]][line])]
    shares[line] <- exposure_shares(bands[[axis]][line], bands$width[line], bands$central[line])
  }
  band <- rep(seq_along(rows), lengths(shares))
  ages <- take_rows(bands, band)
  ages[[axis]] <- ages[[axis]] + sequence(lengths(shares)) - 1L
  centres <- vapply(shares, function(share) round(sum(share * seq_along(share))), 0)
  holds <- sequence(lengths(shares)) == centres[band]
  for (measure in count_measures) ages[[measure]] <- ages[[measure]] * holds
  single <- without_bands(meta)
  trust <- (weights[rows] %||% 1) / (1 + is.na(bands$width) * bands$events * open_band_doubt^2)
  grid <- stratum_grid(ages, seq_along(band), single, reference, trust[band] * holds)
  places <- cell_places(grid$axes, ages)
  grid$bands <- list(
    row = rows, holder = places[holds], from = bands[[axis]], width = bands$width,
    central = bands$central, initial = bands$initial, band = band, place = places,
    share = unlist(shares)
  )
  scale_band_exposure(grid, band_factors(grid, grid$log_reference))
}

#' @param grid Named list from `band_grid()`.
#' @param log_mu Numeric vector, one per cell.
#' @return Numeric vector: the log of each band's mean rate over the rate of the cell that holds it.
#' @noRd
band_factors <- function(grid, log_mu) {
  bands <- grid$bands
  relative <- exp(pmin(log_mu[bands$place] - log_mu[bands$holder][bands$band], 30))
  log(as.vector(rowsum(bands$share * relative, bands$band)))
}

#' @inheritParams band_factors
#' @param factors Numeric vector from `band_factors()`.
#' @return `grid`, in which a holder's exposure times its rate gives its whole band's events.
#' @noRd
scale_band_exposure <- function(grid, factors) {
  bands <- grid$bands
  grid$central[bands$holder] <- bands$central * exp(factors)
  initial <- bands$initial + bands$central * expm1(factors)
  grid$initial[bands$holder] <- pmax(initial, grid$events[bands$holder])
  grid$bands$factors <- factors
  grid
}

#' Graduate a grid; in bands, until the rates within each are those that scaled its exposure
#'
#' @param grid Named list from `stratum_grid()`.
#' @param graduate_grid Function, as `fit_strata()` takes it.
#' @return Named list, as from `new_fit_part()`.
#' @noRd
graduate_part <- function(grid, graduate_grid) {
  if (is.null(grid[["bands"]])) {
    return(new_fit_part(grid, graduate_grid(grid)))
  }
  noise <- 1 / sqrt(grid$events[grid$bands$holder] + 1)
  stride <- 1
  distance <- Inf
  for (round in seq_len(30L)) {
    part <- new_fit_part(grid, graduate_grid(grid))
    move <- band_factors(grid, part$log_mu) - grid$bands$factors
    before <- distance
    distance <- max(abs(move) / noise)
    if (distance < 1e-3 || stride < 0.1) break
    if (distance > 0.8 * before) stride <- stride / 2
    grid <- scale_band_exposure(grid, grid$bands$factors + stride * move)
  }
  part$grid <- scale_band_exposure(grid, band_factors(grid, part$log_mu))
  bands <- grid$bands
  part$columns$band <- bands$from[bands$band][match(seq_along(part$log_mu), bands$place)]
  part$notes <- c(
    part[["notes"]], "Only age bands were seen: each has one residual, at its central age.",
    if (anyNA(bands$width)) "The ages in the open band are inferred, so it is given little weight."
  )
  if (distance > 0.5) {
    part$cautions <- c(
      part[["cautions"]], "The rates within the bands did not settle: smooth more, or fit a law."
    )
  }
  part
}

#' @param grid Named list from `stratum_grid()`.
#' @return Numeric vector, each cell's central exposure as the experience gave it.
#' @noRd
given_exposure <- function(grid) {
  bands <- grid[["bands"]]
  if (is.null(bands)) grid$central else replace(grid$central, bands$holder, bands$central)
}

#' @param fit A `lexi_fit`.
#' @return Integer vector: for each row of its experience, the row of `as.data.frame(fit)` that
#'   holds it.
#' @noRd
experience_places <- function(fit) {
  if (!has_bands(fit$experience)) {
    return(match_rows(fit$experience, as.data.frame(fit), c(fit$meta$strata, fit$meta$by)))
  }
  bands <- lapply(fit$parts, function(part) part$grid$bands)
  starts <- cumsum(c(0L, vapply(fit$parts, function(part) length(part$log_mu), 0L)))
  places <- unlist(Map(`+`, lapply(bands, `[[`, "holder"), starts[seq_along(bands)]))
  places[order(unlist(lapply(bands, `[[`, "row")))]
}
