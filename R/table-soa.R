# The Society of Actuaries' tables, which come as XTbML or as its export to CSV.
#
# Both are parsed into a document: a `name`, a `description`, a `content` type and `blocks`. A block
# is one grid, all in text: its `place` in the file, `description`, `scaling` and `axes`; for each
# cell, its `labels` on each axis, its `values` and its `places`; and `own`, what lexigrad added.

soa_axis_fields <- c(
  name = "AxisName", min = "MinScaleValue", max = "MaxScaleValue", increment = "Increment"
)

#' @param document Named list, as described above.
#' @param part Whole number, the one block to read; or `NULL` for all.
#' @param given Named list, the user's arguments for `as_rate_table()`.
#' @return A `lexi_table`.
#' @noRd
soa_table <- function(document, part, given) {
  check_number(part, 1, length(document$blocks), whole = TRUE, null = TRUE)
  blocks <- document$blocks[part %||% TRUE]
  grids <- lapply(blocks, soa_grid, given[["by"]])
  shapes <- vapply(grids, function(grid) toString(sort(grid$by)), "")
  groups <- unname(split(grids, match(shapes, shapes)))
  select <- identical(unique(shapes), c("duration, entry_age", "age"))
  ours <- !any(vapply(blocks, function(block) is.null(block[["own"]]), NA))
  if (length(if (ours) groups else grids) != 1L + select) {
    parts <- sprintf("%d: %s", seq_along(blocks), vapply(blocks, `[[`, "", "description"))
    stop_lexi(c(
      "The file holds {length(blocks)} tables, which are not one select and ultimate table.",
      i = "Pick one with {.arg part}: {first_few(dQuote(strtrim(parts, 150L), FALSE))}."
    ), "file")
  }
  promised <- grepl("Minimum Ultimate Age", document$description) && is.null(part)
  if (promised && identical(shapes, "duration, entry_age")) {
    stop_faulty("{blocks[[1]]$place} is the last, but the description promises ultimate rates.")
  }
  basis <- soa_age_basis(c(blocks[[1L]]$description, document$description, document$name))
  about <- list(
    name = if (nzchar(document$name)) document$name, age_basis = basis %||% "last",
    attained_age = if (!ours) soa_attained_age(basis, document$content),
    measure = given[["measure"]] %||% blocks[[1L]][["own"]][["content"]] %||% soa_measure(document)
  )
  arguments <- utils::modifyList(Filter(length, about), given[names(given) != "by"])
  table <- soa_stack(groups[[1L]], arguments)
  if (!select) {
    return(table)
  }
  if (!ours) arguments$attained_age <- arguments$attained_age %||% companion_age(frame_meta(table))
  join_ultimate(table, soa_stack(groups[[2L]], arguments))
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
  measure <- check_choice(arguments$measure, names(measure_bounds), "measure")
  data[[measure]] <- data$.value
  described <- list(by = first$by, step = first$step, strata = strata)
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

#' @inheritParams soa_table
#' @return String, the measure that its content type stands for.
#' @noRd
soa_measure <- function(document) {
  if (grepl("factor|cost|persistency", document$content, ignore.case = TRUE)) {
    stop_lexi(c(
      "The content type is {.val {document$content}}, which does not sound like rates of exit.",
      i = "If they are, give {.code measure = \"q\"}."
    ), "file")
  }
  if (grepl("projection|improvement", document$content, ignore.case = TRUE)) "improvement" else "q"
}

#' @param count Integer, the number of axes that a block defines.
#' @param place String that names the block.
#' @return `NULL`, invisibly.
#' @noRd
check_soa_axes <- function(count, place) {
  if (!count %in% 1:2) stop_faulty("{place} defines {count} axes (AxisDef), not one or two.")
}

#' @param block Named list, as described above.
#' @param by Character vector, the user's names for its axes; or `NULL`.
#' @return Named list: `data`, a row per cell that has a `.value`; `by`; `step`; and `own`.
#' @noRd
soa_grid <- function(block, by) {
  axes <- soa_axes(block, by)
  data <- new_frame(list(.place = block$places))
  for (i in seq_along(axes$by)) {
    ticks <- soa_ticks(block, i)
    # Their durations count from 1, but a few tables start theirs from 0.
    data[[axes$by[i]]] <- ticks - (axes$by[i] == "duration" && min(ticks) >= 1)
  }
  scaling <- soa_numbers(block$scaling, paste(block$place, "ScalingFactor"), empty = 0)
  if (!is_within(scaling, -12, 12, whole = TRUE, open = FALSE)) {
    stop_faulty("{block$place} has a ScalingFactor of {scaling}: it must be a small exponent.")
  }
  data$.value <- soa_numbers(block$values, block$places, empty = NA) / 10^scaling
  data <- take_rows(data, !is.na(data$.value))
  if (!nrow(data)) stop_faulty("{block$place} has only empty cells.")
  own <- block[["own"]]
  if (any(own[["strata"]] %in% c(names(data), "", NA))) {
    stop_faulty("{block$place} names a stratum as it does an axis.")
  }
  data[own[["strata"]]] <- as.list(own[["labels"]])
  if (length(own[["lx"]]) == nrow(data)) data$lx <- suppressWarnings(as.numeric(own$lx))
  list(data = data, by = axes$by, step = axes$step %||% own[["step"]], own = own)
}

#' @inheritParams soa_grid
#' @return Named list: `by`, the block's axes; and `step`, if one of them names it.
#' @noRd
soa_axes <- function(block, by) {
  names <- vapply(block$axes, `[[`, "", "name")
  bare <- sub("s$", "", bare_header(names))
  low <- suppressWarnings(as.numeric(vapply(block$axes, `[[`, "", "min"))) < 1000
  period <- bare %in% c(names(periods_per_year), "policyyear") & low %in% TRUE
  found <- replace(standard_column(names), period, "duration")
  if ("duration" %in% found) found[bare == "age"] <- "entry_age"
  if (length(by) == length(found)) found <- by
  if (!all(found %in% table_axes) || anyDuplicated(found)) {
    stop_lexi(c(
      "{block$place} is by {.val {names}}, which cannot be told as axes.",
      i = "Say what they are in {.arg by}, in the same order."
    ), "file")
  }
  list(by = found, step = if (any(period)) sub("^policy", "", bare[period][1L]))
}

#' @inheritParams soa_grid
#' @param i Integer, the number of an axis.
#' @return Numeric vector, each cell's value on it, if they are those that the block declares.
#' @noRd
soa_ticks <- function(block, i) {
  axis <- block$axes[[i]]
  limits <- soa_numbers(axis[-1L], paste(block$place, soa_axis_fields[-1L]))
  ticks <- soa_numbers(block$labels[[i]], block$places)
  outside <- ticks < limits[1L] | ticks > limits[2L]
  if (any(outside)) {
    stop_faulty(
      "The axis runs from {limits[1L]} to {limits[2L]}: {block$places[outside][1L]} is outside it."
    )
  }
  # A row may stop early, as those of late issue ages do, but none may be missing.
  increment <- max(limits[3L], 1)
  reached <- sort(unique(c(limits[1L] - increment, ticks, limits[2L] + 1)))
  lacking <- reached[which(diff(reached) > increment)] + increment
  if (i == 1L && length(lacking)) {
    stop_faulty("{block$place} is incomplete: it lacks {axis[['name']]} {lacking[1L]}.")
  }
  ticks
}

#' @param text,places Character vectors of one length: numbers as XML writes them, and where.
#' @param empty Number to put for an empty text, or `NULL` to refuse one.
#' @return Numeric vector.
#' @noRd
soa_numbers <- function(text, places, empty = NULL) {
  blank <- is.na(text) | !nzchar(text)
  sound <- grepl("^\\s*[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]{1,3})?\\s*$", text)
  numbers <- as.numeric(replace(text, !sound, NA))
  faulty <- which(!is.finite(numbers) & !(blank & !is.null(empty)))
  if (length(faulty)) {
    found <- if (blank[faulty[1L]]) "nothing" else dQuote(strtrim(text[faulty[1L]], 40L), FALSE)
    stop_faulty("A number is expected, but {places[faulty[1L]]} has {found}.")
  }
  replace(numbers, blank, empty %||% NA)
}
