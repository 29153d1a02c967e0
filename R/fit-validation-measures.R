#' The checks that describe a fit without testing it
#'
#' @param sample Named list from `new_sample()`.
#' @param cells Data frame from `sample_residuals()`.
#' @param meta Named list from `describe_axes()`.
#' @return List of `new_check()` rows.
#' @noRd
sample_measures <- function(sample, cells, meta) {
  crude <- sample$crude[sample$observed]
  df <- nrow(cells) - sample$edf
  variation <- sum((crude - mean(crude))^2)
  explained <- if (variation > 0) 1 - sum(cells$response^2) / variation else NA_real_
  beyond <- function(limit) {
    far <- abs(cells$deviance) > limit
    where <- name_places(covered_cells(sample, far))
    new_measure(paste0("deviance_beyond_", limit), sum(far), where = where)
  }
  c(list(
    new_measure("deviance", sample$deviance, df = df),
    new_measure("dispersion", sample$pearson, df = df),
    beyond(2), beyond(3),
    new_measure("r_squared", explained),
    new_measure("mape", 100 * mean(abs(cells$response / crude)[crude > 0])),
    expectancy_measure(sample, table_direction(meta))
  ), unlist(lapply(meta$by, shape_measures, sample), recursive = FALSE))
}

#' @inheritParams sample_measures
#' @param axis String, the axis along which survivors run.
#' @return A `new_check()` row. Empty cells take the graduated rate on both sides.
#' @noRd
expectancy_measure <- function(sample, axis) {
  exposure <- colSums(lines_along(sample$central, sample$axes, axis))
  expectancy <- function(mu) {
    lived <- apply(lines_along(mu, sample$axes, axis), 2L, function(line) sum(exp(-cumsum(line))))
    stats::weighted.mean(lived, exposure)
  }
  graduated <- expectancy(sample$mu)
  ratio <- ifelse(sample$observed, sample$crude / sample$mu, NA)[sample$holder]
  crude <- expectancy(sample$mu * ifelse(is.na(ratio), 1, ratio))
  new_measure("life_expectancy", graduated, axis = axis, observed = crude, expected = graduated)
}

#' @inheritParams expectancy_measure
#' @return List of `new_check()` rows: the smoothness along `axis`, and where the rates fall.
#' @noRd
shape_measures <- function(axis, sample) {
  # A jump that was kept is no fault of shape.
  smooth <- sample$mu / exp(ifelse(is.na(sample$jump_effect), 0, sample$jump_effect))
  q <- lines_along(-expm1(-smooth), sample$axes, axis)
  falls <- q[-1L, , drop = FALSE] < q[-nrow(q), , drop = FALSE] * (1 - 1e-9)
  places <- rlang::set_names(list(sample$axes[[axis]][-1L][rowSums(falls, TRUE) > 0]), axis)
  where <- name_places(new_frame(places))
  roughness <- if (nrow(q) > 3L) sum(diff(q, differences = 3L)^2, na.rm = TRUE) else NA_real_
  list(
    new_measure("smoothness", roughness, axis = axis),
    new_measure("falls", sum(falls, na.rm = TRUE), axis = axis, where = where)
  )
}
