# The one way from a table to the cells of an experience or a fit. A cell is cut into the pieces
# that fall in each cell of the table, and its force is their mean.

# Past a table's edge, the most by which a rate may differ from the one at the edge.
max_edge_ratio <- 1.25

# The share of an open band's inferred exposure that may lie past the end of a table.
max_uncovered_tail <- 0.05

# From this age on, an open end holds too few lives for its one force to matter.
rare_open_age <- 100

#' A table's force in the cells of an experience or a fit
#'
#' @param table A `lexi_table`.
#' @param cells Data frame with the strata and axes of `meta`. Without its columns of widths, each
#'   cell is one unit wide.
#' @param meta Named list from `describe_axes()` that describes `cells`.
#' @param arg String, the name under which the user passed `table`.
#' @return Numeric vector, the force per `rate_unit(meta)` in each cell.
#' @noRd
table_force <- function(table, cells, meta, arg = "reference") {
  mean_force(covered_pieces(table, cells, meta, arg))
}

#' @inheritParams table_force
#' @return As `table_force()`, with `NA` in the cells that the table lacks.
#' @noRd
known_force <- function(table, cells, meta, arg = "reference") {
  mean_force(table_pieces(table, cells, meta, arg))
}

#' @param pieces Named list from `table_pieces()`.
#' @return Numeric vector, the force in each cell.
#' @noRd
mean_force <- function(pieces) {
  sum_by(pieces$share * pieces$mu, pieces$cell)
}

#' @inheritParams table_force
#' @return Named list from `table_pieces()`, if the table has a rate for every cell.
#' @noRd
covered_pieces <- function(table, cells, meta, arg = "reference") {
  pieces <- table_pieces(table, cells, meta, arg)
  if (anyNA(pieces$mu)) {
    stop_outside(take_rows(pieces$keys, is.na(pieces$mu)), names(pieces$keys), arg, table)
  }
  pieces
}

#' @inheritParams table_force
#' @return `NULL`, invisibly, after a warning if the cells look into the table's open last age. One
#'   that is open from the same age does not: it has the same mean force.
#' @noRd
check_open_force <- function(table, cells, meta, arg = "reference") {
  if (!"age" %in% names(width_columns(frame_meta(table)))) {
    return(invisible())
  }
  pieces <- table_pieces(table, cells, meta, arg)
  rows <- table_rows(table, pieces$keys)
  open <- "age" %in% names(width_columns(meta)) & is_open_cell(cells, meta)[pieces$cell]
  if (any(open)) rows <- rows[!(open & cells$age[pieces$cell] <= table$age[rows])]
  warn_open_force(table, rows, arg)
}

#' The force of an open last age is a mean over all older ages, and true of none of them
#'
#' @inheritParams table_force
#' @param rows Integer vector, the rows of `table` that are used at single ages.
#' @return `NULL`, invisibly, after a warning if one is an open age that many lives reach.
#' @noRd
warn_open_force <- function(table, rows, arg) {
  column <- width_columns(frame_meta(table))["age"]
  ages <- if (!is.na(column)) table$age[rows][is.na(table[[column]][rows])]
  if (any(ages < rare_open_age, na.rm = TRUE)) {
    age <- min(ages, na.rm = TRUE)
    warn_lexi(c(
      "{.arg {arg}} has one force for ages {age} and over: too high at {age}, and far too low at the
       oldest ages.",
      i = "Give these ages their own rates first, with {.code close_table({arg}, from = {age})}."
    ), "open_end")
  }
}

#' @inheritParams table_force
#' @return Named list, a value per piece in the order of the cells: its `cell`; its `share` of that
#'   cell's exposure; `keys`, a data frame of the table's strata and axes; and `mu`, the force per
#'   `rate_unit(meta)`, `NA` outside the table.
#' @noRd
table_pieces <- function(table, cells, meta, arg = "reference") {
  own <- frame_meta(check_rate_table(table, arg))
  if (!all(width_columns(meta) %in% names(cells))) meta <- without_bands(meta)
  units <- spread_bands(cells, meta)
  pieces <- overlap_cells(table, units$cells, meta, arg)
  mu <- reach_past_edge(table, pieces)
  # A piece that has no rate even so, in a corner, leaves its share to the others.
  share <- pieces$share
  if (anyNA(mu) && length(pieces$split)) share <- share_among(share, !is.na(mu), pieces$cell)
  cell <- units$row[pieces$cell]
  share <- share * units$share[pieces$cell]
  if (length(width_columns(meta))) {
    # A band may run past the end of a closed table, where nobody is exposed.
    mu[is.na(mu) & cell %in% cell[mu %in% Inf]] <- Inf
    # And the thin end of an open band is only inferred.
    thin <- is_open_cell(cells, meta) & sum_by(share * is.na(mu), cell) < max_uncovered_tail
    share <- share_among(share, !mu %in% Inf & !(is.na(mu) & thin[cell]), cell)
  }
  kept <- share > 0
  per_unit <- periods_per_year[[rate_unit(own)]] / periods_per_year[[rate_unit(meta)]]
  list(
    cell = cell[kept], share = share[kept], keys = take_rows(pieces$keys, kept),
    mu = mu[kept] * per_unit
  )
}

#' @param share Numeric vector, each piece's share of its cell.
#' @param counted Logical vector, the pieces among which a cell is shared, if it has any.
#' @param cell Integer vector, the cell of each piece.
#' @return Numeric vector of shares.
#' @noRd
share_among <- function(share, counted, cell) {
  total <- sum_by(share * counted, cell)[cell]
  ifelse(total > 0, share * counted / total, share)
}

#' A cell that straddles the table's edge, or the age at which it closes, follows its last slope
#'
#' @param table A `lexi_table`.
#' @param pieces Named list from `overlap_cells()`.
#' @return Numeric vector, the table's force in each piece; `NA` outside.
#' @noRd
reach_past_edge <- function(table, pieces) {
  mu <- table$mu[table_rows(table, pieces$keys)]
  for (axis in pieces$split) {
    for (inward in c(-1L, 1L)) {
      lacking <- which(!is.finite(mu) & pieces$cell %in% pieces$cell[is.finite(mu)])
      keys <- take_rows(pieces$keys, lacking)
      inside <- function(steps) {
        table$mu[table_rows(table, replace(keys, axis, list(keys[[axis]] + steps * inward)))]
      }
      edge <- inside(1L)
      ratio <- edge / inside(2L)
      ratio <- ifelse(is.finite(ratio), pmin(pmax(ratio, 1 / max_edge_ratio), max_edge_ratio), 1)
      mu[lacking] <- ifelse(is.finite(edge), edge * ratio, NA_real_)
    }
  }
  mu
}

#' @param cells Data frame of cells that a table lacks.
#' @param columns Character vector, the table's strata and axes.
#' @param arg String, the name under which the user passed the table.
#' @param table That `lexi_table`, to tell its labels; or `NULL`.
#' @return Does not return.
#' @noRd
stop_outside <- function(cells, columns, arg, table = NULL) {
  absent <- unique(label_rows(cells, columns))
  strata <- if (!is.null(table)) frame_meta(table)$strata
  other <- Find(function(name) !all(cells[[name]] %in% table[[name]]), strata)
  stop_lexi(c(
    "{.arg {arg}} has no rate for {first_few(dQuote(absent, FALSE), 3L)}.",
    i = if (is.null(other)) {
      "Keep to the cells that it covers with {.fn subset}, or extend it with {.fn close_table}."
    } else {
      "Its labels of {.field {other}} are {first_few(dQuote(unique(table[[other]]), FALSE))}: use
       these, or keep to them with {.fn subset}."
    }
  ), "range")
}
