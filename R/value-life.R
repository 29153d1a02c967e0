#' Life expectancies, annuities, insurances and pure premiums
#'
#' Expected present values on one life, from a life table or any other rate table.
#'
#' * `life_expectancy()`: the whole years still to be lived (`"curtate"`), or the exact time
#'   (`"complete"`), within `term`. With another `unit`, it counts those.
#' * `life_annuity()`: 1 a year while the life survives, in `frequency` equal parts. A payment in
#'   advance is made for each period that starts within `term`, one in arrears for each that ends
#'   within it.
#' * `life_insurance()`: 1 on death within `term`, and `endowment` on survival to its end. This is
#'   the single pure premium.
#' * `life_premium()`: the level pure premium for that insurance, a year, paid in advance in
#'   `frequency` parts for `premium_term` from now. The benefit is paid by `timing` within
#'   the year of death.
#'
#' Times are in years unless `unit` says otherwise, whatever the step of the table; interest,
#' annuities and premiums are always yearly. `duration`, which places a life in the table, is in its
#' steps. Ages are on the table's own age basis. On a select table the life keeps its entry age and
#' goes through its policy years. On a table by age and year it moves along the diagonal, unless the
#' table has one year, which then serves every year.
#'
#' A value that needs rates beyond the table's end is an error unless the table is closed: see
#' [close_table()]. Under a constant force, a life that reaches an age where `q` is 1 dies at once.
#' An open last age, such as "85+", keeps its force of mortality for ever.
#' One call takes at most 50 million periods, summed over its distinct lives.
#'
#' @section Interest:
#' `interest` is one effective yearly rate; or a vector of spot (zero-coupon) rates for maturities
#' of 1, 2, 3, ... years; or a data frame of spot rates with columns `maturity`, in years, and
#' `rate`. The forward rate is constant between maturities. Beyond the last, its spot rate is used,
#' with a warning.
#'
#' @param table A rate table.
#' @param age Numeric vector, the age now, whole or not; `NULL` for a table that does not need it.
#' @param type String: `"curtate"` or `"complete"`.
#' @param interest Number, numeric vector or data frame: see Interest.
#' @param term Numeric vector, the length of cover once it has started; `Inf` for the whole of life.
#' @param timing String, when payments fall. For an annuity: `"due"` (or `"advance"`), `"arrears"`
#'   (or `"immediate"`), or `"continuous"`. For an insurance: the `"end"` or the `"middle"` of the
#'   period of death, or `"continuous"` for its moment.
#' @param ... Named vectors that place the life, as far as the table needs: `birth_year` or `year`
#'   (now); `entry_age` or `duration`, without which the life has just entered; and strata, such as
#'   `sex = "F"`. A stratum with several values must be given.
#' @param deferred Numeric vector, the time before cover starts.
#' @param frequency Number of periods of payment in a year, from 1 to 366: 12 is monthly.
#' @param endowment Number, paid on survival to the end of the term.
#' @param premium_term Numeric vector, the time for which premiums are paid; `NULL` is to the end
#'   of cover.
#' @param assumption String, how survival runs within a period of the table: `"constant"` force,
#'   `"uniform"` deaths or `"balducci"`. See [survival_probability()]. Textbooks, and the
#'   lifecontingencies package, value payments within the year under `"uniform"`.
#' @param unit String, what `term`, `deferred` and `premium_term` count: `"year"`, `"quarter"`,
#'   `"month"`, `"week"` or `"day"`. `NULL` is a year. If the table has a stratum named `unit`, this
#'   gives its value instead.
#' @return Numeric vector, a value for each life. `age`, `term`, `deferred`, `premium_term` and the
#'   vectors in `...` are of its length, or of length 1.
#' @seealso [disability_reserve()], [simulate_benefits()]
#' @examples
#' open <- as_rate_table(data.frame(age = 40:95, mu = 0.008 * exp(0.1 * -20:35)))
#' table <- close_table(open)
#' life_expectancy(table, c(60, 65, 70))
#' life_annuity(table, 65, interest = 0.02)
#' life_annuity(table, 55.5, 0.02, timing = "arrears", deferred = 9.5, frequency = 12)
#' life_insurance(open, 50, interest = c(0.010, 0.015, 0.018, 0.020, 0.021), term = 5)
#' life_premium(open, 50, 0.02, term = 15, endowment = 1)
#' life_annuity(open, 50, 0.02, term = 18, frequency = 12, unit = "month")
#' @concept life table
#' @concept actuarial present value
#' @export
life_annuity <- function(table, age = NULL, interest, term = Inf, timing = "due", ...,
                         deferred = 0, frequency = 1, assumption = "constant", unit = NULL) {
  asked <- paths_and_unit(table, list(age = age, ...), unit)
  timing <- check_annuity_timing(timing)
  curve <- as_interest(interest)
  cover <- new_cover(curve, term, timing, deferred, frequency, assumption, asked$unit)
  life_values(asked$paths, cover, annuity_value)
}

#' @rdname life_annuity
#' @export
life_expectancy <- function(table, age = NULL, type = "curtate", ..., term = Inf,
                            assumption = "constant", unit = NULL) {
  asked <- paths_and_unit(table, list(age = age, ...), unit)
  timings <- c(curtate = "arrears", complete = "continuous")
  timing <- timings[[check_choice(type, names(timings))]]
  cover <- new_cover(as_interest(0), term, timing, 0, 1, assumption, asked$unit)
  cover$frequency <- cover$per_year
  cover$per_year * life_values(asked$paths, cover, annuity_value)
}

#' @rdname life_annuity
#' @export
life_insurance <- function(table, age = NULL, interest, term = Inf, timing = "end", ...,
                           deferred = 0, frequency = 1, endowment = 0, assumption = "constant",
                           unit = NULL) {
  asked <- paths_and_unit(table, list(age = age, ...), unit)
  timing <- check_choice(timing, c("end", "middle", "continuous"))
  curve <- as_interest(interest)
  cover <- new_cover(curve, term, timing, deferred, frequency, assumption, asked$unit)
  cover$endowment <- check_number(endowment, 0)
  life_values(asked$paths, cover, insurance_value)
}

#' @rdname life_annuity
#' @export
life_premium <- function(table, age = NULL, interest, term = Inf, timing = "end", ...,
                         premium_term = NULL, deferred = 0, frequency = 1, endowment = 0,
                         assumption = "constant", unit = NULL) {
  asked <- paths_and_unit(table, list(age = age, ...), unit)
  timing <- check_choice(timing, c("end", "middle", "continuous"))
  curve <- as_interest(interest)
  cover <- new_cover(curve, term, timing, deferred, frequency, assumption, asked$unit)
  cover$endowment <- check_number(endowment, 0)
  cover$premium_term <- check_term(premium_term %||% Inf, "premium_term") / cover$per_year
  level_premium <- function(path, cover) {
    end <- cover$deferred + cover$term
    years <- if (is.null(premium_term)) end else cover$premium_term
    if (years <= time_tolerance || years > end + time_tolerance) {
      stop_argument(years * cover$per_year, "above 0 and no longer than the cover", "premium_term")
    }
    premiums <- utils::modifyList(cover, list(term = years, deferred = 0, timing = "due"))
    cover$frequency <- 1
    insurance_value(path, cover) / annuity_value(path, premiums)
  }
  life_values(asked$paths, cover, level_premium, c("term", "deferred", "premium_term"))
}

#' @inheritParams map_covers
#' @param ... Passed to `map_covers()`.
#' @return Numeric vector, the number that `compute` gives for each life.
#' @noRd
life_values <- function(paths, cover, compute, ...) {
  mapped <- map_covers(paths, cover, compute, ...)
  as.numeric(unlist(mapped$results))[mapped$index]
}
