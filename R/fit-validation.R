#' Check a graduation against the data
#'
#' Runs the tests that a certifying actuary expects of a life table or any other table of
#' decrements, on each stratum of an experience study: the A/E ratio or SMR (standardised mortality
#' ratio), chi-square, signs and runs. Prints a plain verdict with the ages at fault.
#'
#' @section Tests:
#' | `test` | `statistic` | A small `p_value` means |
#' | --- | --- | --- |
#' | `chi_square`, `likelihood_ratio` | Pearson's, and the deviance | too much scatter |
#' | `smr` | actual over expected, with Liddell's interval | a wrong level (Byar's test) |
#' | `prudence_death` | Byar's one-sided deviate | rates too low, as for death cover |
#' | `prudence_annuity` | the same, on the other side | rates too high, as for annuities |
#' | `pearson_beyond_2`, `pearson_beyond_3` | the count of such residuals | too many outliers |
#' | `band` | cells whose events leave their interval | too many outliers |
#' | `stretch` | actual over expected in the worst block of cells | a local error |
#' | `signs` | normal deviate, corrected for continuity | data mostly on one side |
#' | `sign_changes`, `runs` | normal deviates | waves if negative, zigzags if positive |
#' | `grouping_of_signs` | groups of positive signs (Stevens) | waves |
#' | `serial_correlation` | of neighbouring residuals | waves |
#' | `jumps` | cells that stand out from their neighbours | jumps that the rates smooth away |
#' | `overdispersion` | the dispersion; `expected` is that between neighbours | a wrong shape |
#' | `step` | the factor of the plainest step, or 1 | a step in level that the rates smooth away |
#'
#' @section Measures:
#' These have no `p_value`.
#'
#' | `test` | `statistic` |
#' | --- | --- |
#' | `deviance`, `dispersion` | as `deviance` and `pearson_dispersion` in [glance()] |
#' | `deviance_beyond_2`, `deviance_beyond_3` | the count of such residuals |
#' | `r_squared` | the share of the crude rates' variance that the fit explains |
#' | `mape` | the mean of `abs(crude - mu) / crude` over the cells with events, in percent |
#' | `life_expectancy` | whole periods lived within the grid; `observed` is the crude rates' |
#' | `smoothness` | the sum of the squared third differences of `q` |
#' | `falls` | steps at which the rate falls |
#'
#' On two axes, `life_expectancy` is the mean over the lines of survivors, weighted by exposure.
#'
#' `smoothness` and `falls` leave out the jumps that [graduate()] kept.
#'
#' @section Dispersion:
#' A dispersion never excuses a fit. It is set against the scatter of each cell about a line through
#' its neighbours, which neither jumps nor a wrong shape inflate.
#'
#' | `dispersion_cause` | Found when | Verdict |
#' | --- | --- | --- |
#' | `"cells"` | some cells stand out, and the rates miss them or those around them | rejected |
#' | `"shape"` | the residuals are far larger than the scatter, as around a step | rejected |
#' | `NA` | neither, and the dispersion is at most 4 | allowed for and reported |
#' | `"scatter"` | neither, and it is above 4 | doubtful at best |
#'
#' So repeated policies, at 1.5 or 3, can be accepted. National data or amounts given as counts, at
#' 10 or 100, are a finding, with the cells that add most to it. Where those are a few peaks, the
#' verdict says how to declare them as jumps. Scatter is rejected above 30 if it also leaves a
#' typical cell worth fewer than five events, as 700 does on 18,000 events. Only a fit whose
#' `family` estimates a dispersion is allowed one; with the first two causes, it is allowed no more
#' than the scatter, on other data too.
#'
#' These two tests are borderline at `1 - level` and fail at a tenth of it. They fail on less
#' evidence when a dispersion above 4 lies mostly in the jumps, or the scatter is below 4. They
#' need about eight cells in a line, and cannot tell jumps in half of the cells from scatter.
#'
#' Every method also warns as it fits, with the class `lexigrad_warning_fit`: when a few cells cause
#' a dispersion above 4 by which it widened its errors; when, far beyond the scatter, it misses a
#' cell by a factor of 3, or about one in a hundred by 1.5 (by 1.2, under such a dispersion); and
#' when the scatter itself would be rejected. A fit that reaches a jump warns if it swings around
#' it, and misses the cells there by a factor of 1.2.
#'
#' @section Steps:
#' A smoother takes up most of a step in level, and leaves only a sharp turn in its residuals. So at
#' every boundary, a cubic and a step are fitted to the crude log rates of up to 4, 8, 16 and 24
#' cells on each side. On a surface, the lines are added up: all, by halves and by quarters. A step
#' counts if it is above 10%, suits the data better than a hump, a steep slope or a lone peak, and
#' the residuals turn there by two standard errors. The p-value allows for the dispersion and the
#' number tried; it is borderline at `1 - level` and fails at a tenth of it. `where` is the first
#' cell after the step, and the block of lines, which is only roughly placed. No step is sought
#' between bands, or next to the first or last cell; nor on a curve in which [graduate()] has
#' already sought them.
#'
#' @section What the tests allow for:
#' * **Thin cells.** For the first two tests and those on signs and correlation, neighbours are
#'   pooled until each group expects `min_expected` events (times the dispersion). Counts are skew,
#'   so the chance of a positive sign and the mean of the deviance are computed, not taken as a half
#'   and one. Outliers, the band and stretches use the exact distribution of the counts.
#' * **Degrees of freedom.** The chi-square has groups less `edf`, a group giving up one at most.
#'   The p-values of sequences allow for the correlation that fitting leaves between neighbours.
#'   A cell that is its own jump, or has a leverage above 0.9, has no residual: it counts in no test
#'   of signs or outliers.
#' * **Overdispersion**, as above, and never below Poisson. A dispersion estimated from the same
#'   residuals makes the chi-square pass by construction.
#' * **Two axes.** Sequences run along each axis, never across a line's end; lines too thin to
#'   stand alone are merged with their neighbours first.
#' * **Bands**, on any axis. A band is one observation, shown at its central cell. Its exposure is
#'   spread as described in [lexi_fit], and the rate of an open band is allowed an error of 20%.
#'   Against a table, a closed band is allowed one that grows with its width: 0.5% for five years of
#'   age.
#' * **Many tests.** An `outcome` is `"fail"` if the p-value is below `1 - level` after Bonferroni's
#'   correction within the stratum, and `"doubt"` if only before it. The two tests of prudence
#'   stand apart: each fails at `1 - level`, and neither enters the verdict.
#'
#' The allowances err on the side of the fit, so most tests reject a true model less often than
#' `1 - level`. No test on a fit's own data can show that it follows the noise: use
#' [compare_graduations()] or other data for that. Cells of weight 0 are left out.
#'
#' @section Verdict:
#' | `verdict` | When |
#' | --- | --- |
#' | `"rejected"` | a test fails |
#' | `"doubtful"` | a test is borderline, the dispersion is large, or the data only zigzag |
#' | `"inconclusive"` | nothing is found, but little could have been |
#' | `"accepted"` | otherwise |
#'
#' `limit` in [glance()] says why little could be found:
#'
#' | `limit` | Reason |
#' | --- | --- |
#' | `"events"`, `"dispersion"` | too few events; too few once divided by the dispersion |
#' | `"noise"` | the fit follows crude rates that vary far more than counts would |
#' | `"uncertainty"` | on other data, the fit's error is over half of the variance allowed for |
#' | `"freedom"` | the fit spends over half of its cells as degrees of freedom, jumps apart |
#' | `"cells"` | the events lie in too few cells for the tests of signs |
#'
#' With the last three, rates that fail nothing are accepted if nine events in ten lie in cells
#' whose rate has a standard error under 10%. A note names the other cells. A fit that hardly
#' smooths 24 or more cells without a jump is accepted only if every rate is that well determined.
#'
#' @param fit A `lexi_fit`; or a rate table, to be checked against `x` as it stands.
#' @param x A `lexi_experience` that the fit has not seen, such as later years, or `NULL` for its
#'   own. Axes and strata that a fit lacks are added up; cells beyond it are extrapolated.
#' @param ... Must be empty.
#' @param level Number: the confidence level of intervals, and one less the size of the tests.
#' @param min_expected Number, the least events that a pooled group expects.
#' @param estimation_error Flag, for other data. `TRUE` allows for the fit's standard errors,
#'   widened by 40% for the bias of smoothing, and asks whether both data sets can come from the
#'   same rates. `FALSE` takes the rates as exact, and asks whether this very table suits
#'   the new data.
#' @return A `lexi_validation`: a data frame with a row per stratum and check, and the columns
#'   * `test`, and the `axis` along which a sequence runs;
#'   * `statistic`, `df` and `p_value`;
#'   * `outcome`: `"pass"`, `"doubt"`, `"fail"`, `"too_few"` (events or cells), `"built_in"` (true
#'     by construction) or `"measure"`;
#'   * for a doubt or a failure, the `fault` that it points to: `"scatter"`, `"outliers"`, rates too
#'     `"high"` or too `"low"`, `"local"`, `"sides"`, `"waves"`, `"zigzag"`, `"jumps"`,
#'     `"step"`, `"misfit"` or `"dispersion"`;
#'   * where they apply, the `observed` and `expected` counts, the `lower` and `upper` bounds, and
#'     `where`, the cells concerned.
#'
#'   [glance()] gives each stratum's verdict, and [augment()] each cell's residuals: see
#'   [lexi_validation].
#' @examples
#' cells <- exposure(simulate_portfolio(50000, seed = 1), event = "death")
#' fit <- graduate_whittaker(cells, lambda = 1000)
#' validate_fit(fit)
#'
#' too_flat <- validate_fit(graduate_whittaker(cells, lambda = 1e5, order = 1))
#' too_flat
#' plot(too_flat)
#'
#' later <- exposure(simulate_portfolio(20000, seed = 2), event = "death")
#' summary(validate_fit(fit, later))
#' @concept A/E
#' @concept SMR
#' @concept experience study
#' @concept life table
#' @concept goodness of fit
#' @export
validate_fit <- function(fit, x = NULL, ..., level = 0.95, min_expected = 5,
                         estimation_error = TRUE) {
  check_dots_empty(...)
  check_level(level)
  check_number(min_expected, min = 1)
  check_flag(estimation_error)
  trial <- if (is_rate_table(fit)) {
    table_trial(fit, x, 1 - level)
  } else {
    fit_trial(fit, x, estimation_error, 1 - level)
  }
  results <- lapply(trial$samples, validate_sample, trial$meta, level, min_expected)
  gather <- function(name) {
    stack_frames(Map(function(sample, result) {
      with_keys(sample$stratum, result[[name]])
    }, trial$samples, results))
  }
  meta <- c(cell_description(trial$meta), list(
    title = trial$title, own = trial$samples[[1L]]$own, level = level,
    verdicts = gather("verdict"), stretches = gather("stretches"), cells = gather("cells")
  ))
  new_result(gather("checks"), "lexi_validation", meta)
}

#' @param sample Named list from `new_sample()`.
#' @param meta Named list from `describe_axes()`.
#' @inheritParams validate_fit
#' @return Named list of data frames: `checks`, `verdict`, `stretches` and `cells`.
#' @noRd
validate_sample <- function(sample, meta, level, min_expected) {
  pooled <- lapply(rlang::set_names(meta$by), pool_sample, sample, min_expected)
  groups <- pooled[[table_direction(meta)]]
  cells <- sample_residuals(sample, level)
  stretches <- find_stretches(sample, 1 - level)
  counts <- c(
    level_checks(sample, level), outlier_checks(sample, cells), list(stretch_check(stretches))
  )
  if (sum(sample$expected) < min_expected) {
    counts <- lapply(counts, replace, "outcome", "too_few")
  }
  sequences <- Map(sequence_checks, pooled, meta$by, length(meta$by) == 1L, USE.NAMES = FALSE)
  signs <- c(list(signs_check(groups)), unlist(sequences, recursive = FALSE))
  if (!any(sample$tested)) {
    signs <- lapply(signs, replace, c("p_value", "outcome"), list(NA_real_, "built_in"))
  }
  checks <- judge_checks(stack_frames(c(
    scatter_checks(groups, sample, min_expected), counts, signs,
    dispersion_checks(sample, 1 - level), list(step_check(sample, 1 - level)),
    sample_measures(sample, cells, meta)
  )), 1 - level)
  verdict <- stratum_verdict(checks, sample, mean(groups$shared))
  list(checks = checks, verdict = verdict, stretches = stretches, cells = cells)
}
