#' Estimation risk of a table, or of any value computed from it
#'
#' Draws new events from the fit, graduates them again in the same way, and measures how much the
#' result moves. What the method chose from the data is chosen again in each draw, so the risk
#' includes that choice; it does not include the risk that the method itself is wrong, or that the
#' future differs from the past.
#'
#' Events are drawn as by [simulate()][simulate.lexi_fit], with the fit's family and overdispersion.
#' The interval runs between two quantiles of the draws, moved so that their median falls on the
#' estimate (by a ratio for rates and other positive values, otherwise by a difference): smoothing a
#' smooth table again would otherwise count the smoother's bias twice. That bias shows as the gap
#' between `mean` and `estimate`.
#'
#' All events are drawn before the first refit, and each refit has its own seed, so `set.seed()`
#' settles the result. A draw that cannot be fitted (or closed, or valued) is left out and counted,
#' with a warning; it is an error if most cannot.
#' Draws times cells may not exceed 100,000,000.
#'
#' @param fit A `lexi_fit`.
#' @param value What to measure:
#'   * `"q"` or `"mu"`, that rate in every cell; `NULL` is `"q"`;
#'   * a function of a rate table that returns numbers, or a data frame such as that of
#'     [disability_reserve()], with the same rows each time. The table is not closed: call
#'     [close_table()] in the function where the value needs it.
#' @param nsim Whole number of draws. The coefficient of variation is known to about
#'   `1 / sqrt(2 * nsim)` of itself, and the interval's ends less well.
#' @param ... Must be empty.
#' @param level Number, the confidence level.
#' @param seed Whole number, or `NULL` to use the current random numbers.
#' @param object,x A `lexi_estimation_risk`.
#' @return A `lexi_estimation_risk`: a data frame with a row per value. It starts with the strata
#'   and axes, or with `term` (the names or positions of the numbers, or the column that they came
#'   from). Then come `estimate`, from the fit itself; the `mean`, `sd` and coefficient of variation
#'   `cv` of the draws; and `lower` and `upper`.
#'
#'   `as.matrix()` gives the draws, a column each. `plot()` draws `cv` along the axes, or the
#'   distribution of each term, and returns its ggplot invisibly; `autoplot()` returns it undrawn.
#' @examples
#' cells <- exposure(simulate_portfolio(50000, seed = 1), event = "death")
#' fit <- graduate_whittaker(cells, lambda = 1000)
#' plot(estimation_risk(fit, nsim = 50, seed = 1))
#'
#' survival <- function(table) c(from_50_to_60 = prod(1 - table$q[table$age %in% 50:59]))
#' estimation_risk(fit, survival, nsim = 50, seed = 1)
#' @export
estimation_risk <- function(fit, value = NULL, nsim = 500, ..., level = 0.95, seed = NULL) {
  check_dots_empty(...)
  meta <- check_fit(fit)$meta
  check_number(nsim, 2, 1e6, whole = TRUE)
  check_level(level)
  rate <- if (!is.function(value)) check_risk_rate(value)
  compute <- if (is.null(rate)) value else function(table) table[c(meta$strata, meta$by, "mu")]
  measure <- function(fit) flatten_value(compute(as_rate_table(fit)), meta$strata)
  drawn <- with_seed(seed, {
    original <- measure(fit)
    check_draw_count(nsim, max(nrow(fit$experience), length(original$values)), "nsim")
    list(original = original, draws = redraw_values(fit, measure, original$keys, nsim))
  })
  estimate <- drawn$original$values
  draws <- drawn$draws
  bounds <- centred_quantiles(draws, estimate, level)
  if (identical(rate, "q")) {
    estimate <- -expm1(-estimate)
    draws <- -expm1(-draws)
    bounds <- lapply(bounds, function(mu) -expm1(-mu))
  }
  mean <- rowMeans(draws)
  sd <- sqrt(rowSums((draws - mean)^2) / (ncol(draws) - 1))
  columns <- c(drawn$original$keys, list(
    estimate = estimate, mean = mean, sd = sd, cv = ifelse(sd > 0, sd / abs(mean), 0)
  ), bounds)
  new_result(columns, "lexi_estimation_risk", list(
    keys = names(drawn$original$keys), axes = axis_records(meta), title = fit$title, rate = rate,
    level = level, draws = draws, failed = nsim - ncol(draws)
  ))
}

#' @param value Any value but a function.
#' @return String: `"q"` or `"mu"`.
#' @noRd
check_risk_rate <- function(value) {
  if (!is.null(value) && !rlang::is_string(value, c("q", "mu"))) {
    stop_argument(value, '"q", "mu" or a function of a rate table', "value")
  }
  value %||% "q"
}

#' @param result Any value, what the user's function returned.
#' @param strata Character vector, the fit's strata.
#' @return Named list: the numeric vector `values`, and `keys`, a data frame that labels each.
#' @noRd
flatten_value <- function(result, strata) {
  keys <- NULL
  if (is.data.frame(result)) {
    numbers <- vapply(result, is.numeric, NA) & !names(result) %in% c(strata, table_axes)
    keys <- take_rows(.subset(result, !numbers), rep(seq_len(nrow(result)), sum(numbers)))
    if (sum(numbers) > 1L || all(numbers)) {
      keys <- new_frame(c(keys, list(term = rep(names(result)[numbers], each = nrow(result)))))
    }
    result <- unlist(.subset(result, numbers), use.names = FALSE)
  }
  if (!is.numeric(result) || !length(result)) {
    stop_lexi(c(
      "{.arg value} returned {describe_value(result)}.",
      i = "It must return numbers, or a data frame with a numeric column."
    ), "argument")
  }
  terms <- rlang::names2(c(result))
  keys <- keys %||% new_frame(list(term = ifelse(nzchar(terms), terms, seq_along(terms))))
  list(keys = keys, values = as.vector(result, "double"))
}

#' @inheritParams estimation_risk
#' @param measure Function of a fit that returns a list as from `flatten_value()`.
#' @param keys Data frame, the labels that it must give each time.
#' @return Matrix with a row per value and a column per draw that could be fitted.
#' @noRd
redraw_values <- function(fit, measure, keys, nsim) {
  results <- map_tasks(simulate(fit, nsim), function(x) {
    drawn <- try_refit(fit, x)
    if (!inherits(drawn, "error")) {
      # The fit itself has already raised whatever the function has to say about such a table.
      drawn <- tryCatch(
        suppressWarnings(measure(drawn), classes = "lexigrad_warning"),
        lexigrad_error = identity
      )
    }
    if (inherits(drawn, "error")) {
      return(conditionMessage(drawn))
    }
    if (!identical(drawn$keys, keys)) {
      stop_lexi(c(
        "{.arg value} returned other rows or names for a draw than for the fit.",
        i = "It must return the same values of every table."
      ), "argument")
    }
    drawn$values
  }, "Refitting")
  reasons <- unlist(Filter(is.character, results))
  if (length(reasons)) {
    too_many <- nsim - length(reasons) < max(nsim / 2, 2)
    (if (too_many) stop_lexi else warn_lexi)(c(
      "{length(reasons)} of {nsim} draws could not be fitted, so the others understate the risk.",
      i = "The first said: {reasons[1]}"
    ), "refit")
  }
  do.call(cbind, Filter(is.numeric, results))
}

#' @param draws Matrix with a row per value.
#' @param estimate Numeric vector, a value per row.
#' @param level Number, the confidence level.
#' @return Named list of numeric vectors, `lower` and `upper`; `NA` where a draw is.
#' @noRd
centred_quantiles <- function(draws, estimate, level) {
  ends <- vapply(seq_along(estimate), function(k) {
    values <- draws[k, ]
    if (anyNA(c(values, estimate[k]))) {
      return(c(NA_real_, NA_real_))
    }
    found <- stats::quantile(values, c(0.5, (1 - level) / 2, (1 + level) / 2), FALSE, FALSE, 8L)
    positive <- min(values, estimate[k]) > 0
    if (positive) found[-1L] / found[1L] * estimate[k] else found[-1L] - found[1L] + estimate[k]
  }, c(0, 0))
  list(lower = ends[1L, ], upper = ends[2L, ])
}

#' @rdname estimation_risk
#' @export
as.matrix.lexi_estimation_risk <- function(x, ...) {
  result_meta(x)$draws
}

#' @export
print.lexi_estimation_risk <- function(x, ...) {
  print_result(x, function(meta) {
    sentences <- risk_sentences(meta)
    print_lines(paste("<lexi_estimation_risk>", sentences[1L]), "")
    print_rows(x)
    print_notes(sentences[-1L])
  })
}

#' @param meta Named list, the description of a `lexi_estimation_risk`.
#' @inheritParams fill_phrase
#' @return Character vector: what was done, then how many draws failed, if any.
#' @noRd
risk_sentences <- function(meta, words = result_phrases) {
  c(
    fill_phrase(
      "estimation_risk",
      title = paste(c(meta$title, meta[["rate"]]), collapse = ", "),
      draws = format_count(ncol(meta$draws)), level = format_percent(meta$level), words = words
    ),
    if (meta$failed) fill_phrase("estimation_risk_failed", failed = meta$failed, words = words)
  )
}

#' @rdname estimation_risk
#' @export
autoplot.lexi_estimation_risk <- function(object, ...) {
  check_dots_empty(...)
  meta <- result_meta(object)
  meta$by <- intersect(meta$keys, table_axes)
  meta$strata <- setdiff(meta$keys, meta$by)
  plot <- if (length(meta$by)) {
    plot_risk_cells(new_sheet(object, meta))
  } else {
    plot_risk_draws(with_stratum(object, meta$strata), meta$draws)
  }
  plot + ggplot2::labs(title = "Estimation risk", subtitle = risk_sentences(meta)[1L]) +
    theme_lexi()
}

#' @rdname estimation_risk
#' @export
plot.lexi_estimation_risk <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

#' @param sheet Named list from `new_sheet()`, whose cells have a `cv`.
#' @return A ggplot.
#' @noRd
plot_risk_cells <- function(sheet) {
  title <- "Coefficient of variation"
  cv <- replace(sheet$cells$cv, !is.finite(sheet$cells$cv), NA)
  limits <- range(0, cv, na.rm = TRUE)
  switch(sheet$shape,
    curve = sheet_plot(sheet) +
      curve_layers(sheet$cells, cv, colour = plot_colours[["line"]]) +
      ggplot2::scale_y_continuous(
        title, labels = label_percent, limits = limits, guide = sparse_ticks()
      ),
    map = sheet_map(sheet, cv, new_fill(title, limits, labels = label_percent))
  )
}

#' @param values Data frame with `.stratum` and `estimate`, a row per value.
#' @param draws Matrix with the same rows.
#' @return A ggplot, a histogram for each.
#' @noRd
plot_risk_draws <- function(values, draws) {
  drawn <- data.frame(.stratum = rep(values$.stratum, ncol(draws)), value = as.vector(draws))
  ggplot2::ggplot(drawn, ggplot2::aes(.data$value)) +
    ggplot2::geom_histogram(bins = 25L, fill = plot_colours[["bar"]], na.rm = TRUE) +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$estimate), values,
      colour = plot_colours[["accent"]], na.rm = TRUE
    ) +
    ggplot2::facet_wrap(
      ".stratum",
      scales = "free", labeller = ggplot2::as_labeller(function(label) sub("^term = ", "", label))
    ) +
    ggplot2::labs(x = NULL, y = "Draws", caption = "The line marks the fit's own value.")
}
