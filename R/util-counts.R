#' Byar's normal deviates for a count against its expectation
#'
#' @param actual,expected Numeric vectors.
#' @param dispersion Numeric vector, the ratio of the count's variance to its mean.
#' @return Named list of numeric vectors: `above` and `below`, large when the count is too high or
#'   too low, and the two-sided `p_value`.
#' @noRd
byar_test <- function(actual, expected, dispersion = 1) {
  deviate <- function(count) {
    3 * sqrt(count) * (1 - 1 / (9 * count) - (expected / dispersion / count)^(1 / 3))
  }
  above <- ifelse(actual > 0, deviate(actual / dispersion), -Inf)
  above[actual > 0 & expected == 0] <- Inf
  below <- -deviate(actual / dispersion + 1)
  list(above = above, below = below, p_value = pmin(2 * stats::pnorm(-pmax(above, below)), 1))
}

#' The ratio of a count to its expectation, with Liddell's interval and Byar's test
#'
#' @inheritParams byar_test
#' @param level Number, the confidence level.
#' @return Named list of numeric vectors: `actual`, `expected`, `ratio`, `lower`, `upper` and
#'   `p_value`. Where nothing is expected there is no ratio.
#' @noRd
count_ratio <- function(actual, expected, level, dispersion = 1) {
  z <- stats::qnorm((1 + level) / 2)
  bound <- function(count, z) count * pmax(1 - 1 / (9 * count) + z / (3 * sqrt(count)), 0)^3
  base <- ifelse(expected > 0, expected, NA_real_)
  list(
    actual = actual, expected = expected, ratio = actual / base,
    lower = bound(actual / dispersion, -z) * dispersion / base,
    upper = bound(actual / dispersion + 1, z) * dispersion / base,
    p_value = byar_test(actual, expected, dispersion)$p_value
  )
}

#' Tails of a count of known mean and variance: binomial, Poisson or negative binomial
#'
#' @param count,mean,variance Numeric vectors of one length.
#' @param above Flag: the chance of more than `count`, not of `count` or fewer.
#' @return Numeric vector of probabilities.
#' @noRd
count_tail <- function(count, mean, variance, above = FALSE) {
  count <- floor(count)
  tail <- stats::ppois(count, mean, lower.tail = !above)
  ratio <- variance / mean
  wide <- which(ratio > 1 + 1e-8)
  size <- mean[wide] / (ratio[wide] - 1)
  tail[wide] <- stats::pnbinom(count[wide], size, mu = mean[wide], lower.tail = !above)
  narrow <- which(ratio < 1 - 1e-8 & count >= 0)
  spare <- pmax(mean[narrow] / (1 - ratio[narrow]) - count[narrow], 0)
  tail[narrow] <- stats::pbeta(ratio[narrow], spare, count[narrow] + 1, lower.tail = !above)
  tail
}

#' @inheritParams count_tail
#' @param p Number, a probability.
#' @return Numeric vector, the least count whose `count_tail()` reaches `p`.
#' @noRd
count_quantile <- function(p, mean, variance) {
  # Cantelli's inequality brackets the quantile of any distribution.
  low <- pmax(floor(mean - sqrt(variance / p)), 0) - 1
  high <- ceiling(mean + sqrt(variance / (1 - p)))
  for (halving in seq_len(min(ceiling(log2(max(high - low))), 64))) {
    middle <- ceiling((low + high) / 2)
    reached <- count_tail(middle, mean, variance) >= p
    high[reached] <- middle[reached]
    low[!reached] <- middle[!reached]
  }
  high
}
