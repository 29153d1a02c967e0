# The methods graduate curves and surfaces. What they share takes any number of axes.
max_fit_axes <- 2L

#' Check that something can be graduated
#'
#' @param x Any value.
#' @param axes Integer vector, the allowed numbers of axes.
#' @param bands Flag: any axis may be in bands.
#' @return A `lexi_experience`.
#' @noRd
as_graduable <- function(x, axes = seq_len(max_fit_axes), bands = FALSE) {
  if (inherits(x, c("lexi_crude_rates", "lexi_kaplan_meier"))) x <- as_experience(x)
  check_experience(x, "x")
  by <- frame_meta(x)$by
  if (!length(by) %in% axes) {
    stop_lexi(c(
      "This method needs {paste(axes, collapse = ' or ')} {cli::qty(max(axes))}ax{?is/es}, but
       {.arg x} is by {.val {by}}.",
      i = "Compute the exposure with other {.arg by}, or move an axis to {.arg strata}."
    ), "axes")
  }
  if (!bands) check_single_ages(x)
  if (!nrow(x)) stop_lexi(c("{.arg x} has no cells.", i = "Check how it was subset."), "data")
  # The columns may have been edited since the experience was made.
  for (measure in count_measures) {
    check_rows(
      !is.finite(.subset2(x, measure)) | .subset2(x, measure) < 0,
      sprintf("`%s` is missing, infinite or negative", measure), "Correct or drop these rows."
    )
  }
  check_rows(
    x$events > 0 & x$central == 0, "There are events without exposure",
    "Correct or drop these rows."
  )
  x
}

#' @param x A `lexi_experience`.
#' @return `NULL`, invisibly, if none of its axes is in bands.
#' @noRd
check_single_ages <- function(x) {
  if (has_bands(x)) {
    stop_lexi(c(
      "{.arg x} is in bands of {.field {names(width_columns(frame_meta(x)))}}, and this method needs
       single values.",
      i = "{.fn graduate}, {.fn graduate_whittaker} and {.fn graduate_spline} take bands on any
           axis; {.code ?lexi_fit} lists the other methods that do."
    ), "axes")
  }
}

#' @param weights Any value, the user's argument.
#' @param x A `lexi_experience`.
#' @return Numeric vector, one per row of `x`, or `NULL`.
#' @noRd
check_cell_weights <- function(weights, x) {
  if (rlang::is_string(weights)) weights <- x[[check_columns(weights, x)]]
  check_number(weights, min = 0, null = TRUE, size = nrow(x), arg = "weights")
}
