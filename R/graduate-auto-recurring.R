# Peaks that come back at a fixed interval. One by one they would pass for scatter, so they are
# tested together.

#' @param line Named list like a grid on one axis.
#' @param log_mu Numeric vector, a smooth fit of it.
#' @param marked Logical vector, the cells that may stand out together.
#' @param seen Logical vector, the cells to judge by.
#' @return Number, Student's statistic for their excess, negative for a shortfall; 0 unless it is
#'   established.
#' @noRd
recurring_strength <- function(line, log_mu, marked, seen = line$observed) {
  tuning <- recurring_tuning
  expected <- line$weights * line$central * exp(log_mu)
  excess <- line$weights * line$events - expected
  # A fit follows such cells if they hold nearly every event, and leaves no residual to test.
  filled <- marked & seen & line$events > 0
  lopsided <- sum(line$events[filled]) > tuning$lopsided * (sum(line$events[seen & !marked]) + 1)
  if (lopsided && sum(filled) >= tuning$least_cells) {
    return(Inf)
  }
  seen <- seen & expected >= tuning$least_events
  if (sum(marked & seen) < tuning$least_cells) {
    return(0)
  }
  whole <- marked_excess(excess[seen], expected[seen], marked[seen])
  # A few peaks may fall on such cells by themselves, as retirements do on round ages.
  largest <- order(-sign(whole) * ifelse(marked & seen, excess / sqrt(expected), NA))
  seen <- seen & !seq_along(seen) %in% outer(largest[seq_len(tuning$own_peaks)], -1:1, `+`)
  rest <- marked_excess(excess[seen], expected[seen], marked[seen])
  # One great shock among them makes the others look slight, until it is left out.
  strength <- if (abs(rest) > max(abs(whole), tuning$threshold + 1)) rest else whole
  strength * (abs(strength) > tuning$threshold && sign(strength) * rest > tuning$rest_threshold)
}

#' @param excess,expected Numeric vectors: events less those expected, and the expected.
#' @inheritParams recurring_strength
#' @return Number, Student's statistic for the excess in the marked cells; 0 if there is none.
#' @noRd
marked_excess <- function(excess, expected, marked) {
  contrast <- marked - stats::weighted.mean(marked, expected)
  explained <- sum(excess * contrast) / sqrt(sum(expected * contrast^2))
  left <- max(sum(excess^2 / expected) - explained^2, 1e-9 * explained^2)
  statistic <- explained / sqrt(left / max(length(excess) - 2L, 0L))
  if (is.finite(statistic)) statistic else 0
}

#' The durations that stand out each year, as anniversaries do, or each week
#'
#' @inheritParams recurring_strength
#' @param smooth Function of a line that returns a numeric vector like `log_mu`.
#' @return Data frame with a row for each: its `place`; and the `centre` and `spread` of the log
#'   ratios of all that share its phase, a mean and a variance. `NULL` if there are none.
#' @noRd
find_recurring <- function(line, log_mu, smooth) {
  period <- recurring_tuning$periods[duration_step(line$meta)]
  phase <- line$axes[[1L]] %% period
  plain <- line$observed
  found <- NULL
  while (!is.na(period) && length(found) < period %/% 2L) {
    strength <- vapply(seq_len(period) - 1L, function(candidate) {
      recurring_strength(line, log_mu, phase == candidate, plain)
    }, 0)
    # Peaks go first, as a fit that follows them leaves false dips beside them.
    best <- (if (any(strength > 0)) which.max(strength) else which.min(strength)) - 1L
    if (all(strength == 0)) break
    found <- c(found, best)
    plain <- plain & !phase %in% found
    # Where all events fall on such dates, the curve beneath them is as good as none.
    log_mu <- if (any(line$events[plain] > 0)) {
      smooth(replace(line, c("weights", "observed"), list(plain * line$weights, plain)))
    } else {
      0 * log_mu + log(0.1 / sum(plain * line$weights * line$central))
    }
  }
  if (!length(found)) {
    return(NULL)
  }
  events <- line$weights * line$events
  expected <- line$weights * line$central * exp(log_mu)
  stack_frames(lapply(found, function(own) {
    place <- which(line$observed & phase == own)
    data.frame(place, pool_ratios(events[place], expected[place]))
  }))
}

#' @param events,expected Numeric vectors.
#' @return Named list: the `centre` and `spread` of the logarithms of their true ratios, by moments.
#' @noRd
pool_ratios <- function(events, expected) {
  ratio <- spread <- 1
  for (round in 1:5) {
    weights <- 1 / (1 + spread * ratio * expected)
    ratio <- (sum(weights * events) + 0.1) / sum(weights * expected)
    mean <- ratio * expected
    spread <- max(sum(weights^2 * ((events - mean)^2 - mean)) / sum((weights * mean)^2), 0)
  }
  list(centre = log(ratio), spread = spread + recurring_tuning$least_spread + 1 / (sum(events) + 1))
}
