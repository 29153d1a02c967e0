#' Probabilities of survival, at whole or fractional ages
#'
#' The probability that a life survives a further `time`, on a life table of any kind. On a table
#' by age and year the life moves along the diagonal, unless the table has one year, which then
#' serves every year. On a select table it keeps its entry age.
#'
#' Within a period whose rate is `q`, the probability of surviving a share `s` of it is
#' `(1 - q)^s` under a constant force of mortality, `1 - s q` under uniform deaths, and
#' `(1 - q) / (1 - (1 - s) q)` under Balducci's assumption.
#'
#' An age outside the table is an error, and so is a time beyond its end unless the table is
#' closed: see [close_table()]. An open last age, such as "85+", keeps its force for ever.
#'
#' @param table A rate table.
#' @param age Numeric vector, the age now; `NULL` for a table that does not need it.
#' @param time Numeric vector, in `unit`s.
#' @param assumption String: `"constant"`, `"uniform"` or `"balducci"`.
#' @param ... Named vectors that place the life, as far as the table needs: `birth_year` or `year`
#'   (now); `entry_age` or `duration`, without which the life has just entered; and strata, such as
#'   `sex = "F"`.
#' @param unit String, what `time` counts: `"year"`, `"quarter"`, `"month"`, `"week"` or `"day"`.
#'   `NULL` is the table's step if it has a duration, otherwise a year. If the table has a stratum
#'   named `unit`, this gives its value instead.
#' @return Numeric vector. All arguments are of its length, or of length 1.
#' @examples
#' table <- as_rate_table(data.frame(age = 60:64, q = c(0.010, 0.011, 0.013, 0.014, 0.016)))
#' survival_probability(table, age = 60, time = 0:5)
#' survival_probability(table, age = 60.25, time = 1.5, assumption = "uniform")
#' survival_probability(table, age = 60, time = 18, unit = "month")
#' @concept life table
#' @concept force of mortality
#' @export
survival_probability <- function(table, age = NULL, time = 1,
                                 assumption = c("constant", "uniform", "balducci"), ...,
                                 unit = NULL) {
  assumption <- check_choice(assumption, c("constant", "uniform", "balducci"))
  asked <- paths_and_unit(table, list(age = age, ...), unit)
  paths <- asked$paths
  check_number(time, 0, size = if (length(paths) > 1L) c(1L, length(paths)))
  if (!is.null(asked$unit)) {
    time <- time * periods_per_year[[paths[[1L]]$unit]] / periods_per_year[[asked$unit]]
  }
  if (length(paths)) warn_within_paths(paths, time / periods_per_year[[paths[[1L]]$unit]])
  if (length(paths) == 1L) {
    return(path_survival(paths[[1L]], time, assumption))
  }
  unlist(Map(path_survival, paths, time, assumption))
}
