# What the axes of the Society of Actuaries' tables are, whatever they are called.

#' @inheritParams soa_grid
#' @param ticks List of numeric vectors, each cell's label on each axis.
#' @return Named list: the fields of a grid that are about its axes, with these alone in `data`.
#' @noRd
soa_axes <- function(block, ticks, by, document) {
  names <- vapply(block$axes, `[[`, "", "name")
  ours <- !is.null(block[["own"]])
  stated <- length(by) == length(names)
  bare <- sub("s$", "", bare_header(names))
  calendar <- vapply(ticks, min, 0) >= 1000
  if (!ours && setequal(bare, c("age", "year")) && identical(calendar, bare == "age")) {
    names <- rev(names)
    bare <- rev(bare)
  }
  period <- bare %in% c(names(periods_per_year), "policyyear") & (bare != "year" | !calendar)
  misspelt <- c(utils::adist(substr(bare, 1L, 10L), "duration")) <= 1
  found <- replace(standard_column(names), period | misspelt, "duration")
  if ("duration" %in% found) found[bare == "age"] <- "entry_age"
  if (stated) found <- by else if (!ours) found <- described_axes(found, block, ticks, document)
  if (!all(found %in% table_axes) || anyDuplicated(found)) {
    stop_lexi(c(
      "{block$place} is by {.val {names}}, which cannot be told as axes.",
      i = "Say what they are in {.arg by}, in the same order."
    ), "file")
  }
  grid <- list(
    data = rlang::set_names(ticks, found), by = found, stated = stated || ours,
    step = if (any(period)) sub("^policy", "", bare[period][1L])
  )
  if ("duration" %in% found) number_durations(grid, if (!ours) block$description) else grid
}

#' @param found Character vector, the axes by their names.
#' @inheritParams soa_axes
#' @return `found`, corrected by the descriptions.
#' @noRd
described_axes <- function(found, block, ticks, document) {
  ages <- said(block$description, "Minimum Attained Age:? *([0-9]+)[ .]*Maximum Attained Age")
  if (identical(found, "duration") && min(ticks[[1L]]) %in% as.numeric(ages)) {
    return("age")
  }
  if (is_soa_scale(document)) {
    return(replace(found, found %in% "entry_age" & "duration" %in% found, "age"))
  }
  born <- "generation table|table de g.n.ration|\\bcohorts?\\b|years? of birth|birth years?"
  if ("age" %in% found && says(c(document$name, document$description, block$description), born)) {
    found[found %in% "year"] <- "birth_year"
  }
  found
}

#' @inheritParams soa_grid
#' @return Flag: it is a projection scale.
#' @noRd
is_soa_scale <- function(document) {
  says(document$content, "projection|improvement")
}

#' @param grid Named list, as from `soa_axes()`, whose durations are as the file labels them.
#' @param description String, the block's; or `NULL`.
#' @return `grid`, with durations from 0, and in the step that the description gives.
#' @noRd
number_durations <- function(grid, description) {
  labels <- grid$data$duration
  span <- sprintf("%.0f *- *%.0f[ .]*$", min(labels), max(labels))
  step <- tolower(said(description, paste("\\b(day|week|month|quarter|year)s", span)))
  if (length(step) && !identical(step, grid[["step"]] %||% step)) {
    grid <- with_note(grid, "warning", "units", c(
      sprintf("The axis is named in %ss, but described in %ss, as it is read.", grid$step, step),
      i = "To read it otherwise, give `step`."
    ))
  }
  if (length(step)) grid$step <- step
  # Their durations count from 1, but a few tables start theirs from 0.
  grid$shift <- as.numeric(min(labels) >= 1)
  quarterly <- says(description, "\\bquarter(ly)?\\b[^.,]{0,40}\\brates")
  if (identical(grid[["step"]], "month") && quarterly && all(labels %% 3 == 0)) {
    grid$step <- "quarter"
    labels <- labels / 3
    # After a waiting period, a quarter is labelled by the months that have gone before it.
    if (says(description, "waiting|elimination")) grid$shift <- 0
  }
  grid$data$duration <- labels - grid$shift
  grid
}
