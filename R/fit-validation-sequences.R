# With fewer signs than this, hardly any pattern is rare enough to reject.
least_signs <- 8L

#' @param positive,negative Numbers of signs.
#' @param mean,variance Numbers, the moments of `positive`.
#' @return Named list: `statistic`, the normal deviate corrected for continuity, and `p_value`.
#' @noRd
signs_test <- function(positive, negative, mean = (positive + negative) / 2,
                       variance = (positive + negative) / 4) {
  statistic <- max(abs(positive - mean) - 0.5, 0) / sqrt(variance)
  list(statistic = statistic, p_value = 2 * stats::pnorm(-statistic))
}

#' Wald and Wolfowitz's test, given the signs of each line
#'
#' @param positive,negative Numeric vectors, the numbers of signs in each line.
#' @param runs Number, the runs in all lines.
#' @inheritParams alternation_test
#' @return Named list, as from `alternation_test()`, with the `expected` runs.
#' @noRd
runs_test <- function(positive, negative, runs, shift = c(0, 0), effect = 1) {
  size <- positive + negative
  mixed <- 2 * positive * negative
  expected <- sum(mixed / size + 1)
  variance <- sum(mixed * (mixed - size) / (size^2 * pmax(size - 1, 1)))
  c(alternation_test(runs - expected, variance, shift, effect), list(expected = expected))
}

#' A two-sided normal test on changes of sign whose mean is known only within bounds
#'
#' @param excess,variance Numbers: changes beyond those of independent signs, and their variance.
#' @param shift Numeric vector of two, the least and the most that fitting adds to the changes.
#' @param effect Number, by which shared errors raise the variance.
#' @return Named list: `statistic`, the deviate for independent signs, and `p_value`.
#' @noRd
alternation_test <- function(excess, variance, shift, effect) {
  if (variance <= 0) {
    return(list(statistic = NA_real_, p_value = NA_real_))
  }
  beyond <- max(shift[1L] - excess, excess - shift[2L], 0)
  list(
    statistic = excess / sqrt(variance),
    p_value = 2 * stats::pnorm(-beyond / sqrt(variance * effect))
  )
}

#' Stevens's test for too few groups of positive signs: exact on one line, normal on several
#'
#' @inheritParams runs_test
#' @param groups Number, the groups of positive signs in all lines.
#' @param shift Number, the least that fitting adds to them.
#' @return Named list: `p_value` and the `expected` groups.
#' @noRd
grouping_test <- function(positive, negative, groups, shift = 0, effect = 1) {
  size <- positive + negative
  expected <- sum(positive * (negative + 1) / size)
  ways <- positive * (positive - 1) * negative * (negative + 1)
  variance <- sum(ways / (size^2 * pmax(size - 1, 1)))
  at <- expected + (groups - shift - expected) / sqrt(effect)
  p_value <- if (variance <= 0) {
    NA_real_
  } else if (length(size) > 1L) {
    stats::pnorm(at + 0.5, expected, sqrt(variance))
  } else {
    tails <- stats::phyper(floor(at) + 0:1, negative + 1, positive - 1, positive)
    tails[1L] + (at - floor(at)) * diff(tails)
  }
  list(p_value = p_value, expected = expected)
}

#' @param groups Named list from `pool_sample()`.
#' @return A `new_check()` row.
#' @noRd
signs_check <- function(groups) {
  positive <- sum(groups$events > groups$expected)
  size <- length(groups$events)
  expected <- sum(groups$chance)
  effect <- 1 + 2 / pi * mean(groups$shared * groups$sharers)
  variance <- effect * sum(groups$chance * (1 - groups$chance))
  test <- signs_test(positive, size - positive, expected, variance)
  p_value <- if (size >= least_signs) test$p_value else NA_real_
  new_check("signs", test$statistic, p_value, observed = positive, expected = expected)
}

#' Bounds on the correlation that estimating true rates leaves between neighbouring residuals
#'
#' On a fit's own data it is negative: `-h / (1 + h)` for the least local of smoothers, of leverage
#' `h`, and up to about `-1.3 h / (1 - 1.3 h)` for others. On a surface all the smoothing may lie
#' along the other axis. On other data it is positive, and at most the shared part of the variance.
#'
#' @inheritParams sequence_checks
#' @return Numeric vector of two, the highest correlation and the lowest.
#' @noRd
neighbour_correlation <- function(groups, single_axis) {
  leverage <- mean(groups$leverage)
  # The tests take out the mean themselves.
  local <- if (single_axis) max(leverage - 1 / length(groups$leverage), 0) else 0
  most <- min(1.3 * leverage, 0.5)
  c(mean(groups$shared) - local / (1 + local), -most / (1 - most))
}

#' The tests on the order of residuals along one axis
#'
#' @param groups Named list from `pool_sample()`.
#' @param axis String.
#' @param single_axis Flag: the fit has no other.
#' @return List of `new_check()` rows.
#' @noRd
sequence_checks <- function(groups, axis, single_axis) {
  left <- which(diff(groups$line) == 0L)
  right <- left + 1L
  above <- groups$events > groups$expected
  by_line <- function(values) as.vector(rowsum(as.numeric(values), groups$line))
  positive <- by_line(above)
  negative <- by_line(!above)
  changes <- sum(above[left] != above[right])
  correlation <- neighbour_correlation(groups, single_axis)
  shift <- -length(left) * asin(correlation) / pi
  effect <- 1 + 2 * mean(groups$shared^2 * groups$sharers)
  # Skew counts make a positive sign likelier in some groups than in others.
  chance <- groups$chance
  due <- sum(chance[left] * (1 - chance[right]) + chance[right] * (1 - chance[left]))
  mixed <- by_line(chance) * by_line(1 - chance) - by_line(chance * (1 - chance))
  drift <- due - sum(2 * mixed / (positive + negative))
  flips <- alternation_test(changes - due, length(left) / 4, shift + c(-0.5, 0.5), effect)
  run_count <- changes + length(positive)
  runs <- runs_test(positive, negative, run_count, shift + drift, effect)
  clumps <- sum(above) - sum(above[left] & above[right])
  grouping <- grouping_test(positive, negative, clumps, (shift[1L] + drift) / 2, effect)
  serial <- serial_test(groups, left, correlation[1L], effect)
  check <- function(test, statistic, p_value, ...) {
    enough <- length(left) >= least_signs - 1L
    new_check(test, statistic, if (enough) p_value else NA_real_, axis = axis, ...)
  }
  list(
    check("sign_changes", flips$statistic, flips$p_value, observed = changes, expected = due),
    check("runs", runs$statistic, runs$p_value, observed = run_count, expected = runs$expected),
    check(
      "grouping_of_signs", clumps, grouping$p_value,
      observed = clumps, expected = grouping$expected
    ),
    check("serial_correlation", serial$statistic, serial$p_value)
  )
}

#' @inheritParams sequence_checks
#' @param left Integer vector, the groups that have a neighbour after them.
#' @param highest Number, the correlation that true rates could leave.
#' @inheritParams alternation_test
#' @return Named list: `statistic`, the correlation at lag one, and its one-sided `p_value`.
#' @noRd
serial_test <- function(groups, left, highest, effect) {
  residuals <- (groups$events - groups$expected) / sqrt(groups$variance)
  residuals <- residuals - mean(residuals)
  products <- residuals[left] * residuals[left + 1L]
  scale <- sqrt(sum(residuals[left]^2) * sum(residuals[left + 1L]^2))
  if (scale < 1e-12) {
    return(list(statistic = NA_real_, p_value = NA_real_))
  }
  # The second holds where some stretches scatter more than others.
  variance <- max(1 / length(left), sum((products - mean(products))^2) / scale^2)
  statistic <- sum(products) / scale
  deviate <- (statistic - highest) / sqrt(variance * effect)
  list(statistic = statistic, p_value = stats::pnorm(-deviate))
}
