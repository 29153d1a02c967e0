# The curves with which close_table() continues a line of rates from its join.

#' @inheritParams close_line
#' @param years Whole number, from the join to the last age; `NA` for as few as can be.
#' @return Numeric vector, the forces after the join; the last is `Inf`.
#' @noRd
curve_tail <- function(line, plan, years) {
  if (!isTRUE(years > 1)) {
    return(Inf)
  }
  if (plan$method == "last_age") {
    stop_closure(line, "it stops short of `omega`", "Use another method.")
  }
  recent <- last_rates(line, plan$span)
  # Survivors that are rounded to a handful give rates of 0, which the curve passes over.
  passed <- length(recent$mu) && (plan$method == "slope" || max(line$x) >= settled_age)
  if (line$mu[length(line$mu)] == 0 && !passed) {
    stop_closure(line, "its rate at the join is 0", "Graduate it, or lower `from`.")
  }
  skipped <- max(line$x) - max(recent$x)
  years <- years + skipped
  ahead <- seq_len(years - 1L)
  mu <- switch(plan$method,
    slope = law_tail(recent, years - 1L) %||% slope_tail(recent, years - 1L),
    denuit_goderniaux = -log1p(-(-expm1(-recent$mu[length(recent$mu)]))^((1 - ahead / years)^2)),
    kannisto = kannisto_tail(check_two_rates(recent), ahead),
    coale_kisker = coale_kisker_tail(check_two_rates(recent), years, plan$final_mu)[ahead]
  )
  c(mu[ahead > skipped], Inf)
}

#' @inheritParams line_cells
#' @return `line`, if a slope can be had from it.
#' @noRd
check_two_rates <- function(line) {
  if (length(line$x) < 2L) {
    stop_closure(line, "a slope needs two rates", "Join a `reference`.")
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
