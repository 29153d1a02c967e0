# The default closure, which goes on from the slope of a line's last ages.

# What human mortality does at old ages, from national and insured tables.
old_age <- list(
  age = 100, force = 0.45, # where most tables meet
  slope = 0.11, # the usual yearly growth of the log force
  easing = 0.5, # the force at which that growth has halved
  memory = 5, # the years over which a table's own slope gives way
  reach = 10, # the fewest years in which a table is led to meet the others
  own_slopes = c(0.03, 0.16), later_slopes = c(0.06, 0.16) # the slopes that are believed
)

#' Continue rates that follow a law exactly
#'
#' Under Perks's logistic law, of which Gompertz's, Makeham's and Kannisto's are cases, each force
#' is `(a + b mu) / (1 + c mu)` of the one before. That is linear in `a`, `b` and `c`.
#'
#' @param line Named list from `last_rates()`.
#' @param years Whole number.
#' @return Numeric vector, the forces in that many years; `NULL` unless such a law of ageing holds.
#' @noRd
law_tail <- function(line, years) {
  size <- length(line$mu)
  if (size < 6L || any(diff(line$x) != 1L)) {
    return(NULL)
  }
  after <- line$mu[-1L]
  before <- line$mu[-size]
  fit <- stats::lm.fit(cbind(1 / before, 1, -after), after / before)
  law <- unname(fit$coefficients)
  step <- function(mu, year) (law[1L] + law[2L] * mu) / (1 + max(law[3L], 0) * mu)
  exact <- all(abs(step(before) / after - 1) < 1e-6)
  if (!isTRUE(exact && all(after > before) && law[2L] > 1.03 && law[2L] < 1.25)) {
    return(NULL)
  }
  mu <- Reduce(step, seq_len(years), line$mu[size], accumulate = TRUE)
  # A higher force has a `q` that a file cannot tell from 1.
  pmin(mu[-1L], max(mu[1L], 15))
}

#' @param mu Numeric vector of forces.
#' @return Numeric vector: their logs, on a scale that undoes the easing at high forces.
#' @noRd
uneased <- function(mu) {
  log(mu) + (mu / old_age$easing)^2 / 2
}

#' @inheritParams law_tail
#' @return Number, the median of the slopes between each two of its ages; `NA` unless they rise.
#' @noRd
recent_slope <- function(line) {
  heights <- uneased(line$mu)
  slopes <- outer(heights, heights, `-`) / outer(line$x, line$x, `-`)
  slope <- stats::median(slopes[lower.tri(slopes)])
  if (isTRUE(slope > 1e-8)) slope else NA_real_
}

#' @inheritParams law_tail
#' @return Numeric vector, the forces in that many years.
#' @noRd
slope_tail <- function(line, years) {
  hold <- function(slope, range) min(max(slope, range[1L]), range[2L])
  growth <- function(mu, slope) slope / (1 + (mu / old_age$easing)^2)
  join <- max(line$x)
  own <- hold(recent_slope(line), old_age$own_slopes)
  if (is.na(own)) own <- old_age$slope
  carried <- utils::tail(line$mu * exp(growth(line$mu, own) * (join - line$x)), 3L)
  level <- stats::median(carried)
  stray <- log(line$mu[length(line$mu)] / level)
  mu <- numeric(years)
  for (year in seq_len(years)) {
    goal <- max(old_age$age, join + year + old_age$reach)
    climb <- uneased(old_age$force) + old_age$slope * (goal - old_age$age) - uneased(level)
    later <- hold(climb / (goal - join - year + 1), old_age$later_slopes)
    slope <- later + (own - later) * exp(-year / old_age$memory)
    level <- level * exp(growth(level * exp(growth(level, slope) / 2), slope))
    mu[year] <- level
  }
  # The gap between the last rate and the level halves each year, so that there is no jump.
  cummax(c(line$mu[length(line$mu)], mu * exp(stray / 2^seq_len(years))))[-1L]
}
