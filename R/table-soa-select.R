# The layouts of select and ultimate rates in the Society of Actuaries' files.

#' Know select rates that have no duration, and ultimate rates that have one
#'
#' @param first,second Named lists from `soa_grid()`, all that a file holds.
#' @return List of the two: by entry age and duration, and by age, if that is what they are.
#' @noRd
as_select_pair <- function(first, second) {
  only <- function(grid, word, other) says(grid$description, word) && !says(grid$description, other)
  ultimate <- only(second, "\\bultimate\\b", "\\bselect\\b")
  if (identical(c(first$by, second$by), c("age", "age"))) {
    if (!first$stated && ultimate && only(first, "\\bselect\\b", "\\bultimate\\b")) {
      names(first$data)[names(first$data) == "age"] <- "entry_age"
      first$data$duration <- 0
      first[c("by", "shift")] <- list(c("entry_age", "duration"), 1)
    }
  } else if (follows_select(first, second, ultimate)) {
    names(second$data)[names(second$data) == "entry_age"] <- "age"
    second$data$duration <- NULL
    second[c("by", "step")] <- list("age", NULL)
  }
  list(first, second)
}

#' @inheritParams as_select_pair
#' @param ultimate Flag: `second` is described as ultimate.
#' @return Flag: `second` has only the duration after those of `first`, and is ultimate.
#' @noRd
follows_select <- function(first, second, ultimate) {
  age <- setdiff(first$by, "duration")
  if (!identical(first$by, second$by) || !"duration" %in% first$by ||
    !isTRUE(age %in% c("age", "entry_age")) || !identical(first[["step"]], second[["step"]])) {
    return(FALSE)
  }
  all(second$data$duration + second$shift == max(first$data$duration) + first$shift + 1) &&
    (ultimate || max(second$data[[age]]) > max(first$data[[age]]))
}

#' @param grids List of named lists from `soa_grid()`: select rates, and perhaps ultimate ones.
#' @inheritParams soa_grid
#' @return `grids`, whose rows are truly ages at entry, and attained ages.
#' @noRd
align_select <- function(grids, document) {
  select <- grids[[1L]]
  ultimate <- if (length(grids) > 1L) grids[[2L]]
  if ((select[["step"]] %||% "year") != "year" || !is.null(named_content(document))) {
    return(grids)
  }
  if (!select$stated && has_attained_rows(select, ultimate$data)) {
    grids[[1L]] <- to_entry_ages(select, "entry_age")
  } else if (!is.null(ultimate) && !ultimate$stated && is_by_entry(select$data, ultimate$data)) {
    period <- max(select$data$duration) + 1
    ultimate$data$age <- ultimate$data$age + period
    grids[[2L]] <- with_note(ultimate, "warning", "data", c(
      sprintf("The ultimate rates are labelled by entry age, so %s is added to each age.", period),
      i = "Only so do the select rates lead up to them.",
      i = 'To take their labels as attained ages, give `by = "age"`.'
    ))
  }
  grids
}

#' @param select Named list from `soa_grid()`, whose rows were taken as ages at entry.
#' @param ultimate Data frame of `age` and `.value`; or `NULL`.
#' @return Flag: its rows are attained ages.
#' @noRd
has_attained_rows <- function(select, ultimate) {
  cells <- select$data
  if (all(cells$duration == 0) || max(cells$entry_age, cells$duration) > oldest_age) {
    return(FALSE)
  }
  # The same entry ages at each duration make a grid that slants by a row a year.
  slants <- function(end) {
    ends <- vapply(group_rows(cells, "duration"), function(rows) end(cells$entry_age[rows]), 0)
    length(ends) > 1L && all(diff(ends) == 1)
  }
  if (says(select$description, "q_?[{(]?\\[x *- *[a-z0-9]\\]") || slants(max) || slants(min)) {
    return(TRUE)
  }
  # Misprints are out of order here and there; a wrong layout is so at age after age.
  disordered <- disordered_ages(cells$entry_age + cells$duration, cells, ultimate)
  any((disordered + 1) %in% disordered & (disordered + 2) %in% disordered) &&
    !length(disordered_ages(cells$entry_age, cells, ultimate))
}

#' Of lives of one age, those who were selected more lately have the lower rate
#'
#' @param age Numeric vector, the attained age of each of `cells`.
#' @param cells Data frame of select rates.
#' @inheritParams has_attained_rows
#' @return Numeric vector, the ages at which that is not so.
#' @noRd
disordered_ages <- function(age, cells, ultimate) {
  age <- c(age, ultimate$age)
  sorted <- order(age, c(cells$duration, rep(Inf, NROW(ultimate))))
  values <- c(cells$.value, ultimate$.value)[sorted]
  age <- age[sorted]
  unique(age[-1L][diff(age) == 0 & diff(values) < -0.005 * values[-1L]])
}

#' @param grid Named list from `soa_grid()`, select rates whose rows are attained ages.
#' @param axis String, the name that its rows have.
#' @return `grid` by entry age.
#' @noRd
to_entry_ages <- function(grid, axis) {
  cells <- grid$data
  names(cells)[names(cells) == axis] <- "entry_age"
  cells$entry_age <- cells$entry_age - cells$duration
  first <- min(cells$entry_age[cells$duration == min(cells$duration)])
  early <- cells$entry_age < first
  complete <- max(cells$entry_age[cells$duration == max(cells$duration)])
  grid$data <- take_rows(cells, !early)
  grid$by <- replace(grid$by, grid$by == axis, "entry_age")
  with_note(grid, "message", "data", c(
    "The select rows are attained ages, so each rate is moved to its age at entry.",
    i = if (any(early)) sprintf("Entry ages below %s have no first year, and are left out.", first),
    i = if (complete < max(cells$entry_age)) {
      sprintf("Above entry age %s, the file cuts the select period short.", complete)
    },
    i = if (axis != "age") 'If they are ages at entry, give `by = c("entry_age", "duration")`.'
  ))
}

#' Printed tables put the ultimate rate at the end of each select row, and some files leave it there
#'
#' @param select,ultimate Data frames of cells.
#' @return Flag: the two have the same rows, and the select rates lead up to their own row's.
#' @noRd
is_by_entry <- function(select, ultimate) {
  if (!setequal(select$entry_age, ultimate$age)) {
    return(FALSE)
  }
  last <- take_rows(select, select$duration == max(select$duration))
  jump <- function(ages) {
    stats::median(abs(log(ultimate$.value[match(ages, ultimate$age)] / last$.value)), na.rm = TRUE)
  }
  labelled <- suppressWarnings(jump(last$entry_age + last$duration + 1))
  isTRUE(labelled > log(2) && suppressWarnings(jump(last$entry_age)) < labelled / 3)
}
