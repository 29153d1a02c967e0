#' Graduate a curve without jumps, then again if that shows some
#'
#' @inheritParams line_priors
#' @param family String or `NULL`, the user's argument.
#' @param request Named list from `read_jumps()`.
#' @return Named list from `blend_candidates()`, with any `jumps` and `cautions`.
#' @noRd
graduate_curve <- function(grid, family, request) {
  priors <- line_priors(grid)
  estimate <- smooth_curve(grid, family, priors)
  found <- grid[["decided"]] %||% within_shape(
    find_line_jumps(grid, names(grid$axes), grid, request, estimate$log_mu, priors), request
  )
  if (length(found$sites)) {
    estimate <- smooth_curve(grid, family, priors, found$sites, found$poisson)
  }
  estimate$se <- sqrt(estimate$se^2 + found$doubt)
  c(estimate, list(suspects = found$suspects, cautions = found$cautions, decided = found))
}
