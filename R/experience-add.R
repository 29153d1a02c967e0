#' Add two experiences
#'
#' The events and exposures of two portfolios, or of two windows of one, add up cell by cell.
#'
#' Both must describe the same cells: the same axes, strata, unit, age basis and bands, and both or
#' neither with amounts. Where both record them, the events that count and the `exit_day` rule must
#' agree too. The window of the sum spans both windows. Columns that you added are not carried over.
#'
#' [rbind()] and `dplyr::bind_rows()` keep to the same rule, but stack the rows without adding them.
#'
#' @param e1,e2 Objects of class `lexi_experience`.
#' @return A `lexi_experience`.
#' @examples
#' north <- as_experience(data.frame(age = 60:61, events = 1:2, central = c(90, 80)), "age")
#' south <- as_experience(data.frame(age = 61:62, events = 3:4, central = c(70, 60)), "age")
#' north + south
#' @export
`+.lexi_experience` <- function(e1, e2) {
  check_experience(e1)
  if (missing(e2)) {
    return(e1)
  }
  meta <- common_description(e1, check_experience(e2), "added")
  keys <- cell_keys(meta)
  measures <- experience_measures(e1)
  both <- stack_frames(lapply(list(e1, e2), .subset, c(keys, measures)))
  new_experience(check_bands(sum_cells(both, keys, measures), meta), meta)
}
