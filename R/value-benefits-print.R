#' Summarise and plot simulated benefits
#'
#' @param x,object A `lexi_benefits`, from [simulate_benefits()].
#' @param probs Numeric vector of probabilities.
#' @param ... For `plot()`, the arguments of `autoplot()`; otherwise must be empty.
#' @return `summary()` gives a data frame with a row for each `probability`: the `quantile` of the
#'   total (its value at risk), and `tail_mean`, the mean of the worst `1 - probability` of the
#'   simulations. `quantile()` gives the quantiles alone, and `as.data.frame()` the `total` of each
#'   `simulation`. `print()` returns `x`, invisibly. `plot()` draws, and returns its ggplot
#'   invisibly; `autoplot()` returns it undrawn.
#' @examples
#' table <- as_rate_table(data.frame(age = 60:100, mu = c(0.008 * exp(0.1 * 0:39), Inf)))
#' pensions <- data.frame(age = 60:89, amount = 12000)
#' benefits <- simulate_benefits(pensions, table, 0.02, "annuity", nsim = 2000, seed = 1)
#' summary(benefits)
#' quantile(benefits, 0.995)
#' plot(benefits, probs = 0.95)
#' @export
summary.lexi_benefits <- function(object, probs = c(0.5, 0.75, 0.95, 0.995), ...) {
  quantiles <- unname(quantile.lexi_benefits(object, probs, ...))
  excess <- vapply(quantiles, function(quantile) mean(pmax(object$total - quantile, 0)), 0)
  tail_mean <- quantiles + ifelse(probs < 1, excess / (1 - probs), 0)
  new_frame(list(probability = probs, quantile = quantiles, tail_mean = tail_mean))
}

#' @rdname summary.lexi_benefits
#' @importFrom stats quantile
#' @export
quantile.lexi_benefits <- function(x, probs = c(0.5, 0.75, 0.95, 0.995), ...) {
  check_dots_empty(...)
  check_format(x$meta)
  stats::quantile(x$total, check_number(probs, 0, 1, size = NULL), type = 1L)
}

#' @rdname summary.lexi_benefits
#' @export
print.lexi_benefits <- function(x, ...) {
  tails <- summary(x)
  print_lines(
    paste("<lexi_benefits>", format_count(length(x$total)), "simulations"), benefits_phrase(x),
    if (x$meta$benefit == "disability") cover_phrase(x$meta),
    sprintf("Exact mean %s, standard deviation %s", format_amount(x$mean), format_amount(x$sd))
  )
  tails$probability <- paste0(format_number(100 * tails$probability), "%")
  tails[-1L] <- lapply(tails[-1L], format_amount)
  print_rows(tails)
  invisible(x)
}

#' @param x A `lexi_benefits`.
#' @return String that says what was simulated.
#' @noRd
benefits_phrase <- function(x) {
  nouns <- switch(x$meta$benefit,
    insurance = c("insurance", "insurances"),
    annuity = c("annuity", "annuities"),
    disability = c("open claim", "open claims")
  )
  lives <- lives_phrase(x$meta, length(x$risks$index), nouns)
  paste0(lives, ", discounted at ", interest_phrase(x$meta$curve))
}

#' @rdname summary.lexi_benefits
#' @export
plot.lexi_benefits <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

#' @rdname summary.lexi_benefits
#' @export
autoplot.lexi_benefits <- function(object, probs = 0.995, ...) {
  values <- c(Mean = object$mean, quantile.lexi_benefits(object, probs, ...))
  labels <- paste0(names(values), ": ", format_amount(values))
  marks <- data.frame(value = unname(values), label = factor(labels, unique(labels)))
  bars <- graphics::hist(object$total, breaks = 40L, plot = FALSE)
  data <- data.frame(total = bars$mids, share = bars$counts / length(object$total))
  colours <- rep_len(unname(plot_colours), length(values))
  ggplot2::ggplot(data, ggplot2::aes(.data$total, .data$share)) +
    ggplot2::geom_col(fill = plot_colours[["bar"]], width = 0.95 * diff(bars$breaks[1:2])) +
    ggplot2::geom_vline(ggplot2::aes(xintercept = .data$value, colour = .data$label), marks) +
    ggplot2::scale_colour_manual(name = NULL, values = colours) +
    ggplot2::scale_x_continuous("Present value of all benefits", labels = label_plain) +
    ggplot2::scale_y_continuous("Share of simulations", labels = label_percent) +
    ggplot2::labs(title = "Discounted benefits", subtitle = benefits_phrase(object)) +
    theme_lexi() +
    ggplot2::theme(legend.position = "bottom")
}

#' @export
as.data.frame.lexi_benefits <- function(x, ...) {
  new_frame(list(simulation = seq_along(x$total), total = x$total))
}
