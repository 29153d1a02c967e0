#' @return A closed table of three ages, small enough to value by hand.
three_ages <- function() {
  as_rate_table(data.frame(age = 60:62, q = c(0.1, 0.5, 1)))
}

#' @param step String.
#' @param ... Passed to `as_rate_table()`.
#' @return An open continuance table for entry ages 40 to 42 and 12 periods.
continuance_rates <- function(step = "month", ...) {
  rate <- function(entry_age, duration) 0.05 + 0.4 * exp(-duration / 3) - (entry_age - 40) / 100
  grid_rates(list(entry_age = 40:42, duration = 0:11), rate, step = step, ...)
}

#' @param f Vectorised function.
#' @param knots Numeric vector, the bounds and the points between them where `f` is not smooth.
#' @return Number, its integral.
integrate_pieces <- function(f, knots) {
  piece <- function(from, to) stats::integrate(f, from, to, rel.tol = 1e-12)$value
  sum(mapply(piece, knots[-length(knots)], knots[-1]))
}

#' @param ... Passed to `as_portfolio()`.
#' @return Five claims, of which the first three are open on 2020-06-16.
five_claims <- function(...) {
  claims <- data.frame(
    born = as.Date(c("1979-03-16", "1979-05-01", "1977-09-01", "1979-01-01", "1979-01-01")),
    start = as.Date(c("2020-03-16", "2020-04-01", "2020-06-16", "2020-01-01", "2020-06-01")),
    seen = as.Date(c("2020-03-16", "2020-05-01", "2020-06-16", "2020-01-01", "2020-06-17")),
    left = as.Date(c(NA, "2020-06-16", "2020-09-01", "2020-06-15", NA)),
    status = "recovered", pay = c(100, 200, 300, NA, 500)
  )
  as_portfolio(claims, "seen", "left", "status", birth = "born", origin = "start", ...)
}
