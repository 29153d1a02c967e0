#' @param sample Named list from `new_sample()`.
#' @param level Number, the confidence level.
#' @return Data frame, a row per observed cell: see `augment.lexi_validation()`.
#' @noRd
sample_residuals <- function(sample, level) {
  fields <- c("events", "central", "mu", "expected", "variance", "error", "spread", "unit_deviance")
  cells <- take_rows(sample[fields], sample$observed)
  variance <- gap_variance(cells)
  excess <- cells$events - cells$expected
  new_frame(c(take_rows(grid_cells(sample$axes), sample$observed), cells[fields[1:4]], list(
    variance = variance, lower = count_quantile((1 - level) / 2, cells$expected, variance),
    upper = count_quantile((1 + level) / 2, cells$expected, variance),
    response = sample$crude[sample$observed] - cells$mu, pearson = excess / sqrt(variance),
    deviance = sign(excess) * sqrt(cells$unit_deviance * cells$variance / variance),
    stands_out = which(sample$observed) %in% sample$counts$place[sample$misfit$jump]
  )))
}

#' @inheritParams sample_residuals
#' @return String, the outcome of a test of scatter that finds nothing.
#' @noRd
scatter_outcome <- function(sample) {
  measured <- is.finite(sample$dispersion_df) || sum(1 - sample$counts$leverage) < 1
  if (sample$own && measured) "built_in" else "pass"
}

#' Pearson's chi-square and the likelihood ratio
#'
#' @param groups Named list from `pool_sample()`.
#' @inheritParams pool_sample
#' @return List of `new_check()` rows.
#' @noRd
scatter_checks <- function(groups, sample, least) {
  free <- 1 - groups$leverage
  # Satterthwaite: shared errors and an estimated dispersion leave fewer independent squares.
  uncertain <- if (sample$own) 0 else sum(free) / sample$dispersion_df
  effect <- 1 + mean(groups$shared^2 * groups$sharers) + uncertain
  check <- function(test, terms, means) {
    statistic <- sum(terms) / effect
    df <- sum(free * means) / effect
    if (sum(free) < 1 || sum(groups$expected) < least) {
      followed <- sum(1 - sample$counts$leverage) < 1 && sum(groups$expected) >= least
      return(new_check(test, statistic, df = df, outcome = if (followed) "built_in" else "too_few"))
    }
    p_value <- stats::pchisq(statistic, df, lower.tail = FALSE)
    new_check(test, statistic, p_value, df, scatter_outcome(sample))
  }
  scale <- groups$variance / groups$expected
  worth <- pmax(groups$expected / scale, 1)
  list(
    check("chi_square", (groups$events - groups$expected)^2 / groups$variance, 1),
    check("likelihood_ratio", group_deviance(groups), 1 + 1 / (6 * worth) + 1 / (6 * worth^2))
  )
}

#' @inheritParams scatter_checks
#' @return Numeric vector: each group's scaled Poisson deviance, or its binomial one where events
#'   vary less than Poisson.
#' @noRd
group_deviance <- function(groups) {
  scale <- groups$variance / groups$expected
  survivors <- ifelse(scale < 1 - 1e-8, groups$variance / (1 - scale), 0)
  survived <- pmax(survivors + groups$expected - groups$events, 0)
  poisson_deviance(groups$events, groups$expected) / pmax(scale, 1) +
    ifelse(survivors > 0, poisson_deviance(survived, survivors), 0)
}

#' The standardised mortality ratio and the two tests of prudence
#'
#' @inheritParams sample_residuals
#' @return List of `new_check()` rows.
#' @noRd
level_checks <- function(sample, level) {
  total <- lapply(sample[c("events", "expected", "variance", "error", "spread")], sum)
  tail <- (1 + level) / 2
  student <- (stats::qt(tail, sample$dispersion_df) / stats::qnorm(tail))^2
  dispersion <- student * gap_variance(total) / total$expected
  smr <- count_ratio(total$events, total$expected, level, dispersion)
  byar <- byar_test(total$events, total$expected, dispersion)
  outcome <- if (sample$own && abs(smr$ratio - 1) < 1e-5) "built_in" else "pass"
  check <- function(...) {
    new_check(..., outcome = outcome, observed = total$events, expected = total$expected)
  }
  list(
    check("smr", smr$ratio, smr$p_value, lower = smr$lower, upper = smr$upper),
    check("prudence_death", byar$above, stats::pnorm(-byar$above)),
    check("prudence_annuity", byar$below, stats::pnorm(-byar$below))
  )
}

#' Counts of the cells that lie far out, against their exact chances of doing so
#'
#' @inheritParams sample_residuals
#' @param cells Data frame from `sample_residuals()`.
#' @return List of `new_check()` rows.
#' @noRd
outlier_checks <- function(sample, cells) {
  error <- shared_error(take_rows(sample[c("variance", "error", "spread")], sample$observed))
  uncertain <- if (sample$own) 0 else nrow(cells) / sample$dispersion_df
  effect <- 1 + (mean(error$shared^2 * error$sharers) + uncertain) / 2
  tested <- sample$tested[sample$observed]
  check <- function(test, lower, upper) {
    outside <- tested & (cells$events < lower | cells$events > upper)
    chance <- count_tail(ceiling(lower) - 1, cells$expected, cells$variance) +
      count_tail(upper, cells$expected, cells$variance, above = TRUE)
    chance <- chance[tested]
    count <- sum(outside)
    # The binomial tail, on as many independent cells as these are worth.
    p_value <- if (count) {
      stats::pbeta(min(mean(chance), 1), count / effect, (sum(tested) - count) / effect + 1)
    }
    new_check(
      test, count, p_value %||% 1,
      outcome = scatter_outcome(sample), observed = count, expected = sum(chance),
      where = name_places(covered_cells(sample, outside))
    )
  }
  beyond <- function(limit) {
    # Rounding error must not decide for a count that lies on the limit.
    margin <- limit * sqrt(cells$variance) * (1 + 1e-9)
    check(paste0("pearson_beyond_", limit), cells$expected - margin, cells$expected + margin)
  }
  list(beyond(2), beyond(3), check("band", cells$lower, cells$upper))
}
