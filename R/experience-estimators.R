# How events fall within a period whose probability is q. For each assumption: the `chance` of the
# event between the fractions a and b, and the derivatives in q of -log(1 - chance), its `slope`,
# and of the log of the `hazard` at t.
within_period <- list(
  uniform = list(
    chance = function(a, b, q) (b - a) * q / (1 - a * q),
    slope = function(a, b, q) (b - a) / ((1 - a * q) * (1 - b * q)),
    hazard = function(t, q) 1 / (q * (1 - t * q))
  ),
  constant = list(
    chance = function(a, b, q) -expm1((b - a) * log1p(-q)),
    slope = function(a, b, q) (b - a) / (1 - q),
    hazard = function(t, q) rep(-1 / ((1 - q) * log1p(-q)), length(t))
  ),
  balducci = list(
    chance = function(a, b, q) (b - a) * q / (1 - (1 - b) * q),
    slope = function(a, b, q) (b - a) / ((1 - (1 - a) * q) * (1 - (1 - b) * q)),
    hazard = function(t, q) 1 / (q * (1 - (1 - t) * q))
  )
)

#' @param portfolio A `lexi_portfolio`.
#' @param column Any value, meant to be `NULL` or a column's name.
#' @return That column as a portfolio stores its times, or `NULL`.
#' @noRd
planned_exits <- function(portfolio, column) {
  if (is.null(check_string(column, null = TRUE, arg = "planned_exit"))) {
    return(NULL)
  }
  check_columns(column, portfolio, "planned_exit")
  planned <- restore_time(portfolio[[column]], column, frame_meta(portfolio)$clock)
  check_rows(
    unclass(planned) < unclass(portfolio$exit) - 1e-9,
    sprintf("The planned exit `%s` is before the exit", column),
    "Correct it, or leave it empty where it is unknown."
  )
  planned
}

#' What each record does in each period, without a row for every whole period
#'
#' @param portfolio A `lexi_portfolio`.
#' @param cells The `lexi_experience` made from it.
#' @param planned Vector of planned exits, or `NULL`.
#' @return Data frame: the row of the `cell`, the fractions `a`, `b` and `t`, the flag `d`, and the
#'   number `n` of such records. Every cell has a row for those who pass straight through.
#' @noRd
period_pieces <- function(portfolio, cells, planned) {
  study <- frame_meta(cells)
  axis <- intersect(study$by, running_axes)
  if (length(axis) > 1L) {
    stop_argument(
      study$by, "axes of which only one runs with time", "by",
      'For more, use the "central" or the "initial" estimator.'
    )
  }
  records <- study_records(respell_like(portfolio, cells, study$strata), study)
  found <- passages_cpp(records, axis_codes(axis), step_code(duration_step(study)), planned)
  stays <- found$columns
  found$columns <- list()
  lines <- unclass(new_tally(found, records)$cells)
  cell_of <- function(period) {
    match_rows(c(lines, stats::setNames(list(period), axis)), cells, cell_keys(study))
  }
  longer <- stays$first < stays$last
  size <- sum(longer)
  ends <- list(
    cell = c(cell_of(stays$first)[longer], cell_of(stays$last)),
    a = c(stays$entry[longer], stays$entry * !longer), b = c(rep(1, size), stays$planned),
    t = c(rep(1, size), stays$exit), d = c(logical(size), stays$event),
    n = rep(1, size + length(longer))
  )
  every <- seq_len(nrow(cells))
  in_ends <- as.vector(rowsum(c(ends$t - ends$a, 0 * every), c(ends$cell, every)))
  through <- list(every, 0, 1, 1, FALSE, round(cells$central - in_ends))
  new_frame(Map(function(some, rest) c(some, rep_len(rest, length(every))), ends, through))
}

#' @param pieces Data frame from `period_pieces()`, the rows of one cell.
#' @param method,assumption Strings.
#' @param exact Flag.
#' @return Numeric vector of two: `q`, and its standard error where the method has its own.
#' @noRd
estimate_period <- function(pieces, method, assumption, exact) {
  if (!any(pieces$d)) {
    return(c(0, 0))
  }
  if (method == "kaplan_meier") {
    return(period_product_limit(pieces))
  }
  if (method == "moments_to_end") pieces$b <- 1
  dead <- take_rows(pieces, pieces$d)
  alive <- take_rows(pieces, !pieces$d & pieces$n > 0)
  estimate <- if (exact) exact_estimate else first_order_estimate
  c(estimate(dead, alive, method, assumption), NA)
}

#' @inheritParams estimate_period
#' @return Numeric vector of two: Kaplan-Meier's `q` and Greenwood's standard error.
#' @noRd
period_product_limit <- function(pieces) {
  ends <- tie_times(c(pieces$a, pieces$t), min(pieces$t - pieces$a))
  pieces[c("a", "t")] <- split(ends, rep(1:2, each = nrow(pieces)))
  deaths <- rle(sort(pieces$t[pieces$d]))
  before <- function(times) {
    sorted <- order(times)
    passed <- findInterval(deaths$values, times[sorted], left.open = TRUE)
    c(0, cumsum(pieces$n[sorted]))[passed + 1L]
  }
  at_risk <- before(pieces$a) - before(pieces$t)
  q <- -expm1(sum(log1p(-deaths$lengths / at_risk)))
  c(q, (1 - q) * sqrt(sum(deaths$lengths / (at_risk * (at_risk - deaths$lengths)))))
}

#' @param dead,alive Data frames, the pieces of one cell with and without the event.
#' @inheritParams estimate_period
#' @return Number, the smallest `q` that solves the estimator's equation, or 1 if none does.
#' @noRd
exact_estimate <- function(dead, alive, method, assumption) {
  law <- within_period[[assumption]]
  score <- function(logit) {
    q <- stats::plogis(logit)
    if (startsWith(method, "moments")) {
      unseen <- law$chance(alive$a, alive$b, q) - law$chance(alive$t, alive$b, q)
      return(sum(1 - law$chance(dead$a, dead$b, q)) - sum(alive$n * unseen))
    }
    gain <- if (method == "bernoulli") {
      law$slope(dead$a, dead$b, q) * (1 / law$chance(dead$a, dead$b, q) - 1)
    } else {
      law$hazard(dead$t, q) - law$slope(dead$a, dead$t, q)
    }
    q * (sum(gain) - sum(alive$n * law$slope(alive$a, alive$t, q)))
  }
  # No estimate is far below the share of events among all who were seen.
  lowest <- stats::qlogis(nrow(dead) / (nrow(dead) + sum(alive$n)) / 4)
  for (logit in seq(lowest + 1, 20)) {
    if (score(logit) < -1e-9) {
      return(stats::plogis(stats::uniroot(score, c(lowest, logit), tol = 1e-12)$root))
    }
  }
  1
}

#' @inheritParams exact_estimate
#' @return Number, the solution when terms in the square of `q` are left out; at most 1.
#' @noRd
first_order_estimate <- function(dead, alive, method, assumption) {
  counted_to <- if (startsWith(method, "moments")) {
    dead$b
  } else {
    with_ages <- method == "likelihood"
    switch(assumption,
      uniform = 0,
      constant = if (with_ages) dead$t else dead$a,
      balducci = if (with_ages) 2 * dead$t - 1 else dead$a + dead$b - 1
    )
  }
  exposed <- sum(alive$n * (alive$t - alive$a)) + sum(counted_to - dead$a)
  rate <- nrow(dead) / max(exposed, 0)
  if (assumption == "constant") -expm1(-rate) else min(rate, 1)
}
