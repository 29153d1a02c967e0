# The one rule for what may be added, stacked or compared: both sides describe the same cells.

#' @param meta Named list from `describe_axes()`, with any conventions of its study.
#' @return Named list of what gives its cells their meaning; `NULL` where that is unknown or has no
#'   bearing.
#' @noRd
cell_terms <- function(meta) {
  axes <- axis_records(meta)
  banded <- sort(names(width_columns(meta)))
  list(
    axes = sort(meta$by), `first running axis` = table_direction(meta), strata = sort(meta$strata),
    step = axes[["duration"]]$unit, `age basis` = age_record(meta)$basis,
    `attained age` = axes[["age"]]$attained,
    cells = if (length(banded)) paste(banded, "in bands") else "single",
    content = meta[["content"]] %||% "rates",
    events = if (length(meta[["event"]])) sort(unique(fold_text(meta[["event"]]))),
    `exit day` = meta[["exit_day"]],
    periods = if (length(meta[["exit_day"]])) meta[["periods"]] %||% "all"
  )
}

#' @param first,second Named lists from `cell_terms()`.
#' @return String, the first term in which they are known to differ; `NULL` if there is none.
#' @noRd
differing_term <- function(first, second) {
  differs <- function(term) {
    !is.null(first[[term]]) && !is.null(second[[term]]) && !identical(first[[term]], second[[term]])
  }
  Find(differs, names(first))
}

#' @inheritParams differing_term
#' @param problem,remedy Strings: what cannot be done, and what to do.
#' @param kind String, the kind of the error.
#' @return `NULL`, invisibly, if they agree wherever both are known.
#' @noRd
check_same_terms <- function(first, second, problem, remedy, kind = "argument") {
  term <- differing_term(first, second)
  if (!is.null(term)) {
    sides <- list(first[[term]], second[[term]])
    shown <- vapply(sides, function(side) if (length(side)) toString(side) else "none", "")
    stop_lexi(c(
      "{problem}: they differ in their {term}.",
      x = "The first has {.val {shown[1]}} and the second {.val {shown[2]}}.",
      i = "{remedy}"
    ), kind)
  }
}

#' @param x,y Data frames that have a description.
#' @param verb String, such as "added".
#' @return Named list, the description of both together, if they describe the same cells.
#' @noRd
common_description <- function(x, y, verb = "stacked") {
  first <- frame_meta(x)
  second <- frame_meta(y)
  terms <- function(meta, data) {
    c(cell_terms(meta), amounts = if (is.null(data[["events_amount"]])) "absent" else "present")
  }
  # Reshaped cells may have lost or gained any column, and keep only their units.
  reshaped <- inherits(x, "lexi_cells") || inherits(y, "lexi_cells")
  kept <- if (reshaped) c("step", "age basis", "attained age") else TRUE
  check_same_terms(
    terms(first, x)[kept], terms(second, y)[kept], paste("These cells cannot be", verb),
    "Make both with the same arguments; or, only to list them, use as.data.frame() on each."
  )
  joined <- join_conventions(first, second)
  centres <- c(first$axes[["entry_age"]]$centre, second$axes[["entry_age"]]$centre)
  if (length(unique(centres)) < 2L) {
    return(joined)
  }
  exposures <- c(sum(x[["central"]]), sum(y[["central"]]))
  with_entry_centre(joined, stats::weighted.mean(centres, exposures))
}

#' @param first,second Named lists, the descriptions of two frames that can be combined.
#' @return `first`, with the conventions that both have and a window that spans both.
#' @noRd
join_conventions <- function(first, second) {
  same_clock <- identical(first[["clock"]], second[["clock"]])
  span <- function(name, pick) {
    if (same_clock && length(first[[name]]) && length(second[[name]])) {
      pick(first[[name]], second[[name]])
    }
  }
  joined <- first
  joined$from <- span("from", min)
  joined$to <- span("to", max)
  joined$left_out <- NULL
  joined$doubts <- unique(c(first[["doubts"]], second[["doubts"]]))
  for (name in c("exit_day", "event", "clock", "periods")) {
    if (is.null(second[[name]]) || (name == "clock" && !same_clock)) joined[[name]] <- NULL
  }
  measured <- c(measured_exposure(first), measured_exposure(second))
  measured <- intersect(c("initial", "both", "central"), measured)[1L]
  if (measured != measured_exposure(joined)) joined$measured <- measured
  joined
}

#' `rbind()` of frames that have a description
#'
#' @param ... Passed to [rbind.data.frame()].
#' @return Data frame of the class of the first, if all that have a description agree.
#' @rawNamespace S3method(rbind,lexi_cells,stack_described)
#' @rawNamespace S3method(rbind,lexi_crude_rates,stack_described)
#' @rawNamespace S3method(rbind,lexi_experience,stack_described)
#' @noRd
stack_described <- function(...) {
  described <- Filter(function(x) !is.null(remembered_cells(x)), list(...))
  meta <- if (length(described)) {
    frame_meta(Reduce(function(x, y) {
      new_frame(stack_frames(list(x, y)), class(x)[1L], common_description(x, y))
    }, described))
  }
  structure(rbind.data.frame(...), meta = meta)
}

#' The type that vctrs, and so `dplyr::bind_rows()`, gives two described frames together
#'
#' @inheritParams common_description
#' @param ... Passed to [vctrs::df_ptype2()].
#' @return Data frame without rows, if they describe the same cells.
#' @rawNamespace S3method(vctrs::vec_ptype2,lexi_cells.lexi_cells,common_type)
#' @rawNamespace S3method(vctrs::vec_ptype2,lexi_cells.lexi_experience,common_type)
#' @rawNamespace S3method(vctrs::vec_ptype2,lexi_crude_rates.lexi_crude_rates,common_type)
#' @rawNamespace S3method(vctrs::vec_ptype2,lexi_experience.lexi_cells,common_type)
#' @rawNamespace S3method(vctrs::vec_ptype2,lexi_experience.lexi_experience,common_type)
#' @rawNamespace S3method(vctrs::vec_ptype2,lexi_table.lexi_table,common_type)
#' @noRd
common_type <- function(x, y, ...) {
  type <- vctrs::df_ptype2(plain_frame(x), plain_frame(y), ...)
  # A join asks for the type of its keys alone.
  if (is.null(remembered_cells(x)) || is.null(remembered_cells(y)) || !has_measures(type)) {
    return(type)
  }
  # The type stays described, so that a third frame is checked against it.
  new_frame(type, setdiff(class(x), c("grouped_df", "data.frame")), common_description(x, y))
}

#' @param x,to Data frames: one to convert, and a type from `common_type()`.
#' @param ... Passed to [vctrs::df_cast()].
#' @return `x` with the columns, class and description of `to`.
#' @rawNamespace S3method(vctrs::vec_cast,lexi_cells.lexi_cells,cast_described)
#' @rawNamespace S3method(vctrs::vec_cast,lexi_cells.lexi_experience,cast_described)
#' @rawNamespace S3method(vctrs::vec_cast,lexi_crude_rates.lexi_crude_rates,cast_described)
#' @rawNamespace S3method(vctrs::vec_cast,lexi_experience.lexi_cells,cast_described)
#' @rawNamespace S3method(vctrs::vec_cast,lexi_experience.lexi_experience,cast_described)
#' @rawNamespace S3method(vctrs::vec_cast,lexi_table.lexi_table,cast_described)
#' @noRd
cast_described <- function(x, to, ...) {
  cast <- vctrs::df_cast(plain_frame(x), plain_frame(to), ...)
  new_frame(cast, setdiff(class(to), "data.frame"), remembered_cells(to))
}

# Tables set one under another may repeat cells or mix units, so the result is no table. It
# remembers their units if they share them.
#' @export
rbind.lexi_table <- function(...) {
  parts <- list(...)
  stacked <- do.call(rbind, lapply(parts, function(x) if (is_rate_table(x)) plain_frame(x) else x))
  tables <- Filter(is_rate_table, parts)
  terms <- lapply(tables, function(table) cell_terms(frame_meta(table)))
  alike <- is.null(unlist(lapply(terms, differing_term, terms[[1L]])))
  if (alike) remember_units(stacked, tables[[1L]]) else stacked
}
