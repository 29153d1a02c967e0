#' @param age Integer vector.
#' @param ... Passed to `as_rate_table()`.
#' @return An open table of Gompertz's law.
gompertz_rates <- function(age = 60:90, ...) {
  as_rate_table(data.frame(age = age, mu = 0.008 * exp(0.1 * (age - 60))), ...)
}

#' @param axes Named list of the values of each axis and stratum.
#' @param rate Function of those columns that gives `q`.
#' @param ... Passed to `as_rate_table()`.
#' @return A table on the full grid.
grid_rates <- function(axes, rate, ...) {
  cells <- expand.grid(axes, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE)
  cells$q <- do.call(rate, cells)
  as_rate_table(cells, ...)
}

#' @param last Number, the ultimate rate at the last age.
#' @param ... Passed to `as_rate_table()`.
#' @return A table that is select for two years, with entry ages 60 and 61.
select_rates <- function(last = 1, ...) {
  select <- data.frame(entry_age = c(60, 60, 61, 61), duration = 0:1, q = c(0.01, 0.02, 0.03, 0.04))
  as_rate_table(select, ultimate = data.frame(age = 61:64, q = c(0.1, 0.2, 0.3, last)), ...)
}

#' @param code Expression that should stop.
#' @param kind String, the end of the error's class.
#' @param pattern String, a regular expression that its message matches once unwrapped.
#' @return The message, invisibly.
expect_refusal <- function(code, kind, pattern = "") {
  error <- testthat::expect_error(code, class = paste0("lexigrad_error_", kind))
  message <- gsub("\\s+", " ", conditionMessage(error))
  testthat::expect_match(message, pattern)
  invisible(message)
}

#' @param ... Passed to `as_rate_table()`.
#' @return A table with q = 0.1 at 84, and a force of 0.16 from 85 on.
open_age_rates <- function(...) {
  as_rate_table(data.frame(age = c("84", "85+"), mu = c(-log(0.9), 0.16)), ...)
}

#' @param cells Data frame of rates by `entry_age` and `duration`.
#' @return Their table, whose attained ages are exact as those of a fit are.
exact_select <- function(cells) {
  as_rate_table(cells, attained_age = "exact")
}
