# The product limit of a period in which nobody is at risk for a time, as under a waiting period, is
# the probability of the rest alone.

#' @param pieces Data frame from `period_pieces()`, the rows of one cell.
#' @return Number, the share of the period in which someone is at risk.
#' @noRd
seen_share <- function(pieces) {
  rows <- which(pieces$n > 0)
  rows <- rows[order(pieces$a[rows])]
  reached <- cummax(pieces$t[rows])
  sum(reached - pmax(pieces$a[rows], c(0, reached[-length(rows)])))
}

#' Carry the force of the part that is seen over the whole period, and say so
#'
#' A few lives' cell keeps its product limit. So do all if events come late in their periods, as
#' lapses on anniversaries do: time is then no measure of what was missed.
#'
#' @param cells A `lexi_experience`.
#' @param mu Numeric vector, the force that gives the product limit of each cell.
#' @param seen Numeric vector, the share of each period in which someone is at risk.
#' @param force Numeric vector, the force while someone is at risk.
#' @return Numeric vector, the factor by which each force is to be multiplied.
#' @noRd
whole_period_factors <- function(cells, mu, seen, force) {
  factors <- rep(1, length(mu))
  whole <- seen >= least_seen
  rows <- which(!whole & cells$central >= least_lives * seen & mu > 0 & is.finite(mu))
  if (!length(rows)) {
    return(factors)
  }
  events <- sum(cells$events[whole])
  late <- events / 2 - sum((cells$initial - cells$central)[whole]) >
    max(events / 10, timing_z * sqrt(events / 12))
  if (!late) factors[rows] <- (force / mu)[rows]
  meta <- frame_meta(cells)
  labels <- label_rows(take_rows(cells, rows), c(meta$strata, meta$by))
  places <- first_few(sprintf("%s (%s)", labels, format_share(seen[rows])), 3L)
  inform_lexi(c(
    "Only part of the {rate_unit(meta)} is seen at {places}.",
    i = if (late) {
      "The probability is that of this part alone."
    } else {
      "The force of this part is taken to hold for the whole."
    }
  ), "dates")
  factors
}

#' Kaplan-Meier assumes nothing about the timing of events, but cannot speak for what is unseen
#'
#' @param cells A `lexi_experience`.
#' @return `cells`, with only the doubts that remain, after a warning of any on timing.
#' @noRd
with_curve_doubts <- function(cells) {
  doubt <- frame_meta(cells)[["doubts"]][[1L]]
  if (!identical(doubt$kind, "timing")) {
    return(cells)
  }
  places <- take_rows(doubt$places, doubt$partial)
  attr(cells, "meta")$doubts <- NULL
  if (nrow(places)) {
    attr(cells, "meta")$doubts <- new_doubt("timing", places, rep(TRUE, nrow(places)))
    warn_lexi(c(
      "Kaplan-Meier cannot give the probability at {first_few(label_rows(places, names(places)))}:
       part of the period is unseen, and the force is far from constant within it.",
      i = paste0(partial_remedy, '; if the window cuts it, give {.code periods = "complete"}.')
    ), "timing")
  }
  cells
}
