# A warning on the timing of events stays with the experience, as `doubts` in its description, so
# that whoever prints it or signs its report sees it too. Most experiences have none.

doubt_texts <- c(
  misplaced = paste(
    "Events crowd soon after the start of their periods. If they end the period before, as lapses",
    "do, its rate is given to the next."
  ),
  unseen = paste(
    "No event is dated the day after the window, so the periods that end with it may lack their",
    "events."
  ),
  timing = "The force is far from constant within the period, and the probability is misstated at"
)

partial_remedy <- "Leave out a period that is seen in part, with `subset()`"

#' @param kind String among `names(doubt_texts)`.
#' @param places Data frame, the strata and axis of the periods in doubt; `NULL` for all.
#' @param partial Logical vector: each is seen only in part, which no estimator mends.
#' @return List of one doubt, a named list of these, with `places` as a list of text.
#' @noRd
new_doubt <- function(kind, places = NULL, partial = NULL) {
  list(list(kind = kind, places = lapply(places, as.character), partial = partial))
}

#' @param x A `lexi_experience` or a `lexi_crude_rates`.
#' @return Character vector, a sentence on each doubt that concerns a cell that `x` still has.
#' @noRd
doubt_sentences <- function(x) {
  meta <- frame_meta(x)
  unique(unlist(lapply(meta[["doubts"]], function(doubt) {
    places <- doubt$places
    if (!length(places)) {
      return(doubt_texts[[doubt$kind]])
    }
    # Cells that were pooled since then may hold any of the periods.
    keys <- setdiff(intersect(names(places), cell_keys(meta)), names(width_columns(meta)))
    held <- if (length(keys)) {
      !is.na(match_rows(places, lapply(.subset(x, keys), as.character), keys))
    } else {
      rep(TRUE, length(doubt$partial))
    }
    if (any(held)) {
      labels <- paste0("(", label_rows(take_rows(places, held), names(places)), ")")
      listed <- toString(c(utils::head(labels, 5L), if (length(labels) > 5L) "(...)"))
      sprintf("%s %s.", doubt_texts[[doubt$kind]], listed)
    }
  })))
}

#' @inheritParams doubt_sentences
#' @return Character vector of lines to print.
#' @noRd
doubt_lines <- function(x) {
  strwrap(sprintf("In doubt: %s", doubt_sentences(x)), exdent = 2L)
}
