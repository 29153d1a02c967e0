# What a column of values can hold, with the bounds of each, in order of preference.
measure_bounds <- list(
  mu = c(0, Inf), q = c(0, 1), lx = c(0, .Machine$double.xmax), improvement = c(-1, 1),
  moves = c(0, 1)
)

#' Make a rate table
#'
#' A rate table holds a rate for each cell of one or two axes, and of any strata. It serves as the
#' `reference` of a graduation and as the source of values.
#'
#' The force `mu` is constant in a cell, and `q = 1 - exp(-mu)` is the probability of the event in
#' one period: a `step` of duration when that is the first running axis, otherwise a year.
#' Durations are numbered from 0.
#'
#' @section Long and wide:
#' A long table has a row per cell, and a column `q`, `mu` or `lx`. Names are matched in any case,
#' and `x`, `qx`, `mux`, `issue_age`, `cohort` and their like are understood. A header that
#' declares a scale, as `q (%)`, `qx per 1000` and `1000qx` do, has its rates divided by it.
#'
#' A wide table, or a matrix, has a row for each value of one axis and a column for each value of
#' the other, named by a number after any prefix (`2020`, `lx1950`). `by` names both axes and
#' `measure` the values, unless the headers do. Empty cells are left out. For a column per stratum
#' (`age`, `female`, `male`), give one axis, and a new name in `strata`.
#'
#' @section Survivors:
#' A cell gets a rate when it has survivors and the next cell is given. So survivors that fall to 0
#' close the table, and a last value above 0 leaves it open. Zeros before the first age are left
#' out. Survivors that rise are an error, but some published tables by duration rise slightly: up
#' to 5% this gets a warning, `lx` stays as published, and the rates are those of its running
#' minimum.
#'
#' @section Select and ultimate:
#' Give the select rates by `entry_age` and yearly `duration` as `x`, and the rates by attained age
#' as `ultimate`. Each entry age then runs on through the ultimate rates to their end.
#' [ultimate_table()] gives these back.
#'
#' @param x A data frame or a matrix; a fit; or another package's table (see [export_table()]).
#' @param by Character vector of one or two axes: `"age"`, `"duration"`, `"year"`, `"entry_age"` or
#'   `"birth_year"`. `NULL` takes those that `x` has. For a wide table, the rows' axis comes first.
#' @param step String, the length of a duration period: `"year"`, `"quarter"`, `"month"`, `"week"`
#'   or `"day"`. `NULL` is a year, unless the headers say otherwise.
#' @param strata Character vector of the columns that tell several tables apart, or `NULL`.
#' @param age_basis String: ages are at the `"last"`, `"nearest"` or `"next"` birthday.
#' @param name String that names the table in print and in plots, or `NULL`.
#' @param measure String, what the values are: `"q"`, `"mu"`, `"lx"`; or `"improvement"` for a
#'   scale for [improve_table()], or `"moves"` for shares of entrants, which are both kept in `q`.
#'   `NULL` takes the first of these that `x` has; `q` and `mu` must then agree.
#' @param ultimate A rate table by age, a data frame that makes one, or `NULL`.
#' @param ... Must be empty.
#' @return A `lexi_table`: a data frame of strata, axes, `q`, `mu` and `lx`. Survivors `lx` run
#'   along the first running axis, from 100,000 unless they were given.
#' @seealso [read_rate_table()], [close_table()], [survival_probability()], [plot.lexi_table()]
#' @examples
#' table <- as_rate_table(data.frame(age = 60:64, q = c(0.010, 0.011, 0.013, 0.014, 0.016)))
#' table
#'
#' by_sex <- data.frame(age = 60:61, female = c(0.005, 0.006), male = c(0.010, 0.011))
#' as_rate_table(by_sex, strata = "sex", measure = "q")
#'
#' select <- data.frame(entry_age = 60:61, q0 = c(0.004, 0.005), q1 = c(0.008, 0.009))
#' as_rate_table(select, by = c("entry_age", "duration"), ultimate = table)
#' @export
as_rate_table <- function(x, ...) {
  UseMethod("as_rate_table")
}

#' @export
as_rate_table.default <- function(x, ...) {
  stop_argument(x, "a fit, or a data frame or matrix of rates", "x")
}

#' @export
as_rate_table.lexi_table <- function(x, ...) {
  if (!...length()) {
    return(x)
  }
  meta <- frame_meta(x)
  described <- list(
    by = meta$by, step = duration_step(meta), strata = meta$strata,
    age_basis = age_basis_of(meta), name = meta[["name"]]
  )
  given <- list(...)
  kept <- described[setdiff(names(described), c(names(given), NA))]
  kept$measure <- if (is.null(given$measure)) frame_meta(x)[["content"]]
  parts <- if (is.null(given$ultimate)) select_parts(x)
  rebuild <- function(table, ...) {
    arguments <- utils::modifyList(c(kept, given), list(...))
    rlang::exec(as_rate_table.data.frame, plain_frame(table), !!!arguments)
  }
  if (is.null(parts)) {
    rebuild(x)
  } else {
    join_ultimate(rebuild(parts$select), rebuild(parts$ultimate, by = "age"))
  }
}

#' @rdname as_rate_table
#' @export
as_rate_table.data.frame <- function(x, by = NULL, step = NULL, strata = NULL, age_basis = "last",
                                     name = NULL, measure = NULL, ultimate = NULL, ...) {
  check_dots_empty(...)
  check_string(name, null = TRUE)
  if (!is.null(measure)) measure <- check_choice(measure, names(measure_bounds))
  if (!nrow(x)) stop_lexi(c("{.arg x} has no rows.", i = "A table needs a rate."), "data")
  asked <- step
  # Frames of ours, such as crude rates, know their own units.
  known <- attr(x, "meta", exact = TRUE)
  if (is.list(known) && !is.null(known$format_version) && length(axis_records(known))) {
    by <- by %||% known$by
    step <- step %||% duration_step(known)
    strata <- strata %||% known$strata
    if (missing(age_basis)) age_basis <- age_basis_of(known)
  }
  x <- with_entry_age(with_standard_names(without_scales(x, strata), strata), by)
  long <- if (any(names(measure_bounds) %in% names(x))) {
    list(data = x, by = by %||% setdiff(intersect(names(x), table_axes), strata), measure = measure)
  } else {
    lengthen_table(x, by, strata, measure)
  }
  meta <- describe_table(long$data, long$by, strata, step %||% long$step %||% "year", age_basis)
  meta$name <- name
  check_step_used(asked, meta)
  table <- table_from_values(long$data, meta, long$measure)
  if (is.null(ultimate)) table else join_ultimate(table, as_companion(ultimate, meta))
}

#' @param x Data frame with standard names.
#' @param by Any value, the axes asked for.
#' @return `x`, whose column of ages is of entry ages if `by` says so, as continuance tables are
#'   often headed just "Age".
#' @noRd
with_entry_age <- function(x, by) {
  if (is.character(by) && "entry_age" %in% setdiff(by, names(x)) && !"age" %in% by) {
    names(x)[names(x) == "age"] <- "entry_age"
  }
  x
}

#' @param step String or `NULL`, as the user gave it.
#' @param meta Named list from `describe_axes()`.
#' @return `NULL`, invisibly, after a warning if the rates are not for the period that was named.
#' @noRd
check_step_used <- function(step, meta) {
  if (!is.null(step) && step != "year" && !"duration" %in% meta$by) {
    warn_lexi(c(
      "The table has no duration, so its rates are taken as yearly, not as per {step}.",
      i = "Convert them first: {.code 1 - (1 - q)^{round(periods_per_year[[step]], 2)}}."
    ), "units")
  }
}

#' @param x Any value, given to go with a table.
#' @param meta Named list that describes that table.
#' @param ... Passed to `as_rate_table()`.
#' @return `x`; a plain data frame becomes a table with the same age basis and strata.
#' @noRd
as_companion <- function(x, meta, ...) {
  if (!is.data.frame(x) || is_rate_table(x)) {
    return(x)
  }
  as_rate_table(x, strata = intersect(meta$strata, names(x)), age_basis = age_basis_of(meta), ...)
}

#' @rdname as_rate_table
#' @export
as_rate_table.matrix <- function(x, by = names(dimnames(x)), ...) {
  if (is.null(rownames(x)) || is.null(colnames(x)) || !is.character(by)) {
    stop_lexi(c(
      "A matrix of rates needs row names, column names and {.arg by}.",
      i = "Name rows and columns by the values of their axes, and the axes in {.arg by}."
    ), "argument")
  }
  rows <- rlang::set_names(list(suppressWarnings(as.numeric(rownames(x)))), by[1L])
  columns <- lapply(rlang::set_names(seq_len(ncol(x)), colnames(x)), function(j) unname(x[, j]))
  as_rate_table.data.frame(new_frame(c(rows, columns)), by = by, ...)
}

#' @param x Data frame, a row per cell.
#' @inheritParams describe_axes
#' @return Named list from `describe_axes()`, if `x` has these columns and they suit a table.
#' @noRd
describe_table <- function(x, by, strata, step, age_basis) {
  check_columns(strata, x)
  if (!length(by)) {
    stop_lexi(c(
      "No column is an axis: the columns are {.val {setdiff(names(x), '.place')}}.",
      i = "Name one {.or {.val {table_axes}}}."
    ), "column")
  }
  meta <- describe_axes(by, strata, step, age_basis, fixed_table_axes)
  check_columns(by, x)
  if (length(by) > 2L) stop_argument(by, "one or two axes", "by", "Move the others to `strata`.")
  if (any(strata %in% names(measure_bounds)) || !all(vapply(.subset(x, strata), is_labels, NA))) {
    stop_argument(strata, "columns of labels, and not of rates", "strata")
  }
  meta
}

#' Stop if any cell is at fault, naming the first few
#'
#' @param x Data frame, a row per cell. A column `.place` says where each came from.
#' @inheritParams check_rows
#' @return `NULL`, invisibly.
#' @noRd
check_table_rows <- function(x, faulty, problem, remedy) {
  if (is.null(x[[".place"]])) {
    check_rows(faulty, problem, remedy)
  } else if (any(faulty, na.rm = TRUE)) {
    places <- first_few(unique(x$.place[which(faulty)]), 3L)
    stop_lexi(c("{problem}: {places}.", i = "{remedy}"), "data")
  }
}

#' @param x Data frame, a row per cell.
#' @param meta Named list from `describe_axes()`.
#' @param measure String among `names(measure_bounds)`, or `NULL` to find it.
#' @return A `lexi_table`.
#' @noRd
table_from_values <- function(x, meta, measure) {
  cells <- check_table_cells(x, meta)
  measure <- measure %||% find_measure(x)
  if (measure %in% names(other_contents)) {
    meta$content <- measure
    x[[measure]] <- x[[measure]] %||% x[["q"]]
  }
  values <- check_table_values(x, measure)
  if (measure == "lx") {
    return(table_from_survivors(x, cells, values, meta))
  }
  mu <- if (measure == "mu") values else -log1p(-values)
  new_rate_table(cells, mu, meta, given_survivors(cells, mu, x[["lx"]], meta))
}

#' @param x Data frame with at least one column of values.
#' @return String, the one to read.
#' @noRd
find_measure <- function(x) {
  if (is.numeric(x[["q"]]) && is.numeric(x[["mu"]])) {
    check_table_rows(
      x, abs(x$q + expm1(-x$mu)) > 1e-8, "`q` is not 1 - exp(-mu)",
      "Name the column to trust in `measure`."
    )
  }
  intersect(names(measure_bounds), names(x))[1L]
}

#' @inheritParams table_from_values
#' @return Data frame of the strata and the axes as integers, if no cell repeats.
#' @noRd
check_table_cells <- function(x, meta) {
  cells <- new_frame(.subset(x, c(meta$strata, meta$by)))
  for (axis in meta$by) cells[[axis]] <- check_table_axis(x, axis)
  check_table_rows(
    x, match_rows(cells, cells, names(cells)) != seq_len(nrow(cells)), "Cells are repeated",
    "Keep one row per cell, or name the column that tells them apart in `strata`."
  )
  cells
}

#' @param x Data frame.
#' @param axis String, one of its columns.
#' @return Integer vector.
#' @noRd
check_table_axis <- function(x, axis) {
  if (is.numeric(x[[axis]])) {
    check_table_rows(
      x, !is_within(x[[axis]], 0, 1e6, whole = TRUE, open = FALSE),
      sprintf("`%s` is missing or not a whole number from 0 to a million", axis),
      "Label each cell by the whole number at which it starts."
    )
  }
  check_axis_values(x[[axis]], axis)
}

#' @param x Data frame.
#' @param measure String among `names(measure_bounds)`.
#' @return Numeric vector, that column.
#' @noRd
check_table_values <- function(x, measure) {
  check_columns(measure, x, "measure")
  values <- x[[measure]]
  if (!is.numeric(values)) stop_argument(values, "a numeric column", measure)
  bounds <- measure_bounds[[measure]]
  check_table_rows(
    x, is.na(values) | values < bounds[1L] | values > bounds[2L],
    sprintf("`%s` is missing, negative or too large", measure),
    "Correct or drop these rows. Head percentages `q (%)`, and rates per thousand `q per 1000`."
  )
  as.numeric(values)
}
