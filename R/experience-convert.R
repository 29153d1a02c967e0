#' Make an experience from grouped deaths and exposed to risk
#'
#' An experience holds the events and the exposure (the exposed to risk) of each cell of an
#' experience study, for any decrement: deaths, lapses, recoveries. It is what every graduation
#' starts from. [exposure()] makes one from individual records; `as_experience()` makes one from a
#' long data frame or from matrices.
#'
#' Exposure is in periods of the first running axis: steps of duration when that comes first,
#' otherwise years. When only one exposure is given, events are taken to fall in mid-period:
#' `initial` is `central + events / 2` (and no less than `events`), or `central` is
#' `initial - events / 2`. High rates are then graduated on the one that was given: see
#' [lexi_timing]. Events need not be whole numbers.
#'
#' A cell without exposure is left out, and is an error if it has events. Rows of the same cell are
#' added up, with a message. An experience has at most 5 million cells.
#'
#' @section Bands:
#' Any axis may be in bands of any widths, and its last band may be open. A label names whole
#' values, so `"(60,65]"` is 61 to 65; `"60-65"` followed by `"65-70"` is 60 to 64. Label bands as
#' people and [cut()] do (`"60-64"`, `"60 to 64"`, `"[60,65)"`, `"<1"`, `"85+"`, `"85 and over"`),
#' or give each band's lowest value and its `width`. Values that go in steps, with no `width`, get a
#' warning. Durations are numbered from 0, so the first policy year is 0.
#'
#' @section Reshaping:
#' An experience stays one through `[`, [subset()] and dplyr's row verbs, and two of them add up
#' with [`+`][+.lexi_experience]. [transform()], [merge()], [cbind()], [aggregate()] and dplyr's
#' `group_by()` and `summarise()` give a data frame that remembers its `step`, `age_basis` and
#' `attained_age` for `as_experience()`, provided that the experience is their first argument.
#' [as.data.frame()] and the formula form of `aggregate()` forget them, as a file does: give them
#' again. Durations that you regroup, as from months into years, need their new `step`, and the
#' exposure in it. An `age` that you make from `entry_age` and `duration` is a policy age.
#'
#' @param data One of:
#'   * a data frame with a row per cell;
#'   * a matrix, array or named vector of events, whose `dimnames` are the values of the axes, in
#'     the order of `by` and then `strata` unless the `dimnames` are named after them;
#'   * a list of such matrices, which `events`, `central` and `initial` then name;
#'   * an experience, to add it up over the axes and strata left out of `by` and `strata`.
#' @param by Character vector of axes, named as their columns: `"age"`, `"duration"`, `"year"` or
#'   `"entry_age"`. At least one of the first three is needed. They hold whole numbers or
#'   labels of bands.
#' @param events String, the column of events.
#' @param central,initial Strings, the columns of central and of initial exposure, or `NULL`; one is
#'   enough. When `data` is a matrix of events, matrices of its shape. With `initial = NULL`, a
#'   column named `initial` is used if there is one.
#' @param strata Character vector of the columns that define groups, or `NULL`.
#' @param step String, the length of a duration period: `"year"`, `"quarter"`, `"month"`, `"week"`
#'   or `"day"`.
#' @param age_basis String: ages are at the `"last"`, `"nearest"` or `"next"` birthday.
#' @param attained_age String: `"exact"` if `age` follows from the date of birth, or `"policy"` if
#'   it is the issue age plus the completed policy years. See [as_rate_table()].
#' @param width For bands that are labelled by their lowest value: a string, the column of their
#'   widths (`NA` for an open last band), or one whole number for all. It is that of the age, or
#'   without an age of the first axis; name others, as in `list(age = 5, duration = "months")`. With
#'   `NULL`, columns named `width` or `<axis>_width` are used if there are any.
#' @param events_amount,central_amount,initial_amount Strings, the columns of the same measures
#'   weighted by amounts. With `NULL`, columns of these names are used if there are any.
#' @param ... For matrices and lists, `step`, `age_basis`, `attained_age` and `width`. Otherwise
#'   empty.
#' @return A `lexi_experience`: a data frame of strata, axes, `events`, `central` and `initial`,
#'   sorted by strata and axes; with `width` for bands of age and `<axis>_width` for others, and
#'   with `events_amount`, `central_amount` and `initial_amount` for amounts.
#' @concept experience study
#' @concept exposed to risk
#' @concept decrement
#' @concept policy year
#' @examples
#' counts <- data.frame(age = 60:63, deaths = c(8, 11, 10, 14), years = c(950, 910, 860, 820))
#' as_experience(counts, by = "age", events = "deaths", central = "years")
#'
#' bands <- data.frame(age = c("60-64", "65-74", "75+"), events = c(40, 130, 210), central = 4000)
#' as_experience(bands, by = "age")
#'
#' deaths <- matrix(c(8, 11, 7, 12), 2, dimnames = list(60:61, 2020:2021))
#' years <- matrix(c(950, 910, 940, 930), 2)
#' as_experience(deaths, by = c("age", "year"), central = years)
#' @export
as_experience <- function(data, ...) {
  UseMethod("as_experience")
}

#' @rdname as_experience
#' @export
as_experience.data.frame <- function(data, by, events = "events", central = "central",
                                     initial = NULL, strata = NULL, step = "year",
                                     age_basis = "last", width = NULL, events_amount = NULL,
                                     central_amount = NULL, initial_amount = NULL, ...,
                                     attained_age = "exact") {
  check_dots_empty(...)
  if (missing(by)) {
    by <- remembered_cells(data)$by
    strata <- strata %||% intersect(remembered_cells(data)$strata, names(data))
  }
  stated <- c(
    if (!missing(step)) list(step = step), if (!missing(age_basis)) list(age_basis = age_basis),
    if (!missing(attained_age)) list(attained_age = attained_age)
  )
  meta <- describe_counts(data, by, check_strata(strata, data), stated)
  present <- function(name) if (name %in% names(data)) name
  initial <- initial %||% present("initial")
  if (missing(central) && !is.null(initial)) central <- present("central")
  measures <- read_measures(data, list(events = events, central = central, initial = initial))
  amounts <- list(
    events_amount = events_amount %||% present("events_amount"),
    central_amount = central_amount %||% present("central_amount"),
    initial_amount = initial_amount %||% present("initial_amount")
  )
  if (length(unlist(amounts))) measures <- c(measures, read_measures(data, amounts))
  bounds <- read_cell_bounds(data, meta, width)
  cells <- gather_cells(new_frame(c(bounds$cells, measures)), bounds$meta)
  given <- c("central", "initial", "both")[length(central) + 2L * length(initial)]
  with_measured(cells, given, remembered_cells(data))
}

#' @rdname as_experience
#' @export
as_experience.lexi_experience <- function(data, by = NULL, strata = NULL, ...) {
  check_dots_empty(...)
  if (is.null(by) && missing(strata)) {
    return(data)
  }
  old <- frame_meta(data)
  by <- by %||% setdiff(old$by, strata)
  if (missing(strata)) strata <- setdiff(old$strata, by)
  check_by(by, check_strata(strata, data), c(running_axes, "entry_age"))
  check_columns(by, data)
  meta <- redescribe(old, by, strata, attained_age = derived_age(old, by))
  check_same_unit(old, meta)
  cells <- sum_cells(data, cell_keys(meta), experience_measures(data))
  new_experience(check_bands(cells, meta), meta)
}

#' @rdname as_experience
#' @export
as_experience.default <- function(data, by, central = NULL, initial = NULL, strata = NULL, ...) {
  if (!is.numeric(data)) stop_argument(data, "a data frame, a matrix or a list of matrices", "data")
  if (missing(by)) by <- NULL
  describe_axes(by, strata)
  cells <- array_cells(data, c(by, strata))
  exposures <- Filter(Negate(is.null), list(central = central, initial = initial))
  for (name in names(exposures)) {
    cells[[name]] <- as.vector(check_same_shape(exposures[[name]], data, name))
  }
  as_experience(cells, by, central = if (!is.null(central)) "central", strata = strata, ...)
}

#' @rdname as_experience
#' @export
as_experience.list <- function(data, by, events = "events", central = "central", initial = NULL,
                               strata = NULL, ...) {
  if (missing(by)) by <- NULL
  if (is.character(by) && all(by %in% names(data)) && length(unique(lengths(data))) == 1L) {
    return(as_experience(new_frame(data), by, events, central, initial, strata, ...))
  }
  if ("initial" %in% names(data)) initial <- initial %||% "initial"
  if (missing(central) && !is.null(initial) && !central %in% names(data)) central <- NULL
  pick <- function(name, arg) {
    check_string(name, null = arg != "events", arg = arg)
    if (!is.null(check_columns(name, data, arg))) data[[name]]
  }
  as_experience.default(
    pick(events, "events"), by, pick(central, "central"), pick(initial, "initial"), strata, ...
  )
}

#' @param data Data frame.
#' @param columns Named list of three: the columns of events, central and initial exposure, as the
#'   user gave them, under the names of their arguments.
#' @return Named list of three numeric vectors, a missing exposure derived from the other.
#' @noRd
read_measures <- function(data, columns) {
  args <- names(columns)
  check_string(columns[[1L]], arg = args[1L])
  if (is.null(columns[[2L]]) && is.null(columns[[3L]])) {
    stop_lexi(
      c("No exposure is given.", i = "Give {.arg {args[2]}} or {.arg {args[3]}}."), "argument"
    )
  }
  read <- function(column, arg) if (!is.null(column)) read_measure(data, column, arg)
  values <- Map(read, columns, args)
  events <- values[[1L]]
  central <- values[[2L]] %||% (values[[3L]] - events / 2)
  initial <- values[[3L]] %||% pmax(central + events / 2, events)
  check_rows(
    (events > 0 | central > 0) & (central <= 0 | initial <= 0),
    sprintf(
      "`%s` has events without exposure, or one exposure is zero and not the other", columns[[1L]]
    ),
    "Correct the exposure, or drop these rows."
  )
  stats::setNames(list(events, central, initial), args)
}

#' @param data Data frame.
#' @param column Any value, meant to name a column.
#' @param arg String, the argument that gave it.
#' @return Numeric vector, finite and not negative.
#' @noRd
read_measure <- function(data, column, arg) {
  check_string(column, arg = arg)
  values <- .subset2(data, check_columns(column, data, arg))
  if (!is.numeric(values) || length(values) != nrow(data)) {
    stop_argument(values, "a numeric column", column)
  }
  values <- as.numeric(values)
  check_rows(
    !is.finite(values) | values < 0, sprintf("`%s` is missing, negative or infinite", column),
    "Correct or drop these rows."
  )
  values
}

#' @param cells Data frame of checked keys and measures, in any order, with repeats and empty cells.
#' @param meta Named list, the description of the experience.
#' @return A `lexi_experience`.
#' @noRd
gather_cells <- function(cells, meta) {
  exposed <- cells$central > 0
  if (!any(exposed)) {
    stop_lexi(c("{.arg data} has no exposure.", i = "An experience needs a cell at risk."), "data")
  }
  keys <- cell_keys(meta)
  cells <- sum_cells(take_rows(cells, exposed), keys, experience_measures(cells))
  if (nrow(cells) < sum(exposed)) {
    inform_lexi(c(
      "Rows of the same {keys} were added up: {sum(exposed)} rows make {nrow(cells)} cell{?s}.",
      i = "To keep them apart, name the column that differs in {.arg by} or {.arg strata}."
    ), "repeated")
  }
  new_experience(check_bands(cells, meta), meta)
}

#' @param events Numeric vector, matrix or array.
#' @param keys Character vector, the names of its dimensions.
#' @return Data frame of `keys` and `events`, a row per element.
#' @noRd
array_cells <- function(events, keys) {
  labels <- dimnames(as.array(events))
  if (length(labels) != length(keys) || !all(lengths(labels))) {
    stop_lexi(c(
      "{.arg data} must have {length(keys)} labelled dimension{?s}, for {.val {keys}}.",
      i = "Put the values of each axis and stratum in its {.code dimnames()}."
    ), "argument")
  }
  # A dimension named after a key is that key, wherever it stands; the others go in order.
  named <- match(tolower(names(labels) %||% character(length(keys))), tolower(keys))
  named[duplicated(named)] <- NA
  named[is.na(named)] <- setdiff(seq_along(keys), named)
  names(labels) <- keys[named]
  new_frame(c(expand.grid(labels, stringsAsFactors = FALSE), list(events = as.vector(events))))
}

#' @param exposure Any value.
#' @param events Numeric vector, matrix or array.
#' @param arg String, the argument's name.
#' @return `exposure`, if it has the shape of `events` and no labels of its own that differ.
#' @noRd
check_same_shape <- function(exposure, events, arg) {
  events <- as.array(events)
  if (is.numeric(exposure) && identical(unname(dim(as.array(exposure))), unname(dim(events)))) {
    own <- dimnames(as.array(exposure))
    agree <- function(i) is.null(own[[i]]) || identical(own[[i]], dimnames(events)[[i]])
    if (all(vapply(seq_along(own), agree, NA))) {
      return(exposure)
    }
  }
  stop_argument(exposure, "numbers with the same dimensions and labels as the events", arg)
}
