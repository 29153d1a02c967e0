#' Blend an experience with a reference table
#'
#' Multiplies the force of a reference by `z * ratio + (1 - z) * prior`, where `ratio` is actual
#' over expected events, as in [actual_expected()], and `z` is the credibility of the experience.
#' Events that bunch within their periods are allowed for: see [lexi_timing].
#'
#' **Limited fluctuation.** `prior` is 1, and `z = min(1, sqrt(events / standard))`. The standard
#' for full credibility is `dispersion * (qnorm((1 + p) / 2) / tolerance)^2`: 1,082 events by
#' default. Each stratum has one `z` for the whole table; with `by_cell`, one for each cell of the
#' reference, which stays as it is where there are no events. Crude ratios by cell are rough: pass a
#' fit, whose expected events then stand in for the observed ones, to blend graduated rates.
#'
#' **Buhlmann-Straub.** Each stratum is a risk, observed in its cells with the expected events as
#' weights. `z = expected / (expected + within / between)`, from the unbiased estimators of the
#' variances within and between strata, and `prior` is the mean of the ratios weighted by `z`, so
#' that the blend keeps the total of events. If the strata differ no more than by chance, every `z`
#' is 0 and `prior` is the overall ratio. With few strata `between` is itself uncertain.
#'
#' @param x A `lexi_experience`, or a fit.
#' @param reference A rate table that covers it, or a fit.
#' @param method String: `"limited_fluctuation"` or `"buhlmann_straub"`.
#' @param ... Must be empty.
#' @param by_cell Flag, for limited fluctuation: a credibility for each cell.
#' @param p,tolerance Numbers, for limited fluctuation: the events are fully credible if they lie
#'   within the share `tolerance` of their mean with probability `p`.
#' @param dispersion Number of at least 1, the ratio of the counts' variance to their mean. `NULL`
#'   is 1 for limited fluctuation; Buhlmann-Straub then estimates the variance within strata from
#'   their cells, and otherwise takes it as `dispersion` times the overall ratio.
#' @return A rate table of class `lexi_credibility`, with all the cells and the units of `reference`
#'   for each stratum of `x`, and a column `z`. A closed reference gives a closed table.
#'
#'   `tidy()` gives the workings: the strata (and axes, by cell), `actual`, `expected`, `ratio`, `z`
#'   and the `blended` ratio. `glance()` gives `method`, with `standard`, `p` and `tolerance`, or
#'   with `collective` (the prior), `between` and `within`.
#' @concept A/E
#' @examples
#' portfolio <- simulate_portfolio(20000, seed = 1)
#' cells <- exposure(portfolio, event = "death", strata = "sex")
#' table <- as_rate_table(data.frame(age = 0:120, mu = 5e-4 + 2e-5 * exp(0.1 * 0:120)))
#' credibility(cells, table)
#' tidy(credibility(cells, table, "buhlmann_straub"))
#' @export
credibility <- function(x, reference, method = c("limited_fluctuation", "buhlmann_straub"), ...,
                        by_cell = FALSE, p = 0.9, tolerance = 0.05, dispersion = NULL) {
  check_dots_empty(...)
  method <- check_choice(method, c("limited_fluctuation", "buhlmann_straub"))
  limited <- method == "limited_fluctuation"
  check_flag(by_cell)
  if (!limited && (by_cell || !missing(p) || !missing(tolerance))) {
    stop_lexi(c(
      "{.arg by_cell}, {.arg p} and {.arg tolerance} belong to limited fluctuation.",
      i = "Leave them out: Buhlmann-Straub takes its credibility from the strata."
    ), "argument")
  }
  check_number(p, 0, 1, open = TRUE)
  check_number(tolerance, 0, 1, open = TRUE)
  check_number(dispersion, min = 1, null = TRUE)
  reference <- as_reference(reference, x)
  cells <- credibility_cells(x, reference, by_cell)
  keys <- setdiff(names(cells), c(".actual", ".expected"))
  strata <- setdiff(keys, frame_meta(reference)$by)
  sums <- sum_cells(cells, keys, c(".actual", ".expected"))
  blend <- if (limited) {
    limited_fluctuation(sums$.actual, p, tolerance, dispersion %||% 1)
  } else {
    buhlmann_straub(cells, sums, strata, dispersion)
  }
  ratio <- ifelse(sums$.expected > 0, sums$.actual / sums$.expected, NA_real_)
  z <- ifelse(is.na(ratio), 0, blend$z)
  factors <- new_frame(c(.subset(sums, keys), list(
    actual = sums$.actual, expected = sums$.expected, ratio = ratio, z = z,
    blended = ifelse(z > 0, z * ratio, 0) + (1 - z) * blend$prior
  )))
  blended_table(reference, factors, strata, keys, c(list(method = method), blend$parameters))
}

#' @inheritParams credibility
#' @return Data frame of the strata of `x` and of `reference`, `.actual` and `.expected`, with a row
#'   per cell of `x`. With `by_cell` it has the axes of `reference` too, and a row for each of its
#'   cells that one of `x` overlaps, which gets its part of the events.
#' @noRd
credibility_cells <- function(x, reference, by_cell) {
  fit <- if (inherits(x, "lexi_fit")) check_fit(x)
  x <- as_comparable(fit$experience %||% x)
  meta <- frame_meta(x)
  own <- frame_meta(reference)
  taken <- intersect(meta$strata, c("q", "mu", "lx", "z", "actual", "expected", "ratio", "blended"))
  if (length(taken)) stop_argument(taken, "named otherwise", "strata", "Rename the column.")
  counts <- expect_events(x, reference)
  check_rows(
    counts$expected == 0 & x$events > 0, "There are events where `reference` has a rate of 0",
    "No multiple of it can give them: drop these rows, or use another table."
  )
  warn_band_doubt(x, counts, c(meta$strata, if (by_cell) names(width_columns(meta))))
  actual <- x$events
  if (by_cell && !is.null(fit)) {
    actual <- equivalent_exposure(x)$central * experience_cells(fit, x)$mu
  }
  pieces <- counts$pieces
  cell <- pieces$cell
  cells <- take_rows(.subset(x, setdiff(meta$strata, own$by)), cell)
  shared <- c(own$strata, if (by_cell) own$by)
  part <- ifelse(pieces$expected > 0, pieces$expected / counts$expected[cell], 0)
  cells <- utils::modifyList(as.list(cells), as.list(pieces$keys[shared]))
  cells <- new_frame(c(cells, list(.actual = actual[cell] * part, .expected = pieces$expected)))
  if (by_cell) {
    return(cells)
  }
  keys <- setdiff(names(cells), c(".actual", ".expected"))
  cells$.cell <- cell
  sum_cells(cells, c(".cell", keys), c(".actual", ".expected"))[-1L]
}

#' @param actual Numeric vector of events.
#' @inheritParams credibility
#' @return Named list: `z`, the `prior` ratio, and the named list `parameters`.
#' @noRd
limited_fluctuation <- function(actual, p, tolerance, dispersion) {
  standard <- dispersion * (stats::qnorm((1 + p) / 2) / tolerance)^2
  list(
    z = pmin(sqrt(actual / standard), 1), prior = 1,
    parameters = list(standard = standard, p = p, tolerance = tolerance)
  )
}

#' @param cells Data frame from `credibility_cells()`.
#' @param sums Data frame, its totals by stratum.
#' @param strata Character vector.
#' @inheritParams credibility
#' @return Named list, as from `limited_fluctuation()`.
#' @noRd
buhlmann_straub <- function(cells, sums, strata, dispersion) {
  weight <- sums$.expected
  ratio <- ifelse(weight > 0, sums$.actual / weight, 0)
  risks <- sum(weight > 0)
  if (risks < 2L || !any(ratio > 0)) {
    stop_lexi(c(
      "Buhlmann-Straub needs events, and two strata or more to learn how much they differ.",
      i = "Give {.arg strata} to {.fn exposure}, or use limited fluctuation."
    ), "data")
  }
  overall <- sum(sums$.actual) / sum(weight)
  cells <- take_rows(cells, cells$.expected > 0)
  if (is.null(dispersion) && nrow(cells) == risks) {
    stop_lexi(c(
      "With one cell in each stratum, the variance within strata cannot be estimated.",
      i = "Set {.code dispersion = 1} to take the events as Poisson."
    ), "data")
  }
  gaps <- cells$.actual / cells$.expected - ratio[match_rows(cells, sums, strata)]
  within <- if (is.null(dispersion)) {
    sum(cells$.expected * gaps^2) / (nrow(cells) - risks)
  } else {
    dispersion * overall
  }
  spread <- sum(weight * (ratio - overall)^2) - (risks - 1) * within
  between <- max(spread / (sum(weight) - sum(weight^2) / sum(weight)), 0)
  z <- ifelse(weight * between > 0, weight / (weight + within / between), 0)
  prior <- if (between > 0) sum(z * ratio) / sum(z) else overall
  list(
    z = z, prior = prior, parameters = list(collective = prior, between = between, within = within)
  )
}

#' @param reference A `lexi_table`.
#' @param factors Data frame of `keys`, `z` and `blended`.
#' @param strata,keys Character vectors: the result's strata, and the columns that name a factor.
#' @param parameters Named list, what `glance()` gives.
#' @return A `lexi_credibility`.
#' @noRd
blended_table <- function(reference, factors, strata, keys, parameters) {
  own <- frame_meta(reference)
  cells <- stack_frames(lapply(group_rows(factors, strata), function(rows) {
    stratum <- take_rows(.subset(factors, strata), rows[1L])
    shared <- if (length(own$strata)) !is.na(match_rows(reference, stratum, own$strata)) else TRUE
    columns <- c(setdiff(cell_keys(own), own$strata), "mu")
    with_keys(stratum, take_rows(.subset(reference, columns), shared))
  }))
  factor_of <- function(rows, column, otherwise) {
    at <- if (length(keys)) match_rows(rows, factors, keys) else rep(1L, nrow(rows))
    ifelse(is.na(at), otherwise, factors[[column]][at])
  }
  mu <- ifelse(is.finite(cells$mu), cells$mu * factor_of(cells, "blended", 1), Inf)
  meta <- derived_meta(reference, strata = strata)
  meta$credibility <- NULL
  meta$name <- paste(own[["name"]] %||% "Reference", "blended with experience")
  table <- new_rate_table(cells, mu, meta)
  meta$credibility <- list(factors = factors, parameters = parameters)
  columns <- c(plain_frame(table), list(z = factor_of(table, "z", 0)))
  new_frame(columns, c("lexi_credibility", "lexi_table"), meta)
}

#' @export
tidy.lexi_credibility <- function(x, ...) {
  check_dots_empty(...)
  frame_meta(x)$credibility$factors
}

#' @export
glance.lexi_credibility <- function(x, ...) {
  check_dots_empty(...)
  new_frame(frame_meta(x)$credibility$parameters)
}

#' @export
print.lexi_credibility <- function(x, ...) {
  print_lines(strwrap(credibility_sentences(x), exdent = 2L), "")
  print_rows(tidy(x))
  print_lines("")
  NextMethod()
}

#' @param x A `lexi_credibility`.
#' @inheritParams fill_phrase
#' @return Character vector that says how the credibility was set.
#' @noRd
credibility_sentences <- function(x, words = result_phrases) {
  found <- glance(x)
  values <- if (found$method == "limited_fluctuation") {
    c(standard = format_count(found$standard), lapply(found[c("p", "tolerance")], format_percent))
  } else {
    lapply(found[-1L], format_number, 3L)
  }
  c(
    rlang::exec(fill_phrase, paste0("credibility_", found$method), !!!values, words = words),
    if (identical(found[["between"]], 0)) words[["credibility_alike"]]
  )
}
