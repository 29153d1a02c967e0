#' The Society of Actuaries' tables
#'
#' How [read_rate_table()] reads XTbML, the format of the Society of Actuaries' table service, and
#' its export to CSV. Both give the same table.
#'
#' The files' labels are not always true, so the descriptions and the values are weighed too. Where
#' these overrule a label there is a warning. The arguments `by`, `step`, `width` and `measure`
#' overrule the reader in turn.
#'
#' @section What the values are:
#' | The file holds | It is read as |
#' |:--|:--|
#' | Rates of death, lapse, remarriage, incidence, termination | `q` |
#' | Survivors, by age or by age and year of birth | `lx` |
#' | A continuance table's numbers still disabled | `lx`, at the end of each period |
#' | An abridged life table | `q` over each band, split into single ages |
#' | A projection scale | A scale for [improve_table()], positive where mortality falls |
#' | Claim costs, factors, rates of persistency | An error that says so |
#'
#' Values are divided by 10 to the power of the `ScalingFactor`, and empty cells are left out. With
#' a warning, so are zeros that pad a life table after its last age, and a row of incidence rates
#' at the head of a table of terminations. A lone survivor that is out of order is replaced by the
#' geometric mean of its neighbours, also with a warning. Monthly rates by age, and trends that have
#' a formula of their own, stay as they are, with a warning. Other misprints are not looked for.
#'
#' @section Axes:
#' Durations are renumbered from 0, in the step that the file gives: days, weeks, months, quarters
#' or years. Entry ages in steps, and a last value described as "and over", are read as those values
#' alone. An axis may run further or less far than it declares, but may have no gap. An export that
#' stops short is taken to be cut, unless its description or its last value shows that it is whole.
#'
#' The age basis is the one that the description states, otherwise `"last"`. A table that states one
#' counts its ages in policy years (`attained_age = "policy"`), unless it is a population's by age
#' last birthday.
#'
#' @section Several parts:
#' Select and ultimate rates are read as one table, and so are pieces of one table that follow each
#' other in age. Otherwise an error lists the parts: give `part` a number, a name or some words of
#' one. The weeks, months and years of a continuance table are separate parts, as a table has one
#' step.
#'
#' Select rows are ages at entry, as in the CMI's "00" series. In its "92" series (AM92) they are
#' attained ages, which hold `q[x-t]+t`. Those are moved to their entry ages, with a message. They
#' are known by that notation, by the slant of the grid, or because only so do rates at one attained
#' age rise with duration. To say which they are, give `by = c("entry_age", "duration")` or
#' `by = c("age", "duration")`.
#'
#' @section Limits:
#' A file may hold 5,000 parts and 1.2 million cells, counting those that a select table gains from
#' its ultimate rates, or bands when they are split. XML may have 500,000 tags and attributes
#' besides its cells, 100 attributes to a tag and 256 levels. XML with a document type is refused,
#' so no entity is expanded and nothing else is opened.
#'
#' @name soa_tables
#' @concept life table
#' @seealso [read_rate_table()], [write_rate_table()], [ultimate_table()]
NULL

#' @param document Named list, as `soa_grid()` describes.
#' @param part Any value, the user's choice of one block; `NULL` for all.
#' @param given Named list, the user's arguments for `as_rate_table()`.
#' @return A `lexi_table`.
#' @noRd
soa_table <- function(document, part, given) {
  grids <- chosen_grids(document, part, given)
  groups <- grid_groups(grids)
  first <- grids[[1L]]
  ours <- all_ours(grids)
  measure <- given[["measure"]] %||% first[["own"]][["content"]] %||%
    if (ours) "q" else soa_measure(document, stack_pieces(groups[[1L]]))
  measure <- check_choice(measure, names(measure_bounds), "measure")
  if (!ours) {
    groups <- lapply(groups, function(pieces) {
      list(mend_values(stack_pieces(pieces), measure, document, given))
    })
  }
  basis <- soa_age_basis(c(first$description, document$description, document$name))
  about <- list(
    name = if (nzchar(document$name)) document$name, age_basis = basis %||% "last",
    attained_age = if (!ours) soa_attained_age(basis, document$content), measure = measure
  )
  arguments <- utils::modifyList(Filter(length, about), given[names(given) != "by"])
  table <- soa_stack(groups[[1L]], arguments)
  if (length(groups) == 2L) {
    if (!ours) {
      arguments$attained_age <- arguments$attained_age %||% companion_age(frame_meta(table))
    }
    ultimate <- soa_stack(groups[[2L]], arguments)
    ends <- take_rows(table, line_ends(table))
    check_soa_size(nrow(table) + sum(pmax(max(ultimate$age) - ends$entry_age - ends$duration, 0)))
    table <- join_ultimate(table, ultimate)
  }
  tell_notes(unlist(groups, recursive = FALSE))
  table
}

#' @inheritParams soa_table
#' @return List of named lists from `soa_grid()`: the one that was chosen, or all if they make one
#'   table.
#' @noRd
chosen_grids <- function(document, part, given) {
  # A damaged part does not keep the others from being read.
  grids <- lapply(document$blocks, function(block) {
    tryCatch(soa_grid(block, given[["by"]], document), lexigrad_error = identity)
  })
  faulty <- vapply(grids, inherits, NA, "error")
  if (!any(faulty) && !all_ours(grids)) grids <- relate_grids(grids, document, is.null(part))
  if (!is.null(part) || !(any(faulty) || is_one_table(grids))) {
    what <- paste(c("tables", sprintf("of %s", named_content(document))), collapse = " ")
    chosen <- choose_part(part, part_labels(document$blocks), what)
    grids <- grids[chosen]
    faulty <- faulty[chosen]
  }
  if (any(faulty)) stop(grids[faulty][[1L]])
  promised <- is.null(part) && says(document$description, "Minimum Ultimate Age")
  if (promised && all(grid_shapes(grids) == select_shape)) {
    place <- document$blocks[[length(grids)]]$place
    stop_faulty("{place} is the last, but the description promises ultimate rates.")
  }
  grids
}

#' @param blocks List of named lists, as `soa_grid()` describes.
#' @return Character vector, a name for each: its description, and its axes if that is not enough.
#' @noRd
part_labels <- function(blocks) {
  labels <- gsub("\\s+", " ", vapply(blocks, `[[`, "", "description"), perl = TRUE)
  unclear <- !nzchar(labels) | labels %in% labels[duplicated(labels)]
  axes <- vapply(blocks[unclear], function(block) {
    paste(vapply(block$axes, `[[`, "", "name"), collapse = " and ")
  }, "")
  replace(labels, unclear, trimws(sprintf("%s (by %s)", labels[unclear], axes)))
}

#' @param basis String, the age basis that a file states; or `NULL`.
#' @param content String, its content type.
#' @return String among `attained_ages`; `NULL` if the file does not tell.
#' @noRd
soa_attained_age <- function(basis, content) {
  if (!is.null(basis)) {
    population <- grepl("population|life table", content, ignore.case = TRUE)
    if (population && basis == "last") "exact" else "policy"
  }
}

#' @param grids List of named lists from `soa_grid()`, one per stratum.
#' @param arguments Named list, for `as_rate_table()`.
#' @return A `lexi_table`.
#' @noRd
soa_stack <- function(grids, arguments) {
  first <- grids[[1L]]
  data <- stack_frames(lapply(grids, `[[`, "data"))
  strata <- first$own[["strata"]]
  data[strata] <- Map(restore_labels, data[strata], first$own[["types"]], strata)
  data[[arguments$measure]] <- data$.value
  described <- list(by = first$by, step = first$step, strata = strata, width = data[[".width"]])
  data[c(".value", ".width")] <- NULL
  if (!is.null(first$own)) {
    described[c("attained_age", "width")] <- list(first$own[["attained"]] %||% "exact", 1)
    data <- with_open_rows(data, grids, list(by = first$by))
  }
  rlang::exec(as_rate_table.data.frame, data, !!!utils::modifyList(described, arguments))
}

#' @param data Data frame, the rows of all `grids`.
#' @inheritParams soa_stack
#' @param meta Named list from `describe_axes()`.
#' @return `data`, with widths for the open ends that lexigrad wrote as "axis:row" in each grid.
#' @noRd
with_open_rows <- function(data, grids, meta) {
  before <- 0L
  for (grid in grids) {
    axes <- sub(":.*", "", grid$own[["open"]])
    rows <- match(sub(".*:", "", grid$own[["open"]]), seq_len(nrow(grid$data)))
    if (anyNA(rows) || !all(axes %in% table_axes)) {
      stop_faulty("The open ends declared at {grid$data$.place[1L]} are not among its cells.")
    }
    for (axis in unique(axes)) {
      column <- width_name(meta, axis)
      widths <- data[[column]] %||% rep(1L, nrow(data))
      data[[column]] <- replace(widths, before + rows[axes == axis], NA)
    }
    before <- before + nrow(grid$data)
  }
  data
}

#' @param texts Character vector of descriptions, the most specific first.
#' @return String, the age basis that the first to speak of one states; otherwise `NULL`.
#' @noRd
soa_age_basis <- function(texts) {
  patterns <- c("Basis: *Age (Last|Nearest|Next)", "Age (Last|Nearest|Next)", "\\b(ALB|ANB)\\b")
  for (pattern in patterns) {
    found <- regmatches(texts, regexpr(pattern, texts, ignore.case = TRUE))
    if (length(found)) {
      word <- tolower(sub(".* ", "", found[1L]))
      return(switch(word, alb = "last", anb = "nearest", word))
    }
  }
}
