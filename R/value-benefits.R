# The most outcomes that one simulation may draw: a few minutes of work.
max_benefit_draws <- 2e9

#' The distribution of a portfolio's discounted benefits
#'
#' Draws the fate of every life in force, and adds up the present values of what they are paid.
#' Lives are independent and the table is taken as true: this is the risk of random fluctuation, not
#' that of a wrong table or of one event that strikes many.
#'
#' The `benefit` is one of:
#' * `"insurance"`: the amount on death within `term`, as in [life_insurance()];
#' * `"annuity"`: the amount a year while alive, as in [life_annuity()];
#' * `"disability"`: the amount for each step of the table until the claim or the table ends, as in
#'   [portfolio_reserve()]. Where published survivors rise, no claim can follow them, so the mean
#'   differs slightly from that reserve.
#'
#' A portfolio's lives are those in force at the start of the day `at`, at their exact ages and
#' durations; on a table by calendar year they move on each 1 January. Where the table's ages
#' are entry ages plus policy years, its year of age `x` nearest birthday starts at exact age `x`,
#' and that of age `x` last birthday at `x + 1/2`, as they do on average.
#'
#' @section Limits:
#' Distinct lives times periods of payment may not exceed 50 million. A life costs a draw only in
#' the simulations where it departs from its likeliest fate, and there may be 2 billion of these.
#'
#' @inheritParams portfolio_reserve
#' @param table A rate table.
#' @param benefit String: `"insurance"`, `"annuity"` or `"disability"`.
#' @param term,deferred Numbers, or a vector with one for each row of `portfolio`: the length of
#'   cover and the wait before it. Not for `"disability"`.
#' @param unit String, what these two count: `"year"`, `"quarter"`, `"month"`, `"week"` or `"day"`.
#'   `NULL` is a year.
#' @param timing String: `"end"` or `"middle"` for an insurance, otherwise `"due"` or `"arrears"`.
#'   `NULL` takes the first.
#' @param frequency,assumption As in [life_annuity()]. Not for `"disability"`.
#' @param max_duration As in [disability_reserve()], and only for `"disability"`.
#' @param nsim Whole number of simulations, from 2 to 10 million.
#' @param seed Whole number, which leaves the session's random numbers as they were; or `NULL` to
#'   draw from them, under [set.seed()].
#' @param ... Must be empty.
#' @return A `lexi_benefits`: a list with `total`, the present value in each simulation, and its
#'   exact `mean` and `sd`. See [summary.lexi_benefits()] and [excess_of_loss()].
#' @inheritSection life_annuity Interest
#' @examples
#' table <- as_rate_table(data.frame(age = 30:80, mu = 0.0006 * exp(0.09 * 0:50)))
#' lives <- data.frame(age = rep(30:69, 10), amount = rep(c(1e5, 2e5, 5e4, 5e5), each = 100))
#' benefits <- simulate_benefits(lives, table, 0.02, "insurance", term = 5, seed = 1)
#' benefits
#' plot(benefits)
#' @concept aggregate claims
#' @concept life table
#' @export
simulate_benefits <- function(portfolio, table, interest, benefit, at = NULL, ..., term = Inf,
                              timing = NULL, deferred = 0, frequency = 1, assumption = "constant",
                              max_duration = NULL, amount = NULL, nsim = 10000, seed = NULL,
                              unit = NULL) {
  check_dots_empty(...)
  kinds <- c("insurance", "annuity", "disability")
  benefit <- check_choice(if (!missing(benefit)) benefit, kinds, "benefit")
  check_number(nsim, 2, 1e7, whole = TRUE)
  timings <- if (benefit == "insurance") c("end", "middle") else c("due", "arrears")
  if (benefit != "insurance" && !is.null(timing)) timing <- check_annuity_timing(timing)
  timing <- check_choice(timing %||% timings, timings, "timing")
  cover <- new_cover(as_interest(interest), term, timing, deferred, frequency, assumption, unit)
  check_benefit_arguments(benefit, cover, max_duration)
  lives <- valued_lives(portfolio, list(check_rate_table(table)), at, amount)
  mapped <- if (benefit == "disability") {
    claim_outcomes(lives, table, cover, max_duration)
  } else {
    life_outcomes(lives, table, cover_of_rows(cover, lives$records$row, nrow(portfolio)), benefit)
  }
  risks <- list(outcomes = mapped$results, index = mapped$index, amount = lives$amount)
  exact <- layer_per_risk(risks, 0, Inf)
  structure(list(
    total = with_seed(seed, draw_totals(risks, nsim)), mean = exact$premium, sd = exact$sd,
    risks = risks, meta = c(lives[c("at", "weighted")], list(
      benefit = benefit, curve = cover$curve, axes = axis_records(frame_meta(table)),
      ends = mapped$ends, format_version = format_version
    ))
  ), class = "lexi_benefits")
}

#' @inheritParams simulate_benefits
#' @param cover A cover.
#' @return `NULL`, invisibly, if no argument was given that the benefit has no use for.
#' @noRd
check_benefit_arguments <- function(benefit, cover, max_duration) {
  unused <- if (benefit == "disability") {
    c(
      term = any(cover$term < Inf), deferred = any(cover$deferred > 0),
      frequency = cover$frequency != 1, assumption = cover$assumption != "constant",
      unit = cover$per_year != 1
    )
  } else {
    c(max_duration = !is.null(max_duration))
  }
  if (any(unused)) {
    stop_lexi(c(
      "The benefit {.val {benefit}} has no use for {.arg {names(which(unused))}}.",
      i = "Disability cover ends at {.arg max_duration}, and the others after {.arg term}."
    ), "argument")
  }
}

#' @param cover A cover whose `term` and `deferred` have one value, or one for each row.
#' @param rows Integer vector, the rows that are valued.
#' @param size Integer, the number of rows.
#' @return The cover of these rows.
#' @noRd
cover_of_rows <- function(cover, rows, size) {
  for (field in c("term", "deferred")) {
    if (!length(cover[[field]]) %in% c(1L, size)) {
      stop_argument(cover[[field]], "one number, or one for each row of `portfolio`", field)
    }
    cover[[field]] <- rep_len(cover[[field]], size)[rows]
  }
  cover
}

#' @param flows Named list from `annuity_flows()`.
#' @return Named list: the present `value` of each number of payments, and its `probability`.
#' @noRd
annuity_outcomes <- function(flows) {
  list(value = c(0, cumsum(flows$value)), probability = pmax(-diff(c(1, flows$probability, 0)), 0))
}

#' @param lives Named list from `valued_lives()`.
#' @inheritParams simulate_benefits
#' @param cover A cover.
#' @return As `map_covers()`; each result is a life's outcomes, as from `annuity_outcomes()`.
#' @noRd
life_outcomes <- function(lives, table, cover, benefit) {
  paths <- table_paths(table, lives_for(lives, table), into_year = share_of_year(lives$at))
  kinds <- c(cover[c("term", "deferred")], list(vapply(paths, `[[`, 0L, "life")))
  years <- min(max(cover$term), max(vapply(paths, years_left, 0)))
  check_path_size(years * cover$frequency, data.table::uniqueN(data.table::as.data.table(kinds)))
  map_covers(paths, cover, function(path, cover) {
    if (benefit == "annuity") {
      return(annuity_outcomes(annuity_flows(path, cover)))
    }
    flows <- insurance_flows(path, cover)
    deaths <- pmax(flows$probability, 0)
    list(value = c(0, flows$value), probability = c(max(1 - sum(deaths), 0), deaths))
  })
}

#' @inheritParams life_outcomes
#' @inheritParams simulate_benefits
#' @return As `life_outcomes()`, with the range of durations at which cover `ends`.
#' @noRd
claim_outcomes <- function(lives, table, cover, max_duration) {
  step <- duration_step(frame_meta(check_continuance(table, "table")))
  plan <- reserve_plan(cover$curve, cover$timing, max_duration, step)
  claims <- claims_for(lives, table, "table")
  first <- match_rows(claims, claims, names(claims))
  distinct <- take_rows(claims, unique(first))
  check_path_size(length(unique(table$duration)), nrow(distinct))
  results <- vector("list", nrow(distinct))
  end <- rep(NA_real_, nrow(distinct))
  for (line in claim_lines(table, distinct, plan, "table")) {
    force <- covered_force(table$mu[line$rows], line$periods)
    factors <- discount(plan$curve, (0:line$periods) / plan$per_year)
    paid <- if (plan$timing == "due") identity else function(x) x[-1L]
    results[line$claims] <- lapply(line$start, function(start) {
      alive <- line_survival(start, force)
      annuity_outcomes(list(value = paid(factors[seq_along(alive)]), probability = paid(alive)))
    })
    end[line$claims] <- line$end
  }
  index <- match(first, unique(first))
  check_claims_covered(claims, end[index], "table")
  check_curve_covers(plan$curve, (end - distinct$duration) / plan$per_year)
  list(results = results, index = index, ends = range(end))
}

#' Most lives meet their likeliest fate, so only the simulations where one does not are drawn
#'
#' @param risks Named list: `outcomes`, a list as from `annuity_outcomes()`; and for each life its
#'   `index` in them and its `amount`.
#' @param nsim Whole number.
#' @return Numeric vector, the total in each simulation.
#' @noRd
draw_totals <- function(risks, nsim) {
  unusual <- vapply(risks$outcomes, function(outcomes) 1 - max(outcomes$probability), 0)
  draws <- nsim * sum(unusual[risks$index])
  if (draws > max_benefit_draws) {
    stop_lexi(c(
      "This needs {format_count(draws)} draws; the limit is {format_count(max_benefit_draws)}.",
      i = "Lower {.arg nsim}."
    ), "limit")
  }
  total <- numeric(nsim)
  usual <- 0
  progress_bar("Simulating", total = length(risks$index))
  for (life in seq_along(risks$index)) {
    outcomes <- risks$outcomes[[risks$index[life]]]
    values <- risks$amount[life] * outcomes$value
    likeliest <- which.max(outcomes$probability)
    counts <- replace(stats::rmultinom(1L, nsim, outcomes$probability), likeliest, 0L)
    hit <- sample.int(nsim, sum(counts), useHash = sum(counts) < nsim / 20)
    total[hit] <- total[hit] + rep.int(values - values[likeliest], counts)
    usual <- usual + values[likeliest]
    if (life %% 100L == 0L) cli::cli_progress_update(set = life)
  }
  pmax(total + usual, 0)
}
