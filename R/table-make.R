#' Make a rate table: a life table, or the rates of any decrement
#'
#' A rate table holds a rate for each cell of its axes and strata: a life table, lapse rates by
#' policy year, a continuance table. It serves as the `reference` of a graduation, as the expected
#' basis of an experience study, and as the source of values.
#'
#' The force of mortality (or of another decrement) `mu` is constant in a cell, and
#' `q = 1 - exp(-mu)` is the probability of the event in one period: a `step` of duration when that
#' is the first running axis, otherwise a year. Durations are numbered from 0.
#'
#' @section Long and wide:
#' A long table has a row per cell. The first of `mu`, `q`, `lx`, `mx` (central rates) and `px` that
#' it has is read, but `q` before a `mu` that is rounded or at exact ages. A warning tells if the
#' others contradict `q` beyond their rounding. Without `q`, `px` or `lx` is read before a `mu` that
#' contradicts it. Other columns are not used, and rows for a total, a subtotal or an unknown age
#' are passed over with a message. Two columns of ages must agree, unless one is headed just "Age".
#'
#' Headers may be symbols (`qx`, `q(x)`, `nMx`) or words in the main European languages or Japanese
#' ("Exact age", "Probability of dying", "Survivants"); the plain name always wins. Years lived,
#' `Lx`, are not survivors: a lone `Lx` or `LX` is read silently only in capitals and from a radix
#' such as 100,000. A scale, as in `q (%)`, `qx per 1000` and `1000qx`, divides the rates.
#'
#' A header may give a period: monthly rates are converted, annual ones hold throughout a band, and
#' `5qx` needs bands of five years. `1-qx` is `px`, and a probability "to age x" or "from birth"
#' gives survivors. Values too high to be yearly get a warning, unless `measure` confirms them.
#'
#' A wide table, or a matrix, has a row for each value of one axis and a column for each value of
#' the other, named by a number after any prefix (`2020`, `lx1950`). `by` names both axes and
#' `measure` the values, unless the headers do. Empty cells are left out. For a column per stratum,
#' give one axis and a new name in `strata`: the headers are then its labels.
#'
#' @section The sexes:
#' Columns for each sex (`qx` and `qy`, `male` and `female`, `qx_m` and `qx_f`), or a column of
#' sexes beside repeated ages, make a stratum `sex` of `"female"`, `"male"` and any total, `"both"`.
#'
#' @section Survivors:
#' A cell gets a rate when it has survivors and the next cell is given. So survivors that fall to 0
#' close the table, and a last value above 0 leaves it open. Zeros before the first age are left
#' out. Survivors that rise are an error, but some published tables by duration rise slightly: up
#' to 5% this gets a warning, `lx` stays as published, and the rates are those of its running
#' minimum.
#'
#' @section Abridged tables and bands:
#' An axis may hold labels such as `"60-64"`, `"[60,65)"`, `"<1"` and `"85+"`, or each band's lowest
#' value together with `width`. Survivors at ages in steps need no `width`, nor do rates headed
#' `nqx` or `nmx`, or that survivors confirm. Other `q` at ages in steps get a warning, as they may
#' be for bands or for sample ages.
#'
#' In a band of age or of duration, `q` is over the whole band, while `mu` and `mx` are per period.
#' So is the `q` of [crude_rates()], and any `q` beside a `mu` that agrees with it. The result has
#' single values that keep each band's survival exactly (for `mx`, its central rate). Within a band
#' the log force has the slope that its neighbours give, limited so that it never passes theirs: it
#' is flat at a peak, at a trough and beside a zero. This follows adult mortality closely, but not
#' the fall in the first years of life: give age 0 a band of its own.
#'
#' A band of entry ages, calendar years or years of birth gives its rate to each of its values.
#'
#' A crude rate is a mean weighted by the exposed to risk. Where that puts a band's rates out by
#' more than 2% and two standard errors there is a warning: [graduate()] the experience instead.
#'
#' @section An open last age:
#' A last age such as `"85+"`, or one whose width is `NA`, keeps its force for ever, so the table is
#' closed. In the result its `width` is `NA`, and that of every other row 1; on a duration the
#' column is `duration_width`. A last band whose `q` is 1 is open too, and so is a last age below
#' 110 whose `q` is 1 but whose expectancy is above a year. The force comes from `mu` or
#' `mx`; else from `ex`, the complete expectancy; else from `lx` over `Lx` or `Tx`; else from a `q`
#' below 1, taken as per period. With none of these, every life ends at that age, with a warning
#' if it is below 110 and more than 0.5% of lives reach it.
#'
#' @section Exact and policy ages:
#' An exact age x nearest birthday runs from x - 1/2 to x + 1/2. In an insurer's table, attained age
#' x is the issue age plus the completed policy years, so its `q` runs from a policy anniversary: on
#' average from x. On every basis a policy age is thus half a year older than an exact one, which
#' is about 5% in adult mortality. `attained_age` says which is meant, and comparisons with an
#' experience allow for it.
#'
#' By default a table with an `entry_age` is `"policy"`, one from a fit or from crude rates is as
#' its experience was, and any other is `"exact"`, with a message if its ages are at the nearest or
#' next birthday. On those two bases, `ultimate` rates in a data frame follow the select ones.
#'
#' @section Select and ultimate:
#' Give the select rates by `entry_age` and yearly `duration` as `x`, and the rates by attained age
#' as `ultimate`. Each entry age then runs on through the ultimate rates to their end.
#' [ultimate_table()] gives these back.
#'
#' A printed table needs neither: `Issue age, 1, 2, Ultimate`, or `q[x], q[x]+1, qx+2`, or rows by
#' attained age as in `q[x], q[x-1]+1, qx` and `Duration 0, Duration 1, Durations 2+`. A last
#' column such as `3+` is ultimate if it rises with age, unless `by` asks for an open end from
#' duration 0. Yearly rates headed from 1, and a column "Policy year", are renumbered from 0; a
#' column `duration` never is.
#'
#' @param x A data frame or a matrix; a fit; or another package's table (see [export_table()]).
#' @param by Character vector of axes: `"age"`, `"duration"`, `"year"`, `"entry_age"` or
#'   `"birth_year"`. `NULL` takes those that `x` has. For a wide table, the rows' axis comes first.
#' @param step String, the length of a duration period: `"year"`, `"quarter"`, `"month"`, `"week"`
#'   or `"day"`. `NULL` is a year, unless the headers say otherwise.
#' @param strata Character vector of the columns that tell several tables apart, or `NULL`.
#' @param age_basis String: ages are at the `"last"`, `"nearest"` or `"next"` birthday.
#' @param name String that names the table in print and in plots, or `NULL`.
#' @param measure String, what the values are: `"mu"`, `"q"`, `"lx"`, `"mx"`, `"px"`; or
#'   `"improvement"` for a scale for [improve_table()], or `"moves"` for shares of entrants, which
#'   are both kept in `q`. `NULL` finds it.
#' @param ultimate A rate table by age, a data frame that makes one, or `NULL`.
#' @param ... Must be empty.
#' @param attained_age String, `"exact"` or `"policy"`; or `NULL`. See "Exact and policy ages".
#' @param width The widths of bands that are labelled by their lowest value: one whole number (ages
#'   0, 1, 5, 10 may have 5), the name of a column, or a number per row, `NA` for an open end. They
#'   are those of the duration or age that goes in steps; name other axes, as in
#'   `list(age = 5, year = 5)`. `NULL` uses any column `width` or `<axis>_width`, or a column `n`
#'   that matches the steps. `1` says that each `q` is for one period: at a sample age, or
#'   throughout a labelled band.
#' @return A `lexi_table`: a data frame of strata, axes, `q`, `mu` and `lx`, with a column of widths
#'   after any axis that has an open end. Survivors `lx` run along the first running axis, from
#'   100,000 unless they were given.
#' @concept life table
#' @concept abridged life table
#' @concept force of mortality
#' @concept decrement
#' @concept policy year
#' @concept lapse
#' @seealso [read_rate_table()], [close_table()], [survival_probability()], [plot.lexi_table()]
#' @examples
#' table <- as_rate_table(data.frame(age = 60:64, q = c(0.010, 0.011, 0.013, 0.014, 0.016)))
#' table
#'
#' as_rate_table(data.frame(age = 60:61, qx = c(0.010, 0.011), qy = c(0.005, 0.006)))
#'
#' select <- data.frame(entry_age = 60:61, q0 = c(0.004, 0.005), q1 = c(0.008, 0.009))
#' as_rate_table(select, by = c("entry_age", "duration"), ultimate = table)
#'
#' abridged <- data.frame(
#'   age = c("70-74", "75-79", "80-84", "85+"), qx = c(0.12, 0.19, 0.30, 1), ex = c(NA, NA, NA, 6)
#' )
#' tail(as_rate_table(abridged))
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
  given <- list(...)
  if ("strata" %in% names(given)) given$strata <- given$strata %||% character()
  kept <- list(name = meta[["name"]])[!"name" %in% names(given)]
  kept$measure <- if (is.null(given$measure)) meta[["content"]]
  parts <- if (is.null(given$ultimate)) select_parts(x)
  rebuild <- function(table, ...) {
    rlang::exec(as_rate_table.data.frame, table, !!!utils::modifyList(c(kept, given), list(...)))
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
                                     name = NULL, measure = NULL, ultimate = NULL, ...,
                                     attained_age = NULL, width = NULL) {
  check_dots_empty(...)
  check_string(name, null = TRUE)
  if (!is.null(measure)) measure <- check_choice(measure, names(measure_bounds))
  if (!nrow(x)) stop_lexi(c("{.arg x} has no rows.", i = "A table needs a rate."), "data")
  stated <- list(step = step, attained_age = attained_age)
  if (!missing(age_basis)) stated$age_basis <- check_choice(age_basis, age_bases)
  # Frames of ours, such as crude rates, know their own units.
  known <- remembered_cells(x)
  if (!is.null(known)) {
    by <- by %||% if (all(known$by %in% names(x))) known$by
    strata <- strata %||% intersect(known$strata, names(x))
  }
  tidy <- tidy_table(x, by, step, strata, measure)
  x <- tidy$x
  by <- tidy[["by"]] %||% by
  strata <- tidy$strata
  measure <- tidy[["measure"]] %||% measure
  stated$age_basis <- stated$age_basis %||% headed_age_basis(tidy$headers)
  abridged <- is_abridged(x, tidy$headers)
  placed <- place_widths(width, x, strata)
  long <- if (is_long_table(x, measure)) {
    by <- by %||% found_axes(x, strata, tidy$headers)
    list(data = placed$x, by = by, measure = measure)
  } else {
    lengthen_table(placed$x, by, strata, measure, placed$columns, step)
  }
  meta <- describe_table(long, strata, stated, known)
  meta$name <- name
  spacing <- new_spacing(placed$width, known, abridged)
  table <- table_from_values(long$data, meta, long$measure, spacing, tidy$headers)
  if (is.null(long$measure)) tell_central_rate(tidy$headers, chosen_measure(names(x), NULL))
  if (is.null(attained_age) && age_basis_of(meta) != age_basis_of(known)) tell_exact_age(table)
  if (is.null(known) && is.null(step) && all(c("duration", "q", "mu") %in% names(x))) {
    inform_lexi(c(
      "Durations are taken as years, as the data do not say.",
      i = "Give {.arg step}, or pass the fit or the table itself."
    ), "units")
  }
  ultimate <- ultimate %||% tidy[["ultimate"]]
  if (is.null(ultimate)) {
    return(table)
  }
  join_ultimate(table, as_companion(ultimate, meta, attained_age = attained_age))
}

#' @inheritParams as_rate_table.data.frame
#' @param headers Character vector, the headers that `x` had, by its standard names.
#' @return Character vector, the axes that `x` has; the year comes last in a published life table,
#'   whose survivors run along the ages.
#' @noRd
found_axes <- function(x, strata, headers) {
  by <- setdiff(intersect(names(x), table_axes), strata)
  published <- any(read_headers(headers[by])$rank > 1L, na.rm = TRUE) ||
    ("lx" %in% names(x) && !"mu" %in% names(x))
  if (published) by[order(by == "year")] else by
}

#' @param table A `lexi_table` for which no `attained_age` was given.
#' @return `NULL`, invisibly, after a message if it is likely to be a policy table.
#' @noRd
tell_exact_age <- function(table) {
  meta <- frame_meta(table)
  by_age <- "age" %in% meta$by && holds_rates(table)
  if (by_age && age_basis_of(meta) != "last" && attained_age_of(meta) == "exact") {
    inform_lexi(c(
      "Ages are taken as exact ages {age_basis_of(meta)} birthday, but in published insurance tables
       they are the issue age plus the completed policy years: half a year older.",
      i = 'Give {.code attained_age = "policy"} for such a table, or {.val exact} to confirm.'
    ), "attained_age")
  }
}

#' @param x Any value, given to go with a table.
#' @param meta Named list that describes that table.
#' @param ... Passed to `as_rate_table()`.
#' @param attained_age String, or `NULL` for that of `companion_age()`.
#' @return `x`; a plain data frame becomes a table with the same age basis and strata.
#' @noRd
as_companion <- function(x, meta, ..., attained_age = NULL) {
  if (!is.data.frame(x) || is_rate_table(x)) {
    return(x)
  }
  if (is.null(remembered_cells(x))) attained_age <- attained_age %||% companion_age(meta)
  as_rate_table(
    x,
    strata = intersect(meta$strata, names(x)), age_basis = age_basis_of(meta), ...,
    attained_age = attained_age
  )
}

#' Rates by age last birthday may be a population's, but on another basis they are an insurer's
#'
#' @inheritParams as_companion
#' @return String among `attained_ages`, for rates by age that go with that table.
#' @noRd
companion_age <- function(meta) {
  if (age_basis_of(meta) == "last") "exact" else attained_age_of(meta)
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
  rows <- rlang::set_names(list(utils::type.convert(rownames(x), as.is = TRUE)), by[1L])
  columns <- lapply(rlang::set_names(seq_len(ncol(x)), colnames(x)), function(j) unname(x[, j]))
  as_rate_table.data.frame(new_frame(c(rows, columns)), by = by, ...)
}
