# The combinations that may be told instead of answered, each under its reason. Any other warning or
# error is a fault. An excuse holds for the `stages` that match, `when` the scenario is so, and for
# a condition whose class and message match `says`. One that is never used fails too.

excuse <- function(stages, when, says) list(stages = stages, when = when, says = says)

# The most by which a closed band's true rate departs from the plain mean of its cells' rates.
band_lean <- function(s) {
  study <- truth_study(s)
  cells <- transform(closed_truth(study), mu = expected / central, count = 1)
  bands <- in_bands(cells, s, study$keys, c("central", "expected", "mu", "count"))
  max(abs(with(bands, expected / central / (mu / count)) - 1))
}

may_be_told <- list(
  "Nothing shows how the exposure is spread within an open band" = excuse(
    "look-up|A/E|credibility|validation|table through", function(s) s$bands == "open",
    "^lexigrad_warning_bands"
  ),
  "Methods that weigh neighbouring cells need single values" = excuse(
    "^graduate_(average|boost|kernel|local|loess)", function(s) s$bands != "none",
    "^lexigrad_error_axes.*in bands"
  ),
  "Laws and interpolation have one axis" = excuse(
    "^graduate_(everett|law)", function(s) count_axes(s) > 1, "^lexigrad_error_axes.*1 axis"
  ),
  "Ten cells are too few to interpolate between groups of five" = excuse(
    "^graduate_everett", function(s) s$axes == "duration" & s$step == "year",
    "^lexigrad_error_data.*pivots"
  ),
  "Everett's formula has a bias of its own on steep rates" = excuse(
    "^graduate_everett$", function(s) TRUE, "^lexigrad_warning_fit.*miss the events"
  ),
  "A band's crude rate leans to where its exposure lies, and its survival does not" = excuse(
    "table of crude rates", function(s) band_lean(s) > 0.015, "^lexigrad_warning_bands.*unevenly"
  ),
  "Only graduate() keeps jumps" = excuse(
    "^graduate_", function(s) s$jump != "none",
    "^verdict|^lexigrad_warning_fit.*(miss the events|not smooth|hardly smoothed|contradict)"
  ),
  "The dates cannot say which period an anniversary belongs to" = excuse(
    ".", in_next_period, "^lexigrad_warning_exit_day"
  ),
  "Part of a period does not show the probability of uneven events" = excuse(
    "table of a fit", function(s) in_cut_periods(s) | s$timing == "early and waiting",
    "^lexigrad_warning_timing"
  ),
  "Nothing shows the force in a waiting period, where it moves after that" = excuse(
    "^product limit", function(s) s$timing == "early and waiting",
    "^lexigrad_warning_timing.*unseen"
  ),
  "The central exposure does not give the probability of uneven events" = excuse(
    "^(crude rates|A/E|A/E by cell)$", function(s) fitting_exposure(s) == "initial",
    "^lexigrad_warning_timing.*initial"
  ),
  "Nor does the initial exposure, under a waiting period or if derived at high rates" = excuse(
    "on initial exposure",
    function(s) has_waiting(s) | s$jump == "shock" & !has_records(s) & !is_timed(s),
    "^lexigrad_warning_timing.*central"
  ),
  "A table by exact age must be on the age basis of the data" = excuse(
    "another age basis", function(s) TRUE, "^lexigrad_error_units.*change_age_basis"
  ),
  "A select table needs the duration" = excuse(
    ".", function(s) s$table == "select" & !has_axis(s, "duration"),
    "^lexigrad_error_units.*duration"
  )
)
