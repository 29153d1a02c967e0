# Which cells of a table the cells of other data fall in. An axis that the data lack follows from
# two that they have, and then a cell straddles two of the table's: a life of entry age x last
# birthday spends half of year d at age x + d and half at x + d + 1.

# Each axis that can follow from two others, with the sign of each.
axis_sums <- list(
  age = list(c(entry_age = 1, duration = 1), c(year = 1, birth_year = -1)),
  entry_age = list(c(age = 1, duration = -1)),
  year = list(c(birth_year = 1, age = 1)),
  birth_year = list(c(year = 1, age = -1))
)

#' @param table A `lexi_table` of any content.
#' @param cells Data frame with the strata and axes of `meta`, in cells of one unit.
#' @param meta Named list from `describe_axes()` that describes `cells`.
#' @param arg String, the name under which the user passed `table`.
#' @return Named list, a value per piece in the order of the cells: its `cell`, its `share` of it,
#'   and `keys`, a data frame of the table's strata and axes. `split` names the axes along which
#'   cells were cut.
#' @noRd
overlap_cells <- function(table, cells, meta, arg) {
  own <- frame_meta(table)
  check_ages_convert(own, meta, arg)
  columns <- c(own$strata, own$by)
  known <- .subset(cells, c(meta$strata, meta$by))
  axes <- axis_records(meta)
  axes <- axes[vapply(known[names(axes)], is.numeric, NA)]
  if (has_policy_years(axes[["age"]], axes) && !anyNA(axes$age$width)) {
    # The entry age and the duration say more exactly how old the lives are.
    known$entry_age <- known[["entry_age"]] %||% (known$age - policy_years(known, axes))
    axes$entry_age <- axes[["entry_age"]] %||% new_axis("entry_age", age_basis = axes$age$basis)
    if ("age" %in% columns) known$age <- axes$age <- NULL
  }
  size <- length(known[[1L]])
  pieces <- list(cell = seq_len(size), share = rep(1, size), keys = list(), split = character())
  # The age comes first, since the year of birth may need it.
  for (column in union(intersect("age", columns), columns)) {
    target <- axis_records(own)[[column]]
    found <- place_on_axis(column, target, known, axes, arg) %||%
      list(value = rep(only_label(table, column, meta, arg), length(pieces$cell)))
    if (!is.null(found[["piece"]])) {
      known <- lapply(known, `[`, found$piece)
      pieces <- list(
        cell = pieces$cell[found$piece], share = pieces$share[found$piece] * found$share,
        keys = lapply(pieces$keys, `[`, found$piece), split = c(pieces$split, column)
      )
    }
    pieces$keys[[column]] <- found$value
    if (column == "age" && is.null(known[["age"]])) {
      known$age <- found$value
      axes$age <- target
    }
  }
  pieces$keys <- new_frame(pieces$keys[columns])
  pieces
}

#' @param column String, a stratum or axis of the table.
#' @param target Named list, its record from `new_axis()`; `NULL` for a plain stratum.
#' @param known Named list of the data's columns.
#' @param axes Named list, the records of those that are axes.
#' @inheritParams overlap_cells
#' @return Named list as from `cut_on_axis()`, or with `value` alone where no cell is cut; `NULL`
#'   if the data do not tell.
#' @noRd
place_on_axis <- function(column, target, known, axes, arg) {
  if (column == "age" && has_policy_years(target, axes)) {
    # A policy age is the entry age plus the completed years, so a year of duration is not cut.
    entry <- new_axis("entry_age", age_basis = target$basis)
    found <- place_on_axis("entry_age", entry, known, axes, arg)
    if (!is.null(found)) {
      found$value <- found$value + policy_years(known, axes)[found[["piece"]] %||% TRUE]
      return(found)
    }
  }
  if (!is.null(axes[[column]])) {
    return(same_axis(target, known, axes, arg))
  }
  if (!is.null(known[[column]])) {
    return(list(value = known[[column]]))
  }
  for (signs in axis_sums[[column]]) {
    if (all(names(signs) %in% names(axes))) {
      return(cut_on_axis(target, signs, known, axes, arg))
    }
  }
}

#' @param age Named list, the record of an `age` axis; or `NULL`.
#' @inheritParams place_on_axis
#' @return Flag: it is a policy age, and the data have the duration that it moves on with.
#' @noRd
has_policy_years <- function(age, axes) {
  identical(age$attained, "policy") && !is.null(axes[["duration"]]) && !anyNA(axes$duration$width)
}

#' @inheritParams place_on_axis
#' @return Numeric vector, the completed years of each cell's duration.
#' @noRd
policy_years <- function(known, axes) {
  floor(known$duration / periods_per_year[[axes$duration$unit]] + 1e-9)
}

#' @inheritParams place_on_axis
#' @return As `place_on_axis()`, for an axis that the data have.
#' @noRd
same_axis <- function(target, known, axes, arg) {
  name <- target$name
  axis <- axes[[name]]
  check_widths_known(axes[name], arg)
  if (axis$start != target$start) {
    return(cut_on_axis(target, stats::setNames(1, name), known, axes, arg))
  }
  ratio <- round(periods_per_year[[axis$unit]] / periods_per_year[[target$unit]], 9L)
  if (ratio != trunc(ratio)) {
    stop_lexi(c(
      "{.arg {arg}} is by {target$unit} of {name}, and a {axis$unit} of the data does not fit in
       one.",
      i = "Compute the exposure with {.code step = \"{target$unit}\"}."
    ), "units")
  }
  list(value = if (ratio == 1) known[[name]] else known[[name]] %/% ratio)
}

#' Cut cells along a yearly axis that is the sum or difference of one or two of theirs
#'
#' Lives are taken to lie evenly and independently within each of these.
#'
#' @param signs Named numeric vector: 1 or -1 for each axis of the sum.
#' @inheritParams place_on_axis
#' @return Named list of vectors, a value per new piece: the `piece` that it was cut from, its
#'   `share` of that, and its `value` on `target`.
#' @noRd
cut_on_axis <- function(target, signs, known, axes, arg) {
  check_widths_known(axes[names(signs)], arg)
  low <- -target$start
  spans <- c(0, 0)
  for (k in seq_along(signs)) {
    axis <- axes[[names(signs)[k]]]
    within <- c(max(2 * axis$centre - 1, 0), min(2 * axis$centre, 1))
    first <- known[[axis$name]] + axis$start + within[1L + (signs[[k]] < 0)]
    low <- low + signs[[k]] * first / periods_per_year[[axis$unit]]
    spans[k] <- diff(within) / periods_per_year[[axis$unit]]
  }
  piece <- rep(seq_along(low), each = 3L)
  value <- floor(low + 1e-9)[piece] + 0:2
  share <- even_sum_below(value + 1 - low[piece], spans) - even_sum_below(value - low[piece], spans)
  kept <- share > 1e-8
  list(piece = piece[kept], share = share[kept], value = value[kept])
}

#' @param time Numeric vector.
#' @param spans Two numbers, which may be 0: the ranges of two uniform variables that start at 0.
#' @return Numeric vector, the chance that their sum is below `time`.
#' @noRd
even_sum_below <- function(time, spans) {
  if (min(spans) == 0) {
    return(pmin(pmax(time / max(spans, 1e-9), 0), 1))
  }
  area <- function(start) pmax(pmin(time, sum(spans)) - start, 0)^2 / 2
  (area(0) - area(spans[1L]) - area(spans[2L])) / prod(spans)
}

#' A table cut down to one year, generation or stratum serves data that do not name it
#'
#' @param column String, a stratum or axis of the table that the data do not tell.
#' @inheritParams overlap_cells
#' @return Its one value.
#' @noRd
only_label <- function(table, column, meta, arg) {
  own <- frame_meta(table)
  labels <- unique(table[[column]])
  if (length(labels) != 1L || !column %in% c("year", "birth_year", own$strata)) {
    stop_lexi(c(
      "{.arg {arg}} varies by {.val {column}}, but the data are {axes_phrase(meta)}.",
      i = "Add {.val {column}} to the data's axes or strata, or use a table without it.",
      i = if (column %in% own$strata) {
        "Its labels are {first_few(dQuote(labels, FALSE))}; {.fn subset} picks one."
      },
      i = if (!is.null(own[["ultimate"]])) {
        "For lives past the select period, {.fn ultimate_table} gives its rates by age alone."
      }
    ), "units")
  }
  labels
}

#' @param axes Named list of records from `new_axis()`.
#' @inheritParams overlap_cells
#' @return `NULL`, invisibly, unless one is a stratum that was in bands.
#' @noRd
check_widths_known <- function(axes, arg) {
  for (axis in axes) {
    if (anyNA(axis$width)) {
      stop_lexi(c(
        "{.arg {arg}} varies with {.val {axis$name}}, whose bands are only a stratum of the data.",
        i = "Keep {.val {axis$name}} in {.arg by}, where the bands have their widths."
      ), "units")
    }
  }
}

#' An exact age nearest birthday may be a policy age that nobody declared, half a year away
#'
#' @param own,meta Named lists from `describe_axes()`: of a table, and of what it is set against.
#' @inheritParams overlap_cells
#' @return `NULL`, invisibly, if the ages of one can be turned into those of the other.
#' @noRd
check_ages_convert <- function(own, meta, arg) {
  attained <- c(axis_records(own)[["age"]]$attained, axis_records(meta)[["age"]]$attained)
  if (!"policy" %in% attained || "entry_age" %in% own$by) check_same_basis(own, meta, arg)
}

#' @inheritParams check_ages_convert
#' @param other String that names what the table is set against.
#' @return `NULL`, invisibly, if their ages are on one basis.
#' @noRd
check_same_basis <- function(own, meta, arg, other = "the data") {
  bases <- c(age_record(own)$basis, age_record(meta)$basis)
  if (length(unique(bases)) > 1L) {
    stop_lexi(c(
      "{.arg {arg}} is by age {bases[1]} birthday, {other} by age {bases[2]} birthday.",
      i = if (identical(axis_records(own)[["age"]]$attained, "exact")) {
        'If its ages are entry ages plus policy years, as in published insurance tables, make it
         with {.code attained_age = "policy"}.'
      },
      i = "Put both on the same {.arg age_basis}; {.fn change_age_basis} converts a table."
    ), "units")
  }
}

#' Take cells to a table's own, one for one, where a mean of two would make no sense
#'
#' @inheritParams overlap_cells
#' @return Named list: for each cell, the strata and axes of the table's cell that holds most of it.
#' @noRd
table_keys <- function(table, cells, meta, arg) {
  pieces <- overlap_cells(table, cells, meta, arg)
  ranked <- order(pieces$cell, -round(pieces$share, 6L))
  as.list(take_rows(pieces$keys, ranked[!duplicated(pieces$cell[ranked])]))
}
