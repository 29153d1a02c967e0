#' @export
extend_fit.lexi_whittaker <- function(model, stratum_fit, cells, # nolint: object_name_linter.
                                      log_reference) {
  estimate <- whittaker_extension(model, stratum_fit, cells, log_reference)
  if (is.null(model[["rough"]])) {
    return(estimate)
  }
  rough <- whittaker_extension(model$rough, stratum_fit, cells, log_reference)
  enclose_rates(estimate, rough, model$quantile)
}

#' @inheritParams extend_fit
#' @return Named list, as from `extend_fit()`, with the classic errors.
#' @noRd
whittaker_extension <- function(model, stratum_fit, cells, log_reference) {
  check_whole_cells(cells)
  axes <- stratum_fit$grid$axes
  wide <- spanning_axes(Map(c, axes, cells))
  check_whittaker_band(wide, model$stencils)
  extension <- extend_whittaker_cpp(
    model, lengths(axes), lengths(wide), cell_places(wide, grid_cells(axes)) - 1L,
    cell_places(wide, cells) - 1L
  )
  if (!extension$solved) {
    stop_lexi(c(
      "Differences of this order cannot be extended this far accurately.",
      i = "Extrapolate less far, or lower {.arg order}."
    ), "range")
  }
  penalised_extension(extension, model, stratum_fit, cells, log_reference)
}
