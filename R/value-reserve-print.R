#' Print and plot a scale of reserves
#'
#' @param x,object A `lexi_reserve`, from [disability_reserve()].
#' @param n Whole number of rows to show.
#' @param measure String, the column to draw: `"reserve"`, `"expectancy"` or, with a reference,
#'   `"reference"` or `"difference"`. `NULL` takes the difference if there is one.
#' @param type String: `"curves"` for a few entry ages, or `"heatmap"`. `NULL` takes a heat map for
#'   the difference at more than eight entry ages.
#' @param ... For `plot()`, the arguments of `autoplot()`.
#' @return `print()` returns `x`, invisibly. `plot()` draws, and returns its ggplot invisibly;
#'   `autoplot()` returns it undrawn.
#' @examples
#' cells <- expand.grid(entry_age = 30:50, duration = 0:35)
#' cells$mu <- 0.04 + exp(-cells$duration / 4 - cells$entry_age / 60)
#' reserves <- disability_reserve(as_rate_table(cells, step = "month"), interest = 0.03)
#' print(reserves, n = 3)
#' plot(reserves)
#' plot(reserves, measure = "expectancy", type = "heatmap")
#' @export
plot.lexi_reserve <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

#' @rdname plot.lexi_reserve
#' @export
autoplot.lexi_reserve <- function(object, measure = NULL, type = NULL, ...) {
  check_dots_empty(...)
  meta <- frame_meta(object)
  measures <- intersect(c("difference", "reserve", "expectancy", "reference"), names(object))
  measure <- check_choice(measure %||% measures, measures, "measure")
  ratio <- measure == "difference"
  other <- meta[["reference"]] %||% ""
  words <- switch(measure,
    reserve = c("Reserve", "Reserves"),
    expectancy = c(sprintf("Expectancy (%ss)", duration_step(meta)), "Residual expectancies"),
    reference = c("Reserve", paste("Reserves of", other)),
    difference = c("Reference / own", paste("Reserves of", other, "over the table's"))
  )
  values <- object[[measure]] + ratio
  view <- new_table_view(
    replace(values, !is.finite(values), NA), words[1L], words[2L], ratio = ratio, at_start = TRUE
  )
  plot <- plot_table_view(object, view, type, crowded = if (ratio) "heatmap" else "curves") +
    ggplot2::labs(title = view$title, subtitle = if (measure != "expectancy") reserve_terms(meta))
  add_notes(plot, cover_phrase(meta))
}

#' @rdname plot.lexi_reserve
#' @export
print.lexi_reserve <- function(x, n = 10L, ...) {
  check_number(min(n, nrow(x)), 0, whole = TRUE, arg = "n")
  meta <- frame_meta(x)
  print_lines(
    paste(c("<lexi_reserve>", meta[["name"]]), collapse = " "),
    paste(format_count(nrow(x)), "cells", axes_phrase(meta)),
    reserve_terms(meta), cover_phrase(meta), difference_phrase(x[["difference"]], meta)
  )
  if (nrow(x)) print_rows(x, n)
  invisible(x)
}

#' @param meta Named list with the `step`, `timing` and `curve` of reserves.
#' @param lead String, the words before the step.
#' @return String that says what is paid.
#' @noRd
reserve_terms <- function(meta, lead = "For 1 a") {
  timings <- c(due = "in advance", arrears = "in arrears", continuous = "continuously")
  interest <- interest_phrase(meta$curve)
  sprintf("%s %s paid %s, at %s", lead, duration_step(meta), timings[[meta$timing]], interest)
}

#' @param meta Named list with the `step` and the `ends` of cover.
#' @return String that says when benefits stop.
#' @noRd
cover_phrase <- function(meta) {
  if (all(meta$ends == Inf)) {
    return("Benefits are paid for as long as the claim lasts")
  }
  if (any(meta$ends == Inf)) {
    first <- paste(duration_step(meta), format_count(min(meta$ends)))
    return(sprintf("Cover ends after %s at the earliest, and some has no end", first))
  }
  ends <- paste(format_count(unique(meta$ends)), collapse = " to ")
  sprintf("Nothing is paid after %s %s", duration_step(meta), ends)
}

#' @param difference Numeric vector or `NULL`.
#' @param meta Named list that describes reserves.
#' @return String that sums the comparison up, or `NULL` if there is none.
#' @noRd
difference_phrase <- function(difference, meta) {
  known <- difference[!is.na(difference)]
  if (length(known)) {
    spread <- 100 * stats::quantile(known, c(0.5, 0, 1), names = FALSE)
    sprintf(
      "Difference of %s, in %s cells: median %+.1f%%, from %+.1f%% to %+.1f%%",
      meta[["reference"]], format_count(length(known)), spread[1L], spread[2L], spread[3L]
    )
  }
}

#' @export
`[.lexi_reserve` <- function(x, ...) {
  meta <- frame_meta(x)
  restore_frame(NextMethod(), x, c(meta$strata, meta$by, "reserve"))
}

# Reserves set one under another may be on other terms, so the result describes none.
#' @export
rbind.lexi_reserve <- function(...) {
  do.call(rbind, lapply(list(...), function(x) if (is.data.frame(x)) plain_frame(x) else x))
}

#' @export
as.data.frame.lexi_reserve <- function(x, ...) {
  plain_frame(x)
}
