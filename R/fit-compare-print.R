#' @export
print.lexi_comparison <- function(x, ...) {
  print_result(x, function(meta) {
    fits <- length(unique(x$fit))
    heading <- fill_phrase("comparison", fits = fits, folds = meta$folds)
    print_lines(paste("<lexi_comparison>", heading))
    shown <- x[c(meta$strata, "rank", "fit", "edf", "deviance", "cv_deviance", "difference", "se")]
    numbers <- setdiff(names(shown), c(meta$strata, "rank", "fit"))
    shown[numbers] <- lapply(shown[numbers], format_count, 1L)
    print_lines("")
    print_rows(cbind(shown, verdict = x$verdict), 60L)
    print_notes(comparison_sentences(x))
  })
}

#' @param x A `lexi_comparison`.
#' @inheritParams fill_phrase
#' @return Character vector: each stratum's winner, then what limits the ranking.
#' @noRd
comparison_sentences <- function(x, words = result_phrases) {
  meta <- result_meta(x)
  winners <- vapply(group_rows(x, meta$strata), function(rows) {
    fits <- take_rows(x, rows[order(x$rank[rows])])
    tied <- fits$fit[setdiff(which(fits$difference <= 2 * fits$se), 1L)]
    code <- if (is.na(fits$rank[1L])) "none" else if (length(tied)) "ties" else "best"
    sentence <- fill_phrase(
      paste0("comparison_", code),
      best = dQuote(fits$fit[1L], FALSE), others = toString(dQuote(tied, FALSE)), words = words
    )
    label_sentences(list(grid = list(stratum = take_rows(fits[meta$strata], 1L))), sentence)
  }, "")
  limit <- if (meta$overdispersed) "dispersion" else if (meta$scattered) "scatter"
  c(winners, unname(words[sprintf("comparison_%s", limit)]))
}

#' @rdname compare_graduations
#' @export
autoplot.lexi_comparison <- function(object, type = c("rates", "scores"), at = NULL, ...) {
  check_dots_empty(...)
  meta <- result_meta(object)
  plot <- switch(check_choice(type, c("rates", "scores")),
    rates = plot_compared_rates(meta, at),
    scores = plot_compared_scores(object, meta)
  )
  plot + ggplot2::labs(title = "Graduations compared") + theme_lexi() +
    ggplot2::theme(legend.position = "bottom")
}

#' @rdname compare_graduations
#' @export
plot.lexi_comparison <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

#' @param meta Named list, the description of a comparison.
#' @param at Numeric vector or `NULL`: where to cut a surface.
#' @return A ggplot.
#' @noRd
plot_compared_rates <- function(meta, at) {
  labels <- unique(meta$rates$fit)
  sheet <- new_sheet(meta$rates, meta)
  # Unless told, cut where there are crude rates: a band has them in one cell.
  at <- at %||% slice_places(new_sheet(take_rows(meta$rates, !is.na(meta$rates$crude)), meta), NULL)
  sheet <- cut_slices(sheet, slice_places(sheet, at))
  cells <- sheet$cells
  cells$fit <- factor(cells$fit, labels)
  seen <- take_rows(cells, cells$fit == labels[1L])
  limits <- rate_limits(seen$crude, cells$mu, margin = 1.4)
  style <- function(values) rlang::set_names(values[seq_along(labels)], labels)
  mapping <- ggplot2::aes(colour = .data$fit, linetype = .data$fit)
  plot <- sheet_plot(sheet, facet_slices(sheet))
  plot <- add_crude_rates(plot, seen, seen$crude, limits, "grey45") +
    curve_layers(cells, cells$mu, c(".slice", "fit"), mapping, linewidth = 0.7) +
    ggplot2::scale_colour_manual(NULL, values = style(rep(plot_colours[1:5], length(labels)))) +
    ggplot2::scale_linetype_manual(NULL, values = style(rep(1:6, length(labels), each = 5L))) +
    log_axis(rate_title(meta), limits) +
    ggplot2::labs(subtitle = "Crude and graduated rates, log scale")
  add_notes(plot, band_centre_note(meta))
}

#' @param x A `lexi_comparison`.
#' @inheritParams plot_compared_rates
#' @return A ggplot.
#' @noRd
plot_compared_scores <- function(x, meta) {
  scores <- with_stratum(x, meta$strata)
  scores$fit <- stats::reorder(scores$fit, -scores$difference)
  ggplot2::ggplot(scores, ggplot2::aes(.data$difference, .data$fit)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey50") +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$difference - 2 * .data$se, xmax = .data$difference + 2 * .data$se),
      colour = plot_colours[["line"]], na.rm = TRUE
    ) +
    ggplot2::geom_point(colour = plot_colours[["line"]], size = 2, na.rm = TRUE) +
    facet_strata(meta$strata, scales = "free_x") +
    ggplot2::guides(x = sparse_ticks()) +
    ggplot2::labs(
      x = "Cross-validated deviance above the best", y = NULL,
      subtitle = "Lower is better; the bars reach two standard errors"
    )
}
