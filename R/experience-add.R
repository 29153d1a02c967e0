#' Add two experiences
#'
#' The events and exposures of two portfolios, or of two windows of one, add up cell by cell.
#'
#' Both must have the same axes, strata, unit, age basis and bands, and both or neither have
#' amounts. Where both record them, the events that count and the `exit_day` rule must agree too.
#' The window of the sum spans both windows. Columns that you added are not carried over.
#'
#' @param e1,e2 Objects of class `lexi_experience`.
#' @return A `lexi_experience`.
#' @examples
#' north <- as_experience(data.frame(age = 60:61, events = 1:2, central = c(90, 80)), "age")
#' south <- as_experience(data.frame(age = 61:62, events = 3:4, central = c(70, 60)), "age")
#' north + south
#' @export
`+.lexi_experience` <- function(e1, e2) {
  check_experience(e1)
  if (missing(e2)) {
    return(e1)
  }
  check_experience(e2)
  check_same_terms(experience_terms(e1), experience_terms(e2))
  meta <- join_conventions(frame_meta(e1), frame_meta(e2))
  keys <- cell_keys(meta)
  measures <- experience_measures(e1)
  both <- stack_frames(lapply(list(e1, e2), .subset, c(keys, measures)))
  new_experience(check_bands(sum_cells(both, keys, measures), meta), meta)
}

#' @param x A `lexi_experience`.
#' @return Named list of what must agree for a sum to mean anything; `NULL` where it is unknown or
#'   has no bearing.
#' @noRd
experience_terms <- function(x) {
  meta <- frame_meta(x)
  keys <- c(meta$strata, meta$by)
  list(
    axes = sort(meta$by), `first running axis` = table_direction(meta), strata = sort(meta$strata),
    step = if ("duration" %in% keys) duration_step(meta),
    `age basis` = if (any(c("age", "entry_age") %in% keys)) age_basis_of(meta),
    ages = if (has_bands(x)) "in bands" else "single",
    amounts = if (length(experience_measures(x)) > 3L) "present" else "absent",
    events = if (length(meta[["event"]])) sort(unique(fold_text(meta[["event"]]))),
    `exit day` = meta$exit_day
  )
}

#' @param first,second Named lists from `experience_terms()`.
#' @return `NULL`, invisibly, if they agree wherever both are known.
#' @noRd
check_same_terms <- function(first, second) {
  for (term in names(first)) {
    sides <- list(first[[term]], second[[term]])
    if (!any(vapply(sides, is.null, NA)) && !identical(sides[[1L]], sides[[2L]])) {
      shown <- vapply(sides, function(side) if (length(side)) toString(side) else "none", "")
      stop_lexi(c(
        "These experiences cannot be added: they differ in their {term}.",
        x = "The first has {.val {shown[1]}} and the second {.val {shown[2]}}.",
        i = "Make both with the same arguments."
      ), "argument")
    }
  }
}

#' @param first,second Named lists, the descriptions of two experiences that can be added.
#' @return Named list, the description of their sum: a convention is kept if both have it.
#' @noRd
join_conventions <- function(first, second) {
  same_clock <- identical(first$clock, second$clock)
  span <- function(name, pick) {
    if (same_clock && length(first[[name]]) && length(second[[name]])) {
      pick(first[[name]], second[[name]])
    }
  }
  joined <- first
  joined$from <- span("from", min)
  joined$to <- span("to", max)
  for (name in c("exit_day", "event", "clock")) {
    if (is.null(second[[name]]) || (name == "clock" && !same_clock)) joined[[name]] <- NULL
  }
  joined
}
