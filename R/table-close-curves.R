# The curves with which close_table() continues a line of rates from its join.

#' @inheritParams close_line
#' @param years Whole number, from the join to the last age; `NA` for as few as can be.
#' @return Numeric vector, the forces after the join; the last is `Inf`.
#' @noRd
curve_tail <- function(line, plan, years) {
  if (plan$method == "last_age") {
    if (isTRUE(years > 1)) stop_closure(line, "it stops short of `omega`", "Use another method.")
    return(Inf)
  }
  last <- line$mu[length(line$mu)]
  if (last == 0) {
    stop_closure(line, "its rate at the join is 0", 'Graduate it, lower `from`, or use "last_age".')
  }
  ahead <- seq_len(years - 1L)
  mu <- switch(plan$method,
    denuit_goderniaux = -log1p(-(-expm1(-last))^((1 - ahead / years)^2)),
    kannisto = kannisto_tail(recent_ages(line, plan$span), ahead),
    coale_kisker = coale_kisker_tail(recent_ages(line, plan$span), years, plan$final_mu)[ahead]
  )
  c(mu, Inf)
}

#' @inheritParams line_cells
#' @param span Number of ages.
#' @return `line` with its last ages alone, if a slope can be had from them.
#' @noRd
recent_ages <- function(line, span) {
  line <- keep_ages(line, line$x > max(line$x) - span & line$mu > 0)
  if (length(line$x) < 2L) {
    stop_closure(line, "a slope needs two rates", 'Use the method "denuit_goderniaux".')
  }
  line
}

#' @inheritParams line_cells
#' @param slope Number, the growth of the rates before the join.
#' @return `slope`, if it is positive.
#' @noRd
check_rising <- function(line, slope) {
  if (slope < 1e-8) {
    stop_closure(
      line, sprintf("its rates do not rise from %d to %d", min(line$x), max(line$x)),
      "Lower `from` to where they do, or join a `reference`."
    )
  }
  slope
}

#' @inheritParams line_cells
#' @param ahead Integer vector, years after the join.
#' @return Numeric vector of forces.
#' @noRd
kannisto_tail <- function(line, ahead) {
  if (any(line$mu >= 1)) {
    stop_closure(line, "Kannisto's force stays under 1, and the table's does not", "Lower `from`.")
  }
  logit <- stats::qlogis(line$mu)
  slope <- check_rising(line, stats::cov(line$x, logit) / stats::var(line$x))
  stats::plogis(logit[length(logit)] + slope * ahead)
}

#' @inheritParams curve_tail
#' @param final_mu Number, the force at the last age.
#' @return Numeric vector, the forces in the `years` after the join.
#' @noRd
coale_kisker_tail <- function(line, years, final_mu) {
  last <- line$mu[length(line$mu)]
  if (last >= final_mu) {
    stop_closure(line, "its force is above `final_mu`", "Raise `final_mu`, or lower `from`.")
  }
  slope <- check_rising(line, log(last / line$mu[1L]) / diff(range(line$x)))
  ahead <- seq_len(years)
  bend <- (log(final_mu / last) - years * slope) / sum(ahead)
  pmin(cummax(pmax(last * exp(cumsum(slope + bend * ahead)), last)), final_mu)
}
