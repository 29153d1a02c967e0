# The combinations that may be told instead of answered, each under its reason. Any other warning or
# error is a fault. An excuse holds for the `stages` that match, `when` the scenario is so, and for
# a condition whose class and message match `says`. One that is never used fails too.

excuse <- function(stages, when, says) list(stages = stages, when = when, says = says)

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
  "A table by exact age must be on the age basis of the data" = excuse(
    "another age basis", function(s) TRUE, "^lexigrad_error_units.*change_age_basis"
  ),
  "A select table needs the duration" = excuse(
    ".", function(s) s$table == "select" & !has_axis(s, "duration"),
    "^lexigrad_error_units.*duration"
  )
)
