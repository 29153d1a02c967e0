#' Settle all that is not given of a window, its degree and the dispersion
#'
#' @inheritParams search_window
#' @return Named list from `settle_window()`.
#' @noRd
choose_window <- function(problem, radius, scale, sensitivity = 0, factors = NULL) {
  degrees <- problem[["degree"]] %||% 0:3
  settle_window(problem, factors = factors, function(problem) {
    windows <- lapply(degrees, function(degree) {
      problem$degree <- degree
      search_window(problem, radius, scale, sensitivity, factors, compared = length(degrees) > 1L)
    })
    if (length(degrees) == 1L) {
      return(windows[[1L]])
    }
    window <- windows[[best_score(do.call(rbind, lapply(windows, `[[`, "score")))]]
    window$tried <- do.call(rbind, lapply(windows, function(w) cbind(w$tried, group = w$degree)))
    window
  })
}

#' Graduate a grid with one radius, or with bandwidth factors
#'
#' @inheritParams search_window
#' @return Named list from `local_estimate()`.
#' @noRd
window_estimate <- function(problem, radius, scale, sensitivity, factors) {
  chosen <- choose_window(problem, radius, scale, sensitivity, factors)
  rates <- window_rates(chosen$problem, chosen$window, factors)
  choice <- describe_window(chosen$window, problem$grid)
  if (!is.null(factors)) choice$parameters["sensitivity"] <- chosen$window$sensitivity
  local_estimate(chosen$problem, rates, c(choice, list(extra_edf = rates[["extra_edf"]])))
}
