# A cover is a named list: `term` and `deferred` in years, `timing`, `frequency`, `assumption`,
# the `curve` of interest, and `per_year`, the number of the user's units of time in a year. A path
# is one element of `table_paths()`.

#' @param timing Any value.
#' @return String: `"due"`, `"arrears"` or `"continuous"`.
#' @noRd
check_annuity_timing <- function(timing) {
  synonyms <- c(advance = "due", immediate = "arrears")
  if (rlang::is_string(timing, names(synonyms))) timing <- synonyms[[timing]]
  check_choice(timing, c("due", "arrears", "continuous"))
}

#' @param x Any value.
#' @param arg String, the argument's name.
#' @return `x` as doubles, if it holds lengths of time, which may be `Inf`.
#' @noRd
check_term <- function(x, arg = deparse1(substitute(x))) {
  if (!is.numeric(x) || !length(x) || anyNA(x) || any(x < 0)) {
    stop_argument(x, "numbers no less than 0, or Inf", arg)
  }
  as.numeric(x)
}

#' @param curve Named list from `as_interest()`.
#' @param timing String, already checked.
#' @inheritParams life_annuity
#' @return A cover, whose `term` and `deferred` may still be vectors.
#' @noRd
new_cover <- function(curve, term, timing, deferred = 0, frequency = 1, assumption = "constant",
                      unit = NULL) {
  per_year <- periods_per_year[[check_choice(unit %||% "year", names(periods_per_year), "unit")]]
  list(
    curve = curve, term = check_term(term) / per_year, timing = timing, per_year = per_year,
    deferred = check_number(deferred, 0, size = NULL) / per_year,
    frequency = check_number(frequency, 1, 366),
    assumption = check_choice(assumption, c("constant", "uniform", "balducci"))
  )
}

#' Work something out once for each distinct life and cover
#'
#' @param paths List of paths.
#' @param cover A cover.
#' @param compute Function of a path and a cover of single values.
#' @param varying Character vector, the fields of `cover` that may differ between lives.
#' @return Named list: `results`, a list; `index`, an integer vector that gives each life's.
#' @noRd
map_covers <- function(paths, cover, compute, varying = c("term", "deferred")) {
  size <- if (length(paths) == 1L) max(lengths(cover[varying])) else length(paths)
  for (field in varying) {
    if (!length(cover[[field]]) %in% c(1L, size)) {
      stop_argument(cover[[field]], sprintf("one number, or %d: one for each life", size), field)
    }
  }
  paths <- rep_len(paths, size)
  keys <- c(lapply(cover[varying], rep_len, size), list(life = vapply(paths, `[[`, 0L, "life")))
  first <- match_rows(keys, keys, names(keys))
  distinct <- unique(first)
  results <- lapply(distinct, function(i) {
    cover[varying] <- lapply(keys[varying], `[`, i)
    compute(cover_path(paths[[i]], cover), cover)
  })
  ends <- pmin((keys$term + keys$deferred)[distinct], vapply(paths[distinct], years_left, 0))
  check_curve_covers(cover$curve, ends)
  steps <- list(keys$deferred, 1 / cover$frequency)
  warn_within_paths(paths, keys$deferred + keys$term, steps, cover$timing == "continuous")
  list(results = results, index = match(first, distinct))
}

#' @inheritParams cover_survival
#' @return `path`, with any open end written out as far as the cover needs.
#' @noRd
cover_path <- function(path, cover) {
  per_year <- periods_per_year[[path$unit]]
  unroll_path(path, (cover$deferred + cover$term) * per_year, least_interest(cover$curve, per_year))
}

#' @param path A path.
#' @return Number of years to its end; from an open end, until next to nobody is left.
#' @noRd
years_left <- function(path) {
  beyond <- if (path$open) fading_force / path$mu[length(path$mu)] else 0
  (length(path$mu) + beyond - path$offset) / periods_per_year[[path$unit]]
}

#' @param path A path.
#' @param years Numeric vector of times from now.
#' @param cover A cover.
#' @return Numeric vector, the probability of surviving to each.
#' @noRd
cover_survival <- function(path, years, cover) {
  if (!length(years)) {
    return(numeric())
  }
  path_survival(path, years * periods_per_year[[path$unit]], cover$assumption)
}

#' @inheritParams cover_survival
#' @param count Number of periods of payment asked for, which may be `Inf`.
#' @param last Number, the last time in years at which survival is needed.
#' @return Number: `count`, less the periods that start when nobody is left.
#' @noRd
periods_needed <- function(path, cover, count, last) {
  if (count > 0) check_path_covers(path, last * periods_per_year[[path$unit]])
  max(min(count, floor((years_left(path) - cover$deferred) * cover$frequency + 1.5)), 0)
}

#' @inheritParams cover_survival
#' @return Named list of numeric vectors: the present `value` of each payment of an annuity, and
#'   the `probability` that it is made.
#' @noRd
annuity_flows <- function(path, cover) {
  due <- cover$timing == "due"
  periods <- cover$term * cover$frequency
  count <- if (due) ceiling(periods - time_tolerance) else floor(periods + time_tolerance)
  time_of <- function(payment) cover$deferred + (payment - due) / cover$frequency
  years <- time_of(seq_len(periods_needed(path, cover, count, time_of(count))))
  list(
    value = discount(cover$curve, years) / cover$frequency,
    probability = cover_survival(path, years, cover)
  )
}

#' @inheritParams cover_survival
#' @return Named list of numeric vectors: the present `value` of 1 paid for a death in each period,
#'   and its `probability`.
#' @noRd
insurance_flows <- function(path, cover) {
  count <- ceiling(cover$term * cover$frequency - time_tolerance)
  count <- periods_needed(path, cover, count, cover$deferred + cover$term)
  if (!count) {
    return(list(value = numeric(), probability = numeric()))
  }
  ends <- seq_len(count) / cover$frequency
  bounds <- cover$deferred + c(0, pmin(ends, cover$term))
  paid <- if (cover$timing == "middle") bounds[-1L] - diff(bounds) / 2 else cover$deferred + ends
  list(
    value = discount(cover$curve, paid), probability = -diff(cover_survival(path, bounds, cover))
  )
}

#' Integrate a cover over pieces on which the table's rate and the force of interest are constant
#'
#' @inheritParams cover_survival
#' @return Named numeric vector: the continuous `annuity` and `insurance`.
#' @noRd
continuous_values <- function(path, cover) {
  per_year <- periods_per_year[[path$unit]]
  end <- cover$deferred + cover$term
  if (cover$term > 0) check_path_covers(path, end * per_year)
  end <- min(end, years_left(path))
  if (end <= cover$deferred) {
    return(c(annuity = 0, insurance = 0))
  }
  knots <- c((seq_along(path$mu) - path$offset) / per_year, cover$curve$maturity)
  years <- c(cover$deferred, sort(unique(knots[knots > cover$deferred & knots < end])), end)
  alive <- cover_survival(path, years, cover)
  accrued <- accrued_interest(cover$curve, years)
  worth <- alive * exp(-accrued)
  open <- which(alive[-length(alive)] > 0)
  interest <- diff(accrued)[open]
  level <- worth[open] * mean_worth(log(alive[open] / alive[open + 1L]), interest, cover$assumption)
  c(
    annuity = sum(level * diff(years)[open]),
    insurance = max(sum(worth[open] - worth[open + 1L] - interest * level), 0)
  )
}

#' @param force,interest Numeric vectors, the forces of exit and of interest summed over each piece.
#' @inheritParams survive_within
#' @return Numeric vector, the mean over each piece of discounted survival from its start.
#' @noRd
mean_worth <- function(force, interest, assumption) {
  if (assumption == "constant") {
    return(mean_decay(force + interest))
  }
  rule <- legendre_rule(16L)
  if (assumption == "uniform") {
    return(drop(((1 + outer(expm1(-force), rule$node)) * exp(-outer(interest, rule$node))) %*%
      rule$weight))
  }
  # Balducci's survival is steep where q is near 1, so its log is the variable of integration.
  force <- pmin(pmax(force, 1e-300), 700)
  share <- expm1(outer(force, rule$node)) / expm1(force)
  force / expm1(force) * drop(exp(-interest * share) %*% rule$weight)
}

#' @param n Integer, the number of nodes.
#' @return Named list: the `node`s and `weight`s of Gauss-Legendre quadrature from 0 to 1.
#' @noRd
legendre_rule <- function(n) {
  k <- seq_len(n - 1L)
  jacobi <- matrix(0, n, n)
  jacobi[cbind(k + 1L, k)] <- k / sqrt(4 * k^2 - 1)
  parts <- eigen(jacobi, symmetric = TRUE)
  list(node = (parts$values + 1) / 2, weight = parts$vectors[1L, ]^2)
}

#' @inheritParams cover_survival
#' @return Number, the expected present value of an annuity of 1 a year.
#' @noRd
annuity_value <- function(path, cover) {
  if (cover$timing == "continuous") {
    return(continuous_values(path, cover)[["annuity"]])
  }
  flows <- annuity_flows(path, cover)
  sum(flows$value * flows$probability)
}

#' @inheritParams cover_survival
#' @return Number, the expected present value of 1 at death and of `cover$endowment` on survival.
#' @noRd
insurance_value <- function(path, cover) {
  death <- if (cover$timing == "continuous") {
    continuous_values(path, cover)[["insurance"]]
  } else {
    flows <- insurance_flows(path, cover)
    sum(flows$value * flows$probability)
  }
  end <- cover$deferred + cover$term
  alive <- if (cover$endowment > 0) cover_survival(path, end, cover) else 0
  if (alive > 0) death + cover$endowment * alive * discount(cover$curve, end) else death
}
