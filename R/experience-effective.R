#' Turn crude rates or Kaplan-Meier curves into an experience to graduate
#'
#' The experience has the observed events and *effective* exposures, such that `events / central` is
#' the estimated `mu` and `events / initial` the estimated `q`. A cell without events keeps its
#' observed exposures, and one whose `q` is 1 its observed central exposure.
#'
#' Kaplan-Meier curves give the rates of [crude_rates()]: by default the daily exit rates
#' `q = n_event / n_risk`, with day 0 for time 1, and with a cell for every day on which anyone is
#' at risk. A stratum `entry_age` becomes an axis, unless `strata` names it.
#'
#' @param data A `lexi_crude_rates` or a `lexi_kaplan_meier`.
#' @param step String or `NULL`, as in [crude_rates()].
#' @param ... `by` and `strata`, as in [as_experience()] on an experience.
#' @return A `lexi_experience`.
#' @examples
#' lives <- simulate_portfolio(20000, seed = 1)
#' as_experience(crude_rates(lives, "kaplan_meier", event = "death", to = "2019-12-31"))
#' @export
as_experience.lexi_crude_rates <- function(data, ...) { # nolint: object_name_linter.
  meta <- frame_meta(data)
  meta[c("estimator", "interval", "level", "measured")] <- NULL
  columns <- .subset(data, c(cell_keys(meta), "events"))
  as_experience(new_experience(c(columns, effective_exposures(data, data$mu)), meta), ...)
}

#' @rdname as_experience.lexi_crude_rates
#' @export
as_experience.lexi_kaplan_meier <- function(data, # nolint: object_name_linter.
                                            step = NULL, ...) {
  as_experience(crude_rates(data, step = step, interval = "normal"), ...)
}
