#' Pure premiums of an excess-of-loss layer
#'
#' A layer `limit` in excess of `priority` pays `min(max(loss - priority, 0), limit)`. Per risk,
#' the loss is the present value of one life's benefits, and the reinsurer pays the sum over lives:
#' this is worked out exactly. On the total, the loss is the present value of the whole portfolio's
#' (a stop loss): this comes from the simulations.
#'
#' A layer on the total that fewer than ten simulations reach gets a warning, unless it cannot be
#' reached at all.
#'
#' @param x A `lexi_benefits`, from [simulate_benefits()].
#' @param priority,limit Numeric vectors, of one length or of length 1: where each layer starts, and
#'   the most that it pays, which may be `Inf`.
#' @param basis Character vector: `"risk"`, `"total"` or both.
#' @param ... Must be empty.
#' @return A data frame with a row for each `basis` and layer: `priority` and `limit`; the pure
#'   `premium`; the standard deviation `sd` of what the reinsurer pays, for a safety loading; the
#'   `probability` that it pays at all; and `se`, the premium's simulation error, 0 per risk.
#' @examples
#' table <- as_rate_table(data.frame(age = 30:80, mu = 0.0006 * exp(0.09 * 0:50)))
#' lives <- data.frame(age = rep(30:69, 10), amount = rep(c(1e5, 2e5, 5e4, 5e5), each = 100))
#' benefits <- simulate_benefits(lives, table, 0.02, "insurance", term = 5, seed = 1)
#' excess_of_loss(benefits, priority = c(1e5, 2e5), limit = 2e5, basis = "risk")
#' excess_of_loss(benefits, priority = 4e6, limit = 2e6, basis = "total")
#' @export
excess_of_loss <- function(x, priority, limit = Inf, basis = c("risk", "total"), ...) {
  check_dots_empty(...)
  check_format(check_class(x, "lexi_benefits", "simulate_benefits()")$meta)
  limit <- check_term(limit)
  sizes <- if (length(limit) > 1L) c(1L, length(limit))
  check_number(if (!missing(priority)) priority, 0, size = sizes, arg = "priority")
  if (!is.character(basis) || !length(basis) || !all(basis %in% c("risk", "total"))) {
    stop_argument(basis, '"risk", "total" or both', "basis")
  }
  layers <- data.frame(priority = as.numeric(priority), limit = limit)
  layers <- data.frame(basis = rep(basis, each = nrow(layers)), layers)
  prices <- Map(function(basis, priority, limit) {
    switch(basis,
      risk = layer_per_risk(x$risks, priority, limit),
      total = layer_total(x, priority, limit)
    )
  }, layers$basis, layers$priority, layers$limit)
  new_frame(c(layers, stack_frames(unname(prices))))
}

#' @param loss Numeric vector.
#' @param priority,limit Numbers.
#' @return Numeric vector, what the layer pays.
#' @noRd
layer_payment <- function(loss, priority, limit) {
  pmin(pmax(loss - priority, 0), limit)
}

#' @inheritParams draw_totals
#' @inheritParams layer_payment
#' @return Named list of numbers: `premium`, `sd`, `probability` and `se`.
#' @noRd
layer_per_risk <- function(risks, priority, limit) {
  values <- lapply(risks$outcomes, `[[`, "value")
  probabilities <- lapply(risks$outcomes, `[[`, "probability")
  sizes <- lengths(values)[risks$index]
  # A million outcomes at a time bound the memory.
  batches <- split(seq_along(sizes), as.integer(cumsum(as.numeric(sizes)) %/% 1e6))
  sums <- rowSums(vapply(batches, function(lives) {
    life <- rep(seq_along(lives), sizes[lives])
    probability <- unlist(probabilities[risks$index[lives]])
    loss <- risks$amount[lives][life] * unlist(values[risks$index[lives]])
    paid <- layer_payment(loss, priority, limit)
    each <- rowsum(probability * cbind(paid, paid > 0), life)
    variance <- sum(probability * (paid - each[life, 1L])^2)
    c(sum(each[, 1L]), variance, sum(log1p(-pmin(each[, 2L], 1))))
  }, numeric(3L)))
  list(premium = sums[[1L]], sd = sqrt(sums[[2L]]), probability = -expm1(sums[[3L]]), se = 0)
}

#' @param x A `lexi_benefits`.
#' @inheritParams layer_payment
#' @return As `layer_per_risk()`.
#' @noRd
layer_total <- function(x, priority, limit) {
  paid <- layer_payment(x$total, priority, limit)
  reached <- sum(x$total > priority)
  largest <- vapply(x$risks$outcomes, function(life) max(life$value[life$probability > 0]), 0)
  if (reached < 10L && sum(x$risks$amount * largest[x$risks$index]) > priority) {
    warn_lexi(c(
      "The total passes {format_amount(priority)} in only {reached} simulation{?s}.",
      i = "That layer's premium is unreliable: raise {.arg nsim} in {.fn simulate_benefits}."
    ), "simulation")
  }
  sd <- stats::sd(paid)
  list(premium = mean(paid), sd = sd, probability = mean(paid > 0), se = sd / sqrt(length(paid)))
}
