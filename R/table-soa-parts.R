# How the grids of one file of the Society of Actuaries belong together.

select_shape <- "duration, entry_age"

#' @param grids List of named lists from `soa_grid()`.
#' @return Character vector, the axes of each.
#' @noRd
grid_shapes <- function(grids) {
  vapply(grids, function(grid) toString(intersect(sort(table_axes), grid$by)), "")
}

#' @inheritParams grid_shapes
#' @return Flag: lexigrad wrote them, so that they mean just what they say.
#' @noRd
all_ours <- function(grids) {
  !any(vapply(grids, function(grid) is.null(grid[["own"]]), NA))
}

#' @inheritParams grid_shapes
#' @return List of lists: the grids of each shape, select ones first.
#' @noRd
grid_groups <- function(grids) {
  shapes <- grid_shapes(grids)
  unname(split(grids, match(shapes, union(select_shape, shapes))))
}

#' @inheritParams grid_shapes
#' @return Flag: they are strata or pieces of one table, or of its select and ultimate rates.
#' @noRd
is_one_table <- function(grids) {
  groups <- grid_groups(grids)
  yearly <- (groups[[1L]][[1L]][["step"]] %||% "year") == "year"
  select <- yearly && setequal(grid_shapes(grids), c(select_shape, "age"))
  length(groups) == 1L + select && (all_ours(grids) || all(vapply(groups, are_pieces, NA)))
}

#' An axis has one increment, so ages 0, 1, 5, 10 are published in pieces
#'
#' @inheritParams grid_shapes
#' @return Flag: they follow each other in age, and their descriptions differ only in that.
#' @noRd
are_pieces <- function(grids) {
  if (length(grids) == 1L) {
    return(TRUE)
  }
  axis <- intersect(c("age", "entry_age"), grids[[1L]]$by)[1L]
  if (is.na(axis) || length(unique(lapply(grids, `[[`, "step"))) > 1L) {
    return(FALSE)
  }
  ends <- vapply(grids, function(grid) range(grid$data[[axis]]), numeric(2L))
  if (any(ends[1L, -1L] <= ends[2L, -length(grids)])) {
    return(FALSE)
  }
  limits <- "(?i)(M(in|ax)imum [a-z ]{0,20}|\\b)Ages?:? *[0-9]+( *- *[0-9]+| and over)?|[ .,]"
  stems <- gsub(limits, "", vapply(grids, `[[`, "", "description"), perl = TRUE)
  stems <- unique(gsub("(?i)abridged|-", "", stems, perl = TRUE))
  length(stems) == 1L && nzchar(stems)
}

#' @inheritParams grid_shapes
#' @return Named list, one grid with the cells and the notes of all.
#' @noRd
stack_pieces <- function(grids) {
  grid <- grids[[1L]]
  grid$data <- stack_frames(lapply(grids, `[[`, "data"))
  grid$notes <- unlist(lapply(grids, `[[`, "notes"), recursive = FALSE)
  grid
}

#' Give each grid the meaning that it has from the others, which it keeps when it is read alone
#'
#' @inheritParams grid_shapes
#' @inheritParams soa_grid
#' @param whole Flag: all of them are to be read.
#' @return `grids`.
#' @noRd
relate_grids <- function(grids, document, whole) {
  if (length(grids) == 2L) grids <- as_select_pair(grids[[1L]], grids[[2L]])
  shapes <- grid_shapes(grids)
  if (whole && identical(shapes, c("age, duration", "age"))) {
    grids[[1L]] <- to_entry_ages(grids[[1L]], "age")
  } else if (identical(shapes, select_shape) || identical(shapes, c(select_shape, "age"))) {
    grids <- align_select(grids, document)
  } else if (all(shapes == "age") && are_pieces(grids)) {
    grids <- with_abridged_widths(grids, document)
  } else if (is_continuance(grids, document)) {
    grids <- lapply(grids, c, list(continuance = TRUE))
  }
  grids
}

#' @inheritParams relate_grids
#' @return `grids`, with the `.width` of each age if they make an abridged life table.
#' @noRd
with_abridged_widths <- function(grids, document) {
  if (!says(c(document$name, document$description), "\\babridged\\b")) {
    return(grids)
  }
  ages <- sort(unique(unlist(lapply(grids, function(grid) grid$data$age))))
  step <- band_step(ages)
  lapply(grids, function(grid) {
    if (!is.null(step)) grid$data$.width <- c(diff(ages), step)[match(grid$data$age, ages)]
    grid
  })
}

#' Rates jump where weeks give way to months, and months to years; numbers of claimants fall on
#'
#' @inheritParams relate_grids
#' @return Flag: they hold the numbers who are still disabled.
#' @noRd
is_continuance <- function(grids, document) {
  steps <- vapply(grids, function(grid) grid[["step"]] %||% "year", "")
  periods <- periods_per_year[steps]
  if (length(grids) < 2L || !all(grid_shapes(grids) == select_shape) ||
    !isTRUE(all(diff(periods) < 0)) ||
    !says(c(document$name, document$description, document$comments), "continuance")) {
    return(FALSE)
  }
  cells <- stack_frames(lapply(seq_along(grids), function(i) c(grids[[i]]$data, .block = i)))
  cells <- take_rows(cells, order(cells$entry_age, cells$.block, cells$duration))
  within <- diff(cells$entry_age) == 0
  falls <- diff(cells$.value) <= 0
  joins <- within & diff(cells$.block) > 0
  isTRUE(mean(falls[within]) > 0.95 && mean(falls[joins]) > 0.75)
}
