# Where a life is in a table, from what the user says of it.

# Ages such as 40 + 7 / 12 fall a hair short of the period that they mean.
time_tolerance <- 1e-9

#' @inheritParams table_paths
#' @return Data frame with the table's strata and axes, a row per life; axes may be fractional.
#' @noRd
place_lives <- function(table, lives, arg) {
  meta <- frame_meta(table)
  lives <- check_lives(lives[!vapply(lives, is.null, NA)], meta)
  check_axes_agree(lives, periods_per_year[[duration_step(meta)]])
  # A table of one year serves a life of any generation.
  held <- setdiff(intersect("year", meta$by), c(moving_axes(table), names(lives)))
  lives <- derive_axes(lives, periods_per_year[[duration_step(meta)]])
  labels <- c(meta$strata, intersect(c("year", "birth_year"), meta$by))
  for (label in union(held, setdiff(labels, names(lives)))) {
    values <- unique(table[[label]])
    if (length(values) == 1L) lives[[label]] <- rep(values, length(lives[[1L]]))
  }
  absent <- setdiff(c(meta$strata, meta$by), names(lives))
  if (length(absent)) {
    stop_lexi(c(
      "{.arg {arg}} is {axes_phrase(meta)}, so it needs {.arg {absent}}.",
      i = "Give each by name, or as a column of the portfolio; a stratum can also be picked with
           {.fn subset}."
    ), "argument")
  }
  new_frame(lives[c(meta$strata, meta$by)])
}

#' @param lives Named list of vectors.
#' @param meta Named list that describes the table.
#' @return `lives` recycled to one length, if every name and value makes sense.
#' @noRd
check_lives <- function(lives, meta) {
  given <- rlang::names2(lives)
  do.call(check_dots_empty, lives[!given %in% c(table_axes, meta$strata) | duplicated(given)])
  if (!length(lives) && identical(meta$by, "duration")) lives <- list(duration = 0)
  if (!length(lives)) stop_argument(NULL, "a finite number", "age")
  size <- max(lengths(lives))
  for (column in given) {
    if (column %in% meta$strata) {
      if (!is_labels(lives[[column]]) || !length(lives[[column]]) %in% c(1L, size)) {
        stop_argument(lives[[column]], "one label, or one for each life", column)
      }
    } else {
      whole <- column %in% c("year", "birth_year")
      check_number(lives[[column]], 0, whole = whole, size = c(1L, size), arg = column)
    }
  }
  lapply(lives, rep, length.out = size)
}

#' Each axis may be rounded, so only a gap of two years is a contradiction
#'
#' @inheritParams derive_axes
#' @return `NULL`, invisibly, if the axes that were given can belong to one life.
#' @noRd
check_axes_agree <- function(lives, per_year) {
  remedy <- "Give two of the three: the other follows."
  check_rows(
    abs(lives[["age"]] - lives[["entry_age"]] - lives[["duration"]] / per_year) >= 2,
    "`age` is not `entry_age` plus `duration`", remedy
  )
  check_rows(
    abs(lives[["year"]] - lives[["birth_year"]] - lives[["age"]]) >= 2,
    "`year` is not `birth_year` plus `age`", remedy
  )
}

#' @param lives Named list of vectors of one length.
#' @param per_year Number of duration periods in a year.
#' @return `lives` with the axes that follow from those given.
#' @noRd
derive_axes <- function(lives, per_year) {
  has <- function(...) all(c(...) %in% names(lives))
  if (has("age", "entry_age")) {
    elapsed <- lives[["age"]] - lives$entry_age
    check_rows(elapsed < 0, "`age` is below `entry_age`", "Give the age reached, not a duration.")
    if (!has("duration")) lives$duration <- elapsed * per_year
  }
  if (!has("duration")) lives$duration <- numeric(length(lives[[1L]]))
  elapsed <- lives$duration / per_year
  if (has("entry_age") && !has("age")) lives$age <- lives$entry_age + elapsed
  if (has("age")) {
    if (!has("entry_age")) lives$entry_age <- lives$age - elapsed
    completed <- floor(lives$age + time_tolerance)
    if (has("birth_year") && !has("year")) lives$year <- lives$birth_year + completed
    if (has("year") && !has("birth_year")) lives$birth_year <- lives$year - completed
  }
  lives
}

#' @inheritParams table_paths
#' @param lives Data frame from `place_lives()`, of lives that start outside the table.
#' @return Does not return.
#' @noRd
stop_lives_outside <- function(table, lives, arg) {
  for (axis in intersect(c("year", "birth_year"), frame_meta(table)$by)) {
    known <- unique(table[[axis]])
    absent <- setdiff(lives[[axis]], known)
    if (length(absent)) {
      stop_lexi(c(
        "{.arg {arg}} has no rate for {.field {axis}} = {first_few(absent, 3L)}.",
        i = if (length(known) > 1L) {
          "It has {length(known)} of them, from {min(known)} to {max(known)}: keep to these, or
           project a table with {.fn improve_table}."
        } else {
          "It is for {known} alone. To use it all the same, give no {.arg year} or
           {.arg birth_year}."
        }
      ), "range")
    }
  }
  stop_outside(lives, names(lives), arg, table)
}
